"""What cells of uniform charge miss at an edge: the singular peak, the side wall, and the loss in both.

Each edge cell gets a potential of its own, in proportion to its charge. The size is that with which an
endless strip, as wide as the copper there and cut into the same cells, has the capacitance, inductance and
resistance of its true rectangular cross-section.
"""

from functools import lru_cache
from math import pi

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.fullwave.cells import ACROSS, Cells
from tlsynth.fullwave.greens import images
from tlsynth.fullwave.meshing.mesh import Mesh
from tlsynth.lines.galerkin import CrossSection, capacitances, converge

__all__ = ["edge_terms"]

_WIDEST = 12.0  # board heights; the edges of a wider strip do not see each other
_SPREAD = 1.0  # the distance along the edge over which the term acts, in depths of the outermost cell
_NEIGHBOURS = 6


def edge_terms(
    mesh: Mesh, cells: Cells, board: Board, is_edge: np.ndarray
) -> tuple[np.ndarray, np.ndarray, ComplexArray]:
    """Pairs of cells, and what to add to their static kernels. `is_edge` is false for sides on posts."""
    count = len(mesh.widths)
    layers = np.arange(mesh.layers)[:, None] * count + np.arange(count)
    lengths = np.abs(cells.sides[layers][:, :, [0, 2]]).mean(axis=2)
    cuts = np.cumsum(cells.areas[layers] / lengths, axis=0).T
    widths = np.clip(mesh.widths, 3 * cuts[:, -1], _WIDEST)
    next_cut = cuts[:, -1] + _core_depths(mesh, cells)
    is_split = (next_cut < 0.45 * widths) & (next_cut > 1.2 * cuts[:, -1])

    strengths = np.zeros((count, 3), dtype=complex)
    for chosen, inner in ((~is_split, cuts), (is_split, np.column_stack([cuts, next_cut]))):
        if chosen.any():
            strengths[chosen] = _strengths(board, widths[chosen], inner[chosen])
    strengths[~is_edge] = 0

    first, second, overlap = _overlaps(mesh, _SPREAD * cuts[:, 0])
    values = (
        (strengths[first] + strengths[second]) / 2 * (overlap * is_edge[first] * is_edge[second])[:, None]
    )
    return first, second, values


def _core_depths(mesh: Mesh, cells: Cells) -> FloatArray:
    """How far the cell behind the layers reaches in from each side of the contour."""
    count = len(mesh.widths)
    core = np.arange(mesh.layers * count, len(mesh.cells))
    starts = mesh.cells[core] - mesh.layers * count
    following = np.append(mesh.contour.after, np.full(len(mesh.nodes), -1))
    cell, side = np.nonzero(following[starts] == np.roll(starts, -1, axis=1))
    along = cells.sides[core[cell], side]
    depths = np.empty(count)
    depths[starts[cell, side]] = (
        2 * ((cells.centres[core[cell]] - cells.corners[core[cell], side]) / along).imag
    )
    depths[starts[cell, side]] *= np.abs(along)
    return depths


def _strengths(board: Board, widths: FloatArray, cuts: FloatArray) -> ComplexArray:
    """The three terms for strips that are cut at these distances from both their edges."""
    bounds = np.column_stack([0 * widths, cuts, widths[:, None] - cuts[:, ::-1], widths])
    sizes = np.diff(bounds)
    points = bounds[:, :-1, None] + sizes[:, :, None] * (ACROSS[0] + 1) / 2
    x = points[..., None] - bounds[:, None, None, :]
    kernels = images(board)
    potentials = np.zeros((*sizes.shape, sizes.shape[1], 3), dtype=complex)
    for depth, weights in zip(kernels.depths, kernels.weights, strict=True):
        primitive = x * (np.log(x * x + depth**2) - 2) + 2 * depth * np.arctan2(x, depth)
        mean = np.einsum("wiqj,q->wij", np.diff(primitive), ACROSS[1] / 2) / sizes[:, None, :]
        potentials += (mean + mean.transpose(0, 2, 1))[..., None] * weights / (4 * pi)

    in_air, loaded, resistance = _true_strips(board, widths)
    vector, currents = _matching(potentials[..., 0].real, in_air)
    scalar, _ = _matching(potentials[..., 1].real, loaded)
    on_faces = np.einsum("wi,wij,wj->w", currents, potentials[..., 2].real, currents)
    lossy = kernels.weights[0, 1] / kernels.weights[0, 1].real
    return np.column_stack([vector, scalar * lossy, (resistance - on_faces) / (2 * currents[:, 0] ** 2)])


