"""A drawing for meshes, where nearly every net is joined to every other, as in a large decoupling network.

Each junction is one L-shaped wire: along its row, and up its column. A branch is a box where the row of
one junction meets the column of another. Feed lines and stubs stand on the row, left of the corner.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, zip_longest

import networkx as nx

from tlsynth.circuit import Circuit, Line
from tlsynth.report.schematic import glyphs
from tlsynth.report.schematic.canvas import Canvas, Point, shortened, text_width
from tlsynth.report.schematic.drawn_parts import Piece, Tag, tags_of

__all__ = ["crossbar"]

_MOST_JUNCTIONS = 40
_FONT = 11
_BOX_HEIGHT, _LINK = 40, 8
_TIER = _BOX_HEIGHT + _LINK

Step = tuple[Piece, int]  # a piece, and the pin by which it is entered


@dataclass
class _Junction:
    """`lead` runs outwards from the junction to its port. `shunts[k]` hang on the net inside `lead[k]`."""

    net: str
    tag: Tag | None = None
    lead: list[Step] = field(default_factory=list)
    shunts: list[list[Piece]] = field(default_factory=list)


def crossbar(circuit: Circuit, pieces: Sequence[Piece]) -> Canvas | None:
    """None where the circuit has parts with more than two pins, or too many junctions."""
    if not all(piece.is_simple for piece in pieces):
        return None
    mesh, shunts = nx.MultiGraph(), defaultdict(list)
    tags = tags_of(circuit, range(len(circuit.ports)))
    mesh.add_nodes_from(tags)
    for piece in pieces:
        if piece.anchor is None:
            mesh.add_edge(*piece.nets.values(), key=piece)
        else:
            mesh.add_node(piece.nets[piece.anchor])
            shunts[piece.nets[piece.anchor]].append(piece)

    held = set(tags)
    junctions = [_follow_lead(mesh, net, tag, held, shunts) for net, tag in tags.items()]
    inner = [net for net in mesh if net not in held and (shunts[net] or mesh.degree(net) != 2)]
    junctions += [_Junction(net, shunts=[shunts[net]]) for net in inner]
    if len(junctions) > _MOST_JUNCTIONS:
        return None
    cells = _branches(mesh, [junction.net for junction in junctions])
    if mesh.number_of_edges():  # a ring that touches no junction, or one that returns to its own
        return None
    return _Painter(pieces).paint(junctions, cells)


def _follow_lead(mesh: nx.MultiGraph, net: str, tag: Tag, held: set[str], shunts: dict) -> _Junction:
    junction = _Junction(net, tag, shunts=[shunts[net]])
    while mesh.degree(net) == 1:
        ((_, onward, piece),) = mesh.edges(net, keys=True)
        if onward in held:
            break
        mesh.remove_node(net)
        held.add(net := onward)
        junction.lead.insert(0, (piece, piece.pin_on(net)))
        junction.shunts.insert(0, shunts[net])
    junction.net = net
    return junction


def _branches(mesh: nx.MultiGraph, nets: list[str]) -> dict[tuple[int, int], list[list[Step]]]:
    """Take from `mesh` every cascade from one junction to a later one."""
    places = {net: place for place, net in enumerate(nets)}
    cells = defaultdict(list)
    for row, start in enumerate(nets):
        for _, net, piece in list(mesh.edges(start, keys=True)):
            cascade = [(piece, piece.pin_on(start))]
            while net not in places:
                onward, piece = next((n, p) for _, n, p in mesh.edges(net, keys=True) if p is not piece)
                cascade.append((piece, piece.pin_on(net)))
                net = onward
            if places[net] > row:
                cells[row, places[net]].append(cascade)
    mesh.remove_edges_from(
        (*p.nets.values(), p) for cell in cells.values() for steps in cell for p, _ in steps
    )
    return cells


def _row_pitch(upper: _Junction, lower: _Junction, tiers: int) -> int:
    """A feed line's box sits astride its row, so it needs room both ways."""
    half = _BOX_HEIGHT // 2
    below = max(_TIER if any(upper.shunts) else 0, half if upper.lead else 0)
    above = half if lower.lead else 0
    return max(_TIER * tiers, below + above, half) + 8


