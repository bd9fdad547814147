"""What tuning did and what the copper does, as tables and answers for the terminal and the report alike."""

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, Value
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork
from tlsynth.formats.fabrication.parts import marking
from tlsynth.fullwave.openems.check import OpenemsCheck
from tlsynth.report.answers import Answer, Reply
from tlsynth.report.layout_tables import COPPER_QUESTION
from tlsynth.tuning.copper_files import CopperModel
from tlsynth.tuning.goals import at_board_ports
from tlsynth.tuning.study import Study

__all__ = [
    "copper_answer",
    "copper_figures",
    "drift_table",
    "model_answer",
    "moves_table",
    "openems_answer",
    "readings_table",
]

_MODEL = "copper_model", "Does the copper's subcircuit agree with its field solution?"
_OPENEMS = "openems", "Does openEMS agree with the field solution?"
_UNMOVED = 1e-7  # m


def copper_answer(study: Study, was_tuned: bool) -> Answer:
    if not study.goal.targets:
        return Answer(
            *COPPER_QUESTION, "not checked", "It was solved, but this design has no specification to meet."
        )
    figures = (f"{_where(study)}: {', '.join(map(str, study.readings))}",)
    if study.best.is_met:
        return Answer(
            *COPPER_QUESTION, "yes", "That holds in the field solution of the copper as written.", figures
        )
    if not was_tuned:
        return Answer(*COPPER_QUESTION, "no", "It was solved as drawn, and not tuned.", figures)
    advice = "" if study.is_interrupted else " A thinner board has smaller junctions, and is easier to tune."
    return Answer(*COPPER_QUESTION, "no", f"This is the best copper that tuning found.{advice}", figures)


def model_answer(model: CopperModel | str) -> Answer:
    """`model` may be the reason why there is none."""
    if isinstance(model, str):
        return Answer(*_MODEL, "not checked", f"No subcircuit was written: {model}.")
    replies: dict[str, Reply] = {"passed": "yes", "failed": "no", "not validated": "not checked"}
    details = (model.verdict.headline, f"the model has {model.fit.summary()}", *model.fit.warnings)
    return Answer(*_MODEL, replies[model.verdict.status], details=details)


def openems_answer(study: Study, check: OpenemsCheck) -> Answer:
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


def readings_table(study: Study) -> Table:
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


def copper_figures(study: Study) -> list[Figure]:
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
        Figure("unknowns", "Unknown currents", study.sweep and study.sweep.unknowns),
        Figure("layouts_solved", "Layouts solved", study.solutions),
    ]


def moves_table(study: Study) -> Table:
    before, after = _sizes(study.first.drawn.artwork), _sizes(study.artwork)
    rows: list[list[Value]] = []
    for (name, what), size in after.items():
        if (old := before.get((name, what))) is None:
            rows.append([name, what, None, format_quantity(size, "m"), None])
        elif abs(size - old) > _UNMOVED:
            rows.append(
                [name, what, format_quantity(old, "m"), format_quantity(size, "m"), 100 * (size / old - 1)]
            )
    for old_chip, chip in zip(study.first.drawn.artwork.parts, study.artwork.parts, strict=True):
        (old,), (value,) = vars(old_chip.element).values(), vars(chip.element).values()
        if old != value:
            rows.append([chip.name, "value", marking(old_chip), marking(chip), 100 * (value / old - 1)])
    columns = [
        Column(label.lower().replace(" ", "_"), label) for label in ("Name", "What", "As drawn", "Tuned")
    ]
    note = "A line that was not in the drawing is a step that tuning added." if after.keys() - before else ""
    return Table("moves", "What moved", [*columns, Column("change_percent", "Change", "%")], rows, note)


def drift_table(study: Study) -> Table:
    columns = [Column("cause", "Board"), Column("change", "Change of S")]
    columns += [Column(reading.key, reading.label.capitalize(), reading.unit) for reading in study.readings]
    rows: list[list[Value]] = []
    for cause, s in [("nominal", study.best.s), *study.drifts] if study.drifts else []:
        change = round(float(np.abs(s - study.best.s).max()), 3)
        rows.append([cause, change, *(reading.rounded for reading in study.goal.read(s))])
    note = "Each row is a field solution of this copper, with one thing at an end of its tolerance."
    return Table("tolerances", "How far the tolerances move the result", columns, rows, note)


def _where(study: Study) -> str:
    if not study.goal.is_band:
        return "at f0"
    low, high = (format_quantity(f, "Hz", 4) for f in study.goal.frequencies[[0, -1]])
    return f"from {low} to {high}"


def _sizes(artwork: Artwork) -> dict[tuple[str, str], float]:
    sizes = {}
    strips = [track for track in artwork.tracks if track.part and track.path]
    for strip, beside in zip(strips, [*strips[1:], None], strict=True):
        sizes |= {(strip.name, "width"): strip.width, (strip.name, "length"): strip.length}
        if beside and beside.part == strip.part:
            sizes[strip.name, "gap to next"] = strip.shape.distance(beside.shape)
    return sizes
