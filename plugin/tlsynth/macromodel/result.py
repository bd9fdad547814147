"""A fitted model with the figures that say how good it is."""

from dataclasses import dataclass
from typing import Any

from tlsynth.base.errors import TlsynthError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.macromodel.rational_model import RationalModel

__all__ = ["Fit", "NoPassiveModel"]


class NoPassiveModel(TlsynthError):
    """No passive model comes near enough to the data. The message gives the figures."""


@dataclass(frozen=True, eq=False)
class Fit:
    """`model` is within `error` of `data` in every entry of S at every sample.

    It had to be within `allowed`: the `tolerance`, or more where the data have gain (`data_gain`, their
    largest singular value) or `noise` (zero unless it stood in the way). `peak_gain` bounds the model's
    largest singular value from 0 Hz to infinity.
    """

    data: Block
    model: RationalModel
    error: float
    tolerance: float
    allowed: float
    noise: float
    data_gain: float
    peak_gain: float
    reciprocal: bool

    def summary(self) -> str:
        size = "1 pole" if self.model.order == 1 else f"{self.model.order} poles"
        if self.model.delays.any():
            size += f" behind lines of up to {format_quantity(self.model.delays.max(), 's', 3)}"
        return (
            f"{size}, within {self.error:.2g} of the data ({self.data.span}), "
            f"{'reciprocal' if self.reciprocal else 'not reciprocal'}, "
            f"and passive at every frequency (largest gain {self.peak_gain:.6f})"
        )

    @property
    def warnings(self) -> list[str]:
        found = []
        if self.error > self.tolerance:
            causes = []
            if self.noise > self.tolerance:
                causes.append(f"noise or ripple of about {self.noise:.2g}")
            if self.data_gain > 1 + self.tolerance / 2:
                causes.append(f"a gain of {self.data_gain:.4f}")
            found.append(
                f"the model is off by up to {self.error:.2g}, since the data have {' and '.join(causes)}, "
                "which no passive network can follow"
            )
        points = len(self.data.frequencies)
        if points == 1:
            found.append(f"the data hold {self.data.span}, so the model says nothing true of a pulse")
        elif self.model.order >= points:
            found.append(
                f"{points} samples are too few to fix {self.model.order} poles, "
                "so the model may be wrong between them"
            )
        return found

    def as_json(self) -> dict[str, Any]:
        return {
            "poles": self.model.order,
            "delays_s": self.model.delays.tolist(),
            "max_error": self.error,
            "allowed_error": self.allowed,
            "data_noise": self.noise,
            "data_gain": self.data_gain,
            "passive": self.peak_gain < 1,
            "peak_gain": self.peak_gain,
            "reciprocal": self.reciprocal,
        }
