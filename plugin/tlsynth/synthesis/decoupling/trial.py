"""Taking one wiring to a local optimum inside the window.

A line cannot fade away inside the window, so a descent alone never changes the topology. Weak lines are
therefore allowed at first. The least admittance allowed then rises in steps, and before each step every
line below it is either raised or dropped, whichever the quadratic model finds cheaper.
"""

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.cost import Aim, Cost
from tlsynth.synthesis.decoupling.descent import descend
from tlsynth.synthesis.decoupling.merit import (
    LENGTH_PRICE,
    NULL,
    RIPPLE,
    WIDEST,
    Candidate,
    assess,
    missed,
    reflection,
)
from tlsynth.synthesis.decoupling.problem import Problem
from tlsynth.synthesis.decoupling.wiring import LONGEST, SHORTEST, Wiring

__all__ = ["Trial"]

_FLOORS = (0.1, 0.18, 0.3, 0.45, 0.62, 0.8, 1.0)  # as shares of the window's least admittance
_STEPS = 10  # iterations of an ordinary stage
_SOFT_NULL = 10.0  # leaves about -25 dB at f0, and room to move
_OFF_RESONANCE = 0.4  # radians; a weak line near resonance would pose as a strong one
_LOST = 0.8  # a reflection
_TRUST = 0.03  # the damping under which other lines make up for a change


