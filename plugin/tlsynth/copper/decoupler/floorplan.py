"""When a ladder's lines have room, as linear conditions.

Rails are horizontal, and rungs and stubs vertical. A line is straight, or has a meander on one side that
takes up the length beyond its span. Past the last meander each feed slants at 45 degrees to its port. Here x
runs to the right and y down.

Once it is settled how many turns each line has, every place and size is a linear `Form` in the vector

    [positions, each line's length, each line's width, 1],

and the lines have room if some forms are zero and some are not negative.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from math import sqrt
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.copper.decoupler.rails_and_rungs import DOWN, UP, Ladder, Offshoot
from tlsynth.copper.decoupler.spacing import Spacing
from tlsynth.copper.paths import MITRE_SAVING

__all__ = ["BOW", "STRAIGHT", "Floorplan", "Form", "Route"]

Form = FloatArray

# In place of a meander's number of turns. A bow steps aside at 45 degrees, to add a little to a short line.
STRAIGHT, BOW = 0, -1
_SHALLOWEST = 1.01  # widths; two mitres need one


class Route(NamedTuple):
    """A line's axis from `start` to `end`, and on it the first and last legs of a meander of that `depth`."""

    start: Form
    end: Form
    first_leg: Form
    last_leg: Form
    depth: Form


