"""The meshed copper, its unknown currents, and all about them that does not depend on frequency.

An unknown is the current through a side that two cells share, in through the end of a launch, up a post from
the ground into the side of a via's hole, or through a lumped ribbon. After the unknowns comes one probe for
each port: a path from its reference plane into the next cells, along which the potential is read. Lengths are
in board heights.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Board
from tlsynth.fullwave.cells import Cells, NearPairs
from tlsynth.fullwave.edges import edge_terms
from tlsynth.fullwave.extended_feeds import Launch
from tlsynth.fullwave.greens import images
from tlsynth.fullwave.lumped_ribbons import Ribbon
from tlsynth.fullwave.meshing.contour import dot, xy
from tlsynth.fullwave.meshing.mesh import Mesh

__all__ = ["SOURCES", "Structure", "discretise"]

# What a cell is a source of: its current density integrated over it, in x and y; the rms change of that
# along the strip, and across it; and the current that flows out of it.
SOURCES = 5
_ON_LINE = 5e-3


@dataclass(frozen=True)
class Structure:
    """The sparse matrices take the unknowns and probes to something per cell or per port."""

    board: Board
    launches: list[Launch]
    ribbons: tuple[Ribbon, ...]  # the last unknowns
    cells: Cells  # those of the mesh, then one for each ribbon
    near: NearPairs
    sources: sparse.csr_array  # `SOURCES` rows for each cell
    nearby: tuple[
        sparse.csr_array, sparse.csr_array
    ]  # the two static kernels between near cells, as matrices
    posts: np.ndarray  # the unknowns that rise from the ground
    post_ends: ComplexArray
    ends: sparse.csr_array  # the current into the end of each launch
    planes: sparse.csr_array  # the current into the board through each reference plane
    plane_offsets: FloatArray  # how far outside its plane a probe starts, where no sides lie on it

    @property
    def unknowns(self) -> int:
        return self.sources.shape[1] - len(self.launches)

    @cached_property
    def extent(self) -> float:
        return float(np.hypot(np.ptp(self.cells.corners.real), np.ptp(self.cells.corners.imag)))


def discretise(
    mesh: Mesh, board: Board, launches: list[Launch], holes: shapely.Geometry, ribbons: tuple[Ribbon, ...]
) -> Structure:
    """Posts stand under the sides of the boundary that lie on the vias' `holes`."""
    cells = Cells(np.concatenate([mesh.corners, *(ribbon.corners[None] for ribbon in ribbons)]))
    middles = mesh.contour.points + mesh.contour.steps / 2
    ends = [shapely.LineString(xy(launch.across(launch.length))) for launch in launches]
    *on_end, on_hole = (shapely.dwithin(shapely.points(xy(middles)), g, _ON_LINE) for g in (*ends, holes))
    is_open = np.any([*on_end, on_hole], axis=0)

    # Sides are numbered four to a cell, and side k of the contour is the first of cell k.
    leaving, entering = _shared_sides(mesh)
    entering = np.append(entering, 4 * np.flatnonzero(is_open))
    unknowns = len(entering) + len(ribbons)
    columns = unknowns + len(launches)
    flows = _ones(leaving, np.arange(len(leaving)), (4 * len(cells), columns))
    flows -= _ones(entering, np.arange(len(entering)), flows.shape)

    def inflow(chosen: np.ndarray) -> sparse.csr_array:
        return -flows[4 * np.flatnonzero(chosen)]

    planes, offsets = sparse.lil_array((len(launches), columns)), []
    for index, launch in enumerate(launches):
        crossing, signs, sides, shares, offset = _cut(cells, launch, leaving, entering[: len(leaving)])
        planes[index, crossing] = signs
        flows -= sparse.csr_array((shares, (sides, np.full(len(sides), unknowns + index))), flows.shape)
        offsets.append(offset)

    arms = cells.corners + cells.sides / 2 - cells.centres[:, None]
    per_side = np.stack([arms.real, arms.imag, *_slopes(cells, arms), np.ones(arms.shape)], axis=1)
    per_cell = sparse.bsr_array((per_side, np.arange(len(cells)), np.arange(len(cells) + 1))).tocsr()
    sources = per_cell @ flows + _ribbon_sources(cells, ribbons, unknowns, columns)
    near = NearPairs.of(cells, images(board), edge_terms(mesh, cells, board, ~is_open))
    return Structure(
        board,
        launches,
        ribbons,
        cells,
        near,
        sources,
        (_near_matrix(sources, near, 0, range(SOURCES - 1)), _near_matrix(sources, near, 1, [SOURCES - 1])),
        inflow(on_hole).indices,
        cells.corners[np.flatnonzero(on_hole), :2],
        sparse.csr_array(np.array([inflow(chosen).sum(axis=0) for chosen in on_end])),
        planes.tocsr(),
        np.array(offsets),
    )


