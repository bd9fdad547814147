"""A design on a board: each line's width, length and loss, and what cannot be made."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import Column, Figure, Table
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Board, CoupledLines, Element, Line, Part
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.design import DesignRecord
from tlsynth.lines import coupled_strips
from tlsynth.lines.loss_budget import loss_figures, power_tables, power_warnings
from tlsynth.lines.single_strip import chart, dispersion_limit, strip

__all__ = [
    "EtchedLine",
    "attenuation_per_radian",
    "board_figures",
    "board_tables",
    "describe",
    "finest_width",
    "impedance_window",
    "put_on_board",
    "traces",
]

_USUAL_FEATURE = 1e-4  # what any board house etches
_PANEL = 0.6  # metres
_LOW_LOSS = 0.1  # nepers per radian
_MARK = "board: "  # starts every remark made here, so that another board can replace them
_DB_PER_NEPER = 20 / np.log(10)
_NOT_MODELLED = "junctions, bends, vias, open ends, copper roughness and radiation are not modelled"

# What each flag of the table means, said once for all the lines that have it.
_FLAWS = {
    "too narrow": "narrower than {finest}",
    "too close": "a gap under {finest}",
    "too wide": "over a quarter wave wide, so no longer a simple line; use a thinner board",
    "wider than long": "wider than long, so the junctions will matter more than the line",
    "no width": "no strip has this impedance (the board spans {z_range}); the nearest one's loss stands in",
    "floating": "floating lines cannot be etched over a ground plane; use coax or twisted pair. "
    "The loss of an etched line of the same impedance stands in",
    "no cross-section": "ideal coupled lines have no cross-section to etch, and stay lossless",
    "dispersive": "f0 is past the range of the quasi-static model of coupled strips",
}


class EtchedLine(NamedTuple):
    """One strip in metres, with the gap to the next of its section. A size is None if none exists."""

    part: str
    label: str
    z0: float | None
    width: float | None
    gap: float | None
    length: float | None
    nepers: float | None
    flaw: str | None


def put_on_board(design: DesignRecord, board: Board) -> DesignRecord:
    """The design with `board` and its loss. Single lines keep their impedance and their delay at f0;
    coupled lines keep their strips."""
    if not isinstance(board, Board):
        raise InputError(f"`board` must be a Board, such as laminate('RO4003C'), not {board!r:.40}")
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

    placed = replace(design, circuit=design.circuit.mapped(etched), board=board)
    note = f"{describe(board)}; {_NOT_MODELLED}"
    return replace(
        placed,
        notes=_with_remarks(design.notes, [note]),
        warnings=_with_remarks(design.warnings, [*_warnings(placed, board), *power_warnings(placed)]),
    )


def board_tables(design: DesignRecord) -> list[Table]:
    """Each line's dimensions and, for an array, the power that reaches the antennas."""
    if design.board is None:
        return []
    columns = [
        Column("name", "Line"),
        Column("z0_ohm", "Z0", "ohm"),
        Column("width_m", "Width", "m"),
        Column("gap_m", "Gap to next", "m"),
        Column("length_m", "Length", "m"),
        Column("loss_db", "Loss", "dB"),
        Column("flag", "Flag"),
    ]
    rows = [
        [t.label, t.z0, t.width, t.gap, t.length, t.nepers and t.nepers * _DB_PER_NEPER, t.flaw]
        for t in traces(design)
    ]
    if all(row[3] is None for row in rows):
        columns, rows = columns[:3] + columns[4:], [row[:3] + row[4:] for row in rows]
    note = f"At {format_quantity(design.f0, 'Hz')}, junction to junction; {_NOT_MODELLED}."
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
    widest = min(_wavelength(board, f0) / 8, 20 * board.height, float(strips.width(0.0)))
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


def finest_width(board: Board) -> float:
    """The minimum feature, or the usual one. No strip is etched narrower than its metal is thick."""
    return max(board.min_feature or min(_USUAL_FEATURE, board.height), board.thickness)


def describe(board: Board) -> str:
    metal = f"{board.thickness * 1e6:.4g} um metal" if board.thickness else "perfect flat metal"
    return (
        f"{board.name} {board.medium}, er {board.er:g}, height {format_quantity(board.height, 'm')}, "
        f"{metal}, tan delta {board.tan_delta:g}"
    ).strip()


