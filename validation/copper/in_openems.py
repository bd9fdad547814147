"""Untuned copper in both solvers. It takes about a minute."""

import os
from collections.abc import Callable, Iterator

import numpy as np

from tlsynth.circuit import Board, Capacitor
from tlsynth.copper.artwork import Artwork, BondWire
from tlsynth.fullwave.openems.check import check_in_openems
from tlsynth.fullwave.solution import solve
from validation.copper.figure import Figure
from validation.copper.shapes import MM, bent_line, broken_line, series_chip, sheen_filter, shorted_stub

_FLAT = Board(3.55, 0.813 * MM)
_WIRE = BondWire(((-0.7 * MM, 0), (0.7 * MM, 0)), 0.05 * MM, 0.4 * MM)

CASES: dict[str, tuple[Callable[[], Artwork], float]] = {
    "stub with a via": (lambda: shorted_stub(_FLAT, 0.5 * MM), 5.8e9),
    "series chip capacitor": (lambda: series_chip(_FLAT, Capacitor(0.5e-12)), 5.8e9),
    "bond wire over a gap": (lambda: broken_line(_FLAT, 1 * MM, wires=(_WIRE,)), 5.8e9),
    "diagonal strip": (lambda: bent_line(_FLAT, 1.8 * MM, np.array([0, 3, 11 + 8j, 14 + 8j]) * MM), 5.8e9),
    "Sheen's low-pass filter": (sheen_filter, 7.5e9),
}


def compared(name: str, refinement: int = 0, jobs: int = 1) -> Figure:
    build, f0 = CASES[name]
    artwork = build()
    solution = solve(artwork, f0 * np.linspace(0.8, 1.2, 41), mesh_frequency=f0)
    check = check_in_openems(artwork, solution, f0, span=0.2, refinement=refinement, jobs=jobs)
    return Figure(
        f"openEMS: {name}",
        "S, within 20 % of f0",
        None if check.verdict == "not checked" else check.difference,
        0.03,
    )


def figures() -> Iterator[Figure]:
    for name in CASES:
        yield compared(name, jobs=os.cpu_count() or 1)
