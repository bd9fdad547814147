"""The rule check, made on the polygons."""

from collections.abc import Iterator
from itertools import chain

import shapely

from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit
from tlsynth.copper.artwork import Artwork, Point
from tlsynth.copper.connections import connection_violations, overlaps
from tlsynth.copper.narrows import SLACK, narrows
from tlsynth.copper.polygons import grown, rectangle
from tlsynth.copper.violation import Violation
from tlsynth.lines.laminates import ProcessRules, process_rules

__all__ = ["check_rules", "gap_violations"]


def check_rules(artwork: Artwork, circuit: Circuit, rules: ProcessRules | None = None) -> list[Violation]:
    """Every broken rule, once for each track or pair of tracks. The rules are the board's unless given."""
    rules = rules or process_rules(artwork.board)
    return list(
        chain(
            _width_violations(artwork, rules.width),
            gap_violations(artwork, rules.gap),
            _via_violations(artwork, rules),
            _edge_violations(artwork, rules.edge),
            overlaps(artwork),
            connection_violations(artwork, circuit),
        )
    )


def gap_violations(artwork: Artwork, least: float) -> Iterator[Violation]:
    for names, size, at in _narrowest(artwork, least, in_copper=False):
        between = " and ".join(names) if len(names) > 1 else f"{names[0]} and itself"
        yield Violation("gap", f"{between} are {_mm(size)} apart, under {_mm(least)}", at)


def _width_violations(artwork: Artwork, least: float) -> Iterator[Violation]:
    for names, size, at in _narrowest(artwork, least, in_copper=True):
        yield Violation("width", f"{names[0]} is {_mm(size)} wide, under {_mm(least)}", at)


def _narrowest(
    artwork: Artwork, least: float, *, in_copper: bool
) -> Iterator[tuple[list[str], float, Point]]:
    """The narrowest place on each track, or between each two."""
    found = narrows([*artwork.copper.geoms, *artwork.launches], least, in_copper=in_copper)
    seen = []
    for size, at in found:
        names = _names_near(artwork, at, 0.0 if in_copper else 0.6 * size)[: 1 if in_copper else 2]
        if names not in seen:
            seen.append(names)
            yield names, size, at


def _via_violations(artwork: Artwork, rules: ProcessRules) -> Iterator[Violation]:
    vias = (*artwork.vias, *artwork.launch_vias)
    metal = shapely.GeometryCollection([artwork.copper, *artwork.launches])
    rims = shapely.union_all(shapely.boundary(shapely.get_parts(metal)))
    holes = shapely.STRtree([shapely.Point(via.at) for via in vias])
    for index, (via, centre) in enumerate(zip(vias, holes.geometries, strict=True)):
        if via.drill < rules.drill - SLACK:
            yield Violation("drill", f"a hole is {_mm(via.drill)} wide, under {_mm(rules.drill)}", via.at)
        for other in sorted(holes.query(centre, "dwithin", via.drill + rules.gap - SLACK)):
            if other > index:
                yield Violation("drill", f"two holes leave a wall of under {_mm(rules.gap)}", via.at)
        radius = min(via.pad / 2, rims.distance(centre)) if metal.intersects(centre) else 0.0
        if (ring := max(0.0, radius - via.drill / 2)) < rules.ring - SLACK:
            yield Violation("ring", f"a via's ring is {_mm(ring)} wide, under {_mm(rules.ring)}", via.at)


def _edge_violations(artwork: Artwork, least: float) -> Iterator[Violation]:
    """Only a port's feed may come to the edge, and nothing may cross it."""
    windows = [
        rectangle(complex(*port.at), 2 * least, port.width + 2 * SLACK, 1j ** (port.direction // 90))
        for port in artwork.ports
    ]
    allowed = shapely.union_all([grown(artwork.outline, SLACK - least), *windows]) & grown(
        artwork.outline, SLACK
    )
    for shape in (artwork.copper, *artwork.launches):
        for piece in shapely.get_parts(shape - allowed):
            if not piece.is_empty:
                at = piece.representative_point().coords[0]
                yield Violation(
                    "edge", f"{_names_near(artwork, at, 0)[0]} is within {_mm(least)} of the edge", at
                )


def _names_near(artwork: Artwork, at: Point, reach: float) -> list[str]:
    named = [(track.name, track.shape) for track in artwork.tracks]
    named += [("a connector's ground pad", pad) for pad in artwork.launches]
    are_near = shapely.dwithin([shape for _, shape in named], shapely.Point(at), reach + SLACK)
    return [name for (name, _), is_near in zip(named, are_near, strict=True) if is_near] or ["copper"]


def _mm(size: float) -> str:
    return format_quantity(size, "m", 3)
