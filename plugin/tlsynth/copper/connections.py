"""Whether the copper joins what the circuit joins, and nothing else."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import networkx as nx
import numpy as np
import shapely

from tlsynth.circuit import GROUND, Circuit, CoupledLines, Line, Part
from tlsynth.copper.artwork import Artwork, Point, Track
from tlsynth.copper.narrows import SLACK
from tlsynth.copper.part_finder import grounded_ports
from tlsynth.copper.polygons import grown
from tlsynth.copper.violation import Violation

__all__ = ["connection_violations", "overlaps", "part_violations"]


def overlaps(artwork: Artwork) -> Iterator[Violation]:
    """Tracks may share copper only around a junction at which both end."""
    for first, second in _touching(artwork):
        shared = first.shape & second.shape
        points = shapely.get_coordinates(shapely.shortest_line(first.shape, second.shape) | shared)
        nets = _nets(first) & _nets(second)
        junctions = [at for net, at in (*first.ends, *second.ends) if net in nets]
        if junctions:
            away = np.linalg.norm(points[:, None] - np.array(junctions), axis=2).min(axis=1)
            points = points[away > first.width + second.width]
        if len(points):
            yield Violation("overlap", f"{first.name} runs into {second.name}", _point(points.mean(axis=0)))


def connection_violations(artwork: Artwork, circuit: Circuit) -> Iterator[Violation]:
    """The tracks must be wired as the circuit is, and the copper must be those tracks and no more."""
    yield from part_violations(artwork, circuit)
    yield from _open_nets(artwork, circuit)
    copper = grown(artwork.copper, SLACK)
    shapely.prepare(copper)
    for track in artwork.tracks:
        if not copper.covers(track.shape):
            yield Violation("connection", f"{track.name} is cut", _inside(track.shape - copper))
    drawn = shapely.union_all(grown([track.shape for track in artwork.tracks], SLACK))
    for stray in shapely.get_parts(artwork.copper - drawn):
        if not stray.is_empty:
            yield Violation("connection", "there is copper that the circuit does not have", _inside(stray))
    for pad in artwork.launches:
        if pad.intersects(artwork.copper):
            yield Violation(
                "overlap", "a connector's ground pad touches a line", _inside(pad & artwork.copper)
            )


def part_violations(artwork: Artwork, circuit: Circuit) -> Iterator[Violation]:
    """Each part of the circuit must have its tracks, on its nets, and no other track may join two nets."""
    drawn = defaultdict(list)
    for track in artwork.tracks:
        drawn[track.part].append(track)
    for track in drawn.pop(None, []):
        if len(_nets(track)) > 1:
            yield Violation("connection", f"{track.name} joins two nets", _inside(track.shape))
    for part in circuit.parts:
        tracks = drawn.pop(part.name, [])
        if sorted(sorted(net for net, _ in track.ends) for track in tracks) != _conductors(part):
            place = _inside(tracks[0].shape if tracks else artwork.outline)
            yield Violation("connection", f"{part.name} is not drawn between its nets", place)
    for name, tracks in drawn.items():
        yield Violation("connection", f"{name} is not in the circuit", _inside(tracks[0].shape))


def _conductors(part: Part) -> list[list[str]]:
    """The nets of each piece of copper that a part needs."""
    if isinstance(part.element, Line):
        return [sorted(part.nets[::2])]
    if isinstance(part.element, CoupledLines):
        count = part.element.conductors
        return sorted(sorted(part.nets[k::count]) for k in range(count))
    return sorted([net] for net in part.nets)


def _open_nets(artwork: Artwork, circuit: Circuit) -> Iterator[Violation]:
    """On each net the tracks' ends, the ports and the parts' pads must be one piece of metal."""
    joins = nx.Graph()
    places = {(net, t.name): at for t in artwork.tracks for net, at in t.ends}
    joins.add_nodes_from([(GROUND, "the ground plane"), *places])
    for first, second in _touching(artwork):
        joins.add_edges_from(((net, first.name), (net, second.name)) for net in _nets(first) & _nets(second))
    tree = shapely.STRtree([track.shape for track in artwork.tracks])

    def ends_under(at: Point) -> list[tuple[str, str]]:
        """The nearer end of each track that lies under a point."""
        tracks = [artwork.tracks[k] for k in sorted(tree.query(shapely.Point(at), "dwithin", SLACK))]
        return [
            (min(t.ends, key=lambda end: abs(complex(*end[1]) - complex(*at)))[0], t.name) for t in tracks
        ]

    for name, net, at in _terminals(artwork, circuit):
        under = [end for end in ends_under(at) if end[0] == net]
        if not under:
            yield Violation("connection", f"{name} is not on the copper of its net", at)
        if net == GROUND and name == "a via":
            joins.add_edges_from((end, (GROUND, "the ground plane")) for end in under)
    for wire in artwork.wires:
        feet = [ends_under(at) for at in wire.ends]
        if not all(feet) or len({net for foot in feet for net, _ in foot}) > 1:
            yield Violation("connection", "a bond wire does not land twice on one net", wire.ends[0])
        else:
            joins.add_edges_from(combinations([*feet[0], *feet[1]], 2))

    first_on: dict[str, str] = {}
    for piece in nx.connected_components(joins):
        net, name = (GROUND, "the ground plane") if not first_on else min(piece)
        if first_on.setdefault(net, name) != name:
            yield Violation("connection", f"{name} does not reach {first_on[net]}", places[net, name])


def _terminals(artwork: Artwork, circuit: Circuit) -> Iterator[tuple[str, str, Point]]:
    """Whatever stands on the copper, with the net that it needs and its place."""
    drawn = {port.name: port.at for port in artwork.ports}
    for port in grounded_ports(circuit):
        yield f"port {port.name}", port.plus, drawn.get(port.name, (0.0, 0.0))
    pads = {chip.name: chip.pads for chip in artwork.parts}
    for part in circuit.parts:
        if not isinstance(part.element, Line | CoupledLines):
            for net, at in zip(part.nets, pads.get(part.name, ((0.0, 0.0),) * len(part.nets)), strict=True):
                yield part.name, net, at
    for via in artwork.vias:
        yield "a via", GROUND, via.at


def _touching(artwork: Artwork) -> list[tuple[Track, Track]]:
    shapes = [track.shape for track in artwork.tracks]
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", SLACK).T.tolist() if shapes else []
    return [(artwork.tracks[a], artwork.tracks[b]) for a, b in sorted(pairs) if a < b]


def _nets(track: Track) -> set[str]:
    return {net for net, _ in track.ends}


def _inside(shape: shapely.Geometry) -> Point:
    return _point(shape.representative_point().coords[0])


def _point(coordinates: np.ndarray) -> Point:
    return float(coordinates[0]), float(coordinates[1])
