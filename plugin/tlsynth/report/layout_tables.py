"""A layout's dimensions, parts and rules as tables, for the terminal and the report to show alike."""

from collections.abc import Sequence
from itertools import zip_longest

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.formats.fabrication.layers import all_vias
from tlsynth.formats.fabrication.parts import kind_and_value, marking, wire_table
from tlsynth.lines.laminates import process_rules
from tlsynth.report.answers import Answer
from tlsynth.synthesis.catalogue import family_of

__all__ = ["COPPER_QUESTION", "layout_heading", "layout_tables", "rule_table", "rules_answer"]

COPPER_QUESTION = "copper", "Does the copper meet the specification?"  # an answer's key and question
_EDGES = {0: "right", 90: "top", 180: "left", 270: "bottom"}
_PLACE = (Column("x_m", "x", "m"), Column("y_m", "y", "m"))


def layout_heading(design: DesignRecord, artwork: Artwork) -> str:
    width, height = (f"{side * 1e3:.2f}" for side in artwork.size)
    f0 = format_quantity(design.f0, "Hz", 9)
    return f"{family_of(design).title} '{design.name}' at {f0}: a board of {width} x {height} mm"


def layout_tables(artwork: Artwork) -> list[Table]:
    """The ports, the strips, and any parts and bond wires."""
    tables = [_port_table(artwork), _strip_table(artwork), _part_table(artwork), wire_table(artwork)]
    return [table for table in tables if table.rows]


def rules_answer(violations: Sequence[Violation]) -> Answer:
    question = "Does the copper keep to the rules?"
    if violations:
        numbered = tuple(f"{number}. {violation}" for number, violation in enumerate(violations, 1))
        return Answer("rules", question, "no", "Each place is marked in the picture.", numbered)
    scope = "Width, gap, drill, ring, edge distance, overlap and connections were checked on the polygons."
    return Answer("rules", question, "yes", scope)


def rule_table(artwork: Artwork, violations: Sequence[Violation]) -> Table:
    rules, holes = process_rules(artwork.board), len(all_vias(artwork))
    asked = {
        "width": ("No copper is narrower", rules.width),
        "gap": ("No gap is narrower", rules.gap),
        "drill": (f"None of the {holes} holes is smaller" if holes else "There are no holes", rules.drill),
        "ring": ("No ring around a hole is narrower", rules.ring),
        "edge": ("Only a port's feed comes nearer to the edge", rules.edge),
        "overlap": ("Lines share copper only at their junctions", None),
        "connection": ("The copper joins what the circuit joins, and nothing else", None),
    }
    columns = [Column("rule", "Rule"), Column("asks", "What it asks"), Column("least_m", "Limit", "m")]
    rows = [[rule, *asks, sum(found.rule == rule for found in violations)] for rule, asks in asked.items()]
    note = "" if artwork.board.min_feature else "The width and the gap are assumed; `min_feature` sets them."
    return Table("rules", "Rule check", [*columns, Column("violations", "Violations")], rows, note)


def _port_table(artwork: Artwork) -> Table:
    columns = [Column("port", "Port"), Column("name", "Name"), Column("edge", "Edge"), *_PLACE]
    columns += [Column("width_m", "Width", "m"), Column("z0_ohm", "Impedance", "ohm")]
    rows: list[list[Value]] = [
        [number, port.name, _EDGES[port.direction], *port.at, port.width, port.z0, port.feed_length]
        for number, port in enumerate(artwork.ports, 1)
    ]
    note = "Each port's reference plane is the board's edge. (0, 0) is the lower left corner."
    return Table("ports", "Ports", [*columns, Column("feed_m", "Feed", "m")], rows, note)


def _strip_table(artwork: Artwork) -> Table:
    columns = [Column("name", "Line"), Column("width_m", "Width", "m"), Column("length_m", "Length", "m")]
    strips = [track for track in artwork.tracks if track.part and track.path]
    rows: list[list[Value]] = [[strip.name, strip.width, strip.length] for strip in strips]
    if len({strip.part for strip in strips}) < len(strips):
        columns.append(Column("gap_m", "Gap to next", "m"))
        for row, strip, beside in zip_longest(rows, strips, strips[1:]):
            row.append(strip.shape.distance(beside.shape) if beside and beside.part == strip.part else None)
    note = "Junction to junction. A line with bends has the length of the straight line that it equals."
    return Table("lines", "Lines", columns, rows, note)


def _part_table(artwork: Artwork) -> Table:
    columns = [Column(label.lower(), label) for label in ("Name", "Kind", "Value", "Package")]
    rows: list[list[Value]] = []
    for chip in artwork.parts:
        middle = ((first + second) / 2 for first, second in zip(*chip.pads, strict=True))
        rows.append([chip.name, kind_and_value(chip)[0], marking(chip), chip.package, *middle])
    return Table("parts", "Parts", [*columns, *_PLACE], rows)
