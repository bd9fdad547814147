"""A winding's admittance as an inductor with branches across it, none of whose values is negative.

The candidates are resistors with a coil, a capacitor or both, spread over the band. Least squares without
negative weights picks among them, and those that add little are then dropped.
"""

from math import ceil, log10, pi
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Inductor
from tlsynth.circuit.lumped_loss import LumpedLoss, branch_share

__all__ = ["ChokeFit", "choke_admittance", "fit_choke"]

_PER_DECADE = 8
_QUALITIES = (0.5, 1.0, 2.0, 4.0)
_POINTS = 160
_MOST_BRANCHES = 16
_GOOD_ENOUGH = 0.01  # rms; a closer fit would only follow noise
_SLACK = 1.15  # how much worse than the best a fit may be, for fewer branches
_LEAST_LOSS = 0.1  # of the admittance; a smaller real part is not measured well
_LEAST_INDUCTOR = 0.01  # of the admittance at the lowest frequency; a winding conducts at DC


class ChokeFit(NamedTuple):
    """`error` is the rms distance from the data, as a part of their size."""

    choke: Inductor
    error: float


def choke_admittance(choke: Inductor, frequencies: FloatArray) -> ComplexArray:
    omega = 2 * pi * frequencies
    ideal = np.asarray(1 / (1j * omega * choke.inductance), dtype=complex)
    return choke.loss.admittance(ideal, omega) if choke.loss else ideal


def fit_choke(frequencies: FloatArray, admittance: ComplexArray) -> ChokeFit:
    """Heat follows the real part, so that is fitted on its own scale."""
    from scipy.optimize import nnls

    # On an even, fine grid, so that no resonance can hide between two points of the data.
    grid = np.geomspace(frequencies[0], frequencies[-1], _POINTS)
    logarithm = np.log(np.abs(admittance)) + 1j * np.unwrap(np.angle(admittance))
    omega, y = 2 * pi * grid, np.exp(np.interp(np.log(grid), np.log(frequencies), logarithm))
    branches = _candidates(omega[0], 2 * omega[-1])
    shares = [np.ones(len(omega)), -(omega**2), *(branch_share(branch, omega) for branch in branches)]
    columns = np.array(shares).T / (1j * omega[:, None])
    least_reciprocal = _LEAST_INDUCTOR * omega[0] * abs(y[0])

    scale = np.append(np.maximum(y.real, _LEAST_LOSS * np.abs(y)), np.abs(y))
    matrix = np.vstack([columns.real, columns.imag]) / scale[:, None]
    target = np.append(y.real, y.imag) / scale - least_reciprocal * matrix[:, 0]
    norms = np.linalg.norm(matrix, axis=0)

    def solved(chosen: list[int]) -> tuple[float, dict[int, float]]:
        used = [0, 1, *chosen]
        weights, residual = nnls(matrix[:, used] / norms[used], target, maxiter=50 * len(used))
        return residual / len(omega) ** 0.5, dict(zip(used, weights / norms[used], strict=True))

    best, weights = solved(list(range(2, len(shares))))
    while chosen := [k for k, weight in weights.items() if k > 1 and weight > 0]:
        error, fewer = min(
            (solved([k for k in chosen if k != out]) for out in chosen), key=lambda fit: fit[0]
        )
        if len(chosen) <= _MOST_BRANCHES and error > max(_SLACK * best, _GOOD_ENOUGH):
            break
        weights = fewer

    reciprocal = weights[0] + least_reciprocal
    core = [[value * reciprocal / weights[k] for value in branches[k - 2]] for k in chosen]
    choke = Inductor(1 / reciprocal, LumpedLoss(core=core, capacitance=weights[1]))
    misses = np.abs(choke_admittance(choke, frequencies) / admittance - 1)
    return ChokeFit(choke, float(np.sqrt(np.mean(misses**2))))


def _candidates(low: float, high: float) -> list[tuple[float, float, float]]:
    """As (R, L, 1 / C), with their corners or resonances from `low` to `high` rad/s."""
    branches = [(1.0, 0.0, 0.0)]
    for corner in np.geomspace(low, high, 1 + ceil(_PER_DECADE * log10(high / low))):
        branches += [(1.0, 1 / corner, 0.0), (1.0, 0.0, corner)]
        branches += [(1.0, q / corner, q * corner) for q in _QUALITIES]
    return branches
