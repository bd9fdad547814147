"""What the newest version of the design file holds. Only the fields named here are written and read.

To change it, raise `VERSION`, add a step to `migrations.py`, and add samples to `tests/data/designs`.
"""

from typing import Any

from tlsynth.circuit import (
    Block,
    Board,
    Capacitor,
    CoupledLines,
    CoupledLoss,
    Inductor,
    Line,
    Loss,
    LumpedLoss,
    Port,
    Resistor,
    Strips,
    Sweep,
)

__all__ = ["DESIGN", "FORMAT", "KINDS", "PLACE", "RECORDS", "TABLE", "VERSION", "Fields"]

FORMAT = "tlsynth design"
VERSION = 2

Fields = dict[str, Any]  # each field's name and type

_Matrix = list[list[float]]


DESIGN: Fields = {
    "name": str,
    "family": str,
    "f0": float,
    "spec": dict,
    "sweep": Sweep,
    "board": Board | None,
    "notes": list[str],
    "warnings": list[str],
    "shortfall": str | None,
    "ports": list[Port],
    "elements": list[dict],
    "load": Block | None,
}

# An entry of "elements" has these fields, then those of its kind.
PLACE: Fields = {"name": str, "kind": str, "nets": list[str]}
KINDS: dict[str, type] = {
    "line": Line,
    "resistor": Resistor,
    "inductor": Inductor,
    "capacitor": Capacitor,
    "coupled_lines": CoupledLines,
    "block": Block,
}

RECORDS: dict[type, Fields] = {
    Sweep: {"start": float, "stop": float, "points": int},
    Board: {
        "er": float,
        "height": float,
        "thickness": float,
        "tan_delta": float,
        "medium": str,
        "conductivity": float,
        "min_feature": float | None,
        "name": str,
        "roughness": float,
    },
    Port: {"name": str, "plus": str, "minus": str, "z0": float},
    Line: {"z0": float, "delay": float, "loss": Loss | None},
    Loss: {"frequency": float, "conductor": float, "dielectric": float, "roughness": float},
    Resistor: {"resistance": float},
    Inductor: {"inductance": float, "loss": LumpedLoss | None},
    Capacitor: {"capacitance": float, "loss": LumpedLoss | None},
    LumpedLoss: {"resistance": float, "core": _Matrix, "capacitance": float},
    CoupledLines: {
        "inductance": _Matrix,
        "capacitance": _Matrix,
        "length": float,
        "strips": Strips | None,
        "loss": CoupledLoss | None,
    },
    Strips: {"widths": list[float], "gaps": list[float]},
    CoupledLoss: {"frequency": float, "resistance": _Matrix, "conductance": _Matrix, "roughness": float},
}

# A `Block`. JSON has no complex numbers, and NumPy checks these long lists faster than a type would.
TABLE: Fields = {"frequencies": list, "z0": list, "s_real": list, "s_imag": list}
