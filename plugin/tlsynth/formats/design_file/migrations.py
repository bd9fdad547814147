"""Bringing an earlier version's JSON up to the newest, one version at a time.

A step sees content that has not been checked yet, so it changes what it recognises and leaves the rest for
the reader to refuse. A released step never changes.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tlsynth.base.errors import InputError
from tlsynth.formats.design_file.schema import VERSION

__all__ = ["upgraded"]

Content = dict[str, Any]


def _from_1(content: Content) -> None:
    """Version 2 knows the roughness of copper and the loss of lumped parts. Version 1 had neither.

    Its loss also shifts the phase, except at the frequency where the loss is stated. So that a design solves
    alike at f0, a loss that version 1 stated elsewhere is restated there, by version 1's law.
    """
    _add(content.get("board"), roughness=0.0)
    elements = content.get("elements")
    for element in elements if isinstance(elements, list) else ():
        if isinstance(element, dict) and element.get("kind") in ("inductor", "capacitor"):
            _add(element, loss=None)
        if isinstance(element, dict) and isinstance(loss := element.get("loss"), dict):
            _add(loss, roughness=0.0)
            with suppress(LookupError, TypeError, ValueError, ArithmeticError, RecursionError):
                loss |= _restated(loss, content["f0"])


def _restated(loss: Content, f0: float) -> Content:
    ratio = f0 / loss["frequency"]
    root = math.sqrt(ratio)
    factors = {"conductor": root, "resistance": root, "dielectric": ratio, "conductance": ratio}
    return {"frequency": f0} | {key: _scaled(loss[key], by) for key, by in factors.items() if key in loss}


def _scaled(value: Any, factor: float) -> Any:
    return [_scaled(item, factor) for item in value] if isinstance(value, list) else value * factor


def _add(record: Any, **fields: Any) -> None:
    if isinstance(record, dict):
        for key, value in fields.items():
            record.setdefault(key, value)


_STEPS: dict[int, Callable[[Content], None]] = {1: _from_1}


def upgraded(content: Content, version: Any) -> Content:
    if type(version) is not int or version < 1:
        raise InputError(f"the format version must be a whole number from 1, not {version!r:.40}")
    if version > VERSION:
        raise InputError(f"format version {version} is newer than this tlsynth reads ({VERSION}); upgrade it")
    for earlier in range(version, VERSION):
        _STEPS[earlier](content)
    return content
