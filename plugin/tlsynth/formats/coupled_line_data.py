"""Coupled lines from another field solver: a JSON file of L and C matrices, or of modal parameters."""

import json
import os
from os import PathLike
from typing import Any

from tlsynth.base.errors import InputError, inside
from tlsynth.base.files import read_bytes
from tlsynth.base.limits import MEBIBYTE
from tlsynth.lines.modes import Modes, physical_matrices

__all__ = ["read_line_data"]

_MATRICES, _MODES = ("inductance", "capacitance"), ("eps_eff", "voltages", "impedances")


def read_line_data(path: str | PathLike[str]) -> dict[str, Any]:
    """The `inductance` and `capacitance` that the file describes, checked to be physical."""
    name, data = os.fspath(path), read_bytes(path, 4 * MEBIBYTE)
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON: {error}") from None
    keys = [form for form in (_MATRICES, _MODES) if isinstance(content, dict) and content.keys() >= set(form)]
    if len(keys) != 1:
        raise InputError(
            f"{name} must hold either inductance and capacitance, or eps_eff, voltages and impedances"
        )
    values = [content[key] for key in keys[0]]
    with inside(name):
        matrices = values if keys[0] == _MATRICES else Modes.from_parameters(*values).matrices()
        return dict(zip(_MATRICES, physical_matrices(*matrices), strict=True))
