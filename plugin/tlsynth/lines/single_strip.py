"""One strip on a board: its impedance, speed and loss from its width, and its width from its impedance.

Microstrip is scikit-rf's: Hammerstad and Jensen's statics with Kirschning and Jansen's dispersion.
Stripline, which scikit-rf lacks, is Cohn's exact flat strip, widened for thickness as Wheeler gives.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache
from math import pi, sqrt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Board, Line, Loss
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.circuit.loss import roughness_factor

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline
    from skrf.media import MLine

__all__ = ["Chart", "Strip", "chart", "dispersion_limit", "relative_roughness", "strip", "surface_resistance"]

_STEP = 1e-5  # relative step of the two derivatives that give the loss
_WIDTHS = (0.01, 100.0)  # the range of the formulas, in board heights
_HIGHEST = 0.13  # the dispersion formulas hold up to this height, in free-space wavelengths
# The formula for the dispersion of impedance has a pole at an effective permittivity of 1.02.
_FOAM = 1.2


class Strip(NamedTuple):
    """Impedance (ohm), effective permittivity, and the two losses in nepers per radian of length."""

    z0: FloatArray
    eps_eff: FloatArray
    conductor: FloatArray
    dielectric: FloatArray


def strip(board: Board, widths: ArrayLike, frequency: float) -> Strip:
    """Strips of `widths` (m) at `frequency` (Hz).

    >>> round(float(strip(Board(er=10, height=1e-3), 1e-3, 1e6).z0), 1)
    48.8
    """
    widths = np.asarray(widths, dtype=float)
    z0, eps_eff = _lossless(board, board.er, widths, frequency)
    # A loss tangent is an imaginary change of permittivity. This form also holds in air.
    filling = (_lossless(board, board.er * (1 + _STEP), widths, frequency)[1] / eps_eff - 1) / _STEP
    radians_per_metre = 2 * pi * frequency * np.sqrt(eps_eff) / SPEED_OF_LIGHT
    conductor = _resistance(board, widths, frequency) / (2 * z0 * radians_per_metre)
    return Strip(z0, eps_eff, conductor, filling * board.tan_delta / 2)


def dispersion_limit(board: Board) -> float:
    """The frequency (Hz) above which the board is too thick to guide one quasi-TEM wave."""
    surface_wave = 1 / (4 * sqrt(board.er - 1)) if board.er > 1 else np.inf
    wavelengths = 0.5 / sqrt(board.er) if board.medium == "stripline" else min(_HIGHEST, surface_wave)
    return wavelengths * SPEED_OF_LIGHT / board.height


def relative_roughness(board: Board, frequency: float) -> float:
    """The rms roughness of the metal in skin depths."""
    return board.roughness * sqrt(pi * frequency * MU_0 * board.conductivity)


def surface_resistance(board: Board, frequency: float) -> float:
    """Ohms per square of metal that is many skin depths thick, with its roughness."""
    smooth = sqrt(pi * frequency * MU_0 / board.conductivity)
    return smooth * roughness_factor(relative_roughness(board, frequency))


@dataclass(frozen=True)
class Chart:
    """A board's strips at one frequency, by impedance. Outside `z_range` the nearest strip stands in."""

    frequency: float
    z_range: tuple[float, float]
    _curves: CubicSpline
    _roughness: float

    def covers(self, z0: float) -> bool:
        return self.z_range[0] <= z0 <= self.z_range[1]

    def width(self, z0: ArrayLike) -> FloatArray:
        return np.exp(self._at(z0)[..., 0])

    def length(self, line: Line) -> float:
        return line.delay * SPEED_OF_LIGHT / sqrt(self._at(line.z0)[1])

    def attenuation(self, z0: ArrayLike) -> FloatArray:
        """Nepers per radian."""
        return self._at(z0)[..., 2:].sum(axis=-1)

    def loss(self, line: Line) -> Loss:
        radians = 2 * pi * self.frequency * line.delay
        conductor, dielectric = radians * self._at(line.z0)[2:]
        return Loss(self.frequency, conductor, dielectric, self._roughness)

    def _at(self, z0: ArrayLike) -> FloatArray:
        return self._curves(np.log(np.clip(z0, *self.z_range)))


