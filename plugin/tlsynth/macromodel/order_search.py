"""The search for the fewest poles. Frequencies are in units of the highest sample's."""

from collections.abc import Iterator

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.delays import cable_delays
from tlsynth.macromodel.demands import Demands
from tlsynth.macromodel.enforcement import Attempt, made_passive
from tlsynth.macromodel.noise import Noise, noise_left_by, rms
from tlsynth.macromodel.poles import Projection, Targets, blunted, polished, vector_fitted

__all__ = ["OrderSearch"]

_FEW_POINTS = 150  # few enough for poles to hide between them
_WITHIN_REACH = 2.2  # evening out a least-squares fit's errors divides the worst by less than this


class OrderSearch:
    """Least-squares fits of any order up to `most_poles`, each made once, and the choice among them."""

    def __init__(self, band: FloatArray, s: ComplexArray, tolerance: float, most_poles: int) -> None:
        self.most_poles, self._tolerance = most_poles, tolerance
        self._targets = _with_quiet_surroundings(band, s, tolerance)
        self._guesses = [np.zeros(s.shape[1]), *cable_delays(band, s, tolerance)]
        self._found: dict[int, tuple[Targets, ComplexArray, FloatArray]] = {}  # whole fits take much memory

    def noise(self) -> Noise | None:
        """What more poles do not remove, unless it is within the tolerance. Finding it limits the order."""
        points = self._targets.samples
        for order in self._orders():
            fit = self._fit(order)
            if np.abs(fit.residual).max() < self._tolerance or order > points:
                break
            if order >= max(8, min(16, points // 2)):
                coarse = self._fit(max(known for known in self._found if known <= 0.6 * order))
                if noise := noise_left_by(fit, coarse):
                    self.most_poles = min(self.most_poles, 2 * order)
                    return noise
        return None

    def fewest_poles(self, demands: Demands) -> Attempt:
        """Raise the order in growing steps, then bisect the last step. Without success, the nearest miss."""
        misses: list[Attempt] = []
        too_few = -1
        for order in self._orders():
            attempt = self._attempt(order, demands, rounds=20)
            if attempt is not None:
                if attempt.shortfall <= 1:
                    return self._bisected(too_few, order, attempt, demands)
                if not misses:  # what passivity needs, it gets from a modest number of further poles
                    self.most_poles = min(self.most_poles, 3 * order + 24)
                misses.append(attempt)
            too_few = order
        if not misses:
            return made_passive(self._fit(self.most_poles), demands, rounds=3)
        return min(misses, key=lambda miss: miss.shortfall)

    def _bisected(self, too_few: int, enough: int, best: Attempt, demands: Demands) -> Attempt:
        while enough - too_few > max(1, enough // 12):
            middle = (enough + too_few) // 2
            attempt = self._attempt(middle, demands, rounds=8)  # a pole fewer is not worth a long wait
            if attempt is not None and attempt.shortfall <= 1:
                enough, best = middle, attempt
            else:
                too_few = middle
        return best

    def _attempt(self, order: int, demands: Demands, rounds: int) -> Attempt | None:
        fit = self._fit(order)
        errors = np.abs(fit.residual)
        if np.max(errors / demands.allowed) > _WITHIN_REACH or rms(errors.ravel()) > demands.allowed_rms:
            return None
        return made_passive(fit, demands, rounds)

    def _orders(self) -> Iterator[int]:
        order = 0
        while order < self.most_poles:
            yield order
            order += 1 if order < 2 else max(2, order // 3)
        yield self.most_poles

    def _fit(self, order: int) -> Projection:
        if order in self._found:
            return Projection(*self._found[order])
        starts = (vector_fitted(self._targets, delays, order) for delays in self._guesses)
        best = min((polished(start, steps=15) for start in starts), key=lambda fit: fit.cost)
        best = blunted(best, negligible=self._tolerance / 10)
        self._found[order] = best.targets, best.poles, best.delays
        return best


def _with_quiet_surroundings(band: FloatArray, s: ComplexArray, tolerance: float) -> Targets:
    """The data, and a faint wish for no response where there are none: a bare fit has huge gains there."""
    width = max(band[-1] - band[0], 1e-9) if len(band) > 1 else 0.1
    distances = np.exp(np.arange(np.log(width / min(len(band), 50) / 2), np.log(100), 0.2))
    below = np.append(band[0] - distances[distances < 0.8 * band[0]], band[0] * np.array([0.2, 0.1, 0.03, 0]))
    outside = np.unique(np.concatenate([below[below < band[0]], band[-1] + distances, [1e6]]))
    between = (band[:-1] + np.outer([0.25, 0.5, 0.75], np.diff(band))).ravel()
    quiet = [outside, between] if 1 < len(band) < _FEW_POINTS else [outside]
    # A gain of 1 all round costs as much as an error of 0.3 tolerances at every sample.
    weights = [np.full(len(part), 0.3 * tolerance / np.sqrt(len(part))) for part in quiet]
    silence = np.zeros((sum(map(len, quiet)), *s.shape[1:]))
    return Targets(
        np.concatenate([band, *quiet]),
        np.concatenate([s, silence]),
        np.concatenate([np.full(len(band), 1 / np.sqrt(len(band))), *weights]),
        len(band),
    )
