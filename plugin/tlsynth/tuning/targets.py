"""What a field solution is judged by. S is indexed [..., frequency, out, in], so many are judged at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import db, format_value
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.solver.nodal import attach_load

__all__ = ["Below", "Goal", "Near", "Target", "TargetValue"]

_STEEP_FROM = 0.85  # the part of a limit beyond which an error costs far more, until it is gross anyway
_STEEPNESS = 5.0


class TargetValue(NamedTuple):
    """A target's worst value. `is_met` is None for a target that is sought but not required."""

    key: str
    label: str
    value: float
    unit: str
    demand: str
    is_met: bool | None

    @property
    def rounded(self) -> float:
        return round(self.value, 2) + 0.0

    @property
    def text(self) -> str:
        return format_value(self.rounded, self.unit)

    def __str__(self) -> str:
        figure = f"{self.label} {self.text}"
        return f"{figure} (not {self.demand})" if self.is_met is False else figure


@dataclass(frozen=True)
class Target:
    """`measure(s)` gives values along a last axis. `pull` weighs the wish to do better than the limit."""

    key: str
    label: str
    measure: Callable[[ComplexArray], np.ndarray]
    limit: float
    pull: float = 1.0
    is_required: bool = True

    def errors(self, s: ComplexArray) -> np.ndarray:
        """Of size 1 at the limit."""
        return self.measure(s) / self.limit

    def residuals(self, s: ComplexArray) -> FloatArray:
        errors = self.errors(s)
        parts = [errors.real, errors.imag] if np.iscomplexobj(errors) else [errors]
        parts = [part * self.pull / np.sqrt(errors.shape[-1]) for part in parts]
        if self.is_required:
            parts.append(_STEEPNESS * np.log1p(np.maximum(np.abs(errors) - _STEEP_FROM, 0)))
        return np.concatenate(parts, axis=-1)

    def read(self, s: ComplexArray) -> TargetValue:
        values = self.measure(s)
        worst = values[np.argmax(np.abs(values))]
        is_met = bool(abs(worst) <= self.limit) if self.is_required else None
        return TargetValue(self.key, self.label, *self._shown(worst), is_met)

    def _shown(self, worst: complex) -> tuple[float, str, str]:
        raise NotImplementedError


@dataclass(frozen=True)
class Below(Target):
    """Waves that must stay under the amplitude `limit`. They are shown as a loss in dB."""

    def _shown(self, worst: complex) -> tuple[float, str, str]:
        return float(-db(worst)), "dB", f"{-db(self.limit):.3g} dB or more"


@dataclass(frozen=True)
class Near(Target):
    """`measure` gives departures from `wanted`, in `unit`, and they must be within `limit`."""

    unit: str = "dB"
    wanted: float = 0.0

    def _shown(self, worst: complex) -> tuple[float, str, str]:
        of = f" of {self.wanted:.4g} {self.unit}" if self.wanted else ""
        return self.wanted + float(worst.real), self.unit, f"within {self.limit:.2g} {self.unit}{of}"


@dataclass(frozen=True)
class Goal:
    """Targets for S at the board's ports, at ascending `frequencies` that include f0.

    `load` is the array's S at those frequencies. The targets then see the radio ports alone.
    `is_eased` says that a required limit was eased because the circuit itself is beyond it.
    """

    frequencies: FloatArray
    targets: Sequence[Target]
    load: ComplexArray | None = None
    is_eased: bool = False

    @property
    def is_band(self) -> bool:
        """Whether the targets hold across the frequencies. Up to three are f0 and its neighbours."""
        return len(self.frequencies) > 3

    def picked(self, frequencies: FloatArray, s: ComplexArray) -> ComplexArray | None:
        """`s` at the goal's frequencies, if `frequencies` has them all."""
        if not np.isin(self.frequencies, frequencies).all():
            return None
        return s[np.searchsorted(frequencies, self.frequencies)]

    def residuals(self, s: ComplexArray) -> FloatArray:
        """What tuning minimises, as a sum of squares."""
        s = self.loaded(s)
        none = np.zeros((*s.shape[:-3], 0))
        return np.concatenate([none, *(target.residuals(s) for target in self.targets)], axis=-1)

    def read(self, s: ComplexArray) -> list[TargetValue]:
        s = self.loaded(s)
        return [target.read(s) for target in self.targets]

    def strain(self, s: ComplexArray) -> float:
        """The largest error of a required target, as a part of its limit. Up to 1 the goal is met."""
        s = self.loaded(s)
        return max((float(np.abs(t.errors(s)).max()) for t in self.targets if t.is_required), default=0.0)

    def loaded(self, s: ComplexArray) -> ComplexArray:
        return s if self.load is None else attach_load(s, self.load)
