"""An artwork as a field problem, ready to be solved at any frequency."""

from dataclasses import dataclass

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.currents import driven_currents
from tlsynth.fullwave.feeds import Launch, calibrated, launch_matrix, launched_mesh, with_launches
from tlsynth.fullwave.lumped import branches
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.structure import Structure, discretise

__all__ = ["MOST_CELLS", "FieldModel"]

MOST_CELLS = 25_000
# The corners of the octagon that has the inductance of a round via of radius 1.
_OCTAGON = np.exp(1j * np.pi * (np.arange(8) + 0.5) / 4) / 0.9541


@dataclass(frozen=True)
class FieldModel:
    structure: Structure
    launches: list[Launch]
    density: Density
    z0: FloatArray

    @classmethod
    def of(cls, artwork: Artwork, frequency: float, refinement: int = 0) -> "FieldModel":
        """Meshed for `frequency`."""
        board = artwork.board
        density = Density.of(board, frequency, refinement)
        copper = shapely.transform(artwork.copper, lambda points: points / board.height)
        copper, launches = with_launches(copper, artwork.ports, board, density)
        holes = shapely.union_all(
            [
                shapely.Polygon(xy((complex(*via.at) + via.drill / 2 * _OCTAGON) / board.height))
                for via in artwork.vias
            ]
        )
        mesh = launched_mesh(copper.difference(holes), launches, density)
        if len(mesh.cells) > MOST_CELLS:
            raise InputError(
                f"the copper needs {len(mesh.cells):,} cells, and the field solver takes {MOST_CELLS:,}; "
                "`solve=False` only draws it"
            )
        structure = discretise(
            mesh, board, [each.end for each in launches], holes.boundary, branches(artwork)
        )
        return cls(structure, launches, density, np.array([port.z0 for port in artwork.ports]))

    def scattering(self, frequency: float) -> ComplexArray:
        return self.solved(frequency)[0]

    def solved(self, frequency: float) -> tuple[ComplexArray, ComplexArray]:
        """S, and the unknown currents for a unit wave into each port."""
        board = self.structure.board
        currents = driven_currents(self.structure, frequency)
        chains = [launch_matrix(board, launch, self.density, frequency) for launch in self.launches]
        s, incident = calibrated(self.structure.ports @ currents, chains, self.z0)
        return s, currents @ np.linalg.inv(incident)
