"""Couplers of chip parts: two rows of lands, with a part between each two neighbours."""

from collections.abc import Sequence
from itertools import pairwise
from math import copysign

from tlsynth.circuit import GROUND, Capacitor, Inductor
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.feeds import port_pitch
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, plan_folding
from tlsynth.copper.part_finder import PartFinder
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST, line_length
from tlsynth.copper.polygons import rectangle
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_lumped_coupler", "draw_quadrature"]

_PROUD = 0.9  # how much of a pad stands out from its land, so that the two ends of a part heat alike


def draw_lumped_coupler(sketch: Sketch) -> Artwork:
    """Each stub is measured from the edge of its land. Long ones step apart, so as not to couple."""
    wiring = sketch.wiring
    edges = _lands_and_parts(sketch, wiring, [("input", "isolated"), ("through", "coupled")], Capacitor)
    stubs = {net: wiring.between(net, GROUND) for net in edges}
    sketch.mirror(*stubs.values())
    width, length = sketch.size(stubs["input"])
    aside = max(0.0, (width + sketch.clearance) / 2 - edges["through"].real)
    if not sketch.choose("stubs apart", width / 4 < aside < (length - 2 * width) / 3):
        aside = 0.0
    # In the upper right quarter. A meander starts above the feed.
    lead = [0j, NORTH * width / 2, NORTH * width / 2 + (1 + 1j) * aside] if aside else [0j]
    above = complex(aside, max(lead[-1].imag, port_pitch(sketch, width) / 2))
    folding = plan_folding(
        sketch, list(stubs.values()), used=line_length([*lead, above], width), beyond=LONG / 2
    )
    if folding.turns:
        lead.append(above)
    for net, name in stubs.items():
        width, length = sketch.size(name)
        path = lead + folding.path(lead[-1], NORTH, length - line_length(lead, width), width, -1)
        x, y = copysign(1, edges[net].real), copysign(1, edges[net].imag)
        sketch.line(name, [edges[net] + complex(x * point.real, y * point.imag) for point in path], net)
    return finish(sketch, equal=sketch.ports)


def draw_quadrature(sketch: Sketch) -> Artwork:
    wiring = sketch.wiring
    columns = [("input", "isolated"), ("upper", "lower"), ("through", "coupled")]
    edges = _lands_and_parts(sketch, wiring, columns, Inductor)
    shunts = [wiring.between(net, GROUND, Capacitor) for net in columns[1]]
    for net, name, outwards in zip(columns[1], shunts, (NORTH, SOUTH), strict=True):
        sketch.chip(name, edges[net] + outwards * (_PROUD - 0.5) * sketch.package.along, outwards, net)
    sketch.mirror(*shunts)
    return finish(sketch, equal=sketch.ports)


def _lands_and_parts(
    sketch: Sketch, wiring: PartFinder, columns: Sequence[tuple[str, str]], in_rows: type
) -> dict[str, complex]:
    """Draw the lands, the parts between them and the feeds. Return the middle of each land's outer edge."""
    pitch, along, across = sketch.package
    stubs = [sketch.size(name)[0] for name in wiring.on(GROUND)]
    side = max(across, *stubs, *map(sketch.feed_width, sketch.ports))
    step = side + pitch + (2 * _PROUD - 1) * along
    centres = {
        net: complex((k - (len(columns) - 1) / 2) * step, sign * step / 2)
        for k, column in enumerate(columns)
        for net, sign in zip(column, (1, -1), strict=True)
    }
    for net, centre in centres.items():
        sketch.land(f"the land of {net}", rectangle(centre, side, side), net, centre)

    def place(first: str, second: str, kind: type) -> str:
        name, direction = wiring.between(first, second, kind), (centres[second] - centres[first]) / step
        sketch.chip(name, (centres[first] + centres[second] - direction * pitch) / 2, direction, first)
        return name

    sketch.mirror(*(place(a[row], b[row], in_rows) for a, b in pairwise(columns) for row in (0, 1)))
    rungs = [place(*column, Capacitor) for column in columns]
    sketch.mirror(rungs[0], rungs[-1])
    for column, direction in ((columns[0], WEST), (columns[-1], EAST)):
        for net in column:
            start = centres[net] + direction * side / 2
            turning = start + direction * max(side / 2, sketch.clearance / 2)
            aside = copysign(max(0.0, port_pitch(sketch, side) - step) / 2, start.imag)
            sketch.feed(net, [start, turning, turning + direction * abs(aside) + 1j * aside], direction)
    return {net: complex(at.real, at.imag * (1 + side / step)) for net, at in centres.items()}
