"""The two-way Gysel divider: a rectangle of six lines, with an output and a load on each long side."""

from typing import NamedTuple

from tlsynth.circuit import GROUND, Resistor
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, Folding, plan_folding
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.paths import EAST, NORTH, WEST, Crowded
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_gysel"]

_UPRIGHT = 0.6  # the part of a quarter wave that goes into each half of a short side
_LEAST_RUN = 0.75  # from a corner to the next junction, in widths


class _Half(NamedTuple):
    """The three lines from the common port to the far side, and the two nets between them."""

    lines: tuple[str, str, str]
    output: str
    load: str


def draw_gysel(sketch: Sketch) -> Artwork:
    wiring = sketch.wiring
    if len(wiring.on("common")) != 2 or len(wiring.on("star")) != 2:
        raise NotItsFamily("it has not two arms")
    halves = []
    for arm, last in zip(wiring.on("common"), wiring.on("star"), strict=True):
        output, load = wiring.far(arm, "common"), wiring.far(last, "star")
        halves.append(_Half((arm, wiring.between(output, load), last), output, load))
    for pair in zip(*(half.lines for half in halves), strict=True):
        sketch.mirror(*pair)
    sketch.mirror(*(wiring.between(half.load, GROUND, Resistor) for half in halves))
    for steps in zip(
        *(sorted(set(wiring.on(half.output)) - set(half.lines)) for half in halves), strict=False
    ):
        sketch.mirror(*steps)

    lines = [name for half in halves for name in half.lines]
    pitch = max(sketch.size(name)[0] for name in lines) + sketch.clearance
    folding = plan_folding(sketch, lines, used=pitch, beyond=LONG / 2)
    heights = [pitch, pitch] if folding.turns else _heights(sketch, halves)
    for half, height, sign in zip(halves, heights, (1, -1), strict=True):
        _draw_half(sketch, half, folding, height, sign)
    sketch.feed("common", [0j], WEST)
    return finish(sketch, equal=("output1", "output2"))


def _heights(sketch: Sketch, halves: list[_Half]) -> list[float]:
    """How far each long side is from the axis. The longer half stands further out, so that the two meet."""
    totals, highest = [], []
    for half in halves:
        first, middle, last = map(sketch.size, half.lines)
        bent = [(width, length + sketch.mitre_saving(width)) for width, length in (first, last)]
        totals.append(middle[1] + sum(length for _, length in bent))
        highest.append(min(length - _LEAST_RUN * width for width, length in bent))
    offsets = [(total - sum(totals) / 2) / 2 for total in totals]
    usual = _UPRIGHT * sum(totals) / 6
    mean = min(usual, *(most - offset for most, offset in zip(highest, offsets, strict=True)))
    if mean <= max(map(abs, offsets)):
        raise Crowded("its lines are too wide for their corners")
    return [mean + offset for offset in offsets]


def _draw_half(sketch: Sketch, half: _Half, folding: Folding, height: float, sign: int) -> None:
    def along(name: str, start: complex, *, has_corner: bool) -> list[complex]:
        width, length = sketch.size(name)
        if has_corner:
            length -= height - sketch.mitre_saving(width)
        return folding.path(start, EAST, length, width, sign)

    first = along(half.lines[0], sign * NORTH * height, has_corner=True)
    middle = along(half.lines[1], first[-1], has_corner=False)
    last = along(half.lines[2], middle[-1], has_corner=True)
    sketch.line(half.lines[0], [0j, *first], "common")
    sketch.line(half.lines[1], middle, half.output)
    sketch.line(half.lines[2], [*last, last[-1].real], half.load)
    above_meanders = max(abs(point.imag) for point in (*first, *middle, *last)) if folding.turns else 0.0
    _draw_output(sketch, half, first[-1], sign, above_meanders)
    _draw_load(sketch, half, middle[-1], sign * NORTH)


def _draw_output(sketch: Sketch, half: _Half, at: complex, sign: int, lift: float) -> None:
    """Straight out, through the step of an unequal split. That turns east after `lift`, if there is one."""
    net, outwards = half.output, sign * NORTH
    for name in sorted(set(sketch.wiring.on(net)) - set(half.lines)):
        width, length = sketch.size(name)
        path = [at, at + outwards * length]
        if lift:
            used = lift - sketch.mitre_saving(width)
            folding = plan_folding(sketch, [name], used=used, beyond=LONG / 2)
            path = [at, *folding.path(at + outwards * lift, EAST, length - used, width, sign)]
        sketch.line(name, path, net)
        at, net = path[-1], sketch.wiring.far(name, net)
    sketch.feed(net, [at], outwards)


def _draw_load(sketch: Sketch, half: _Half, at: complex, outwards: complex) -> None:
    name = sketch.wiring.between(half.load, GROUND, Resistor)
    pad = at + outwards * (max(sketch.size(line)[0] for line in half.lines[1:]) + sketch.package.along) / 2
    sketch.strip(f"the lead of {name}", [at, pad], sketch.package.across, (half.load, half.load))
    sketch.chip(name, pad, outwards, half.load)
