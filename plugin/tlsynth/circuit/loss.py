"""How a line's loss varies with frequency. The solver, the netlists and the yield all use this one law.

A wave leaves a line multiplied by exp(-j w delay - N), where N is in complex nepers. The real part of N is
the attenuation. The imaginary part is the phase that causality ties to it, less the pure delay that makes it
zero at the frequency where the loss is stated. With s = j f / that frequency, N is made of

- sqrt(2 s) for smooth copper, whose real part is the root of the frequency;
- -(2 / pi) s ln s for the dielectric, whose real part is the frequency itself.

Both are analytic for Re s > 0, so the law holds at complex frequencies too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import keep_positive

__all__ = ["Loss", "complex_nepers", "complex_nepers_of", "roughness_factor"]

_HAMMERSTAD = 1.4


def roughness_factor(roughness: float) -> float:
    """Hammerstad's ratio of the loss of rough copper to that of smooth, for an rms height in skin depths.

    >>> roughness_factor(0.0), round(roughness_factor(1.0), 3)
    (1.0, 1.605)
    """
    return float(1 + 2 / np.pi * np.arctan(_HAMMERSTAD * roughness**2))


def complex_nepers(
    conductor: ArrayLike, dielectric: ArrayLike, roughness: ArrayLike, ratio: ArrayLike
) -> ComplexArray:
    """At `ratio` times the frequency of a `Loss` that has these three values."""
    copper, board = _per_neper(roughness, ratio)
    return np.multiply(conductor, copper) + np.multiply(dielectric, board)


@dataclass(frozen=True)
class Loss:
    """Attenuation of a whole line in nepers at `frequency`.

    `roughness` is the copper's rms height in skin depths there. `conductor` already includes its effect, so
    it only says how that loss changes with frequency.
    """

    frequency: float
    conductor: float = 0.0
    dielectric: float = 0.0
    roughness: float = 0.0

    def __post_init__(self) -> None:
        keep_positive(self, "frequency", "the frequency of a loss")
        keep_positive(self, "conductor", "conductor loss", or_zero=True)
        keep_positive(self, "dielectric", "dielectric loss", or_zero=True)
        keep_positive(self, "roughness", "the roughness of a loss", or_zero=True)

    def complex_nepers(self, frequencies: ArrayLike) -> ComplexArray:
        ratio = np.asarray(frequencies) / self.frequency
        return complex_nepers(self.conductor, self.dielectric, self.roughness, ratio)

    def nepers(self, frequencies: ArrayLike) -> FloatArray:
        """The attenuation alone."""
        return self.complex_nepers(frequencies).real


def complex_nepers_of(losses: Sequence[Loss | None], frequencies: np.ndarray) -> ComplexArray:
    """[frequency, line] for many lines, most of which share a board and so the costly part of the law."""
    nepers = np.zeros((len(frequencies), len(losses)), dtype=complex)
    laws = {(loss.frequency, loss.roughness) for loss in losses if loss}
    shapes = {law: _per_neper(law[1], frequencies / law[0]) for law in laws}
    for column, loss in enumerate(losses):
        if loss:
            copper, board = shapes[loss.frequency, loss.roughness]
            nepers[:, column] = loss.conductor * copper + loss.dielectric * board
    return nepers


def _per_neper(roughness: ArrayLike, ratio: ArrayLike) -> tuple[ComplexArray, ComplexArray]:
    """The laws of the copper and of the dielectric. Each is exactly 1 at a `ratio` of 1."""
    s = 1j * np.asarray(ratio)
    stated = _surface_impedance(np.asarray(1j), roughness)
    copper = (_surface_impedance(s, roughness) - s * stated.imag) / stated.real
    return copper, -2 / np.pi * s * np.log(np.where(s == 0, 1, s))


def _surface_impedance(s: ComplexArray, roughness: ArrayLike) -> ComplexArray:
    """The analytic function whose real part at s = j r is sqrt(r) times Hammerstad's factor there."""
    u = np.sqrt(_HAMMERSTAD * s) * roughness
    return np.sqrt(2 * s) * (1 + 2 / np.pi * (np.log(1 + u) - np.log(1 + u * u) / 2 + np.arctan(u)))
