"""Each line of a wound design on its core, with where its four ends go, and the steps to make it."""

from collections.abc import Iterator
from math import cos, pi, radians, sin
from typing import NamedTuple

from tlsynth.base.units import format_quantity
from tlsynth.circuit import Resistor
from tlsynth.design import DesignRecord
from tlsynth.report.schematic.canvas import Canvas, Point, shortened, text_width
from tlsynth.report.schematic.drawn_parts import ohms
from tlsynth.report.schematic.glyphs import FERRITE
from tlsynth.synthesis.wound.tables import conductor_names, terminal_name
from tlsynth.synthesis.wound.winding import Winding, WoundLine, winding_of, wound_lines

__all__ = ["WindingGuide", "winding_guide"]

_MOST_DRAWN, _IN_A_ROW, _MOST_TURNS = 9, 3, 200
_RADIUS, _LEAD, _FORK = 78, 28, 16
_ARC = radians(290)  # that the turns are spread over
_SKETCHED_TURNS = 7  # where nothing says how many there are
_FRONT, _BEHIND, _PLUS, _MINUS = "#d98a2b", "#ecc99b", "#b3261e", "#1c2733"


class WindingGuide(NamedTuple):
    svg: str
    caption: str
    steps: list[str]


def winding_guide(design: DesignRecord) -> WindingGuide | None:
    """None for a design that is not wound."""
    spec = winding_of(design)
    if spec is None or (design.spec.get("form") == "half-wave" and not spec.stock):  # that is etched
        return None
    lines = wound_lines(design.circuit)
    drawn = lines[:_MOST_DRAWN]
    labels = [_end_labels(design, spec, wound) for wound in drawn]
    widest = max(text_width(label) for of_line in labels for label in of_line)
    pitch = 2 * (_RADIUS + _FORK + widest) + 24
    canvas = Canvas()
    for index, (wound, ends) in enumerate(zip(drawn, labels, strict=True)):
        row, column = divmod(index, _IN_A_ROW)
        _panel(canvas, spec, wound, ends, ((column + 0.5) * pitch, 130 + 290 * row))
    caption = "Each line is seen from the face of its core. "
    if not spec.core:
        kind = "as it was measured" if spec.measured_hz else "ideal"
        caption = (
            f"No core was given, so the choke is {kind}, and the cores and turns here are only a sketch. "
        )
    if len(lines) > len(drawn):
        caption += f"Only the first {len(drawn)} of {len(lines)} lines are drawn. "
    return WindingGuide(
        canvas.svg("Windings on their cores"), caption.strip(), list(_steps(design, spec, lines))
    )


def _end_labels(design: DesignRecord, spec: Winding, wound: WoundLine) -> list[str]:
    conductors = 2 * conductor_names(spec)
    return [
        f"{conductor}: {shortened(terminal_name(design, net))}"
        for conductor, net in zip(conductors, wound.line.nets, strict=True)
    ]


def _panel(canvas: Canvas, spec: Winding, wound: WoundLine, labels: list[str], centre: Point) -> None:
    x, y = centre
    tips = [(x + side * _RADIUS * 0.75, y + _RADIUS + _LEAD) for side in (-1, 1)]
    with canvas.group("winding", wound.line.name, {}):
        if wound.needs_core:
            what = f"{spec.turns} turns on {spec.core}" if spec.core else "on a core"
            _toroid(canvas, spec, centre, tips)
        else:
            what = "needs no core"
            span = tips[1][0] - tips[0][0]
            canvas.path(tips[0], f"M0 0c-30 -170 {span + 30:g} -170 {span:g} 0", stroke=_FRONT, width=6)
        canvas.text((x, y - _RADIUS - 28), f"{shortened(wound.line.name)}: {what}", bold=True, size=13)
        for side, tip, name, pair in zip(
            (-1, 1), tips, ("start", "finish"), (labels[:2], labels[2:]), strict=True
        ):
            canvas.text((tip[0] + side * 10, tip[1] - 12), name, "start" if side > 0 else "end", bold=True)
            for drop, colour, label in zip((10, 28), (_PLUS, _MINUS), pair, strict=True):
                canvas.path(tip, f"M0 0q0 {drop} {side * _FORK} {drop}", stroke=colour, width=2)
                canvas.text(
                    (tip[0] + side * (_FORK + 5), tip[1] + drop), label, "start" if side > 0 else "end"
                )


def _toroid(canvas: Canvas, spec: Winding, centre: Point, tips: list[Point]) -> None:
    """A turn crosses the face into the hole, and comes back out behind."""
    core, turns = spec.toroid, min(spec.turns or _SKETCHED_TURNS, _MOST_TURNS)
    hole = _RADIUS * (core.inner / core.outer if core else 0.6)
    width = min(6.0, 0.6 * _ARC * hole / turns)

    def at(half_turns: int) -> str:
        angle = pi / 2 + (2 * pi - _ARC) / 2 + _ARC * half_turns / (2 * turns)
        radius = hole - width if half_turns % 2 else _RADIUS + width
        return f"{radius * cos(angle):.1f} {radius * sin(angle):.1f}"

    start, finish = (f"{x - centre[0]:g} {y - centre[1]:g}" for x, y in tips)
    behind = "".join(f"M{at(k)}L{at(k + 1)}" for k in range(1, 2 * turns, 2))
    canvas.path(centre, behind, stroke=_BEHIND, width=width)
    middle = (_RADIUS + hole) / 2
    ring = f"M{middle:g} 0" + "".join(f"A{middle:g} {middle:g} 0 0 1 {end:g} 0" for end in (-middle, middle))
    canvas.path(centre, ring, stroke=FERRITE, width=_RADIUS - hole)
    for k in range(0, 2 * turns, 2):
        with canvas.group("turn", str(k // 2 + 1), {}):
            canvas.path(centre, f"M{at(k)}L{at(k + 1)}", stroke=_FRONT, width=width)
    canvas.path(centre, f"M{start}L{at(0)}M{at(2 * turns)}L{finish}", stroke=_FRONT, width=width)


def _steps(design: DesignRecord, spec: Winding, lines: list[WoundLine]) -> Iterator[str]:
    cable, (plus, minus) = spec.stock, conductor_names(spec)
    pieces = "one piece" if len(lines) == 1 else f"{len(lines)} equal pieces"
    if spec.length:
        size = f"{format_quantity(spec.length, 'm', 3)} long"
    else:
        size = f"{spec.degrees:.3g} degrees long at {format_quantity(spec.f0, 'Hz')}"
    yield f"Cut {pieces} of {cable.name if cable else 'line, of the impedance in the circuit'}, {size}."
    if spec.core and any(wound.needs_core for wound in lines):
        yield (
            f"Pass each line that has a core {spec.turns} times through the hole of its own {spec.core}, "
            "always the same way. Every pass is a turn. Pull the turns tight, in one layer, and keep the "
            "start away from the finish."
        )
    if spec.wire:
        yield f"Keep the two wires evenly spaced and never crossed, and mark {plus} at both ends."
    if not all(wound.needs_core for wound in lines):
        yield f"A line whose {minus} goes to the same place at both ends needs no core; coil it loosely."
    yield "Solder the ends as the drawing labels them, with short leads. All ends with the same label meet."
    for name, element, nets in design.circuit.parts[: 3 * _MOST_DRAWN]:
        if isinstance(element, Resistor):
            first, second = (terminal_name(design, net) for net in nets)
            yield f"Connect {name}, of {ohms(element.resistance)}, between {first} and {second}."
