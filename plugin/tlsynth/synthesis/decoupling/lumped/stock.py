"""The capacitors and inductors that can be bought for one frequency.

The search knows a part by its size: the magnitude of its susceptance at f0, times the ports' impedance.
"""

from dataclasses import dataclass
from functools import cached_property
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Capacitor, Inductor
from tlsynth.synthesis.standard_values import values_between

__all__ = ["HIGHEST_FREQUENCY", "Stock", "value_text"]

HIGHEST_FREQUENCY = 6e9  # by then, only a few values are left of either kind

_LEAST_FARADS, _LEAST_HENRIES = 0.2e-12, 1e-9
# Of a small chip part. A part's resonance with its stray must lie this many times above f0.
_STRAY_HENRIES, _STRAY_FARADS, _CLEARANCE = 0.3e-9, 0.08e-12, 2
# Reactances in ohms. Below the first a part is lost in its joints; a coil above the second is a choke.
_LEAST_REACTANCE, _MOST_COIL_REACTANCE = 1.0, 1000.0
_MOST_CAPACITOR_REACTANCE = 1e4
_DIGITS = 5  # as many as are printed


def value_text(is_inductor: bool, value: float, digits: int = _DIGITS) -> str:
    """As a catalogue has it, which knows nothing below picofarads and nanohenries.

    >>> value_text(False, 5.76e-13, 2), value_text(True, 1.2e-6)
    ('0.58 pF', '1.2 uH')
    """
    rounded = float(f"{value:.{digits}g}")
    unit, least, prefix = ("H", 1e-9, "n") if is_inductor else ("F", 1e-12, "p")
    return f"{rounded / least:g} {prefix}{unit}" if rounded < least else format_quantity(rounded, unit)


@dataclass(frozen=True)
class Stock:
    """A Q of None is an ideal part. Without a `series`, any value in the range will do."""

    f0: float
    z0: float
    q_inductor: float | None
    q_capacitor: float | None
    series: str | None = None

    def value_range(self, is_inductor: bool) -> tuple[float, float]:
        """In henries or farads."""
        omega = 2 * pi * self.f0
        resonant = (_CLEARANCE * omega) ** -2
        if is_inductor:
            low = max(_LEAST_HENRIES, _LEAST_REACTANCE / omega)
            high = min(resonant / _STRAY_FARADS, _MOST_COIL_REACTANCE / omega)
        else:
            low = max(_LEAST_FARADS, 1 / (omega * _MOST_CAPACITOR_REACTANCE))
            high = min(resonant / _STRAY_HENRIES, 1 / (omega * _LEAST_REACTANCE))
        return float(f"{low:.2g}"), float(f"{high:.2g}")

    @property
    def description(self) -> str:
        farads, henries = (
            " to ".join(value_text(kind, value) for value in self.value_range(kind)) for kind in (False, True)
        )
        return f"{farads} and {henries}"

    def size(self, is_inductor: bool, value: ArrayLike) -> FloatArray:
        times_omega = 2 * pi * self.f0 * np.asarray(value, dtype=float)
        return self.z0 / times_omega if is_inductor else self.z0 * times_omega

    @cached_property
    def limits(self) -> FloatArray:
        """The least and the greatest size: a row for capacitors, and one for inductors."""
        if self.series is not None:
            return np.array([sizes[[0, -1]] for sizes in self._standard])
        return np.sort([self.size(kind, self.value_range(kind)) for kind in (False, True)])

    def element(self, is_inductor: bool, size: float, *, is_exact: bool = False) -> Capacitor | Inductor:
        """The part with its loss. Unless it `is_exact`, its value is the one that is printed."""
        omega = 2 * pi * self.f0
        value = self.z0 / (omega * size) if is_inductor else size / (omega * self.z0)
        if not is_exact:
            value = float(f"{value:.{_DIGITS}g}")
        kind, q = (Inductor, self.q_inductor) if is_inductor else (Capacitor, self.q_capacitor)
        return kind(value) if q is None else kind.with_q(value, q, self.f0)

    def nearest(self, is_inductor: bool, size: float) -> float:
        """The size of the nearest standard value."""
        sizes = self._standard[int(is_inductor)]
        return float(sizes[np.abs(sizes - size).argmin()])

    def nearest_pair(self, is_inductor: bool, size: float) -> tuple[float, float]:
        """The sizes of a standard part and of a smaller capacitor across it, that together come nearest.

        The second is 0 if no pair is nearer than one part alone.
        """
        capacitors, sizes = self._standard[0], self._standard[int(is_inductor)]
        # A large capacitor across an inductor would make a resonator, with the loss of one.
        extras = np.append(0.0, capacitors[capacitors <= max(size / 2, 3 * capacitors[0])])
        totals = sizes - extras[:, None] if is_inductor else sizes + extras[:, None]
        extra, main = np.unravel_index(np.abs(totals - size).argmin(), totals.shape)
        return float(sizes[main]), float(extras[extra])

    @cached_property
    def _standard(self) -> list[FloatArray]:
        assert self.series is not None
        values = [values_between(self.series, *self.value_range(kind)) for kind in (False, True)]
        return [np.sort(self.size(bool(kind), each)) for kind, each in enumerate(values)]
