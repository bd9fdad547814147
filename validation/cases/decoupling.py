"""The two published tables of decoupling networks, from loads that were recovered from those tables."""

from collections.abc import Iterator
from functools import partial
from math import cos, radians, sin

import numpy as np

import tlsynth
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Line
from tlsynth.verification.simulate import simulate
from validation.row import Row, published

Z0 = 50.0
_RECOVERED = (
    "The paper does not print its load, so the load was recovered from this table. Agreement shows that the "
    "table is a network of this method; it is no independent prediction."
)


def rows() -> Iterator[Row]:
    for case in published("decoupling")["cases"]:
        f0, row = case["f0_hz"], partial(Row, case["title"], note=_RECOVERED, is_round_trip=True)
        design = tlsynth.decouple(Block([f0], [np.array(case["load_s"]) @ [1, 1j]]), f0, method="standard")
        lines = {part.name: part.element for part in design.circuit.parts}
        s = simulate(design, f0)[0]
        susceptance = np.linalg.solve(np.eye(len(s)) + s, np.eye(len(s)) - s).imag / Z0
        for printed in case["lines"]:
            first, second = printed["nodes"]
            line, name = lines[f"T{first}_{second}"], f"TL{first}{second}"
            assert isinstance(line, Line)
            seen = _impedance_seen(susceptance, first - 1, second - 1, radians(printed["degrees"]))
            yield row(f"{name} impedance", printed["z0"], line.z0, seen, 1e-3 * printed["z0"], "ohm")
            yield row(f"{name} length", printed["degrees"], line.degrees(f0), None, 1e-9, "deg")


def _impedance_seen(susceptance: FloatArray, first: int, second: int, theta: float) -> float:
    """The impedance that a line of the printed length must have to give the simulated admittance matrix."""
    if first != second:
        return float(1 / (susceptance[first, second] * sin(theta)))
    others = susceptance[first].sum() - susceptance[first, first]
    return float(-cos(theta) / sin(theta) / (susceptance[first, first] + cos(theta) * others))
