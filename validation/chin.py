"""The lines of Chin's 1982 thesis, rebuilt from its printed figures."""

import csv
from collections.abc import Sequence
from typing import Any

import numpy as np

from tlsynth import Design
from tlsynth.circuit import Board, CoupledLines, Strips
from tlsynth.lines.coupled_strips import line_matrices
from tlsynth.lines.modes import Modes
from tlsynth.synthesis.multiconductor.dc_blocks import block_circuit
from tlsynth.synthesis.multiconductor.interdigital_coupler import coupler_circuit
from validation.row import DATA, published

F0 = 1e9
THESIS = published("chin")


def table_4_1() -> list[dict[str, float]]:
    with open(DATA / "three_line_table.csv", newline="") as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def three_lines(row: dict[str, float]) -> Modes:
    outer = [row["z_a1"], row["z_b1"], row["z_c1"]]
    middle = [np.nan, row["z_b2"], row["z_c2"]]
    voltages: list[list[float]] = [[1, 1, 1], [0, row["r_b"], row["r_c"]], [-1, 1, 1]]
    return Modes.from_parameters([row[f"eps_{mode}"] for mode in "abc"], voltages, [outer, middle, outer])


def three_db_row(w2_h: float) -> Modes:
    return three_lines(next(row for row in table_4_1() if row["w2_h"] == w2_h))


def two_lines() -> Modes:
    return Modes.from_parameters(*(THESIS["two_lines"][key] for key in ("eps_eff", "voltages", "impedances")))


def four_lines() -> Modes:
    printed = THESIS["four_lines"]
    eps_eff = (np.array(printed["delays_ns_per_m"]) * 0.299792458) ** 2
    return Modes.from_parameters(eps_eff, printed["voltages"], printed["impedances"])


def from_geometry(er: float, widths_h: Sequence[float], gaps_h: Sequence[float]) -> Modes:
    strips = Strips(tuple(1e-3 * width for width in widths_h), tuple(1e-3 * gap for gap in gaps_h))
    return Modes.of(*line_matrices(strips, Board(er, 1e-3)))


def block_fingers(count: int) -> Modes:
    size = THESIS["block_geometry"]
    return from_geometry(size["er"], [size["width_h"]] * count, [size["gap_h"]] * (count - 1))


def quarter_wave(modes: Modes) -> CoupledLines:
    return CoupledLines(*modes.matrices(), modes.quarter_wave(F0))


def block_lines(example: dict[str, Any]) -> CoupledLines:
    """The fingers of one of the thesis's `blocks`."""
    if "even_odd" in example:
        return CoupledLines.of_even_odd(example["even_odd"][0], example["even_odd"][1], 0.25 / F0)
    if "w2_h" in example:
        return quarter_wave(three_db_row(example["w2_h"]))
    return quarter_wave(block_fingers(example["fingers"]))


def coupler(modes: Modes, ohms: Sequence[float]) -> Design:
    return Design(coupler_circuit(quarter_wave(modes), (ohms[0], ohms[1])), F0)


def block(lines: CoupledLines, ohms: Sequence[float], edge: float = 0.33, bonded: bool = True) -> Design:
    return Design(block_circuit(lines, (ohms[0], ohms[1]), bonded), F0, spec={"edge": edge})
