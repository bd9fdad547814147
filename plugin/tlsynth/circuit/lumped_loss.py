"""What makes an inductor or a capacitor lossy. Each piece is an ordinary R, L or C in a netlist."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError, keep_positive, require_positive

__all__ = ["LumpedLoss", "branch_share"]

_MOST_BRANCHES = 64


def branch_share(branch: Sequence[float], omega: ArrayLike) -> ComplexArray:
    """The current in one branch of a core, over that in the inductor which it shunts."""
    resistance, inductance, elastance = branch
    s = 1j * np.asarray(omega)
    if elastance:
        return s * s / (elastance + s * (resistance + s * inductance))
    return s / (resistance + s * inductance)


@dataclass(frozen=True)
class LumpedLoss:
    """`resistance`, in ohms, is in series with the part. The other two fields are for an inductor.

    `core` lists branches across the inductor. Each is a resistor, an inductor and a capacitor in series,
    given as R, L and 1 / C for each henry of the inductor, where a zero leaves L or C out. That can follow a
    ferrite's complex permeability, scales with the turns as a winding does, and is always passive.

    `capacitance`, in farads, lies across the whole.
    """

    resistance: float = 0.0
    core: Sequence[Sequence[float]] = ()
    capacitance: float = 0.0

    def __post_init__(self) -> None:
        keep_positive(self, "resistance", "a part's series `resistance`", or_zero=True)
        keep_positive(self, "capacitance", "a winding's `capacitance`", or_zero=True)
        if len(self.core) > _MOST_BRANCHES or any(len(branch) != 3 for branch in self.core):
            raise InputError(f"a `core` has up to {_MOST_BRANCHES} branches, each of three values")
        branches = tuple(
            (
                require_positive("a resistance of a `core`", resistance),
                require_positive("an inductance of a `core`", inductance, or_zero=True),
                require_positive("an elastance of a `core`", elastance, or_zero=True),
            )
            for resistance, inductance, elastance in self.core
        )
        object.__setattr__(self, "core", branches)

    def admittance(self, ideal: np.ndarray, omega: ArrayLike) -> ComplexArray:
        """Of the part whose admittance without loss is `ideal` at `omega` rad/s."""
        inner = ideal * (1 + sum(branch_share(branch, omega) for branch in self.core))
        return inner / (1 + inner * self.resistance) + 1j * np.asarray(omega) * self.capacitance
