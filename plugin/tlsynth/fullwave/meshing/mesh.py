"""The mesh: thin layers of cells along every edge, where charge and current crowd, around a coarse core."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.fullwave.meshing.contour import Contour, cross, dot
from tlsynth.fullwave.meshing.core import inner_points, paired, triangles
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.meshing.stations import Mark, place_stations

__all__ = ["Mesh", "make_mesh"]

_OUTERMOST = 0.28  # the part of the depth that the outer of two layers takes; each further layer halves it
_MOST_REPAIRS = 40
_SPECK = 2e-3  # sides shorter than this are left out


@dataclass(frozen=True)
class Mesh:
    """Each row of `cells` is four indices of `nodes`, anticlockwise. A triangle repeats its last.

    Cell k lies on side k of the `contour`, and the next layer's cells follow in the same order. The first
    side of a cell runs along the strip.
    """

    nodes: ComplexArray
    cells: np.ndarray
    contour: Contour
    layers: int
    widths: FloatArray  # of the copper behind each side of the contour
    gaps: FloatArray  # in front of each side
    facing: np.ndarray  # the side that runs beside it across a narrow gap, or -1

    @property
    def corners(self) -> ComplexArray:
        return self.nodes[self.cells]


def make_mesh(
    copper: shapely.Geometry,
    density: Density,
    marks: Sequence[Mark] = (),
    plain_corners: Sequence[complex] = (),
) -> Mesh:
    """Mesh `copper`, with nodes at `marks` on its boundary and no refinement at `plain_corners`."""
    contour = Contour.of(copper, _SPECK, density.longest / 100)
    contour, sizes = place_stations(contour, density, marks, plain_corners)
    depths = _depths(contour, density)
    for _ in range(_MOST_REPAIRS):
        offsets = depths * contour.bisectors / np.maximum(np.cos(contour.turns / 2), 0.4)
        rim = Contour(contour.points + offsets, contour.ring)
        if len(folded := _folded_sides(contour, rim)):
            depths[np.union1d(folded, contour.after[folded])] *= 0.6
            continue
        inner = inner_points(rim, sizes, density)
        core, missing = triangles(rim, inner)
        if not len(missing):
            return _assembled(contour, offsets, _layers(contour, depths, density), inner, core, density)
        means = [(values + values[contour.after])[missing] / 2 for values in (sizes, depths)]
        contour, order = contour.divided(missing, np.full(len(missing), 0.5))
        sizes, depths = np.append(sizes, means[0])[order], np.append(depths, means[1])[order]
    raise InputError("the copper cannot be meshed: it has a sliver, or touches itself at a point")


def _widths(contour: Contour, density: Density) -> FloatArray:
    return contour.cast(contour.points + contour.steps / 2, contour.normals, 40 * density.fringe)[0]


def _gaps(contour: Contour, density: Density) -> tuple[FloatArray, np.ndarray]:
    """The gap in front of each side, and the side that runs beside it if that gap is narrow, or -1."""
    gaps, sides = contour.cast(contour.points + contour.steps / 2, -contour.normals, 2 * density.fringe)
    is_parallel = dot(contour.normals, contour.normals[sides]) < -0.999
    return gaps, np.where(is_parallel & (gaps > _SPECK), sides, -1)


def _depths(contour: Contour, density: Density) -> FloatArray:
    """How far in the edge layers reach at each point."""
    widths = _widths(contour, density)
    depths = np.minimum(
        density.edge_share * widths, min(3 * density.edge_share * density.fringe, 1.2 * density.corner)
    )
    return contour.limited(np.minimum(depths, depths[contour.before]), 0.3)


def _layers(contour: Contour, depths: FloatArray, density: Density) -> int:
    """More layers where strips couple across gaps, so that the outermost is a small part of the gap."""
    gaps, facing = _gaps(contour, density)
    excess = np.where(facing >= 0, 2 * depths / gaps, 0)
    order = np.argsort(excess)
    share = np.cumsum(contour.lengths[order]) / contour.lengths.sum()
    typical = excess[order][np.searchsorted(share, 0.93)]
    return density.layers + min(3, ceil(log(max(typical, 1), 2)))


def _folded_sides(contour: Contour, rim: Contour) -> np.ndarray:
    """The sides whose layer is not convex, or runs into another's."""
    ring = np.column_stack([contour.points, contour.points[contour.after], rim.points[rim.after], rim.points])
    sides = np.roll(ring, -1, axis=1) - ring
    is_folded = (cross(sides, np.roll(sides, -1, axis=1)) <= 0).any(axis=1)
    is_folded |= dot(rim.steps, contour.steps) < 0.2 * contour.lengths**2
    return np.union1d(np.flatnonzero(is_folded), rim.crossing_sides())


def _assembled(
    contour: Contour,
    offsets: ComplexArray,
    layers: int,
    inner: ComplexArray,
    core: np.ndarray,
    density: Density,
) -> Mesh:
    count = len(offsets)
    outermost = np.clip(density.thinnest / np.abs(offsets), _OUTERMOST / 2 ** (layers - 2), 1 / layers)
    parts = [0, *(outermost**power for power in np.linspace(1, 0, layers))]
    nodes = np.concatenate([*(contour.points + part * offsets for part in parts), inner])
    own = np.arange(count)
    first_layer = np.column_stack([own, contour.after, contour.after + count, own + count])

    cells = paired(nodes[layers * count :], core)
    following = np.roll(cells, -1, axis=1)
    lengths = np.abs(nodes[layers * count + following] - nodes[layers * count + cells])
    is_on_rim = np.append(contour.after, np.full(len(inner), -1))[cells] == following
    first = np.argmax(lengths + is_on_rim * lengths.max(), axis=1)
    is_triangle = cells[:, 2] == cells[:, 3]
    turned = np.where(
        is_triangle[:, None],
        (np.minimum(first, 2)[:, None] + [0, 1, 2, 2]) % 3,
        (first[:, None] + range(4)) % 4,
    )
    cells = np.take_along_axis(cells, turned, axis=1) + layers * count
    cells = np.concatenate([*(first_layer + layer * count for layer in range(layers)), cells])
    return Mesh(nodes, cells, contour, layers, _widths(contour, density), *_gaps(contour, density))
