"""The shape of a network that needs no crossing, seen with the radios on the left and radio 1 at the top."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

__all__ = ["DOWN", "UP", "Ends", "Ladder", "Offshoot", "find_ladder", "ladder_along"]

UP, DOWN = -1, 1  # as steps in the number of the rail

Node = Hashable
Ends = tuple[Node, Node | None]  # of a line; a stub has no second


class Offshoot(NamedTuple):
    """A line that leaves a rail at right angles: a rung to the `other` rail's node, or else a stub."""

    line: int
    other: Node | None


@dataclass(frozen=True)
class Ladder:
    """Lines are known by their place in the list that the ladder was made from.

    `rails[k]` holds the nodes from radio k to antenna k, and `segments[k]` the lines between them, of which
    the last is the feed to the board's edge. `branches` holds what leaves each node, `UP` and `DOWN`.
    """

    rails: tuple[tuple[Node, ...], ...]
    segments: tuple[tuple[int, ...], ...]
    branches: dict[tuple[Node, int], Offshoot]
    lines: int

    @property
    def feeds(self) -> list[int]:
        return [segments[-1] for segments in self.segments]

    def outward(self, rail: int) -> int:
        """The way to the nearer side of the board."""
        return UP if 2 * rail < len(self.rails) else DOWN

    def meander_side(self, rail: int, place: int) -> int:
        """Where the segment that follows the rail's node of that `place` has its meander.

        Every branch meanders to the left, so a segment of an inner rail keeps away from the next one.
        """
        if 0 < rail < len(self.rails) - 1:
            for node in self.rails[rail][place + 1 :]:
                free = [side for side in (UP, DOWN) if (node, side) not in self.branches]
                if len(free) == 1:
                    return free[0]
        return self.outward(rail)

    def straight_forest(self, wanted: Sequence[int]) -> frozenset[int]:
        """Those of the `wanted` lines, taken in order, that can be straight and still differ in length.

        A straight line fixes the distance between two rungs or two rails, so every loop of such distances
        needs one meander.
        """
        columns, rows = nx.utils.UnionFind(), nx.utils.UnionFind()
        columns.union(*(rail[-1] for rail in self.rails))
        spans: dict[int, tuple[nx.utils.UnionFind, Node, Node]] = {}
        for k, (rail, segments) in enumerate(zip(self.rails, self.segments, strict=True)):
            spans |= {line: (columns, *ends) for line, ends in zip(segments, pairwise(rail), strict=True)}
            for node in rail:
                if (rung := self.branches.get((node, DOWN))) and rung.other is not None:
                    columns.union(node, rung.other)
                    spans[rung.line] = (rows, k, k + 1)
        straight = set()
        for line in wanted:
            if line in spans:
                fixed, first, second = spans[line]
                if fixed[first] == fixed[second]:
                    continue
                fixed.union(first, second)
            straight.add(line)
        return frozenset(straight)


def find_ladder(lines: Sequence[Ends], radios: Sequence[Node], antennas: Sequence[Node]) -> Ladder | None:
    """The ladder that these lines form, if they form one."""
    graph = nx.Graph([ends for ends in lines if ends[1] is not None])
    source, sink = object(), object()
    graph.add_edges_from([*((source, radio) for radio in radios), *((antenna, sink) for antenna in antennas)])
    try:
        paths = {path[1]: path[1:-1] for path in nx.node_disjoint_paths(graph, source, sink)}
    except nx.NetworkXNoPath:
        return None
    if [paths.get(radio, [None])[-1] for radio in radios] != list(antennas):
        return None
    return ladder_along([paths[radio] for radio in radios], lines)


def ladder_along(rails: Sequence[Sequence[Node]], lines: Sequence[Ends]) -> Ladder | None:
    """The ladder with these rails, or None if some line is neither on a rail, nor a rung, nor a stub."""
    rail_of = {node: k for k, rail in enumerate(rails) for node in rail[:-1]}
    between = {frozenset(ends): line for line, ends in enumerate(lines)}
    segments = tuple(tuple(between[frozenset(ends)] for ends in pairwise(rail)) for rail in rails)
    ladder = Ladder(tuple(map(tuple, rails)), segments, {}, len(lines))
    rest = set(range(len(lines))).difference(*segments)
    for line in sorted(rest, key=lambda line: (lines[line][1] is None, line)):  # stubs take what rungs leave
        near, far = lines[line]
        if near not in rail_of or (far is not None and abs(rail_of.get(far, -2) - rail_of[near]) != 1):
            return None
        if far is None:
            side = ladder.outward(rail_of[near])
            new = {(near, -side if (near, side) in ladder.branches else side): Offshoot(line, None)}
        else:
            side = rail_of[far] - rail_of[near]
            new = {(near, side): Offshoot(line, far), (far, -side): Offshoot(line, near)}
        if new.keys() & ladder.branches.keys():
            return None
        ladder.branches.update(new)
    return ladder if all(segments) and not _rungs_cross(ladder) else None


def _rungs_cross(ladder: Ladder) -> bool:
    def rungs(rail: Sequence[Node], side: int) -> list[int]:
        found = (ladder.branches.get((node, side)) for node in rail)
        return [branch.line for branch in found if branch and branch.other is not None]

    return any(rungs(upper, DOWN) != rungs(lower, UP) for upper, lower in pairwise(ladder.rails))
