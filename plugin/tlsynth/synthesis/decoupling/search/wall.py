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
from tlsynth.copper.decoupler.ladder import Ladder, ladder_along
from tlsynth.copper.decoupler.placement import Shapes
from tlsynth.copper.decoupler.routing import EDGE_FEED
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.wiring import OPEN, SHORTEST, Wire, Wiring

__all__ = ["Masonry", "Wall"]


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

    Each node has the segment to its right in `segments`, as an admittance and a length. `branches` are the
    rungs and the open stubs.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._new_nodes = problem, count(1_000_000)
        self.rails: list[list[int]] = [[] for _ in range(problem.antennas)]
        self.segments: dict[int, tuple[float, float]] = {}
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

    def add_node(self, rail: int, admittance: float, radians: float, place: int | None = None) -> int:
        """A node with the segment that follows it, at the rail's end unless a `place` is given."""
        node = next(self._new_nodes)
        self.rails[rail].insert(len(self.rails[rail]) if place is None else place, node)
        self.segments[node] = (admittance, radians)
        return node

    def split(self, rail: int, place: int, share: float) -> int:
        """A new node, `share` of the way along the segment that follows the node at `place`."""
        node = self.rails[rail][place]
        admittance, radians = self.segments[node]
        self.segments[node] = (admittance, share * radians)
        return self.add_node(rail, admittance, (1 - share) * radians, place + 1)

    def join(self, node: int) -> None:
        """Make one segment of the two at a node with no branch. The rail's first segment is just dropped."""
        (rail,) = (rail for rail in self.rails if node in rail)
        if len(rail) == 1 or self.has_branch(node):
            return
        place, (admittance, radians) = rail.index(node), self.segments.pop(node)
        rail.remove(node)
        if place:
            earlier, length = self.segments[rail[place - 1]]
            mean = (earlier * length + admittance * radians) / (length + radians)
            self.segments[rail[place - 1]] = (mean, length + radians)

    def has_branch(self, node: int) -> bool:
        return any(node in branch[:2] for branch in self.branches)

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
