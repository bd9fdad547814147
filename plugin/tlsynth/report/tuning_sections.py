"""The field solution's part of a layout's report."""

from collections.abc import Iterator

from tlsynth.analysis.figures import format_value
from tlsynth.fullwave.openems.check import OpenemsCheck
from tlsynth.fullwave.scope import modelling_notes
from tlsynth.report.layout_page import PageSection
from tlsynth.report.tuning_currents import currents_svg
from tlsynth.report.tuning_plot import response_svg
from tlsynth.report.tuning_tables import copper_figures, drift_table, moves_table, readings_table
from tlsynth.tuning.study import CopperStudy

__all__ = ["tuning_sections"]


def tuning_sections(study: CopperStudy, check: OpenemsCheck | None) -> Iterator[PageSection]:
    attached = "" if study.design.load is None else ", with the antenna array attached"
    caption = (
        f"The ideal curves are the circuit's, with the board's loss and no feeds. The others are field "
        f"solutions at the board's edge{attached}."
    )
    tables = [readings_table(study), moves_table(study)]
    yield PageSection(
        "response",
        "Response",
        response_svg(study, check),
        [caption],
        [table for table in tables if table.rows],
    )
    if study.currents is not None:
        caption = f"The rms surface current at f0, for one watt into port 1{attached}. The scale spans 30 dB."
        yield PageSection(
            "currents", "Currents on the copper", currents_svg(study.artwork, study.currents), [caption]
        )
    figures = [
        f"{figure.label}: {format_value(figure.value, figure.unit)}"
        + (f" ({figure.note})." if figure.note else ".")
        for figure in copper_figures(study)
    ]
    paragraphs = [" ".join(figures), " ".join(modelling_notes(study.artwork))]
    tables = [drift_table(study)] if study.drifts else []
    yield PageSection("solver", "The solver's error, and what it leaves out", "", paragraphs, tables)
