"""The vector and the scalar kernel at one frequency, in ohms: between points, and between all cells."""

from functools import cached_property, lru_cache
from math import ceil, log

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.fullwave.cells import Cells, NearPairs
from tlsynth.fullwave.greens import NEAREST, images, remainder, wavenumber
from tlsynth.lines.single_strip import surface_resistance

__all__ = ["CellKernels", "Kernels"]

_TABLE_STEPS = 2000  # per e-fold of distance
_COARSER = 16  # the smooth part is linear over this many steps
_STRIP, _TILE = 96, 256  # rows and columns whose work arrays fit the cache


class Kernels:
    """Valid up to the distance `farthest`. `ohms` takes the three static kernels to these two."""

    def __init__(self, board: Board, frequency: float, farthest: float) -> None:
        self.board, self.frequency, self._farthest = board, frequency, farthest
        self.k0 = wavenumber(board, frequency)
        self.surface_resistance = surface_resistance(board, frequency) if board.thickness else 0.0
        self.remainder = remainder(board, frequency, farthest)
        space = 1j * MU_0 * SPEED_OF_LIGHT
        self.ohms = np.array([[space * self.k0, 0], [0, -space / self.k0], [self.surface_resistance, 0]])

    def at(self, distances: np.ndarray) -> np.ndarray:
        """Both kernels, along a last axis."""
        position = np.log(distances + np.float32(1e-20))
        position *= _TABLE_STEPS
        position += np.float32(0.5 - _TABLE_STEPS * log(NEAREST))
        return self._table.take(position.astype(np.intp), axis=0, mode="clip")

    def smooth_at(self, distances: FloatArray) -> ComplexArray:
        """Without their static part."""
        return self.remainder.at(distances, slice(2)) * self.ohms.diagonal()

    @cached_property
    def _table(self) -> np.ndarray:
        distances, static = _static_table(self.board, self.remainder.farthest)
        smooth = self.smooth_at(distances[: np.searchsorted(distances, 1.1 * self._farthest) : _COARSER])
        steps = np.arange(_COARSER)[:, None] / _COARSER
        smooth = (smooth[:-1, None] + np.diff(smooth, axis=0)[:, None] * steps).reshape(-1, 2)
        return (static[: len(smooth)] @ self.ohms + smooth).astype(np.complex64)


class CellKernels:
    """The two symmetric matrices between cells, kept as strips of their upper triangles.

    The scalar one also holds the vector one between the charges times `lengths`.
    """

    def __init__(self, kernels: Kernels, cells: Cells, near: NearPairs, lengths: FloatArray) -> None:
        close = near.static @ kernels.ohms + kernels.smooth_at(near.distances).mean(axis=0)
        centres, (spread, skew) = cells.centres - cells.centres.mean(), cells.moments
        shape = np.array([centres.real, centres.imag, spread / 2, skew.real / 2, skew.imag], dtype=np.float32)
        weights = lengths.astype(np.float32)
        self._strips = []
        for first in range(0, len(cells), _STRIP):
            last = min(len(cells), first + _STRIP)
            strip = np.empty((2, last - first, len(cells) - first), dtype=np.complex64)
            for start in range(first, len(cells), _TILE):
                tile = _far(kernels, shape[:, first:last, None], shape[:, None, start : start + _TILE])
                strip[:, :, start - first : start - first + _TILE] = np.moveaxis(tile, 2, 0)
            pairs = slice(*np.searchsorted(near.first, [first, last]))
            strip[:, near.first[pairs] - first, near.second[pairs] - first] = close[pairs].T
            square = strip[:, :, : last - first]
            square[:] = np.where(np.tri(last - first, dtype=bool), square.transpose(0, 2, 1), square)
            strip[1] += strip[0] * (weights[first:last, None] * weights[first:])
            self._strips.append((first, strip))

    def times(self, kernel: int, sources: ComplexArray) -> ComplexArray:
        """The vector (0) or scalar (1) matrix times `sources`."""
        single, fields = sources.astype(np.complex64), np.zeros_like(sources)
        for first, strip in self._strips:
            last = first + strip.shape[1]
            fields[first:last] += strip[kernel] @ single[first:]
            fields[last:] += strip[kernel, :, last - first :].T @ single[first:last]
        return fields


def _far(kernels: Kernels, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The mean of the kernels at two distances that have the mean and the spread of the pair's."""
    x, y = one[0] - other[0], one[1] - other[1]
    spread, plus, cross = one[2:] + other[2:]
    xx, yy = x * x, y * y
    square = xx + yy + np.float32(1e-12)
    skew = (plus * (xx - yy) + cross * x * y) / square
    mean, deviation = np.sqrt(square + np.abs(spread - skew)), np.sqrt(np.abs(spread + skew))
    total = kernels.at(mean + deviation)
    total += kernels.at(np.abs(mean - deviation))
    total.view(np.float32)[:] *= 0.5
    return total


@lru_cache(maxsize=8)
def _static_table(board: Board, farthest: float) -> tuple[FloatArray, ComplexArray]:
    distances = NEAREST * np.exp(np.arange(ceil(_TABLE_STEPS * log(farthest / NEAREST))) / _TABLE_STEPS)
    return distances, images(board).at(distances)
