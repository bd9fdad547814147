"""The board seen from above, as SVG in millimetres. A buried signal layer is shown without its cover."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from math import dist

import shapely

from tlsynth.base.escaping import visible
from tlsynth.copper.artwork import Artwork, Point
from tlsynth.copper.paths import heading
from tlsynth.copper.polygons import rectangle, xy
from tlsynth.copper.violation import Violation
from tlsynth.formats.fabrication.layers import all_vias, signal_copper
from tlsynth.formats.fabrication.legend import Label

__all__ = ["board_elements", "mm", "place", "svg_text", "text_element", "violation_marks"]

_MASK, _LAMINATE, _COPPER, _MASKED_COPPER = "#17543a", "#4f6f57", "#e3ac55", "#2f8059"
_HOLE, _WIRE, _INK, _ALARM = "#10151a", "#f4f6f8", "#ffffff", "#ff2d20"
_BODIES = {"Resistor": "#1b1b1d", "Capacitor": "#9a6b42", "Inductor": "#3f6fb5"}
_CAPITAL = 0.73  # of a font's size


def svg_text(title: str, artwork: Artwork, labels: Sequence[Label], violations: Sequence[Violation]) -> str:
    """A file that is exactly as large as the board, and so prints to scale."""
    left, _, _, top = artwork.outline.bounds
    width, height = map(mm, artwork.size)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{mm(left)} {mm(-top)} {width} {height}" font-family="sans-serif">',
        f"<title>{escape(visible(title))}</title>",
        *board_elements(artwork, labels),
        *violation_marks(artwork, violations),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def board_elements(artwork: Artwork, labels: Sequence[Label]) -> Iterator[str]:
    is_buried = artwork.board.medium == "stripline"
    yield _area("outline", [artwork.outline], _LAMINATE if is_buried else _MASK)
    if not is_buried:
        yield _area("mask-openings", artwork.mask_openings.geoms, _LAMINATE)
    yield _area("copper", signal_copper(artwork), _COPPER)
    if artwork.parts and not is_buried:
        dams = shapely.get_parts(artwork.copper - artwork.mask_openings)
        yield _area("solder-dams", [dam for dam in dams if dam.area], _MASKED_COPPER)
    for via in all_vias(artwork):
        yield f'<circle class="via" {place(via.at, "cx", "cy")} r="{mm(via.drill / 2)}" fill="{_HOLE}"/>'
    for chip in artwork.parts:
        first, second = (complex(*pad) for pad in chip.pads)
        size = 0.8 * abs(second - first), 0.8 * chip.pad_size[1]
        body = rectangle((first + second) / 2, *size, heading(first, second))
        yield _area("part", [body], _BODIES[type(chip.element).__name__])
        is_level = abs((second - first).real) >= abs((second - first).imag)
        middle, style = xy((first + second) / 2), f'fill="{_INK}"'
        yield text_element(
            chip.name, middle, min(size[1] / 2, size[0] / len(chip.name)), style, is_upright=is_level
        )
    for wire in artwork.wires:
        ends = f"{place(wire.ends[0], 'x1', 'y1')} {place(wire.ends[1], 'x2', 'y2')}"
        stroke = f'stroke="{_WIRE}" stroke-width="{mm(2 * wire.diameter)}" stroke-linecap="round"'
        yield f'<line class="bond-wire" {ends} {stroke}/>'
    for label in labels:
        fitted = f'fill="{_INK}" textLength="{mm(0.9 * label.length)}" lengthAdjust="spacingAndGlyphs"'
        yield text_element(label.text, label.at, label.height, fitted, is_upright=label.is_upright)


def violation_marks(artwork: Artwork, violations: Sequence[Violation]) -> Iterator[str]:
    """A ring around each place, with its numbers in the list. Places that are close share a ring."""
    radius = max(artwork.size) / 50
    rings: dict[Point, list[int]] = {}
    for number, violation in enumerate(violations, 1):
        centre = next((at for at in rings if dist(at, violation.at) < 0.8 * radius), violation.at)
        rings.setdefault(centre, []).append(number)
    for (x, y), numbers in rings.items():
        names = "; ".join(str(violations[number - 1]) for number in numbers)
        yield (
            f'<circle class="violation" {place((x, y), "cx", "cy")} r="{mm(radius)}" fill="none" '
            f'stroke="{_ALARM}" stroke-width="{mm(radius / 5)}">'
            f"<title>{escape(visible(names))}</title></circle>"
        )
        style = f'fill="{_ALARM}" stroke="#fff" stroke-width="{mm(radius / 6)}" paint-order="stroke"'
        yield text_element(",".join(map(str, numbers)), (x, y - 1.7 * radius), 0.7 * radius, style)


def text_element(text: str, at: Point, height: float, style: str, *, is_upright: bool = True) -> str:
    """`text` about its middle, with capitals of `height`."""
    turned = "" if is_upright else " rotate(-90)"
    return (
        f'<text transform="translate({mm(at[0])} {mm(-at[1])}){turned}" y="{mm(height / 2)}" '
        f'font-size="{mm(height / _CAPITAL)}" text-anchor="middle" text-rendering="geometricPrecision" '
        f"{style}>{escape(visible(text))}</text>"
    )


def mm(metres: float) -> str:
    return f"{round(metres * 1e3, 4) + 0.0:.10g}"


def place(at: Point, x: str, y: str) -> str:
    """A point as two attributes. SVG's y runs downwards."""
    return f'{x}="{mm(at[0])}" {y}="{mm(-at[1])}"'


def _area(kind: str, shapes: Iterable[shapely.Polygon], colour: str) -> str:
    rings = (ring for shape in shapes for ring in (shape.exterior, *shape.interiors))
    path = "".join("M" + "L".join(f"{mm(x)} {mm(-y)}" for x, y in ring.coords[:-1]) + "Z" for ring in rings)
    return f'<path class="{kind}" fill="{colour}" fill-rule="evenodd" d="{path}"/>'
