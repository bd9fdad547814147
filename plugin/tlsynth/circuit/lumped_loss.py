"""What makes an inductor or a capacitor lossy. Each piece is an ordinary R, L or C in a netlist."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError, keep_positive, require_positive

__all__ = ["LumpedLoss", "relative_permeability"]

_MOST_TERMS = 64


def relative_permeability(terms: Sequence[Sequence[float]], omega: ArrayLike) -> ComplexArray:
    """The sum of share / (1 + s lag + (s swing)^2) over `terms` of (share, lag, swing), at s = j `omega`."""
    s = 1j * np.asarray(omega)
    return np.sum([share / (1 + s * lag + (s * swing) ** 2) for share, lag, swing in terms], axis=0)


@dataclass(frozen=True)
class LumpedLoss:
    """`resistance`, in ohms, is in series with the part. The other two fields are for an inductor.

    `core` splits the inductance L into a chain of terms (share, lag, swing), whose shares add up to 1 and
    whose other two values are in seconds. A term is the inductance l = share L, with a resistor l / lag and
    a capacitor swing^2 / l across it. That follows a ferrite's complex permeability, and is always passive.

    `capacitance`, in farads, lies across the whole.
    """

    resistance: float = 0.0
    core: Sequence[Sequence[float]] = ()
    capacitance: float = 0.0

    def __post_init__(self) -> None:
        keep_positive(self, "resistance", "a part's series `resistance`", or_zero=True)
        keep_positive(self, "capacitance", "a winding's `capacitance`", or_zero=True)
        if len(self.core) > _MOST_TERMS or any(len(term) != 3 for term in self.core):
            raise InputError(f"a `core` has up to {_MOST_TERMS} terms, each of a share and two times")
        terms = tuple(
            (
                require_positive("a share of a `core`", share),
                require_positive("a lag of a `core`", lag),
                require_positive("a swing of a `core`", swing, or_zero=True),
            )
            for share, lag, swing in self.core
        )
        if terms and not isclose(sum(term[0] for term in terms), 1, rel_tol=1e-9):
            raise InputError("the shares of a `core` must add up to 1")
        object.__setattr__(self, "core", terms)

    def admittance(self, ideal: np.ndarray, omega: ArrayLike) -> ComplexArray:
        """Of the part whose admittance without loss is `ideal` at `omega` rad/s."""
        if self.core:
            ideal = ideal / relative_permeability(self.core, omega)
        return ideal / (1 + ideal * self.resistance) + 1j * np.asarray(omega) * self.capacitance