def _near_matrix(
    sources: sparse.csr_array, near: NearPairs, kernel: int, kinds: Iterable[int]
) -> sparse.csr_array:
    values = near.static[:, kernel].real * np.where(near.first == near.second, 0.5, 1)
    upper = sparse.csr_array((values, (near.first, near.second)))
    half: sparse.csr_array = sum(rows.T @ upper @ rows for rows in (sources[kind::SOURCES] for kind in kinds))
    return sparse.csr_array(half + half.T)


def _ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)


def _cut(
    cells: Cells, launch: Launch, leaving: np.ndarray, entering: np.ndarray
) -> tuple[np.ndarray, FloatArray, np.ndarray, FloatArray, float]:
    """The unknowns between a launch and the board, and their signs into the board.

    Then the sides on the board that they pass, the share of a strip's current that each of these carries,
    and their mean distance outside the reference plane.
    """
    is_outside = launch.holds(cells.centres).astype(float)
    signs = is_outside[leaving // 4] - is_outside[entering // 4]
    crossing = np.flatnonzero(signs)
    sides = np.where(signs > 0, entering, leaving)[crossing]
    starts = cells.corners.ravel()[sides]
    local = launch.local(np.array([starts, starts + cells.sides.ravel()[sides]]))
    shares = np.diff(np.arcsin(np.clip(2 * local.imag / launch.width, -1, 1)), axis=0)[0]
    shares /= shares.sum()
    return crossing, signs[crossing], sides, shares, shares @ local.real.mean(axis=0)


def _shared_sides(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """For each side between two cells, its index among all sides as a side of the one and of the other."""
    start, end = mesh.cells.ravel(), np.roll(mesh.cells, -1, axis=1).ravel()
    real = np.flatnonzero(start != end)
    keys = (np.minimum(start, end) * len(mesh.nodes) + np.maximum(start, end))[real]
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    return real[order[shared]], real[order[shared + 1]]


def _slopes(cells: Cells, arms: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Per side, the outflow along and across the strip that the mean current does not explain, times the
    cell's rms size that way. Without their energy, a chequerboard of loops would have no inductance.
    """
    outwards = -1j * (cells.sides[:, 0] + cells.sides[:, 2]) / cells.areas
    across = np.array([1, 0, 1, 0]) - dot(arms, outwards[:, None])
    across[cells.sides[:, 2] == 0] = 0
    breadths = np.abs(arms[:, 2] - arms[:, 0])
    return (1 - across) * cells.lengths[:, None] / 12**0.5, across * breadths[:, None] / 12**0.5


def _ribbon_sources(
    cells: Cells, ribbons: tuple[Ribbon, ...], unknowns: int, columns: int
) -> sparse.csr_array:
    """What each ribbon takes out of the cells that it lands on, and the current along it."""
    copper = len(cells) - len(ribbons)
    sources = sparse.dok_array((SOURCES * len(cells), columns))

    def add(cell: int, column: int, moment: complex, outflow: float) -> None:
        for kind, value in ((0, moment.real), (1, moment.imag), (SOURCES - 1, outflow)):
            sources[SOURCES * cell + kind, column] += value

    if ribbons:
        shapes = shapely.polygons(xy(cells.corners[:copper]))
        tree = shapely.STRtree(shapes)
    for index, ribbon in enumerate(ribbons):
        column = unknowns - len(ribbons) + index
        feet = [complex(*landing.centroid.coords[0]) for landing in ribbon.landings]
        add(copper + index, column, feet[1] - feet[0], 0)
        for sign, landing, foot in zip((1, -1), ribbon.landings, feet, strict=True):
            touched = tree.query(landing)
            areas = shapely.area(shapely.intersection(shapes[touched], landing))
            if not areas.sum() > 0:
                raise InputError(f"{ribbon.name} does not land on copper")
            for cell, outflow in zip(touched, sign * areas / areas.sum(), strict=True):
                add(cell, column, outflow * (foot - cells.centres[cell]), outflow)
    return sources.tocsr()
