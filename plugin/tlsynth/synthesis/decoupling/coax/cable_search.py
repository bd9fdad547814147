"""The search for lines, held to a few impedances and to pieces that are long enough to handle.

Lines move freely between the cables' impedances while the topology is found. Only then is each given a cable.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from tlsynth.synthesis.decoupling.coax.splicing import contracted, contractible, spliced
from tlsynth.synthesis.decoupling.search.construction import FedLoad, construct
from tlsynth.synthesis.decoupling.search.free_form import FreeForm
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds
from tlsynth.synthesis.decoupling.search.local_search import MILD_NORM, SOFT_NULL, STEPS
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.pruning import PruningSearch
from tlsynth.synthesis.decoupling.search.scoring import Candidate, assess
from tlsynth.synthesis.decoupling.search.starts import fresh_start, shortened, with_spares
from tlsynth.synthesis.decoupling.search.wiring import Wire, Wiring

__all__ = ["CableStrategy"]

# Derivatives of the loss make an iteration dearer than one on ideal lines, most of all across a band.
_SHARE, _SHARE_IN_A_BAND = 0.6, 0.4
_MILD = 0.8  # the further an array's worst reflection lies below this, the more starts go straight through
_SHORT_PIECE = 0.5  # radians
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

    @property
    def _most_matched(self) -> float:
        return min(self.admittances, key=lambda admittance: abs(np.log(admittance)))

    def fallback(self) -> Candidate:
        problem, own = self.problem, self._most_matched
        return assess(problem, construct(replace(problem, weakest=own, strongest=own)), problem.reach)

    def start(self, random: Generator) -> Candidate:
        """Mostly many short pieces between many junctions, which end up losing least."""
        problem, n = self.problem, self.problem.antennas
        if problem.excess(n * (n + 4)) or random.random() < (0.15 if problem.has_null else 0.5):
            return super().start(random)
        is_mild = np.linalg.norm(problem.load.at(1.0)[0], 2) < random.uniform(0, _MILD)
        bare = self._straight_through(random) if is_mild else fresh_start(problem, random, is_two_stage=True)
        wiring = with_spares(bare, random, 8 * n)
        longest = random.uniform(1.2, 2.8) + self.shortest
        search = self._search(problem, shortened(wiring, random, longest), problem.reach)
        search.longest = min(longest, search.longest)
        search.settle(floor=0.0 if is_mild else random.choice([0.1, 0.3, 0.5]), iterations=40)
        return search.finish()

    def _straight_through(self, random: Generator) -> Wiring:
        """Three short pieces from each radio to its antenna: nearly right for an array that needs little."""
        n, fed = self.problem.antennas, FedLoad.of(self.problem)
        for _ in range(2):
            fed = fed.behind(np.full(n, self._most_matched), self.shortest + random.uniform(0, 0.5, n))
        leads = [Wire(k, hub, self._most_matched, self.shortest) for k, hub in enumerate(fed.hubs)]
        return Wiring.of(n, fed.wires + leads)

    def _with_fewer_lines(self, best: Candidate, random: Generator, count: int, among: int) -> PruningSearch:
        """A short piece may also go by having its ends joined."""
        short = [k for k in contractible(best.wiring)[:among] if best.wiring.radians[k] < _SHORT_PIECE]
        if not short or random.random() < 0.5:
            return super()._with_fewer_lines(best, random, count, among)
        search = self._search(self.problem, contracted(best.wiring, int(random.choice(short))), best.reach)
        search.settle(floor=1.0, iterations=15)
        return search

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
        self.wiring = spliced(self.wiring)
        self._is_chosen = np.ones(len(self.wiring), dtype=bool)
        return super().finish(thoroughness)

    def bounds(self) -> Bounds:
        (low, high), wiring = super().bounds(), self.wiring
        is_cut = ~wiring.is_fixed
        shortest = np.where(self._is_below(1.0), low[len(wiring) :], 0)  # a weak line keeps off resonance
        low[len(wiring) :][is_cut] = np.maximum(shortest, self._shortest)[is_cut]
        high = np.maximum(low, high)
        if self._is_chosen is not None:
            held = np.flatnonzero(self._is_chosen)
            low[held] = high[held] = wiring.admittance[held]
        return Bounds(low, high)
