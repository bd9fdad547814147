"""`python -m validation.tuned_copper [ROW...]`: tuned copper, measured in openEMS. It fails if a row misses.

Each design is tuned by tlsynth's own solver, and the figures are then read from openEMS alone, by code that
shares nothing with the tuner's targets. A row that misses is run again on a finer grid, and both are printed.
The rows run roughly from the quickest to the slowest.
"""

import argparse
import os
import resource
import sys
from collections.abc import Callable
from dataclasses import replace
from math import sqrt
from pathlib import Path
from typing import NamedTuple

import numpy as np
import skrf

import tlsynth
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.copper.decoupler.etched_part import etched_part
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.design import DesignRecord
from tlsynth.fullwave.openems.check import OpenemsCheck
from tlsynth.fullwave.openems.running import find_openems
from tlsynth.tuning.second_opinion import second_opinion
from tlsynth.tuning.study import CopperStudy, tuned

ANTENNAS = Path(__file__).parents[1] / "tests" / "data" / "antennas"
_OPTIONS = DrawingOptions(connector="none")
_RO4003C = tlsynth.Board(er=3.55, height=0.813e-3, thickness=35e-6, tan_delta=0.0027)
_FLAT = replace(_RO4003C, thickness=0.0)


def _thick(er: float, f0: float) -> tlsynth.Board:
    """The thickest that is promised: 0.04 wavelengths in the dielectric."""
    return tlsynth.Board(er=er, height=0.04 * 299_792_458 / (f0 * sqrt(er)), thickness=17e-6, tan_delta=0.002)


def _hybrid(
    family: Callable[..., tlsynth.Design], f0: float, board: tlsynth.Board
) -> Callable[[], DesignRecord]:
    return lambda: family(f0=f0).on_board(board)


def _decoupler(
    file: str, f0: float, board: tlsynth.Board, max_lines: int | None = None
) -> Callable[[], DesignRecord]:
    """An array for 1 GHz, scaled to `f0`. Thin strips and many lines would slow openEMS."""

    def design() -> DesignRecord:
        array = skrf.Network(str(ANTENNAS / file))
        array.frequency = skrf.Frequency.from_f(array.f * f0 / 1e9, unit="Hz")
        return tlsynth.decouple(array, f0, board=board, z_max=90, max_lines=max_lines)

    return design


_HYBRIDS = (tlsynth.branchline, tlsynth.wilkinson, tlsynth.ratrace, tlsynth.gysel)
_BOARDS = {
    "5.8GHz": (5.8e9, _RO4003C),
    "er10": (10e9, _thick(10, 10e9)),
    "er2.2": (10e9, _thick(2.2, 10e9)),
    "1GHz": (1e9, tlsynth.Board(er=10, height=1.9e-3, thickness=35e-6, tan_delta=0.002)),
}
ROWS: dict[str, Callable[[], DesignRecord]] = {
    **{
        f"{family.__name__}-{name}": _hybrid(family, f0, board)
        for name, (f0, board) in _BOARDS.items()
        for family in _HYBRIDS
    },
    "coupled-line": lambda: tlsynth.coupled_line(f0=5.8e9, coupling_db=15, board=_RO4003C),
    "two-antennas": _decoupler("two_monopoles.s2p", 2.4e9, _FLAT),
    "three-antennas": _decoupler("three_monopoles.s3p", 2.4e9, replace(_FLAT, height=1.524e-3), max_lines=14),
}


class Measured(NamedTuple):
    text: str
    is_met: bool


def _db(wave: ComplexArray | FloatArray) -> float:
    return float(20 * np.log10(np.abs(wave).max()))


def _at_least(label: str, waves: ComplexArray, least_db: float) -> Measured:
    return Measured(f"{label} {-_db(waves):.1f} dB", -_db(waves) >= least_db)


def _within(label: str, error: float, limit: float, unit: str) -> Measured:
    return Measured(f"{label} {error:+.2f} {unit}", abs(error) <= limit)


