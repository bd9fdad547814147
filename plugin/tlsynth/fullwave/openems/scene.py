"""An artwork laid on a grid. Lengths are in board heights, and the ground is at z = 0."""

from dataclasses import dataclass
from itertools import product
from math import sqrt

import numpy as np
import shapely

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.extended_feeds import Launch, with_launches
from tlsynth.fullwave.meshing.contour import Contour, dot, xy
from tlsynth.fullwave.openems.grid import Edge, Span, fitted, graded
from tlsynth.fullwave.openems.raster import Raster

__all__ = ["Scene", "lay_out"]

_CELLS_PER_WAVELENGTH = 44
_VIA_HALF_SIDE = 0.847  # of the square post that has the inductance of a round one of radius 1
_VIA_REACH = 0.1
_WIRE_CELL = 2.5  # diameters; a line of metal edges on cells of this size acts as the wire does


@dataclass(frozen=True)
class Scene:
    """`faces` are the heights of the copper's two faces, and `vias` the corners of square posts."""

    lines: tuple[FloatArray, FloatArray, FloatArray]
    copper: Raster
    faces: tuple[float, float]
    vias: list[tuple[float, float, float, float]]
    launches: list[Launch]

    @property
    def cells(self) -> int:
        return int(np.prod([len(lines) for lines in self.lines]))


def lay_out(artwork: Artwork, frequency: float, refinement: int) -> Scene:
    """Each step of `refinement` makes the cells 1.4 times smaller."""
    board, finer = artwork.board, 1.4**refinement
    fringe = 0.5 if board.medium == "stripline" else 1.0
    wavelength = SPEED_OF_LIGHT / (frequency * sqrt(board.er) * board.height)
    longest, growth = wavelength / (_CELLS_PER_WAVELENGTH * finer), 1 + 0.35 / finer
    copper, launches = with_launches(artwork, 8 * fringe)
    contour = Contour.of(copper, 1e-4, 0.0)
    cells, is_coupled = _edge_cells(contour, fringe)
    cells = np.minimum(cells / finer, longest)
    thickness = board.thickness / board.height
    typical = np.median(np.repeat(cells, np.ceil(contour.lengths).astype(int)))
    upright = float(np.min(0.7 * cells[is_coupled], initial=0.5 * typical))
    # How far past its last line an edge acts, in cells, fitted to the capacitance of strips on such grids.
    reaches = np.minimum(0.275 + 0.1 * upright / cells, 0.45) - 0.16 * thickness / (thickness + 0.3 * cells)

    vias = np.array([[*via.at, _VIA_HALF_SIDE * via.drill / 2] for via in artwork.vias]).reshape(-1, 3)
    vias /= board.height
    wire_feet = [np.array(wire.ends) / board.height for wire in artwork.wires]
    wire_cell = _WIRE_CELL * min((wire.diameter / board.height for wire in artwork.wires), default=1.0)
    margin = max(14 * fringe, wavelength / 8) if board.medium == "microstrip" else 4.0
    is_slanted = np.abs(xy(contour.steps)).min(axis=1) >= 0.1 * cells
    lines = []
    for axis, unit in enumerate((1, 1j)):
        starts, ends = dot(contour.points, unit), dot(contour.points[contour.after], unit)
        is_across = np.abs(ends - starts) < 0.1 * cells
        spans = [Span(starts.min(), starts.max(), longest)]
        for k in np.flatnonzero(is_across | is_slanted):
            # An edge that runs nearly along the axis steps up seldom, so it needs no short cells on it.
            facing = np.clip(1.42 * abs(dot(contour.normals[k], unit)), 0.3, 1)
            if axis and is_slanted[k]:
                # On square cells a diagonal would keep one offset from the grid, and so one error of width.
                facing *= 1.2
            spans.append(Span(min(starts[k], ends[k]), max(starts[k], ends[k]), cells[k] / facing))
        spans += [Span(at, at, longest / 2) for at in (dot(launch.at, unit) for launch in launches)]
        spans += [Span(via[axis] - via[2], via[axis] + via[2], via[2] / finer) for via in vias]
        for chip in artwork.parts:
            low, high = sorted(pad[axis] / board.height for pad in chip.pads)
            # However coarse the grid, a part needs a bare line between its pads.
            if (gap := high - low - chip.pad_size[0] / board.height) > 0:
                spans.append(Span(low, high, gap / 3))
        spans += [Span(foot[axis], foot[axis], wire_cell) for feet in wire_feet for foot in feet]
        middles = (starts + ends)[is_across] / 2
        parts = np.where(dot(contour.normals, unit) < 0, reaches, 1 - reaches)[is_across]
        edges = list(map(Edge, middles, parts, contour.lengths[is_across]))
        for via in vias:
            edges += [Edge(via[axis] - via[2], 1 - _VIA_REACH, 3), Edge(via[axis] + via[2], _VIA_REACH, 3)]
        even = graded(starts.min() - margin, starts.max() + margin, spans, growth, 3 * longest)
        lines.append(fitted(even, edges))

    tallest = max((wire.height / board.height for wire in artwork.wires), default=0)
    z, faces = _heights(board.medium, thickness, upright, growth, margin, Span(0, tallest, wire_cell))
    posts = [(x - 1.1 * half, y - 1.1 * half, x + 1.1 * half, y + 1.1 * half) for x, y, half in vias]
    sides = xy(np.column_stack([contour.points, contour.points[contour.after]]))
    slanted = shapely.multilinestrings(shapely.linestrings(sides[is_slanted]))
    raster = Raster.of(
        copper, slanted, lines[0], lines[1], 0.43 - float(np.average(reaches, weights=contour.lengths))
    )
    return Scene((lines[0], lines[1], z), raster, faces, posts, launches)


def _edge_cells(contour: Contour, fringe: float) -> tuple[FloatArray, np.ndarray]:
    """The cell that each side needs, for the board's height, its strip and its gap; and which are coupled."""
    is_coupled = np.zeros(len(contour.points), dtype=bool)
    cells = np.full(len(contour.points), 0.25 * fringe)
    for part, sign in product((0.1, 0.5, 0.9), (1, -1)):
        distances, sides = contour.cast(
            contour.points + part * contour.steps, sign * contour.normals, 2.2 * fringe
        )
        is_facing = (sides >= 0) & (dot(contour.normals, contour.normals[sides]) < -0.9)
        wanted = distances / 2.7
        if sign < 0:  # a coarse grid between coupled strips overstates their coupling
            is_long = np.minimum(contour.lengths, contour.lengths[sides]) > 5 * distances
            wanted = np.where(is_long, np.minimum(distances / 4.5, 0.13 * fringe), wanted)
            is_coupled |= is_long & is_facing
        cells[is_facing] = np.minimum(cells, wanted)[is_facing]
    return np.maximum(cells, 0.01 * fringe), is_coupled


def _heights(
    medium: str, thickness: float, cell: float, growth: float, air: float, wires: Span
) -> tuple[FloatArray, tuple[float, float]]:
    lower = (1 - thickness) / 2 if medium == "stripline" else 1.0
    upper = lower + thickness
    near = [Span(lower - cell / 2, upper + cell / 2, cell)]
    below = graded(0, lower, near, growth, lower / 3)
    within = np.linspace(lower, upper, 1 + int(np.ceil(thickness / cell)))[1:]
    if medium == "stripline":
        return np.concatenate([below, within, 1 - below[-2::-1]]), (lower, upper)
    above = graded(upper, upper + air, [*near, Span(upper, upper + wires.stop, wires.cell)], growth, air / 5)
    return np.concatenate([below, within, above[1:]]), (lower, upper)
