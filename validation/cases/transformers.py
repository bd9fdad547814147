"""The published values of the line transformers and baluns."""

from collections.abc import Iterator
from math import cos, radians, sin, sqrt

import numpy as np

from tlsynth import transformer
from tlsynth.circuit import Line
from validation.cases.measures import both, measured_rows
from validation.row import Row, published

_F0 = 1e9


def rows() -> Iterator[Row]:
    yield from _table_6_1()
    yield from _long_lines()
    yield from measured_rows("transformers")


def _table_6_1() -> Iterator[Row]:
    case = "Table 6.1, Ruthroff form"
    for lines, ratios in published("transformers")["table_6_1_ratios_by_lines"].items():
        for low, high in ratios:
            design = transformer(source=10 * low**2, load=10 * high**2, f0=_F0, form="ruthroff", degrees=1e-3)
            used = sum(isinstance(part.element, Line) for part in design.circuit.parts)
            yield Row(case, f"{low}:{high}, lines", int(lines), used, None, 0)
            analytic, ngspice = (
                abs(s[0, 1, 0] / (1 + s[0, 0, 0])) * high / low for s in both(design, np.array([_F0]))
            )
            yield Row(case, f"{low}:{high}, voltage gain", high / low, analytic, ngspice, 1e-6)


def _equation_6_17(source: float, load: float, z: float, theta: float) -> float:
    """The power delivered, over the power available."""
    real = 2 * source * (1 + cos(theta)) + load * cos(theta)
    imaginary = (source * load + z * z) / z * sin(theta)
    return 4 * source * load * (1 + cos(theta)) ** 2 / (real**2 + imaginary**2)


def _equation_6_20(theta: float) -> float:
    return 4 * (1 + cos(theta)) ** 2 / ((1 + 3 * cos(theta)) ** 2 + 4 * sin(theta) ** 2)


def _long_lines() -> Iterator[Row]:
    case, angles = "Power gain of the long 1:4 transformer", np.array([30.0, 90.0, 150.0])
    method = "the chapter's equations 6.17 and 6.20, evaluated at these lengths"
    for name, source, load, z, formula in (
        ("Equation 6.20", 50, 200, sqrt(50 * 200), _equation_6_20),
        ("Equation 6.17, 75 ohm line", 50, 220, 75, lambda theta: _equation_6_17(50, 220, 75, theta)),
        ("Problem 6.3, 4:1", 200, 50, 75, lambda theta: _equation_6_17(50, 200, 75, theta)),
    ):
        design = transformer(
            source=source, load=load, f0=_F0, form="ruthroff", max_lines=1, line_impedance=z, degrees=90
        )
        analytic, ngspice = (np.abs(s[:, 1, 0]) ** 2 for s in both(design, _F0 * angles / 90))
        for k, angle in enumerate(angles):
            numbers = (formula(radians(angle)), analytic[k], ngspice[k], 1e-9)
            yield Row(case, f"{name}, {angle:g} deg", *numbers, method=method)
