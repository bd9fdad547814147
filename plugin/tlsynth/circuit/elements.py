"""Single lines and lumped elements, in SI units."""

from dataclasses import dataclass
from math import pi
from typing import ClassVar, overload

from tlsynth.base.errors import InputError, keep_positive, require_positive
from tlsynth.circuit.loss import Loss
from tlsynth.circuit.lumped_loss import LumpedLoss

__all__ = ["Capacitor", "Inductor", "Line", "LineInDegrees", "Resistor"]


@dataclass(frozen=True)
class LineInDegrees:
    """A line that has no frequency yet. `connect` gives it the f0 of the design that it joins."""

    z0: float
    degrees: float


@dataclass(frozen=True)
class Line:
    """A TEM line.

    Its four pins are near plus, near minus, far plus and far minus. The two ends share no common-mode path.
    Placed on two nets, it runs between them over ground.

    Parameters
    ----------
    z0 : float
        The characteristic impedance in ohms, real and above zero.
    delay : float
        The one-way delay in seconds. With loss, it is the phase delay at the frequency of the loss.
    loss : Loss, optional
        The attenuation, which `Design.on_board` fills in. Without it the line is lossless.

    Raises
    ------
    InputError
        If `z0` or `delay` is not a finite number above zero.

    Examples
    --------
    >>> Line.quarter_wave(70.7, 1e9).delay
    2.5e-10
    >>> Line(50, 1e-9).degrees(0.5e9)
    180.0
    """

    z0: float
    delay: float
    loss: Loss | None = None
    pins: ClassVar[int] = 4

    def __post_init__(self) -> None:
        keep_positive(self, "z0", "`Line.z0`: a line's impedance")
        keep_positive(self, "delay", "`Line.delay`: a line's delay")

    @overload
    @classmethod
    def of_degrees(cls, z0: float, degrees: float, f0: float) -> "Line": ...

    @overload
    @classmethod
    def of_degrees(cls, z0: float, degrees: float, f0: None = None) -> LineInDegrees: ...

    @classmethod
    def of_degrees(cls, z0: float, degrees: float, f0: float | None = None) -> "Line | LineInDegrees":
        """A line of `z0` ohms that is `degrees` long at `f0` Hz.

        `f0` may be left out for a part of `connect`, which uses its own.
        """
        degrees = require_positive("`degrees`", degrees)
        if f0 is None:
            return LineInDegrees(require_positive("`z0`", z0), degrees)
        return cls(z0, degrees / (360 * require_positive("`f0`", f0)))

    @classmethod
    def quarter_wave(cls, z0: float, f0: float) -> "Line":
        """A line of `z0` ohms that is 90 degrees long at `f0` Hz."""
        return cls.of_degrees(z0, 90, require_positive("`f0`", f0))

    def degrees(self, frequency: float) -> float:
        """The electrical length at `frequency` Hz, without the dispersion that comes with loss."""
        return 360 * frequency * self.delay


@dataclass(frozen=True)
class Resistor:
    """An ideal resistor, with two pins and the impedance R.

    Parameters
    ----------
    resistance : float
        In ohms, above zero.

    Raises
    ------
    InputError
        If `resistance` is not a finite number above zero.

    Examples
    --------
    >>> import tlsynth
    >>> circuit = tlsynth.Circuit(["a", "b"])
    >>> circuit.add(tlsynth.Resistor(100), "a", "b")
    'R1'
    >>> round(float(abs(tlsynth.Design(circuit, f0=1e9).s(1e9)[0, 1, 0])), 3)
    0.5
    """

    resistance: float
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "resistance", "`resistance`")


@dataclass(frozen=True)
class Inductor:
    """An inductor, with two pins and the impedance j 2 pi f L.

    Parameters
    ----------
    inductance : float
        In henries, above zero. On a core, it is the value at low frequency.
    loss : LumpedLoss, optional
        What `with_q` or a ferrite core adds. Without it the inductor is ideal.

    Raises
    ------
    InputError
        If `inductance` is not a finite number above zero.

    Examples
    --------
    >>> import tlsynth
    >>> circuit = tlsynth.Circuit(["a", "b"])
    >>> circuit.add(tlsynth.Inductor(15.9e-9), "a", "b")
    'L1'
    >>> round(float(abs(tlsynth.Design(circuit, f0=1e9).s(1e9)[0, 1, 0])), 3)
    0.707
    """

    inductance: float
    loss: LumpedLoss | None = None
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "inductance", "`inductance`")

    @classmethod
    def with_q(cls, inductance: float, q: float, f0: float) -> "Inductor":
        """With the fixed series resistance that gives it the quality factor `q` at `f0` Hz."""
        reactance = 2 * pi * require_positive("`f0`", f0) * require_positive("`inductance`", inductance)
        return cls(inductance, LumpedLoss(reactance / require_positive("`q`", q)))


@dataclass(frozen=True)
class Capacitor:
    """A capacitor, with two pins and the impedance 1 / (j 2 pi f C).

    Parameters
    ----------
    capacitance : float
        In farads, above zero.
    loss : LumpedLoss, optional
        What `with_q` adds. Without it the capacitor is ideal.

    Raises
    ------
    InputError
        If `capacitance` is not a finite number above zero.

    Examples
    --------
    >>> import tlsynth
    >>> circuit = tlsynth.Circuit(["a", "b"])
    >>> circuit.add(tlsynth.Capacitor(1.59e-12), "a", "b")
    'C1'
    >>> round(float(abs(tlsynth.Design(circuit, f0=1e9).s(1e9)[0, 1, 0])), 3)
    0.707
    """

    capacitance: float
    loss: LumpedLoss | None = None
    pins: ClassVar[int] = 2

    def __post_init__(self) -> None:
        keep_positive(self, "capacitance", "`capacitance`")
        if self.loss and (self.loss.core or self.loss.capacitance):
            raise InputError("a capacitor's `loss` can only be a series resistance")

    @classmethod
    def with_q(cls, capacitance: float, q: float, f0: float) -> "Capacitor":
        """With the fixed series resistance that gives it the quality factor `q` at `f0` Hz."""
        siemens = 2 * pi * require_positive("`f0`", f0) * require_positive("`capacitance`", capacitance)
        return cls(capacitance, LumpedLoss(1 / (siemens * require_positive("`q`", q))))
