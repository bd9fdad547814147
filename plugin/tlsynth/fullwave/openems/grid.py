"""The lines of a rectilinear grid. Lengths are in board heights.

On such a grid, metal acts as if it reached about a third of a cell past its last line. So the lines are
graded towards the copper's edges, and then shifted until every edge lies at that part of its cell.
"""

from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import FloatArray

__all__ = ["Edge", "Span", "fitted", "graded"]

_STIFFNESS = 0.02  # of a cell against stretching, relative to the pull of an edge one board height long


class Span(NamedTuple):
    """A stretch of an axis, and the longest cell that it may have."""

    start: float
    stop: float
    cell: float


class Edge(NamedTuple):
    """An edge across the axis, which should lie at `part` of the way up its cell."""

    at: float
    part: float
    length: float


def graded(start: float, stop: float, spans: list[Span], growth: float, longest: float) -> FloatArray:
    """Lines from `start` to `stop`, whose cells grow by the factor `growth` away from the `spans`."""
    finest = min(longest, *(span.cell for span in spans))
    x = np.linspace(start, stop, 2 + min(int(4 * (stop - start) / finest), 200_000))
    sizes = np.full(len(x), longest)
    for span in set(spans):
        distance = np.maximum(0, np.maximum(span.start - x, x - span.stop))
        np.minimum(sizes, span.cell + np.log(growth) * distance, out=sizes)
    cells = np.concatenate([[0], np.cumsum(2 * np.diff(x) / (sizes[1:] + sizes[:-1]))])
    return np.interp(np.linspace(0, cells[-1], 1 + int(np.ceil(cells[-1] - 0.01))), cells, x)


def fitted(lines: FloatArray, edges: list[Edge]) -> FloatArray:
    """The `lines` shifted to suit the `edges`, by least squares."""
    if not edges:
        return lines
    at, parts, lengths = np.array(edges).T
    sizes = np.diff(lines)
    cells = np.abs(lines[:-1] + parts[:, None] * sizes - at[:, None]).argmin(axis=1)
    places = np.zeros((len(edges), len(lines)))
    places[np.arange(len(edges)), cells], places[np.arange(len(edges)), cells + 1] = 1 - parts, parts
    stretches = np.diff(np.eye(len(lines)), axis=0) / sizes[:, None]
    pulls = lengths / sizes[cells] ** 2
    stiffness = np.full(len(sizes), _STIFFNESS)
    while True:
        matrix = places.T @ (pulls[:, None] * places) + stretches.T @ (stiffness[:, None] * stretches)
        shifts = np.linalg.solve(matrix[1:-1, 1:-1], (places.T @ (pulls * (at - places @ lines)))[1:-1])
        shifted = lines + np.pad(shifts, 1)
        is_strained = np.abs(np.log(np.maximum(np.diff(shifted) / sizes, 1e-3))) > 0.4
        if not is_strained.any():
            return shifted
        stiffness[is_strained] *= 2
