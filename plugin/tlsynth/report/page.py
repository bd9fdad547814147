"""The report as one self-contained page, and the shorter form that Jupyter shows."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from tlsynth.analysis.figures import Column, Table, format_value
from tlsynth.base.escaping import visible
from tlsynth.base.version import __version__
from tlsynth.design import DesignRecord
from tlsynth.report.answers import Answer, answers_of
from tlsynth.report.drawing import drawing
from tlsynth.report.summary import Summary, summarise
from tlsynth.report.winding_drawing import winding_guide
from tlsynth.verification.verdict import Verdict

__all__ = ["notebook_html", "page_templates", "report_html", "shown_tables"]

_PAGE_ROWS, _NOTEBOOK_ROWS = 600, 40


class _Shown(NamedTuple):
    """A table's first rows as text. `headings` pairs each label with whether its column holds numbers."""

    table: Table
    headings: list[tuple[str, bool]]
    cells: list[list[str]]
    hidden: int


def report_html(
    design: DesignRecord,
    summary: Summary,
    verdict: Verdict,
    answers: list[Answer] | None = None,
    spell: Callable[[str], str] = str,
) -> str:
    """`spell` rewrites each remark for its reader, as the command line does to name its flags."""
    from tlsynth.report.plots import plot_svg
    from tlsynth.report.step_plot import step_svg
    from tlsynth.report.winding_plots import band_svg

    step, step_caption = step_svg(design)
    return _render(
        "page.html.j2",
        design,
        summary,
        tables=shown_tables([summary.tables[0], _port_table(design), *summary.tables[1:]], _PAGE_ROWS),
        answers=answers or answers_of(design, verdict),
        spell=spell,
        plots=Markup(plot_svg(design, verdict)),
        winding=winding_guide(design),
        band=Markup(band_svg(design)),
        step=Markup(step),
        step_caption=step_caption,
        version=__version__,
    )


def notebook_html(design: DesignRecord) -> str:
    """The drawing, figures and elements. It runs no simulator, and so gives no verdict."""
    summary = summarise(design)
    return _render(
        "notebook.html.j2", design, summary, tables=shown_tables(summary.tables[:1], _NOTEBOOK_ROWS)
    )


def _render(template: str, design: DesignRecord, summary: Summary, **more: object) -> str:
    svg, caption = drawing(design)
    page = page_templates().get_template(template)
    return page.render(design=design, summary=summary, circuit=Markup(svg), caption=caption, **more)


@cache
def page_templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("tlsynth", "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: visible(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(format_value=format_value, spell=str)
    return templates


def _port_table(design: DesignRecord) -> Table:
    columns = [
        Column("port", "Port"),
        Column("name", "Name"),
        Column("z0", "Reference", "ohm"),
        Column("kind", "Kind"),
    ]
    rows = [
        (number, port.name, port.z0, "floating" if port.is_floating else "grounded")
        for number, port in enumerate(design.ports, 1)
    ]
    return Table("ports", "Ports", columns, rows)


def shown_tables(tables: Iterable[Table], most_rows: int) -> list[_Shown]:
    shown = []
    for table in tables:
        rows = table.rows[:most_rows]
        headings = [
            (column.label, not any(isinstance(row[index], str) for row in rows))
            for index, column in enumerate(table.columns)
        ]
        shown.append(_Shown(table, headings, replace(table, rows=rows).cells(), len(table.rows) - len(rows)))
    return shown
