"""Everything that is said about a design, as data that the terminal, JSON and the report show alike."""

from dataclasses import dataclass

from tlsynth.analysis.element_table import element_table
from tlsynth.analysis.figures import Figure, Table
from tlsynth.analysis.port_figures import port_figures
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import board_figures, board_tables, current_warnings
from tlsynth.synthesis.catalogue import family_of
from tlsynth.synthesis.family import reading_spec

__all__ = ["Summary", "summarise"]


@dataclass(frozen=True)
class Summary:
    """`heading` has the family, the name and f0. The first table lists the elements."""

    heading: str
    figures: list[Figure]
    tables: list[Table]
    notes: list[str]
    warnings: list[str]


def summarise(design: DesignRecord) -> Summary:
    family = family_of(design)
    with reading_spec(design):
        own_figures, own_tables = family.figures(design), family.tables(design)
    figures = [*port_figures(design, family.port_roles), *own_figures]
    tables = [element_table(design), *own_tables]
    if design.board is not None:
        figures += board_figures(design)
        tables += board_tables(design)
    heading = f"{family.title} '{design.name}' at {format_quantity(design.f0, 'Hz', 9)}"
    distinct = list({figure.key: figure for figure in figures}.values())  # the more specific one stands
    return Summary(heading, distinct, tables, list(design.notes), current_warnings(design))
