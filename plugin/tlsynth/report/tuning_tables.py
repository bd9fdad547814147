"""What tuning did and what the copper does, as tables and answers for the terminal and the report alike."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, Value, db
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork
from tlsynth.formats.fabrication.parts import marking
from tlsynth.fullwave.openems.check import OpenemsCheck
from tlsynth.report.answers import Answer, Reply
from tlsynth.report.layout_tables import COPPER_QUESTION
from tlsynth.solver.nodal import attach_load
from tlsynth.synthesis.catalogue import check_specification
from tlsynth.tuning.copper_files import CopperModel
from tlsynth.tuning.family_targets import at_board_ports
from tlsynth.tuning.study import CopperStudy

__all__ = [
    "copper_answer",
    "copper_figures",
    "drift_table",
    "model_answer",
    "moves_table",
    "openems_answer",
    "readings_table",
]

_MODEL = "model", "Does the copper's subcircuit agree with its field solution?"
_OPENEMS = "openems", "Does openEMS agree with the field solution?"


def copper_answer(study: CopperStudy, was_tuned: bool) -> Answer:
    if not study.goal.targets:
        return Answer(
            *COPPER_QUESTION, "not checked", "It was solved, but this design has no specification to meet."
        )
    figures = (
        f"{_where(study)}: {', '.join(map(str, study.readings))}",
        *_doubts(study),
        *_changed_parts(study),
    )
    if miss := _circuits_own_miss(study):
        scope = "The circuit itself misses it, and tuning cannot mend that."
        return Answer(*COPPER_QUESTION, "no", scope, (*figures, f"the circuit: {miss}"))
    if study.best.is_met:
        return Answer(
            *COPPER_QUESTION, "yes", "That holds in the field solution of the copper as written.", figures
        )
    if not was_tuned:
        return Answer(*COPPER_QUESTION, "no", "It was solved as drawn, and not tuned.", figures)
    advice = "" if study.is_interrupted else " A thinner board has smaller junctions, and is easier to tune."
    if (series := study.design.spec.get("series")) and not study.is_interrupted:
        advice += f" Its parts were kept to {series} values."
    return Answer(*COPPER_QUESTION, "no", f"This is the best copper that tuning found.{advice}", figures)


def _circuits_own_miss(study: CopperStudy) -> str | None:
    met, sentence = check_specification(study.design)
    return sentence if met is False and (study.goal.is_eased or study.design.shortfall) else None


def _doubts(study: CopperStudy) -> Iterator[str]:
    """A null that tuning has driven down in one solver is only as deep as that solver is right."""
    if study.refined is None or not study.goal.targets:
        return
    if (load := study.design.load) is None:
        error = study.mesh_error
    else:
        coarse, fine = attach_load(np.array([study.at_f0, study.refined]), load.at(study.design.f0))
        error = float(np.abs(fine - coarse).max())
    attached = "" if load is None else " with the array attached"
    if error:
        yield (
            f"a finer mesh changes S{attached} by {error:.2g}, so a null deeper than {-db(error):.0f} dB is "
            "within the solver's error"
        )


def model_answer(model: CopperModel | str) -> Answer:
    """`model` may be the reason why there is none."""
    if isinstance(model, str):
        return Answer(*_MODEL, "not checked", f"No subcircuit was written: {model}.")
    replies: dict[str, Reply] = {"passed": "yes", "failed": "no", "not validated": "not checked"}
    details = (model.verdict.headline, f"the model has {model.fit.summary()}", *model.fit.warnings)
    return Answer(*_MODEL, replies[model.verdict.status], details=details)


def openems_answer(study: CopperStudy, check: OpenemsCheck) -> Answer:
    replies: dict[str, Reply] = {"agrees": "yes", "differs": "no", "not checked": "not checked"}
    details = list(check.notes)
    if (
        check.s is not None
        and study.goal.targets
        and (s := study.goal.picked(check.frequencies, check.s)) is not None
    ):
        details.insert(0, f"in openEMS, {_where(study)}: {', '.join(map(str, study.goal.read(s)))}")
    scope = check.summary.removeprefix("Not checked: ")
    if not scope.startswith("openEMS"):
        scope = scope[0].upper() + scope[1:]
    return Answer(*_OPENEMS, replies[check.verdict], scope, tuple(details))


def readings_table(study: CopperStudy) -> Table:
    design, goal = study.design, study.goal
    results = {"Circuit": at_board_ports(design).s(goal.frequencies), "As drawn": study.first.s}
    if study.has_moved:
        results["Tuned"] = study.best.s
    columns = [Column(label.lower().replace(" ", "_"), label) for label in ("Figure", "Asked", *results)]
    rows: list[list[Value]] = []
    for readings in zip(*map(goal.read, results.values()), strict=True):
        label, demand = readings[0].label, "-" if readings[0].is_met is None else readings[0].demand
        rows.append([label.capitalize(), demand, *(reading.text for reading in readings)])
    note = f"Each is the worst of its kind, {_where(study)}. Errors are from the ideal design."
    return Table("readings", "The copper in the field solver", columns, rows, note)


def copper_figures(study: CopperStudy) -> list[Figure]:
    """Those that no target holds: where the power goes, and what the solution is worth."""
    s, load = study.at_f0, study.design.load
    if load is None:
        kept = float(np.sum(np.abs(s[:, 0]) ** 2))
        figures = [
            Figure("lost_percent", "Power lost from port 1", 100 * (1 - kept), "%", "as heat or radiated")
        ]
    else:
        weakest = 100 * float(mode_powers(delivered_power(s, load.at(study.design.f0)[0]))[0])
        label, note = "Power delivered, worst mode", "after the copper's heat and radiation"
        figures = [Figure("delivered_worst_percent", label, weakest, "%", note)]
    note = "the largest change of S at f0 on a finer mesh"
    if (error := study.mesh_error) is None:
        note = "not estimated: " + ("interrupted" if study.is_interrupted else "a finer mesh is too large")
    return [
        *figures,
        Figure("mesh_error", "Solver's error", error and float(f"{error:.2g}"), "", note),
        Figure("unknowns", "Unknown currents", study.sweep.unknowns if study.sweep else None),
        Figure("layouts_solved", "Layouts solved", study.solutions),
    ]


def moves_table(study: CopperStudy) -> Table:
    """Each line's sizes before and after. A line that was not in the drawing is a step that tuning added."""
    before, after = _sizes(study.first.drawn.artwork), _sizes(study.artwork)
    kinds = [kind for kind in ("width", "length", "gap") if any(kind in sizes for sizes in after.values())]
    columns = [Column("name", "Line")]
    for kind in kinds:
        columns += [Column(f"drawn_{kind}_m", f"Drawn {kind}", "m"), Column(f"{kind}_m", "Tuned", "m")]
        columns.append(Column(f"{kind}_change_percent", "Change", "%"))
    rows: list[list[Value]] = []
    for name, sizes in after.items() if study.has_moved else ():
        rows.append([name])
        for kind in kinds:
            old, new = before.get(name, {}).get(kind), sizes.get(kind)
            rows[-1] += [old, new, round(100 * (new / old - 1), 1) + 0.0 if old and new else None]
    notes = [f"{change}." for change in _changed_parts(study)]
    if added := [name for name in after if name not in before]:
        notes.append(f"Tuning added the steps {', '.join(added)}.")
    return Table("moves", "What moved", columns, rows, " ".join(notes))