def _matching(potentials: FloatArray, capacitance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The term on both outermost cells that gives `capacitance`, and each cell's share of the charge."""
    drives = np.zeros((potentials.shape[1], 2))
    drives[:, 0], drives[[0, -1], 1] = 1, 1
    uniform, at_edges = np.moveaxis(np.linalg.solve(potentials, drives[None]), 2, 0)
    excess = uniform.sum(axis=1) - capacitance
    strength = excess / (2 * uniform[:, 0] ** 2 - excess * at_edges[:, 0])
    charges = uniform - at_edges * (excess / (2 * uniform[:, 0]))[:, None]
    return strength, charges / capacitance[:, None]


def _true_strips(board: Board, widths: FloatArray) -> FloatArray:
    """`_true_strip` at any widths, by cubic interpolation in their logarithm."""
    position = np.log2(widths)
    below = np.floor(position).astype(int)
    nodes = np.arange(below.min() - 1, below.max() + 3)
    values = np.array([_true_strip(board, 2.0**node) for node in nodes])
    values[:, :2], values[:, 2] = np.log(values[:, :2]), values[:, 2] * 2.0**nodes
    t = position - below
    basis = [
        -t * (t - 1) * (t - 2) / 6,
        (t * t - 1) * (t - 2) / 2,
        -t * (t + 1) * (t - 2) / 2,
        t * (t * t - 1) / 6,
    ]
    found = sum(weight[:, None] * values[below - below.min() + k] for k, weight in enumerate(basis)).T
    return np.array([np.exp(found[0]), np.exp(found[1]), found[2] / widths])


@lru_cache(maxsize=512)
def _true_strip(board: Board, width: float) -> tuple[float, float, float]:
    """Capacitance in air and on the board, and the growth of inductance as all the metal recedes."""
    thickness = board.thickness / board.height
    section = CrossSection(np.array([width]), np.empty(0), thickness, board.medium == "stripline")
    solution = converge(section, [1.0, board.er])
    in_air, loaded = solution.capacitances[:, 0, 0]
    if not thickness:
        return in_air, loaded, 0.0
    depth = 1e-4 * min(thickness, width)
    receded = capacitances(section.receded(depth), [1.0], solution.terms)[0, 0, 0]
    return in_air, loaded, (1 / receded - 1 / in_air) / depth


def _overlaps(mesh: Mesh, spreads: FloatArray) -> tuple[np.ndarray, np.ndarray, FloatArray]:
    """The mean of exp(-|s| / spread) / (2 spread) between sides that are s apart along the contour.

    Acting on each cell alone, the term would outweigh the whole potential of a very short one.
    """
    contour = mesh.contour
    own, lengths = np.arange(len(spreads)), contour.lengths
    caught = -np.expm1(-lengths / spreads) / (lengths / spreads)
    firsts, seconds, values = [own], [own], [(1 - caught) / lengths]
    other, between = contour.after, np.zeros(len(own))
    for _ in range(_NEIGHBOURS):
        mean = caught * caught[other] * np.exp(-between) / (spreads + spreads[other])
        firsts.append(np.minimum(own, other))
        seconds.append(np.maximum(own, other))
        values.append(np.where(own == other, 2 * mean, mean))
        other, between = contour.after[other], between + (lengths / spreads)[other]
    first, second, value = map(np.concatenate, (firsts, seconds, values))
    kept = value * np.minimum(lengths[first], lengths[second]) > 1e-4
    return first[kept], second[kept], value[kept]
