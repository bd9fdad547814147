"""What is on each layer of the board. Every format draws these same shapes, in metres."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from tlsynth.copper.artwork import Artwork, ChipPart, EdgePort, Point, Via
from tlsynth.copper.paths import heading
from tlsynth.copper.polygons import grown, rectangle
from tlsynth.lines.laminates import process_rules

__all__ = [
    "all_vias",
    "bottom_mask_openings",
    "chip_pads",
    "corners_mm",
    "ground_plane",
    "launches_of",
    "outwards",
    "polygons_of",
    "signal_copper",
    "solid_pieces",
    "top_mask_openings",
]

_MASK_MARGIN = 0.05e-3
_RETURN_HEIGHTS = 3  # a strip's return current spreads about this many board heights to each side


def outwards(port: EdgePort) -> complex:
    return (1, 1j, -1, -1j)[port.direction // 90]


def all_vias(artwork: Artwork) -> tuple[Via, ...]:
    return (*artwork.vias, *artwork.launch_vias)


def signal_copper(artwork: Artwork) -> list[Polygon]:
    return [*artwork.copper.geoms, *artwork.launches]


def launches_of(artwork: Artwork, port: EdgePort) -> list[Polygon]:
    """The ground pads of one port's connector: the nearest on each side of its feed."""
    at, pads = complex(*port.at), []
    for side in (1, -1):
        places = {pad: (complex(*pad.centroid.coords[0]) - at) / outwards(port) for pad in artwork.launches}
        beside = [pad for pad, place in places.items() if side * place.imag > 0]
        pads += sorted(beside, key=lambda pad: abs(places[pad]))[:1]
    return pads


def ground_plane(artwork: Artwork) -> Polygon:
    """It stands back from the edge, for the router, but runs out to it under each feed and connector."""
    edge = process_rules(artwork.board).edge
    tabs = []
    for port in artwork.ports:
        at, reach = complex(*port.at), port.width / 2 + _RETURN_HEIGHTS * artwork.board.height
        for pad in launches_of(artwork, port):
            across = ((shapely.get_coordinates(pad) @ (1, 1j) - at) / outwards(port)).imag
            reach = max(reach, np.abs(across).max())
        tabs.append(rectangle(at, 4 * edge, 2 * (reach + edge), outwards(port)))
    whole = shapely.union_all([grown(artwork.outline, -edge), *tabs])
    without_nicks = grown(grown(whole, edge), -edge)
    return shapely.normalize(shapely.simplify(without_nicks & artwork.outline, 1e-9))


def chip_pads(chip: ChipPart) -> list[Polygon]:
    first, second = (complex(*pad) for pad in chip.pads)
    return [rectangle(centre, *chip.pad_size, heading(first, second)) for centre in (first, second)]


def bottom_mask_openings(artwork: Artwork) -> list[Polygon]:
    """Where the connectors' lower legs are soldered to the plane."""
    return polygons_of(shapely.union_all([grown(pad, _MASK_MARGIN) for pad in artwork.launches]))


def top_mask_openings(artwork: Artwork) -> list[Polygon]:
    if artwork.board.medium == "stripline":  # the top is a plane, like the bottom
        return bottom_mask_openings(artwork)
    return polygons_of(artwork.mask_openings)


def polygons_of(shape: shapely.Geometry) -> list[Polygon]:
    return [part for part in shapely.get_parts(shape) if isinstance(part, Polygon) and not part.is_empty]


def solid_pieces(shapes: Iterable[Polygon]) -> Iterator[Polygon]:
    """The same area in pieces without holes, which abut exactly. Importers fill every closed outline."""
    for shape in shapes:
        if not shape.interiors:
            yield shape
            continue
        x, (left, bottom, right, top) = _cut_through_a_hole(shape), grown(shape.envelope, 1e-3).bounds
        for half in (shapely.box(left, bottom, x, top), shapely.box(x, bottom, right, top)):
            yield from solid_pieces(polygons_of(shape & half))


def corners_mm(shape: Polygon) -> list[Point]:
    """The outline in millimetres, to the nanometre, without its first point again at the end."""
    points = [(round(x * 1e3, 6) + 0.0, round(y * 1e3, 6) + 0.0) for x, y in shape.exterior.coords]
    return [point for point, following in pairwise(points) if point != following]


def _cut_through_a_hole(shape: Polygon) -> float:
    """An x within the largest hole, as far as can be from any corner, so that the cut leaves no sliver."""
    left, _, right, _ = max(map(Polygon, shape.interiors), key=lambda hole: hole.area).bounds
    xs = np.unique(np.clip(shapely.get_coordinates(shape)[:, 0], left, right))
    widest = np.diff(xs).argmax()
    return float(xs[widest] + xs[widest + 1]) / 2
