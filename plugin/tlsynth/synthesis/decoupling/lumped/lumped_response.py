"""The response of capacitors and inductors with the antennas attached, and its derivatives.

A part of quality Q has the series resistance X / Q at f0, so its admittance is proportional to its size.
"""

from math import inf

import numpy as np
from scipy import sparse

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.synthesis.decoupling.lumped.lumps import EARTH, Lumps
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.response import BranchVoltages, LoadedNodes, Response

__all__ = ["LoadedLumps"]

_TRACE = 1e-13  # of a part that has faded away stays, so that no group of junctions floats


class LoadedLumps(LoadedNodes):
    """One topology at fixed `frequencies`, ready for any sizes."""

    def __init__(self, problem: Problem, stock: Stock, lumps: Lumps, frequencies: FloatArray) -> None:
        nodes = lumps.nodes
        super().__init__(problem, nodes, frequencies)
        inductor = 1 / (stock.q_inductor or inf) + 1j * self._frequencies
        capacitor = 1 / (stock.q_capacitor or inf) - 1j / self._frequencies
        self._per_size = 1 / np.where(lumps.is_inductor, inductor, capacitor).astype(complex)
        self._near, self._far = near, far = lumps.near, np.maximum(lumps.far, 0)
        self._is_through = (lumps.far != EARTH)[:, None]
        cells = np.column_stack(
            [near * nodes + near, far * nodes + far, near * nodes + far, far * nodes + near]
        )
        gains = np.where(self._is_through, [1, 1, -1, -1], [1, 0, 0, 0]).astype(complex)
        columns = np.arange(0, 4 * lumps.count + 1, 4)
        self._stamps = sparse.csc_array((gains.ravel(), cells.ravel(), columns), (nodes * nodes, lumps.count))

    def solve(self, values: FloatArray) -> Response:
        return self._solved(values, self._per_size, self._stamps @ (self._per_size * (values + _TRACE)).T)

    def across_branches(self, voltages: ComplexArray) -> BranchVoltages:
        return (voltages[:, self._near] - np.where(self._is_through, voltages[:, self._far], 0),)

    def by_unknowns(self, response: Response, *by_branches: ComplexArray) -> ComplexArray:
        return np.ascontiguousarray((response.terms[..., None] * by_branches[0]).swapaxes(0, 1))
