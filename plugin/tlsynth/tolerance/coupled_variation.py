"""Coupled lines under tolerance, many samples at a time."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import GROUND, Board, CoupledLines, CoupledLoss, Strips
from tlsynth.circuit.loss import complex_nepers
from tlsynth.lines.coupled_strips import coupled_lines
from tlsynth.solver.branches import line_admittances
from tlsynth.tolerance.surfaces import Surfaces
from tlsynth.tolerance.tolerances import Tolerances

__all__ = ["SectionModes", "VariedSection", "mesh_nets"]

# At exactly a half wave the mesh's admittances would be infinite, and cancel.
_LEAST_NEPERS = 1e-9


def mesh_nets(nets: tuple[str, ...]) -> list[tuple[str, str, str, str]]:
    """The pins of a line from each conductor to ground and to each other conductor.

    Modes differ from sample to sample, but any admittance matrix can be spread over these fixed branches.
    """
    n = len(nets) // 2
    return [
        (nets[i], GROUND, nets[n + i], GROUND) if i == j else (nets[i], nets[j], nets[n + i], nets[n + j])
        for i, j in zip(*np.triu_indices(n), strict=True)
    ]


class SectionModes(NamedTuple):
    """Each sample's modes: currents as [sample, mode, conductor], the other arrays as [sample, mode].

    The losses are in nepers at `frequency`, where the copper has `roughness`.
    """

    currents: FloatArray
    z0: FloatArray
    delay: FloatArray
    conductor: FloatArray
    dielectric: FloatArray
    frequency: float
    roughness: float

    def admittances(self, frequency: float) -> tuple[ComplexArray, ComplexArray]:
        """Of the lines of `mesh_nets`, in phase and in antiphase."""
        n = self.z0.shape[1]
        nepers = complex_nepers(self.conductor, self.dielectric, self.roughness, frequency / self.frequency)
        nepers.real = np.maximum(nepers.real, _LEAST_NEPERS)
        modal = line_admittances(self.z0, 2 * np.pi * frequency * self.delay, nepers).reshape(-1, 2, 1, n)
        matrix = (_transposed(self.currents)[:, None] * modal) @ self.currents[:, None]
        mesh = -matrix
        mesh[..., range(n), range(n)] = matrix.sum(axis=-1)
        rows, columns = np.triu_indices(n)
        return mesh[:, 0, rows, columns], mesh[:, 1, rows, columns]


class VariedSection:
    """Strips on a board are etched as one. Ideal lines vary in impedance and coupling instead."""

    def __init__(self, lines: CoupledLines, board: Board | None, f0: float, tolerances: Tolerances) -> None:
        self.lines, self._nominal = lines, _matrices(lines)
        self._frequency = lines.loss.frequency if lines.loss else f0
        self._roughness = lines.loss.roughness if lines.loss else 0.0
        modes = lines.modes()[1]
        is_etched = board is not None and lines.strips is not None
        self.surfaces = _surfaces(lines.strips, board, self._frequency, tolerances) if is_etched else None
        self._is_tem = modes[0].delay - modes[-1].delay < 1e-9 * modes[0].delay
        self._slowness_squared = (modes[0].delay / lines.length) ** 2

    def etched(self, etches: FloatArray, er: FloatArray, height: FloatArray) -> FloatArray:
        """L, C, R and G as [sample, 4, conductor, conductor], for `etches[sample, 1]`."""
        assert self.surfaces is not None
        change = self.surfaces.change(etches, er, height).reshape(-1, *self._nominal.shape)
        matrices = np.where(self._nominal.any(axis=(1, 2), keepdims=True), self._nominal + change, 0.0)
        if self._is_tem:  # interpolation must not part the speeds of the modes
            matrices[:, 0] = np.linalg.inv(matrices[:, 1]) * (self._slowness_squared * er)[:, None, None]
        return matrices

    def scaled(self, impedance: FloatArray, coupling: FloatArray, er: FloatArray) -> FloatArray:
        """The same for factors on the impedance level, the coupling and the permittivity.

        For a pair, `coupling` multiplies ln(Z_even / Z_odd), so even the tightest lines stay passive.
        """
        size = np.sqrt(self._nominal[0].diagonal())
        spread, axes = np.linalg.eigh(self._nominal[0] / np.outer(size, size))
        logarithms = np.log(impedance)[:, None] + np.outer(
            coupling - 1, np.log(spread) - np.log(spread).mean()
        )
        stretch = (size[:, None] * axes * np.exp(logarithms / 2)[:, None, :]) @ (axes.T / size)
        shrink = np.linalg.inv(stretch)
        matrices = np.repeat(self._nominal[None], len(er), axis=0)
        matrices[:, 0] = stretch @ self._nominal[0] @ _transposed(stretch)
        matrices[:, 1] = _transposed(shrink) @ self._nominal[1] @ shrink * er[:, None, None]
        return matrices

    def modes(self, matrices: FloatArray) -> SectionModes:
        """As `CoupledLines.modes`, for a batch."""
        inductance, capacitance, resistance, conductance = matrices.transpose(1, 0, 2, 3)
        root = np.linalg.cholesky(inductance)
        inverse = np.linalg.inv(root)
        if self._is_tem:
            rotation = np.linalg.eigh(inverse @ resistance @ _transposed(inverse))[1]
        else:
            rotation = np.linalg.eigh(_transposed(root) @ capacitance @ root)[1]
        voltages, currents = _transposed(root @ rotation), _transposed(rotation) @ inverse
        slowness = np.sqrt(_quadratic(voltages, capacitance))  # these modes have unit inductance
        length = self.lines.length
        conductor = _quadratic(currents, resistance) * slowness * length / 2
        dielectric = _quadratic(voltages, conductance) / slowness * length / 2
        return SectionModes(
            currents, 1 / slowness, slowness * length, conductor, dielectric, self._frequency, self._roughness
        )

    def element(self, matrices: FloatArray) -> CoupledLines:
        """The circuit element of one sample."""
        inductance, capacitance, resistance, conductance = (matrices + _transposed(matrices)) / 2
        loss = (
            CoupledLoss(self._frequency, resistance, conductance, self._roughness)
            if self.lines.loss
            else None
        )
        return CoupledLines(inductance, capacitance, self.lines.length, None, loss)


def _matrices(lines: CoupledLines) -> FloatArray:
    matrices = np.zeros((4, lines.conductors, lines.conductors))
    matrices[:2] = lines.inductance, lines.capacitance
    if lines.loss:
        matrices[2:] = lines.loss.resistance, lines.loss.conductance
    return matrices


@lru_cache(maxsize=8)
def _surfaces(strips: Strips, board: Board, f0: float, tolerances: Tolerances) -> Surfaces:
    def solve(varied: Board, etches: FloatArray) -> FloatArray:
        sections = (
            replace(strips, widths=np.add(strips.widths, etch), gaps=np.subtract(strips.gaps, etch))
            for etch in etches[:, 0]
        )
        return np.array([_matrices(coupled_lines(s, varied, 1.0, f0)).reshape(1, -1) for s in sections])

    narrowest = np.array([min(strips.widths)])
    # Capacitance is all but linear in the permittivity.
    return Surfaces(solve, board, tolerances, narrowest, min(strips.gaps, default=None), er_nodes=2)


def _transposed(matrices: FloatArray) -> FloatArray:
    return matrices.swapaxes(-1, -2)


def _quadratic(rows: FloatArray, matrices: FloatArray) -> FloatArray:
    return ((rows @ matrices) * rows).sum(axis=-1)
