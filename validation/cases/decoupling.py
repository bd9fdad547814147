"""The two published tables of decoupling networks."""

from collections.abc import Iterator
from math import cos, radians, sin

import numpy as np

import tlsynth
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Line
from tlsynth.verification.simulate import simulate
from validation.row import Row, published

Z0 = 50.0


def rows() -> Iterator[Row]:
    for case in published("decoupling")["cases"]:
        f0, title = case["f0_hz"], case["title"]
        design = tlsynth.decouple(Block([f0], [np.array(case["load_s"]) @ [1, 1j]]), f0, method="standard")
        lines = {part.name: part.element for part in design.circuit.parts}
        s = simulate(design, f0)[0]
        susceptance = np.linalg.solve(np.eye(len(s)) + s, np.eye(len(s)) - s).imag / Z0
        for printed in case["lines"]:
            first, second = printed["nodes"]
            line, name = lines[f"T{first}_{second}"], f"TL{first}{second}"
            assert isinstance(line, Line)
            seen = _impedance_seen(susceptance, first - 1, second - 1, radians(printed["degrees"]))
            yield Row(title, f"{name} impedance", printed["z0"], line.z0, seen, 1e-3 * printed["z0"], "ohm")
            yield Row(title, f"{name} length", printed["degrees"], line.degrees(f0), None, 1e-9, "deg")


def _impedance_seen(susceptance: FloatArray, first: int, second: int, theta: float) -> float:
    """The impedance that a line of the printed length must have to give the simulated admittance matrix."""
    if first != second:
        return float(1 / (susceptance[first, second] * sin(theta)))
    others = susceptance[first].sum() - susceptance[first, first]
    return float(-cos(theta) / sin(theta) / (susceptance[first, first] + cos(theta) * others))
