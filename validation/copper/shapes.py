"""Copper for the field solver's proofs."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board, Resistor, Strips
from tlsynth.copper.artwork import Artwork, ChipPart, EdgePort, Point, Via

MM = 1e-3


def artwork(
    board: Board, copper: shapely.Geometry, ports: list[tuple[Point, float, int]], **more: Any
) -> Artwork:
    """`ports` are the place, width and direction of each."""
    named = tuple(EdgePort(str(number), *port) for number, port in enumerate(ports, 1))
    return Artwork(board, copper.envelope, shapely.MultiPolygon(shapely.get_parts(copper)), named, **more)


def parallel_lines(board: Board, strips: Strips, length: float) -> Artwork:
    """The ports are all the near ends, then all the far ends."""
    lows = np.concatenate([[0], np.cumsum(np.add(strips.widths[:-1], strips.gaps))])
    sides = list(zip(lows, strips.widths, strict=True))
    copper = shapely.union_all([shapely.box(0, low, length, low + width) for low, width in sides])
    ends = ((0.0, 180), (length, 0))
    return artwork(
        board, copper, [((x, low + w / 2), w, direction) for x, direction in ends for low, w in sides]
    )


def line(board: Board, width: float, length: float) -> Artwork:
    return parallel_lines(board, Strips((width,), ()), length)


def bent_line(board: Board, width: float, path: ComplexArray) -> Artwork:
    """A strip along `path`, which starts and ends along x."""
    centre = shapely.LineString(np.column_stack([path.real, path.imag]))
    ports = [
        (centre.coords[0], width, 180),
        (centre.coords[-1], width, 0 if path[-1].real > path[-2].real else 180),
    ]
    return artwork(board, centre.buffer(width / 2, cap_style="flat", join_style="mitre"), ports)


def shorted_stub(board: Board, drill: float) -> Artwork:
    """A line with a short stub that ends in a via."""
    copper = shapely.box(0, -0.9 * MM, 12 * MM, 0.9 * MM) | shapely.box(5.1 * MM, 0, 6.9 * MM, 4 * MM)
    ports = [((0.0, 0.0), 1.8 * MM, 180), ((12 * MM, 0.0), 1.8 * MM, 0)]
    return artwork(board, copper, ports, vias=(Via((6 * MM, 3 * MM), drill, 2 * drill),))


def broken_line(board: Board, gap: float, **bridges: Any) -> Artwork:
    """A line 1.8 mm wide with a `gap` in its middle, which is at the origin."""
    end, half = gap / 2 + 4 * MM, 0.9 * MM
    copper = shapely.box(-end, -half, end, half) - shapely.box(-gap / 2, -1, gap / 2, 1)
    return artwork(board, copper, [((-end, 0.0), 2 * half, 180), ((end, 0.0), 2 * half, 0)], **bridges)


def series_chip(board: Board, element: Any) -> Artwork:
    chip = ChipPart("X1", element, ((-0.51 * MM, 0), (0.51 * MM, 0)), (0.54 * MM, 0.64 * MM), "0402")
    return broken_line(board, 0.48 * MM, parts=(chip,))


def sheen_filter() -> Artwork:
    """The low-pass filter of Sheen, Ali, Abouzahra and Kong (1990), in the rfx project's dimensions."""
    boxes = [(0, 6.650, 8.466, 9.063), (8.466, 1.0, 11.006, 21.32), (11.006, 13.257, 19.472, 15.670)]
    copper = shapely.union_all(shapely.box(*(np.array(boxes) * MM).T))
    ports = [((0.0, 7.8565 * MM), 2.413 * MM, 180), ((19.472 * MM, 14.4635 * MM), 2.413 * MM, 0)]
    return artwork(Board(2.2, 0.794 * MM), copper, ports)


class Reference(NamedTuple):
    artwork: Artwork
    frequencies: FloatArray
    s: ComplexArray

    @property
    def f0(self) -> float:
        return float(np.median(self.frequencies))


def reference(name: str) -> Reference:
    """The stored openEMS result whose name has `name` in it: "branchline" or "decoupler"."""
    cases = json.loads(Path(__file__).with_name("openems_reference.json").read_text())["cases"]
    case = next(case for key, case in cases.items() if name in key)
    copper = shapely.transform(shapely.from_wkt(case["copper_wkt"]), lambda points: points * MM)
    ports = [((p["x"] * MM, p["y"] * MM), p["width"] * MM, p["direction_deg"]) for p in case["ports"]]
    drawn = artwork(Board(case["er"], case["height"] * MM), copper, ports)
    return Reference(drawn, np.array(case["frequencies_hz"]), np.array(case["s"]) @ [1, 1j])


def random_layout(seed: int) -> tuple[Artwork, float]:
    """Strips at any angle, discs, holes, a via and a resistor between three feeds; and a frequency."""
    random = np.random.default_rng(seed)
    is_lossy = random.random() < 0.4
    board = Board(
        random.uniform(2, 10),
        random.uniform(0.3, 1.0) * MM,
        35e-6 if is_lossy else 0,
        0.004 if is_lossy else 0,
        "stripline" if random.random() < 0.3 else "microstrip",
    )
    widths, places = random.uniform(0.3, 1.8, 3), random.uniform(2, 10, 3)
    starts = [(0, places[0]), (12, places[1]), (places[2], 0)]
    ends = [(-5, places[0]), (17, places[1]), (places[2], -5)]
    hub = random.uniform(3, 9, 2)
    pieces = [
        shapely.LineString([end, start, random.uniform(2, 10, 2), hub]).buffer(width / 2, cap_style="flat")
        for end, start, width in zip(ends, starts, widths, strict=True)
    ]
    pieces += [
        shapely.Point(hub).buffer(1.2),
        shapely.Point(random.uniform(2, 10, 2)).buffer(random.uniform(0.5, 2)),
    ]
    pieces += [
        shapely.box(hub[0] - 0.3, hub[1], hub[0] + 0.3, 13),
        shapely.box(hub[0] - 0.5, 13.5, hub[0] + 0.5, 15),
    ]
    copper = shapely.union_all(pieces) - shapely.Point(random.uniform(2, 10, 2)).buffer(0.2, 2)
    x = hub[0] * MM
    chip = ChipPart(
        "R1",
        Resistor(random.uniform(5, 200)),
        ((x, 12.75 * MM), (x, 13.75 * MM)),
        (0.5 * MM, 0.6 * MM),
        "0402",
    )
    ports = [
        ((px * MM, py * MM), w * MM, d) for (px, py), w, d in zip(ends, widths, (180, 0, 270), strict=True)
    ]
    drawn = artwork(
        board,
        shapely.transform(copper, lambda points: points * MM),
        ports,
        vias=(Via((x, 14.5 * MM), 0.3 * MM, 0.8 * MM),),
        parts=(chip,) if random.random() < 0.5 else (),
    )
    return drawn, random.uniform(0.003, 0.02) * 3e8 / (board.height * board.er**0.5)
