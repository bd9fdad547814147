"""The XML model that the openEMS program reads."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil, pi, sqrt
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Capacitor, Resistor
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork, BondWire, ChipPart
from tlsynth.fullwave.extended_feeds import Launch
from tlsynth.fullwave.meshing.contour import dot
from tlsynth.fullwave.openems.raster import runs
from tlsynth.fullwave.openems.scene import Scene
from tlsynth.lines.single_strip import strip

__all__ = ["Excitation", "model_text", "probe_weights"]

_BOARD, _CUT, _SOURCE, _METAL = 0, 2, 5, 10  # priorities
# With this in its cut cells, a slanted strip has the static delay of a straight one within about 0.7 %.
_CUT_PERMEABILITY = 0.2


@dataclass(frozen=True)
class Excitation:
    """A Gaussian pulse whose spectrum is 20 dB down at `centre` +- `half_band`, and how long to run."""

    centre: float
    half_band: float
    seconds: float


def model_text(artwork: Artwork, scene: Scene, pulse: Excitation, driven: int) -> str:
    """The model with a source behind port number `driven`, counted from 0."""
    board = artwork.board
    is_stripline = board.medium == "stripline"
    speed = SPEED_OF_LIGHT / (sqrt(board.er) if is_stripline else 1)
    rates = [np.diff(lines).min() ** -2 for lines in scene.lines]
    hurry = 1.8 if scene.copper.cut_cells.any() else 1.0  # waves are faster through cut cells
    step = 0.98 * board.height / (speed * sqrt(hurry * (rates[0] + rates[1]) + rates[2]))
    root = Element("openEMS")
    highest = pulse.centre + pulse.half_band
    steps = ceil(pulse.seconds / step)
    fdtd = _add(root, "FDTD", NumberOfTimesteps=steps, TimeStep=step, endCriteria=1e-9, f_max=highest)
    _add(fdtd, "Excitation", Type=0, f0=pulse.centre, fc=pulse.half_band)
    sides = dict.fromkeys(("xmin", "xmax", "ymin", "ymax"), "MUR")
    _add(fdtd, "BoundaryCond", **sides, zmin="PEC", zmax="PEC" if is_stripline else "MUR")

    structure = _add(root, "ContinuousStructure", CoordSystem=0)
    properties = _add(structure, "Properties")
    substrate = _add(properties, "Material", Name="board")
    dielectric = {"Epsilon": board.er, "Kappa": _conductivity(artwork, pulse.centre)}
    _add(substrate, "Property", **dielectric)
    if scene.copper.cut_cells.any():
        _add_cut_cells(properties, scene, dielectric, dielectric if is_stripline else {"Epsilon": 1.0})
    x, y, _ = scene.lines
    _box(substrate, _BOARD, (x[0] - 1, y[0] - 1, -1), (x[-1] + 1, y[-1] + 1, 2 if is_stripline else 1))
    _add_metal(_add(properties, "Metal", Name="copper"), artwork, scene)
    for number, part in enumerate(artwork.parts, 1):
        _add_part(properties, f"part{number}", part, scene, board.height)
    for index, (port, launch) in enumerate(zip(artwork.ports, scene.launches, strict=True)):
        _add_termination(properties, index, launch, scene, port.z0, is_stripline, index == driven)
        _add_probes(properties, index, launch, scene)
    grid = _add(structure, "RectilinearGrid", DeltaUnit=board.height, CoordSystem=0)
    for name, lines in zip("XYZ", scene.lines, strict=True):
        SubElement(grid, f"{name}Lines").text = ",".join(map(_text, lines))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def probe_weights(launch: Launch, scene: Scene) -> dict[str, tuple[FloatArray, FloatArray]]:
    """For each kind of probe, the two places that straddle the port's plane, and their weights."""
    axis = _axis(launch.outwards)
    lines, at = scene.lines[axis], (launch.at.real, launch.at.imag)[axis]
    found = {}
    for kind, places in (("left", lines), ("right", lines), ("current", (lines[1:] + lines[:-1]) / 2)):
        pair = places[np.searchsorted(places, at) - 1 :][:2]
        found[kind] = pair, np.abs(pair[::-1] - at) / (pair[1] - pair[0])
    return found


