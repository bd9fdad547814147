"""How each kind of piece looks. The layouts say only where it goes."""

from collections.abc import Sequence
from typing import NamedTuple

from tlsynth.circuit import GROUND, Block, Capacitor, CoupledLines, Inductor, Line, Resistor
from tlsynth.report.schematic.canvas import Canvas, Point, text_width
from tlsynth.report.schematic.drawn_parts import Piece, Tag

__all__ = [
    "BODY",
    "COPPER",
    "FERRITE",
    "PART",
    "Lane",
    "dead_end",
    "level",
    "level_headroom",
    "level_width",
    "port_tag",
    "tag_width",
    "upright",
    "upright_width",
]

BODY = 44  # the length of a two-pin symbol
COPPER, PART, FERRITE = "#fbe3c4", "#eef2f6", "#59636e"
_STRIP, _PORT = "#e9b170", "#d9ebfb"
_LINE_HEIGHT = 14
_SYMBOLS = {
    Line: "M0 -7h44v14h-44z",
    Resistor: "M0 0h4l3 -6l6 12l6 -12l6 12l6 -12l6 12l3 -6h4",
    Inductor: "M0 0h4" + "a4.5 6 0 0 1 9 0" * 4 + "h4",
    Capacitor: "M0 0h18m0 -10v20m8 0v-20m0 10h18",
}


class Lane(NamedTuple):
    """One level of a piece that lies left to right, with the pin at each end where it has one."""

    left: int | None
    right: int | None


def dead_end(canvas: Canvas, at: Point, net: str) -> None:
    """Ground, or the ring of an open end, hanging from `at`."""
    if net == GROUND:
        with canvas.group("ground", net, {0: at}):
            canvas.path(at, "M0 0v5m-8 0h16m-13 3.5h10m-7 3.5h4")
    else:
        with canvas.group("open", net, {0: at}):
            canvas.path(at, "M0 0v4a3 3 0 0 0 0 6a3 3 0 0 0 0 -6", fill="#fff")


def _badge_width(tag: Tag) -> int:
    return max(20, text_width(tag.number) + 8)


def tag_width(tag: Tag) -> int:
    return _badge_width(tag) + 10 + text_width(tag.text)


def port_tag(canvas: Canvas, tag: Tag, at: Point, side: int) -> None:
    """A numbered badge and the port's name, left (-1) or right (1) of `at`."""
    (x, y), width = at, _badge_width(tag)
    with canvas.group("port", " ".join(tag.terminals), {0: at}):
        canvas.box((min(x, x + side * width), y - 10), width, 20, _PORT, radius=10)
        canvas.text((x + side * width / 2, y), tag.number, bold=True)
        canvas.text((x + side * (width + 6), y), tag.text, "start" if side > 0 else "end")


def upright_width(piece: Piece) -> int:
    """The room that an upright piece and its label need, right of its wire."""
    return 16 + max(map(text_width, [piece.label, *piece.values]))


def upright(canvas: Canvas, piece: Piece, top_pin: int, top: Point) -> Point:
    """Draw a simple piece downwards from `top`, and return where it ends."""
    x, y = top
    lines = [piece.label, *piece.values]
    with canvas.group("part", piece.name, {top_pin: top, piece.other_pin(top_pin): (x, y + BODY)}, piece.tip):
        fill = COPPER if isinstance(piece.element, Line) else "none"
        canvas.path(top, _SYMBOLS[type(piece.element)], fill=fill, turned=True)
        for index, line in enumerate(lines):
            middle = y + BODY / 2 + _LINE_HEIGHT * (index - (len(lines) - 1) / 2)
            canvas.text((x + 14, middle), line, "start", bold=index == 0)
    return x, y + BODY


def _captions(piece: Piece) -> list[str]:
    """The lines above a level piece. A line's values go inside it."""
    if not isinstance(piece.element, Line):
        return [piece.label, *piece.values]
    return [piece.label, piece.choke] if piece.choke else [piece.label]


def level_headroom(piece: Piece) -> int:
    return 16 + _LINE_HEIGHT * len(_captions(piece))


def level_width(piece: Piece) -> int:
    inside = [", ".join(piece.values)] if isinstance(piece.element, Line) else []
    return 2 * ((max(BODY, *map(text_width, _captions(piece) + inside)) + 12) // 2)


def level(
    canvas: Canvas, piece: Piece, lanes: Sequence[Lane], ys: Sequence[float], x: float, width: float
) -> None:
    """Draw a piece from `x` to `x + width`, with one of its lanes at each of `ys`."""
    pins = {
        pin: (edge, y)
        for lane, y in zip(lanes, ys, strict=True)
        for pin, edge in zip(lane, (x, x + width), strict=True)
        if pin is not None
    }
    middle = x + width / 2
    with canvas.group("part", piece.name, pins, piece.tip):
        if len(lanes) > 1 or isinstance(piece.element, Line | CoupledLines | Block):
            _boxed(canvas, piece, pins, ys, x, width)
        else:
            lead = (width - BODY) / 2
            canvas.path((x, ys[0]), f"M0 0h{lead:g}m{BODY} 0h{lead:g}")
            canvas.path((x + lead, ys[0]), _SYMBOLS[type(piece.element)])
        for index, line in enumerate(reversed(_captions(piece))):
            canvas.text(
                (middle, ys[0] - (23 if piece.choke else 20) - _LINE_HEIGHT * index),
                line,
                bold=line == piece.label,
            )


def _boxed(
    canvas: Canvas, piece: Piece, pins: dict[int, Point], ys: Sequence[float], x: float, width: float
) -> None:
    is_block = isinstance(piece.element, Block)
    if piece.choke:  # the core, around the line
        canvas.box((x + width / 4, ys[0] - 14), width / 2, ys[-1] - ys[0] + 28, FERRITE, radius=4)
    canvas.box((x, ys[0] - 10), width, ys[-1] - ys[0] + 20, PART if is_block else COPPER)
    if is_block:
        for pin, (edge, y) in pins.items():
            canvas.text((edge + (5 if edge == x else -5), y), str(pin + 1), "start" if edge == x else "end")
    elif len(pins) > 2 or isinstance(piece.element, CoupledLines):
        for y in ys:
            canvas.box((x, y - 3), width, 6, _STRIP, radius=0)
    if isinstance(piece.element, Line):
        canvas.text((x + width / 2, (ys[0] + ys[-1]) / 2), ", ".join(piece.values))