def traces(design: DesignRecord) -> Iterator[EtchedLine]:
    """Every strip of a design that is on a board, in the order of its parts."""
    if design.board is None:
        return
    for part in design.circuit.parts:
        if isinstance(part.element, Line):
            yield _single_trace(part, part.element, design.board, design.f0)
        elif isinstance(part.element, CoupledLines):
            yield from _coupled_traces(part.name, part.element, design.board, design.f0)


def _single_trace(part: Part, line: Line, board: Board, f0: float) -> EtchedLine:
    strips = chart(board, f0)
    nepers = float(line.loss.nepers(f0)) if line.loss else 0.0
    width = length = None
    flaw: str | None
    if part.nets[1] != GROUND or part.nets[3] != GROUND:
        flaw = "floating"
    elif not strips.covers(line.z0):
        flaw = "no width"
    else:
        width, length = float(strips.width(line.z0)), strips.length(line)
        flaw = _width_flaw(width, board, f0) or ("wider than long" if width > length else None)
    return EtchedLine(part.name, part.name, line.z0, width, None, length, nepers, flaw)


def _coupled_traces(name: str, lines: CoupledLines, board: Board, f0: float) -> Iterator[EtchedLine]:
    if lines.strips is None:
        yield EtchedLine(name, name, None, None, None, None, None, "no cross-section")
        return
    nepers = max(float(mode.loss.nepers(f0)) if mode.loss else 0.0 for mode in lines.modes()[1])
    is_dispersive = f0 > coupled_strips.quasi_static_limit(lines.strips, board)
    gaps: list[float | None] = [*lines.strips.gaps, None]
    for index, (width, gap) in enumerate(zip(lines.strips.widths, gaps, strict=True), 1):
        flaw = _width_flaw(width, board, f0) or ("too close" if gap and _is_too_fine(gap, board) else None)
        flaw = flaw or ("dispersive" if is_dispersive else None)
        yield EtchedLine(name, f"{name}.{index}", None, width, gap, lines.length, nepers, flaw)


def _is_too_fine(size: float, board: Board) -> bool:
    return size < finest_width(board) * (1 - 1e-6)  # an optimiser's line may sit on the limit


def _width_flaw(width: float, board: Board, f0: float) -> str | None:
    if _is_too_fine(width, board):
        return "too narrow"
    return "too wide" if width > _wavelength(board, f0) / 4 else None


def _wavelength(board: Board, f0: float) -> float:
    return SPEED_OF_LIGHT / (f0 * sqrt(board.er))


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


def _warnings(design: DesignRecord, board: Board) -> Iterator[str]:
    limit = dispersion_limit(board)
    if design.f0 > limit:
        yield (
            f"too thick for {format_quantity(design.f0, 'Hz')}: other waves travel in it above "
            f"{format_quantity(limit, 'Hz', 3)}, and the dimensions cannot be trusted"
        )
    flawed: dict[str, dict[str, None]] = defaultdict(dict)
    longest = lossiest = 0.0
    for trace in traces(design):
        longest = max(longest, trace.length or 0)
        if trace.z0:
            lossiest = max(lossiest, float(attenuation_per_radian(board, trace.z0, design.f0)))
        if trace.flaw:
            flawed[trace.flaw][trace.part] = None
    low, high = chart(board, design.f0).z_range
    finest = finest_width(board)
    why = "the minimum feature" if board.min_feature else "the finest that is assumed without `min_feature`"
    why = "the thickness of the metal" if finest == board.thickness else why
    facts = {"finest": f"{format_quantity(finest, 'm')}, {why}", "z_range": f"{low:.3g} to {high:.3g} ohm"}
    for flaw, parts in flawed.items():
        names = list(parts)
        listed = ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")
        yield f"{listed}: {_FLAWS[flaw].format(**facts)}"
    if lossiest > _LOW_LOSS:
        yield f"a line loses {lossiest:.2g} nepers per radian, which is past the low-loss model"
    if longest > _PANEL:
        yield f"the longest line is {longest:.3g} m, which is more than a usual panel unless it is folded"


def _with_remarks(earlier: tuple[str, ...], remarks: list[str]) -> tuple[str, ...]:
    return (*(text for text in earlier if not text.startswith(_MARK)), *(_MARK + text for text in remarks))
