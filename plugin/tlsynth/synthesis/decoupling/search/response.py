"""The response of a wiring with its antennas attached, and its derivatives by the adjoint method.

This is the search's inner loop, so it is plain nodal analysis without the general solver's safeguards.
A line of admittance y whose propagation is g acts as two branches: y/2 tanh(g/2) across the sum of its ends'
voltages, and y/2 coth(g/2) across their difference. For a reciprocal network a change dy in a branch with
voltages v changes S by -2 dy v v^T, so one solution gives every derivative.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.circuit.loss import complex_nepers
from tlsynth.synthesis.decoupling.search.problem import Curve, Problem, admittance_of
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["BranchVoltages", "LoadedNetwork", "LoadedNodes", "Response"]

# Keeps a half-wave feed from being singular. Its powers do that for the free lines, which hardly ever land
# on a half wave, and for a junction whose lines have all faded away.
_DAMPING = 1e-9

BranchVoltages = tuple[ComplexArray, ...]


class Response(NamedTuple):
    """The solution for `values`, indexed by frequency first.

    `terms` is what the derivatives need of each part: a line's tanh(g/2). `matrix` holds the nodal
    admittances, and `voltages` are the nodes', for a unit current into each radio port.
    """

    values: FloatArray
    terms: ComplexArray
    matrix: ComplexArray
    voltages: ComplexArray
    s: ComplexArray


class LoadedNodes(ABC):
    """The radios, the antennas and the junctions at fixed `frequencies`. A subclass joins them with parts."""

    def __init__(self, problem: Problem, nodes: int, frequencies: FloatArray) -> None:
        self.antennas = n = problem.antennas
        self._frequencies = frequencies[:, None]
        load = admittance_of(problem.load.at(frequencies))
        self._conductance = load.real
        # All but the parts: the radios' terminations and the antennas.
        self._rest = np.tile(np.eye(nodes, dtype=complex) * _DAMPING**2, (len(frequencies), 1, 1))
        self._rest[:, :n, :n] = np.eye(n)
        self._rest[:, n : 2 * n, n : 2 * n] = load
        self._drive = np.eye(nodes, n, dtype=complex)[None]

    @abstractmethod
    def solve(self, values: FloatArray) -> Response: ...

    @abstractmethod
    def across_branches(self, voltages: ComplexArray) -> BranchVoltages:
        """For each branch that a part has, its voltages as [frequency, part, excitation]."""

    @abstractmethod
    def by_unknowns(self, response: Response, *by_branches: ComplexArray) -> ComplexArray:
        """The chain rule: derivatives [unknown, frequency, entry] from those by each branch's admittance."""

    def undelivered(self, response: Response) -> ComplexArray:
        """The Hermitian M for which a^H M a is the power, reflected or lost, that misses the antennas."""
        at_antennas = response.voltages[:, self.antennas : 2 * self.antennas]
        return np.eye(self.antennas) - 4 * adjoint(at_antennas) @ self._conductance @ at_antennas

    def power_adjoint(self, response: Response) -> ComplexArray:
        """Node voltages w: a change dY in the nodal matrix changes M by w^T dY v plus its adjoint."""
        antennas = slice(self.antennas, 2 * self.antennas)
        drive = np.zeros_like(response.voltages)
        drive[:, antennas] = 4 * self._conductance @ response.voltages[:, antennas].conj()
        return np.asarray(np.linalg.solve(response.matrix, drive), dtype=complex)

    def _solved(self, values: FloatArray, terms: ComplexArray, stamped: ComplexArray) -> Response:
        """`stamped` is the parts' nodal matrix, flattened, with a column for each frequency."""
        matrix = self._rest + stamped.T.reshape(self._rest.shape)
        voltages = np.asarray(np.linalg.solve(matrix, self._drive), dtype=complex)
        s = 2 * voltages[:, : self.antennas] - self._drive[:, : self.antennas]
        return Response(values, terms, matrix, voltages, s)


