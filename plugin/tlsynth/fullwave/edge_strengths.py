"""How strong the edge terms must be, from endless strips. Lengths are in board heights.

A strip that is cut into the mesh's cells is compared with its true rectangular cross-section. Each result has
a column for each static kernel, and makes the inductance, capacitance and resistance of the two agree.
"""

from functools import lru_cache
from math import pi

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.fullwave.cells import ACROSS
from tlsynth.fullwave.greens import images
from tlsynth.lines.galerkin import CrossSection, capacitances, converge

__all__ = ["gap_strengths", "lone_strengths"]


def lone_strengths(board: Board, widths: FloatArray, cuts: FloatArray) -> ComplexArray:
    """The term on both edges of lone strips, which are cut at the distances `cuts` from each."""
    bounds = _bounds(widths, cuts)
    return _matched(board, _potentials(board, bounds, bounds), _true_strips(board, widths), [0, -1])


def gap_strengths(board: Board, widths: FloatArray, gaps: FloatArray, cuts: FloatArray) -> ComplexArray:
    """The further term on an edge that faces a like strip of opposite charge."""
    bounds = _bounds(widths, cuts)
    potentials = _potentials(board, bounds, bounds)
    lone = _matched(board, potentials, _true_strips(board, widths), [0, -1]).real
    potentials -= _potentials(board, bounds, -gaps[:, None] - bounds)
    potentials[:, [0, -1], [0, -1]] += lone[:, None]
    truth = np.array([_true_section(board, *pair) for pair in zip(widths, gaps, strict=True)])
    return _matched(board, potentials, truth, [0])


def _bounds(widths: FloatArray, cuts: FloatArray) -> FloatArray:
    return np.column_stack([0 * widths, cuts, widths[:, None] - cuts[:, ::-1], widths])


def _potentials(board: Board, seeing: FloatArray, sources: FloatArray) -> FloatArray:
    """[strip, cell, cell, kernel] between the cells with these bounds, by the rule that the mesh uses."""
    points = seeing[:, :-1, None] + np.diff(seeing)[:, :, None] * (ACROSS[0] + 1) / 2
    kernels = images(board)
    x, depth = (points[..., None] - sources[:, None, None, :])[..., None], kernels.depths
    primitive = (x * (np.log(x * x + depth**2) - 2) + 2 * depth * np.arctan2(x, depth)) @ kernels.weights.real
    mean = np.einsum("wiqjk,q->wijk", np.diff(primitive, axis=3), ACROSS[1] / 2)
    mean /= np.diff(sources)[:, None, :, None]
    return (mean + mean.transpose(0, 2, 1, 3)) / (4 * pi)


def _matched(board: Board, potentials: FloatArray, truth: FloatArray, edges: list[int]) -> ComplexArray:
    in_air, loaded, resistance = truth.T
    vector, currents = _for_capacitance(potentials[..., 0], in_air, edges)
    scalar, _ = _for_capacitance(potentials[..., 1], loaded, edges)
    missing = resistance - np.einsum("wi,wij,wj->w", currents, potentials[..., 2], currents)
    nearest = images(board).weights[0, 1]  # its phase is that of the board's loss, as an edge sees it
    return np.column_stack(
        [vector, scalar * nearest / nearest.real, missing / (currents[:, edges] ** 2).sum(1)]
    )


def _for_capacitance(
    potentials: FloatArray, wanted: FloatArray, edges: list[int]
) -> tuple[FloatArray, FloatArray]:
    """The term on the cells `edges` that gives the `wanted` capacitance, and how the charge is shared."""
    drives = np.zeros((potentials.shape[1], 2))
    drives[:, 0], drives[edges, 1] = 1, 1
    uniform, from_edges = np.moveaxis(np.linalg.solve(potentials, drives[None]), 2, 0)
    excess, on_edges = uniform.sum(axis=1) - wanted, uniform[:, edges].sum(axis=1)
    strength = len(edges) * excess / (on_edges**2 - excess * from_edges[:, edges].sum(axis=1))
    return strength, (uniform - from_edges * (excess / on_edges)[:, None]) / wanted[:, None]


def _true_strips(board: Board, widths: FloatArray) -> FloatArray:
    """Of lone strips of any widths, by cubic interpolation between powers of two."""
    position = np.log2(widths)
    below = np.floor(position).astype(int)
    nodes = np.arange(below.min() - 1, below.max() + 3)
    values = np.array([_true_section(board, 2.0**node) for node in nodes])
    values[:, :2], values[:, 2] = np.log(values[:, :2]), values[:, 2] * 2.0**nodes
    t = position - below
    basis = [-t * (t - 1) * (t - 2), 3 * (t * t - 1) * (t - 2), -3 * t * (t + 1) * (t - 2), t * (t * t - 1)]
    found = np.einsum("nw,nwc->wc", basis, values[below - below.min() + np.arange(4)[:, None]]) / 6
    return np.column_stack([np.exp(found[:, :2]), found[:, 2] / widths])


@lru_cache(maxsize=1024)
def _true_section(board: Board, width: float, gap: float | None = None) -> tuple[float, float, float]:
    """Capacitance in air and on the board, and the growth of inductance as all the metal recedes.

    They are those of a lone strip, or with a `gap` those of the odd mode of a pair.
    """
    thickness = board.thickness / board.height
    gaps, voltages = (np.empty(0), np.ones(1)) if gap is None else (np.array([gap]), np.array([1, -1]))
    section = CrossSection(np.full(len(voltages), width), gaps, thickness, board.medium == "stripline")
    solution = converge(section, [1.0, board.er])
    in_air, loaded = solution.capacitances[:, 0] @ voltages
    if not thickness:
        return in_air, loaded, 0.0
    depth = 1e-4 * min(thickness, width, *gaps)
    receded = capacitances(section.receded(depth), [1.0], solution.terms)[0, 0] @ voltages
    return in_air, loaded, (1 / receded - 1 / in_air) / depth
