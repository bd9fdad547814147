"""What power does to the cores and the cable, and whether the design can therefore be built."""

from collections.abc import Iterator
from math import pi
from typing import NamedTuple

from tlsynth.analysis.figures import format_value
from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.synthesis.family import Compliance
from tlsynth.synthesis.wound.performance import Performance, performances
from tlsynth.synthesis.wound.winding import Winding, wound_lines

__all__ = ["CoreState", "Hazard", "core_states", "hazards", "wound_buildable"]

_UNITS = {"heat": "K", "flux": "T", "cable heat": "K", "voltage": "V"}
_WARM_KELVIN = 40.0
_HOT_KELVIN = 75.0  # 100 degrees Celsius in a room: near the Curie point of mixes 31 and 43
_CABLE_KELVIN = (60.0, 175.0)  # from a room to the limits of polyethylene and of PTFE
_CABLE_COOLING = 20.0  # watts per square metre and kelvin; a thin cylinder cools better than a core


class CoreState(NamedTuple):
    """Over frequency. The peak flux density and the rise in kelvin need the core's size."""

    line: str
    watts: FloatArray
    tesla: FloatArray | None
    rise: FloatArray | None


class Hazard(NamedTuple):
    """The worst of one quantity under one load. Past `caution` it warns, and past `limit` it fails."""

    kind: str
    value: float
    caution: float
    limit: float
    is_fault: bool
    finding: str
    advice: str


def core_states(design: DesignRecord, performance: Performance) -> list[CoreState]:
    spec, states = Winding.of(design), []
    core = spec.toroid
    for line, choke in wound_lines(design.circuit):
        if choke and spec.has_real_choke and performance.stresses:
            volts, _, watts = performance.stresses[choke.name]
            if core and spec.turns:
                tesla = core.peak_flux_density(volts, performance.frequencies, spec.turns)
                states.append(CoreState(line.name, watts, tesla, core.temperature_rise(watts)))
            else:
                states.append(CoreState(line.name, watts, None, None))
    return states


def hazards(design: DesignRecord, with_faults: bool = True) -> list[Hazard]:
    """The worst of each kind over the band: in normal use, and under a fault if that is worse."""
    spec = Winding.of(design)
    if spec.power is None or not spec.has_real_parts:
        return []
    worst: dict[tuple[str, bool], Hazard] = {}
    for performance in performances(design, spec.judged_frequencies, with_faults):
        for hazard in _under(design, spec, performance):
            rivals = (worst.get((hazard.kind, is_fault)) for is_fault in (False, hazard.is_fault))
            if all(rival is None or hazard.value > rival.value * (1 + 1e-9) for rival in rivals):
                worst[hazard.kind, hazard.is_fault] = hazard
    return list(worst.values())


def _under(design: DesignRecord, spec: Winding, performance: Performance) -> Iterator[Hazard]:
    def peak(kind: str, text: str, values: FloatArray, limits: tuple[float, float], advice: str) -> Hazard:
        at = format_quantity(performance.frequencies[values.argmax()], "Hz", 3)
        amount = format_value(float(f"{values.max():.3g}"), _UNITS[kind])
        finding = f"{text} {amount} at {at} (load: {performance.load})"
        return Hazard(kind, float(values.max()), *limits, performance.is_fault, finding, advice)

    core, cable = spec.toroid, spec.stock
    more = "use more `turns`, a larger `core` or less `power`"
    for line, _, tesla, rise in core_states(design, performance):
        if core and tesla is not None and rise is not None:
            text = f"the core of {line} warms by about"
            advice = f"it may overheat, and stops being magnetic at {core.ferrite.curie_celsius:g} C; {more}"
            yield peak("heat", text, rise, (_WARM_KELVIN, _HOT_KELVIN), advice)
            most = core.ferrite.saturation
            text, advice = (
                f"the core of {line} carries",
                f"it saturates at {format_value(most, 'T')} when hot; {more}",
            )
            yield peak("flux", text, tesla, (most / 2, most), advice)
    for part, _ in wound_lines(design.circuit):
        volts, _, watts = performance.stresses[part.name]
        if cable and cable.thickness and spec.length:
            rise = watts / (_CABLE_COOLING * pi * cable.thickness * spec.length)
            text, advice = (
                f"the line {part.name} warms by about",
                "it may overheat; use a thicker one",
            )
            yield peak("cable heat", text, rise, _CABLE_KELVIN, advice)
        if cable and cable.volts:
            text, advice = (
                f"the line {part.name} carries",
                f"{cable.name} is rated for {cable.volts:g} V",
            )
            yield peak("voltage", text, volts, (cable.volts, cable.volts), advice)


def wound_buildable(design: DesignRecord) -> Compliance | None:
    """A winding that does not fit was refused, so what is left to judge is the power."""
    spec = Winding.of(design)
    if not spec.has_real_parts:
        return None
    found = hazards(design)
    failed = {
        is_fault: [h for h in found if h.is_fault == is_fault and h.value > h.limit]
        for is_fault in (False, True)
    }
    if failed[False]:
        return Compliance(
            False, f"at {spec.power:g} W " + "; ".join(hazard.finding for hazard in failed[False])
        )
    if not any(wound.needs_core for wound in wound_lines(design.circuit)):
        return Compliance(True, "it is a piece of cable, and needs no core")
    if (core := spec.toroid) is None:
        return Compliance(None, "without a `core`, nothing says whether a winding fits and stays cool")
    fit = f"{spec.turns} turns fit the {core.name}, which takes {core.most_turns(*spec.section(core))}"
    if not (spec.stock and spec.stock.width):
        fit += " of a line of the assumed size"
    if spec.power is None:
        return Compliance(None, f"{fit}; give `power` to see whether it stays cool")
    heat = "".join(f"; at {spec.power:g} W {h.finding}" for h in found if h.kind == "heat" and not h.is_fault)
    caveats = "".join(f"; but {hazard.finding}, which is too much" for hazard in failed[True])
    return Compliance(True, fit + heat + caveats)
