"""The impedance matrix of a structure at one frequency, in ohms.

A cell has a uniform charge and a mean current, so that one number per kernel couples two cells. Along a
strip that alone would err in the square of a cell's electrical length. Two terms cancel it: the energy of the
current's slope, which restores the speed, and a scale, which restores the impedance.
"""

from collections.abc import Iterator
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

__all__ = ["TERMINATION", "Impedance"]

TERMINATION = 50.0  # ohm, in series with every port's posts
_FREE_SPACE = MU_0 * SPEED_OF_LIGHT
_NEAREST = 1e-3  # board heights; the table of kernels starts here
_TABLE_STEPS = 2000  # per e-fold of distance
_COARSER = 16  # the smooth part is linear over this many steps
_BLOCK = 2**15  # pairs of cells whose work arrays fit the cache
_POST_PIECES = 4
_HOURGLASS = 1 / 24


class Impedance:
    """Z = jx' A jx + jy' A jy + q' V q + the rest, with `vector` A and `scalar` V between cells."""

    def __init__(self, structure: Structure, frequency: float) -> None:
        self.structure, self.frequency = structure, frequency
        board = structure.board
        self._k0 = k0 = wavenumber(board, frequency)
        self._surface = surface_resistance(board, frequency) if board.thickness else 0.0
        self._remainder = remainder(board, frequency, structure.extent)
        # From the columns of the static kernels to ohms, vector and scalar.
        self._ohms = np.array([[1j * _FREE_SPACE * k0, 0], [0, -1j * _FREE_SPACE / k0], [self._surface, 0]])
        effective = board.er if board.medium == "stripline" else 0.28 + 0.72 * board.er
        scale = sparse.diags_array(1 + effective * (k0 * structure.lengths) ** 2 / 24)
        self.moments = tuple(sparse.csr_array(scale @ moment) for moment in structure.moments)
        self.outflow = sparse.csr_array(scale @ structure.outflow)
        self._slopes = (structure.lengths / 6**0.5).astype(np.float32)

    def dense(self) -> ComplexArray:
        count = len(self.structure.cells)
        kernels = np.empty((2, count, count), dtype=complex)
        for first, block in self.blocks():
            rows = slice(first, first + block.shape[1])
            kernels[:, rows, first:] = block
            kernels[:, first:, rows] = block.transpose(0, 2, 1)
        matrix = self.local.toarray()
        for operator, kernel in zip((*self.moments, self.outflow), (0, 0, 1), strict=True):
            matrix += times(operator.T, times(operator.T, kernels[kernel]).T)
        cross = self.structure.posts.T @ times(self.outflow.T, self.charge_to_post).T
        return matrix + cross + cross.T

    def blocks(self) -> Iterator[tuple[int, np.ndarray]]:
        """A first row, and both kernels from some rows on to the cells from that one on."""
        cells, near = self.structure.cells, self.structure.near
        centres = cells.centres - cells.centres.mean()
        spread, skew = cells.moments
        shape = np.array([centres.real, centres.imag, spread / 2, skew.real / 2, skew.imag], dtype=np.float32)
        first = 0
        while first < len(cells):
            last = min(len(cells), first + ceil(min(_BLOCK / (len(cells) - first), len(cells) / 8)))
            block = self._far(shape[:, first:last, None], shape[:, None, first:])
            pairs = slice(*np.searchsorted(near.first, [first, last]))
            block[near.first[pairs] - first, near.second[pairs] - first] = self._near[pairs]
            below = np.tril_indices(last - first, -1)
            block[below] = block[below[::-1]]
            kernels = np.moveaxis(block, 2, 0).astype(np.complex64, order="C")
            kernels[1] += kernels[0] * (self._slopes[first:last, None] * self._slopes[first:])
            yield first, kernels
            first = last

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
        distances = distances[: np.searchsorted(distances, 1.5 * self.structure.extent)]
        smooth = self._remainder.at(distances[::_COARSER])[:, :2] * self._ohms.diagonal()
        steps = np.arange(_COARSER)[:, None] / _COARSER
        smooth = (smooth[:-1, None] + np.diff(smooth, axis=0)[:, None] * steps).reshape(-1, 2)
        return ((static[: len(smooth)] @ self._ohms + smooth) / 2).astype(np.complex64)

    @cached_property
    def _near(self) -> ComplexArray:
        near = self.structure.near
        smooth = self._remainder.at(near.distances)[..., :2].mean(axis=0)
        return near.static @ self._ohms + smooth * self._ohms.diagonal()

    @cached_property
    def charge_to_post(self) -> ComplexArray:
        cells, ends = self.structure.cells, self.structure.post_ends
        squares = np.abs(cells.centres[:, None] - ends.mean(axis=1)) ** 2 + cells.moments[0][:, None]
        distances = np.sqrt(squares + np.abs(ends[:, 1] - ends[:, 0]) ** 2 / 12)
        return self._ohms[0, 0] * self._remainder.at(distances)[..., 2]

    @cached_property
    def local(self) -> sparse.csr_array:
        """All that is not between two cells, or between a cell and a post."""
        structure, board, near = self.structure, self.structure.board, self.structure.near
        own = self._ohms[0, 0] * near.static[near.first == near.second, 0].real
        matrix = structure.hourglass.T @ sparse.diags_array(_HOURGLASS * own) @ structure.hourglass
        matrix += structure.posts.T @ sparse.csr_array(self._between_posts()) @ structure.posts
        matrix += TERMINATION * structure.ports.T @ structure.ports
        if board.thickness:
            # Metal thinner than a few skin depths cannot do better than its resistance to direct current.
            sheet = hypot(self._surface, 1 / (board.conductivity * board.thickness)) - self._surface
            squares = sparse.diags_array(sheet / structure.cells.areas)
            matrix += sum(moment.T @ squares @ moment for moment in self.moments)
        lumped = [branch.impedance(self.frequency, self._surface) for branch in structure.branches]
        return sparse.csr_array(
            matrix + sparse.diags_array(np.append(np.zeros(structure.unknowns - len(lumped)), lumped))
        )

    def _between_posts(self) -> ComplexArray:
        board = self.structure.board
        start, end = self.structure.post_ends.T
        points = (start[:, None] + np.outer(end - start, np.arange(0.5, _POST_PIECES) / _POST_PIECES)).ravel()
        distances = np.abs(points[:, None] - points)
        # Filaments this thick have the inductance of the sheet that they stand for.
        np.fill_diagonal(distances, np.repeat(np.abs(end - start), _POST_PIECES) / (2 * pi * _POST_PIECES))
        kernel = self._remainder.at(distances)[..., 3].reshape(len(start), _POST_PIECES, len(start), -1)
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
