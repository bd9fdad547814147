"""The board with its dimensions, as SVG for the report."""

from collections.abc import Iterator, Sequence

import shapely

from tlsynth.copper.artwork import Artwork, Point, Track
from tlsynth.copper.polygons import rectangle, xy
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.formats.fabrication.layers import outwards
from tlsynth.formats.fabrication.legend import Label, legend_of
from tlsynth.formats.fabrication.picture import board_elements, mm, place, text_element, violation_marks

__all__ = ["dimensioned_svg"]

_INK = "#1c2733"
_WIDEST, _SCREEN, _LONGEST = 1300, 720, 1700  # pixels
_COARSEST = 0.15e-3  # m to a pixel; a board that would need more runs longer than the screen
_TEXT_PIXELS = 10  # the height of a capital
_MARGIN = 8  # in text heights
_MOST_SIZED = 12  # lines; more than this are only named, and the table has their sizes


def dimensioned_svg(design: DesignRecord, artwork: Artwork, violations: Sequence[Violation]) -> str:
    left, _, _, top = artwork.outline.bounds
    across, down = artwork.size
    pixel = max(across / _WIDEST, down / _LONGEST, min(down / _SCREEN, _COARSEST))
    text = _TEXT_PIXELS * pixel
    margin = _MARGIN * text
    width, height = (side + 2 * margin for side in artwork.size)
    labels = legend_of(design, artwork)
    lines = [
        f'<svg viewBox="{mm(left - margin)} {mm(-top - margin)} {mm(width)} {mm(height)}" role="img" '
        f'aria-label="The board with its dimensions" font-family="sans-serif" '
        f'style="width: 100%; max-width: {width / pixel:.0f}px; height: auto">',
        *board_elements(artwork, labels),
        *_board_dimensions(artwork, text),
        *_port_marks(artwork, text),
        *_line_names(artwork, labels, text),
        *violation_marks(artwork, violations),
        "</svg>",
    ]
    return "\n".join(lines)


def _board_dimensions(artwork: Artwork, text: float) -> Iterator[str]:
    left, bottom, right, top = artwork.outline.bounds
    corner = complex(left, bottom)
    for end, away in ((complex(right, bottom), -1j), (complex(left, top), -1)):
        out = away * 5.5 * text
        yield _line(corner + out, end + out, text)
        for point in (corner, end):
            yield _line(point + away * text / 2, point + out + away * text / 2, text)
            yield _line(point + out - (1 + 1j) * text / 3, point + out + (1 + 1j) * text / 3, 2 * text)
        middle = xy((corner + end) / 2 + out + away * 1.2 * text)
        size = f"{abs(end - corner) * 1e3:.2f} mm"
        yield text_element(size, middle, text, f'fill="{_INK}"', is_upright=away != -1)


def _port_marks(artwork: Artwork, text: float) -> Iterator[str]:
    """Each port's number, and its distance along its edge."""
    for number, port in enumerate(artwork.ports, 1):
        at, away = complex(*port.at), outwards(port)
        yield _line(at, at + away * 0.7 * text, 2 * text)
        along = port.at[0] if away.imag else port.at[1]
        for words, steps, weight in ((f"P{number}", 1.7, "bold"), (f"{along * 1e3:.2f}", 3.4, "normal")):
            style = f'fill="{_INK}" font-weight="{weight}"'
            yield text_element(words, xy(at + away * steps * text), text, style, is_upright=bool(away.imag))


def _line_names(artwork: Artwork, labels: Sequence[Label], text: float) -> Iterator[str]:
    """Beside each line's longest stretch. A name that would cover other text is left to the table."""
    lines: dict[str, list[Track]] = {}
    for track in artwork.tracks:
        if track.part and track.path:
            lines.setdefault(track.part, []).append(track)
    taken = [
        rectangle(complex(*label.at), label.length, label.height, 1 if label.is_upright else 1j)
        for label in labels
    ]
    style = f'fill="#fff" stroke="#0d2a1d" stroke-width="{mm(text / 3)}" paint-order="stroke"'
    for name, (track, *fingers) in lines.items():
        sized = f"{name}: {track.width * 1e3:.3g} x {track.length * 1e3:.4g}"
        wordings = [sized, name] if len(lines) <= _MOST_SIZED and not fingers else [name]
        for words, at, is_upright, box in _spots(track, wordings, text):
            if artwork.outline.contains(box) and not any(box.intersects(other) for other in taken):
                taken.append(box)
                yield text_element(words, at, text, style, is_upright=is_upright)
                break


def _spots(
    track: Track, wordings: Sequence[str], text: float
) -> Iterator[tuple[str, Point, bool, shapely.Polygon]]:
    path = [complex(*point) for point in track.path]
    # Of an arc's many equal stretches, the one in the middle.
    index = max(
        range(1, len(path)), key=lambda k: (round(abs(path[k] - path[k - 1]), 6), -abs(2 * k - len(path)))
    )
    stretch, middle = path[index] - path[index - 1], (path[index] + path[index - 1]) / 2
    is_upright = abs(stretch.real) >= abs(stretch.imag)
    for words in wordings:
        half = complex(0.45 * len(words), 0.8) * text
        half, aside = (half, 1j) if is_upright else (complex(half.imag, half.real), -1)
        for side in (aside, -aside):
            at = middle + side * (track.width / 2 + 1.1 * text)
            yield words, xy(at), is_upright, shapely.box(*xy(at - half), *xy(at + half))


def _line(start: complex, end: complex, text: float) -> str:
    ends = f"{place(xy(start), 'x1', 'y1')} {place(xy(end), 'x2', 'y2')}"
    return f'<line {ends} stroke="{_INK}" stroke-width="{mm(text / 12)}"/>'
