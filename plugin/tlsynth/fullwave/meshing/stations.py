"""Where the mesh meets the boundary: closely near corners, and opposite each other across strips and gaps."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.fullwave.meshing.contour import GENTLE, Contour, cross, dot
from tlsynth.fullwave.meshing.density import Density

__all__ = ["Mark", "place_stations"]

_FACING = -0.9  # the cosine between the normals of two sides that face each other
_MOST_REFLECTIONS = 16
_SAME = 0.25  # a point stands for another that is within this part of a cell


class Mark(NamedTuple):
    """The point of the boundary nearest `at` becomes a station, where cells are at most `size` long."""

    at: complex
    size: float


def place_stations(
    contour: Contour, density: Density, marks: Sequence[Mark], plain_corners: Sequence[complex]
) -> tuple[Contour, FloatArray]:
    """The contour with all its points, and the cell length that each one asks for.

    `plain_corners` get no finer cells than a straight edge.
    """
    sizes = np.where(np.abs(contour.turns) > GENTLE, density.corner, density.longest)
    for corner in plain_corners:
        sizes[np.abs(contour.points - corner) < 1e-2] = density.longest
    if marks:
        sides, places = map(np.array, zip(*(_nearest(contour, mark.at) for mark in marks), strict=True))
        wanted = np.array([mark.size for mark in marks])
        contour, sizes, _ = _with_points(contour, sizes, sides, places, wanted, _SAME * np.minimum(wanted, 1))

    fresh = np.ones(len(sizes), dtype=bool)
    for _ in range(_MOST_REFLECTIONS):
        contour, sizes, fresh = _with_points(contour, sizes, *_opposites(contour, sizes, fresh, density))
        if not fresh.any():
            break
    return _filled(contour, contour.limited(sizes, density.growth), density)


def _nearest(contour: Contour, point: complex) -> tuple[int, complex]:
    parts = np.clip(dot(point - contour.points, contour.steps) / contour.lengths**2, 0, 1)
    places = contour.points + parts * contour.steps
    side = int(np.argmin(np.abs(places - point)))
    return side, places[side]


def _opposites(
    contour: Contour, sizes: FloatArray, chosen: np.ndarray, density: Density
) -> tuple[np.ndarray, ComplexArray, FloatArray, FloatArray]:
    """What the `chosen` points face across copper and across narrow gaps: side, place, size and leeway."""
    is_corner = np.abs(contour.turns) > GENTLE
    smooth, sharp = np.flatnonzero(chosen & ~is_corner), np.flatnonzero(chosen & is_corner)
    seeds = np.concatenate([smooth, sharp, sharp])
    arriving, leaving = contour.normals[contour.before[sharp]], contour.normals[sharp]
    normals = np.concatenate([contour.bisectors[smooth], arriving, leaving])
    nudges = 1e-6 * np.concatenate([np.zeros(len(smooth)), 1j * arriving, -1j * leaving])
    origins = contour.points[seeds] + nudges
    longer = np.maximum(contour.lengths, contour.lengths[contour.before])
    found = []
    for sign, reach in ((1, max(density.longest, 8 * density.fringe)), (-1, 1.5 * density.fringe)):
        distances, sides = contour.cast(origins, sign * normals, reach)
        hit = (sides >= 0) & (dot(normals, contour.normals[sides]) < _FACING)
        leeway = _SAME * np.minimum(np.minimum(sizes, longer)[seeds], 2 * distances)
        places = origins - nudges + sign * normals * distances
        found.append((sides[hit], places[hit], sizes[seeds][hit], leeway[hit]))
    sides, places, wanted, leeway = map(np.concatenate, zip(*found, strict=True))
    return sides, places, wanted, leeway


def _with_points(
    contour: Contour,
    sizes: FloatArray,
    sides: np.ndarray,
    places: ComplexArray,
    wanted: FloatArray,
    leeway: FloatArray,
) -> tuple[Contour, FloatArray, np.ndarray]:
    """Add `places` that have no point within their `leeway`. Also says which points are new or finer."""
    count, lengths = len(sizes), contour.lengths
    all_sizes, fresh = sizes.tolist(), [False] * count
    new_sides, new_parts = [], []
    added: dict[int, list[tuple[float, int]]] = defaultdict(list)
    alongs = cross(places - contour.points[sides], contour.normals[sides])
    for side, along, size, room in zip(sides.tolist(), alongs.tolist(), wanted, leeway, strict=True):
        present = [(0.0, side), (lengths[side], contour.after[side]), *added[side]]
        distance, nearest = min((abs(along - at), index) for at, index in present)
        if distance > room:
            added[side].append((along, len(all_sizes)))
            new_sides.append(side)
            new_parts.append(along / lengths[side])
            all_sizes.append(size)
            fresh.append(True)
        elif size < all_sizes[nearest]:
            all_sizes[nearest], fresh[nearest] = size, True
    contour, order = contour.divided(new_sides, np.array(new_parts))
    return contour, np.array(all_sizes)[order], np.array(fresh)[order]


def _filled(contour: Contour, sizes: FloatArray, density: Density) -> tuple[Contour, FloatArray]:
    """Divide each side into cells that grow from the sizes at its two ends."""
    growth, lengths = density.growth, contour.lengths
    first, last = sizes, sizes[contour.after]
    peak = np.minimum(density.longest, (first + last + growth * lengths) / 2)
    rising, falling = np.log(peak / first) / growth, np.log(peak / last) / growth
    total = rising + falling + (lengths - (2 * peak - first - last) / growth) / peak
    counts = np.maximum(1, np.ceil(total - 0.2137)).astype(int)  # no round length lies on the threshold

    side = np.repeat(np.arange(len(counts)), counts - 1)
    cells = (np.arange(len(side)) - np.searchsorted(side, side) + 1) * (total / counts)[side]
    from_first = first[side] * np.exp(growth * np.minimum(cells, rising[side]))
    from_last = last[side] * np.exp(growth * np.minimum(total[side] - cells, falling[side]))
    level = np.clip(cells - rising[side], 0, (total - rising - falling)[side])
    along = (from_first - first[side] + peak[side] - from_last) / growth + level * peak[side]
    contour, order = contour.divided(side, along / lengths[side])
    return contour, np.concatenate([sizes, np.minimum(from_first, from_last)])[order]
