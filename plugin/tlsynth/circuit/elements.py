"""Single lines and lumped elements, in SI units."""

from dataclasses import dataclass
from typing import ClassVar

from tlsynth.base.errors import keep_positive, require_positive
from tlsynth.circuit.loss import Loss

__all__ = ["Capacitor", "Inductor", "Line", "Resistor"]


@dataclass(frozen=True)
class Line:
    """A TEM line of real impedance `z0` (ohm) and one-way `delay` (s).

    Its pins are near plus, near minus, far plus, far minus. The two ends share no common-mode path.
    """

    z0: float
    delay: float
    loss: Loss | None = None
    pins: ClassVar[int] = 4

    def __post_init__(self) -> None:
        keep_positive(self, "z0", "a line's impedance")
        keep_positive(self, "delay", "a line's delay")

    @classmethod
    def of_degrees(cls, z0: float, degrees: float, f0: float) -> "Line":
        return cls(z0, degrees / (360 * require_positive("f0", f0)))

    @classmethod
    def quarter_wave(cls, z0: float, f0: float) -> "Line":
        return cls.of_degrees(z0, 90, f0)

    def degrees(self, frequency: float) -> float:
        return 360 * frequency * self.delay


@dataclass(frozen=True)
class Resistor:
    resistance: float
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "resistance", "a resistance")


@dataclass(frozen=True)
class Inductor:
    inductance: float
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "inductance", "an inductance")


@dataclass(frozen=True)
class Capacitor:
    capacitance: float
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "capacitance", "a capacitance")
