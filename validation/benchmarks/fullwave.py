"""The planar field solver beside openEMS on the same copper, and its growth with the size of the board.

Times are CPU seconds, with each program on one core.
"""

import resource
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import tlsynth
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.fullwave.openems.running import OpenemsModel, find_openems
from tlsynth.fullwave.solution import solve
from validation.benchmarks.measure import Result, peak_mebibytes
from validation.copper.shapes import reference

_ANTENNAS = Path(__file__).parents[2] / "tests" / "data" / "antennas"
_BOARD = tlsynth.Board(er=3.55, height=0.813e-3, thickness=35e-6, tan_delta=0.0027)
# The memory that each array's decoupler may take, in MiB.
_ARRAYS = {
    "two_monopoles.s2p": None,
    "three_monopoles.s3p": None,
    "square_of_four.s4p": 2000,
    "row_of_eight.s8p": 8000,
}


def _cpu() -> float:
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def beside_openems(
    name: str, artwork: Artwork, f0: float, agreement: float, ratio: float
) -> Iterator[Result]:
    """A sweep of 201 points. Both drive every port: neither uses the copper's symmetry."""
    frequencies = f0 * np.linspace(0.8, 1.2, 201)
    solve(artwork, 0.7 * f0)  # imports
    start = _cpu()
    solution = solve(artwork, frequencies, mesh_frequency=f0)
    ours, work = _cpu() - start, f"{name}, 201 points"
    if not (program := find_openems()):
        yield Result(work, "openEMS", ours, None, ratio, note="openEMS is not installed")
        return
    start = _cpu()
    s, _ = OpenemsModel.of(artwork, f0).run(program, frequencies)
    note = f"{solution.unknowns} unknowns, {len(solution.solved)} frequencies solved"
    yield Result(work, "openEMS", ours, _cpu() - start, ratio, note=note)
    yield Result("Largest difference in S", "allowed", float(np.abs(s - solution.s).max()), agreement, 1, "")


def growth(file: str, allowed: float | None) -> Iterator[Result]:
    design = tlsynth.decouple(_ANTENNAS / file, 1e9, board=_BOARD, effort=0.2)
    artwork = draw(design, DrawingOptions(connector="none"))
    start = _cpu()
    solution = solve(artwork, 1e9)
    work, note = f"Decoupler of {Path(file).stem}", f"{solution.unknowns} unknowns"
    yield Result(f"{work}, mesh and one frequency", "none", _cpu() - start, None, note=note)
    memory = peak_mebibytes(lambda: solve(artwork, 1e9))
    yield Result(f"{work}, memory", "allowed", memory, allowed, allowed and 1, "MiB")


def run() -> Iterator[Result]:
    for name, agreement, ratio in (("branchline", 0.03, 1 / 20), ("decoupler", 0.05, 1 / 100)):
        stored = reference(name)
        yield from beside_openems(name.capitalize(), stored.artwork, stored.f0, agreement, ratio)
    for file, allowed in _ARRAYS.items():
        yield from growth(file, allowed)
