"""A layout's report, as one self-contained page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from tlsynth.analysis.figures import Table
from tlsynth.base.version import __version__
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import describe
from tlsynth.report.answers import Answer
from tlsynth.report.layout_picture import dimensioned_svg
from tlsynth.report.layout_tables import layout_heading, layout_tables, rule_table
from tlsynth.report.page import page_templates, shown_tables

__all__ = ["PageSection", "layout_html"]

_MOST_ROWS = 600


@dataclass(frozen=True)
class PageSection:
    """A part of the page that follows the board's picture. `svg` is trusted markup, and the rest is text."""

    key: str
    title: str
    svg: str = ""
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()


def layout_html(
    design: DesignRecord,
    artwork: Artwork,
    violations: Sequence[Violation],
    answers: Sequence[Answer],
    warnings: Sequence[str],
    sections: Sequence[PageSection] = (),
    spell: Callable[[str], str] = str,
) -> str:
    """`spell` rewrites each remark for its reader, as the command line does to name its flags."""
    page = page_templates().get_template("layout.html.j2")
    return page.render(
        heading=layout_heading(design, artwork),
        answers=answers,
        warnings=warnings,
        picture=Markup(dimensioned_svg(design, artwork, violations)),
        board=describe(artwork.board),
        is_buried=artwork.board.medium == "stripline",
        sections=[(part, Markup(part.svg), shown_tables(part.tables, _MOST_ROWS)) for part in sections],
        tables=shown_tables([rule_table(artwork, violations), *layout_tables(artwork)], _MOST_ROWS),
        spell=spell,
        version=__version__,
    )
