"""The impedance matrix of a structure at one frequency, in ohms.

A cell has a uniform charge and a mean current, so that one number per kernel couples two cells. Along a
strip that alone would err in the square of a cell's electrical length. Two terms cancel it: the energy of the
current's slope, which restores the speed, and a scale, which restores the impedance.
"""

from functools import cached_property, lru_cache
from math import ceil, hypot, log, pi

import numpy as np
from scipy import sparse

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.fullwave.greens import images, remainder, wavenumber
from tlsynth.fullwave.structure import Structure
from tlsynth.lines.single_strip import surface_resistance

__all__ = ["Impedance"]

_FREE_SPACE = MU_0 * SPEED_OF_LIGHT
_NEAREST = 1e-3  # board heights; the table of kernels starts here
_TABLE_STEPS = 2000  # per e-fold of distance
_COARSER = 16  # the smooth part is linear over this many steps
_STRIP, _TILE = 96, 256  # rows and columns whose work arrays fit the cache
_POST_PIECES = 4


class Impedance:
    """Z = jx' A jx + jy' A jy + q' V q + the rest, with `vector` A and `scalar` V between cells."""

    def __init__(self, structure: Structure, frequency: float, farthest: float) -> None:
        """The kernels are tabulated up to the distance `farthest`."""
        self.structure, self.frequency, self._farthest = structure, frequency, farthest
        board = structure.board
        self._k0 = k0 = wavenumber(board, frequency)
        self._surface = surface_resistance(board, frequency) if board.thickness else 0.0
        self._remainder = remainder(board, frequency, farthest)
        # From the columns of the static kernels to ohms, vector and scalar.
        self._ohms = np.array([[1j * _FREE_SPACE * k0, 0], [0, -1j * _FREE_SPACE / k0], [self._surface, 0]])
        effective = board.er if board.medium == "stripline" else 0.28 + 0.72 * board.er
        scale = sparse.diags_array(1 + effective * (k0 * structure.cells.lengths) ** 2 / 24)
        self.moments = tuple(sparse.csr_array(scale @ moment) for moment in structure.moments)
        self._carriers = (*self.moments, *structure.slopes)
        self.outflow = sparse.csr_array(scale @ structure.outflow)
        self._slopes = (structure.cells.lengths / 12**0.5).astype(np.float32)

    def product(self, currents: ComplexArray) -> ComplexArray:
        """Z times `currents`, without forming Z."""
        carried = np.hstack([times(carrier, currents) for carrier in self._carriers])
        sources = [carried.astype(np.complex64), times(self.outflow, currents).astype(np.complex64)]
        fields = [np.zeros(each.shape, dtype=complex) for each in sources]
        for first, block in self._strips:
            last = first + block.shape[1]
            for kernel, source, field in zip(block, sources, fields, strict=True):
                field[first:last] += kernel @ source[first:]
                field[last:] += kernel[:, last - first :].T @ source[first:last]
        voltages = self.local @ currents + times(self.outflow.T, fields[1])
        voltages += sum(map(times, (m.T for m in self._carriers), np.hsplit(fields[0], 4)))
        voltages[self.structure.posts] += self._cells_to_posts.T @ currents
        return voltages + self._cells_to_posts @ currents[self.structure.posts]

    def nearby(self) -> sparse.csr_array:
        """Z between near cells alone: sparse, and close enough to Z to guide an iteration."""
        near, cells = self.structure.near, self.structure.cells
        vector, scalar = self._near.T * np.where(near.first == near.second, 0.5, 1)
        scalar = scalar + vector * self._slopes[near.first] * self._slopes[near.second]
        half = sum(
            operator.T @ sparse.csr_array((kernel, (near.first, near.second)), (len(cells),) * 2) @ operator
            for operator, kernel in zip((*self._carriers, self.outflow), (*[vector] * 4, scalar), strict=True)
        )
        return self.local + half + half.T

    def kernels_at(self, distances: FloatArray) -> np.ndarray:
        """Both kernels between points, along a last axis."""
        return 2 * self._table.take(_index(distances), axis=0, mode="clip")

    @cached_property
    def _strips(self) -> list[tuple[int, np.ndarray]]:
        """The upper triangle of both kernels: a first row, and some rows from that column on."""
        cells, near = self.structure.cells, self.structure.near
        centres = cells.centres - cells.centres.mean()
        spread, skew = cells.moments
        shape = np.array([centres.real, centres.imag, spread / 2, skew.real / 2, skew.imag], dtype=np.float32)
        strips = []
        for first in range(0, len(cells), _STRIP):
            last = min(len(cells), first + _STRIP)
            kernels = np.empty((2, last - first, len(cells) - first), dtype=np.complex64)
            for start in range(first, len(cells), _TILE):
                tile = self._far(shape[:, first:last, None], shape[:, None, start : start + _TILE])
                kernels[:, :, start - first : start - first + _TILE] = np.moveaxis(tile, 2, 0)
            pairs = slice(*np.searchsorted(near.first, [first, last]))
            kernels[:, near.first[pairs] - first, near.second[pairs] - first] = self._near[pairs].T
            rows, columns = np.tril_indices(last - first, -1)
            kernels[:, rows, columns] = kernels[:, columns, rows]
            kernels[1] += kernels[0] * (self._slopes[first:last, None] * self._slopes[first:])
            strips.append((first, kernels))
        return strips

    def _far(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The mean of the kernels at two distances that have the mean and the spread of the pair's."""
        x, y = one[0] - other[0], one[1] - other[1]
        spread, plus, cross = one[2:] + other[2:]
        xx, yy = x * x, y * y
        square = xx + yy + np.float32(1e-12)
        skew = (plus * (xx - yy) + cross * x * y) / square
        mean, deviation = np.sqrt(square + np.abs(spread - skew)), np.sqrt(np.abs(spread + skew))
        total = self._table.take(_index(mean + deviation), axis=0, mode="clip")
        total += self._table.take(_index(np.abs(mean - deviation)), axis=0, mode="clip")
        return total

    @cached_property
    def _table(self) -> np.ndarray:
        """Half of both kernels, by `_index`."""
        distances, static = _static_table(self.structure.board, self._remainder.farthest)
        distances = distances[: np.searchsorted(distances, 1.1 * self._farthest)]
        smooth = self._remainder.at(distances[::_COARSER], slice(2)) * self._ohms.diagonal()
        steps = np.arange(_COARSER)[:, None] / _COARSER
        smooth = (smooth[:-1, None] + np.diff(smooth, axis=0)[:, None] * steps).reshape(-1, 2)
        return ((static[: len(smooth)] @ self._ohms + smooth) / 2).astype(np.complex64)

    @cached_property
    def _near(self) -> ComplexArray:
        near = self.structure.near
        smooth = self._remainder.at(near.distances, slice(2)).mean(axis=0)
        return near.static @ self._ohms + smooth * self._ohms.diagonal()

    def charges_to_posts(self, centres: ComplexArray, spreads: FloatArray | float) -> ComplexArray:
        """[charge, post], for charges with these `centres` and mean square distances from them."""
        start, end = self.structure.post_ends.T
        squares = np.abs(centres[:, None] - (start + end) / 2) ** 2 + np.abs(end - start) ** 2 / 12
        return self._ohms[0, 0] * self._remainder.at(np.sqrt(squares + np.reshape(spreads, (-1, 1))), 2)

    @cached_property
    def _cells_to_posts(self) -> ComplexArray:
        cells = self.structure.cells
        return times(self.outflow.T, self.charges_to_posts(cells.centres, cells.moments[0]))

    @cached_property
    def local(self) -> sparse.csr_array:
        """All that is not between two cells, or between a cell and a post."""
        structure, board = self.structure, self.structure.board
        rows, columns = (each.ravel() for each in np.meshgrid(structure.posts, structure.posts))
        matrix = sparse.csr_array(
            (self._between_posts().ravel(), (rows, columns)), (self.outflow.shape[1],) * 2
        )
        if board.thickness:
            # Metal thinner than a few skin depths cannot do better than its resistance to direct current.
            sheet = hypot(self._surface, 1 / (board.conductivity * board.thickness)) - self._surface
            squares = sparse.diags_array(sheet / structure.cells.areas)
            matrix += sum(moment.T @ squares @ moment for moment in self.moments)
        lumped = np.zeros(matrix.shape[0], dtype=complex)
        lumped[structure.unknowns - len(structure.branches) : structure.unknowns] = [
            branch.impedance(self.frequency, self._surface) for branch in structure.branches
        ]
        return sparse.csr_array(matrix + sparse.diags_array(lumped))

    def _between_posts(self) -> ComplexArray:
        board = self.structure.board
        start, end = self.structure.post_ends.T
        points = (start[:, None] + np.outer(end - start, np.arange(0.5, _POST_PIECES) / _POST_PIECES)).ravel()
        distances = np.abs(points[:, None] - points)
        # Filaments this thick have the inductance of the sheet that they stand for.
        np.fill_diagonal(distances, np.repeat(np.abs(end - start), _POST_PIECES) / (2 * pi * _POST_PIECES))
        kernel = self._remainder.at(distances, 3).reshape((len(start), _POST_PIECES) * 2)
        walls = self._surface / np.abs(end - start) * (0.25 if board.medium == "stripline" else 1)
        return self._ohms[0, 0] * kernel.mean(axis=(1, 3)) + np.diag(walls)


def times(operator: sparse.sparray, values: ComplexArray) -> ComplexArray:
    """A real sparse matrix times a complex one, without making the first complex."""
    return (operator @ np.ascontiguousarray(values, dtype=complex).view(float)).view(complex)


def _index(distances: np.ndarray) -> np.ndarray:
    position = np.log(distances + np.float32(1e-20))
    position *= _TABLE_STEPS
    position += np.float32(0.5 - _TABLE_STEPS * log(_NEAREST))
    return position.astype(np.intp)


@lru_cache(maxsize=8)
def _static_table(board: Board, farthest: float) -> tuple[FloatArray, ComplexArray]:
    distances = _NEAREST * np.exp(np.arange(ceil(_TABLE_STEPS * log(farthest / _NEAREST))) / _TABLE_STEPS)
    return distances, images(board).at(distances)