def measured(design: DesignRecord, frequencies: FloatArray, sweep: ComplexArray) -> list[Measured]:
    """The figures that are promised for this family."""
    s = sweep[np.abs(frequencies - design.f0).argmin()]
    if design.load is not None:
        n, array = design.load.ports, design.load.at(design.f0)[0]
        radios = s[:n, :n] + s[:n, n:] @ array @ np.linalg.solve(np.eye(n) - s[n:, n:] @ array, s[n:, :n])
        least_db = 20 if n == 2 else 15
        return [
            _at_least("return loss", radios.diagonal(), least_db),
            _at_least("isolation", radios[~np.eye(n, dtype=bool)], least_db),
        ]
    if design.family == "coupled-strips":
        return [_within("coupling", -_db(s[2, 0]) - design.spec["coupling_db"], 0.3, "dB")]
    leak = (3, 0) if len(s) == 4 else (2, 1)
    ideal = design.lossless().s(design.f0)[0]
    ratio = s[2, 0] / s[1, 0] / (ideal[2, 0] / ideal[1, 0])
    offsets = [
        100 * (frequencies[np.abs(sweep[:, out, into]).argmin()] / design.f0 - 1)
        for out, into in ((0, 0), leak)
    ]
    return [
        _at_least("return loss", s.diagonal(), 25),
        _at_least("isolation", np.array([s[leak], s[2, 1]]), 25),
        _within("split", _db(ratio), 0.2, "dB"),
        _within("phase", float(np.angle(ratio, deg=True)), 2, "deg"),
        _within("centre", max(offsets, key=abs), 1, "%"),
    ]


def tuned_row(design: DesignRecord) -> CopperStudy:
    design = etched_part(design)
    design = replace(design, sweep=tlsynth.Sweep(0.9 * design.f0, 1.1 * design.f0, 201))
    study = tuned(design, draw(design, _OPTIONS), _OPTIONS)
    study.run_sweep(None, lambda line: None)
    return study


def in_openems(study: CopperStudy, jobs: int, refinement: int = 0) -> tuple[OpenemsCheck, float]:
    """The check, and the CPU seconds that openEMS took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    check = second_opinion(study, jobs, lambda line: None, refinement)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return check, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def row_line(name: str, study: CopperStudy, check: OpenemsCheck, seconds: float) -> tuple[str, bool]:
    if check.s is None or check.verdict == "not checked":
        return f"| {name} | {check.summary} | | | NOT CHECKED |", False
    figures = measured(study.design, check.frequencies, check.s)
    is_met = check.verdict == "agrees" and all(figure.is_met for figure in figures)
    texts = ", ".join(figure.text if figure.is_met else f"**{figure.text}**" for figure in figures)
    outcome = "met" if is_met else "MISSED"
    return f"| {name} | {texts} | {check.difference:.3f} | {seconds:.0f} s | {outcome} |", is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)}")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="runs of openEMS at a time")
    parser.add_argument("--refinement", type=int, default=0, help="of openEMS's grid, from -2 to 3")
    parser.add_argument("--finest", type=int, default=1, help="refinement, for a row that misses")
    arguments = parser.parse_args()
    grids = range(arguments.refinement, max(arguments.refinement, arguments.finest) + 1)
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no {min(unknown)!r}; choose from {', '.join(ROWS)}")
    if not find_openems():
        sys.exit("not checked: the openEMS program was not found")
    print(
        f"| Row | Grid | In openEMS, at f0 | Difference in S | openEMS's CPU time | Result |\n{'|---' * 6}|"
    )
    missed = 0
    for name in arguments.rows or ROWS:
        study = tuned_row(ROWS[name]())
        for grid in grids:
            line, is_met = row_line(f"{name} | {grid}", study, *in_openems(study, arguments.jobs, grid))
            print(line, flush=True)
            if is_met:
                break
        missed += not is_met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
