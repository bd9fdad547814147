"""A design as the newest version of the design file."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.formats.design_file.schema import DESIGN, FORMAT, KINDS, RECORDS, VERSION

__all__ = ["design_text", "save"]

_KIND_OF = {element: kind for kind, element in KINDS.items()}


def save(design: DesignRecord, path: str | PathLike[str]) -> None:
    write_files({Path(path): design_text(design)})


def design_text(design: DesignRecord) -> str:
    """JSON with one port or element to a line."""
    elements = [
        {"name": name, "kind": _KIND_OF[type(element)], "nets": nets, **_plain(element)}
        for name, element, nets in design.circuit.parts
    ]
    content = {"format": FORMAT, "version": VERSION}
    content |= {key: elements if key == "elements" else getattr(design, key) for key in DESIGN}
    try:
        text = "{\n" + ",\n".join(_member(key, value) for key, value in content.items()) + "\n}\n"
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(f"the design's specification is not plain JSON: {error}") from None
    if len(text) > limits.DESIGN_BYTES:
        raise InputError(
            f"the design file would pass its limit of {limits.DESIGN_BYTES // limits.MEBIBYTE} MiB; "
            "trim the Touchstone data to the band of interest"
        )
    return text


def _member(key: str, value: Any) -> str:
    def compact(item: Any) -> str:
        return json.dumps(item, allow_nan=False, default=_plain)

    if isinstance(value, list) and value:
        return f' "{key}": [\n' + ",\n".join(f"  {compact(item)}" for item in value) + "\n ]"
    return f' "{key}": {compact(value)}'


def _plain(value: Any) -> Any:
    """One level of a record or an array, in a form that JSON has."""
    if isinstance(value, Block):
        s = value.s
        return {"frequencies": value.frequencies, "z0": value.z0, "s_real": s.real, "s_imag": s.imag}
    for record, fields in RECORDS.items():
        if isinstance(value, record):
            return {key: getattr(value, key) for key in fields}
    return value.tolist()
