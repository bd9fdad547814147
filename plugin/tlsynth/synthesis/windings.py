"""The short floating lines that transformers, baluns and line dividers are wound from."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from math import pi
from typing import Any

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit, Inductor, Line, Sweep
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.design import DesignRecord
from tlsynth.synthesis.checks import WOUND_OHMS, hard_to_build, require_between

__all__ = ["Winding", "chosen_impedance"]

_SHORT_DEGREES = 5.0
_DEGREES = (1e-3, 3600.0)
_CHOKE_OHMS = (1e-3, 1e9)  # reactance at f0
_IDEAL = (
    "The lines are ideal: their common-mode impedance is infinite, which hides the low-frequency limit "
    "and flatters balance and isolation. Give --choke, the inductance of one winding, to see the real ones."
)


def chosen_impedance(given: float | None, usual: float) -> float:
    """A line's impedance: the user's, if there is one."""
    if given is None:
        return usual
    return require_between("the line impedance", given, usual / 1000, usual * 1000, "ohm")


@dataclass(frozen=True)
class Winding:
    """The length of every line at f0, and the inductance (H) that it offers to common-mode current."""

    f0: float
    degrees: float
    choke: float | None

    @classmethod
    def of(
        cls,
        f0: float,
        degrees: float | None,
        length: float | None,
        velocity_factor: float,
        choke: float | None,
    ) -> "Winding":
        """Check a request, whose length is in `degrees` or else in metres."""
        f0 = require_positive("f0", f0)
        speed = SPEED_OF_LIGHT * require_between("the velocity factor", velocity_factor, 0.01, 1)
        if length is not None:
            if degrees is not None:
                raise InputError("give the lines' length in degrees or in metres, not both")
            degrees = 360 * f0 * require_positive("the line length", length) / speed
            if not _DEGREES[0] <= degrees <= _DEGREES[1]:
                raise InputError(
                    f"a line of {length:g} metres is {degrees / 360:.3g} wavelengths at "
                    f"{format_quantity(f0, 'Hz')}; check the units, as in 4cm"
                )
        elif velocity_factor != 1:
            raise InputError("a velocity factor only converts a length in metres: give --length too")
        if choke is not None:
            choke = require_positive("the choke inductance", choke)
            if not _CHOKE_OHMS[0] <= (reactance := 2 * pi * f0 * choke) <= _CHOKE_OHMS[1]:
                raise InputError(
                    f"a choke of {choke:g} henry is {reactance:.3g} ohm at {format_quantity(f0, 'Hz')}; "
                    "check the units, as in 10uH"
                )
        degrees = _SHORT_DEGREES if degrees is None else degrees
        return cls(f0, require_between("the line length", degrees, *_DEGREES, "degrees"), choke)

    def add(self, circuit: Circuit, z: float, near: tuple[str, str], far: tuple[str, str]) -> None:
        """Place one line between two (plus, minus) pairs, with its choke across the minus conductor."""
        circuit.add(Line.of_degrees(z, self.degrees, self.f0), *near, *far)
        if self.choke is not None and near[1] != far[1]:
            circuit.add(Inductor(self.choke), near[1], far[1])

    def design(
        self,
        circuit: Circuit,
        family: str,
        spec: dict[str, Any],
        etched_family: str,
        warnings: Iterable[str] = (),
    ) -> DesignRecord:
        """Finish a wound circuit. `etched_family` does the same job without floating lines."""
        hard = hard_to_build(
            (part.element.z0 for part in circuit.parts if isinstance(part.element, Line)),
            f"wind each from several cables in parallel, or use {etched_family}",
            f"use open-wire line, or {etched_family}",
            WOUND_OHMS,
        )
        return DesignRecord(
            circuit,
            self.f0,
            family,
            spec | asdict(self),
            sweep=Sweep(self.f0 / 100, 2 * self.f0, 200),
            notes=(_IDEAL,) if self.choke is None else (),
            warnings=(*warnings, *hard),
        )
