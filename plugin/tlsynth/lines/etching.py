"""Putting a design on a board, and the tables, figures and remarks that follow."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.element_table import element_table
from tlsynth.analysis.figures import Column, Figure, Table, Value
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, CoupledLines, Element, Line, Part
from tlsynth.design import DesignRecord
from tlsynth.lines import coupled_strips
from tlsynth.lines.buildability import build_cautions, build_obstacles
from tlsynth.lines.loss_budget import loss_figures, power_tables, power_warnings
from tlsynth.lines.single_strip import chart, strip
from tlsynth.lines.traces import finest_width, traces, wavelength

__all__ = [
    "BOARD_REMARK",
    "UNTUNED",
    "attenuation_per_radian",
    "board_figures",
    "board_tables",
    "current_warnings",
    "describe",
    "element_table_on_board",
    "finest_width",
    "impedance_window",
    "put_on_board",
    "traces",
    "warnings_beyond_layout",
    "with_board_warnings",
]

BOARD_REMARK = "board: "  # starts every remark made here, so that another board can replace them
UNTUNED = (
    "Junctions, bends and ends are not in these sizes, and will move the result: "
    "`tlsynth layout` draws the copper and allows for them."
)
_DB_PER_NEPER = 20 / np.log(10)
_SIZES = (
    Column("width_m", "Width", "m"),
    Column("gap_m", "Gap to next", "m"),
    Column("length_m", "Length", "m"),
)


def put_on_board(design: DesignRecord, board: Board) -> DesignRecord:
    """The design with `board` and its loss. Single lines keep their impedance and their delay at f0;
    coupled lines keep their strips."""
    if not isinstance(board, Board):
        raise InputError(f"`board` must be a Board, such as laminate('RO4003C'), not {board!r:.40}")
    is_bought = any(design.spec.get(key) for key in ("core", "cable", "wire"))
    if is_bought or design.family in ("decouple-lumped", "decouple-coax"):
        raise InputError(
            "this design is of bought parts, wound or cut from cable, so it cannot go on `board`"
        )
    strips = chart(board, design.f0)
    sections: dict[CoupledLines, CoupledLines] = {}

    def etched(part: Part) -> Element:
        element = part.element
        if isinstance(element, Line):
            return replace(element, loss=strips.loss(element) if board.is_lossy else None)
        if isinstance(element, CoupledLines):
            if element not in sections:
                sections[element] = _section_on(element, board, design)
            return sections[element]
        return element

    notes = _with_remarks(design.notes, [f"{describe(board)}; {_not_modelled(board)}"])
    return with_board_warnings(
        replace(design, circuit=design.circuit.mapped(etched), board=board, notes=notes)
    )


def current_warnings(design: DesignRecord) -> list[str]:
    """The design's warnings, with those about its board made anew. A saved design's may be out of date."""
    if design.board is None:
        return list(design.warnings)
    remarks = [*build_obstacles(design), *build_cautions(design), *power_warnings(design)]
    return list(_with_remarks(design.warnings, remarks))


def with_board_warnings(design: DesignRecord) -> DesignRecord:
    return replace(design, warnings=tuple(current_warnings(design)))


def warnings_beyond_layout(design: DesignRecord) -> list[str]:
    """A part's warnings, less those about its copper, which are made anew for the whole that it joins."""
    return list(_with_remarks(design.warnings, power_warnings(design) if design.board else []))


def element_table_on_board(design: DesignRecord) -> Table:
    """The elements, with their sizes on a board. Each coupled strip has a row after its element's."""
    table = element_table(design)
    if design.board is None:
        return table
    own_traces = defaultdict(list)
    for trace in traces(design):
        own_traces[trace.part].append(trace)
    records: list[dict[str, Value]] = []
    for part, record in zip(design.circuit.parts, table.records(), strict=True):
        records.append(record)
        for trace in own_traces[part.name]:
            sizes = {"width_m": trace.width, "gap_m": trace.gap, "length_m": trace.length}
            if trace.label == part.name:
                record |= sizes
            else:
                record["length_m"] = trace.length
                records.append({"name": trace.label, "kind": "strip", **sizes})
    columns = [*table.columns, *_SIZES]
    return replace(table, columns=columns, rows=[[record.get(c.key) for c in columns] for record in records])


