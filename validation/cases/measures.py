"""Rows from a data file that names a design, and for each expected value how to measure it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import tlsynth
from tlsynth import Design
from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.synthesis.catalogue import family_of
from tlsynth.verification.simulate import simulate
from validation.row import Row, published

# Bands are read from this grid, in units of f0. It steps over f0 and the other exact quarter waves.
_GRID = np.linspace(0.7, 1.3, 300)
_TEXTS = ("unit", "note", "method", "dispute")
_READINGS: dict[str, Any] = {
    "loss": lambda s: -db(s),
    "magnitude": np.abs,
    "phase": lambda s: np.angle(s, deg=True),
}


def both(design: Design, frequencies: FloatArray) -> tuple[ComplexArray, ComplexArray]:
    """S from the family's closed form, and from ngspice."""
    theory = family_of(design).closed_form(design, frequencies)
    assert theory is not None, f"{design.family} has no closed form"
    return theory.s, simulate(design, frequencies)


def measured_rows(data_name: str) -> Iterator[Row]:
    for case in published(data_name)["cases"]:
        design = getattr(tlsynth, case["family"])(**case["request"])
        values = case["values"]
        ratios = {value.get("at", 1.0) for value in values}
        grid = np.array(sorted(ratios.union(_GRID if any("band" in value for value in values) else ())))
        theory, simulated = both(design, grid * design.f0)
        for value in values:
            analytic = _response(value, grid, theory) if "s" in value else _designed(value, design)
            ngspice = _response(value, grid, simulated) if "s" in value else None
            numbers = (value["expected"], analytic, ngspice, value["tolerance"])
            # A case's method holds for all of its values.
            texts = {key: text for key, text in (case | value).items() if key in _TEXTS}
            yield Row(case["case"], value["quantity"], *numbers, **texts)


def _designed(value: dict[str, Any], design: Design) -> float:
    if "spec" in value:
        return float(np.ravel(design.spec[value["spec"]])[value.get("index", 0)])
    element = next(part.element for part in design.circuit.parts if part.name == value["element"])
    reading = getattr(element, value["field"])
    return float(reading(design.f0) if callable(reading) else reading * value.get("scale", 1))


def _response(value: dict[str, Any], grid: FloatArray, s: ComplexArray) -> float:
    out, into = value["s"]
    wave = s[:, out - 1, into - 1]
    spot = wave[np.searchsorted(grid, value.get("at", 1.0))]
    if "band" not in value:
        return float(_READINGS[value["reading"]](spot))
    level_db = value["band"]
    # The margin is negative inside the band, and rises on each side of f0.
    margin = db(spot) - db(wave) - level_db if value["reading"] == "droop" else db(wave) + level_db
    low, high = (
        np.interp(0, margin[side][::way], grid[side][::way]) for side, way in ((grid < 1, -1), (grid > 1, 1))
    )
    return float(100 * (high - low))
