"""Polygons from centre lines, and their union."""

from cmath import phase, rect
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import cos, pi, sin, sqrt, tau
from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from tlsynth.copper.artwork import Point
from tlsynth.copper.paths import GENTLE, Path, heading, turn

__all__ = ["GRID", "Bend", "grown", "joint_bends", "merged", "polygon", "rectangle", "strip_outline", "xy"]

GRID = 1e-9  # every coordinate is a whole number of nanometres, as in Gerber and KiCad files
_HAIRLINE = 20 * GRID


class Bend(NamedTuple):
    """How a strip turns into its neighbour: the angle, positive to the left, and the lesser width."""

    angle: float
    width: float


def xy(point: complex) -> Point:
    return round(point.real, 9) + 0.0, round(point.imag, 9) + 0.0


def polygon(points: Iterable[complex]) -> Polygon:
    return Polygon([(point.real, point.imag) for point in points])


def rectangle(centre: complex, along: float, across: float, direction: complex = 1) -> Polygon:
    half = complex(along, across) / 2
    return polygon(centre + direction * c for c in (half, -half.conjugate(), -half, half.conjugate()))


def strip_outline(
    path: Path, width: float, finest: float, first: Bend | None = None, last: Bend | None = None
) -> Polygon:
    """A strip with mitred bends, none of which narrows it below `finest`.

    An end is square, unless it has a bend: then it is its half of that bend, as seen on leaving the strip.
    """
    for k in range(1, len(path) - 1):
        angle = turn(path[k] - path[k - 1], path[k + 1] - path[k])
        if abs(angle) <= GENTLE and min(abs(path[k] - path[k - 1]), abs(path[k + 1] - path[k])) < width / 2:
            # The inner edges might not meet within so short a stretch, so the two sides are drawn apart.
            before = strip_outline(path[: k + 1], width, finest, first, Bend(angle, width))
            after = strip_outline(path[k:], width, finest, Bend(-angle, width), last)
            if before.is_valid and after.is_valid:
                return _joined([before, after])
    left = _side(path, width, finest, first, last)
    right = _side(path[::-1], width, finest, last, first)
    shape = polygon([*left, *right])
    if len(path) == 2 and not shape.is_valid:  # a mitre is longer than the strip, which holds a part of it
        beyond = 2 * width * heading(path[0], path[1])
        shape = strip_outline([path[0], path[1] + beyond], width, finest, first, None)
        shape &= strip_outline([path[0] - beyond, path[1]], width, finest, None, last)
    return shape


def joint_bends(ends: Sequence[tuple[complex, float]]) -> dict[int, Bend]:
    """The bends that close the outside of a joint, given each strip's heading away from it and its width.

    Strips overlap on every side of a joint but one that is open by more than half a turn.
    """
    order = sorted(range(len(ends)), key=lambda k: phase(ends[k][0]))
    for a, b in pairwise([*order, order[0]]):
        excess = turn(ends[a][0], ends[b][0]) % tau - pi
        if excess > 1e-7:
            width = min(ends[a][1], ends[b][1])
            return {a: Bend(excess, width), b: Bend(-excess, width)}
    return {}


def grown(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """`shape` with every edge moved outwards, and its corners kept sharp."""
    return shapely.buffer(shape, distance, join_style="mitre", mitre_limit=20)


def merged(shapes: Sequence[shapely.Geometry]) -> MultiPolygon:
    """The union, in a fixed order, without the hairline cracks and spare vertices of abutting pieces."""
    whole = shapely.transform(_joined(shapes), lambda points: np.round(points, 9) + 0.0)
    return shapely.normalize(MultiPolygon([part for part in shapely.get_parts(whole) if not part.is_empty]))


def _joined(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    return shapely.simplify(grown(shapely.union_all(grown(shapes, _HAIRLINE)), -_HAIRLINE), _HAIRLINE)


def _side(path: Path, width: float, finest: float, first: Bend | None, last: Bend | None) -> list[complex]:
    """The left edge, from the first point to the last."""
    headings = [heading(start, end) for start, end in pairwise(path)]
    half = width / 2
    points = [path[0] + 1j * headings[0] * half]
    if first and first.angle > 0:
        points = [path[0], *_half_bend(path[0], -headings[0], half, first, finest)[::-1]]
    for corner, (before, after) in zip(path[1:-1], pairwise(headings), strict=True):
        angle = turn(before, after)
        if angle < -GENTLE:
            points.append(_half_bend(corner, before, half, Bend(angle, width), finest)[0])
            points.append(_half_bend(corner, -after, half, Bend(-angle, width), finest)[0])
        else:
            points.append(corner + 1j * before * rect(half / cos(angle / 2), angle / 2))
    if last and last.angle < 0:
        return [*points, *_half_bend(path[-1], headings[-1], half, last, finest), path[-1]]
    return [*points, path[-1] + 1j * headings[-1] * half]


def _half_bend(corner: complex, arriving: complex, half: float, bend: Bend, finest: float) -> list[complex]:
    """The outer edge, from where it leaves the straight to where it meets the bend's line of symmetry."""
    outwards = arriving * (-1j if bend.angle > 0 else 1j)
    bisector = outwards * rect(1, bend.angle / 2)
    slant = abs(bend.angle) / 2
    if abs(bend.angle) <= GENTLE:
        return [corner + bisector * half / cos(slant)]
    throat = max(bend.width / sqrt(2), min(bend.width, finest))  # half of a square corner is cut away
    depth = max(0.0, throat - bend.width / 2 / cos(slant))
    reach = (depth - half * cos(slant)) / sin(slant)
    return [corner + arriving * reach + outwards * half, corner + bisector * depth]