@lru_cache(maxsize=64)
def chart(board: Board, frequency: float) -> Chart:
    from scipy.interpolate import CubicSpline

    narrowest = max(_WIDTHS[0] * board.height, board.thickness / 4)
    widths = np.geomspace(narrowest, _WIDTHS[1] * board.height, 600)
    strips = strip(board, widths, frequency)
    # On a board that is too thick, the formulas turn back at some width. The chart ends there.
    falling = int(np.argmin(np.append(np.diff(strips.z0) < 0, False))) + 1
    z0 = strips.z0[:falling][::-1]
    values = np.column_stack([np.log(widths), *strips[1:]])[:falling][::-1]
    curves = CubicSpline(np.log(z0), values)
    return Chart(frequency, (float(z0[0]), float(z0[-1])), curves, relative_roughness(board, frequency))


def _lossless(board: Board, er: float, widths: FloatArray, frequency: float) -> tuple[FloatArray, FloatArray]:
    if board.medium == "stripline":
        return _in_air(board, widths) / sqrt(er), np.full(widths.shape, er)
    from skrf.media.mline import kirsching_er, kirsching_zl

    z0, static, widened = _media().analyse_quasi_static(
        er, widths, board.height, board.thickness, "hammerstadjensen"
    )
    ratio = widened / board.height
    gigahertz_mm = min(frequency, dispersion_limit(board)) * board.height * 1e-6
    eps_eff = kirsching_er(ratio, gigahertz_mm, er, static)
    if er >= _FOAM:
        z0 = kirsching_zl(ratio, gigahertz_mm, er, static, eps_eff, z0)[0]
    return z0, eps_eff


@cache
def _media() -> MLine:
    """For its formulas only: an `MLine` holds one width, and by default changes the permittivity."""
    from skrf import Frequency
    from skrf.media import MLine

    return MLine(Frequency(1, 1, 1, "Hz"), disp="none")


def _in_air(board: Board, widths: FloatArray, recess: ArrayLike = 0.0) -> FloatArray:
    """The impedance without the dielectric, with every metal surface moved `recess` into the metal."""
    height = board.height + 2 * np.asarray(recess)
    w, t = (widths - 2 * np.asarray(recess)) / height, (board.thickness - 2 * np.asarray(recess)) / height
    if board.medium == "microstrip":
        return _media().analyse_quasi_static(1.0, w, 1.0, float(t), "hammerstadjensen")[0]
    from scipy.special import ellipkm1

    if board.thickness:
        narrow = (t / (4 * pi * (w + 1.1 * t))) ** (6 * (1 - t) / (3 - t))
        w = (w + t / pi * (1 - np.log((t / (2 - t)) ** 2 + narrow) / 2)) / (1 - t)
    angle = pi * w / 2
    # For a wide strip K(tanh) is ln(4 cosh), whose cosh would overflow.
    wide = np.where(angle < 20, ellipkm1(np.cosh(np.minimum(angle, 20)) ** -2), angle + np.log(2))
    return MU_0 * SPEED_OF_LIGHT / 4 * ellipkm1(np.tanh(angle) ** 2) / wide


def _resistance(board: Board, widths: FloatArray, frequency: float) -> FloatArray:
    """Ohms per metre by Wheeler's rule, as in the field solver.

    scikit-rf's own formula takes no account of the metal's thickness, and is 20 to 65 % high at 50 ohm.
    """
    if not board.thickness:
        return np.zeros(widths.shape)
    recess = 10 * _STEP * board.thickness
    growth = (_in_air(board, widths, recess) - _in_air(board, widths, -recess)) / (2 * recess)
    skin = surface_resistance(board, frequency) * growth / (MU_0 * SPEED_OF_LIGHT)
    return np.hypot(skin, 1 / (board.conductivity * board.thickness * widths))
