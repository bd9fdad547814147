"""The short floating lines that transformers, baluns and line dividers are wound from."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import pi

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit, Inductor, Line, Sweep
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.design import DesignRecord, Specification
from tlsynth.synthesis.request_checks import WOUND_OHMS, hard_to_build, require_between

__all__ = ["Winding", "chosen_impedance", "chosen_winding", "wound_design"]

_SHORT_DEGREES = 5.0
_DEGREES = (1e-3, 3600.0)
_CHOKE_OHMS = (1e-3, 1e9)  # reactance at f0
_IDEAL = (
    "The lines are ideal: their common-mode impedance is infinite, which hides the low-frequency limit "
    "and flatters balance and isolation. Give `choke`, the inductance of one winding, to see the real ones."
)


@dataclass(frozen=True, kw_only=True)
class Winding(Specification):
    """The length of every line at f0, and the inductance (H) that it offers to common-mode current.

    Each wound family's specification extends this.
    """

    f0: float
    degrees: float
    choke: float | None

    def add_line(self, circuit: Circuit, z: float, near: tuple[str, str], far: tuple[str, str]) -> None:
        """Place one line between two (plus, minus) pairs, with its choke across the minus conductor."""
        circuit.add(Line.of_degrees(z, self.degrees, self.f0), *near, *far)
        if self.choke is not None and near[1] != far[1]:
            circuit.add(Inductor(self.choke), near[1], far[1])


def chosen_impedance(what: str, given: float | None, usual: float) -> float:
    """A line's impedance: the user's, if there is one."""
    if given is None:
        return usual
    return require_between(what, given, usual / 1000, usual * 1000, "ohm")


def chosen_winding(
    f0: float, degrees: float | None, length: float | None, velocity_factor: float, choke: float | None
) -> Winding:
    """Check a request, whose length is in `degrees` or else in metres."""
    f0 = require_positive("`f0`", f0)
    speed = SPEED_OF_LIGHT * require_between("`velocity_factor`", velocity_factor, 0.01, 1)
    if length is not None:
        if degrees is not None:
            raise InputError("give the lines' length as `degrees` or as `length`, not both")
        degrees = 360 * f0 * require_positive("`length`", length) / speed
        if not _DEGREES[0] <= degrees <= _DEGREES[1]:
            raise InputError(
                f"`length` of {length:g} metres is {degrees / 360:.3g} wavelengths at "
                f"{format_quantity(f0, 'Hz')}; check the units, as in 4cm"
            )
    elif velocity_factor != 1:
        raise InputError("`velocity_factor` only converts a length in metres: give `length` too")
    if choke is not None:
        choke = require_positive("`choke`", choke)
        if not _CHOKE_OHMS[0] <= (reactance := 2 * pi * f0 * choke) <= _CHOKE_OHMS[1]:
            raise InputError(
                f"`choke` of {choke:g} henry is {reactance:.3g} ohm at {format_quantity(f0, 'Hz')}; "
                "check the units, as in 10uH"
            )
    degrees = _SHORT_DEGREES if degrees is None else degrees
    return Winding(f0=f0, degrees=require_between("`degrees`", degrees, *_DEGREES, "degrees"), choke=choke)


def wound_design(
    circuit: Circuit, family: str, spec: Winding, etched_family: str, warnings: Iterable[str] = ()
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
        spec.f0,
        family,
        spec.plain(),
        sweep=Sweep(spec.f0 / 100, 2 * spec.f0, 200),
        notes=(_IDEAL,) if spec.choke is None else (),
        warnings=(*warnings, *hard),
    )
