"""The design file: versioned JSON that reads back exactly, and is checked as it is read."""

import json
import os
from dataclasses import asdict, fields
from os import PathLike, fspath
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tlsynth.base import limits
from tlsynth.base.errors import InputError, inside
from tlsynth.base.files import read_bytes, write_files
from tlsynth.circuit import (
    Block,
    Board,
    Capacitor,
    Circuit,
    CoupledLines,
    CoupledLoss,
    Element,
    Inductor,
    Line,
    Loss,
    Port,
    Resistor,
    Strips,
    Sweep,
)
from tlsynth.design import DesignRecord

__all__ = ["VERSION", "design_text", "is_design_file", "load", "parse_design", "save"]

FORMAT = "tlsynth design"
VERSION = 1

_KINDS: dict[str, type] = {
    "line": Line,
    "resistor": Resistor,
    "inductor": Inductor,
    "capacitor": Capacitor,
    "coupled_lines": CoupledLines,
    "block": Block,
}
_KIND_OF = {kind: name for name, kind in _KINDS.items()}
# The fields that are themselves records, and may be null.
_NESTED: dict[type, dict[str, type]] = {
    Line: {"loss": Loss},
    CoupledLines: {"strips": Strips, "loss": CoupledLoss},
}
_DEEPEST_SPEC = 32
_TYPE_NAMES: dict[type, str] = {str: "text", list: "a list", dict: "an object"}

Record = TypeVar("Record")


def save(design: DesignRecord, path: str | PathLike[str]) -> None:
    write_files({Path(path): design_text(design)})


def load(path: str | PathLike[str]) -> DesignRecord:
    """Read a design file that this or any earlier release wrote."""
    data = read_bytes(path, limits.DESIGN_BYTES)
    with inside(fspath(path)):
        return parse_design(data)


def is_design_file(path: str | PathLike[str]) -> bool:
    if fspath(path).lower().endswith(".json"):
        return True
    try:
        if not os.path.isfile(path):  # a pipe cannot be read twice
            return False
        with open(path, "rb") as file:
            return file.read(256).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    except OSError:
        return False  # the Touchstone reader names the cause