def _text(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    return SubElement(parent, tag, {name: _text(value) for name, value in attributes.items()})


def _primitive(owner: Element, tag: str, priority: int, **attributes: object) -> Element:
    primitives = owner.find("Primitives")
    return _add(
        _add(owner, "Primitives") if primitives is None else primitives, tag, Priority=priority, **attributes
    )


def _box(owner: Element, priority: int, *corners: tuple[float, float, float], axis: int = 0) -> None:
    """With `axis` 1, the corners are given as (y, x, z)."""
    box = _primitive(owner, "Box", priority)
    for tag, corner in zip(("P1", "P2"), corners, strict=True):
        _add(box, tag, X=corner[axis], Y=corner[1 - axis], Z=corner[2])


def _axis(direction: complex) -> int:
    return int(abs(direction.imag) > abs(direction.real))


def _conductivity(artwork: Artwork, frequency: float) -> float:
    """Of the board. The metal is perfect, so its loss on the first feed counts as more loss tangent."""
    board = artwork.board
    feed = strip(board, artwork.ports[0].width, frequency)
    filling = 1.0 if board.er < 1.001 else board.er * (feed.eps_eff - 1) / (feed.eps_eff * (board.er - 1))
    tangent = board.tan_delta + float(2 * feed.conductor / filling)
    return 2 * pi * frequency * board.er * tangent / (MU_0 * SPEED_OF_LIGHT**2)


def _add_metal(metal: Element, artwork: Artwork, scene: Scene) -> None:
    lower, upper = scene.faces
    full = scene.copper.full_cells
    for axis, cells in enumerate((full, full.T)):
        along, across = scene.lines[axis], scene.lines[1 - axis]
        edges = scene.copper.edges[axis].T if axis else scene.copper.edges[axis]
        bordered = np.pad(cells, ((0, 0), (1, 1)))
        alone = edges & ~bordered[:, 1:] & ~bordered[:, :-1]
        rows = [(*run, run[2]) for run in runs(alone)]
        if not axis:
            rows += [(*run, run[2] + 1) for run in runs(full)]
        for start, stop, first, last in rows:
            _box(
                metal,
                _METAL,
                (along[start], across[first], lower),
                (along[stop], across[last], upper),
                axis=axis,
            )
    top = 1.0 if artwork.board.medium == "stripline" else upper
    for left, bottom, right, far in scene.vias:
        _box(metal, _METAL, (left, bottom, 0.0), (right, far, top + 1e-6))
    for wire in artwork.wires:
        _add_wire(metal, wire, upper, scene.lines[2], artwork.board.height)


def _add_cut_cells(
    properties: Element, scene: Scene, below: dict[str, float], above: dict[str, float]
) -> None:
    """Less permeability through the cells that a slanted side cuts, in the materials `below` and `above`."""
    x, y, z = scene.lines
    under, over = np.searchsorted(z, np.array(scene.faces) - 1e-9)
    heights = (z[under - 1 : under + 1].mean(), scene.faces[0], z[over : over + 2].mean())
    for name, values, (low, high) in zip(
        ("cut_below", "cut_above"), (below, above), pairwise(heights), strict=True
    ):
        material = _add(properties, "Material", Name=name, Isotropy=0)
        _add(
            material,
            "Property",
            **{key: f"{v:.10g},{v:.10g},{v:.10g}" for key, v in values.items()},
            Mue=f"1,1,{_CUT_PERMEABILITY}",
        )
        for start, stop, row in runs(scene.copper.cut_cells):
            _box(material, _CUT, (x[start], y[row], low), (x[stop], y[row + 1], high))


def _add_wire(metal: Element, wire: BondWire, base: float, heights: FloatArray, unit: float) -> None:
    """A thin wire that rises straight from each end, and is as long as the arch."""
    curve = _primitive(metal, "Curve", _METAL)
    start, end = np.array(wire.ends) / unit
    span = float(np.linalg.norm(end - start))
    rise = (np.hypot(span, 4 / sqrt(3) * wire.height / unit) - span) / 2
    clear = heights[heights > base + 1e-9]
    top = clear[np.argmin(np.abs(clear - base - rise))]
    for (x, y), z in ((start, base), (start, top), (end, top), (end, base)):
        _add(curve, "Vertex", X=x, Y=y, Z=z)


def _add_part(properties: Element, name: str, part: ChipPart, scene: Scene, unit: float) -> None:
    start, end = (complex(*pad) / unit for pad in part.pads)
    axis = _axis(end - start)
    along, across = (1, 1j) if axis == 0 else (1j, 1)
    if abs(dot(end - start, across)) > 0.01 * abs(end - start):
        raise InputError(f"part {part.name} is at a slant, which openEMS cannot model")
    if isinstance(part.element, Resistor):
        value = {"R": part.element.resistance}
    elif isinstance(part.element, Capacitor):
        value = {"C": part.element.capacitance}
    else:
        raise InputError(f"part {part.name} is an inductor, which openEMS has no element for")
    # Metal within the box would short out part of it, so the box runs between the last lines on each pad.
    low, high = sorted((dot(start, along), dot(end, along)))
    lines, middle = scene.lines[axis], dot(start, across)
    is_bare = ~scene.copper.nodes.take(np.argmin(np.abs(scene.lines[1 - axis] - middle)), axis=1 - axis)
    bare = np.flatnonzero(is_bare & (lines > low) & (lines < high))
    if not len(bare):
        raise InputError(f"the pads of part {part.name} touch")
    first, last = _lines_within(scene.lines[1 - axis], middle, part.pad_size[1] / unit)
    element = _add(properties, "LumpedElement", Name=name, Direction=axis, Caps=1, **value)
    z = scene.faces[1]
    _box(element, _SOURCE, (lines[bare[0] - 1], first, z), (lines[bare[-1] + 1], last, z), axis=axis)


def _lines_within(lines: FloatArray, middle: float, width: float) -> tuple[float, float]:
    distances = np.abs(lines - middle)
    within = lines[distances <= max(width / 2, distances.min())]
    return within[0], within[-1]


def _feed_lines(launch: Launch, scene: Scene) -> tuple[int, int]:
    """The indices of the first and the last line that run along a feed."""
    axis = _axis(launch.outwards)
    at = launch.at.real, launch.at.imag
    station, middle = (np.argmin(np.abs(scene.lines[k] - at[k])) for k in (axis, 1 - axis))
    across = runs(scene.copper.nodes.take(station, axis=axis)[:, None])
    return next((start, stop - 1) for start, stop, _ in across if start <= middle < stop)


def _add_termination(
    properties: Element,
    index: int,
    launch: Launch,
    scene: Scene,
    z0: float,
    is_stripline: bool,
    is_driven: bool,
) -> None:
    axis = _axis(launch.outwards)
    along, lines = 1j**axis, scene.lines[axis]
    inside = lines[dot(lines * along - launch.at, launch.outwards) < launch.length]
    end = inside[-1] if dot(launch.outwards, along) > 0 else inside[0]
    first, last = scene.lines[1 - axis][list(_feed_lines(launch, scene))]
    gaps = [(0.0, scene.faces[0], -1)]
    if is_stripline:
        gaps.append((scene.faces[1], 1.0, 1))
    for number, (low, high, sign) in enumerate(gaps):
        name = f"{index + 1}_{number + 1}"
        owners = [
            _add(properties, "LumpedElement", Name=f"load{name}", Direction=2, Caps=1, R=z0 * len(gaps))
        ]
        if is_driven:
            owners.append(_add(properties, "Excitation", Name=f"source{name}", Type=0, Excite=f"0,0,{sign}"))
        for owner in owners:
            _box(owner, _SOURCE, (end, first, low), (end, last, high), axis=axis)


def _add_probes(properties: Element, index: int, launch: Launch, scene: Scene) -> None:
    """The current into the board, and the voltage under each edge of the feed."""
    axis = _axis(launch.outwards)
    along, lines, z = 1j**axis, scene.lines[1 - axis], scene.lines[2]
    first, last = _feed_lines(launch, scene)
    under, over = np.searchsorted(z, np.array(scene.faces) - 1e-9)
    low = (lines[first - 1 : first + 1].mean(), z[under - 1 : under + 1].mean())
    high = (lines[last : last + 2].mean(), z[over : over + 2].mean())
    places = probe_weights(launch, scene)
    for number in range(2):
        at = places["left"][0][number]
        for name, edge in (("left", lines[first]), ("right", lines[last])):
            probe = _add(properties, "ProbeBox", Name=f"{name}{index + 1}_{number + 1}", Type=0, Weight=-1)
            _box(probe, 0, (at, edge, 0.0), (at, edge, scene.faces[0]), axis=axis)
        at, inwards = places["current"][0][number], -round(dot(launch.outwards, along))
        probe = _add(
            properties,
            "ProbeBox",
            Name=f"current{index + 1}_{number + 1}",
            Type=1,
            Weight=inwards,
            NormDir=axis,
        )
        _box(probe, 0, (at, *low), (at, *high), axis=axis)
