"""What cells of uniform charge miss at an edge: the singular peak, the side wall, and the loss in both.

Each outermost cell gets a potential of its own, in proportion to its charge. Two that face each other across
a narrow gap get another, in proportion to the difference of their charges. Lengths are in board heights.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.fullwave.cells import Cells, PairTerms
from tlsynth.fullwave.edge_strengths import gap_strengths, lone_strengths
from tlsynth.fullwave.meshing.contour import cross
from tlsynth.fullwave.meshing.mesh import Mesh

__all__ = ["edge_terms"]

_WIDEST = 12.0  # the edges of a wider strip do not see each other
_NEIGHBOURS = 6  # along the edge, that a cell's term may reach


def edge_terms(mesh: Mesh, cells: Cells, board: Board, is_edge: np.ndarray) -> PairTerms:
    """What to add to the static kernels. `is_edge` is false for the sides that current passes through."""
    count = len(mesh.widths)
    layers = np.arange(mesh.layers)[:, None] * count + np.arange(count)
    lengths = np.abs(cells.sides[layers][:, :, [0, 2]]).mean(axis=2)
    cuts = np.cumsum(cells.areas[layers] / lengths, axis=0).T
    widths = np.clip(mesh.widths, 3 * cuts[:, -1], _WIDEST)
    next_cut = cuts[:, -1] + _core_depths(mesh, cells)
    is_split = (next_cut < 0.45 * widths) & (next_cut > 1.2 * cuts[:, -1])
    is_coupled = is_edge & (mesh.facing >= 0) & is_edge[mesh.facing]
    gaps, paired = 2 ** (np.round(256 * np.log2([mesh.gaps, widths])) / 256)  # like sides share a solution

    lone, across = np.zeros((2, count, 3), dtype=complex)
    for group, inner in ((~is_split, cuts), (is_split, np.column_stack([cuts, next_cut]))):
        if (chosen := group & is_edge).any():
            lone[chosen] = lone_strengths(board, widths[chosen], inner[chosen])
        if (chosen := group & is_coupled).any():
            across[chosen] = gap_strengths(board, paired[chosen], gaps[chosen], inner[chosen])
    terms = [
        *_along_edges(mesh, lone, cuts[:, 0], is_edge),
        *_across_gaps(mesh, across, cuts[:, 0], is_coupled),
    ]
    one, other, values = map(np.concatenate, zip(*terms, strict=True))
    return PairTerms(np.minimum(one, other), np.maximum(one, other), values)


def _core_depths(mesh: Mesh, cells: Cells) -> FloatArray:
    """How far the cell behind the layers reaches in from each side of the contour."""
    count = len(mesh.widths)
    first = mesh.layers * count
    starts = mesh.cells[first:] - first
    following = np.append(mesh.contour.after, np.full(len(mesh.nodes), -1))
    row, side = np.nonzero(following[starts] == np.roll(starts, -1, axis=1))
    along, inwards = (
        cells.sides[first + row, side],
        cells.centres[first + row] - cells.corners[first + row, side],
    )
    depths = np.empty(count)
    depths[starts[row, side]] = 2 * cross(along, inwards) / np.abs(along)
    return depths


def _along_edges(
    mesh: Mesh, strengths: ComplexArray, spreads: FloatArray, is_edge: np.ndarray
) -> list[PairTerms]:
    """Each term, spread along the contour as exp(-|s| / spread) / (2 spread).

    Acting on each cell alone, it would outweigh the whole potential of a very short one.
    """
    own, lengths = np.arange(len(spreads)), mesh.contour.lengths
    caught = -np.expm1(-lengths / spreads) / (lengths / spreads)
    terms = [PairTerms(own, own, strengths * ((1 - caught) / lengths)[:, None])]
    other, between = mesh.contour.after, np.zeros(len(own))
    for _ in range(_NEIGHBOURS):
        mean = caught * caught[other] * np.exp(-between) / (spreads + spreads[other])
        kept = is_edge & is_edge[other] & (other != own) & (between < 8)
        values = (strengths + strengths[other]) / 2 * mean[:, None]
        terms.append(PairTerms(own[kept], other[kept], values[kept]))
        other, between = mesh.contour.after[other], between + (lengths / spreads)[other]
    return terms


def _across_gaps(
    mesh: Mesh, strengths: ComplexArray, spreads: FloatArray, chosen: np.ndarray
) -> list[PairTerms]:
    """Each side's half of the energy of its gap, which goes as the squared difference in line charge."""
    own, other = np.flatnonzero(chosen), mesh.facing[chosen]
    mine, its = mesh.contour.lengths[own], mesh.contour.lengths[other]
    shorter = np.minimum(mine, its)
    weights = strengths[own] * (shorter**2 / np.hypot(shorter, 2 * spreads[own]) / 4)[:, None]
    return [
        PairTerms(own, own, weights / (mine * mine)[:, None]),
        PairTerms(other, other, weights / (its * its)[:, None]),
        PairTerms(own, other, -weights / (mine * its)[:, None]),
    ]
