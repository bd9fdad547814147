"""The usual schematic: signal flows left to right, rungs stand between the rails, and shunts hang down.

The circuit is swept from its left ports. Each net that is still needed runs along a row of its own. Whatever
lies on those nets alone is placed upright; then one stage of level pieces leads on to new nets. Rows can be
inserted at any time, so they get their heights last.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from tlsynth.circuit import GROUND, Block, Circuit
from tlsynth.report.schematic import glyphs
from tlsynth.report.schematic.canvas import Canvas
from tlsynth.report.schematic.drawn_parts import Piece, Tag, tags_of
from tlsynth.report.schematic.glyphs import BODY, Lane

__all__ = ["ladder"]

_PAD = 18
_DROP = 14  # from a rail to the body that hangs on it
_HANGING = _DROP + BODY + 16


@dataclass(eq=False)
class _Row:
    """Everything left of `free` on the row is taken, and left of `gap_free` in the gap below it."""

    free: int = 0
    gap_free: int = 0
    above: int = 16
    below: int = 18
    is_busy: bool = True
    is_joined_below: bool = False
    y: int = 0


@dataclass
class _Level:
    piece: Piece
    lanes: list[Lane]
    rows: list[_Row] = field(default_factory=list)
    x: int = 0
    width: int = 0

    def nets(self, side: int) -> list[str | None]:
        return [None if (pin := lane[side]) is None else self.piece.nets[pin] for lane in self.lanes]


def ladder(circuit: Circuit, pieces: Sequence[Piece], left_ports: Sequence[int]) -> Canvas:
    others = [k for k in range(len(circuit.ports)) if k not in left_ports]
    return _Ladder(pieces, tags_of(circuit, left_ports), tags_of(circuit, others)).painted()


def _lanes(piece: Piece, present: set[str]) -> list[Lane]:
    """Turn the piece so that the nets which are already there meet its left side."""
    pins = list(piece.nets)
    near, far = pins[: len(pins) // 2], pins[len(pins) // 2 :]
    reached = {pin for pin, net in piece.nets.items() if net in present}
    if isinstance(piece.element, Block):
        near, far = sorted(reached), [pin for pin in pins if pin not in reached]
    elif len(reached.intersection(far)) > len(reached.intersection(near)):
        near, far = far, near
    return [Lane(*ends) for ends in zip_longest(near, far)]


class _Ladder:
    def __init__(
        self, pieces: Sequence[Piece], left_tags: dict[str, Tag], right_tags: dict[str, Tag]
    ) -> None:
        self._rows: list[_Row] = []
        self._waiting = list(pieces)
        self._uses = Counter(net for piece in pieces for net in piece.nets.values())
        self._right_tags = right_tags
        self._homes: dict[str, _Row] = {}
        self._tips: dict[str, int] = {}  # how far each net's rail has been drawn
        self._wires: list[tuple[int, _Row, int, _Row]] = []
        self._levels: list[_Level] = []
        self._uprights: list[tuple[Piece, int, int, _Row, _Row | None]] = []
        self._dead_ends: list[tuple[str, int, _Row]] = []
        self._tags: list[tuple[Tag, int, _Row, int]] = []
        for net, tag in left_tags.items():
            self._tags.append((tag, 0, self._start(net), -1))
        while self._waiting or self._right_tags:
            self._place_uprights()
            if stage := self._next_stage():
                self._place_stage(stage)
            elif not self._homes:  # the rest is not joined to anything drawn so far
                shunts = (piece.nets[piece.anchor] for piece in self._waiting if piece.anchor is not None)
                for net in dict.fromkeys([*self._right_tags, *shunts]):
                    self._start(net)

    def _start(self, net: str) -> _Row:
        self._rows.append(row := _Row(free=2))  # its tag takes the place left of 0
        self._homes[net], self._tips[net] = row, 0
        return row

    def _row_after(self, row: _Row) -> _Row:
        index = self._rows.index(row)
        while self._rows[index].is_joined_below:
            index += 1
        if index + 1 == len(self._rows) or self._rows[index + 1].is_busy:
            taken = self._rows[index].gap_free
            self._rows.insert(index + 1, _Row(taken, taken))
        self._rows[index + 1].is_busy = True
        return self._rows[index + 1]

    def _column(self, rows: Sequence[_Row]) -> int:
        """Take the first place where a wire can run from the highest of `rows` to the lowest."""
        indices = [self._rows.index(row) for row in rows]
        span = self._rows[min(indices) : max(indices) + 1]
        x = _PAD + max([row.free for row in span] + [row.gap_free for row in span[:-1]])
        for row in span:
            row.free = x
        for row in span[:-1]:
            row.gap_free = x
        return x

    def _extend(self, net: str, x: int) -> None:
        row = self._homes[net]
        self._wires.append((self._tips[net], row, x, row))
        self._tips[net] = x

    def _release_finished(self) -> None:
        for net in [net for net in self._homes if not self._uses[net]]:
            row = self._homes[net]
            if tag := self._right_tags.pop(net, None):
                x = self._column([row])
                self._extend(net, x)
                self._tags.append((tag, x, row, 1))
                row.free = x + glyphs.tag_width(tag)
            del self._homes[net]
        rails = set(self._homes.values())
        for row in self._rows:
            row.is_busy = row in rails

    def _take(self, piece: Piece) -> None:
        self._waiting.remove(piece)
        self._uses.subtract(piece.nets.values())

    def _place_uprights(self) -> None:
        ready = []
        for piece in self._waiting:
            pins = list(piece.nets) if piece.anchor is None else [piece.anchor]
            if piece.is_simple and all(piece.nets[pin] in self._homes for pin in pins):
                ready.append((piece, sorted((self._rows.index(self._homes[piece.nets[p]]), p) for p in pins)))
        # Short rungs go first, and share columns.
        for piece, ends in sorted(ready, key=lambda item: (item[1][-1][0] - item[1][0][0], item[1][0][0])):
            top, bottom = self._rows[ends[0][0]], self._rows[ends[-1][0]]
            top.free = max(top.free, top.gap_free)
            x = self._column([top, bottom])
            top.gap_free, top.below = x + glyphs.upright_width(piece), _HANGING
            for _, pin in ends:
                self._extend(piece.nets[pin], x)
            self._uprights.append((piece, ends[0][1], x, top, None if top is bottom else bottom))
            self._take(piece)
        self._release_finished()

    def _next_stage(self) -> list[_Level]:
        """The pieces on the present nets, then those on any net that such a piece has on its left side."""
        present = sorted(self._homes, key=lambda net: self._rows.index(self._homes[net]))
        candidates = [piece for piece in self._waiting if piece.anchor is None]
        if candidates and not present:
            present = [net for net in candidates[0].nets.values() if net != GROUND][:1]
        stage: list[_Level] = []
        for net in present:
            for piece in [piece for piece in candidates if net in piece.nets.values()]:
                candidates.remove(piece)
                stage.append(level := _Level(piece, _lanes(piece, set(present))))
                present += {new: None for new in level.nets(0) if new and new not in (GROUND, *present)}
        return stage or [_Level(piece, _lanes(piece, set())) for piece in candidates[:1]]

    def _place_stage(self, stage: list[_Level]) -> None:
        entering = Counter(net for level in stage for net in level.nets(0) if net)
        ending = {net for net, pins in entering.items() if pins == self._uses[net]}
        ending -= self._right_tags.keys() & self._homes.keys()
        self._allot_rows(stage, ending)
        leads = self._enter(stage, ending)

        x = _PAD + max(max(row.free, row.gap_free * row.is_joined_below) for lv in stage for row in lv.rows)
        width = max(glyphs.level_width(level.piece) for level in stage)
        self._wires += [(start, row, x, row) for start, row in leads]
        for level in stage:
            level.x, level.width = x, width
            level.rows[0].above = max(level.rows[0].above, glyphs.level_headroom(level.piece))
            for row in level.rows:
                row.free = x + width
            for row in level.rows[:-1]:
                row.gap_free, row.is_joined_below, row.below = x + width, False, max(row.below, 24)
            self._take(level.piece)
        self._levels += stage
        self._leave(stage, x + width)
        self._release_finished()

    def _allot_rows(self, stage: list[_Level], ending: set[str]) -> None:
        """A lane carries on in the row of a net that ends in this stage, where the order allows."""
        vacant = {net: row for net, row in self._homes.items() if net in ending}
        latest = dict(self._homes)
        for level in stage:
            nets = level.nets(0)
            for net in nets:
                if level.rows:
                    place = self._rows.index(level.rows[-1]) + 1
                    is_next = net in vacant and self._rows.index(vacant[net]) == place
                    row = vacant.pop(net) if net and is_next else self._row_after(level.rows[-1])
                    level.rows[-1].is_joined_below = True
                elif net in vacant:
                    row = vacant.pop(net)
                else:
                    row = self._row_after(next((latest[n] for n in nets if n in latest), self._rows[-1]))
                level.rows.append(row)
            latest |= {net: level.rows[-1] for net in nets if net and net != GROUND}

    def _rows_by_net(self, stage: list[_Level], side: int) -> dict[str, list[_Row]]:
        rows = defaultdict(list)
        for level in stage:
            for net, row in zip(level.nets(side), level.rows, strict=True):
                if net is not None:
                    rows[net].append(row)
        return rows

    def _bus(self, net: str, rows: list[_Row]) -> int:
        """Join `rows` to each other, and to the net's rail if it has one."""
        joined = sorted({*rows, self._homes.get(net, rows[0])}, key=self._rows.index)
        x = self._column(joined)
        self._wires += [(x, upper, x, lower) for upper, lower in pairwise(joined)]
        if net in self._homes:
            self._extend(net, x)
        return x

    def _enter(self, stage: list[_Level], ending: set[str]) -> list[tuple[int, _Row]]:
        """Bring each net to the left side of the stage, and return where the wire to each pin starts."""
        entering = self._rows_by_net(stage, 0)
        for net, (row, *_) in entering.items():
            if net in ending and (tag := self._right_tags.pop(net, None)):  # a port that is only needed here
                if row.free:
                    row.free += glyphs.tag_width(tag) + _PAD
                self._tags.append((tag, row.free, row, -1))
                self._homes[net], self._tips[net] = row, row.free
        leads, dead = [], []
        for net, rows in entering.items():
            is_new = net not in self._homes
            if net == GROUND or (is_new and net in ending and len(rows) == 1):
                dead += [(net, row) for row in rows]
                continue
            bypass = [self._row_after(rows[-1])] if is_new and net not in ending else []
            x = self._tips[net] if rows == [self._homes.get(net)] else self._bus(net, rows + bypass)
            leads += [(x, row) for row in rows]
            if bypass:
                self._homes[net], self._tips[net] = bypass[0], x
            elif net in ending and not is_new:
                del self._homes[net]
        for net, row in dead:
            leads.append((self._column([row]), row))
            self._dead_ends.append((net, row.free, row))
        return leads

    def _leave(self, stage: list[_Level], edge: int) -> None:
        leaving = self._rows_by_net(stage, 1)
        for net, rows in leaving.items():  # first, so that the buses keep clear of them
            is_open = len(rows) == 1 and not (
                self._uses[net] or net in self._homes or net in self._right_tags
            )
            if net == GROUND or is_open:
                leaving[net] = []
                for row in rows:
                    self._wires.append((edge, row, self._column([row]), row))
                    self._dead_ends.append((net, row.free, row))
        onward = {net: rows for net, rows in leaving.items() if rows}
        for index, (net, rows) in enumerate(onward.items()):
            x = self._bus(net, rows) if rows[1:] or net in self._homes else edge
            self._wires += [(edge, row, x, row) for row in rows]
            if net not in self._homes:  # spread the new rails from top to bottom
                home = rows[index * len(rows) // len(onward)]
                self._homes[net], self._tips[net] = home, x

    def painted(self) -> Canvas:
        canvas = Canvas()
        for upper, lower in pairwise(self._rows):
            lower.y = upper.y + upper.below + lower.above
        for x1, first, x2, second in self._wires:
            canvas.wire((x1, first.y), (x2, second.y))
        for level in self._levels:
            glyphs.level(
                canvas, level.piece, level.lanes, [row.y for row in level.rows], level.x, level.width
            )
        for piece, pin, x, top, bottom in self._uprights:
            start = (x, top.y + _DROP + (0 if bottom is None else 12))
            canvas.wire((x, top.y), start)
            end = glyphs.upright(canvas, piece, pin, start)
            if bottom is None:
                glyphs.dead_end(canvas, end, piece.nets[piece.other_pin(pin)])
            else:
                canvas.wire(end, (x, bottom.y))
        for net, x, row in self._dead_ends:
            glyphs.dead_end(canvas, (x, row.y), net)
        self._paint_tags(canvas)
        return canvas

    def _paint_tags(self, canvas: Canvas) -> None:
        """Ports with nothing in their way line up at the right edge."""
        clear = {
            row: x for tag, x, row, side in self._tags if side > 0 and row.free == x + glyphs.tag_width(tag)
        }
        edge = max(clear.get(row, row.free + _PAD) for row in self._rows)
        for tag, x, row, side in self._tags:
            place = (edge if clear.get(row) == x else x, row.y)
            canvas.wire((x, row.y), place)
            glyphs.port_tag(canvas, tag, place, side)
