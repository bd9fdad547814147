"""A labelled drawing of any design, as SVG."""

from typing import NamedTuple

from tlsynth.circuit import CoupledLines, Line
from tlsynth.design import DesignRecord
from tlsynth.formats.symbols.outline import port_sides
from tlsynth.report.schematic.canvas import Canvas
from tlsynth.report.schematic.crossbar import crossbar
from tlsynth.report.schematic.drawn_parts import pieces_of
from tlsynth.report.schematic.ladder import ladder

__all__ = ["MOST_PINS", "Drawing", "drawing"]

MOST_PINS = 2400  # of all elements together: 16 antennas by the standard method have 2112
_LADDER_PIECES = 24  # past this, a mesh is easier to read as a crossbar
_CROSSINGS_PER_PIECE = 0.6  # a many-way divider has fewer, and a mesh more

_LINES_KEY = "Lines are labelled with impedance and electrical length at f0. "
_WIRES_KEY = "Wires join only at dots."
_CROSSBAR_KEY = (
    "Each junction is one L-shaped wire: a row, and the column that rises from it. "
    "A box in the grid joins its row to the column on its right. "
)


class Drawing(NamedTuple):
    """`svg` is empty for a circuit that is too large to draw, and `caption` then says so."""

    svg: str
    caption: str


def drawing(design: DesignRecord) -> Drawing:
    parts = design.circuit.parts
    if sum(len(part.nets) for part in parts) > MOST_PINS:
        return Drawing("", f"This circuit of {len(parts):,} elements is too large to draw.")
    pieces = pieces_of(design)
    has_lines = any(isinstance(part.element, Line | CoupledLines) for part in parts)
    key = _LINES_KEY + _WIRES_KEY if has_lines else _WIRES_KEY
    is_large, is_array = len(pieces) > _LADDER_PIECES, design.load is not None
    grid = crossbar(design.circuit, pieces) if is_large else None
    if grid is None or not is_array:
        choices = [port_sides(design)[0]]
        if not is_array and not is_large:
            choices += [[0], [0, 1], [0, 2], [0, 3]] if len(design.ports) == 4 else [[0]]
        best = min((ladder(design.circuit, pieces, left) for left in choices), key=_clutter)
        if grid is None or best.crossings() <= _CROSSINGS_PER_PIECE * len(pieces):
            return Drawing(best.svg(), key)
    return Drawing(grid.svg(), _CROSSBAR_KEY + key)


def _clutter(canvas: Canvas) -> tuple[int, float]:
    return canvas.crossings(), canvas.length()
