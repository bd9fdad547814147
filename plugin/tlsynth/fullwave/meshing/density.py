"""How fine a mesh is."""

from dataclasses import dataclass
from math import sqrt

import shapely

from tlsynth.circuit import Board
from tlsynth.circuit.coupled import SPEED_OF_LIGHT

__all__ = ["Density", "fringe_reach"]

_CELLS_PER_WAVELENGTH = 22
_CORNER_CELLS_PER_WAVELENGTH = 170


def fringe_reach(board: Board) -> float:
    """How far the field reaches past an edge, in board heights."""
    return 0.4 if board.medium == "stripline" else 1.0


@dataclass(frozen=True)
class Density:
    """Lengths are in board heights."""

    longest: float  # cell
    corner: float  # the length of the cells beside a corner
    growth: float  # of cell length per distance from a corner
    fringe: float
    edge_share: float  # the part of a strip's width that the cells along one edge take
    thinnest: float  # layer; thinner ones would let the loss of the side wall push the current off it
    layers: int  # of cells along an edge, at least

    @classmethod
    def of(cls, board: Board, frequency: float, refinement: int = 0) -> "Density":
        """Each step of `refinement` makes cells 1.5 times shorter, and adds a layer along the edges."""
        wavelength = SPEED_OF_LIGHT / (frequency * sqrt(board.er) * board.height)
        finer = 1.5**refinement
        return cls(
            longest=wavelength / (_CELLS_PER_WAVELENGTH * finer),
            corner=wavelength / (_CORNER_CELLS_PER_WAVELENGTH * finer),
            growth=1 / sqrt(finer),
            fringe=fringe_reach(board),
            edge_share=0.16 + 0.04 * refinement,
            thinnest=0.5 * board.thickness / board.height,
            layers=2 + refinement,
        )

    def fewest_cells(self, copper: shapely.Geometry) -> int:
        """No more than a mesh of `copper` has, found without making it."""
        return int(copper.length / self.longest * self.layers + copper.area / self.longest**2 / 2)