class Trial:
    """A wiring that is being improved. `spent` counts its iterations."""

    def __init__(self, problem: Problem, wiring: Wiring, reach: float) -> None:
        self.longest = LONGEST  # a lower ceiling on the lengths holds until `finish`
        self.problem, self.wiring, self.reach, self.spent = problem, wiring, reach, 0
        self._peaks: list[float] = []  # where in the band, from 0 to 1, a peak hid between the samples

    def settle(self, floor: float, iterations: int) -> None:
        """Descend with weak lines allowed down to `floor`, then bring every line into the window."""
        self._win_back(floor, 4 * _STEPS)
        self._stage(floor, _SOFT_NULL, 6, iterations)
        self.wiring = self.wiring.without(self.wiring.admittance < 1e-6)
        for floor in _FLOORS:
            if self._below(floor).any():
                self._drop_or_raise(floor)
                self._win_back(floor, _STEPS)
                self._stage(floor, _SOFT_NULL, 6, _STEPS)

    def finish(self, thoroughness: int = 1) -> Candidate:
        """Tighten the null, and go from a mild norm towards the true worst case."""
        self.longest = LONGEST
        stages = [(_SOFT_NULL * 3, 10), (300, 20), (1e4, 40)]
        for null, power in stages if thoroughness == 1 else [*stages, (1e4, 80), (1e5, 160)]:
            self._stage(1.0, null, power, _STEPS * thoroughness, tolerance=3e-4 / thoroughness**2)
            self._watch_peak()
        if self.problem.has_null:
            self._restore_null(1.0, 2 * _STEPS)
        self.spent += 3
        return assess(self.problem, self.wiring, self.reach)

    def thin(self, iterations: int) -> None:
        """Drop lines towards the limit on their number, for as long as the null alone can be restored."""
        limit = self.spent + iterations
        while self.problem.excess(self.wiring.count):
            whole = self.wiring
            for line in self.least_useful():
                self.wiring = whole.without(np.arange(len(whole)) == line)
                if self.wiring is whole or self.spent > limit:
                    continue
                self._restore_null(1.0, 2 * _STEPS)
                if reflection(self.problem, self.wiring, np.ones(1))[0] < NULL:
                    break
            else:
                self.wiring = whole
                return

    def least_useful(self) -> list[int]:
        """The lines, those first whose loss the others could best make up for."""
        wiring, lines = self.wiring, len(self.wiring)
        cost = Cost(self.problem, wiring, self._aim(_SOFT_NULL * 3, 6))
        hessian = cost.quadratic(cost.model.solve(wiring.values)).hessian
        inverse = np.linalg.inv(hessian + np.diag(np.where(np.tile(wiring.is_fixed, 2), 1e9, _TRUST)))
        # A vanished line's own length makes up for nothing, so it is held.
        yy, tt, yt = inverse.diagonal()[:lines], inverse.diagonal()[lines:], inverse.diagonal(lines)
        harm = wiring.admittance**2 / (2 * (yy - yt**2 / tt)) - self._length_price * wiring.radians
        return [int(line) for line in np.argsort(harm) if not wiring.is_fixed[line]]

    @property
    def _length_price(self) -> float:
        return 0.1 / self.problem.antennas if self.problem.wants_shortest else LENGTH_PRICE

    @property
    def _band(self) -> tuple[float, float]:
        return self.problem.band or self.problem.around_f0(self.reach)

    def _aim(self, null: float, power: float) -> Aim:
        if self.problem.wants_shortest:
            return Aim(np.empty(0), power, null)
        low, high = self._band
        places = [0, 0.22, 0.78, 1] if self.problem.has_null else [0, 0.13, 0.37, 0.63, 0.87, 1]
        if high - low > 0.1:  # lines a wavelength long turn too far between so few samples
            places = np.linspace(0, 1, 6 + min(12, int(15 * (high - low)))).tolist()
        band = np.unique(low + (high - low) * np.array(places + self._peaks))
        return Aim(band, power, null if self.problem.has_null else 0.0)

    def _below(self, floor: float) -> np.ndarray:
        return (self.wiring.admittance < floor * self.problem.weakest * (1 - 1e-9)) & ~self.wiring.is_fixed

    def _bounds(self, floor: float) -> tuple[FloatArray, FloatArray]:
        """A line that has reached the window stays in it."""
        wiring, is_weak = self.wiring, self._below(1.0) & (floor < 1)
        resonance = np.floor((wiring.radians + wiring.offset) / np.pi) * np.pi - wiring.offset
        shortest = np.where(is_weak, resonance + _OFF_RESONANCE, 0).clip(SHORTEST, LONGEST)
        longest = np.where(is_weak, resonance + np.pi - _OFF_RESONANCE, LONGEST).clip(SHORTEST, LONGEST)
        low = np.append(np.where(is_weak, floor, 1) * self.problem.weakest, shortest)
        high = np.append(np.full(len(wiring), self.problem.strongest), longest.clip(0, self.longest))
        low = np.minimum(low, high)
        is_fixed = np.tile(wiring.is_fixed, 2)
        return np.where(is_fixed, wiring.values, low), np.where(is_fixed, wiring.values, high)

    def _stage(
        self, floor: float, null: float, power: float, iterations: int, tolerance: float = 3e-4
    ) -> None:
        problem, aim = self.problem, self._aim(null, power)
        fading = self._below(1.0) * (problem.line_price / problem.weakest)
        prices = np.append(fading, np.full(len(fading), self._length_price))
        s = self._descend(aim, floor, prices, iterations, tolerance)
        if (
            problem.band is None and not problem.wants_shortest
        ):  # move the edges to where the limit is now met
            worst = max(np.linalg.norm(s[1:], 2, axis=(1, 2)).max(), 1e-3)
            low, high = problem.around_f0(self.reach * np.clip((RIPPLE / worst) ** 0.6, 0.6, 1.5))
            self.reach = min(max(1 - low, high - 1, 1e-9), WIDEST)

    def _descend(
        self, aim: Aim, floor: float, prices: FloatArray, iterations: int, tolerance: float
    ) -> np.ndarray:
        wiring, cost = self.wiring, Cost(self.problem, self.wiring, aim)
        scale = np.append(np.maximum(wiring.admittance, self.problem.weakest), np.ones(len(wiring)))
        response, spent = descend(
            cost, wiring.values, self._bounds(floor), scale, prices, iterations, tolerance
        )
        self.wiring, self.spent = wiring.with_values(response.values), self.spent + spent + 1
        return response.s

    def _win_back(self, floor: float, iterations: int) -> None:
        """A mode that is all but lost leaves the cost flat, so the match at f0 alone must recover it."""
        raised = self.wiring.with_values(np.clip(self.wiring.values, *self._bounds(floor)))
        if reflection(self.problem, raised, np.ones(1))[0] > _LOST:
            self._restore_null(floor, iterations)

    def _restore_null(self, floor: float, iterations: int) -> None:
        self._descend(Aim(np.empty(0), 2, 1e4), floor, np.zeros(2 * len(self.wiring)), iterations, 1e-7)

    def _watch_peak(self) -> None:
        low, high = self._band
        if self.problem.wants_shortest or low == high:
            return
        places, sampled = np.linspace(0, 1, 41), self._aim(0, 2).band
        values = missed(self.problem, self.wiring, np.append(low + (high - low) * places, sampled))
        if values[: len(places)].max() > 1.003 * values[len(places) :].max():
            self._peaks.append(float(places[values[: len(places)].argmax()]))

    def _drop_or_raise(self, floor: float) -> None:
        wiring, least = self.wiring, floor * self.problem.weakest
        weak = np.flatnonzero(self._below(floor))
        cost = Cost(self.problem, wiring, self._aim(_SOFT_NULL, 6))
        gradient, hessian, _ = cost.quadratic(cost.model.solve(wiring.values))
        low, high = self._bounds(0.0)
        is_free = (low < wiring.values) & (wiring.values < high)
        is_free[weak] = is_free[weak + len(wiring)] = False
        free = np.flatnonzero(is_free)
        # The curvature that the weak lines meet once the free values have adjusted to them.
        across = hessian[np.ix_(free, weak)]
        adjusted = np.linalg.solve(hessian[np.ix_(free, free)] + _TRUST * np.eye(len(free)), across)
        curvature = hessian[np.ix_(weak, weak)] - across.T @ adjusted

        price = self.problem.line_price + self._length_price * wiring.radians[weak]
        change, dropped = least - wiring.admittance[weak], np.zeros(len(wiring), dtype=bool)
        while True:
            saving = (
                least * (gradient[weak] + curvature @ change) - least**2 * curvature.diagonal() / 2 + price
            )
            best = int(np.argmax(np.where(dropped[weak], -np.inf, saving)))
            if dropped[weak[best]] or saving[best] <= 0:
                break
            dropped[weak[best]] = True
            change[best] -= least
        self.wiring, self.spent = wiring.without(dropped), self.spent + 1
