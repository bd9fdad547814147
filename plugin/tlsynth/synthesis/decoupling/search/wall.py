"""A wiring that can be etched on one layer: a rail from each radio to its antenna, and rungs between rails.

The rungs are staggered like the joints of a brick wall, so that three lines meet at each junction. Each rail
ends in a feed of the ports' impedance, which runs out to the board's edge.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.random import Generator

from tlsynth.base.arrays import FloatArray
from tlsynth.copper.decoupler.placement import Shapes
from tlsynth.copper.decoupler.rails_and_rungs import Ladder, ladder_along
from tlsynth.copper.decoupler.routing import EDGE_FEED
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.wiring import OPEN, SHORTEST, Wire, Wiring

__all__ = ["Masonry", "Wall"]

Values = tuple[float, float]  # a line's admittance and length


@dataclass(frozen=True, eq=False)
class Wall(Wiring):
    """The user's own feeds come last among the lines, so that the others have their numbers in the `ladder`.

    `shapes` and `positions` are those of a floorplan, once the wall has been given one.
    """

    ladder: Ladder
    shapes: Shapes | None = None
    positions: FloatArray | None = None

    @cached_property
    def names(self) -> list[str]:
        return self._names({line: f"{EDGE_FEED}{k}" for k, line in enumerate(self.ladder.feeds, 1)})

    @property
    def straight_lines(self) -> list[str]:
        turns = self.shapes.turns if self.shapes else ()
        return [self.names[line] for line in self._in_order() if line < len(turns) and not turns[line]]


class Masonry:
    """A wall that is being built or changed. `rails` holds each rail's nodes, without its antenna end.

    Each node has the segment to its right in `segments`. `branches` are the rungs and the open stubs.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._new_nodes = problem, count(1_000_000)
        self.rails: list[list[int]] = [[] for _ in range(problem.antennas)]
        self.segments: dict[int, Values] = {}
        self.branches: list[Wire] = []

    @classmethod
    def of(cls, problem: Problem, wall: Wall) -> "Masonry":
        masonry, wires, ladder = cls(problem), wall.wires, wall.ladder
        for rail, lines in zip(masonry.rails, ladder.segments, strict=True):
            rail += [wires[line].near for line in lines]
            masonry.segments |= {wires[k].near: (wires[k].admittance, wires[k].radians) for k in lines}
        masonry.branches = [wires[line] for line in sorted({b.line for b in ladder.branches.values()})]
        return masonry

    @property
    def lines(self) -> int:
        return len(self.segments) + len(self.branches)

    @property
    def steps(self) -> list[int]:
        """The nodes with no branch, but for those that are alone on their rail."""
        branched = {node for branch in self.branches for node in branch[:2]}
        return [node for rail in self.rails if len(rail) > 1 for node in rail if node not in branched]

    def add_node(self, rail: int, admittance: float, radians: float, *, at_radio: bool = False) -> int:
        """A node with the segment that follows it, at the antenna's end of a rail or at the radio's."""
        node = next(self._new_nodes)
        self.rails[rail].insert(0 if at_radio else len(self.rails[rail]), node)
        self.segments[node] = (admittance, radians)
        return node

    def add_rung(self, upper: int, rung: Values, sides: list[Values], *, at_radios: bool = False) -> None:
        """From the `upper` rail to the next, with a new segment on each."""
        first, second = (self.add_node(upper + k, *sides[k], at_radio=at_radios) for k in (0, 1))
        self.branches.append(Wire(first, second, *rung))

    def split_feed(self, rail: int) -> None:
        """Free the first part of a rail's feed to take any impedance."""
        last = self.rails[rail][-1]
        admittance, radians = self.segments[last]
        self.segments[last] = (admittance, 0.7 * radians)
        self.add_node(rail, admittance, 0.3 * radians)

    def join(self, step: int) -> None:
        """Make one segment of the two at one of the `steps`. A rail's first segment is just dropped."""
        (rail,) = (rail for rail in self.rails if step in rail)
        place, (admittance, radians) = rail.index(step), self.segments.pop(step)
        rail.remove(step)
        if place:
            earlier, length = self.segments[rail[place - 1]]
            mean = (earlier * length + admittance * radians) / (length + radians)
            self.segments[rail[place - 1]] = (mean, length + radians)

    def add_stub(self, rail: int, random: Generator) -> None:
        """One that changes little at f0: very short, or a half wave. A rail's middle has no room for it."""
        stubbed = {branch.near for branch in self.branches if branch.far == OPEN}
        if free := [node for node in self.rails[rail] if node not in stubbed]:
            radians = random.choice([SHORTEST, np.pi])
            self.branches.append(Wire(int(random.choice(free)), OPEN, self.problem.weakest, radians))

    def wall(self) -> Wall:
        n, feeds = self.problem.antennas, self.problem.feeds or (0.0,) * self.problem.antennas
        junctions = count(2 * n)
        number = {OPEN: OPEN}
        for k, rail in enumerate(self.rails):
            number |= {node: next(junctions) if place else k for place, node in enumerate(rail)}
        edge = [next(junctions) if feeds[k] else n + k for k in range(n)]
        rails = [[*(number[node] for node in rail), edge[k]] for k, rail in enumerate(self.rails)]
        wires = [
            Wire(numbered[place], numbered[place + 1], *self.segments[node])
            for rail, numbered in zip(self.rails, rails, strict=True)
            for place, node in enumerate(rail)
        ]
        wires += [wire._replace(near=number[wire.near], far=number[wire.far]) for wire in self.branches]
        ladder = ladder_along(rails, [(wire.near, None if wire.far == OPEN else wire.far) for wire in wires])
        assert ladder is not None
        wires += [Wire(edge[k], n + k, 1.0, feeds[k], is_fixed=True) for k in range(n) if feeds[k]]
        plain = Wiring.of(n, wires)
        return Wall(n, plain.near, plain.far, plain.admittance, plain.radians, plain.is_fixed, ladder)
