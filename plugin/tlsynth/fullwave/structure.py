"""The meshed copper, its unknown currents, and all about them that does not depend on frequency.

An unknown is the current through a side that two cells share, up a post from the ground into a side of the
boundary, or through a lumped branch. Lengths are in board heights.
"""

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
from tlsynth.fullwave.greens import images
from tlsynth.fullwave.lumped import Branch
from tlsynth.fullwave.meshing.contour import dot, xy
from tlsynth.fullwave.meshing.mesh import Mesh

__all__ = ["Structure", "discretise"]

_ON_LINE = 5e-3


@dataclass(frozen=True)
class Structure:
    """The sparse matrices take the unknowns to something per cell, per post or per port."""

    board: Board
    cells: Cells  # those of the mesh, then one ribbon for each branch
    near: NearPairs
    outflow: sparse.csr_array
    moments: tuple[sparse.csr_array, sparse.csr_array]  # the current density integrated over a cell, x and y
    hourglass: sparse.csr_array  # flow in through two sides and out through the others, times a length
    posts: sparse.csr_array
    post_ends: ComplexArray
    ports: sparse.csr_array
    branches: tuple[Branch, ...]  # the last unknowns

    @property
    def unknowns(self) -> int:
        return self.outflow.shape[1]

    @cached_property
    def extent(self) -> float:
        return float(np.hypot(np.ptp(self.cells.corners.real), np.ptp(self.cells.corners.imag)))

    @cached_property
    def lengths(self) -> FloatArray:
        """Of each cell along its strip."""
        spread, skew = self.cells.moments
        heading = self.cells.sides[:, 0] / np.abs(self.cells.sides[:, 0])
        return np.sqrt(6 * (spread + dot(skew, heading**2)))


def discretise(
    mesh: Mesh,
    board: Board,
    ports: list[shapely.Geometry],
    vias: shapely.Geometry | None = None,
    branches: tuple[Branch, ...] = (),
) -> Structure:
    """Posts stand under the sides of the boundary that lie on one of the lines `ports` and `vias`."""
    contour = mesh.contour
    middles = shapely.points(xy(contour.points + contour.steps / 2))
    on_port = np.array([shapely.dwithin(middles, line, _ON_LINE) for line in ports])
    is_post = on_port.any(axis=0) | shapely.dwithin(middles, vias, _ON_LINE)
    post_sides = np.flatnonzero(is_post)
    cells = Cells(np.concatenate([mesh.corners, *(branch.ribbon[None] for branch in branches)]))

    leaving, entering = _shared_sides(mesh)
    unknowns = len(leaving) + len(post_sides) + len(branches)
    post_columns = len(leaving) + np.arange(len(post_sides))
    side = np.concatenate([leaving, entering, 4 * post_sides])
    column = np.concatenate([np.tile(np.arange(len(leaving)), 2), post_columns])
    sign = np.where(np.arange(len(side)) < len(leaving), 1.0, -1.0)

    def per_cell(values: np.ndarray) -> sparse.csr_array:
        return sparse.csr_array((sign * values.ravel()[side], (side // 4, column)), (len(cells), unknowns))

    arms = cells.corners + cells.sides / 2 - cells.centres[:, None]
    landings, bridges = _branch_terms(cells, branches, unknowns)
    moments = per_cell(arms) + bridges
    posts = sparse.csr_array(
        (np.ones(len(post_sides)), (np.arange(len(post_sides)), post_columns)), (len(post_sides), unknowns)
    )
    return Structure(
        board,
        cells,
        NearPairs.of(cells, images(board), edge_terms(mesh, cells, board, ~is_post)),
        per_cell(np.ones(arms.shape)) + landings,
        (sparse.csr_array(moments.real), sparse.csr_array(moments.imag)),
        per_cell(_hourglass(cells, arms)),
        posts,
        cells.corners[post_sides, :2],
        sparse.csr_array(on_port[:, post_sides].astype(float)) @ posts,
        branches,
    )


def _shared_sides(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """For each side between two cells, its index among all sides as a side of the one and of the other."""
    start, end = mesh.cells.ravel(), np.roll(mesh.cells, -1, axis=1).ravel()
    real = np.flatnonzero(start != end)
    keys = (np.minimum(start, end) * len(mesh.nodes) + np.maximum(start, end))[real]
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    return real[order[shared]], real[order[shared + 1]]


def _hourglass(cells: Cells, arms: ComplexArray) -> FloatArray:
    """The outflow across a quadrilateral's strip that its mean current does not explain, per side.

    Without its energy, a chequerboard of loops would have no mean current, and so no inductance.
    """
    outwards = -1j * (cells.sides[:, 0] + cells.sides[:, 2]) / cells.areas
    unexplained = np.array([1, 0, 1, 0]) - dot(arms, outwards[:, None])
    breadth = np.where(cells.sides[:, 2] == 0, 0, np.abs(arms[:, 2] - arms[:, 0]))
    return unexplained * breadth[:, None]


def _branch_terms(
    cells: Cells, branches: tuple[Branch, ...], unknowns: int
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """What each branch takes out of the cells that it lands on, and the current along its ribbon."""
    copper = len(cells) - len(branches)
    outflow = sparse.lil_array((len(cells), unknowns))
    moments = sparse.lil_array((len(cells), unknowns), dtype=complex)
    if branches:
        shapes = shapely.polygons(xy(cells.corners[:copper]))
        tree = shapely.STRtree(shapes)
    for index, branch in enumerate(branches):
        column = unknowns - len(branches) + index
        for sign, landing in zip((1, -1), branch.landings, strict=True):
            touched = tree.query(landing)
            areas = shapely.area(shapely.intersection(shapes[touched], landing))
            if not areas.sum() > 0:
                raise InputError(f"{branch.name} does not land on copper")
            for cell, share in zip(touched, areas / areas.sum(), strict=True):
                outflow[cell, column] += sign * share
                moments[copper + index, column] -= sign * share * cells.centres[cell]
    return outflow.tocsr(), moments.tocsr()
