"""The copper as edges of the grid.

openEMS makes an edge metal if its middle is in a polygon. Along a slanted side that leaves spikes, which hold
charge but carry no current, and slow a diagonal strip by several per cent. Here an edge is metal only if
both its ends are too. The steps that remain lengthen the current's path, so the cells that a slanted side
cuts are listed, to be given less permeability.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from tlsynth.base.arrays import FloatArray

__all__ = ["Raster", "runs"]


@dataclass(frozen=True)
class Raster:
    """Which nodes [x, y] are metal, which edges along each axis, and which cells are cut."""

    nodes: np.ndarray
    edges: tuple[np.ndarray, np.ndarray]
    cut_cells: np.ndarray

    @classmethod
    def of(
        cls, copper: shapely.Geometry, slanted: shapely.Geometry, x: FloatArray, y: FloatArray, margin: float
    ) -> "Raster":
        """Points that are within `margin` of a cell from the `copper` count as on it. `slanted` are its sides
        that follow neither axis.
        """
        shapely.prepare(copper)
        middles = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2

        def covered(xs: FloatArray, ys: FloatArray) -> np.ndarray:
            steps = margin * np.gradient(xs)[:, None], margin * np.gradient(ys)
            headings = np.exp(0.25j * np.pi * np.arange(8))
            tests = [
                shapely.intersects_xy(copper, xs[:, None] + h.real * steps[0], ys + h.imag * steps[1])
                for h in (0j, *headings)
            ]
            return np.any(tests, axis=0)

        nodes = covered(x, y)
        along_x = nodes[1:] & nodes[:-1] & covered(middles[0], y)
        along_y = nodes[:, 1:] & nodes[:, :-1] & covered(x, middles[1])
        corners = nodes[1:, 1:].astype(int) + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[:-1, :-1]
        # The cell in a square inner corner has three metal corners too, but no side runs through it.
        i, j = np.nonzero(corners == 3)
        cut_cells = np.zeros(corners.shape, dtype=bool)
        cut_cells[i, j] = shapely.dwithin(
            shapely.box(x[i], y[j], x[i + 1], y[j + 1]), slanted, np.diff(x)[i] / 4
        )
        return cls(nodes, (along_x, along_y), cut_cells)

    @property
    def full_cells(self) -> np.ndarray:
        along_x, along_y = self.edges
        return along_x[:, 1:] & along_x[:, :-1] & along_y[1:] & along_y[:-1]


def runs(chosen: np.ndarray) -> Iterator[tuple[int, int, int]]:
    """For each run of true values along the first axis: its start, its stop, and its place on the second."""
    column, at = np.nonzero(np.diff(chosen.T, axis=1, prepend=False, append=False))
    return zip(at[::2].tolist(), at[1::2].tolist(), column[::2].tolist(), strict=True)
