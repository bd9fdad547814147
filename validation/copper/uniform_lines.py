"""Straight lines against scikit-rf, Cohn's exact striplines and the cross-section solver."""

from collections.abc import Iterator
from dataclasses import replace
from math import cosh, pi, sqrt, tanh

import numpy as np
import skrf
from scipy.constants import c, mu_0
from scipy.linalg import expm
from scipy.special import ellipk

from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import Board, Strips
from tlsynth.fullwave.solution import solve
from tlsynth.lines.coupled_strips import coupled_lines
from validation.cohn import coupled_stripline
from validation.copper.figure import Figure
from validation.copper.shapes import MM, line, parallel_lines

RO4003C = Board(3.55, 0.813 * MM, 35e-6, 0.0027)
PREPREG = Board(4.2, 0.2 * MM, 35e-6, 0.02)
STRIPLINE = Board(2.2, 1.5 * MM, 35e-6, 0.001, "stripline")

MICROSTRIPS = {
    "RO4003C, 50 ohm, 5.8 GHz": (RO4003C, 1.8 * MM, 5.8e9),
    "RO4003C, 25 ohm, 2.4 GHz": (RO4003C, 4.8 * MM, 2.4e9),
    "RO4003C, 110 ohm, 1 GHz": (RO4003C, 0.3 * MM, 1e9),
    "35 um on 0.2 mm prepreg, 2.4 GHz": (PREPREG, 0.35 * MM, 2.4e9),
    "alumina, 6 GHz": (Board(10, 0.635 * MM), 0.6 * MM, 6e9),
    "PTFE, 0.04 wavelengths thick": (Board(2.2, 0.8 * MM), 2.5 * MM, 10e9),
}
SECTIONS = {
    "line, 35 um on 0.2 mm prepreg": (PREPREG, Strips((0.35 * MM,), ())),
    "line, copper loss alone": (replace(PREPREG, tan_delta=0), Strips((0.15 * MM,), ())),
    "line, thick stripline": (STRIPLINE, Strips((0.5 * MM,), ())),
    "pair, 35 um on 0.2 mm prepreg": (replace(PREPREG, tan_delta=0), Strips((0.3 * MM,) * 2, (0.1 * MM,))),
    "pair, RO4003C": (RO4003C, Strips((1.4 * MM,) * 2, (0.15 * MM,))),
    "pair, thick stripline": (STRIPLINE, Strips((0.9 * MM,) * 2, (0.1 * MM,))),
}
UNEQUAL = {
    "unequal pair on prepreg": (PREPREG, Strips((0.15 * MM, 0.5 * MM), (0.1 * MM,))),
    "three unequal strips": (RO4003C, Strips((1 * MM, 0.2 * MM, 0.6 * MM), (0.1 * MM, 0.3 * MM))),
}
_STATIC = 1e9  # Hz, at which a board of 0.8 mm shows no dispersion to speak of


def line_of(s: ComplexArray, radians: float) -> tuple[float, complex]:
    """The impedance and complex length of a uniform line about `radians` long, from its S in 50 ohm."""
    impedance = 50 * np.sqrt(((1 + s[0, 0]) ** 2 - s[1, 0] ** 2) / ((1 - s[0, 0]) ** 2 - s[1, 0] ** 2))
    length = -np.log(s[1, 0] / (1 - s[0, 0] * (impedance - 50) / (impedance + 50)))
    return impedance.real, length + 2j * pi * round((radians - length.imag) / (2 * pi))


def _compared(
    case: str, s: ComplexArray, impedance: float, radians: float, nepers: float = 0
) -> Iterator[Figure]:
    found, length = line_of(s, radians)
    yield Figure(case, "impedance, %", 100 * (found / impedance - 1), 1)
    yield Figure(case, "delay, %", 100 * (length.imag / radians - 1), 0.3)
    if nepers:
        yield Figure(case, "loss, %", 100 * (length.real / nepers - 1), 10)


def _modes(s: ComplexArray) -> dict[str, tuple[int, ComplexArray]]:
    """Of a lone strip or of a symmetric pair: the sign on the second strip, and the mode's two-port."""
    if len(s) == 2:
        return {"": (0, s)}
    return {
        f", {name} mode": (sign, s[::2, ::2] + sign * s[::2, 1::2])
        for name, sign in (("even", 1), ("odd", -1))
    }


