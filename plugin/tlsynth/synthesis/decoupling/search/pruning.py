"""A local search that also drops lines.

A line cannot fade away inside the impedance window, so a descent alone never changes the topology. Weak
lines are therefore allowed at first, down to a floor. The floor then rises in steps, and before each step
every line below it is either raised or dropped, whichever the quadratic model finds cheaper.
"""

import numpy as np
from numpy.typing import NDArray

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds
from tlsynth.synthesis.decoupling.search.local_search import MILD_NORM, SOFT_NULL, STEPS, LocalSearch
from tlsynth.synthesis.decoupling.search.objective import Objective, Quadratic
from tlsynth.synthesis.decoupling.search.scoring import Candidate, reflection_at_f0
from tlsynth.synthesis.decoupling.search.wiring import LONGEST, SHORTEST

__all__ = ["PruningSearch"]

_FLOORS = (0.1, 0.18, 0.3, 0.45, 0.62, 0.8, 1.0)
_OFF_RESONANCE = 0.4  # radians; a weak line near resonance would pose as a strong one
_TRUST = 0.03  # the damping under which other lines make up for a change


class PruningSearch(LocalSearch):
    longest = LONGEST  # a lower ceiling on the lengths holds until `finish`
    _floor = 1.0  # the least admittance allowed, as a share of the window's least

    def settle(self, floor: float, iterations: int) -> None:
        """Descend with weak lines allowed down to `floor`, then bring every line into the window."""
        self._floor = floor
        self.win_back_lost_modes(4 * STEPS)
        self.stage(SOFT_NULL, MILD_NORM, iterations)
        self.wiring = self.wiring.without(self.wiring.admittance < 1e-6)
        for self._floor in _FLOORS:
            if self._is_below(self._floor).any():
                self._drop_or_raise()
                self.win_back_lost_modes(STEPS)
                self.stage(SOFT_NULL, MILD_NORM, STEPS)

    def finish(self, thoroughness: int = 1) -> Candidate:
        self.longest = LONGEST
        return super().finish(thoroughness)

    def thin(self, iterations: int) -> None:
        """Drop lines towards the limit on their number, for as long as the null alone can be restored."""
        limit = self.spent + iterations
        while self.problem.excess(self.wiring.count):
            whole = self.wiring
            for line in self.least_useful():
                self.wiring = whole.without(np.arange(len(whole)) == line)
                if self.wiring is whole or self.spent > limit:
                    continue
                self.restore_null(2 * STEPS)
                if reflection_at_f0(self.problem, self.wiring) < self.problem.null:
                    break
            else:
                self.wiring = whole
                return

    def least_useful(self) -> list[int]:
        """The lines, those first whose loss the others could best make up for.

        At a minimum, forcing one value y to zero while the others adjust costs y^2 / (2 inv(H)_yy).
        """
        wiring, lines = self.wiring, len(self.wiring)
        damping = np.where(np.tile(wiring.is_fixed, 2), 1e9, _TRUST)
        inverse = np.linalg.inv(self._quadratic(3 * SOFT_NULL).hessian + np.diag(damping))
        of_admittance, of_length = inverse.diagonal()[:lines], inverse.diagonal()[lines:]
        # A vanished line's own length makes up for nothing, so it is held.
        compliance = of_admittance - inverse.diagonal(lines) ** 2 / of_length
        harm = wiring.admittance**2 / (2 * compliance) - self._length_price * wiring.radians
        return [int(line) for line in np.argsort(harm) if not wiring.is_fixed[line]]

    def bounds(self) -> Bounds:
        return self._bounds_above(self._floor)

    def _bounds_above(self, floor: float) -> Bounds:
        """A line that has reached the window stays in it. A weak one stays between two resonances."""
        wiring, is_weak = self.wiring, self._is_below(1.0) & (floor < 1)
        resonance = np.floor((wiring.radians + wiring.offset) / np.pi) * np.pi - wiring.offset
        shortest = np.where(is_weak, resonance + _OFF_RESONANCE, 0).clip(SHORTEST, LONGEST)
        longest = np.where(is_weak, resonance + np.pi - _OFF_RESONANCE, LONGEST).clip(SHORTEST, LONGEST)
        low = np.append(np.where(is_weak, floor, 1) * self.problem.weakest, shortest)
        high = np.append(np.full(len(wiring), self.problem.strongest), longest.clip(0, self.longest))
        low = np.minimum(low, high)
        is_fixed = np.tile(wiring.is_fixed, 2)
        return Bounds(np.where(is_fixed, wiring.values, low), np.where(is_fixed, wiring.values, high))

    def _prices(self) -> FloatArray:
        """A weak line pays its share of a whole line's price, so that it fades unless it is of use."""
        prices = super()._prices()
        prices[np.flatnonzero(self._is_below(1.0))] = self.problem.line_price / self.problem.weakest
        return prices

    def _is_below(self, floor: float) -> NDArray[np.bool_]:
        return (self.wiring.admittance < floor * self.problem.weakest * (1 - 1e-9)) & ~self.wiring.is_fixed

    def _quadratic(self, null_weight: float) -> Quadratic:
        objective = Objective(self.problem, self.wiring, self._emphasis(null_weight, MILD_NORM))
        return objective.quadratic(objective.respond(self.wiring.values))

    def _drop_or_raise(self) -> None:
        """Suppose every line below the floor raised to it. Then drop them one by one, while that saves."""
        wiring, least = self.wiring, self._floor * self.problem.weakest
        weak = np.flatnonzero(self._is_below(self._floor))
        gradient, hessian, _ = self._quadratic(SOFT_NULL)
        curvature = self._curvature_after_adjusting(hessian, weak)
        price = self.problem.line_price + self._length_price * wiring.radians[weak]
        change, is_dropped = least - wiring.admittance[weak], np.zeros(len(wiring), dtype=bool)
        while True:
            slope = gradient[weak] + curvature @ change
            saving = least * slope - least**2 * curvature.diagonal() / 2 + price
            best = int(np.argmax(np.where(is_dropped[weak], -np.inf, saving)))
            if is_dropped[weak[best]] or saving[best] <= 0:
                break
            is_dropped[weak[best]] = True
            change[best] -= least
        self.wiring = wiring.without(is_dropped)
        self.spent += 1

    def _curvature_after_adjusting(self, hessian: FloatArray, weak: np.ndarray) -> FloatArray:
        """What the `weak` lines' admittances meet once the other lines have adjusted: a Schur complement."""
        values, (low, high) = self.wiring.values, self._bounds_above(0.0)
        is_free = (low < values) & (values < high)
        is_free[weak] = is_free[weak + len(self.wiring)] = False
        free = np.flatnonzero(is_free)
        across = hessian[np.ix_(free, weak)]
        adjusted = np.linalg.solve(hessian[np.ix_(free, free)] + _TRUST * np.eye(len(free)), across)
        return hessian[np.ix_(weak, weak)] - across.T @ adjusted
