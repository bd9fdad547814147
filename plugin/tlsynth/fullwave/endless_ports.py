"""Ports that behave as endless feeds. Lengths are in board heights.

A source at the end of a strip radiates, and on a thick board the other ports would pick that up. So each
launch is continued by an unmeshed tail, which carries the voltage and current of the launch's end onwards
and fades out over several wavelengths. Voltage and current are then read at the reference plane.
"""

from dataclasses import dataclass
from math import pi

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.fullwave.extended_feeds import Launch
from tlsynth.fullwave.greens import wavenumber
from tlsynth.fullwave.impedance import Impedance
from tlsynth.fullwave.kernels import Kernels
from tlsynth.fullwave.linear_system import solve_currents
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.structure import SOURCES, Structure
from tlsynth.lines.single_strip import strip

__all__ = ["respond"]

_GAUSS = np.polynomial.legendre.leggauss(4)
_LAG = 3 * pi  # the phase by which the guided wave falls behind a free one along the tail
_STRIPLINE_TAIL = 8.0  # between two planes the field dies away within this


def respond(structure: Structure, z0: FloatArray, frequency: float) -> tuple[ComplexArray, ComplexArray]:
    """S for the ports' impedances `z0`, and the unknown currents for a unit wave into each port."""
    board, launches = structure.board, structure.launches
    feeds = strip(board, [launch.width * board.height for launch in launches], frequency)
    k0 = wavenumber(board, frequency)
    tails = [_Tail.of(*each, board, k0) for each in zip(launches, k0 * np.sqrt(feeds.eps_eff), strict=True)]
    kernels = Kernels(board, frequency, structure.extent + max(tail.length for tail in tails))
    impedance = Impedance(structure, kernels)

    # With a source of one volt behind the feed's own impedance, the tail's current towards the board is
    # I exp(-j beta x) + j sin(beta x) / Z, where I is the current into the launch's end.
    of_wave, of_source = np.stack([tail.induced(impedance) for tail in tails], axis=2)
    sources = structure.ends.T.toarray() - of_source / feeds.z0
    currents, drops = solve_currents(impedance, feeds.z0, of_wave, sources)

    z = feeds.z0[:, None]
    shortfall = np.array([tail.impedance_shortfall(kernels) for tail in tails])[:, None]
    v, i = (drops - sources[structure.unknowns :]) * z / (z - shortfall), structure.planes @ currents
    angles = ([tail.beta for tail in tails] * structure.plane_offsets)[:, None]
    v, i = np.cos(angles) * v - 1j * np.sin(angles) * i * z, np.cos(angles) * i - 1j * np.sin(angles) * v / z
    root = np.sqrt(z0)[:, None]
    per_wave = np.linalg.inv((v / root + i * root) / 2)
    return (v / root - i * root) / 2 @ per_wave, currents @ per_wave


@dataclass(frozen=True)
class _Tail:
    """`x` and `weights` are a quadrature rule outwards from the end of the `launch`."""

    launch: Launch
    beta: float
    length: float
    x: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, launch: Launch, beta: float, board: Board, k0: float) -> "_Tail":
        length = _STRIPLINE_TAIL if board.medium == "stripline" else _LAG / max(beta - k0, 0.25 * k0)
        bounds = [0.0]
        while bounds[-1] < length:
            bounds.append(min(length, bounds[-1] + min(max(1.0, 1.5 * bounds[-1]), pi / beta)))
        halves = np.diff(bounds)[:, None] / 2
        x = np.array(bounds)[:-1, None] + halves * (_GAUSS[0] + 1)
        return cls(launch, beta, length, x.ravel(), (halves * _GAUSS[1]).ravel())

    @property
    def _fade(self) -> FloatArray:
        return np.cos(pi * self.x / (2 * self.length)) ** 2

    def induced(self, impedance: Impedance) -> ComplexArray:
        """The voltage along every unknown and probe, for the currents exp(-j beta x) and j sin(beta x)."""
        launch, x, structure = self.launch, self.x, impedance.structure
        outgoing = np.exp(-1j * self.beta * x)
        waves, slopes = np.array([outgoing, -1j * outgoing.imag]), np.array([-outgoing, outgoing.real])
        fading = -pi / (2 * self.length) * np.sin(pi * x / self.length)
        currents = (waves * self._fade * self.weights).T
        outflows = -((1j * self.beta * slopes * self._fade + waves * fading) * self.weights).T

        local = launch.local(structure.cells.centres) - launch.length
        spread = launch.width**2 / 8
        distances = np.sqrt((local.real[:, None] - x) ** 2 + (local.imag**2 + spread)[:, None])
        vector, scalar = np.moveaxis(impedance.kernels.at(distances.astype(np.float32)), 2, 0)
        fields = np.zeros((len(local), SOURCES, 2), dtype=complex)
        fields[:, :2] = -xy(np.array(launch.outwards))[:, None] * (vector @ currents)[:, None]
        fields[:, -1] = scalar @ outflows
        voltages = impedance.voltages(fields)
        points = launch.at + launch.outwards * (launch.length + x)
        voltages[structure.posts] += impedance.charges_to_posts(points, spread).T @ outflows
        return voltages.T

    def impedance_shortfall(self, kernels: Kernels) -> float:
        """By how much potential over current is less than power over current squared, on an endless feed.

        The second is the impedance that a coaxial connector meets. It is half the slope, against beta, of
        the line's reaction on itself, and the first is the part of that slope with the kernels held fixed.
        """
        vector, scalar = kernels.at(np.hypot(self.x, self.launch.width / 2)).T
        slope = self.x * np.sin(self.beta * self.x) * (vector + self.beta**2 * scalar)
        return float((slope * self._fade @ self.weights).imag)
