"""From a request to a wound design: choosing the turns, and saying what to beware of."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import log10, pi, sqrt
from typing import NamedTuple

import numpy as np

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit, Inductor, Line, Sweep
from tlsynth.design import DesignRecord
from tlsynth.lines.choke_fit import choke_admittance
from tlsynth.synthesis.compliance import Requirement
from tlsynth.synthesis.request_checks import WOUND_OHMS, hard_to_build
from tlsynth.synthesis.wound.hazards import hazards
from tlsynth.synthesis.wound.request import WindingRequest
from tlsynth.synthesis.wound.winding import Winder, Winding, wound_lines

__all__ = ["Wound", "cable_warnings", "wound_design"]

_WEAKEST = 0.8  # of the nominal permeability
_CHOKE_OVER_PORTS = 20
_STRAY_FARADS = 1e-12
_STRAY_MATTERS = 1.5  # as a factor on the choke's impedance
_WRONG_CABLE = 1.2  # as a factor on the line's impedance
_IDEAL = (
    "The lines are ideal: their common-mode impedance is infinite, which hides the low-frequency limit "
    "and flatters balance and isolation. Give `choke`, the inductance of one winding, to see the real ones."
)
_NO_CORE = "There is no `core`, so the choke is ideal: it has no loss, and neither warms nor saturates."
_TRUST = (
    "Ferrite varies by 20 % from core to core, and more with heat and drive, so trust the choke's impedance "
    "and watts no further than that. A temperature rise is for a steady carrier in open, still air, and may "
    "be out by a factor of two."
)


class Wound(NamedTuple):
    """`wanted_ohm` has the impedances that the theory asks of the lines."""

    circuit: Circuit
    spec: Winding
    wanted_ohm: list[float]
    warnings: tuple[str, ...] = ()


def wound_design(
    request: WindingRequest,
    wind: Callable[[Winder], Wound],
    requirements: Callable[[DesignRecord], list[Requirement]],
    family: str,
    etched_family: str,
) -> DesignRecord:
    """`etched_family` does the same job without floating lines."""

    def designed(wound: Wound) -> DesignRecord:
        return DesignRecord(
            wound.circuit, wound.spec.f0, family, wound.spec.plain(), sweep=_sweep(wound.spec)
        )

    def shortfalls(winder: Winder) -> tuple[float, ...]:
        assert winder.choke is not None
        weak = replace(winder.choke, inductance=_WEAKEST * winder.choke.inductance)
        design = designed(wind(replace(winder, choke=weak)))
        return _shortfalls(design, weak, requirements(design))

    winders, notes, warnings = request.choices()
    winder = winders[0]
    if winder.spec.core and request.turns is None:
        winder, note = _with_best_turns(winders, shortfalls)
        notes += (note,)
    wound = wind(winder)
    if wound.spec.has_real_choke and not any(choke for _, choke in wound_lines(wound.circuit)):
        raise InputError(
            "a 1:1 transformer is one line, grounded at both ends, so `core` or `choke` would do nothing; "
            "a balun isolates its load"
        )
    design = designed(wound)
    warnings += (
        *wound.warnings,
        *hard_to_build(
            (part.element.z0 for part in wound.circuit.parts if isinstance(part.element, Line)),
            f"wind each from several cables in parallel, or use {etched_family}",
            f"use open-wire line, or {etched_family}",
            WOUND_OHMS,
        ),
        *cable_warnings(design, wound.wanted_ohm),
        *_stray_warnings(design, winder),
    )
    return replace(design, notes=(*notes, *_notes(design, wound.spec)), warnings=warnings)


def cable_warnings(design: DesignRecord, wanted_ohm: list[float]) -> Iterator[str]:
    """Of a cable of the wrong impedance, and of too much power."""
    spec = Winding.of(design)
    cable = spec.stock
    if cable and any(max(cable.z0 / z, z / cable.z0) > _WRONG_CABLE for z in wanted_ohm):
        wanted = " and ".join(f"{z:.3g}" for z in wanted_ohm)
        yield (
            f"{cable.name} has {cable.z0:.3g} ohm where the design wants {wanted} ohm, so the match worsens "
            "as the frequency rises"
        )
    for hazard in hazards(design):
        if hazard.value > hazard.caution:
            yield f"at {spec.power:g} W {hazard.finding}: {hazard.advice}"


def _with_best_turns(
    winders: list[Winder], shortfalls: Callable[[Winder], tuple[float, ...]]
) -> tuple[Winder, str]:
    tried = []
    for winder in winders:
        tried.append((shortfalls(winder), winder))
        if not any(tried[-1][0]):
            return winder, (
                f"The turns are the fewest, {winder.spec.turns}, that meet the specification with a core 20 "
                f"% weak and give a choke of {_CHOKE_OVER_PORTS} times the ports' impedance."
            )
    missed, winder = min(tried, key=lambda entry: entry[0])
    aims = (
        "survive the power",
        "meet the specification",
        "stay clear of heat and saturation",
        "give an ample choke",
    )
    first_missed = next(aim for aim, miss in zip(aims, missed, strict=True) if miss)
    return winder, (
        f"No number of turns from 1 to {len(winders)} meets every aim with a core 20 % weak; "
        f"{winder.spec.turns} come nearest, but do not {first_missed}."
    )


def _shortfalls(design: DesignRecord, choke: Inductor, requirements: list[Requirement]) -> tuple[float, ...]:
    """By how much each aim is missed, the most important first. Zero is met."""
    in_use = hazards(design, with_faults=False)
    level = sqrt(design.ports[0].z0 * design.ports[1].z0)
    siemens = np.abs(choke_admittance(choke, Winding.of(design).judged_frequencies)).max()
    misses = (
        max((hazard.value / hazard.limit - 1 for hazard in in_use), default=0.0),
        max(max(wanted.low - wanted.value, wanted.value - wanted.high) for wanted in requirements),
        max((hazard.value / hazard.caution - 1 for hazard in in_use), default=0.0),
        log10(_CHOKE_OVER_PORTS * level * siemens),
    )
    # Rounded, so that a miss which the turns hardly change leaves the choice to the next aim.
    return tuple(round(max(miss, 0.0), digits) for miss, digits in zip(misses, (2, 1, 2, 3), strict=True))


def _sweep(spec: Winding) -> Sweep:
    start, stop = spec.f0 / 100, 2 * spec.f0
    if spec.band_hz:
        start, stop = spec.band_hz[0] / 2, 1.25 * spec.band_hz[1]
    first, last = spec.measured_hz or (start, stop)
    return Sweep(max(start, first), min(stop, last), 200)


def _notes(design: DesignRecord, spec: Winding) -> Iterator[str]:
    if spec.choke is None:
        yield _IDEAL
    if not spec.has_real_choke:
        if spec.power or spec.stock:
            yield _NO_CORE
    else:
        yield _TRUST
        yield "A netlist has the choke's real impedance with `lossy=True`, and a plain inductor without."
    core, cable = spec.toroid, spec.stock
    if core and not (cable and cable.width):
        size = f"{format_quantity(spec.section(core)[0], 'm', 3)} thick"
        if cable:
            yield f"The cable is taken to be {size}; add its diameter to `cable`."
        else:
            yield (
                f"The line is taken to be lossless and {size}, with a velocity factor of "
                f"{spec.velocity_factor:g}; give `cable`, or `wire` and `spacing`."
            )
    if cable and cable.is_pair and cable.velocity_factor == 1:
        yield "The wires are taken to be bare. Insulation lowers their impedance: give `velocity_factor`."
    yield from spec.series_notes("resistors")


def _stray_warnings(design: DesignRecord, winder: Winder) -> Iterator[str]:
    """The makers' curves are of the ferrite alone."""
    spec = winder.spec
    if winder.choke and spec.core and not spec.measured_hz:
        f = spec.judged_frequencies
        alone = choke_admittance(winder.choke, f)
        ohms = 1 / np.abs([alone, alone + 2j * pi * f * _STRAY_FARADS])
        worst = (ohms[0] / ohms[1]).argmax()
        if ohms[0, worst] > _STRAY_MATTERS * ohms[1, worst]:
            yield (
                f"the winding's own capacitance is left out, and at {format_quantity(f[worst], 'Hz', 3)} a "
                f"usual 1 pF would lower the choke from {ohms[0, worst]:.0f} to {ohms[1, worst]:.0f} ohm; "
                "measure it, and give the file as `choke`"
            )
