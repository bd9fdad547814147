"""Where a ladder's junctions and meanders go: the most compact positions that its floorplan allows.

That is least squares under linear conditions. Its solution is unique, and moves continuously with the lines.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.copper.decoupler.floorplan import BOW, Floorplan, Form
from tlsynth.copper.decoupler.rails_and_rungs import Ladder
from tlsynth.copper.decoupler.spacing import Spacing

__all__ = ["Placement", "Shapes", "Sizes", "best_shapes", "place", "shortest_first"]

_LEAST_CLEARANCE = 2 / 3  # of the usual one, for lines that have no room otherwise
_FOLDS = (0.5, 0.75, 1.0, 1.3)  # turns, as multiples of those that make a meander square
_WORTH_FOLDING = 0.8  # more bends must shrink the area to this share
_TOLERANCE = 1e-9  # metres


class Sizes(NamedTuple):
    """Of each line, in metres."""

    lengths: FloatArray
    widths: FloatArray


class Shapes(NamedTuple):
    """The discrete choices of a floorplan."""

    turns: tuple[int, ...]
    fans_out: bool


class Placement(NamedTuple):
    plan: Floorplan
    vector: FloatArray

    def at(self, form: Form) -> float:
        return float(form @ self.vector)

    def point(self, x: Form, y: Form) -> complex:
        """As a sketch takes it, with y up."""
        return complex(self.at(x), -self.at(y))

    @property
    def area(self) -> float:
        """Of the network with its outer meanders, roughly."""
        plan, ladder = self.plan, self.plan.ladder
        width = self.at(plan.edge) - min(self.at(x) for x in plan.x.values())
        outer = [max(self.at(plan.routes[line].depth) for line in ladder.segments[k]) for k in (0, -1)]
        return width * (self.at(plan.y[-1]) + sum(outer) + plan.spacing.connector_pitch)


def place(
    ladder: Ladder, spacing: Spacing, sizes: Sizes, shapes: Shapes, *, with_slack: bool = False
) -> Placement | None:
    """None if the lines have no room. `with_slack` demands room for tuning, and the whole clearance."""
    slack = spacing.slack if with_slack else 0.0
    plan = Floorplan(ladder, spacing, shapes.turns, fans_out=shapes.fans_out, slack=slack)
    usual = spacing.clearance * plan.one
    zero, not_negative = list(plan.zero), list(plan.not_negative)
    if with_slack:
        zero.append(plan.clearance - usual)
    else:
        not_negative += [usual - plan.clearance, plan.clearance - _LEAST_CLEARANCE * usual]
    known = np.concatenate([sizes.lengths, sizes.widths, [1.0]])
    small = list(_to_keep_small(plan, sizes.lengths.sum()))
    positions = _least_squares(*(_split(forms, known) for forms in (small, zero, not_negative)))
    return None if positions is None else Placement(plan, np.append(positions, known))


def best_shapes(ladder: Ladder, spacing: Spacing, sizes: Sizes, plain: Sequence[int]) -> Shapes | None:
    """Shapes that fit, folded as far as pays. `plain` gives each line its simplest shape."""
    square = np.sqrt(sizes.lengths / (sizes.widths + spacing.clearance)) / 2
    folded = [
        tuple(np.where(fold * square < 1, plain, fold * square).astype(int).tolist()) for fold in _FOLDS
    ]
    for with_slack in (True, False):
        best, area = None, np.inf
        for turns in dict.fromkeys([tuple(plain), *folded]):
            for fans_out in (True,) if spacing.antenna_pitch is None else (True, False):
                shapes = Shapes(turns, fans_out)
                placement = place(ladder, spacing, sizes, shapes, with_slack=with_slack)
                if placement is not None and placement.area < _WORTH_FOLDING * area:
                    best, area = shapes, placement.area
        if best is not None:
            return best
    return None


def shortest_first(spacing: Spacing, sizes: Sizes, pitches: float) -> list[int]:
    """The lines that are shorter than so many pitches of their own meander."""
    lengths = sizes.lengths / (sizes.widths + spacing.clearance)
    return [int(line) for line in np.argsort(lengths, kind="stable") if lengths[line] < pitches]


def _to_keep_small(plan: Floorplan, far: float) -> Iterator[Form]:
    """A form that is offset by a length pulls hard right up to its limit, and so tends to end there."""
    typical = far / plan.ladder.lines * plan.one
    for line, route in plan.routes.items():
        end = plan.fan if line in plan.ladder.feeds else route.end
        yield route.end - route.start
        yield 2 * route.depth + (typical if plan.turns[line] == BOW else 0)
        yield (route.first_leg + route.last_leg - route.start - end) / 10  # a meander is centred if it can be
    yield from (slant + typical for slant in plan.slants)
    yield from ((lower - upper) / 10 for upper, lower in pairwise(plan.port_y))
    yield (plan.edge - plan.fan) / 3
    yield 10 * (far * plan.one - plan.clearance)


class _Affine(NamedTuple):
    matrix: FloatArray
    offset: FloatArray

    def of(self, unknowns: FloatArray) -> FloatArray:
        return self.matrix @ unknowns + self.offset

    def after(self, inner: "_Affine") -> "_Affine":
        return _Affine(self.matrix @ inner.matrix, self.of(inner.offset))


def _split(forms: list[Form], known: FloatArray) -> _Affine:
    rows = np.array(forms)
    return _Affine(rows[:, : -len(known)], rows[:, -len(known) :] @ known)


def _least_squares(small: _Affine, zero: _Affine, not_negative: _Affine) -> FloatArray | None:
    """The unknowns with the least |small| under the two conditions, or None if those cannot be met.

    A change of variables removes the equations and makes the aim the distance from the origin. The nearest
    point of a polyhedron then follows from one non-negative least-squares problem, its dual.
    """
    from scipy.linalg import null_space
    from scipy.optimize import nnls

    particular = np.linalg.lstsq(zero.matrix, -zero.offset, rcond=None)[0]
    free = _Affine(null_space(zero.matrix), np.asarray(particular, dtype=float))
    aim = small.after(free)
    left, singular, right = np.linalg.svd(aim.matrix, full_matrices=False)
    matters = singular > 1e-9  # the place of a straight line's meander does not
    inverse = right[matters].T / singular[matters]
    whitened = free.after(_Affine(inverse, -inverse @ (left[:, matters].T @ aim.offset)))
    walls = not_negative.after(whitened)
    unit = np.abs(aim.offset).max()
    dual = np.vstack([walls.matrix.T, -walls.offset / unit])
    target = np.eye(len(dual))[-1]
    residual = dual @ nnls(dual, target, maxiter=30 * dual.shape[1])[0] - target
    if residual[-1] > -1e-9:
        return None
    unknowns = whitened.of(-unit * residual[:-1] / residual[-1])
    error = max(np.abs(zero.of(unknowns)).max(), -not_negative.of(unknowns).min())
    return unknowns if error < _TOLERANCE else None
