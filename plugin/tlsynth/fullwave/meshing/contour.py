"""The boundary of the copper as closed chains of points, with the copper on their left."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, radians
from typing import Any

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = ["GENTLE", "Contour", "cross", "dot", "xy"]

GENTLE = radians(24)  # a smaller turn is part of a curve, and no corner
_NUDGE = 1e-7


def dot(a: np.ndarray | complex, b: np.ndarray | complex) -> Any:
    """Of two vectors, or of arrays of them."""
    return a.real * b.real + a.imag * b.imag


def cross(a: np.ndarray, b: np.ndarray) -> FloatArray:
    return a.real * b.imag - a.imag * b.real


def xy(points: np.ndarray) -> FloatArray:
    return np.stack([points.real, points.imag], axis=-1)


@dataclass(frozen=True)
class Contour:
    """Side k runs from point k to point `after[k]`. The points of one `ring` are consecutive."""

    points: ComplexArray
    ring: np.ndarray

    @classmethod
    def of(cls, copper: shapely.Geometry, tolerance: float, sagitta: float) -> "Contour":
        """Without details below `tolerance`, and with curves in chords that stray by up to `sagitta`."""
        rings = []
        for polygon in shapely.get_parts(shapely.orient_polygons(shapely.simplify(copper, tolerance / 20))):
            for ring in shapely.get_rings(polygon):
                points = _without_specks(shapely.get_coordinates(ring)[:-1] @ [1, 1j], tolerance)
                rings.append(_with_coarse_curves(points, sagitta) if sagitta else points)
        return cls(np.concatenate(rings), np.repeat(np.arange(len(rings)), [len(ring) for ring in rings]))

    @cached_property
    def after(self) -> np.ndarray:
        following = np.arange(1, len(self.points) + 1)
        firsts = np.flatnonzero(np.diff(self.ring, prepend=-1))
        following[np.append(firsts[1:], len(following)) - 1] = firsts
        return following

    @cached_property
    def before(self) -> np.ndarray:
        return np.argsort(self.after)

    @cached_property
    def steps(self) -> ComplexArray:
        return self.points[self.after] - self.points

    @cached_property
    def lengths(self) -> FloatArray:
        return np.abs(self.steps)

    @cached_property
    def normals(self) -> ComplexArray:
        """Of each side, into the copper."""
        return 1j * self.steps / self.lengths

    @cached_property
    def turns(self) -> FloatArray:
        """At each point, positive where the copper is convex."""
        return np.angle(self.steps / self.steps[self.before])

    @cached_property
    def bisectors(self) -> ComplexArray:
        return self.normals * np.exp(-0.5j * self.turns)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(_segments(self.points, self.points[self.after]))

    def cast(
        self, origins: ComplexArray, headings: ComplexArray, reach: float
    ) -> tuple[FloatArray, np.ndarray]:
        """How far each ray goes and the side that it meets, or `reach` and -1."""
        ray, side = self._tree.query(_segments(origins, origins + reach * headings))
        offset, slant = self.points[side] - origins[ray], cross(headings[ray], self.steps[side])
        slant[np.abs(slant) < 1e-12] = np.nan
        distance, along = cross(offset, self.steps[side]) / slant, cross(offset, headings[ray]) / slant
        hits = np.flatnonzero((distance > _NUDGE) & (distance < reach) & (np.abs(along - 0.5) < 0.5 + 1e-9))
        hits = hits[np.argsort(-distance[hits])]  # the nearest is written last
        distances, sides = np.full(len(origins), reach), np.full(len(origins), -1)
        distances[ray[hits]], sides[ray[hits]] = distance[hits], side[hits]
        return distances, sides

    def clearance(self, points: ComplexArray) -> FloatArray:
        """The distance of `points` from the nearest side."""
        return self._tree.query_nearest(shapely.points(xy(points)), return_distance=True, all_matches=False)[
            1
        ]

    def contains(self, points: ComplexArray) -> np.ndarray:
        inside = np.zeros(len(points), dtype=bool)
        for ring in np.split(self.points, np.flatnonzero(np.diff(self.ring)) + 1):
            inside ^= shapely.contains_xy(shapely.Polygon(xy(ring)), points.real, points.imag)
        return inside

    def crossing_sides(self) -> np.ndarray:
        return np.unique(self._tree.query(self._tree.geometries, predicate="crosses"))

    def divided(self, sides: Sequence[int] | np.ndarray, parts: FloatArray) -> tuple["Contour", np.ndarray]:
        """With new points at `parts` of the way along `sides`, and the order that merges old with new."""
        all_sides = np.concatenate([np.arange(len(self.points)), sides]).astype(int)
        all_parts = np.concatenate([np.zeros(len(self.points)), parts])
        order = np.lexsort((all_parts, all_sides))
        points = self.points[all_sides] + all_parts * self.steps[all_sides]
        return Contour(points[order], self.ring[all_sides][order]), order

    def limited(self, values: FloatArray, slope: float) -> FloatArray:
        """`values` at the points, lowered until they rise no faster than `slope` along the contour."""
        while True:
            ahead = values[self.after] + slope * self.lengths
            behind = (values + slope * self.lengths)[self.before]
            lowered = np.minimum(values, np.minimum(ahead, behind))
            if np.array_equal(lowered, values):
                return values
            values = lowered


def _segments(starts: ComplexArray, ends: ComplexArray) -> np.ndarray:
    return shapely.linestrings(xy(np.stack([starts, ends], axis=1)))


def _without_specks(points: ComplexArray, tolerance: float) -> ComplexArray:
    """Sides shorter than `tolerance` shrunk to their middle, and no points on a straight run."""
    points = points.copy()
    while len(points) > 3:
        steps = np.roll(points, -1) - points
        shortest = int(np.argmin(np.abs(steps)))
        if abs(steps[shortest]) >= tolerance:
            is_straight = np.abs(np.angle(steps / np.roll(steps, 1))) < 1e-5
            return points[~is_straight]
        points[shortest] += steps[shortest] / 2
        points = np.delete(points, (shortest + 1) % len(points))
    return points


def _with_coarse_curves(points: ComplexArray, sagitta: float) -> ComplexArray:
    """Each finely drawn curve in fewer chords, which enclose the same area."""
    steps = np.roll(points, -1) - points
    turns, lengths = np.angle(steps / np.roll(steps, 1)), np.abs(steps)
    before = np.roll(lengths, 1)
    is_inner = (np.abs(turns) < GENTLE / 2) & (np.maximum(lengths, before) < 4 * np.minimum(lengths, before))
    is_inner &= turns * np.roll(turns, 1) >= 0
    if is_inner.all():
        is_inner[np.argmin(points.real)] = False
    ends = np.flatnonzero(~is_inner)
    twice = np.concatenate([points, points])
    pieces = []
    for first, last in zip(ends, np.append(ends[1:], ends[0] + len(points)), strict=True):
        pieces.append(_chords(twice[first : last + 1], sagitta)[:-1])
    return np.concatenate(pieces)


def _chords(curve: ComplexArray, sagitta: float) -> ComplexArray:
    if len(curve) < 4:
        return curve
    steps = np.diff(curve)
    along = np.concatenate([[0], np.cumsum(np.abs(steps))])
    angle = np.abs(np.angle(steps[1:] / steps[:-1])).sum() * len(steps) / (len(steps) - 1)
    # Halving the angle of a chord keeps the points on the two edges of a curved strip opposite each other.
    count = max(2, ceil(angle / (0.97 * GENTLE)))
    while along[-1] * angle / count**2 / 8 > sagitta:
        count *= 2
    if count >= len(steps):
        return curve
    kept = np.interp(np.linspace(0, along[-1], count + 1), along, curve)
    lost = sum(sign * cross(c[:-1] - c[0], c[1:] - c[0]).sum() / 2 for sign, c in ((1, curve), (-1, kept)))
    spans = kept[2:] - kept[:-2]
    kept[1:-1] -= 1j * spans / np.abs(spans) * lost / (np.abs(spans).sum() / 2)
    return kept