class LoadedNetwork(LoadedNodes):
    """One topology at fixed `frequencies`, ready for any line values."""

    def __init__(self, problem: Problem, wiring: Wiring, frequencies: FloatArray) -> None:
        super().__init__(problem, wiring.nodes, frequencies)
        self.lines = len(wiring)
        # Each kind of loss at f0, and how it changes with frequency beyond the growth of the line's angle.
        self._losses: list[tuple[Curve, ComplexArray]] = []
        if loss := problem.attenuation:
            for curve, unit in ((loss.conductor, (1, 0)), (loss.dielectric, (0, 1))):
                law = complex_nepers(*unit, loss.roughness, self._frequencies)
                self._losses.append((curve, law / self._frequencies))
        self._offset = 1j * wiring.offset + np.where(wiring.is_fixed, _DAMPING, _DAMPING**1.5)
        self._near, self._far = wiring.near, np.maximum(wiring.far, -1)
        self._is_through = (wiring.far >= 0)[:, None]
        self._stamps = _stamps(wiring)

    def solve(self, values: FloatArray) -> Response:
        """`values` begin with the wiring's, and any more are only kept."""
        admittance, radians = values[: self.lines], values[self.lines : 2 * self.lines]
        gamma = 1j + self._nepers(Curve.at, admittance)
        tanh = np.tanh((self._frequencies * (gamma * radians) + self._offset) / 2)
        half = admittance / 2
        branches = np.concatenate([half * tanh, half / tanh], axis=1)
        return self._solved(values, tanh, self._stamps @ branches.T)

    def across_branches(self, voltages: ComplexArray) -> BranchVoltages:
        """Each line's in-phase and antiphase voltages, indexed [frequency, line, excitation]."""
        near, far = voltages[:, self._near], np.where(self._is_through, voltages[:, self._far], 0)
        return near + far, near - far

    def by_unknowns(self, response: Response, *by_branches: ComplexArray) -> ComplexArray:
        in_phase, antiphase = by_branches
        admittance, radians = response.values[: self.lines], response.values[self.lines : 2 * self.lines]
        nepers, slope = self._nepers(Curve.at, admittance), self._nepers(Curve.slope, admittance)
        tanh, coth = response.terms, 1 / response.terms
        turn = self._frequencies * (admittance / 4)
        steep, flat = turn * (1 - tanh * tanh), turn * (1 - coth * coth)
        result = np.empty((2, self.lines, len(tanh), in_phase.shape[-1]), dtype=complex)
        for part, first, second in (
            (result[0], tanh / 2 + steep * (slope * radians), coth / 2 + flat * (slope * radians)),
            (result[1], steep * (1j + nepers), flat * (1j + nepers)),
        ):
            np.add(first[..., None] * in_phase, second[..., None] * antiphase, out=part.swapaxes(0, 1))
        return result.reshape(2 * self.lines, len(tanh), -1)

    def _nepers(
        self, read: Callable[[Curve, FloatArray], FloatArray], admittance: FloatArray
    ) -> ComplexArray | float:
        """Per radian, indexed [frequency, line]; or their slope by the admittance, if that is read."""
        return sum((law * read(curve, admittance) for curve, law in self._losses), 0.0)


def _stamps(wiring: Wiring) -> sparse.csc_array:
    """Maps the branches' admittances to the flattened nodal matrix."""
    nodes, lines = wiring.nodes, len(wiring)
    near, far = wiring.near, np.maximum(wiring.far, 0)
    cells = np.column_stack([near * nodes + near, far * nodes + far, near * nodes + far, far * nodes + near])
    gains = np.ones((2, lines, 4), dtype=complex)
    gains[:, wiring.far < 0, 1:] = 0
    gains[1, :, 2:] *= -1
    columns = np.arange(0, 8 * lines + 1, 4)
    return sparse.csc_array((gains.ravel(), np.tile(cells.ravel(), 2), columns), (nodes * nodes, 2 * lines))
