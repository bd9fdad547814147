"""Making a fit passive without losing it.

For given poles, the models near the data form a convex set, and so do the passive ones. Douglas-Rachford
splitting (ADMM) looks for a model in both: it cuts the errors back to what is allowed and the singular values
back to 1, fits the result, and repeats. Outside the band a fit can move far at little cost to the data, and
the weights say how far. Between rounds the poles follow, and each new peak of gain is watched from then on.
"""

from dataclasses import dataclass, replace

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.demands import Demands
from tlsynth.macromodel.fractions import real_rows, terms
from tlsynth.macromodel.passivity import clipped, gain_bound, sampled_peaks
from tlsynth.macromodel.poles import Projection, polished
from tlsynth.macromodel.rational_model import delay_factors

__all__ = ["Attempt", "made_passive"]

_STEPS = 12  # in a round
_OVERSHOOT = 1.6  # over-relaxation, which speeds the splitting up
_FIRMER = 1.25  # each round, passivity weighs this much more
_MEMORY = 0.85  # pressure that built up without limit would throw the poles about
_PULL = 0.03  # towards the data, even where the error is already allowed
_HIGHEST_GAIN = 1 - 1e-5


@dataclass(frozen=True)
class Attempt:
    """A model scaled so that `gain` is its peak. It meets the demands if `shortfall` is at most 1.

    Only then has the peak been proved, and not just sampled.
    """

    poles: ComplexArray
    coefficients: FloatArray
    delays: FloatArray
    gain: float
    error: float
    shortfall: float


def made_passive(start: Projection, demands: Demands, rounds: int) -> Attempt:
    """The first passive model that meets `demands`, or the nearest one when progress stops."""
    splitting = _Splitting(start, demands)
    attempts: list[Attempt] = []
    while True:
        frequencies, peaks = sampled_peaks(splitting.fit.poles, splitting.coefficients)
        attempt = splitting.scaled(peaks.max())
        watch = frequencies[peaks > 1]
        if attempt.shortfall <= 1:
            bound, where = gain_bound(splitting.fit.poles, splitting.coefficients)
            attempt, watch = splitting.scaled(bound), np.append(watch, where)
        attempts.append(min([attempt, *attempts[-1:]], key=lambda one: one.shortfall))
        if attempt.shortfall <= 1 or len(attempts) > rounds or _has_stalled(attempts, rounds):
            return attempts[-1]
        splitting.advance(watch, move_poles=len(attempts) > 1)


def _has_stalled(best: list[Attempt], rounds: int) -> bool:
    """Whether the last three rounds' pace would not get there in the rounds that are left."""
    if len(best) < 5:
        return False
    pace = (best[-1].shortfall / best[-4].shortfall) ** (1 / 3)
    return best[-1].shortfall * pace ** (rounds + 1 - len(best)) > 1


class _Splitting:
    """Its rows are the samples, and then the frequencies at which the gain is watched."""

    def __init__(self, start: Projection, demands: Demands) -> None:
        self.start, self.fit, self.demands = start, start, demands
        self.coefficients = self._symmetric(start.coefficients)
        self.band = start.targets.band
        quiet = start.targets.frequencies[len(self.band) :]
        outside = quiet[(quiet < self.band[0]) | (quiet > self.band[-1])]
        inside = np.quantile(self.band, np.linspace(0, 1, 2 * len(self.coefficients) + 4))
        near = (start.poles.imag[:, None] - start.poles.real[:, None] * [-1, 0, 1]).ravel()
        self.watched = np.unique(np.concatenate([outside[::-2], [0], inside, near[near > 0]]))
        self.pressure = np.zeros((len(self.band) + len(self.watched), *demands.s.shape[1:]), complex)
        self.firmness = 1.0
        # Aiming inside both sets lets the search end before it has converged.
        unavoidable = np.abs(demands.nearest - demands.s)
        self.error_aim = np.maximum(0.8 * demands.allowed, (demands.allowed + unavoidable) / 2)
        self.gain_aim = 1 - 0.05 * np.min(demands.allowed - unavoidable)

    def scaled(self, peak: float) -> Attempt:
        scale = _HIGHEST_GAIN / max(peak, _HIGHEST_GAIN)
        poles, delays, coefficients = self.fit.poles, self.fit.delays, scale * self.coefficients
        s = np.tensordot(terms(poles, self.band), coefficients, 1) * delay_factors(delays, self.band)
        errors = np.abs(s - self.demands.s)
        shortfall = self.demands.shortfall(errors)
        return Attempt(poles, coefficients, delays, float(scale * peak), float(errors.max()), shortfall)

    def advance(self, new_peaks: FloatArray, move_poles: bool) -> None:
        samples = len(self.band)
        self.watched = np.append(self.watched, new_peaks)
        frequencies, weights = np.concatenate([self.band, self.watched]), self._weights()
        state = np.tensordot(terms(self.fit.poles, frequencies), self.coefficients, 1)
        state[:samples] *= delay_factors(self.fit.delays, self.band)
        state[: len(self.pressure)] += self.pressure
        allowed = self._cut_back(state)
        targets = replace(self.start.targets, frequencies=frequencies, s=2 * allowed - state, weights=weights)
        self.fit = Projection(targets, self.fit.poles, self.fit.delays)
        if move_poles:
            self.fit = polished(self.fit, steps=2)
        cables = delay_factors(self.fit.delays, self.band)
        least_squares = np.linalg.inv(self.fit.triangle) @ self.fit.span.T * np.tile(weights, 2)
        for _ in range(_STEPS):
            wanted = 2 * allowed - state
            wanted[:samples] *= cables.conj()
            self.coefficients = self._symmetric(np.tensordot(least_squares, real_rows(wanted), 1))
            s = np.tensordot(self.fit.terms, self.coefficients, 1)
            s[:samples] *= cables
            state += _OVERSHOOT * (s - allowed)
            allowed = self._cut_back(state)
        self.pressure = _MEMORY * (state - s)
        self.pressure[samples:] /= _FIRMER**2
        self.firmness *= _FIRMER

    def _weights(self) -> FloatArray:
        """A watched frequency weighs as much as the data resist a change there."""
        basis = terms(self.start.poles, self.watched)
        freedom = np.sum(np.abs(np.linalg.solve(self.start.triangle.T, basis.T)) ** 2, axis=0)
        watched = self.firmness * np.sqrt(basis.shape[1] / len(basis) / freedom)
        return np.concatenate([self.start.targets.weights[: len(self.band)], watched])

    def _cut_back(self, state: ComplexArray) -> ComplexArray:
        errors = (state[: len(self.band)] - self.demands.s) / (1 + _PULL)
        errors /= np.maximum(1, np.abs(errors) / self.error_aim)
        return np.concatenate([self.demands.s + errors, clipped(state[len(self.band) :], self.gain_aim)])

    def _symmetric(self, coefficients: FloatArray) -> FloatArray:
        return (coefficients + coefficients.swapaxes(1, 2)) / 2 if self.demands.reciprocal else coefficients