def against_scikit_rf(name: str) -> Iterator[Figure]:
    """Its copper loss ignores the metal's thickness, so only the dielectric's loss is compared."""
    board, width, frequency = MICROSTRIPS[name]
    board = replace(board, conductivity=1e14)
    media = skrf.media.MLine(
        skrf.Frequency(frequency, frequency, 1, "Hz"),
        w=width,
        h=board.height,
        t=board.thickness or None,
        ep_r=board.er,
        tand=board.tan_delta,
        diel="frequencyinvariant",
    )
    radians = 1.5 * pi
    length = radians / media.beta[0]
    s = solve(line(board, width, length), frequency).s[0]
    impedance, nepers = media.z0_characteristic[0].real, media.alpha_dielectric[0] * length
    return _compared(f"scikit-rf: {name}", s, impedance, radians, nepers)


def against_cross_section(name: str) -> Iterator[Figure]:
    board, strips = SECTIONS[name]
    length, omega = c / (4 * _STATIC * sqrt(board.er)), 2 * pi * _STATIC
    matrices = _line_matrices(board, strips, length)
    for mode, (sign, s) in _modes(solve(parallel_lines(board, strips, length), _STATIC).s[0]).items():
        resistance, inductance, conductance, capacitance = matrices[:, 0] @ [1, sign][: len(strips.widths)]
        impedance = sqrt(inductance / capacitance)
        nepers = length * (resistance / impedance + conductance * impedance) / 2
        radians = omega * length * sqrt(inductance * capacitance)
        yield from _compared(f"cross-section: {name}{mode}", s, impedance, radians, nepers)


def unequal_strips(name: str) -> Iterator[Figure]:
    """The edge terms know only lone strips and like pairs. 1 % in impedance would show as 0.01."""
    board, strips = UNEQUAL[name]
    count, length = len(strips.widths), c / (4 * _STATIC * sqrt(board.er))
    resistance, inductance, conductance, capacitance = _line_matrices(board, strips, length)
    series, shunt = resistance + 2j * pi * _STATIC * inductance, conductance + 2j * pi * _STATIC * capacitance
    far, near = (
        expm(-length * np.block([[0 * series, series / 50], [shunt * 50, 0 * shunt]])),
        np.eye(2 * count),
    )
    v, i = np.vstack([near[:count], far[:count]]), np.vstack([near[count:], -far[count:]])
    s = solve(parallel_lines(board, strips, length), _STATIC).s[0]
    yield Figure(f"cross-section: {name}", "S", np.abs(s - (v - i) @ np.linalg.inv(v + i)).max(), 0.005)


def _line_matrices(board: Board, strips: Strips, length: float) -> np.ndarray:
    lines = coupled_lines(strips, board, length, _STATIC)
    assert lines.loss
    return np.array([lines.loss.resistance, lines.inductance, lines.loss.conductance, lines.capacitance])


def exact_stripline() -> Iterator[Figure]:
    """The largest error over three flat strips and a band. Each mesh must improve on the one before."""
    limit = 0.1
    for finer in (0.25, 1, 4):
        error = max(_stripline_error(width * MM, finer) for width in (0.3, 1.2, 2.5))
        yield Figure(f"Cohn: flat stripline, mesh for {finer:g} f", "S", error, limit)
        limit = error


def _stripline_error(width: float, finer: float) -> float:
    board, length, frequencies = (
        Board(2.2, 1.5 * MM, medium="stripline"),
        50 * MM,
        np.array([2e9, 2.5e9, 3e9]),
    )
    angle = pi * width / (2 * board.height)
    z = mu_0 * c / (4 * sqrt(board.er)) * ellipk(cosh(angle) ** -2) / ellipk(tanh(angle) ** 2) / 50
    radians = 2 * pi * frequencies * sqrt(board.er) * length / c
    through = 2 / (2 * np.cos(radians) + 1j * (z + 1 / z) * np.sin(radians))
    exact = np.column_stack([0.5j * (z - 1 / z) * np.sin(radians) * through, through])
    s = solve(line(board, width, length), frequencies, mesh_frequency=finer * frequencies[-1]).s
    return np.abs(s[:, 0] - exact).max()


def exact_coupled_stripline() -> Iterator[Figure]:
    board, frequency = Board(2.2, 1 * MM, medium="stripline"), 3e9
    pair = parallel_lines(board, Strips((0.5 * MM,) * 2, (0.1 * MM,)), c / (4 * frequency * sqrt(board.er)))
    modes = _modes(solve(pair, frequency).s[0]).items()
    for (mode, (_, s)), impedance in zip(modes, coupled_stripline(0.5, 0.1) / sqrt(board.er), strict=True):
        yield from _compared(f"Cohn: flat coupled stripline{mode}", s, impedance, pi / 2)


def figures() -> Iterator[Figure]:
    for compare, names in (
        (against_scikit_rf, MICROSTRIPS),
        (against_cross_section, SECTIONS),
        (unequal_strips, UNEQUAL),
    ):
        for name in names:
            yield from compare(name)
    yield from exact_coupled_stripline()
    yield from exact_stripline()
