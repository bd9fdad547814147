"""How cross-sections respond to etch, permittivity and height, as polynomials that are cheap to evaluate.

The line formulas or the field solver are run on a small Chebyshev grid that spans the tolerances. Every
sample lies inside it, so nothing is extrapolated.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Board
from tlsynth.tolerance.tolerances import Tolerances

__all__ = ["Surfaces"]

_ETCH_NODES, _HEIGHT_NODES = 5, 3
_LEAST_LEFT = 0.2  # a strip or a gap with less than this of its size left is broken
_NO_GAP = 1e3  # metres


class _Axis:
    """Chebyshev interpolation over `low`..`high`, each an array with one entry per section."""

    def __init__(self, low: FloatArray | float, high: FloatArray | float, nodes: int) -> None:
        self._middle, self._half = np.add(high, low) / 2, np.subtract(high, low) / 2
        unit = chebpts1(nodes if np.any(self._half) else 1)
        self.nodes: FloatArray = self._middle + np.multiply.outer(unit, self._half)
        self.fit: np.ndarray = np.linalg.inv(chebvander(unit, len(unit) - 1))

    def basis(self, x: FloatArray) -> FloatArray:
        return chebvander((x - self._middle) / np.maximum(self._half, 1e-300), len(self.fit) - 1)


class Surfaces:
    """The change of some quantities of several sections.

    `solve(board, etches)` gives them as [..., section, quantity] for `etches[..., section]`. Each section
    has its narrowest width and its finest gap, if any.
    """

    def __init__(
        self,
        solve: Callable[[Board, FloatArray], FloatArray],
        board: Board,
        tolerances: Tolerances,
        widths: FloatArray,
        gap: float | None = None,
        er_nodes: int = 3,
    ) -> None:
        gap = gap or _NO_GAP
        self._widths, self._gap = widths, gap
        reach = tolerances.etch + tolerances.line_etch
        self._least = np.maximum(-reach, (_LEAST_LEFT - 1) * widths)
        self._most = np.minimum(reach, (1 - _LEAST_LEFT) * gap) + 0 * widths
        self._etch = _Axis(self._openness(self._least), self._openness(self._most), _ETCH_NODES)
        self._er = _Axis(1 - tolerances.er / 100, 1 + tolerances.er / 100, er_nodes)
        thinnest, thickest = np.log1p([-tolerances.height / 100, tolerances.height / 100])
        self._height = _Axis(thinnest, thickest, _HEIGHT_NODES)

        ratios = np.exp(self._etch.nodes)
        etches = (ratios * gap - widths) / (1 + ratios)
        values = [
            [
                solve(replace(board, er=board.er * er, height=board.height * h), etches)
                for er in self._er.nodes
            ]
            for h in np.exp(self._height.nodes)
        ]
        fits = (self._height.fit, self._er.fit, self._etch.fit)
        self._terms = np.einsum("ah,be,cw,hewsq->absqc", *fits, np.array(values), optimize=True)
        self._nominal = self._at(np.zeros((1, len(widths))), np.ones(1), np.ones(1))

    def change(self, etches: FloatArray, er: FloatArray, height: FloatArray) -> FloatArray:
        """[sample, section, quantity] for `etches[sample, section]` in metres and factors on the board."""
        return self._at(np.clip(etches, self._least, self._most), er, height) - self._nominal

    def is_broken(self, etches: FloatArray) -> np.ndarray:
        """For each sample, whether a strip is all but etched away or a gap all but closed."""
        lost = np.maximum(-etches / self._widths, etches / self._gap)
        return lost.max(axis=1) > 1 - _LEAST_LEFT

    def _openness(self, etches: FloatArray) -> FloatArray:
        """Capacitance is singular where a width or a gap vanishes, and smooth in this."""
        return np.log((self._widths + etches) / (self._gap - etches))

    def _at(self, etches: FloatArray, er: FloatArray, height: FloatArray) -> FloatArray:
        of_board = self._height.basis(np.log(height))[:, :, None] * self._er.basis(er)[:, None, :]
        of_etch = self._etch.basis(self._openness(etches))
        return np.einsum("nsqc,nsc->nsq", np.tensordot(of_board, self._terms, 2), of_etch)
