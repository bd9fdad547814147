"""The sketch: where a family puts its lines, parts and feeds. `finish` turns it into artwork."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import ceil, isclose

from shapely import Polygon

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Board, Capacitor, Inductor, Line, Port, Resistor
from tlsynth.copper.artwork import BondWire, ChipPart, Track, Via
from tlsynth.copper.options import PACKAGES, DrawingOptions
from tlsynth.copper.part_finder import NotItsFamily, PartFinder, grounded_ports
from tlsynth.copper.paths import MITRE_SAVING, Crowded, Path, corners, heading, line_length
from tlsynth.copper.polygons import Bend, joint_bends, rectangle, strip_outline, xy
from tlsynth.design import DesignRecord
from tlsynth.lines.laminates import process_rules
from tlsynth.lines.single_strip import chart

__all__ = ["Feed", "Sketch", "clearance"]

_FRINGE = {"microstrip": 0.33, "stripline": 0.11}  # board heights; fitted to field solutions of meanders
_MOST_VIAS = 3  # in the row that shorts a wide line
_ROUNDING = 1e-7
_USUAL_DRILLS = (0.3e-3, 0.4e-3)  # a finer hole costs more
_DRILL_STEP = 0.05e-3
_DEEPEST_HOLE = 8  # in drill diameters, for plating to reach its middle


def clearance(board: Board) -> float:
    """The gap beyond which two strips couple too little to matter, about -30 dB at the most."""
    heights = 3.0 if board.medium == "microstrip" else 1.2
    return max(heights * board.height, 2 * process_rules(board).gap)


@dataclass(frozen=True)
class Feed:
    """A port's way out: along `path`, then straight on in `direction`. See `Sketch.feed`."""

    port: Port
    width: float
    path: tuple[complex, ...]
    direction: complex
    added: float = 0.0
    is_on_edge: bool = False


@dataclass(frozen=True)
class _Strip:
    name: str
    part: str | None
    path: list[complex]
    width: float
    length: float
    nets: tuple[str, str]


