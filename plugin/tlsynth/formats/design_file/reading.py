"""Reading a design file of any version. Whatever is wrong with it is named, with its place."""

import json
import os
from collections.abc import Callable
from functools import cache, partial
from os import PathLike, fspath
from typing import Any, get_args, get_origin

import numpy as np
from cattrs import Converter

from tlsynth.base import limits
from tlsynth.base.errors import InputError, inside
from tlsynth.base.files import read_bytes
from tlsynth.circuit import Block, Circuit, Port
from tlsynth.design import DesignRecord
from tlsynth.formats.design_file.migrations import upgraded
from tlsynth.formats.design_file.schema import DESIGN, FORMAT, KINDS, PLACE, RECORDS, TABLE, Fields

__all__ = ["is_design_file", "load", "parse_design"]

_DEEPEST_SPEC = 32
# What JSON must hold for each plain type of the schema, and its name in a message.
_PLAIN: dict[type, tuple[tuple[type, ...], str]] = {
    str: ((str,), "text"),
    int: ((int,), "a whole number"),
    float: ((int, float), "a number"),
    bool: ((bool,), "true or false"),
    list: ((list,), "a list"),
    dict: ((dict,), "an object"),
}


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


def parse_design(data: bytes | str) -> DesignRecord:
    content = _json(data)
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError("not a tlsynth design file")
    values = _checked(DESIGN, upgraded(content, content.pop("version", None)))
    _require_plain(values["spec"])
    return DesignRecord(_circuit(values.pop("ports"), values.pop("elements")), **values)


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


def _circuit(ports: list[Port], elements: list[dict[str, Any]]) -> Circuit:
    limits.require_within("elements", len(elements), limits.ELEMENTS)
    with inside("ports"):
        circuit = Circuit(ports)
    for index, entry in enumerate(elements, 1):
        with inside(f"element {index}"):
            name, kind, nets = _checked(
                PLACE, {key: entry.pop(key) for key in PLACE if key in entry}
            ).values()
            if kind not in KINDS:
                raise InputError(f"unknown kind {kind!r:.40}")
            element: Any = _converter().structure(entry, KINDS[kind])
            if len(nets) != element.pins:
                raise InputError(f"it has {element.pins} pins, not {len(nets)}")
            circuit.add(element, *nets, name=name)
    return circuit


def _checked(fields: Fields, entry: Any) -> dict[str, Any]:
    """The values of `entry`, which must have just these fields, each as its type."""
    _as_plain(entry, dict)
    for problem, keys in (("is missing", fields.keys() - entry), ("is unknown", entry.keys() - fields)):
        if keys:
            raise InputError(f"the field {min(keys)!r:.40} {problem}")
    values = {}
    for key, kind in fields.items():
        with inside(key):
            values[key] = _converter().structure(entry[key], kind)
    return values


@cache
def _converter() -> Converter:
    """Left to itself, cattrs would take "50" for a number and any text for a list of letters."""
    converter = Converter(detailed_validation=False)
    converter.register_structure_hook_factory(lambda kind: get_origin(kind) is list, _list_reader)
    for plain in (str, int, float, bool):
        converter.register_structure_hook(plain, _as_plain)
    converter.register_structure_hook_func(lambda kind: kind in (list, dict), _as_plain)
    for record, fields in RECORDS.items():
        converter.register_structure_hook(record, partial(_record, fields))
    converter.register_structure_hook(Block, _block)
    return converter


def _as_plain(value: Any, kind: type) -> Any:
    allowed, name = _PLAIN[kind]
    if type(value) not in allowed:
        raise InputError(f"must be {name}, not {value!r:.40}")
    return value


def _list_reader(kind: Any) -> Callable[[Any, Any], list[Any]]:
    (item_kind,) = get_args(kind)
    return lambda value, _: [_converter().structure(item, item_kind) for item in _as_plain(value, list)]


def _record(fields: Fields, entry: Any, record: type) -> Any:
    return record(**_checked(fields, entry))


def _block(entry: Any, _: type) -> Block:
    values = _checked(TABLE, entry)
    try:
        arrays = {key: np.array(value) for key, value in values.items()}
    except ValueError:
        raise InputError("tabulated data must be lists of numbers, in rows of equal length") from None
    if any(array.dtype.kind not in "fi" for array in arrays.values()):
        raise InputError("tabulated data must be numbers")
    if arrays["s_real"].shape != arrays["s_imag"].shape:
        raise InputError("s_real and s_imag differ in shape")
    s = arrays["s_real"].astype(complex)
    s.imag = arrays["s_imag"]
    return Block(arrays["frequencies"], s, arrays["z0"])


def _require_plain(value: Any, depth: int = 0) -> None:
    if depth > _DEEPEST_SPEC:
        raise InputError("spec is nested too deeply")
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _require_plain(item, depth + 1)
    elif isinstance(value, int | float) and not abs(value) < 1e300:
        raise InputError("spec holds a number that is not finite")
