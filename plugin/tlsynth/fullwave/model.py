"""An artwork as a field problem, ready to be solved at any frequency."""

from dataclasses import dataclass

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.launches import with_launches
from tlsynth.fullwave.lumped import branches
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.meshing.mesh import make_mesh
from tlsynth.fullwave.ports import respond
from tlsynth.fullwave.structure import Structure, discretise

__all__ = ["MOST_CELLS", "FieldModel"]

MOST_CELLS = 25_000
# The corners of the octagon that has the inductance of a round via of radius 1.
_OCTAGON = np.exp(1j * np.pi * (np.arange(8) + 0.5) / 4) / 0.9541


_LAUNCH = 3.0  # in reaches of the fringing field


@dataclass(frozen=True)
class FieldModel:
    structure: Structure
    z0: FloatArray

    @classmethod
    def of(cls, artwork: Artwork, frequency: float, refinement: int = 0) -> "FieldModel":
        """Meshed for `frequency`."""
        board = artwork.board
        density = Density.of(board, frequency, refinement)
        copper, launches = with_launches(artwork, _LAUNCH * density.fringe)
        octagons = [(complex(*via.at) + via.drill / 2 * _OCTAGON) / board.height for via in artwork.vias]
        holes = shapely.union_all([shapely.Polygon(xy(octagon)) for octagon in octagons])
        planes = np.concatenate([launch.across(0) for launch in launches])
        ends = np.concatenate([launch.across(launch.length) for launch in launches])
        mesh = make_mesh(copper.difference(holes), density, planes, ends)
        if len(mesh.cells) > MOST_CELLS:
            raise InputError(
                f"the copper needs {len(mesh.cells):,} cells, and the field solver takes {MOST_CELLS:,}; "
                "`solve=False` only draws it"
            )
        structure = discretise(mesh, board, launches, holes.boundary, branches(artwork))
        return cls(structure, np.array([port.z0 for port in artwork.ports]))

    def scattering(self, frequency: float) -> ComplexArray:
        s = respond(self.structure, self.z0, frequency)[0]
        return (s + s.T) / 2
