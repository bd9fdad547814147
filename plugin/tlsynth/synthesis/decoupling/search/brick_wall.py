"""The strategy for networks on a board, which must be drawn on one layer.

No closed form gives a wall for any load, so the starts are random walls of several sizes, and a refinement
adds or takes away a line at a time.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice

from numpy.random import Generator

from tlsynth.copper.decoupler.placement import Shapes
from tlsynth.synthesis.decoupling.search.local_search import FAINT_NULL, MILD_NORM, SOFT_NULL, STEPS
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.scoring import Candidate, assess
from tlsynth.synthesis.decoupling.search.wall import Masonry, Wall
from tlsynth.synthesis.decoupling.search.wall_search import Site, WallSearch

__all__ = ["BrickWall"]

_FEW_ANTENNAS = 4
_LEAST_ATTEMPT = 60  # iterations; a smaller budget buys that share of a chance of one attempt
_CRAMPED_PITCH = 0.8  # radians
_STRAIGHT_BELOW = (3.5, 8.0)  # pitches; each attempt draws its own limit from this range


@dataclass(frozen=True)
class BrickWall:
    problem: Problem
    site: Site

    @property
    def starts(self) -> float:
        """More antennas need more starts, until a start becomes too dear."""
        n = self.problem.antennas
        return min(9 * n, 81 / n, 400 / n**2)

    @property
    def iterations_per_refinement(self) -> float:
        return min(55 * self.problem.antennas, 165, 4000 / self.problem.antennas**2)

    def fallback(self) -> Candidate:
        """Bare, straight rails. They decouple nothing, but can be drawn."""
        masonry, site, n = Masonry(self.problem), self.site, self.problem.antennas
        for rail in range(n):
            masonry.add_node(rail, 1.0, site.spacing.run / site.unit + 2 * site.pitch + 0.3)
        wall = replace(masonry.wall(), shapes=Shapes((0,) * n, fans_out=True))
        return assess(self.problem, wall, self.problem.reach)

    def start(self, random: Generator) -> Candidate:
        """A large wall of any lines would reflect nearly everything, so it begins as a weak coupler."""
        is_cramped = self._is_cramped(random)
        is_gentle = not is_cramped and (self.problem.antennas > _FEW_ANTENNAS or random.random() < 0.3)
        wall = self._random_wall(random, is_gentle=is_gentle, least_pitches=5 if is_cramped else 3)
        # A second resonance pays only in a band wider than one alone can cover.
        search = WallSearch(self.problem, self.site, wall, self.problem.reach * random.choice([1, 1.8]))
        fans_out = self._fans_out(random)
        if is_cramped:
            search.choose_shapes(random.uniform(*_STRAIGHT_BELOW), fans_out=fans_out)
        if is_gentle or is_cramped:
            search.stage(FAINT_NULL, 2, 2 * STEPS)
        return _settled(search, random, 4 * STEPS, fans_out=fans_out)

    def refine(self, best: Candidate, random: Generator, iterations: int) -> Candidate:
        """Try random changes, and keep whatever is better. A null that is nearly there may just need time."""
        if iterations < _LEAST_ATTEMPT and random.random() > iterations / _LEAST_ATTEMPT:
            return best
        is_unfinished = not best.is_nulled and _wall(best).positions is not None and random.random() < 0.5
        while iterations > 0:
            if is_unfinished:
                search, is_unfinished = WallSearch(self.problem, self.site, _wall(best), best.reach), False
                result = search.finish(thoroughness=2)
            else:
                search = WallSearch(self.problem, self.site, self._changed(best, random), best.reach)
                shapes = _wall(best).shapes
                fans_out = shapes.fans_out if shapes and random.random() < 0.8 else self._fans_out(random)
                if self._is_cramped(random):
                    search.choose_shapes(random.uniform(*_STRAIGHT_BELOW), fans_out=fans_out)
                result = _settled(search, random, 2 * STEPS, fans_out=fans_out)
            iterations -= search.spent
            if result.rank > best.rank:
                best = result
        return best

    def polish(self, best: Candidate) -> Candidate:
        if _wall(best).positions is None:  # the fallback
            return best
        return WallSearch(self.problem, self.site, _wall(best), best.reach).finish(thoroughness=4)

    def _is_cramped(self, random: Generator) -> bool:
        """Whether to keep to a floorplan from the first step. Lengths that move freely at first find better
        optima, but where strips are wide beside the wave they seldom find room afterwards."""
        return random.random() < min(0.8, (self.site.pitch / _CRAMPED_PITCH) ** 2)

    def _fans_out(self, random: Generator) -> bool:
        """Whether the antenna ports are likely to lie further apart than the rails."""
        pitch = self.site.spacing.antenna_pitch
        return pitch is None or pitch / self.site.unit > 3 * self.site.pitch + random.uniform(0.2, 2.2)

    def _random_wall(self, random: Generator, *, is_gentle: bool, least_pitches: float) -> Wall:
        problem, n, masonry = self.problem, self.problem.antennas, Masonry(self.problem)
        # About one rung for each pair of antennas is the least that can undo their coupling.
        rungs = round(n * (n - 1) / 2 * random.uniform(1, 1.7 if n <= _FEW_ANTENNAS else 1.35)) + 1
        if problem.max_lines is not None and random.random() < 0.8:
            rungs = min(rungs, problem.max_lines // 3)
        for upper in islice(_staggered(n, random), rungs):
            if is_gentle:
                sides = [self._gentle_segment(rail, random) for rail in (upper, upper + 1)]
                masonry.add_rung(upper, self._weak_rung(random), sides)
            else:
                rung, *sides = (self._any_line(random, least_pitches) for _ in range(3))
                masonry.add_rung(upper, rung, sides)
        has_transformers = random.random() < 0.6
        for rail in range(n):
            while not masonry.rails[rail] or (n == 1 and masonry.lines < 5 and random.random() < 0.6):
                masonry.add_node(rail, *self._any_line(random))
            if has_transformers and not problem.excess(masonry.lines + 1):
                masonry.add_node(rail, 1.0, 0.0)  # the feed, as short as it may be
        return masonry.wall()

    def _changed(self, best: Candidate, random: Generator) -> Wall:
        masonry, n = Masonry.of(self.problem, _wall(best)), self.problem.antennas
        rail, steps = int(random.integers(n)), masonry.steps
        if self.problem.excess(masonry.lines + 1) and best.is_nulled:
            changes = ["drop a branch", "drop a step", "redraw a segment"]
        elif best.is_nulled:
            changes = [
                "drop a branch",
                "drop a step",
                "redraw a segment",
                "add a step",
                "add a stub",
                "add a rung",
            ]
        else:
            changes = ["redraw a segment", "add a step", "add a rung", "add a rung"]
        change = random.choice(changes)
        if change == "drop a branch" and masonry.branches:
            for node in masonry.branches.pop(random.integers(len(masonry.branches)))[:2]:
                if node in masonry.steps and random.random() < 0.7:
                    masonry.join(node)
        elif change == "drop a step" and steps:
            masonry.join(int(random.choice(steps)))
        elif change == "add a step":
            masonry.split_feed(rail)
        elif change == "add a stub":
            masonry.add_stub(int(random.choice([0, n - 1])), random)
        elif change == "add a rung" and n > 1:
            upper = min(rail, n - 2)
            sides = [self._gentle_segment(side, random) for side in (upper, upper + 1)]
            masonry.add_rung(upper, self._weak_rung(random), sides, at_radios=True)
        else:
            masonry.segments[int(random.choice(masonry.rails[rail]))] = self._any_line(random)
        return masonry.wall()

    def _any_line(self, random: Generator, least_pitches: float = 3) -> tuple[float, float]:
        """An admittance and a length. The descent brings both within their bounds."""
        return random.uniform(0.5, 1.2), max(0.6, least_pitches * self.site.pitch) + random.uniform(0, 1.4)

    def _gentle_segment(self, rail: int, random: Generator) -> tuple[float, float]:
        """Matched, and so long that the reflections of rungs a quarter wave apart cancel."""
        is_outer = rail in (0, self.problem.antennas - 1)
        return random.uniform(0.8, 1.1), random.uniform(0.5, 1.1) * (2 if is_outer else 1)

    def _weak_rung(self, random: Generator) -> tuple[float, float]:
        return self.problem.weakest, random.uniform(1.2, 1.9)


def _settled(search: WallSearch, random: Generator, iterations: int, *, fans_out: bool) -> Candidate:
    """As the lengths move they show which lines should be straight, so that is chosen more than once."""
    search.win_back_lost_modes(4 * STEPS)
    search.stage(SOFT_NULL, MILD_NORM, STEPS)
    straight_below = random.uniform(*_STRAIGHT_BELOW)
    for steps in (iterations, STEPS):
        search.choose_shapes(straight_below, fans_out=fans_out)
        search.stage(SOFT_NULL, MILD_NORM, steps)
    return search.finish()


def _staggered(rails: int, random: Generator) -> Iterator[int]:
    """The upper rail of each rung in turn, column after column."""
    if rails > 1:
        for column in count(int(random.integers(2))):
            yield from range(column % 2, rails - 1, 2)


def _wall(candidate: Candidate) -> Wall:
    assert isinstance(candidate.wiring, Wall)
    return candidate.wiring
