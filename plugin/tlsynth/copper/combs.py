"""Coupled strips: couplers of two fingers or more, DC blocks, and plain coupled lines."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import CoupledLines
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork, BondWire
from tlsynth.copper.finishing import finish
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST
from tlsynth.copper.polygons import polygon, xy
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_coupler", "draw_dc_block", "draw_lines"]

_WIRE = 25e-6
_ENDS = (WEST, EAST)


@dataclass(frozen=True)
class _Comb:
    """Fingers from the top down, centred on the origin. `nets` are the west ends', then the east."""

    name: str
    length: float
    widths: tuple[float, ...]
    levels: list[float]
    nets: tuple[tuple[str, ...], tuple[str, ...]]
    end_gap: float

    @classmethod
    def of(cls, sketch: Sketch) -> "_Comb":
        name, lines, nets = next(iter(sketch.parts.values()), ("", None, ()))
        if not isinstance(lines, CoupledLines):
            raise NotItsFamily("it has no coupled lines")
        if lines.strips is None:
            raise InputError(
                "ideal coupled lines have no widths and gaps to draw; make the design again with `board`"
            )
        widths, gaps = lines.strips.widths, lines.strips.gaps
        tops = accumulate((w + gap for w, gap in zip(widths, gaps, strict=False)), initial=0.0)
        levels = [(sum(widths) + sum(gaps) - w) / 2 - top for w, top in zip(widths, tops, strict=True)]
        # An open end couples to the copper that it faces, so that stands back.
        end_gap = max(sketch.rules.gap, sketch.board.height / 3)
        return cls(name, lines.length, widths, levels, (nets[: len(widths)], nets[len(widths) :]), end_gap)

    def tip(self, finger: int, end: int, beyond: float = 0.0) -> complex:
        return _ENDS[end] * (self.length / 2 + beyond) + 1j * self.levels[finger]

    def draw(self, sketch: Sketch, beyond: dict[tuple[int, int], float]) -> None:
        """`beyond` says how far a finger, at an end, runs on past the coupled length."""
        for finger, width in enumerate(self.widths):
            path = [self.tip(finger, end, beyond.get((finger, end), 0.0)) for end in (0, 1)]
            nets = self.nets[0][finger], self.nets[1][finger]
            sketch.strip(f"{self.name}.{finger + 1}", path, width, nets, self.name)

    def bond(self, sketch: Sketch, etched: Collection[str] = ()) -> None:
        """Wires between the fingers that share a net at an end, unless it is one of the `etched` nets."""
        inset = min(max(4 * _WIRE, min(self.widths)), self.length / 16)
        for end, nets in enumerate(self.nets):
            sharing = defaultdict(list)
            for finger, net in enumerate(nets):
                if net not in etched:
                    sharing[net].append(finger)
            for row, fingers in enumerate(sharing.values()):
                for pair in pairwise(fingers):
                    first, second = (self.tip(finger, end, -inset * (1 + row)) for finger in pair)
                    height = max(4 * _WIRE, abs(second - first) / 4)
                    sketch.wires.append(BondWire((xy(first), xy(second)), _WIRE, height))


def draw_coupler(sketch: Sketch) -> Artwork:
    """The first finger's feeds go north, and those of the last even finger south."""
    comb = _Comb.of(sketch)
    count = len(comb.widths)
    beyond: dict[tuple[int, int], float] = {}
    for end in (0, 1):
        for finger, direction in ((0, NORTH), (count - 1 - count % 2, SOUTH)):
            port = comb.nets[end][finger]
            passing = comb.end_gap if direction == SOUTH and count % 2 else 0.0
            beyond[finger, end] = passing + sketch.feed_width(port) / 2
            sketch.feed(port, [comb.tip(finger, end, beyond[finger, end])], direction, passing)
    comb.draw(sketch, beyond)
    comb.bond(sketch)
    return finish(sketch, equal=sketch.ports, least_run=_near_field(sketch))


def _near_field(sketch: Sketch) -> float:
    """How far the bends' stray field reaches. A port within it would misread a weak coupling."""
    if sketch.board.medium == "stripline":
        return 0.0
    wavelength = SPEED_OF_LIGHT / sketch.design.f0
    # It is gone a quarter of a wavelength away, and its strength goes as the square of the board's height.
    return wavelength * min(0.25, 1000 * (sketch.board.height / wavelength) ** 2)


def draw_dc_block(sketch: Sketch) -> Artwork:
    """A taper joins each feed to its side's fingers."""
    comb = _Comb.of(sketch)
    beyond: dict[tuple[int, int], float] = {}
    for end, port in enumerate(("input", "output")):
        fingers = [finger for finger, net in enumerate(comb.nets[end]) if net == port]
        if not fingers:
            raise NotItsFamily(f"no finger is on the {port}")
        beyond |= {(finger, end): comb.end_gap for finger in fingers}
        top = comb.tip(fingers[0], end, comb.end_gap) + 1j * comb.widths[fingers[0]] / 2
        bottom = comb.tip(fingers[-1], end, comb.end_gap) - 1j * comb.widths[fingers[-1]] / 2
        half = sketch.feed_width(port) / 2
        taper = max(abs(top.imag - half), abs(bottom.imag + half), 2 * sketch.rules.width, min(comb.widths))
        at = top.real + _ENDS[end] * taper
        sketch.land(f"the taper of {port}", polygon([top, bottom, at - 1j * half, at + 1j * half]), port, at)
        sketch.feed(port, [at], _ENDS[end], comb.end_gap + taper)
    comb.draw(sketch, beyond)
    comb.bond(sketch, etched=("input", "output"))
    return finish(sketch)


def draw_lines(sketch: Sketch) -> Artwork:
    """The strips turn off to the north and south, the outermost first. A middle one goes straight on."""
    comb = _Comb.of(sketch)
    count = len(comb.widths)
    beyond: dict[tuple[int, int], float] = {}
    for end, ports in enumerate(comb.nets):
        passed = 0.0
        for upper in range(count // 2):
            pair = {upper: NORTH, count - 1 - upper: SOUTH}
            for finger, direction in pair.items():
                beyond[finger, end] = passed + sketch.feed_width(ports[finger]) / 2
                sketch.feed(ports[finger], [comb.tip(finger, end, beyond[finger, end])], direction, passed)
            passed += max(sketch.feed_width(ports[finger]) for finger in pair) + 2 * comb.end_gap
        if count % 2:
            beyond[count // 2, end] = passed
            sketch.feed(ports[count // 2], [comb.tip(count // 2, end, passed)], _ENDS[end], passed)
    comb.draw(sketch, beyond)
    if count > 2:
        longest = format_quantity(max(feed.added for feed in sketch.feeds), "m", 3)
        sketch.warnings.append(
            f"to reach their feeds, the inner strips run on by up to {longest} at each end"
        )
    return finish(sketch, equal=sketch.ports)
