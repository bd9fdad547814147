"""Centre lines of strips. A point is the complex number x + jy in metres, and a heading has size one."""

from cmath import phase
from collections.abc import Sequence
from itertools import pairwise
from math import radians, sqrt

from tlsynth.base.errors import InputError

__all__ = [
    "DIAGONAL",
    "EAST",
    "GENTLE",
    "MITRE_SAVING",
    "NORTH",
    "SOUTH",
    "WEST",
    "Crowded",
    "Path",
    "bow",
    "corners",
    "flipped",
    "heading",
    "line_length",
    "meander",
    "turn",
]

Path = Sequence[complex]

EAST, NORTH, WEST, SOUTH = 1 + 0j, 1j, -1 + 0j, -1j
DIAGONAL = (1 + 1j) / sqrt(2)
GENTLE = radians(50)  # a sharper bend is mitred
# The wave cuts a mitred corner. That shortens a line by this many widths, and by the board's `fringe`.
MITRE_SAVING = 0.4
_SAME_POINT = 1e-8


class Crowded(InputError):
    """The copper has no room: lines are too wide, or too short, for where they must go."""


def heading(start: complex, end: complex) -> complex:
    return (end - start) / abs(end - start)


def turn(before: complex, after: complex) -> float:
    """The angle from one heading to the next, positive to the left."""
    return phase(after / before)


def flipped(path: Path) -> list[complex]:
    """The mirror image in the x axis."""
    return [point.conjugate() for point in path]


def corners(path: Path) -> list[complex]:
    """The path without repeated points, and without points at which it goes straight on."""
    kept = [complex(path[0])]
    for point in path[1:]:
        if abs(point - kept[-1]) < _SAME_POINT:
            continue
        if len(kept) > 1 and abs(turn(kept[-1] - kept[-2], point - kept[-1])) < 1e-7:
            kept.pop()
        kept.append(complex(point))
    return kept


def line_length(path: Path, width: float, fringe: float = 0.0) -> float:
    """The length of straight line that a strip along `path` equals."""
    steps = [end - start for start, end in pairwise(corners(path))]
    mitres = sum(abs(turn(before, after)) > GENTLE for before, after in pairwise(steps))
    return sum(map(abs, steps)) - mitres * (MITRE_SAVING * width + fringe)


def bow(start: complex, end: complex, length: float, crown: float, side: int = 1) -> list[complex]:
    """A path of `length` that steps aside at 45 degrees, runs on for `crown`, and steps back.

    It suits a line that is little longer than its span. `side` is 1 for the left, and -1 for the right.
    """
    span = abs(end - start)
    rise = (length - span) / (2 * (sqrt(2) - 1))
    lead = (span - crown) / 2 - rise
    if min(rise, lead) < -_SAME_POINT:
        raise Crowded("a line does not fit between its ends")
    top = lead + rise + 1j * side * rise
    return _between(start, end, [lead, top, top + crown, span - lead])


def meander(
    start: complex,
    end: complex,
    length: float,
    width: float,
    pitch: float,
    turns: int,
    side: int = 0,
    fringe: float = 0.0,
) -> list[complex]:
    """A path of `length` with `turns` U-turns, whose legs are `pitch` apart and centred between the ends.

    With `side` 1 the turns are all on the left and there are 2 * turns legs; with -1 on the right. With 0
    they alternate, the first on the left, and there are turns + 1 legs. Either way each turn reaches
    (length - span + 2 * legs * (MITRE_SAVING * width + fringe)) / (2 * turns) from the axis.
    """
    span = abs(end - start)
    levels = [0, *([side, 0] * turns)] if side else [0, *((-1) ** k for k in range(turns)), 0]
    legs = len(levels) - 1
    reach = (length - span + 2 * legs * (MITRE_SAVING * width + fringe)) / (2 * turns)
    lead = (span - (legs - 1) * pitch) / 2
    if reach < width or lead < width / 2:
        raise Crowded("a meander does not fit between its ends")
    points = [
        lead + k * pitch + 1j * reach * level for k, leg in enumerate(pairwise(levels)) for level in leg
    ]
    return _between(start, end, points)


def _between(start: complex, end: complex, points: Path) -> list[complex]:
    """`points` are measured from `start`, with x towards `end`."""
    along = heading(start, end)
    return corners([start, *(start + along * point for point in points), end])
