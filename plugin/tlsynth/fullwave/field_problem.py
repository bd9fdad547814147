"""An artwork as a field problem, ready to be solved at any frequency."""

from dataclasses import dataclass

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.endless_ports import respond
from tlsynth.fullwave.extended_feeds import with_launches
from tlsynth.fullwave.lumped_ribbons import ribbons
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.meshing.mesh import make_mesh
from tlsynth.fullwave.meshing.stations import Mark
from tlsynth.fullwave.scope import require_few_cells
from tlsynth.fullwave.structure import Structure, discretise

__all__ = ["FieldModel"]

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
        board, lumped = artwork.board, ribbons(artwork)
        density = Density.of(board, frequency, refinement)
        copper, launches = with_launches(artwork, _LAUNCH * density.fringe)
        octagons = [(complex(*via.at) + via.drill / 2 * _OCTAGON) / board.height for via in artwork.vias]
        holes = shapely.union_all([shapely.Polygon(xy(octagon)) for octagon in octagons])
        copper = copper.difference(holes)
        require_few_cells(density.fewest_cells(copper))

        marks = [Mark(at, density.longest) for launch in launches for at in launch.across(0)]
        # Cells are small where a part or a wire lands. `growth` squared shrinks with each refinement.
        for landing in (landing for ribbon in lumped for landing in ribbon.landings):
            size = min(density.corner, density.growth**2 * max(0.5 * landing.area**0.5, 0.1 * density.fringe))
            marks += [Mark(complex(*corner), size) for corner in landing.envelope.exterior.coords]
        mesh = make_mesh(copper, density, marks, [at for each in launches for at in each.across(each.length)])
        require_few_cells(len(mesh.cells))
        structure = discretise(mesh, board, launches, holes.boundary, lumped)
        return cls(structure, np.array([port.z0 for port in artwork.ports]))

    def scattering(self, frequency: float) -> ComplexArray:
        s = respond(self.structure, self.z0, frequency)[0]
        return (s + s.T) / 2