def _changed_parts(study: CopperStudy) -> list[str]:
    pairs = zip(study.first.drawn.artwork.parts, study.artwork.parts, strict=True)
    return [
        f"{new.name} is now {marking(new)}, and not {marking(old)}"
        for old, new in pairs
        if marking(new) != marking(old)
    ]


def drift_table(study: CopperStudy) -> Table:
    columns = [Column("cause", "Board"), Column("change", "Change of S")]
    columns += [Column(reading.key, reading.label.capitalize(), reading.unit) for reading in study.readings]
    rows: list[list[Value]] = []
    for cause, s in [("nominal", study.best.s), *study.drifts] if study.drifts else []:
        change = round(float(np.abs(s - study.best.s).max()), 3)
        rows.append([cause, change, *(reading.rounded for reading in study.goal.read(s))])
    note = "Each row is a field solution of this copper, with one thing at an end of its tolerance."
    return Table("tolerances", "How far the tolerances move the result", columns, rows, note)


def _where(study: CopperStudy) -> str:
    if not study.goal.is_band:
        return "at f0"
    low, high = (format_quantity(f, "Hz", 4) for f in study.goal.frequencies[[0, -1]])
    return f"from {low} to {high}"


def _sizes(artwork: Artwork) -> dict[str, dict[str, float]]:
    sizes = {}
    strips = [track for track in artwork.tracks if track.part and track.path]
    for strip, beside in zip_longest(strips, strips[1:]):
        sizes[strip.name] = {"width": strip.width, "length": strip.length}
        if beside and beside.part == strip.part:
            sizes[strip.name]["gap"] = strip.shape.distance(beside.shape)
    return sizes
