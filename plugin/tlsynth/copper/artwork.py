"""The artwork: the only description of copper. Fabrication files, pictures and field solvers all read it.

Lengths are in metres, seen from above, with x to the right and y up.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from shapely import MultiPolygon, Polygon

from tlsynth.circuit import Board, Capacitor, Inductor, Resistor

__all__ = ["Artwork", "BondWire", "ChipPart", "EdgePort", "Point", "Track", "Via"]

Point = tuple[float, float]


@dataclass(frozen=True)
class EdgePort:
    """The middle of a straight feed where it meets the board's edge, which is its reference plane.

    `direction` points out of the board, in degrees: 0, 90, 180 or 270. `feed_length` is the length of
    matched line that the drawing puts between the circuit's own port and this one.
    """

    name: str
    at: Point
    width: float
    direction: int
    z0: float = 50.0
    feed_length: float = 0.0


@dataclass(frozen=True)
class Via:
    """A plated hole from the signal layer to ground. `pad` is the diameter of the copper around it."""

    at: Point
    drill: float
    pad: float


@dataclass(frozen=True)
class ChipPart:
    """A soldered part. `pad_size` is along the line between the pads' centres, then across it."""

    name: str
    element: Resistor | Inductor | Capacitor
    pads: tuple[Point, Point]
    pad_size: tuple[float, float]
    package: str


@dataclass(frozen=True)
class BondWire:
    """A wire that arches `height` above the copper between its two ends."""

    ends: tuple[Point, Point]
    diameter: float
    height: float


@dataclass(frozen=True)
class Track:
    """One named piece of the copper: a line, a finger, a feed or a pad.

    `part` is the circuit's element that it belongs to, if any. `ends` holds the circuit's net at each end,
    and its place. A strip also has a centre line, `path`, and the `length` of straight line that it equals.
    """

    name: str
    shape: Polygon
    ends: tuple[tuple[str, Point], ...]
    width: float
    part: str | None = None
    path: tuple[Point, ...] = ()
    length: float = 0.0


@dataclass(frozen=True)
class Artwork:
    """`copper` is the network on the signal layer, with its feeds and all its pads.

    `launches` and `launch_vias` are the connectors' ground pads, which field solvers leave out.
    `tracks` are the pieces that `copper` is the union of. `mask_openings` is where the top has no solder
    mask. Each group in `mirrors` names parts whose values must stay equal for the copper to keep its
    symmetry. `choices` are the discrete decisions of the drawing, which `draw` can be told to hold.
    """

    board: Board
    outline: Polygon
    copper: MultiPolygon
    ports: tuple[EdgePort, ...]
    vias: tuple[Via, ...] = ()
    parts: tuple[ChipPart, ...] = ()
    wires: tuple[BondWire, ...] = ()
    launches: tuple[Polygon, ...] = ()
    launch_vias: tuple[Via, ...] = ()
    tracks: tuple[Track, ...] = ()
    mask_openings: MultiPolygon = field(default_factory=MultiPolygon)
    mirrors: tuple[tuple[str, ...], ...] = ()
    choices: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def size(self) -> Point:
        left, bottom, right, top = self.outline.bounds
        return right - left, top - bottom