def design_text(design: DesignRecord) -> str:
    """JSON with one port or element to a line."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "name": design.name,
        "family": design.family,
        "f0": design.f0,
        "spec": design.spec,
        "sweep": asdict(design.sweep),
        "board": design.board and asdict(design.board),
        "notes": design.notes,
        "warnings": design.warnings,
        "shortfall": design.shortfall,
        "ports": [asdict(port) for port in design.ports],
        "elements": [
            {"name": name, "kind": _KIND_OF[type(element)], "nets": nets, **_values(element)}
            for name, element, nets in design.circuit.parts
        ],
        "load": design.load and _values(design.load),
    }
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
        return json.dumps(item, allow_nan=False, default=lambda array: array.tolist())

    if isinstance(value, list) and value:
        return f' "{key}": [\n' + ",\n".join(f"  {compact(item)}" for item in value) + "\n ]"
    return f' "{key}": {compact(value)}'


def _values(element: Element) -> dict[str, Any]:
    if isinstance(element, Block):
        s = element.s
        return {"frequencies": element.frequencies, "z0": element.z0, "s_real": s.real, "s_imag": s.imag}
    return asdict(element)


def parse_design(data: bytes | str) -> DesignRecord:
    content = _json(data)
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError("not a tlsynth design file")
    version = content.pop("version", None)
    if type(version) is not int or version < 1:
        raise InputError(f"the format version must be a whole number from 1, not {version!r:.40}")
    if version > VERSION:
        raise InputError(f"format version {version} is newer than this tlsynth reads ({VERSION}); upgrade it")
    _require_keys(content, {"ports", "elements", *(f.name for f in fields(DesignRecord))} - {"circuit"})

    circuit = _circuit(*(_typed(content.pop(key), list, key) for key in ("ports", "elements")))
    for key in ("name", "family"):
        _typed(content[key], str, key)
    for key in ("notes", "warnings"):
        for remark in _typed(content[key], list, key):
            _typed(remark, str, f"each of {key}")
    if content["shortfall"] is not None:
        _typed(content["shortfall"], str, "shortfall")
    _require_plain(_typed(content["spec"], dict, "spec"))
    for key, kind in (("sweep", Sweep), ("board", Board), ("load", Block)):
        if content[key] is not None or key == "sweep":
            with inside(key):
                content[key] = _record(kind, content[key])
    return DesignRecord(circuit, **content)


def _json(data: bytes | str) -> Any:
    def refuse_constant(word: str) -> None:
        raise InputError(f"{word} is not a finite number")

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            raise InputError("an object has the same key twice")
        return members

    try:
        return json.loads(data, parse_constant=refuse_constant, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        raise InputError(f"not a whole design file: its JSON breaks at line {error.lineno}") from None
    except UnicodeDecodeError:
        raise InputError("not a design file, or saved in a code page: it must be UTF-8 text") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("not a design file: it is not readable JSON") from None


def _circuit(ports: list[Any], elements: list[Any]) -> Circuit:
    limits.require_within("elements", len(elements), limits.ELEMENTS)
    with inside("ports"):
        circuit = Circuit([_record(Port, port) for port in ports])
    for index, entry in enumerate(elements, 1):
        with inside(f"element {index}"):
            values = dict(_typed(entry, dict, "it"))
            name, kind = (_typed(values.pop(key, None), str, key) for key in ("name", "kind"))
            nets = _typed(values.pop("nets", None), list, "nets")
            if kind not in _KINDS:
                raise InputError(f"unknown kind {kind!r:.40}")
            element = _record(_KINDS[kind], values)
            if len(nets) != element.pins:
                raise InputError(f"it has {element.pins} pins, not {len(nets)}")
            circuit.add(element, *nets, name=name)
    return circuit


def _record(kind: Any, entry: Any) -> Any:
    values = dict(_typed(entry, dict, "it"))
    if kind is Block:
        return _block(values)
    _require_keys(values, {field.name for field in fields(kind)})
    for key, inner in _NESTED.get(kind, {}).items():
        if values[key] is not None:
            values[key] = _record(inner, values[key])
    if kind is Strips:
        values = {key: _typed(sizes, list, key) for key, sizes in values.items()}
    return kind(**values)


def _block(values: dict[str, Any]) -> Block:
    _require_keys(values, {"frequencies", "z0", "s_real", "s_imag"})
    try:
        arrays = {key: np.array(_typed(value, list, key)) for key, value in values.items()}
    except ValueError:
        raise InputError("tabulated data must be lists of numbers, in rows of equal length") from None
    if any(array.dtype.kind not in "fi" for array in arrays.values()):
        raise InputError("tabulated data must be numbers")
    if arrays["s_real"].shape != arrays["s_imag"].shape:
        raise InputError("s_real and s_imag differ in shape")
    s = arrays["s_real"].astype(complex)
    s.imag = arrays["s_imag"]
    return Block(arrays["frequencies"], s, arrays["z0"])


def _typed(value: Any, kind: type[Record], what: str) -> Record:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be {_TYPE_NAMES[kind]}")
    return value


def _require_keys(values: dict[str, Any], wanted: set[str]) -> None:
    for problem, keys in (("is missing", wanted - set(values)), ("is unknown", set(values) - wanted)):
        if keys:
            raise InputError(f"the field {min(keys)!r:.40} {problem}")


def _require_plain(value: Any, depth: int = 0) -> None:
    if depth > _DEEPEST_SPEC:
        raise InputError("spec is nested too deeply")
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _require_plain(item, depth + 1)
    elif isinstance(value, int | float) and not abs(value) < 1e300:
        raise InputError("spec holds a number that is not finite")
