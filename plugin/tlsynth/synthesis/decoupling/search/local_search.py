"""Taking one topology to a local optimum, in stages.

The true aim, an exact null and the best worst case, is too stiff to descend on from afar. So each stage is
a short descent, and from stage to stage the null weighs more and the norm comes nearer to a maximum.
"""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds, descend
from tlsynth.synthesis.decoupling.search.objective import Emphasis, Objective
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.scoring import (
    LENGTH_PRICE,
    RIPPLE,
    WIDEST,
    Candidate,
    assess,
    missed,
)
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["FAINT_NULL", "MILD_NORM", "SOFT_NULL", "STEPS", "LocalSearch"]

STEPS = 10  # iterations of an ordinary stage
FAINT_NULL = 0.3  # a weight so low that loss cannot pass for a match
SOFT_NULL = 10.0  # a weight that leaves about -25 dB at f0, and room to move
MILD_NORM = 6
# The null's weight and the norm's p in each stage of a finish, and in the further stages of a thorough one.
_FINISH = ((3 * SOFT_NULL, 10), (300, 20), (1e4, 40))
_POLISH = ((1e4, 80), (1e5, 160))
_TOLERANCE = 3e-4  # the gain of a step below which a stage may end
_LOST = 0.8  # the reflection of a mode that is all but lost


class LocalSearch(ABC):
    """A `wiring` being improved, for a band of f0 plus and minus `reach`, after `spent` iterations."""

    def __init__(self, problem: Problem, wiring: Wiring, reach: float) -> None:
        self.problem, self.wiring, self.reach, self.spent = problem, wiring, reach, 0
        self._peaks: list[float] = []  # where in the band, from 0 to 1, a peak hid between the samples

    @abstractmethod
    def bounds(self) -> Bounds:
        """Of the wiring's values."""

    def finish(self, thoroughness: int = 1) -> Candidate:
        """Tighten the null, and go from a mild norm towards the true worst case."""
        for null_weight, p in _FINISH if thoroughness == 1 else _FINISH + _POLISH:
            self.stage(null_weight, p, STEPS * thoroughness, _TOLERANCE / thoroughness**2)
            self._watch_for_peak()
        if self.problem.has_null:
            self.restore_null(2 * STEPS)
        self.spent += 3  # what the scoring costs
        return assess(self.problem, self.wiring, self.reach)

    def stage(self, null_weight: float, p: float, iterations: int, tolerance: float = _TOLERANCE) -> None:
        s = self._descend(self._emphasis(null_weight, p), self._prices(), iterations, tolerance)
        if self.problem.band is None and not self.problem.wants_shortest:
            self._move_band_edges(s[1:])

    def restore_null(self, iterations: int) -> None:
        """Plain least squares on S at f0."""
        self._descend(Emphasis(np.empty(0), 2, 1e4), np.zeros(2 * len(self.wiring)), iterations, 1e-7)

    def win_back_lost_modes(self, iterations: int) -> None:
        """A mode that is all but lost leaves the objective flat, so the match at f0 alone must recover it.

        That is done on ideal lines, since lossy ones could match a mode by absorbing it.
        """
        problem, within = self.problem, self.wiring.with_values(np.clip(self.wiring.values, *self.bounds()))
        if missed(problem, within, np.ones(1))[0] > _LOST:
            self.problem = replace(problem, attenuation=None)
            self.restore_null(iterations)
            self.problem = problem

    def _descend(
        self, emphasis: Emphasis, prices: FloatArray, iterations: int, tolerance: float
    ) -> ComplexArray:
        """Move the wiring downhill, and return S there."""
        objective = Objective(self.problem, self.wiring, emphasis)
        response, spent = descend(
            objective, self.wiring.values, self.bounds(), self._scale(), prices, iterations, tolerance
        )
        self.wiring = self.wiring.with_values(response.values)
        self.spent += spent + 1
        return response.s

    def _scale(self) -> FloatArray:
        """A natural step is a line's own admittance, or one radian."""
        return np.append(np.maximum(self.wiring.admittance, self.problem.weakest), np.ones(len(self.wiring)))

    def _prices(self) -> FloatArray:
        """What a unit of each value adds to the objective."""
        return np.repeat([0.0, self._length_price], len(self.wiring))

    @property
    def _length_price(self) -> float:
        return 0.1 / self.problem.antennas if self.problem.wants_shortest else LENGTH_PRICE

    @property
    def _band(self) -> tuple[float, float]:
        return self.problem.band or self.problem.around_f0(self.reach)

    def _emphasis(self, null_weight: float, p: float) -> Emphasis:
        if self.problem.wants_shortest:
            return Emphasis(np.empty(0), p, null_weight)
        return Emphasis(self._samples(), p, null_weight if self.problem.has_null else 0.0)

    def _samples(self) -> FloatArray:
        """The band's edges, and the places between them where the ripple of two resonances peaks."""
        low, high = self._band
        if high - low > 0.1:  # lines a wavelength long turn too far between a few samples
            places = np.linspace(0, 1, 6 + min(12, int(15 * (high - low)))).tolist()
        elif self.problem.has_null:
            places = [0, 0.22, 0.78, 1]
        else:
            places = [0, 0.13, 0.37, 0.63, 0.87, 1]
        return np.unique(low + (high - low) * np.array(places + self._peaks))

    def _move_band_edges(self, s: ComplexArray) -> None:
        """Towards where the reflection would just meet its limit, given S across the present band."""
        worst = max(np.linalg.norm(s, 2, axis=(1, 2)).max(), 1e-3)
        low, high = self.problem.around_f0(self.reach * np.clip((RIPPLE / worst) ** 0.6, 0.6, 1.5))
        self.reach = min(max(1 - low, high - 1, 1e-9), WIDEST)

    def _watch_for_peak(self) -> None:
        """If the worst frequency lies between the samples, sample it too from now on."""
        low, high = self._band
        if self.problem.wants_shortest or low == high:
            return
        places = np.linspace(0, 1, 41)
        values = missed(self.problem, self.wiring, np.append(low + (high - low) * places, self._samples()))
        dense, sampled = values[: len(places)], values[len(places) :]
        if dense.max() > 1.003 * sampled.max():
            self._peaks.append(float(places[dense.argmax()]))