class Sketch:
    """Points are complex numbers, in metres, about any origin.

    Strips that end at one point on one net are joined there: a corner is mitred and a step is closed.
    """

    def __init__(
        self, design: DesignRecord, options: DrawingOptions, held: Mapping[str, int] | None = None
    ) -> None:
        if design.board is None:
            raise InputError("a layout needs `board`")
        self.design, self.board, self.options = design, design.board, options
        self.parts = {part.name: part for part in design.circuit.parts}
        self.ports = {port.name: port for port in grounded_ports(design.circuit)}
        self.wiring = PartFinder(design.circuit)
        self.rules = process_rules(self.board)
        self.clearance = clearance(self.board)
        self.fringe = _FRINGE[self.board.medium] * self.board.height
        self.package = PACKAGES[options.package]
        self.drill = _drill(self.board)
        self.via_pad = self.drill + 2 * self.rules.ring
        self.choices = dict(held or {})
        self.feeds: list[Feed] = []
        self.vias: list[Via] = []
        self.chips: list[ChipPart] = []
        self.wires: list[BondWire] = []
        self.mirrors: list[tuple[str, ...]] = []
        self.warnings: list[str] = []
        self._chart = chart(self.board, design.f0)
        self._strips: list[_Strip] = []
        self._lands: list[Track] = []

    def width_of(self, z0: float, what: str) -> float:
        if not self._chart.covers(z0):
            low, high = self._chart.z_range
            raise InputError(
                f"{what} is of {format_quantity(z0, 'ohm', 4)}, and strips on this board span {low:.3g} to "
                f"{high:.3g} ohm; use another `board`, or a design with fewer sections or a milder ratio"
            )
        return float(self._chart.width(z0))

    def size(self, name: str) -> tuple[float, float]:
        """The width and length of the circuit's line of that name."""
        line = self.parts[name].element
        assert isinstance(line, Line)
        return self.width_of(line.z0, name), self._chart.length(line)

    def feed_width(self, port: str) -> float:
        if port not in self.ports:
            raise NotItsFamily(f"it has no port {port!r:.40}")
        return self.width_of(self.ports[port].z0, f"port {port}")

    def mitre_saving(self, width: float) -> float:
        return MITRE_SAVING * width + self.fringe

    def choose(self, decision: str, preferred: int) -> int:
        """A discrete decision: the one that is held under this name, or else `preferred`."""
        return self.choices.setdefault(decision, int(preferred))

    def mirror(self, *names: str) -> None:
        """Say that these parts are each other's images. It is recorded if their values are equal."""
        first, *others = (_values(self.parts[name].element) for name in names)
        if not all(
            isclose(a, b, rel_tol=1e-9) for other in others for a, b in zip(first, other, strict=True)
        ):
            return
        group = set(names).union(*(known for known in self.mirrors if set(known) & set(names)))
        if len(group) > 1:
            self.mirrors = [known for known in self.mirrors if not group & set(known)]
            self.mirrors.append(tuple(name for name in self.parts if name in group))

    def line(self, name: str, path: Path, start: str | None = None) -> None:
        """The circuit's line along `path`, from the net `start` (its first). A grounded end gets vias."""
        nets = _starting(self.parts[name].nets[::2], start)
        (width, length), path = self.size(name), corners(path)
        # The mitres of a shallow meander are too close together to save their whole fringe.
        if (
            not line_length(path, width, self.fringe) - _ROUNDING
            < length
            < line_length(path, width) + _ROUNDING
        ):
            raise NotItsFamily(f"{name} is not as long as its place requires")
        self._strips.append(_Strip(name, name, path, width, length, nets))
        for net, end, before in ((nets[0], path[0], path[1]), (nets[1], path[-1], path[-2])):
            if net == GROUND:
                self.short(name, end, heading(before, end), width)

    def strip(
        self, name: str, path: Path, width: float, nets: tuple[str, str], part: str | None = None
    ) -> None:
        """Any strip. One that is not in the circuit has the same net at both ends."""
        if len(path := corners(path)) > 1:
            self._strips.append(_Strip(name, part, path, width, line_length(path, width, self.fringe), nets))

    def land(self, name: str, shape: Polygon, net: str, at: complex, part: str | None = None) -> None:
        """A patch of copper that is all on one net."""
        left, bottom, right, top = shape.bounds
        self._lands.append(Track(name, shape, ((net, xy(at)),), max(right - left, top - bottom), part))

    def short(self, name: str, at: complex, direction: complex, width: float) -> None:
        """A row of vias across the end of a strip of `width`, which arrives at `at` in `direction`."""
        step = max(self.via_pad, 2 * self.drill)
        count = self.choose(f"vias of {name}", min(_MOST_VIAS, max(1, int(width / step))))
        step = max(step, width / count)
        across = max(width, (count - 1) * step + self.via_pad)
        self.land(f"the via pad of {name}", rectangle(at, self.via_pad, across, direction), GROUND, at)
        for k in range(count):
            centre = at + 1j * direction * step * (k - (count - 1) / 2)
            self.vias.append(Via(xy(centre), self.drill, self.via_pad))

    def chip(self, name: str, first_pad: complex, direction: complex, start: str | None = None) -> None:
        """A chip part whose pad on the net `start` (its first) is centred at `first_pad`.

        The other pad lies one `package.pitch` on in `direction`. If that is grounded, vias follow it.
        """
        part, (pitch, along, across) = self.parts[name], self.package
        assert isinstance(part.element, Resistor | Inductor | Capacitor)
        pads = dict(zip(_starting(part.nets, start), (first_pad, first_pad + direction * pitch), strict=True))
        for pin, net in enumerate(part.nets, 1):
            self.land(f"{name}.{pin}", rectangle(pads[net], along, across, direction), net, pads[net], name)
        centres = xy(pads[part.nets[0]]), xy(pads[part.nets[1]])
        self.chips.append(ChipPart(name, part.element, centres, (along, across), self.options.package))
        if GROUND in pads:
            # The hole is kept off the pad, or it would drain the solder.
            via = pads[GROUND] + direction * (along / 2 + self.rules.ring + self.via_pad / 2)
            self.strip(f"the ground of {name}", [pads[GROUND], via], across, (GROUND, GROUND))
            self.short(name, via, direction, across)

    def feed(self, port: str, path: Path, direction: complex, added: float = 0.0) -> None:
        """A line of the port's impedance along `path`, which may be one point, and on to the board's edge.

        `direction` is EAST, NORTH, WEST or SOUTH, and the way must be clear. `added` is any length that was
        already drawn towards this port and is not in the circuit.
        """
        width = self.feed_width(port)
        self.feeds.append(Feed(self.ports[port], width, tuple(path), direction, added))

    def port_on_edge(self, port: str, at: complex, direction: complex) -> None:
        """A port without a feed: the circuit's own line ends at `at`, which is on the board's edge."""
        (width,) = (s.width for s in self._strips if xy(at) in (xy(s.path[0]), xy(s.path[-1])))
        self.feeds.append(Feed(self.ports[port], width, (at,), direction, is_on_edge=True))

    def tracks(self) -> list[Track]:
        """Everything drawn so far, with the joints made."""
        joints = defaultdict(list)
        for index, strip in enumerate(self._strips):
            for end, inner in ((0, 1), (-1, -2)):
                away = heading(strip.path[end], strip.path[inner])
                joints[strip.nets[end], _place(strip.path[end])].append(((index, end), (away, strip.width)))
        bends: dict[tuple[int, int], Bend] = {}
        for meeting in joints.values():
            bends |= {meeting[k][0]: bend for k, bend in joint_bends([end for _, end in meeting]).items()}
        strips = [self._track(s, bends.get((k, 0)), bends.get((k, -1))) for k, s in enumerate(self._strips)]
        return strips + self._lands

    def _track(self, strip: _Strip, first: Bend | None, last: Bend | None) -> Track:
        shape = strip_outline(strip.path, strip.width, self.rules.width, first, last)
        if not shape.is_valid:
            raise Crowded(f"{strip.name} is too wide for its bends")
        path = tuple(map(xy, strip.path))
        ends = (strip.nets[0], path[0]), (strip.nets[1], path[-1])
        return Track(strip.name, shape, ends, strip.width, strip.part, path, strip.length)


def _drill(board: Board) -> float:
    """A stock size, which the process can drill and plate."""
    usual = min(max(board.height, _USUAL_DRILLS[0]), _USUAL_DRILLS[1])
    least = max(usual, process_rules(board).drill, board.height / _DEEPEST_HOLE)
    return round(ceil(least / _DRILL_STEP - 1e-6) * _DRILL_STEP, 9)


def _starting(nets: Iterable[str], start: str | None) -> tuple[str, str]:
    first, second = nets
    return (second, first) if start == second else (first, second)


def _place(point: complex) -> tuple[int, int]:
    """Equal for points that differ by rounding. The odd offset keeps round dimensions off a cell's border."""
    return round(point.real * 1e7 + 0.137), round(point.imag * 1e7 + 0.137)


def _values(element: object) -> list[float]:

    return [value for value in vars(element).values() if isinstance(value, float)]
