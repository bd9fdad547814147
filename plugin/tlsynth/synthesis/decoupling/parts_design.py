"""What decouplers of lumped parts and of cable have in common: their record, and their figures of power."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tlsynth.analysis.figures import Column, Figure
from tlsynth.analysis.power import delivered_power
from tlsynth.analysis.stress import PartResponse
from tlsynth.circuit import Block, Circuit, Sweep
from tlsynth.design import DesignRecord
from tlsynth.lines.loss_budget import loss_figures
from tlsynth.synthesis.decoupling.compliance import match_compliance
from tlsynth.synthesis.decoupling.load import Load
from tlsynth.synthesis.decoupling.specification import CoaxSpec, LumpedSpec, band_asked_of

__all__ = [
    "STRESS_COLUMNS",
    "parts_design",
    "power_figures",
    "stress_cells",
    "stress_frequencies",
    "stress_note",
    "with_shortfall",
]

STRESS_COLUMNS = (
    Column("peak_voltage_v", "Peak voltage", "V"),
    Column("rms_voltage_v", "Rms voltage", "V"),
    Column("rms_current_a", "Rms current", "A"),
    Column("dissipation_w", "Heat", "W"),
)


def parts_design(
    circuit: Circuit,
    f0: float,
    spec: LumpedSpec | CoaxSpec,
    load: Load,
    notes: Iterable[str],
    warnings: Iterable[str] = (),
) -> DesignRecord:
    notes = [*load.notes, *notes]
    if circuit.is_lossy:
        notes.append(
            "every figure includes the loss; the netlist has it, and so this match, only with `lossy=True`"
        )
    if any(spec.feed_degrees or ()):
        notes.append("the lines named Tfeed are your own feeds: they are in the netlist, but not in the list")
    design = DesignRecord(
        circuit,
        f0,
        f"decouple-{spec.parts}",
        spec.plain(),
        load.name,
        load=load.block,
        notes=tuple(notes),
        warnings=(*load.warnings, *warnings),
    )
    if not spec.band_hz:
        return design
    (low, high), sweep = spec.band_hz, design.sweep
    return replace(design, sweep=Sweep(min(sweep.start, low), max(sweep.stop, high), sweep.points))


def with_shortfall(design: DesignRecord, load: Block, remedy: str) -> DesignRecord:
    """If the search missed the match that it promises, the design says so, and what to try."""
    is_matched, sentence = match_compliance(design, load)
    if is_matched:
        return design
    narrower = "less `band`, " if band_asked_of(design) else ""
    return replace(design, shortfall=f"{sentence}; try {narrower}{remedy}")


def power_figures(design: DesignRecord, load: Block) -> list[Figure]:
    """An ideal network has the figures at a typical loss instead."""
    if not design.circuit.is_lossy:
        return []
    by_port = delivered_power(design.s(design.f0)[0], load.at(design.f0)[0]).diagonal().real
    least = Figure(
        "delivered_port_after_percent", "Power delivered after, worst port", 100 * by_port.min(), "%"
    )
    return [*loss_figures(design), least]


def stress_cells(response: PartResponse, watts: float) -> list[float]:
    """For the `STRESS_COLUMNS`, to the three digits that a rating needs."""
    volts, amperes, heat = (float(figure.max()) for figure in response.at_worst(watts))
    return [float(f"{figure:.3g}") for figure in (np.sqrt(2) * volts, volts, amperes, heat)]


def stress_note(spec: LumpedSpec | CoaxSpec) -> str:
    where = "at the worst frequency in the band" if spec.band_hz else "at f0"
    sharing = f"{spec.power_w:g} W shared among the radios in the way that makes it greatest"
    return f"Each figure is {where}, with {sharing}."


def stress_frequencies(design: DesignRecord, spec: LumpedSpec | CoaxSpec) -> list[float]:
    return [design.f0, *(np.linspace(spec.band_hz[0], spec.band_hz[1], 21) if spec.band_hz else ())]
