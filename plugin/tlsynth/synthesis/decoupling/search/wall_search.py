"""A local search that keeps a wall drawable.

The positions of the junctions join the unknowns, and the floorplan's conditions join the objective, as
squared residuals. In the end the drawing's own placement must find room for the lines, or the result is void.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board, Line
from tlsynth.copper.decoupler.floorplan import Floorplan, Form
from tlsynth.copper.decoupler.placement import Shapes, Sizes, place, shortest_first
from tlsynth.copper.decoupler.spacing import Spacing
from tlsynth.lines.single_strip import chart
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds, descend
from tlsynth.synthesis.decoupling.search.local_search import (
    FAINT_NULL,
    MILD_NORM,
    SOFT_NULL,
    STEPS,
    LocalSearch,
)
from tlsynth.synthesis.decoupling.search.objective import Emphasis, Objective, Quadratic
from tlsynth.synthesis.decoupling.search.problem import Curve, Problem
from tlsynth.synthesis.decoupling.search.response import Response
from tlsynth.synthesis.decoupling.search.scoring import Candidate, missed
from tlsynth.synthesis.decoupling.search.wall import Wall
from tlsynth.synthesis.decoupling.search.wiring import LONGEST, OPEN, SHORTEST

__all__ = ["Site", "WallSearch"]

_MARGIN = 0.01  # radians inside each condition, as a penalty always lets a little through
_SOFTEST, _STIFFEST = 10.0, 300.0  # the weight of a condition, per square radian
_VOID = 1e3  # taken from the score of a wall that cannot be used, which puts it below any that can
_LONGEST_IN_PITCHES = 10  # a meander and half a wave to choose from, where strips are wide beside the wave


@dataclass(frozen=True)
class Site:
    """The board as the search sees it: a strip's `width`, and its length `per_radian`, by its admittance.

    Those are in metres. Positions are in `unit`s, the radians of a feed, to be of a size with the lengths.
    """

    spacing: Spacing
    width: Curve
    per_radian: Curve
    unit: float

    @classmethod
    def of(cls, problem: Problem, board: Board, f0: float, z0: float, spacing: Spacing) -> "Site":
        strips, grid = chart(board, f0), problem.admittance_grid
        per_radian = [strips.length(Line(z0 / admittance, 1 / (2 * np.pi * f0))) for admittance in (*grid, 1)]
        curves = Curve(grid, strips.width(z0 / grid)), Curve(grid, np.array(per_radian[:-1]))
        return cls(spacing, *curves, per_radian[-1])

    @property
    def pitch(self) -> float:
        """Of a meander in a feed, in radians."""
        return (self.spacing.feed_width + self.spacing.clearance) / self.unit

    def sizes(self, admittance: FloatArray, radians: FloatArray) -> Sizes:
        return Sizes(radians * self.per_radian.at(admittance), self.width.at(admittance))

    def sizes_of(self, wall: Wall) -> Sizes:
        return self.sizes(wall.admittance[: wall.count], wall.radians[: wall.count])


class _Conditions:
    """A floorplan's conditions as residuals of the values: admittances, lengths, and then positions."""

    def __init__(self, site: Site, wall: Wall, shapes: Shapes) -> None:
        spacing = site.spacing
        plan = Floorplan(wall.ladder, spacing, shapes.turns, fans_out=shapes.fans_out, slack=spacing.slack)
        zero = [*plan.zero, plan.clearance - spacing.clearance * plan.one]
        self._forms = np.array([*zero, *plan.not_negative, *_longer_than_wide(plan, wall)]) / site.unit
        self._is_equation = np.arange(len(self._forms)) < len(zero)
        self._site, self._lines, self._etched, self.positions = site, len(wall), wall.count, plan.positions

    def residuals(self, values: FloatArray) -> FloatArray:
        """Zero for a condition that is met."""
        admittance, radians, positions = self._parts(values)
        vector = np.concatenate([positions * self._site.unit, *self._site.sizes(admittance, radians), [1.0]])
        levels = self._forms @ vector
        return np.where(self._is_equation, levels, np.minimum(levels - _MARGIN, 0))

    def jacobian(self, values: FloatArray, residuals: FloatArray) -> tuple[np.ndarray, FloatArray]:
        """The conditions that are in force, and their derivatives."""
        site, (admittance, radians, _) = self._site, self._parts(values)
        in_force = np.flatnonzero(self._is_equation | (residuals < 0))
        by_position, by_length, by_width, _ = np.split(
            self._forms[in_force], self.positions + self._etched * np.arange(3), axis=1
        )
        jacobian = np.zeros((len(in_force), len(values)))
        by_admittance, by_radians, by_positions = self._parts(jacobian)
        by_admittance += by_length * radians * site.per_radian.slope(admittance)
        by_admittance += by_width * site.width.slope(admittance)
        by_radians += by_length * site.per_radian.at(admittance)
        by_positions += by_position * site.unit
        return in_force, jacobian

    def _parts(self, values: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        lines, etched = self._lines, self._etched
        return values[..., :etched], values[..., lines : lines + etched], values[..., 2 * lines :]


def _longer_than_wide(plan: Floorplan, wall: Wall) -> Iterator[Form]:
    """A line that is wider than its length between the junctions could be drawn, but would be no line."""
    halves = {radio: {-1: plan.spacing.feed_width / 2 * plan.one} for radio in range(wall.antennas)}
    etched = wall.wires[: wall.count]
    for line, wire in enumerate(etched):
        for node in {wire.near, wire.far} - {OPEN}:
            halves.setdefault(node, {})[line] = plan.widths[line] / 2
    for line, wire in enumerate(etched):
        others = ([half for k, half in halves.get(node, {}).items() if k != line] for node in wire[:2])
        for covered in product(*(at_end if len(at_end) > 1 else [0 * plan.one] for at_end in others)):
            yield plan.lengths[line] - sum(covered) - plan.widths[line]


class _WithConditions:
    """An objective plus `weight` times the squared residuals of the conditions."""

    def __init__(self, objective: Objective, conditions: _Conditions, weight: float) -> None:
        self._objective, self._conditions, self._weight = objective, conditions, weight

    def respond(self, values: FloatArray) -> Response:
        return self._objective.respond(values)

    def value(self, response: Response) -> float:
        residuals = self._conditions.residuals(response.values)
        return self._objective.value(response) + self._weight * float(residuals @ residuals)

    def quadratic(self, response: Response) -> Quadratic:
        electrical, residuals = (
            self._objective.quadratic(response),
            self._conditions.residuals(response.values),
        )
        in_force, jacobian = self._conditions.jacobian(response.values, residuals)
        gradient = 2 * self._weight * (residuals[in_force] @ jacobian)
        hessian = 2 * self._weight * (jacobian.T @ jacobian)
        own = len(electrical.gradient)
        gradient[:own] += electrical.gradient
        hessian[:own, :own] += electrical.hessian

        def bend(step: FloatArray, moved: Response) -> FloatArray:
            return np.append(electrical.bend(step[:own], moved), np.zeros(len(step) - own))

        return Quadratic(gradient, hessian, bend)


class WallSearch(LocalSearch):
    wiring: Wall

    def __init__(self, problem: Problem, site: Site, wall: Wall, reach: float) -> None:
        super().__init__(problem, wall, reach)
        self._site, self._is_rigid = site, False
        self._conditions = None if wall.shapes is None else _Conditions(site, wall, wall.shapes)

    def choose_shapes(self, straight_below: float, *, fans_out: bool) -> None:
        """Make lines straight that are shorter than so many pitches, and find positions for the junctions."""
        wall, site = self.wiring, self._site
        straight = wall.ladder.straight_forest(
            shortest_first(site.spacing, site.sizes_of(wall), straight_below)
        )
        shapes = Shapes(tuple(0 if line in straight else 1 for line in range(wall.count)), fans_out)
        if shapes != wall.shapes:
            self._conditions = _Conditions(site, wall, shapes)
            self.wiring = replace(wall, shapes=shapes, positions=self._least_crowded(self._conditions))

    def bounds(self) -> Bounds:
        wall, site, lines = self.wiring, self._site, len(self.wiring)
        longest = max(LONGEST, _LONGEST_IN_PITCHES * site.pitch)
        low = np.repeat([self.problem.weakest, SHORTEST], lines)
        high = np.repeat([self.problem.strongest, longest], lines)
        feeds = np.array(wall.ladder.feeds)
        low[feeds] = high[feeds] = 1
        # Where the outer ports lie far out to the side, their feeds must be as long as it takes.
        port_pitch = site.spacing.antenna_pitch or site.spacing.connector_pitch
        high[lines + feeds] = max(longest, port_pitch * (wall.antennas - 1) / site.unit)
        is_fixed = np.tile(wall.is_fixed, 2)
        return Bounds(np.where(is_fixed, wall.values, low), np.where(is_fixed, wall.values, high))

    def finish(self, thoroughness: int = 1) -> Candidate:
        """Lines that lack room get it at any cost to the match, which is then sought from there."""
        candidate = super().finish(thoroughness)
        if self._crowding() > _MARGIN:
            self._is_rigid = True
            for null_weight in (0.0, FAINT_NULL, SOFT_NULL):
                self.stage(null_weight, MILD_NORM, 2 * STEPS)
            candidate = super().finish(thoroughness)
        if self._has_room() and not self._absorbs_a_mode():
            return candidate
        return candidate._replace(score=candidate.score - _VOID, is_nulled=False)

    def _absorbs_a_mode(self) -> bool:
        """A null that comes from loss alone is worth less than no null."""
        bare = 1 - np.linalg.norm(self.problem.load.at(1.0)[0], 2) ** 2
        return bool(1 - missed(self.problem, self.wiring, np.ones(1))[0] ** 2 < bare / 10)

    def _crowding(self) -> float:
        """The largest residual of a condition, in radians."""
        wall = self.wiring
        if self._conditions is None or wall.positions is None:
            return np.inf
        return float(np.abs(self._conditions.residuals(np.append(wall.values, wall.positions))).max())

    def _has_room(self) -> bool:
        wall, site = self.wiring, self._site
        if wall.shapes is None or self._crowding() > _MARGIN:
            return False
        return place(wall.ladder, site.spacing, site.sizes_of(wall), wall.shapes, with_slack=True) is not None

    def _descend(
        self, emphasis: Emphasis, prices: FloatArray, iterations: int, tolerance: float
    ) -> ComplexArray:
        wall = self.wiring
        if self._conditions is None or wall.positions is None:
            return super()._descend(emphasis, prices, iterations, tolerance)
        objective = _WithConditions(
            Objective(self.problem, wall, emphasis), self._conditions, self._stiffness(emphasis)
        )
        (low, high), ones = self.bounds(), np.ones(len(wall.positions))
        response, spent = descend(
            objective,
            np.append(wall.values, wall.positions),
            Bounds(np.append(low, -np.inf * ones), np.append(high, np.inf * ones)),
            np.append(self._scale(), 10 * ones),
            np.append(prices, 0 * ones),
            iterations,
            tolerance,
        )
        values, positions = np.split(response.values, [2 * len(wall)])
        self.wiring = replace(wall.with_values(values), positions=positions)
        self.spent += spent + 1
        return response.s

    def _stiffness(self, emphasis: Emphasis) -> float:
        """The conditions harden from stage to stage, as the norm does."""
        if self._is_rigid:
            return max(_STIFFEST, emphasis.null_weight)
        if emphasis.null_weight > _STIFFEST:
            return _STIFFEST
        return float(np.clip(_STIFFEST * (emphasis.p / 30) ** 2.5, _SOFTEST, _STIFFEST))

    def _least_crowded(self, conditions: _Conditions) -> FloatArray:
        """The positions with the least residuals for the lines as they are: a few Gauss-Newton steps."""
        values = np.append(np.clip(self.wiring.values, *self.bounds()), np.zeros(conditions.positions))
        positions = values[-conditions.positions :]
        for _ in range(8):
            residuals = conditions.residuals(values)
            in_force, jacobian = conditions.jacobian(values, residuals)
            jacobian = jacobian[:, -len(positions) :]
            normal = jacobian.T @ jacobian + 1e-3 * np.eye(len(positions))
            positions -= np.linalg.solve(normal, residuals[in_force] @ jacobian)
        return positions
