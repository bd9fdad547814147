"""A rational model of S-parameters, behind one matched line at each port."""

from dataclasses import dataclass
from math import log, pi

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.fractions import order_of, terms

__all__ = ["RationalModel", "delay_factors"]


@dataclass(frozen=True, eq=False)
class RationalModel:
    """S is a sum of the `fractions.terms` of `poles`, each times a real matrix in `coefficients`.

    The poles are in hertz, that is, divided by 2 pi. Port k lies behind a lossless line of its reference
    impedance `z0[k]` (ohm) and the one-way delay `delays[k]` (s), which may be zero.
    """

    poles: ComplexArray
    coefficients: FloatArray
    delays: FloatArray
    z0: FloatArray

    @property
    def ports(self) -> int:
        return len(self.z0)

    @property
    def order(self) -> int:
        """The number of poles, which all entries share. A conjugate pair counts as two."""
        return order_of(self.poles)

    @property
    def settling_time(self) -> float:
        """Seconds for the longest echo to return, and then for the slowest pole to decay to a thousandth."""
        slowest = 2 * pi * np.min(-self.poles.real, initial=np.inf)
        return float(2 * self.delays.max() + log(1000) / slowest)

    def at(self, frequencies: ArrayLike) -> ComplexArray:
        """S at any frequencies (Hz), shape (frequencies, ports, ports). A complex one is s / (2 pi j)."""
        f = np.atleast_1d(np.asarray(frequencies))
        return np.tensordot(terms(self.poles, f), self.coefficients, 1) * delay_factors(self.delays, f)


def delay_factors(delays: FloatArray, frequencies: FloatArray) -> ComplexArray:
    """What matched lines of these one-way delays multiply each entry of S by."""
    one_way = np.exp(-2j * pi * frequencies[:, None] * delays)
    return one_way[:, :, None] * one_way[:, None, :]
