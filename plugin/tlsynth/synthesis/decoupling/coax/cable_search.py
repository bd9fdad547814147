"""The search for lines, held to a few impedances and to pieces that are long enough to handle.

Lines move freely between the cables' impedances while the topology is found. Only then is each given a cable.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tlsynth.synthesis.decoupling.search.construction import construct
from tlsynth.synthesis.decoupling.search.free_form import FreeForm
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds
from tlsynth.synthesis.decoupling.search.local_search import MILD_NORM, SOFT_NULL, STEPS
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.pruning import PruningSearch
from tlsynth.synthesis.decoupling.search.scoring import Candidate, assess
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["CableStrategy"]

# Derivatives of the loss make an iteration dearer than one on ideal lines, most of all across a band.
_SHARE, _SHARE_IN_A_BAND = 0.7, 0.5
_BATCHES = 3  # in which the lines that lie between two cables are given one


@dataclass(frozen=True)
class CableStrategy(FreeForm):
    """`admittances` are the cables', and no piece is under `shortest` radians."""

    admittances: tuple[float, ...]
    shortest: float

    @property
    def starts(self) -> float:
        return self._share * super().starts

    @property
    def iterations_per_refinement(self) -> float:
        return self._share * super().iterations_per_refinement

    @property
    def _share(self) -> float:
        return _SHARE if self.problem.has_null else _SHARE_IN_A_BAND

    def fallback(self) -> Candidate:
        problem, own = self.problem, min(self.admittances, key=lambda y: abs(np.log(y)))
        return assess(problem, construct(replace(problem, weakest=own, strongest=own)), problem.reach)

    def _search(self, problem: Problem, wiring: Wiring, reach: float) -> PruningSearch:
        return _CutSearch(self, wiring, reach)


class _CutSearch(PruningSearch):
    def __init__(self, strategy: CableStrategy, wiring: Wiring, reach: float) -> None:
        super().__init__(strategy.problem, wiring, reach)
        self._cables, self._shortest = np.array(strategy.admittances), strategy.shortest
        self._is_chosen: NDArray[np.bool_] | None = None

    def finish(self, thoroughness: int = 1) -> Candidate:
        """Give each line a cable, the nearest first, while the others adjust."""
        self._is_chosen = is_chosen = self.wiring.is_fixed.copy()
        for batches_left in range(_BATCHES, 0, -1):
            admittance = self.wiring.admittance
            distances = np.abs(admittance[:, None] - self._cables)
            distance = distances.min(axis=1)
            is_between = ~is_chosen & (distance > 1e-9)
            limit = np.quantile(distance[is_between], 1 / batches_left) if is_between.any() else 1e-9
            is_next = ~is_chosen & (distance <= limit)
            chosen = np.where(is_next, self._cables[distances.argmin(axis=1)], admittance)
            self.wiring = replace(self.wiring, admittance=chosen)
            is_chosen |= is_next
            if is_chosen.all():
                break
            self.stage(SOFT_NULL, MILD_NORM, STEPS // 2)
        return super().finish(thoroughness)

    def bounds(self) -> Bounds:
        (low, high), wiring = super().bounds(), self.wiring
        low = np.maximum(low, np.append(np.zeros(len(wiring)), np.where(wiring.is_fixed, 0, self._shortest)))
        high = np.maximum(low, high)
        if self._is_chosen is not None:
            held = np.flatnonzero(self._is_chosen)
            low[held] = high[held] = wiring.admittance[held]
        return Bounds(low, high)
