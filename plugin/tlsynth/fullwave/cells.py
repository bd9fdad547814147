"""The shape of cells, and the mean of a kernel between two of them. Lengths are in board heights."""

from dataclasses import dataclass
from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.fullwave.greens import Images
from tlsynth.fullwave.meshing.contour import cross, dot, xy

__all__ = ["ACROSS", "Cells", "NearPairs", "PairTerms"]

_ALONG, ACROSS = (np.polynomial.legendre.leggauss(count) for count in (3, 2))
_NEAR = 2.1  # cells are near within this many times the sum of their radii
_SMOOTH = 3.0  # an image this many radii away from a cell is smooth across it
_BATCH = 1500  # pairs whose work arrays fit the cache


@dataclass(frozen=True)
class Cells:
    """Convex cells of four `corners`, anticlockwise, of which the last two may coincide."""

    corners: ComplexArray

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def sides(self) -> ComplexArray:
        return np.roll(self.corners, -1, axis=1) - self.corners

    @cached_property
    def areas(self) -> FloatArray:
        a, b, c, d = self.corners.T
        return cross(c - a, d - b) / 2

    @cached_property
    def rule(self) -> tuple[ComplexArray, FloatArray]:
        """Gauss points of each cell, and weights that sum to one."""
        s, t = ((grid.ravel() + 1) / 2 for grid in np.meshgrid(_ALONG[0], ACROSS[0]))
        a, b, c, d = self.corners.T[:, :, None]
        twist = a - b + c - d
        weights = cross(b - a + twist * t, d - a + twist * s) * np.outer(ACROSS[1], _ALONG[1]).ravel()
        return a + (b - a) * s + (d - a) * t + twist * s * t, weights / weights.sum(axis=1, keepdims=True)

    @cached_property
    def centres(self) -> ComplexArray:
        points, weights = self.rule
        return (points * weights).sum(axis=1)

    @cached_property
    def radii(self) -> FloatArray:
        return np.abs(self.corners - self.centres[:, None]).max(axis=1)

    @cached_property
    def moments(self) -> tuple[FloatArray, ComplexArray]:
        """The means of |z|^2 and z^2 about the centre. The variance along u is (first + second . u^2) / 2."""
        points, weights = self.rule
        offsets = points - self.centres[:, None]
        return (np.abs(offsets) ** 2 * weights).sum(axis=1), (offsets**2 * weights).sum(axis=1)

    @cached_property
    def lengths(self) -> FloatArray:
        """Along the first side: the length of the rectangle with the same variance."""
        spread, skew = self.moments
        return np.sqrt(6 * (spread + dot(skew, (self.sides[:, 0] / np.abs(self.sides[:, 0])) ** 2)))


class PairTerms(NamedTuple):
    """Pairs of cells, `first` <= `second`, and what to add to each of their static kernels."""

    first: np.ndarray
    second: np.ndarray
    values: ComplexArray


@dataclass(frozen=True)
class NearPairs:
    """Pairs of cells, `first` <= `second`, that are too close for their moments to stand for them.

    `static` is the mean of each static kernel. A smooth kernel's mean is its mean at the two `distances`.
    """

    first: np.ndarray
    second: np.ndarray
    static: ComplexArray
    distances: FloatArray

    @classmethod
    def of(cls, cells: Cells, images: Images, added: PairTerms) -> "NearPairs":
        added_keys = added.first * len(cells) + added.second
        keys = np.union1d(_near_keys(cells), added_keys)
        first, second = np.divmod(keys, len(cells))
        static = np.empty((len(first), images.weights.shape[1]), dtype=complex)
        distances = np.empty((2, len(first)))
        for start in range(0, len(first), _BATCH):
            batch = slice(start, start + _BATCH)
            means, distances[:, batch] = _means(cells, first[batch], second[batch], images.depths)
            static[batch] = means @ images.weights / (2 * pi)
        np.add.at(static, np.searchsorted(keys, added_keys), added.values)
        return cls(first, second, static, distances)


def _near_keys(cells: Cells) -> np.ndarray:
    centres, radii = xy(cells.centres), cells.radii
    found = KDTree(centres).query_ball_point(centres, 2 * _NEAR * radii * (1 + 1e-6))
    one, other = np.repeat(np.arange(len(cells)), [len(each) for each in found]), np.concatenate(found)
    is_near = np.abs(cells.centres[one] - cells.centres[other]) < _NEAR * (radii[one] + radii[other])
    return (np.minimum(one, other) * len(cells) + np.maximum(one, other))[is_near]


def _means(cells: Cells, a: np.ndarray, b: np.ndarray, depths: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The mean inverse distance to each image, and two distances with the pair's mean and spread."""
    points, weights = cells.rule
    apart = (points[a][:, :, None] - points[b][:, None, :]).reshape(len(a), -1)
    both = (weights[a][:, :, None] * weights[b][:, None, :]).reshape(len(a), -1)
    squares = dot(apart, apart)
    mean = np.einsum("pq,pq->p", np.sqrt(squares), both)
    spread = np.sqrt(np.maximum(np.einsum("pq,pq->p", squares, both) - mean**2, 0))

    radius = np.maximum(cells.radii[a], cells.radii[b])
    clearance = np.maximum(np.abs(cells.centres[a] - cells.centres[b]) - cells.radii[a] - cells.radii[b], 0)
    is_close = np.hypot(clearance[:, None] * 2.5, depths) < _SMOOTH * radius[:, None]
    means = np.empty(is_close.shape)
    for image, depth in enumerate(depths):
        smooth = ~is_close[:, image]
        means[smooth, image] = (both[smooth] / np.sqrt(squares[smooth] + depth**2)).sum(axis=1)
    # Both ways round: then a cell sees all others from the same points, and the rule's errors cancel.
    close = np.flatnonzero(is_close[:, 0])
    exact = sum(_exact(cells, p[close], q[close], depths, is_close[close]) for p, q in ((a, b), (b, a))) / 2
    means[close] = np.where(is_close[close], exact, means[close])
    return means, np.array([np.maximum(mean - spread, 0), mean + spread])


def _exact(
    cells: Cells, seeing: np.ndarray, source: np.ndarray, depths: FloatArray, wanted: np.ndarray
) -> FloatArray:
    """The closed-form potential of each uniformly charged source, averaged over the cell that sees it."""
    points, weights = cells.rule
    sides = cells.sides[source]
    lengths = np.abs(sides)
    back = (sides / np.maximum(lengths, 1e-300)).conj()
    starts = (cells.corners[source][:, :, None] - points[seeing][:, None, :]) * back[:, :, None]
    everything = np.array([-starts.imag, starts.real, starts.real + lengths[:, :, None]])
    shares = weights[seeing] / cells.areas[source][:, None]
    means = np.zeros(wanted.shape)
    for image, depth in enumerate(depths):
        rows = wanted[:, image]
        if not rows.any():
            break
        offset, start, end = everything if rows.all() else everything[:, rows]
        base = offset * offset + (depth**2 + 1e-12)
        near, far = np.sqrt(base + start * start), np.sqrt(base + end * end)
        both, length = near + far, end - start
        potential = offset * np.log((both + length) / (both - length + 1e-300))
        if depth:
            # Half the solid angle of the triangle between the point's foot and the side.
            potential -= (
                2 * depth * np.arctan(offset * length / (near * far + base + start * end + depth * both))
            )
        means[rows, image] = np.einsum("psq,pq->p", potential, shares[rows])
    return means
