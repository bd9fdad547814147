"""Whether a long line is folded, and into how many turns."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf, sqrt

from tlsynth.circuit import Line
from tlsynth.copper.paths import Crowded, meander
from tlsynth.copper.sketch import Sketch

__all__ = ["LONG", "Folding", "plan_folding"]

LONG = 70e-3  # a straight line shorter than this does not make a board unwieldy
_LEAST_REACH = 8e-3  # connectors make a board about this much wider than its lines anyway
_LEG_GAP = 5 / 3  # clearances; long legs that are only one apart make a line 5 % shorter than it looks
_WORTHWHILE = 0.6  # the most that a folded line may span, as a part of its length


@dataclass(frozen=True)
class Folding:
    """`turns` U-turns over `span`. With no turns a line is straight, and spans its own length."""

    turns: int
    pitch: float
    span: float
    fringe: float
    is_one_sided: bool

    def path(
        self, start: complex, direction: complex, length: float, width: float, side: int
    ) -> list[complex]:
        """`side` is where the turns go, or the first of them: 1 for the left, -1 for the right."""
        if length < 0:
            raise Crowded("a line is too short for its bends")
        if not self.turns:
            return [start, start + direction * length]
        shape = meander(
            0, self.span, length, width, self.pitch, self.turns, int(self.is_one_sided), self.fringe
        )
        return [start + direction * complex(point.real, side * point.imag) for point in shape]


def plan_folding(
    sketch: Sketch,
    names: Sequence[str],
    *,
    used: float = 0.0,
    beyond: float = LONG,
    room: float = inf,
    is_one_sided: bool = True,
) -> Folding:
    """One folding for the lines in `names`, less the length already `used`, if they are longer than `beyond`.

    The turns reach aside by about `room` at the most. The legs keep clear of each other, and of a feed, a
    chip part or another meander at either end.
    """
    widths, lengths = zip(*map(sketch.size, names), strict=True)
    width, length = max(widths), max(0.0, min(lengths) - used)
    pitch = width + _LEG_GAP * sketch.clearance
    widest = max(width, *map(sketch.feed_width, sketch.ports))
    if any(not isinstance(part.element, Line) for part in sketch.parts.values()):
        widest = max(widest, sketch.package.across, sketch.via_pad)

    def span(turns: int) -> float:
        legs = 2 * turns if is_one_sided else turns + 1
        return (legs - 1) * pitch + width + widest + 2 * sketch.clearance

    reach = min(room, max(_LEAST_REACH, 2 * pitch, sqrt(length * pitch) / (1.4 if is_one_sided else 2)))
    per_turn = span(2) - span(1) + 2 * reach
    turns = ceil((length - span(0)) / per_turn) if reach > width else 0
    if turns > 1 and span(turns) > _WORTHWHILE * length and length - span(turns - 1) < 2 * (turns - 1) * room:
        turns -= 1  # fewer and deeper
    is_worthwhile = length > beyond and turns > 0 and span(turns) < _WORTHWHILE * length
    turns = sketch.choose(f"turns of {names[0]}", turns if is_worthwhile else 0)
    return Folding(turns, pitch, span(turns) if turns else length, sketch.fringe, is_one_sided)
