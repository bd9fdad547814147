"""Judging a finished wiring on a dense grid of frequencies, by what the user asked for."""

from typing import NamedTuple

import numpy as np

from tlsynth.analysis.bands import find_band
from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.decoupling.search.objective import FLOOR
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.response import LoadedNetwork
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["LENGTH_PRICE", "RIPPLE", "WIDEST", "Candidate", "assess", "missed", "reflection_at_f0"]

# Ripple that touched -10 dB would split the band at the least change in the data or the lines.
RIPPLE = MATCHED * 10 ** (-0.5 / 20)
WIDEST = 0.5  # the half width past which more band earns nothing
LENGTH_PRICE = 1e-3  # per radian
_PER_EXCESS_LINE = 3.0


class Candidate(NamedTuple):
    """`score` is a logarithm: 0.01 more is 1 % better. `reach` is the half width that it was tuned for."""

    wiring: Wiring
    reach: float
    score: float
    is_nulled: bool

    @property
    def rank(self) -> tuple[bool, float]:
        return self.is_nulled, self.score


def reflection_at_f0(problem: Problem, wiring: Wiring) -> float:
    return float(_reflection(problem, wiring, np.ones(1))[0])


def missed(problem: Problem, wiring: Wiring, frequencies: FloatArray) -> FloatArray:
    """The root of the power that the worst excitation fails to deliver. On ideal lines, its reflection."""
    network = LoadedNetwork(problem, wiring, frequencies)
    powers = np.linalg.eigvalsh(network.undelivered(network.solve(wiring.values)))
    return np.sqrt(np.abs(powers[:, -1]))


def assess(problem: Problem, wiring: Wiring, reach: float) -> Candidate:
    """The score is what the wiring achieves, less the price of its lines and of any promise it breaks."""
    length, line_price = wiring.radians[~wiring.is_fixed].sum(), problem.line_price
    if problem.wants_shortest:
        score = -np.log(max(length, 0.1))
    elif problem.band is not None:
        worst = missed(problem, wiring, np.unique(np.linspace(*problem.band, 81))).max() ** 2
        # Near total loss, a little less missed is a lot more delivered.
        score = -np.log(worst + FLOOR) / 2 + np.log(max(1 - worst, 1e-12)) / 2
        if problem.attenuation is None and worst > 0.998 * MATCHED**2:
            score, line_price = score - 1, line_price / 3  # reaching the band comes before saving lines
    else:
        low, high = problem.around_f0(min(2 * reach, WIDEST))
        band = find_band(lambda f: _reflection(problem, wiring, f), RIPPLE, 1.0, low, high, points=40)
        score = np.log(max(0.0 if band is None else band.high - band.low, 1e-12))
    score -= line_price * wiring.count + LENGTH_PRICE * length
    score -= _PER_EXCESS_LINE * problem.excess(wiring.count)
    residual = reflection_at_f0(problem, wiring) if problem.has_null else 0.0
    if residual > problem.null:  # it may still be mended, by more lines
        score -= 0.1 + 0.1 * np.log(residual / problem.null) + 10 * residual
        score -= _PER_EXCESS_LINE * problem.excess(wiring.count + 2)
    return Candidate(wiring, reach, float(score), residual <= problem.null)


def _reflection(problem: Problem, wiring: Wiring, frequencies: FloatArray) -> FloatArray:
    """Of the worst excitation."""
    s = LoadedNetwork(problem, wiring, frequencies).solve(wiring.values).s
    return np.linalg.norm(s, 2, axis=(1, 2))
