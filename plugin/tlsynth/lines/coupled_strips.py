"""Inductance, capacitance and loss of coupled strips, from their cross-section.

The model is quasi-static: it has no dispersion, and `quasi_static_limit` says how far that holds. Strips are
rectangles of the board's metal thickness, or flat when that is zero.
"""

from functools import lru_cache
from math import pi, sqrt

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, CoupledLines, CoupledLoss, Strips
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.lines.galerkin import CrossSection, Solution, capacitances, converge
from tlsynth.lines.single_strip import relative_roughness, surface_resistance

__all__ = ["coupled_lines", "line_matrices", "quasi_static_limit"]

_EPSILON_0 = 1 / (MU_0 * SPEED_OF_LIGHT**2)

_SIZES = (1e-6, 1e4)  # widths and gaps that the solver takes, in board heights
_FLAT = 1e-5  # metal thinner than this part of every width, every gap and the height counts as flat
_STEP = 1e-4  # relative step of the two derivatives that give the loss
_DISPERSION = 0.02  # the rise in effective permittivity, 1 % in delay, that ends the quasi-static range


def line_matrices(strips: Strips, board: Board) -> tuple[FloatArray, FloatArray]:
    """Inductance (H/m) and Maxwell capacitance (F/m) of `strips` in microstrip or stripline.

    >>> inductance, capacitance = line_matrices(Strips((1e-3,), ()), Board(er=10, height=1e-3))
    >>> round(float(capacitance[0, 0]) * 1e12, 1)
    176.8
    """
    return _matrices(converge(_section(strips, board), [1.0, board.er]))


def coupled_lines(strips: Strips, board: Board, length: float, f0: float) -> CoupledLines:
    """The circuit element of `strips` on `board`, with its loss at `f0` if the board has any."""
    f0 = require_positive("`f0`", f0)
    section = _section(strips, board)
    solution = converge(section, [1.0, board.er, board.er * (1 + _STEP)][: 3 if board.tan_delta else 2])
    loss = None
    if board.is_lossy:
        # The loss tangent is an imaginary change of permittivity, so G = omega tan(delta) er dC/d(er).
        in_substrate = _EPSILON_0 * (solution.capacitances[-1] - solution.capacitances[1]) / _STEP
        conductance = 2 * pi * f0 * board.tan_delta * in_substrate
        resistance = _resistance(section, solution, board, f0)
        loss = CoupledLoss(f0, resistance, _passive(conductance), relative_roughness(board, f0))
    return CoupledLines(*_matrices(solution), length, strips, loss)


@lru_cache(maxsize=64)  # a summary asks several times, and each answer is a field solution
def quasi_static_limit(strips: Strips, board: Board) -> float:
    """The frequency (Hz) up to which the matrices hold.

    It is where the widest strip starts to carry a higher mode or, on microstrip, where dispersion has slowed
    the in-phase mode by 1 % (Getsinger's model, with all strips in parallel).
    """
    fringe = pi / 2 if board.medium == "stripline" else 0.8
    cutoff = SPEED_OF_LIGHT / (sqrt(board.er) * (2 * max(strips.widths) + fringe * board.height))
    if board.medium == "stripline":
        return cutoff
    in_air, loaded = converge(_section(strips, board), [1.0, board.er]).capacitances.sum(axis=(1, 2))
    effective = loaded / in_air
    impedance = MU_0 * SPEED_OF_LIGHT / sqrt(loaded * in_air)
    room = (board.er / effective - 1) / _DISPERSION - 1
    radiating = SPEED_OF_LIGHT / (10 * board.height)  # a tenth of a wavelength above the ground
    if room <= 0:
        return min(cutoff, radiating)
    dispersive = impedance / (2 * MU_0 * board.height) / sqrt((0.6 + 0.009 * impedance) * room)
    return min(cutoff, radiating, dispersive)


def _section(strips: Strips, board: Board) -> CrossSection:
    limits.require_within("coupled lines", len(strips.widths), limits.CONDUCTORS)
    for what, sizes in (("strip width", strips.widths), ("gap", strips.gaps)):
        for size in sizes:
            if not _SIZES[0] <= size / board.height <= _SIZES[1]:
                raise InputError(
                    f"a {what} of {format_quantity(size, 'm')} is out of all proportion to a board "
                    f"{format_quantity(board.height, 'm')} high; check its unit"
                )
    widths, gaps = np.array(strips.widths) / board.height, np.array(strips.gaps) / board.height
    thickness = board.thickness / board.height
    is_flat = thickness < _FLAT * min(widths.min(), gaps.min(initial=1.0))
    return CrossSection(widths, gaps, 0.0 if is_flat else thickness, board.medium == "stripline")


def _matrices(solution: Solution) -> tuple[FloatArray, FloatArray]:
    in_air, loaded = solution.capacitances[:2]
    inductance = MU_0 * np.linalg.inv(in_air)
    return (inductance + inductance.T) / 2, _EPSILON_0 * loaded


def _resistance(section: CrossSection, solution: Solution, board: Board, f0: float) -> FloatArray:
    """Wheeler's rule: R = Rs / mu0 times the growth of inductance as the metal recedes."""
    n = len(section.widths)
    if not board.thickness:
        return np.zeros((n, n))
    skin = np.zeros((n, n))
    if section.thickness:
        depth = _STEP * min(section.thickness, section.widths.min(), section.gaps.min(initial=1.0))
        receded = capacitances(section.receded(depth), [1.0], solution.terms)[0]
        growth = (np.linalg.inv(receded) - np.linalg.inv(solution.capacitances[0])) / (depth * board.height)
        skin = _passive(surface_resistance(board, f0) * growth)
    # Metal thinner than a few skin depths cannot do better than its resistance to direct current.
    direct = 1 / (board.conductivity * board.thickness * section.widths * board.height)
    return skin + np.diag(np.hypot(skin.diagonal(), direct) - skin.diagonal())


def _passive(matrix: FloatArray) -> FloatArray:
    """Without the slightly negative eigenvalues that the rounding of a derivative can leave."""
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    return (vectors * np.maximum(values, 0)) @ vectors.T
