"""The search for the fewest poles. Frequencies are in units of the highest sample's."""

from collections.abc import Iterator

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.delays import cable_delays
from tlsynth.macromodel.enforcement import Attempt, Demands, made_passive
from tlsynth.macromodel.noise import is_only_noise, noise_of
from tlsynth.macromodel.poles import Projection, Targets, polished, vector_fitted

__all__ = ["MOST_EXCUSED", "OrderSearch"]

MOST_EXCUSED = 0.1  # more noise or gain than this is not an error of measurement
_WITHIN_REACH = 2.2  # evening out a least-squares fit's errors divides the worst by less than this


class OrderSearch:
    """Least-squares fits of any order up to `most_poles`, each made once, and the choice among them."""

    def __init__(self, band: FloatArray, s: ComplexArray, tolerance: float, most_poles: int) -> None:
        self.most_poles, self._tolerance = most_poles, tolerance
        self._targets = _with_quiet_surroundings(band, s, tolerance)
        self._guesses = [np.zeros(s.shape[1]), *cable_delays(band, s, tolerance)]
        self._fits: dict[int, Projection] = {}

    def noise(self) -> tuple[FloatArray, FloatArray]:
        """Each entry's noise, and its worst glitch. Both are zero if poles can follow the data."""
        points = self._targets.samples
        for order in self._orders():
            fit = self._fit(order)
            if np.abs(fit.residual).max() < self._tolerance or order > points:
                break
            if order >= max(8, min(16, points // 2)):
                coarse = self._fits[max(known for known in self._fits if known <= 0.6 * order)]
                if is_only_noise(fit, coarse) and (noise := noise_of(fit)).max() < MOST_EXCUSED:
                    self.most_poles = min(self.most_poles, 2 * order)
                    return noise, np.abs(fit.residual).max(axis=0)
        nothing = np.zeros(self._targets.s.shape[1:])
        return nothing, nothing

    def fewest_poles(self, demands: Demands) -> Attempt:
        """Raise the order in growing steps, then bisect the last step. Without success, the nearest miss."""
        misses: list[Attempt] = []
        too_few = -1
        for order in self._orders():
            attempt = self._attempt(order, demands)
            if attempt is not None:
                if attempt.shortfall <= 1:
                    return self._bisected(too_few, order, attempt, demands)
                if not misses:  # what passivity needs, it gets from a modest number of further poles
                    self.most_poles = min(self.most_poles, 3 * order + 24)
                misses.append(attempt)
            too_few = order
        closest = min(self._fits.values(), key=lambda fit: fit.cost)
        return min(misses or [made_passive(closest, demands, rounds=2)], key=lambda miss: miss.shortfall)

    def _bisected(self, too_few: int, enough: int, best: Attempt, demands: Demands) -> Attempt:
        while enough - too_few > max(1, enough // 12):
            middle = (enough + too_few) // 2
            attempt = self._attempt(middle, demands)
            if attempt is not None and attempt.shortfall <= 1:
                enough, best = middle, attempt
            else:
                too_few = middle
        return best

    def _attempt(self, order: int, demands: Demands) -> Attempt | None:
        fit = self._fit(order)
        if np.max(np.abs(fit.residual) / demands.allowed) > _WITHIN_REACH:
            return None
        return made_passive(fit, demands)

    def _orders(self) -> Iterator[int]:
        order = 0
        while order < self.most_poles:
            yield order
            order += 1 if order < 2 else max(2, order // 3)
        yield self.most_poles

    def _fit(self, order: int) -> Projection:
        if order not in self._fits:
            starts = (vector_fitted(self._targets, delays, order) for delays in self._guesses)
            self._fits[order] = min((polished(start, steps=15) for start in starts), key=lambda fit: fit.cost)
        return self._fits[order]


def _with_quiet_surroundings(band: FloatArray, s: ComplexArray, tolerance: float) -> Targets:
    """The data, and a faint wish for no response outside their band, where a bare fit has huge gains."""
    width = max(band[-1] - band[0], 1e-9) if len(band) > 1 else 0.1
    distances = np.exp(np.arange(np.log(width / min(len(band), 50) / 2), np.log(100), 0.2))
    below = np.append(band[0] - distances[distances < 0.8 * band[0]], band[0] * np.array([0.2, 0.1, 0.03, 0]))
    outside = np.unique(np.concatenate([below[below < band[0]], band[-1] + distances, [1e6]]))
    # A gain of 1 all round costs as much as an error of 0.3 tolerances all through the band.
    weights = np.repeat(
        [len(band) ** -0.5, 0.3 * tolerance * len(outside) ** -0.5], [len(band), len(outside)]
    )
    silence = np.zeros((len(outside), *s.shape[1:]))
    return Targets(np.concatenate([band, outside]), np.concatenate([s, silence]), weights, len(band))