class Floorplan:
    """The conditions for lines of so many `turns`, with room to grow by `slack` and to shrink by half of it.

    The feeds move apart on their way to the edge if `fans_out`, and otherwise together. The first
    `positions` entries of a form are the unknown ones; `clearance` is among them, so that it can give way.
    """

    def __init__(
        self, ladder: Ladder, spacing: Spacing, turns: Sequence[int], *, fans_out: bool, slack: float
    ) -> None:
        self.ladder, self.spacing, self.turns, self._slack = ladder, spacing, turns, slack
        self._name_the_unknowns()
        self.zero: list[Form] = [self.x[ladder.rails[0][0]], self.y[0]]
        self.not_negative: list[Form] = []
        self.routes: dict[int, Route] = {}
        self.slants = self._slants(fans_out)
        for rail in range(len(ladder.rails)):
            self._route_rail(rail)
        for rail in range(len(ladder.rails)):
            self._space_side(rail, UP)
            self._space_side(rail, DOWN)
        for rail in range(len(ladder.rails) - 1):
            self._space_rails(rail)

    def _name_the_unknowns(self) -> None:
        ladder, rails = self.ladder, len(self.ladder.rails)
        stubs = [branch.line for branch in ladder.branches.values() if branch.other is None]
        rungs = (len(ladder.branches) - len(stubs)) // 2
        columns = sum(map(len, ladder.segments)) - rungs
        self.positions = 3 + 2 * rails + columns + len(stubs) + ladder.lines
        unknowns = iter(np.eye(self.positions + 2 * ladder.lines + 1))
        self.clearance, self.edge, self.fan = next(unknowns), next(unknowns), next(unknowns)
        self.y, self.port_y = ([next(unknowns) for _ in range(rails)] for _ in range(2))
        self.x = {rail[-1]: self.edge for rail in ladder.rails}
        for node in (node for rail in ladder.rails for node in rail[:-1]):
            above = ladder.branches.get((node, UP))
            self.x[node] = self.x[above.other] if above and above.other is not None else next(unknowns)
        self._stub_spans = {line: next(unknowns) for line in sorted(stubs)}
        self._first_legs, self.lengths, self.widths = (
            [next(unknowns) for _ in range(ladder.lines)] for _ in range(3)
        )
        self.one = next(unknowns)

    def _keep(self, before: Form, gap: Form, after: Form) -> None:
        self.not_negative.append(after - before - gap)

    def _slants(self, fans_out: bool) -> list[Form]:
        """How far each feed moves sideways between its rail and its port."""
        spacing, rails, slants = self.spacing, len(self.y), []
        for rail, (y, port_y) in enumerate(zip(self.y, self.port_y, strict=True)):
            slant = (port_y - y) * self.ladder.outward(rail) * (1 if fans_out else -1)
            (self.zero if 2 * rail == rails - 1 else self.not_negative).append(slant)
            self._keep(self.fan + slant, spacing.run * self.one, self.edge)
            slants.append(slant)
        for upper, lower in pairwise(self.port_y):
            if spacing.antenna_pitch is None:
                self._keep(upper, max(spacing.connector_pitch, spacing.fan_pitch) * self.one, lower)
            else:
                self.zero.append(lower - upper - spacing.antenna_pitch * self.one)
        if rails > 3:  # then neighbours slant the same way
            for upper, lower in pairwise(self.y):
                self._keep(upper, spacing.fan_pitch * self.one, lower)
        return slants

    def _route(self, line: int, start: Form, end: Form, detour: Form | float = 0.0) -> Route:
        """`detour` is length that the line spends beyond its span, other than in its meander."""
        width, turns = self.widths[line], self.turns[line]
        excess = self.lengths[line] - (end - start) - detour
        if turns == BOW:
            first_leg, rise = self._first_legs[line], excess / (2 * (sqrt(2) - 1))
            self.not_negative.append(rise)
            self.routes[line] = Route(start, end, first_leg, first_leg + 2 * rise + width / 2, rise)
        elif turns != STRAIGHT:
            first_leg = self._first_legs[line]
            last_leg = first_leg + (2 * turns - 1) * (width + self.clearance)
            depth = excess / (2 * turns) + 2 * MITRE_SAVING * width
            per_turn = self._slack / (2 * turns) * self.one
            self._keep(_SHALLOWEST * width, per_turn / 2, depth)
            depth = depth + per_turn + 2 * self.spacing.fringe * self.one
            self.routes[line] = Route(start, end, first_leg, last_leg, depth)
        else:
            self.zero.append(excess)
            self.routes[line] = Route(start, end, start, end, 0 * self.one)
        return self.routes[line]

    def _keep_ends(self, line: int, start: Form, end: Form) -> None:
        """Between the copper that ends at `start` and that which begins at `end`, leave the line a neck."""
        route = self.routes[line]
        if self.turns[line] != STRAIGHT:
            lead = self.clearance / 4 + self.widths[line] * (
                0.25 if self.turns[line] == BOW else 1
            )  # for the bend
            self._keep(start, lead, route.first_leg)
            self._keep(route.last_leg, lead, end)
        else:
            self._keep(start, self.clearance / 2 + self._slack / 2 * self.one, end)

    def _route_rail(self, rail: int) -> None:
        nodes, segments = self.ladder.rails[rail], self.ladder.segments[rail]
        for line, (left, right) in zip(segments, pairwise(nodes), strict=True):
            if line == segments[-1]:
                self._route(line, self.x[left], self.edge, (sqrt(2) - 1) * self.slants[rail])
                ends = [self.fan]
            else:
                self._route(line, self.x[left], self.x[right])
                ends = [self.x[right] - half for half in self._half_widths(right)]
            for half, end in product(self._half_widths(left), ends):
                self._keep_ends(line, self.x[left] + half, end)
            for side in (UP, DOWN):
                if branch := self.ladder.branches.get((left, side)):
                    self._route_branch(branch, rail, side)

    def _half_widths(self, node: object) -> list[Form]:
        """Of the branches at a node."""
        branches = (self.ladder.branches.get((node, side)) for side in (UP, DOWN))
        return [self.widths[branch.line] / 2 for branch in branches if branch] or [0 * self.one]

    def _route_branch(self, branch: Offshoot, rail: int, side: int) -> None:
        """A rung's axis is y, and a stub's is the distance from its rail."""
        if branch.other is None:
            self._route(branch.line, 0 * self.one, self._stub_spans[branch.line])
            if self.turns[branch.line] != STRAIGHT:
                self._keep_ends(branch.line, 0 * self.one, self._stub_spans[branch.line])
        elif side == DOWN:
            self._route(branch.line, self.y[rail], self.y[rail + 1])

    def _space_side(self, rail: int, side: int) -> None:
        """Whatever stands out on one side of a rail keeps its distance from the next such thing."""
        ladder, extents = self.ladder, []
        flanks = [self.spacing.feed_width / 2 * self.one]  # the rail's edges since the last rung
        for place, (node, line) in enumerate(zip(ladder.rails[rail], ladder.segments[rail], strict=False)):
            route, half = self.routes[line], self.widths[line] / 2
            if branch := ladder.branches.get((node, side)):
                branch_half = self.widths[branch.line] / 2
                left = self.x[node] - branch_half - self.routes[branch.line].depth
                extents.append((left, self.x[node] + branch_half))
                self._keep_branch_off(branch, side, [*flanks, half])
                if branch.other is not None:
                    flanks = []
            stands_out = ladder.meander_side(rail, place) == side
            flanks.append(half + route.depth if stands_out and self.turns[line] == BOW else half)
            if stands_out and self.turns[line] > 0:
                extents.append((route.first_leg - half, route.last_leg + half))
        for (_, right), (left, _) in pairwise(extents):
            self._keep(right, self.clearance, left)
        if extents:
            self._keep(extents[-1][1], self.clearance / 2, self.fan)

    def _keep_branch_off(self, branch: Offshoot, side: int, flanks: list[Form]) -> None:
        """A branch's first bend, or a straight stub's end, stays clear of its rail."""
        route, turns, half = self.routes[branch.line], self.turns[branch.line], self.widths[branch.line] / 2
        if turns == STRAIGHT:
            neck = route.end - route.start
        elif branch.other is not None and side == UP:
            neck = route.end - route.last_leg
        else:
            neck = route.first_leg - route.start
        gap = half + self.clearance if turns > 0 else half / 2 + self.clearance / 4
        self.not_negative += [neck - gap - flank for flank in flanks]

    def _space_rails(self, upper: int) -> None:
        """Between each two rungs, whatever stands out from one rail stays clear of all on the other."""
        above, below = self._reaches(upper, DOWN), self._reaches(upper + 1, UP)
        for face in above:
            for down, up in product(above[face], below[face]):
                self._keep(self.y[upper] + down, self.clearance, self.y[upper + 1] - up)

    def _reaches(self, rail: int, side: int) -> dict[int, list[Form]]:
        """How far each piece of copper reaches from a rail's axis, by the number of rungs before it."""
        ladder, face = self.ladder, 0
        reaches = defaultdict(list, {0: [self.spacing.feed_width / 2 * self.one]})
        for place, (node, line) in enumerate(zip(ladder.rails[rail], ladder.segments[rail], strict=False)):
            if branch := ladder.branches.get((node, side)):
                if branch.other is None:
                    reaches[face].append(self._stub_spans[branch.line] + self._slack * self.one)
                else:
                    face += 1
            reach = self.widths[line] / 2
            if ladder.meander_side(rail, place) == side:
                reach = reach + self.routes[line].depth
            reaches[face].append(reach)
        return reaches
