"""The two-way Gysel divider: a rectangle of six lines, with an output and a load on each long side."""

from tlsynth.circuit import GROUND, Resistor
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, plan_folding
from tlsynth.copper.paths import EAST, NORTH, WEST, Crowded
from tlsynth.copper.sketch import Sketch
from tlsynth.copper.wiring import NotItsFamily, Wiring

__all__ = ["draw_gysel"]

_UPRIGHT = 0.6  # the part of a quarter wave that goes into each half of a short side


def draw_gysel(sketch: Sketch) -> Artwork:
    wiring = sketch.wiring
    if len(wiring.on("common")) != 2 or len(wiring.on("star")) != 2:
        raise NotItsFamily("it has not two arms")
    halves = [_half(wiring, *pair) for pair in zip(wiring.on("common"), wiring.on("star"), strict=True)]
    sides = [[name for name, _ in half] for half in halves]
    for pair in zip(*sides, strict=True):
        sketch.mirror(*pair)

    lines = [name for side in sides for name in side]
    pitch = max(sketch.size(name)[0] for name in lines) + sketch.clearance
    folding = plan_folding(sketch, lines, used=pitch)
    # The longer half stands further out, so that the two meet.
    totals = [_outline_length(sketch, side) for side in sides]
    loads = []
    for half, total, sign in zip(halves, totals, (1, -1), strict=True):
        height = _UPRIGHT * min(totals) / 3 + (total - min(totals)) / 2
        height = pitch if folding.turns else height
        at = corner = sign * NORTH * height
        reach, junctions = 0.0, []
        for k, (name, net) in enumerate(half):
            width, length = sketch.size(name)
            run = length if k == 1 else length - height + sketch.mitre_saving(width)
            if run <= width / 2:
                raise Crowded(f"{name} is too wide for its bend")
            path = folding.path(at, EAST, run, width, sign)
            at = path[-1]
            sketch.line(name, [[0j, *path], path, [*path, at - corner]][k], net)
            reach = max(reach, *(sign * point.imag - height for point in path))
            junctions.append(at)
        _output(sketch, half, junctions[0], sign, reach + pitch if folding.turns else 0.0)
        loads.append(_load(sketch, half, junctions[1], sign))
    sketch.mirror(*loads)
    sketch.feed("common", [0j], WEST)
    return finish(sketch, equal=("output1", "output2"))


def _half(wiring: Wiring, arm: str, last: str) -> list[tuple[str, str]]:
    """The three lines from the common port to the far side, each with the net that it leaves."""
    output, load = wiring.far(arm, "common"), wiring.far(last, "star")
    return [(arm, "common"), (wiring.between(output, load), output), (last, load)]


def _outline_length(sketch: Sketch, side: list[str]) -> float:
    """Around one half's centre line, whose first and last lines each have a corner."""
    widths, lengths = zip(*map(sketch.size, side), strict=True)
    return sum(lengths) + sketch.mitre_saving(widths[0]) + sketch.mitre_saving(widths[-1])


def _output(sketch: Sketch, half: list[tuple[str, str]], at: complex, sign: int, lift: float) -> None:
    """Straight out, through the step of an unequal split. That turns east after `lift`, if there is one."""
    net, direction = half[1][1], sign * NORTH
    for name in set(sketch.wiring.on(net)) - {half[0][0], half[1][0]}:
        width, length = sketch.size(name)
        path = [at, at + direction * length]
        if lift:
            used = lift - sketch.mitre_saving(width)
            folding = plan_folding(sketch, [name], used=used, beyond=LONG / 2)
            path = [at, *folding.path(at + direction * lift, EAST, length - used, width, sign)]
        sketch.line(name, path, net)
        at, net = path[-1], sketch.wiring.far(name, net)
    sketch.feed(net, [at], direction)


def _load(sketch: Sketch, half: list[tuple[str, str]], at: complex, sign: int) -> str:
    net, outwards = half[2][1], sign * NORTH
    name = sketch.wiring.between(net, GROUND, Resistor)
    pad = at + outwards * (max(sketch.size(line)[0] for line, _ in half[1:]) + sketch.package.along) / 2
    sketch.strip(f"the lead of {name}", [at, pad], sketch.package.across, (net, net))
    sketch.chip(name, pad, outwards, net)
    return name
