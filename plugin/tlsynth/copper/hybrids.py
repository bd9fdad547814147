"""Branch-line and rat-race couplers."""

from cmath import rect
from itertools import accumulate, pairwise
from math import asin, inf, pi, sqrt, tau

from tlsynth.copper.artwork import Artwork
from tlsynth.copper.feeds import port_pitch
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, Folding, plan_folding
from tlsynth.copper.part_finder import NotItsFamily, PartFinder
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST, Crowded, flipped
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_branchline", "draw_ratrace"]

_CHORDS = 4  # to a sixth of a ring


def draw_branchline(sketch: Sketch) -> Artwork:
    """A ladder. Branches of unlike widths have unlike lengths, so the rails slant a little between them."""
    wiring = sketch.wiring
    rungs = _rungs(wiring)
    branches = [wiring.between(*rung) for rung in rungs]
    rails = [[wiring.between(a[side], b[side]) for side in (0, 1)] for a, b in pairwise(rungs)]
    for name, image in zip(branches, branches[::-1], strict=True):
        sketch.mirror(name, image)
    for pair, images in zip(rails, rails[::-1], strict=True):
        sketch.mirror(*pair)
        sketch.mirror(pair[0], images[0])

    is_square = len(rails) == 1
    across = plan_folding(sketch, branches, beyond=LONG if is_square else inf)
    heights = [across.span if across.turns else sketch.size(name)[1] for name in branches]
    tops = [1j * heights[0] / 2]
    for k, (upper, lower) in enumerate(rails):
        along = plan_folding(sketch, [upper], room=inf if is_square else min(heights) / 4)
        rise = (heights[k + 1] - heights[k]) / 2
        path = [tops[-1] + point for point in _rail(sketch, upper, along, rise, 1 if is_square else -1)]
        sketch.line(upper, path, rungs[k][0])
        sketch.line(lower, flipped(path), rungs[k][1])
        tops.append(path[-1])
    for k, (name, top) in enumerate(zip(branches, tops, strict=True)):
        width, length = sketch.size(name)
        sketch.line(name, across.path(top, SOUTH, length, width, 1 if k else -1), rungs[k][0])
    _corner_feeds(sketch, ("input", "isolated", "through", "coupled"), tops[0], tops[-1])
    return finish(sketch, equal=sketch.ports)


def draw_ratrace(sketch: Sketch) -> Artwork:
    """A ring with input and coupled at the top or, if it would be large, a square of meanders."""
    wiring = sketch.wiring
    nets = ["input", "coupled", "isolated", "through"]
    names = [wiring.between(*pair) for pair in pairwise([*nets, nets[0]])]
    sketch.mirror(names[1], names[3])
    folding = plan_folding(sketch, names, beyond=LONG / 2)
    if folding.turns:
        corner = folding.span * (WEST + NORTH) / 2
        for net, name, direction in zip(nets, names, (EAST, SOUTH, WEST, NORTH), strict=True):
            width, length = sketch.size(name)
            sketch.line(name, folding.path(corner * direction, direction, length, width, 1), net)
        _corner_feeds(sketch, ("input", "through", "coupled", "isolated"), corner, corner * SOUTH)
        return finish(sketch, equal=sketch.ports)

    counts = [_CHORDS, _CHORDS, 3 * _CHORDS, _CHORDS]
    chords = [sketch.size(name)[1] / count for name, count in zip(names, counts, strict=True)]
    radius, steps = _inscribed(chords, counts)
    arcs = [step * count for step, count in zip(steps, counts, strict=True)]
    starts = accumulate(arcs[:-1], lambda angle, arc: angle - arc, initial=(pi + arcs[0]) / 2)
    ring_width = max(sketch.size(name)[0] for name in names)
    for net, name, start, step, count in zip(nets, names, starts, steps, counts, strict=True):
        sketch.line(name, [rect(radius, start - k * step) for k in range(count + 1)], net)
        at, outwards, width = rect(radius, start), rect(1, start), sketch.feed_width(net)
        if net in nets[:2]:
            out = max(radius + ring_width / 2 + width / 2, port_pitch(sketch, width) / 2 / abs(outwards.real))
            sketch.feed(net, [at, outwards * out], NORTH)
        else:
            sketch.feed(net, [at], EAST if net == "isolated" else WEST)
    return finish(sketch, equal=sketch.ports)


def _rungs(wiring: PartFinder) -> list[tuple[str, str]]:
    """The upper and lower net of each branch, from the input's end."""
    rungs, seen = [("input", "isolated")], {"input", "isolated"}
    while rungs[-1] != ("through", "coupled"):
        onward = [
            far for net in rungs[-1] for name in wiring.on(net) if (far := wiring.far(name, net)) not in seen
        ]
        if len(onward) != 2:
            raise NotItsFamily("its lines do not form a ladder")
        rungs.append((onward[0], onward[1]))
        seen.update(onward)
    return rungs


def _rail(sketch: Sketch, name: str, folding: Folding, rise: float, side: int) -> list[complex]:
    """From the origin eastwards, to end `rise` higher. A meander takes that up in its first or last leg."""
    width, length = sketch.size(name)
    if not folding.turns:
        if abs(rise) > length / 2:
            raise Crowded(f"the branches at the ends of {name} differ too much in length")
        return [0j, complex(sqrt(length**2 - rise**2), rise)]
    path = folding.path(0, EAST, length - abs(rise), width, side)
    level = len(path) - 2 if rise * side < 0 else 2
    return path[:level] + [point + 1j * rise for point in path[level:]]


def _corner_feeds(sketch: Sketch, ports: tuple[str, str, str, str], left: complex, right: complex) -> None:
    """Feeds from the upper and lower left corners, then the right. `left` and `right` are the upper ones."""
    places = (left, left.conjugate(), right, right.conjugate())
    for port, at, direction in zip(ports, places, (WEST, WEST, EAST, EAST), strict=True):
        sketch.feed(port, [at], direction)


def _inscribed(chords: list[float], counts: list[int]) -> tuple[float, list[float]]:
    """The radius of the circle that `counts` of each chord go once around, and the angle of each chord."""
    radius = sum(chord * count for chord, count in zip(chords, counts, strict=True)) / tau
    for _ in range(12):  # each pass gains two digits
        steps = [2 * asin(chord / (2 * radius)) for chord in chords]
        radius *= sum(step * count for step, count in zip(steps, counts, strict=True)) / tau
    return radius, steps
