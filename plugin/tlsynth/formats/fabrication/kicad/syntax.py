"""KiCad's s-expressions, and the items that boards and footprints share.

An expression is a tuple. In it a plain `str` is a keyword, and any other text must pass through `quoted`.
"""

from cmath import phase
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from math import degrees
from uuid import NAMESPACE_URL, uuid5

from shapely import Polygon

from tlsynth.base.escaping import visible
from tlsynth.copper.artwork import Point
from tlsynth.formats.fabrication.layers import corners_mm, solid_pieces

__all__ = ["FORMAT", "Expression", "Frame", "file_text", "font", "layer", "layers", "mm", "quoted"]

Expression = tuple[object, ...]

FORMAT = (("version", 20211014), ("generator", "tlsynth"))
_WITH_IDENTITY = {"footprint", "pad", "via", "zone", "fp_poly", "fp_text", "gr_poly", "gr_text", "gr_line"}
_LINE = 110


def file_text(expression: Expression, seed: str) -> str:
    """Each item gets an identifier that follows from `seed` and its place in the file."""
    identifiers = (str(uuid5(NAMESPACE_URL, f"tlsynth:{seed!a}:{number}")) for number in count())
    head, *items = expression
    return _text((head, *(_identified(item, identifiers) for item in items)), "") + "\n"


def quoted(text: str) -> str:
    """Braces become brackets: KiCad reads `${...}` as a variable, and `~{...}` and its like as markup."""
    inert = visible(text).translate(str.maketrans({"{": "(", "}": ")", "\\": "\\\\", '"': '\\"'}))
    return f'"{inert}"'


def mm(metres: float) -> float:
    return metres * 1e3


def layer(name: str) -> Expression:
    return "layer", quoted(name)


def layers(*names: str) -> Expression:
    return "layers", *map(quoted, names)


def font(height: float) -> Expression:
    return "effects", ("font", ("size", mm(height), mm(height)), ("thickness", max(0.15, mm(height) / 7)))


@dataclass(frozen=True)
class Frame:
    """KiCad's coordinates: millimetres from `origin`, a point of the artwork, with y running down."""

    origin: Point

    def point(self, keyword: str, at: Point, *more: float) -> Expression:
        return keyword, mm(at[0] - self.origin[0]), mm(self.origin[1] - at[1]), *more

    def corners(self, shape: Polygon) -> Expression:
        return "pts", *(self.point("xy", (x / 1e3, y / 1e3)) for x, y in corners_mm(shape))

    def areas(self, keyword: str, shapes: Iterable[Polygon], *where: Expression) -> Iterator[Expression]:
        """Filled polygons without a stroke, which would widen them."""
        for piece in solid_pieces(shapes):
            yield keyword, self.corners(piece), *where, ("width", 0), ("fill", "solid")

    def outline(self, keyword: str, shape: Polygon, name: str) -> Expression:
        return keyword, self.corners(shape), layer(name), ("width", 0.05), ("fill", "none")

    def box_pad(self, number: str, shape: Polygon, *settings: Expression) -> Expression:
        """A surface pad in the shape of any rectangle."""
        first, second, third = (complex(*corner) for corner in shape.exterior.coords[:3])
        middle, along = (first + third) / 2, second - first
        at = self.point("at", (middle.real, middle.imag), degrees(phase(along)) % 180)
        size = "size", mm(abs(along)), mm(abs(third - second))
        return "pad", quoted(number), "smd", "rect", at, size, *settings

    def rule_area(self, shape: Polygon, on: str, forbidden: Iterable[str]) -> Expression:
        kinds = ("tracks", "vias", "pads", "copperpour", "footprints")
        keepout = [(kind, "not_allowed" if kind in forbidden else "allowed") for kind in kinds]
        return (
            *("zone", ("net", 0), ("net_name", quoted("")), layer(on), ("name", quoted("RF keep-out"))),
            *(("hatch", "edge", 0.5), ("keepout", *keepout), ("polygon", self.corners(shape))),
        )


def _identified(item: object, identifiers: Iterator[str]) -> object:
    if not isinstance(item, tuple) or item[0] not in _WITH_IDENTITY:
        return item
    return *(_identified(inner, identifiers) for inner in item), ("tstamp", next(identifiers))


def _text(item: object, indent: str) -> str:
    if isinstance(item, float):
        return f"{round(item, 6) + 0.0:.6f}".rstrip("0").rstrip(".")
    if not isinstance(item, tuple):
        return str(item)
    words = [_text(inner, indent + "  ") for inner in item]
    if len(indent) + sum(len(word) + 1 for word in words) <= _LINE:
        return f"({' '.join(words)})"
    atoms = next((k for k, inner in enumerate(item) if isinstance(inner, tuple)), len(item))
    return "(" + f"\n{indent}  ".join([" ".join(words[:atoms]), *words[atoms:]]) + ")"