class _Painter:
    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._canvas = Canvas()
        widest = max(text_width(line, _FONT) for piece in pieces for line in (piece.label, *piece.values))
        self._box = 2 * (widest // 2) + 4
        self._pitch = self._box + 14

    def paint(self, junctions: list[_Junction], cells: dict[tuple[int, int], list[list[Step]]]) -> Canvas:
        tiers, slots = [int(any(junction.shunts)) for junction in junctions], [0] * len(junctions)
        for (row, column), cell in cells.items():
            tiers[row] = max(tiers[row], sum(map(len, cell)))
            slots[column] = max(slots[column], len(cell))
        ys = [0, *accumulate(map(_row_pitch, junctions, junctions[1:], tiers))]
        xs = list(accumulate(self._pitch * slot for slot in slots))
        along: list[set[Point]] = [set() for _ in ys]
        down: list[set[Point]] = [set() for _ in xs]
        for (row, column), cell in cells.items():
            y: float = ys[row]
            for slot, cascade in enumerate(cell):
                tap = (xs[column] - self._pitch * slot - self._box // 2 - 8, ys[row])
                end = self._hang(cascade, tap, y)
                self._canvas.wire(end, (xs[column], end[1]))
                along[row].add(tap)
                down[column].add((xs[column], end[1]))
                y += _TIER * len(cascade)
        ends = []
        for k, junction in enumerate(junctions):
            if down[k]:
                along[k].add((xs[k], ys[k]))
                self._canvas.wire((xs[k], -26), *sorted(down[k]), (xs[k], ys[k]))
                self._canvas.text((xs[k], -36), shortened(junction.net, 8), size=_FONT, bold=True)
            start = (xs[k] - self._pitch * slots[k], ys[k])  # no column comes down this far, left of here
            self._canvas.wire(start, *sorted(along[k]))
            ends.append(self._lead(junction, start))
        edge = min(x for x, _ in ends) - 8
        for junction, (x, y) in zip(junctions, ends, strict=True):
            if junction.tag:
                self._canvas.wire((x, y), (edge, y))
                glyphs.port_tag(self._canvas, junction.tag, (edge, y), -1)
            else:
                self._canvas.text((x - 6, y), shortened(junction.net), "end")
        return self._canvas

    def _piece(self, piece: Piece, pins: dict[int, Point], centre: Point) -> None:
        x, y = centre
        lines = [piece.label, *piece.values]
        fill = glyphs.COPPER if isinstance(piece.element, Line) else glyphs.PART
        with self._canvas.group("part", piece.name, pins, piece.tip):
            self._canvas.box((x - self._box / 2, y - _BOX_HEIGHT / 2), self._box, _BOX_HEIGHT, fill)
            for index, line in enumerate(lines):
                self._canvas.text(
                    (x, y + 12 * (index - (len(lines) - 1) / 2)), line, size=_FONT, bold=not index
                )

    def _hang(self, cascade: list[Step], tap: Point, y: float) -> Point:
        """Stack boxes under `tap`, from `y` down. The last is left by its right side, which is returned."""
        x, end = tap[0], tap
        for index, (piece, pin) in enumerate(cascade, 1):
            top, middle = (x, y + _LINK), y + _LINK + _BOX_HEIGHT / 2
            self._canvas.wire(end, top)
            y += _TIER
            end = (x + self._box / 2, middle) if index == len(cascade) else (x, y)
            self._piece(piece, {pin: top, piece.other_pin(pin): end}, (x, middle))
        return end

    def _lead(self, junction: _Junction, tip: Point) -> Point:
        """Draw the stubs and feed lines leftwards from `tip`, and return where they end."""
        x, y = tip
        for shunts, step in zip_longest(junction.shunts, junction.lead):
            for piece in shunts:
                x -= self._pitch + 14
                tip = self._shunt(piece, tip, x + self._box / 2 + 4)
            if step:
                x -= self._pitch
                (piece, pin), inner, outer = step, (x + 4 + self._box, y), (x + 4, y)
                self._canvas.wire(tip, inner)
                self._piece(piece, {pin: inner, piece.other_pin(pin): outer}, (x + 4 + self._box / 2, y))
                tip = outer
        self._canvas.wire(tip, (x, y))
        return x, y

    def _shunt(self, piece: Piece, tip: Point, x: float) -> Point:
        assert piece.anchor is not None
        tap = (x, tip[1])
        self._canvas.wire(tip, tap)
        side = self._hang([(piece, piece.anchor)], tap, tap[1])
        self._canvas.wire(side, end := (side[0] + 12, side[1]))
        glyphs.dead_end(self._canvas, end, piece.nets[piece.other_pin(piece.anchor)])
        return tap
