"""The cells inside the edge layers: Delaunay triangles, paired into quadrilaterals wherever they can be."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.fullwave.meshing.contour import Contour, cross, dot, xy
from tlsynth.fullwave.meshing.density import Density

__all__ = ["inner_points", "paired", "triangles"]

_SKEW = 0.72  # the largest cosine of a quadrilateral's corner
_APART = 0.62  # the least distance between inner points, in cells


def inner_points(rim: Contour, sizes: FloatArray, density: Density) -> ComplexArray:
    """Points for copper that is wider than a cell: rows across it, from the points of its `rim`."""
    tree = KDTree(xy(rim.points))

    def size_at(points: ComplexArray) -> FloatArray:
        distances, nearest = tree.query(xy(points), k=min(8, len(sizes)))
        return np.minimum(density.longest, (sizes[nearest] + 0.5 * density.growth * distances).min(axis=1))

    extent = np.ptp(rim.points.real) + np.ptp(rim.points.imag)
    spans, _ = rim.cast(rim.points, rim.bisectors, min(extent, 40 * density.longest))
    counts = np.maximum(1, np.rint(spans / size_at(rim.points + rim.bisectors * spans / 2))).astype(int)
    row = np.repeat(np.arange(len(counts)), counts - 1)
    if not len(row):
        return np.empty(0, dtype=complex)
    steps = np.arange(len(row)) - np.searchsorted(row, row) + 1
    points = rim.points[row] + rim.bisectors[row] * steps * (spans / counts)[row]
    room = _APART * size_at(points)
    kept = rim.clearance(points) > 0.8 * room
    order = np.argsort(spans[row][kept].round(6), kind="stable")  # rows across a strip before rows along it
    points, room = points[kept][order], room[kept][order]
    is_free = np.ones(len(points), dtype=bool)
    for index, crowd in enumerate(KDTree(xy(points)).query_ball_point(xy(points), room)):
        if is_free[index]:
            is_free[[other for other in crowd if other > index]] = False
    return points[is_free]


def triangles(rim: Contour, inner: ComplexArray) -> tuple[np.ndarray, np.ndarray]:
    """Anticlockwise triangles of the rim's points and then `inner`, and the rim's sides that they miss."""
    points = np.concatenate([rim.points, inner])
    points = points - points.mean()
    frame = 3 * np.abs(points).max() * np.array([1, 1j, -1, -1j])
    corners = Delaunay(xy(np.concatenate([points, frame]))).simplices.astype(np.int64)
    corners = corners[corners.max(axis=1) < len(points)]
    present = corners * len(points) + np.roll(corners, -1, axis=1)
    missing = ~np.isin(np.arange(len(rim.points)) * len(points) + rim.after, present)
    centres = np.concatenate([rim.points, inner])[corners].mean(axis=1)
    return corners[rim.contains(centres)], np.flatnonzero(missing)


def paired(points: ComplexArray, corners: np.ndarray) -> np.ndarray:
    """Cells of four corners, the squarest pairs first. A triangle that is left repeats its last corner."""
    start, end, apex = (np.roll(corners, -shift, axis=1).ravel() for shift in range(3))
    keys = np.minimum(start, end) * len(points) + np.maximum(start, end)
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = order[shared], order[shared + 1]
    quads = np.column_stack([start[one], apex[other], end[one], apex[one]])
    sides = points[np.roll(quads, -1, axis=1)] - points[quads]
    sides /= np.abs(sides)
    previous = np.roll(sides, 1, axis=1)
    skew = np.where(cross(previous, sides) > 0, np.abs(dot(previous, sides)), 1).max(axis=1)

    is_single = np.ones(len(corners), dtype=bool)
    chosen = []
    for pair in np.argsort(skew, kind="stable")[: np.count_nonzero(skew < _SKEW)]:
        a, b = one[pair] // 3, other[pair] // 3
        if is_single[a] and is_single[b]:
            is_single[a] = is_single[b] = False
            chosen.append(pair)
    return np.concatenate([quads[chosen], corners[is_single][:, [0, 1, 2, 2]]])
