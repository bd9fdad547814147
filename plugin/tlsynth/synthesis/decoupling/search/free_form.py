"""The strategy for networks with lines between any two nodes, which may have to cross.

Dense starts find the double-tuned optima that sparse ones miss, and most of their lines can go afterwards.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from tlsynth.synthesis.decoupling.search.construction import construct
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.pruning import PruningSearch
from tlsynth.synthesis.decoupling.search.scoring import Candidate, assess
from tlsynth.synthesis.decoupling.search.starts import fresh_start, shaken, shortened, with_spares
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["FreeForm"]


@dataclass(frozen=True)
class FreeForm:
    problem: Problem

    @property
    def starts(self) -> float:
        return min(32, 72 / self.problem.antennas) * (2 if self.problem.wants_shortest else 1)

    @property
    def iterations_per_refinement(self) -> float:
        """More antennas bring more lines to drop, until an iteration becomes too dear."""
        n = self.problem.antennas
        return 200 * min(max(1, n / 4), 2 * (8 / n) ** 3)

    def fallback(self) -> Candidate:
        return assess(self.problem, construct(self.problem), self.problem.reach)

    def start(self, random: Generator) -> Candidate:
        problem, n = self.problem, self.problem.antennas
        is_sparse = problem.excess(n * (n + 4)) > 0 and random.random() < 0.7  # too few lines for two stages
        is_two_stage = random.random() > 0.15 and not (problem.wants_shortest or is_sparse)
        wiring = fresh_start(problem, random, is_two_stage=is_two_stage)
        # Spare lines per antenna, and how weak a line may be at first.
        if is_sparse:
            spares, floors = [1, 3], [0.0, 0.2, 0.5]
        elif n <= 4:
            spares, floors = [3, 8, 8, 16], [0.5, 0.7, 1.0]
        else:  # distant antennas need many weak paths to choose from
            spares, floors = [8, 20, 20], [0.3, 0.5, 0.7]
        wiring = with_spares(wiring, random, n * int(random.choice(spares)))
        # A second resonance pays only in a band wider than one alone can cover.
        search = self._search(problem, wiring, problem.reach * (1.8 if is_two_stage else 1))
        if problem.wants_shortest and random.random() < 0.8:
            search.longest = random.uniform(1.2, 2.8)
            search.wiring = shortened(wiring, random, search.longest)
            search.settle(floor=random.choice([0.3, 0.7]), iterations=40)
        else:
            search.settle(floor=random.choice(floors), iterations=80)
        if is_sparse:
            search.thin(iterations=150)
        return search.finish()

    def refine(self, best: Candidate, random: Generator, iterations: int) -> Candidate:
        """Drop lines while that pays, then try random changes, and keep whatever is better."""
        refusals, batch = 0, max(1, best.wiring.count // 12)
        while iterations > 0:
            is_pruning = best.is_nulled and refusals < 2
            if is_pruning:
                search = self._with_fewer_lines(best, random, batch, among=batch + 1 + 2 * refusals)
            else:
                search = self._changed(best, random)
            result = search.finish()
            iterations -= search.spent
            if result.score > best.score and result.is_nulled >= best.is_nulled:
                best, refusals = result, 0
            elif is_pruning and batch > 1:
                batch //= 2
            else:
                refusals += 1
        return best

    def polish(self, best: Candidate) -> Candidate:
        return self._search(self.problem, best.wiring, best.reach).finish(thoroughness=5)

    def _search(self, problem: Problem, wiring: Wiring, reach: float) -> PruningSearch:
        """A subclass may hold the lines to more than the window."""
        return PruningSearch(problem, wiring, reach)

    def _with_fewer_lines(self, best: Candidate, random: Generator, count: int, among: int) -> PruningSearch:
        """Without `count` lines, picked at random from the `among` least useful."""
        search = self._search(self.problem, best.wiring, best.reach)
        chosen = random.permutation(search.least_useful()[:among])[:count]
        search.wiring = best.wiring.without(np.isin(np.arange(len(best.wiring)), chosen))
        search.settle(floor=1.0, iterations=15)
        return search

    def _changed(self, best: Candidate, random: Generator) -> PruningSearch:
        problem = self.problem
        wiring = with_spares(shaken(problem, best.wiring, random), random, 3 * problem.antennas)
        search = self._search(problem, wiring, best.reach)
        if problem.wants_shortest:
            longest = best.wiring.radians[~best.wiring.is_fixed].max()
            search.longest = max(0.5, longest * random.uniform(0.6, 1.1))
            search.wiring = shortened(wiring, random, search.longest)
        search.settle(floor=0.0 if best.is_nulled else 0.5, iterations=40)
        search.thin(iterations=100)
        return search
