"""An SVG picture that grows to fit what is drawn on it, and puts a dot wherever three wires meet."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from itertools import pairwise

from tlsynth.base.escaping import visible

__all__ = ["Canvas", "Point", "shortened", "text_width"]

Point = tuple[float, float]

INK = "#1c2733"
_MARGIN = 12
_LONGEST_LABEL = 28


def shortened(text: str, most: int = _LONGEST_LABEL) -> str:
    """The start and the end of a long name, since names often differ only in a final number."""
    text = visible(text)
    return (
        text if len(text) <= most else f"{text[: most // 2 - 1]}\N{HORIZONTAL ELLIPSIS}{text[-(most // 2) :]}"
    )


def text_width(text: str, size: float = 12) -> int:
    """An estimate that holds for the widest of the usual sans-serif fonts."""
    return round(size * sum(1.0 if ord(character) > 0x2E00 else 0.62 for character in text))


class Canvas:
    def __init__(self) -> None:
        self._wires: list[tuple[Point, Point]] = []
        self._shapes: list[str] = []
        self._ends: Counter[Point] = Counter()
        self._corners: list[Point] = [(0, 0)]

    def wire(self, *points: Point) -> None:
        """Wires join only at their ends and corners, so one that is tapped is drawn in two parts."""
        for start, end in pairwise(points):
            if start != end:
                self._wires.append((start, end))
                self._ends.update((start, end))
        self._corners += points

    def length(self) -> float:
        return sum(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in self._wires)

    def crossings(self) -> int:
        flat = [(min(a[0], b[0]), max(a[0], b[0]), a[1]) for a, b in self._wires if a[1] == b[1]]
        upright = [(min(a[1], b[1]), max(a[1], b[1]), a[0]) for a, b in self._wires if a[0] == b[0]]
        return sum(left < x < right and top < y < low for left, right, y in flat for top, low, x in upright)

    @contextmanager
    def group(self, kind: str, name: str, pins: Mapping[int, Point], tip: str = "") -> Iterator[None]:
        """What is drawn inside belongs to one part, port or ground, which wires reach at `pins`."""
        places = " ".join(f"{pin}:{x:g},{y:g}" for pin, (x, y) in pins.items())
        self._shapes.append(f'<g class="{kind}" data-name="{escape(visible(name))}" data-pins="{places}">')
        if tip:
            self._shapes.append(f"<title>{escape(visible(tip))}</title>")
        yield
        self._shapes.append("</g>")
        self._ends.update(pins.values())
        self._corners += pins.values()

    def path(
        self,
        at: Point,
        moves: str,
        *,
        fill: str = "none",
        turned: bool = False,
        stroke: str = "",
        width: float = 1,
    ) -> None:
        """`moves` is SVG path data around `at`. With `turned`, its x axis points down.

        A `stroke` colour gives it a pen of its own, `width` wide.
        """
        place = f"translate({at[0]:g} {at[1]:g})" + (" rotate(90)" if turned else "")
        pen = f' stroke="{stroke}" stroke-width="{width:.3g}" stroke-linecap="round"' if stroke else ""
        self._shapes.append(f'<path transform="{place}" d="{moves}" fill="{fill}"{pen}/>')
        self._corners += [(at[0] - 12, at[1] - 12), (at[0] + 12, at[1] + 12)]

    def box(self, corner: Point, width: float, height: float, fill: str, radius: float = 2) -> None:
        x, y = corner
        size = f'width="{width:g}" height="{height:g}" rx="{radius:g}"'
        self._shapes.append(f'<rect x="{x:g}" y="{y:g}" {size} fill="{fill}" stroke-width="1"/>')
        self._corners += [corner, (x + width, y + height)]

    def text(
        self, at: Point, text: str, anchor: str = "middle", *, size: float = 12, bold: bool = False
    ) -> None:
        """`at` is level with the middle of the letters."""
        x, y = at
        style = f'text-anchor="{anchor}" font-size="{size:g}"' + (' font-weight="600"' if bold else "")
        style += f' fill="{INK}" stroke="none"'
        self._shapes.append(f'<text x="{x:g}" y="{y + 0.35 * size:.1f}" {style}>{escape(text)}</text>')
        width = text_width(text, size)
        left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
        self._corners += [(left, y - size), (left + width, y + size)]

    def frame(self) -> tuple[int, int, int, int]:
        """Left, top, width and height."""
        xs, ys = zip(*self._corners, strict=True)
        left, top = int(min(xs)) - _MARGIN, int(min(ys)) - _MARGIN
        return left, top, int(max(xs)) + _MARGIN - left, int(max(ys)) + _MARGIN - top

    def svg(self, label: str = "Circuit diagram") -> str:
        """It shrinks to fit its place, but not so far that the labels get hard to read."""
        left, top, width, height = self.frame()
        wires = "".join(f"M{a[0]:g} {a[1]:g}L{b[0]:g} {b[1]:g}" for a, b in self._wires)
        dots = (f'<circle cx="{x:g}" cy="{y:g}" r="2.6"/>' for (x, y), ends in self._ends.items() if ends > 2)
        return "\n".join(
            [
                f'<svg class="circuit" aria-label="{label}" font-family="system-ui,sans-serif"',
                f'viewBox="{left} {top} {width} {height}" stroke="{INK}" stroke-width="1.3"',
                f'style="width:{width * 1.1:.0f}px;max-width:100%;min-width:{width * 0.8:.0f}px">',
                f'<path class="wires" d="{wires}" fill="none" stroke-linecap="square"/>',
                *self._shapes,
                f'<g class="dots" fill="{INK}">{"".join(dots)}</g>',
                "</svg>",
            ]
        )
