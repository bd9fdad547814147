"""The strategy for networks on a board, which must be drawn on one layer.

No closed form gives a wall for any load, so the starts are random walls of several sizes. Short lines lose
least, and a wall of many short ones often beats a smaller wall of long ones.
"""

from dataclasses import dataclass, replace
from itertools import count, islice

import numpy as np
from numpy.random import Generator

from tlsynth.copper.decoupler.placement import Shapes
from tlsynth.synthesis.decoupling.search.local_search import MILD_NORM, SOFT_NULL, STEPS
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.scoring import Candidate, assess
from tlsynth.synthesis.decoupling.search.wall import Masonry, Wall
from tlsynth.synthesis.decoupling.search.wall_search import Site, WallSearch
from tlsynth.synthesis.decoupling.search.wiring import OPEN, Wire

__all__ = ["BrickWall"]


@dataclass(frozen=True)
class BrickWall:
    problem: Problem
    site: Site

    @property
    def starts(self) -> float:
        return min(32, 100 / self.problem.antennas)

    @property
    def iterations_per_refinement(self) -> float:
        return 300 * min(1, (6 / self.problem.antennas) ** 2)

    def fallback(self) -> Candidate:
        """Bare rails. They decouple nothing, but can be drawn."""
        masonry = Masonry(self.problem)
        for rail in range(self.problem.antennas):
            masonry.add_node(rail, 1.0, self.site.spacing.run / self.site.unit + 2 * self.site.pitch + 0.3)
        wall = replace(masonry.wall(), shapes=Shapes((0,) * self.problem.antennas, fans_out=True))
        return assess(self.problem, wall, self.problem.reach)

    def start(self, random: Generator) -> Candidate:
        masonry = self._random_wall(random)
        return self._settled(
            masonry.wall(), self.problem.reach * self._band_factor(random), random, 60
        ).finish()

    def refine(self, best: Candidate, random: Generator, iterations: int) -> Candidate:
        """Try random changes, and keep whatever is better."""
        while iterations > 0:
            assert isinstance(best.wiring, Wall)
            masonry = Masonry.of(self.problem, best.wiring)
            self._change(masonry, random, best.is_nulled)
            search = self._settled(masonry.wall(), best.reach, random, 25)
            result = search.finish()
            iterations -= search.spent
            if result.score > best.score and result.is_nulled >= best.is_nulled:
                best = result
        return best

    def polish(self, best: Candidate) -> Candidate:
        assert isinstance(best.wiring, Wall)
        return WallSearch(self.problem, self.site, best.wiring, best.reach).finish(thoroughness=5)

    def _band_factor(self, random: Generator) -> float:
        return float(random.choice([1, 1.8]))

    def _settled(self, wall: Wall, reach: float, random: Generator, iterations: int) -> WallSearch:
        search = WallSearch(self.problem, self.site, wall, reach)
        straight_below = random.uniform(3.5, 8)
        fans_out = self.site.spacing.antenna_pitch is None or bool(random.integers(2))
        search.win_back_lost_modes(4 * STEPS)
        search.stage(SOFT_NULL, MILD_NORM, STEPS)
        for steps in (iterations, STEPS):
            search.choose_shapes(straight_below, fans_out=fans_out)
            search.stage(SOFT_NULL, MILD_NORM, steps)
        return search

    def _random_line(self, random: Generator) -> tuple[float, float]:
        admittance = np.clip(random.uniform(0.5, 1.3), self.problem.weakest, self.problem.strongest)
        return float(admittance), max(0.6, 3 * self.site.pitch) + random.uniform(0, 1.4)

    def _random_wall(self, random: Generator) -> Masonry:
        n, masonry = self.problem.antennas, Masonry(self.problem)
        rungs = round(n * (n - 1) / 2 * random.uniform(1, 1.7)) + (1 if n > 1 else 0)
        if self.problem.max_lines is not None and random.random() < 0.8:
            rungs = min(rungs, self.problem.max_lines // 3)
        columns = (range(column % 2, n - 1, 2) for column in count(random.integers(2)))
        for upper in islice((rail for column in columns for rail in column), rungs if n > 1 else 0):
            ends = (masonry.add_node(rail, *self._random_line(random)) for rail in (upper, upper + 1))
            masonry.branches.append(Wire(*ends, *self._random_line(random)))
        has_transformers = random.random() < 0.5
        for rail in range(n):
            if not masonry.rails[rail]:
                masonry.add_node(rail, *self._random_line(random))
            for _ in range(random.integers(1, 4) if n == 1 else int(has_transformers)):
                if not self.problem.excess(masonry.lines + 1):
                    masonry.add_node(rail, 1.0, 0.0)
        return masonry

    def _change(self, masonry: Masonry, random: Generator, is_nulled: bool) -> None:
        n = self.problem.antennas
        rail = int(random.integers(n))
        kind = random.choice(["drop", "step", "stub", "redraw", "join"])
        if kind == "drop" and masonry.branches:
            branch = masonry.branches.pop(random.integers(len(masonry.branches)))
            for node in branch[:2]:
                if node != OPEN and random.random() < 0.6:
                    masonry.join(node)
        elif kind == "step":
            masonry.split(rail, len(masonry.rails[rail]) - 1, 0.7)
        elif kind == "stub":
            masonry.add_stub(int(random.choice([0, n - 1])), random)
        elif kind == "join" and (steps := [s for s in masonry.segments if not masonry.has_branch(s)]):
            masonry.join(int(random.choice(steps)))
        else:
            masonry.segments[int(random.choice(masonry.rails[rail]))] = self._random_line(random)
