"""The impedance matrix of a structure at one frequency, in ohms. It is applied, and never formed.

A cell has a uniform charge, a mean current and the current's slopes, so that one number per kernel couples
two cells. Along a strip that alone would err in the square of a cell's electrical length. Counting the
slope's energy twice restores the speed of a wave, and a scale restores its impedance.
"""

from math import hypot, pi

import numpy as np
from scipy import sparse

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.fullwave.kernels import CellKernels, Kernels
from tlsynth.fullwave.meshing.density import fringe_reach
from tlsynth.fullwave.structure import SOURCES, Structure

__all__ = ["Impedance"]

_POST_PIECES = 4


class Impedance:
    def __init__(self, structure: Structure, kernels: Kernels) -> None:
        self.structure, self.kernels = structure, kernels
        board, cells = structure.board, structure.cells
        effective = board.er if board.medium == "stripline" else 0.28 + 0.72 * board.er
        # Cells that are shorter than the field is wide need twice the scale.
        fringe = fringe_reach(board)
        squares = effective * (kernels.k0 * cells.lengths) ** 2 * (1 + fringe / (fringe + cells.lengths / 2))
        self._scale = (1 + squares / 24)[:, None, None]
        self._between_cells = CellKernels(kernels, cells, structure.near, cells.lengths / 12**0.5)
        self._to_posts = self.charges_to_posts(cells.centres, cells.moments[0])
        self._local = self._posts_and_ribbons()
        self._sheet = np.zeros((len(cells), 1, 1))
        if board.thickness:
            # Metal thinner than a few skin depths cannot do better than its resistance to direct current.
            skin = kernels.surface_resistance
            self._sheet[:, 0, 0] = (
                hypot(skin, 1 / (board.conductivity * board.thickness)) - skin
            ) / cells.areas

    def product(self, currents: ComplexArray) -> ComplexArray:
        """The voltage along each unknown and probe."""
        posts, count = self.structure.posts, len(self._scale)
        sources = _times(self.structure.sources, currents).reshape(count, SOURCES, -1) * self._scale
        fields = np.empty_like(sources)
        fields[:, :-1] = self._between_cells.times(0, sources[:, :-1].reshape(count, -1)).reshape(
            count, SOURCES - 1, -1
        )
        fields[:, :2] += self._sheet * sources[:, :2]
        fields[:, -1] = self._between_cells.times(1, sources[:, -1]) + self._to_posts @ currents[posts]
        voltages = self.voltages(fields) + self._local @ currents
        voltages[posts] += self._to_posts.T @ sources[:, -1]
        return voltages

    def voltages(self, fields: ComplexArray) -> ComplexArray:
        """Along each unknown and probe, of the `fields` [cell, source, column] at the cells."""
        return _times(self.structure.sources.T, (fields * self._scale).reshape(-1, fields.shape[2]))

    def nearby(self) -> sparse.csr_array:
        """The static part between near cells: sparse, and close enough to the whole to guide an iteration."""
        inductive, capacitive = self.structure.nearby
        return self._local + self.kernels.ohms[0, 0] * inductive + self.kernels.ohms[1, 1] * capacitive

    def charges_to_posts(self, centres: ComplexArray, spreads: FloatArray | float) -> ComplexArray:
        """[charge, post], for charges with these `centres` and mean square distances from them."""
        start, end = self.structure.post_ends.T
        squares = np.abs(centres[:, None] - (start + end) / 2) ** 2 + np.abs(end - start) ** 2 / 12
        distances = np.sqrt(squares + np.reshape(spreads, (-1, 1)))
        return self.kernels.ohms[0, 0] * self.kernels.remainder.at(distances, 2)

    def _posts_and_ribbons(self) -> sparse.csr_array:
        structure, kernels = self.structure, self.kernels
        lumped = [
            ribbon.impedance(kernels.frequency, kernels.surface_resistance) for ribbon in structure.ribbons
        ]
        last = np.arange(structure.unknowns - len(lumped), structure.unknowns)
        rows, columns = (np.append(each, last) for each in np.meshgrid(structure.posts, structure.posts))
        values = np.append(self._between_posts(), lumped)
        return sparse.csr_array((values, (rows, columns)), (structure.sources.shape[1],) * 2)

    def _between_posts(self) -> ComplexArray:
        kernels, (start, end) = self.kernels, self.structure.post_ends.T
        points = (start[:, None] + np.outer(end - start, np.arange(0.5, _POST_PIECES) / _POST_PIECES)).ravel()
        distances = np.abs(points[:, None] - points)
        # Filaments this thick have the inductance of the sheet that they stand for.
        np.fill_diagonal(distances, np.repeat(np.abs(end - start), _POST_PIECES) / (2 * pi * _POST_PIECES))
        means = kernels.remainder.at(distances, 3).reshape((len(start), _POST_PIECES) * 2).mean(axis=(1, 3))
        height = 0.25 if kernels.board.medium == "stripline" else 1  # there two halves are in parallel
        return kernels.ohms[0, 0] * means + np.diag(kernels.surface_resistance * height / np.abs(end - start))


def _times(operator: sparse.sparray, values: ComplexArray) -> ComplexArray:
    """A real sparse matrix times a complex one, without making the first complex."""
    return (operator @ np.ascontiguousarray(values).view(float)).view(complex)
