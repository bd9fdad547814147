"""How a line's loss varies with frequency. The solver, the netlists and the yield all use this one law."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import keep_positive

__all__ = ["Loss", "attenuation"]


def attenuation(conductor: ArrayLike, dielectric: ArrayLike, ratio: ArrayLike) -> FloatArray:
    """Nepers at `ratio` times the frequency at which copper loses `conductor` and the board `dielectric`."""
    return np.multiply(conductor, np.sqrt(ratio)) + np.multiply(dielectric, ratio)


@dataclass(frozen=True)
class Loss:
    """Attenuation of a whole line in nepers at `frequency`."""

    frequency: float
    conductor: float = 0.0
    dielectric: float = 0.0

    def __post_init__(self) -> None:
        keep_positive(self, "frequency", "the frequency of a loss")
        keep_positive(self, "conductor", "conductor loss", or_zero=True)
        keep_positive(self, "dielectric", "dielectric loss", or_zero=True)

    def nepers(self, frequencies: ArrayLike) -> FloatArray:
        ratio = np.asarray(frequencies, dtype=float) / self.frequency
        return attenuation(self.conductor, self.dielectric, ratio)
