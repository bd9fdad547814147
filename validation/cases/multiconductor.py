"""Chin's coupled lines: the four-line example, Table 4-1, the terminations and the DC blocks."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from tlsynth import Design, coupled_lines
from tlsynth.analysis.bands import find_band
from tlsynth.analysis.figures import db
from tlsynth.analysis.terminations import terminations
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, CoupledLines
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.synthesis.multiconductor.passband import passband
from tlsynth.verification.simulate import simulate
from validation import chin
from validation.chin import F0, THESIS
from validation.row import Row

_WAVES = ("reflected", "through", "coupled", "isolated")
_FROM_PRINTED = "the chain matrix of the telegrapher's equations, for the printed mode parameters"
_FROM_GEOMETRY = "the chain matrix of the telegrapher's equations, for a Galerkin solution of the strips"


def rows() -> Iterator[Row]:
    for cases in (_cross_sections, _admittances, _three_line_table, _responses, _optima, _blocks, _notches):
        yield from cases()


def _entry(digits: str) -> tuple[int, int]:
    return int(digits[0]) - 1, int(digits[1]) - 1


def _corrected(printed: Row, recomputed: float | None, method: str) -> Row:
    """The row as printed, unless a recomputed value disputes it."""
    if recomputed is None:
        return printed
    return replace(printed, expected=recomputed, method=method, dispute=f"printed as {printed.expected:g}")


def _cross_sections() -> Iterator[Row]:
    for name, printed in (("two_lines", chin.two_lines()), ("four_lines", chin.four_lines())):
        data, case = THESIS[name], f"Chin: {name.replace('_', ' ')}, geometry to modes"
        solved = chin.from_geometry(data["er"], data["widths_h"], data["gaps_h"])
        for digits, value in data.get("c_pf_per_m", {}).items():
            farads = solved.matrices()[1][_entry(digits)]
            yield Row(case, f"C{digits}", value, 1e12 * farads, None, 0.016 * abs(value), "pF/m")
        for mode, (value, ours) in enumerate(zip(printed.eps_eff, solved.eps_eff, strict=True), 1):
            yield Row(case, f"effective permittivity of mode {mode}", value, ours, None, 0.001 * value)
        for mode, line in product(range(len(solved.delays)), range(2)):
            value, ours = printed.impedances[line, mode], solved.impedances[line, mode]
            yield Row(
                case, f"Z of mode {mode + 1} on line {line + 1}", value, ours, None, 0.05 * value, "ohm"
            )


def _admittances() -> Iterator[Row]:
    modes, data = chin.four_lines(), THESIS["four_lines"]
    analytic = modes.admittance(modes.quarter_wave(F0), F0)[0]
    s = simulate(coupled_lines(modes=modes, f0=F0), F0)[0]
    simulated = np.linalg.solve(np.eye(8) + s, np.eye(8) - s) / 50
    note = "The thesis leaves out the factor j. The small values lie near a zero of the cotangent."
    for digits, value in (data["small_y_ms"] | data["large_y_ms"]).items():
        tolerance = 0.04 if digits in data["small_y_ms"] else 0.003 * abs(value)
        ours, theirs = (1e3 * y[_entry(digits)].imag for y in (analytic, simulated))
        yield Row(
            "Chin: four lines, modes to Y", f"Y{digits} / j", value, ours, theirs, tolerance, "mS", note
        )


def _three_line_table() -> Iterator[Row]:
    table = chin.table_4_1()
    for index, row in enumerate(table):
        expected, tolerances = np.array([row[f"{wave}_db"] for wave in _WAVES]), np.full(4, 0.1)
        method = dispute = ""
        if row["w2_h"] == 0.195:
            around = np.array([[table[index + step][f"{wave}_db"] for wave in _WAVES] for step in (-1, 1)])
            expected, tolerances = around.mean(axis=0), np.maximum(np.ptp(around, axis=0) / 2, 0.1)
            method = "the mean of the two neighbouring rows; the value need only lie between them"
            dispute = "printed as a copy of row 0.39"
        if row["w2_h"] == 3.432:
            row = row | {"z_c2": -row["z_c1"] * row["r_b"] * row["r_c"] / 2}
            method = "the printed result, with the input Z_c2 from equation B-9 (24.0 ohm)"
            dispute = "Z_c2 is printed as 23.099"
        design = chin.coupler(chin.three_lines(row), (50, 50))
        analytic, simulated = (db(s[0, :, 0]) for s in (design.s(F0), simulate(design, F0)))
        case = f"Chin: Table 4-1, modes to S, er {row['er']:g}, s/h {row['s_h']:g}"
        for k, wave in enumerate(_WAVES):
            numbers = (expected[k], analytic[k], simulated[k], tolerances[k])
            yield Row(case, f"w2/h {row['w2_h']:g}: {wave}", *numbers, "dB", method=method, dispute=dispute)


def _responses() -> Iterator[Row]:
    for example in THESIS["responses"]:
        modes = chin.three_db_row(example["w2_h"]) if "w2_h" in example else chin.two_lines()
        case, ohms = f"Chin: terminations of section {example['case']}", example["ohms"]
        study = terminations(chin.coupler(modes, (50, 50)))
        if example.get("non_converting"):
            assert study.non_converting is not None
            note = example.get("note", "")
            for side, (value, ours) in enumerate(zip(ohms, study.non_converting, strict=True), 1):
                yield Row(case, f"non-converting Z{side}", value, ours, None, 0.002 * value, "ohm", note)
        analytic, simulated = study.s_at(ohms), simulate(chin.coupler(modes, ohms), F0)[0]
        tolerance = 0.001 if example["case"] == "3.3" else 0.0005
        for digits, value in example["s"].items():
            ours, theirs = (abs(s[_entry(digits)]) for s in (analytic, simulated))
            quantity = f"|S{digits}| in {ohms[0]:g} and {ohms[1]:g} ohm"
            row = Row(case, quantity, value, ours, theirs, tolerance)
            yield _corrected(row, example.get("recomputed", {}).get(digits), _FROM_PRINTED)


def _optima() -> Iterator[Row]:
    def one_pass(design: Design) -> FloatArray:
        return terminations(design).one_pass

    pair = one_pass(chin.coupler(chin.two_lines(), (50, 50)))
    three = chin.coupler(chin.three_db_row(0.117), (50, 50))
    first = one_pass(three)
    # Tabulated data have no non-converting set, so this pass goes on from where the first one ended.
    halfway = Block([F0], chin.coupler(chin.three_db_row(0.117), first.tolist()).s(F0), np.repeat(first, 2))
    second = terminations(halfway, groups=[[1, 2], [3, 4]]).one_pass
    tulaja = one_pass(chin.coupler(chin.three_db_row(0.429), (50, 50)))
    case = "Chin: optimum terminations"
    note = "The minima are flat: 0.5 % in a termination moves its reflection by less than 0.0005."
    for quantity, value, ours in (
        ("3.3: Z1, first step", THESIS["two_lines"]["one_pass"][0], pair[0]),
        ("3.3: Z2, second step", THESIS["two_lines"]["one_pass"][1], pair[1]),
        ("4.2, first example: Z2, second step", 65.7, first[1]),
        ("4.2, first example: Z1, third step", 54.0, second[0]),
        ("4.2, second example: Z1, first step", 47.5, tulaja[0]),
    ):
        yield Row(case, quantity, value, ours, None, 0.005 * value, "ohm", note)

    made = THESIS["fabricated_block"]
    widths, gap = np.array(made["widths_mm"]) / made["height_mm"], made["gap_mm"] / made["height_mm"]
    fabricated = chin.from_geometry(made["er"], widths.tolist(), [gap, gap])
    for name, modes, printed, recomputed in (
        ("5.3", chin.three_db_row(0.312), (50.17, 50.97), (None, None)),
        ("5.5", fabricated, made["printed"], made["recomputed"]),
    ):
        matched = terminations(chin.block(chin.quarter_wave(modes), (50, 50))).real
        for k, side in enumerate(("outer fingers", "middle finger")):
            row = Row(case, f"{name}: {side}", printed[k], matched[k], None, 0.05, "ohm")
            yield _corrected(row, recomputed[k], f"image impedances from {_FROM_GEOMETRY}")


def _blocks() -> Iterator[Row]:
    for example in THESIS["blocks"]:
        design = chin.block(chin.block_lines(example), example["ohms"], example["edge"])
        row = _band_row(example["name"], example["printed"], design, 0.2)
        method = _FROM_GEOMETRY if "fingers" in example else _FROM_PRINTED
        yield _corrected(row, example.get("recomputed"), method)

    example = THESIS["more_fingers"]
    for count, value in example["printed"].items():
        admittance = _neighbours_only(example["even_odd"][0], example["even_odd"][1], int(count))
        matrices = (matrix / SPEED_OF_LIGHT for matrix in (np.linalg.inv(admittance), admittance))
        lines = CoupledLines(next(matrices), next(matrices), SPEED_OF_LIGHT / (4 * F0))
        sides = np.resize(np.eye(2), (int(count), 2))
        flat = np.linalg.inv(sides.T @ admittance @ sides)[0, 1]
        yield _band_row(
            f"TEM, edge 1/6, {count} fingers", value, chin.block(lines, (flat, flat), example["edge"]), 0.5
        )


def _neighbours_only(z_even: float, z_odd: float, count: int) -> FloatArray:
    """The admittance matrix behind equations 5-20 and 5-22: a pair's, with Ou's rule for the inner lines."""
    own, mutual = (1 / z_odd + 1 / z_even) / 2, (1 / z_odd - 1 / z_even) / 2
    inner = [own + mutual**2 / own] * (count - 2)
    return np.diag([own, *inner, own]) - mutual * (np.eye(count, k=1) + np.eye(count, k=-1))


def _band_row(quantity: str, value: float, design: Design, tolerance: float) -> Row:
    band = passband(design)
    assert band is not None
    low, high = (_simulated_edge(design, edge) for edge in (band.low, band.high))
    return Row(
        "Chin: DC-block bandwidths", quantity, value, band.percent, 100 * (high - low) / F0, tolerance, "%"
    )


def _simulated_edge(design: Design, near: float) -> float:
    """Where ngspice's reflection crosses the band edge, from a secant on each side of `near`."""
    around = near + np.array([-1e-4, 1e-4]) * F0
    below, above = np.abs(simulate(design, around)[:, 0, 0]) - design.spec["edge"]
    return float((around[0] * above - around[1] * below) / (above - below))


def _notches() -> Iterator[Row]:
    design = chin.block(chin.quarter_wave(chin.block_fingers(4)), (67.6, 67.6), bonded=False)
    bands = [
        find_band(lambda f: np.abs(design.s(f)[:, 0, 0]), 0.33, start * F0, 0.1 * F0, 1.9 * F0)
        for start in (0.7, 1.0, 1.3)
    ]
    edges = [edge for band in bands if band for edge in (band.low, band.high)][1:-1]
    names = [f"{notch} notch, {side} edge" for notch in ("first", "second") for side in ("lower", "upper")]
    note = "The thesis does not mention these notches."
    for name, value, edge in zip(names, np.ravel(THESIS["unbonded_notches_deg"]), edges, strict=True):
        numbers = (value, 90 * edge / F0, 90 * _simulated_edge(design, edge) / F0, 0.1)
        yield Row("Chin: unbonded four-line block", name, *numbers, "deg", note, _FROM_GEOMETRY)