def board_tables(design: DesignRecord) -> list[Table]:
    """Each line's dimensions and, for an array, the power that reaches the antennas."""
    if design.board is None:
        return []
    columns = [
        Column("name", "Line"),
        Column("z0_ohm", "Z0", "ohm"),
        *_SIZES,
        Column("loss_db", "Loss", "dB"),
        Column("flag", "Flag"),
    ]
    rows = [
        [t.label, t.z0, t.width, t.gap, t.length, t.nepers and t.nepers * _DB_PER_NEPER, t.flaw]
        for t in traces(design)
    ]
    if all(row[3] is None for row in rows):
        columns, rows = columns[:3] + columns[4:], [row[:3] + row[4:] for row in rows]
    note = f"At {format_quantity(design.f0, 'Hz')}, junction to junction. {UNTUNED}"
    dimensions = Table("dimensions", f"Dimensions in {design.board.medium}", columns, rows, note)
    return [dimensions, *power_tables(design)] if rows else power_tables(design)


def board_figures(design: DesignRecord) -> list[Figure]:
    """Insertion loss or delivered power at f0, and the width of the feed lines."""
    if design.board is None:
        return []
    strips = chart(design.board, design.f0)
    figures = loss_figures(design)
    impedances = {port.z0 for port in design.ports if not port.is_floating}
    if len(impedances) == 1 and strips.covers(z0 := impedances.pop()):
        label = f"Width of a {format_quantity(z0, 'ohm')} feed"
        figures.append(Figure("feed_width_m", label, float(strips.width(z0)), "m"))
    return figures


def impedance_window(board: Board, f0: float) -> tuple[float, float]:
    """The impedances of a strip an eighth of a wavelength wide, and of the finest that can be etched."""
    strips = chart(board, require_positive("`f0`", f0))
    finest = finest_width(board)
    widest = min(wavelength(board, f0) / 8, 20 * board.height, float(strips.width(0.0)))
    if finest >= widest:
        raise InputError(
            f"no line fits this board at {format_quantity(f0, 'Hz')}: the finest that can be etched is "
            f"{format_quantity(finest, 'm', 3)} and the widest of use is {format_quantity(widest, 'm', 3)}"
        )
    low, high = np.clip(strip(board, [widest, finest], f0).z0, *strips.z_range)
    return float(low), float(high)


def attenuation_per_radian(board: Board, z0: ArrayLike, f0: float) -> FloatArray:
    """Nepers per radian of electrical length at `f0`, for lines of each impedance: a cubic spline."""
    return chart(board, f0).attenuation(z0)


def describe(board: Board) -> str:
    metal = f"{board.thickness * 1e6:.4g} um metal" if board.thickness else "perfect flat metal"
    if board.roughness:
        metal += f", {board.roughness * 1e6:.4g} um roughness"
    return (
        f"{board.name} {board.medium}, er {board.er:g}, height {format_quantity(board.height, 'm')}, "
        f"{metal}, tan delta {board.tan_delta:g}"
    ).strip()


def _not_modelled(board: Board) -> str:
    roughness = "" if board.roughness else ", copper roughness"
    return f"junctions, bends, vias, open ends{roughness} and radiation are not modelled"


def _section_on(lines: CoupledLines, board: Board, design: DesignRecord) -> CoupledLines:
    if lines.strips is None:
        return lines
    solved = coupled_strips.coupled_lines(lines.strips, board, lines.length, design.f0)
    change = np.abs(np.subtract(solved.capacitance, lines.capacitance)).max() / np.max(lines.capacitance)
    if change > 0.01:
        raise InputError(
            f"these coupled strips were designed for another board (their capacitance would change by "
            f"{100 * change:.2g} %); make the design again with this one"
        )
    return replace(lines, loss=solved.loss)


def _with_remarks(earlier: tuple[str, ...], remarks: list[str]) -> tuple[str, ...]:
    return (
        *(text for text in earlier if not text.startswith(BOARD_REMARK)),
        *(BOARD_REMARK + text for text in remarks),
    )
