import numpy as np
import pytest
import shapely

from tlsynth.circuit import Board
from tlsynth.fullwave.cells import Cells
from tlsynth.fullwave.meshing.contour import cross, xy
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.meshing.mesh import make_mesh
from validation.copper.shapes import random_layout

DENSITY = Density.of(Board(3.55, 1e-3), 2e9)
DISC = shapely.Point(0, 0).buffer(9, 90)
SHAPES = {
    "finely drawn ring": DISC.buffer(1, 90) - DISC,
    "disc": DISC,
    "sharp wedge": shapely.Polygon([(0, 0), (30, -1), (30, 1)]),
    "narrow notch": shapely.box(0, 0, 20, 6) - shapely.Polygon([(2, 3), (21, 2.8), (21, 3.2)]),
    "tiny step": shapely.box(0, 0, 9, 2) | shapely.box(9, 0.01, 18, 2.0001),
    "comb": shapely.union_all([shapely.box(k % 2, 0.2 * k, 20 + k, 0.2 * k + 0.1) for k in range(6)]),
    **{
        f"random {seed}": shapely.transform(random_layout(seed)[0].copper, lambda p: p * 1e3)
        for seed in range(10)
    },
}


@pytest.mark.parametrize("name", SHAPES)
def test_convex_cells_cover_the_copper_once(name):
    copper = SHAPES[name]
    cells = Cells(make_mesh(copper, DENSITY).corners)
    assert (cross(cells.sides, np.roll(cells.sides, -1, axis=1)) >= 0).all()
    assert cells.areas.min() > 0
    assert cells.areas.sum() == pytest.approx(copper.area, rel=1e-3)
    covered = shapely.union_all(shapely.polygons(xy(cells.corners)))
    assert covered.area == pytest.approx(cells.areas.sum())
    assert covered.symmetric_difference(copper).area < 0.02 * copper.length
    assert DENSITY.fewest_cells(copper) <= len(cells)


@pytest.mark.parametrize("degrees", [0, 17, 45])
def test_a_wavelength_of_strip_takes_the_same_few_cells_at_any_angle(degrees):
    wavelength = 299.8 / (2 * 3.55**0.5)
    strips = [shapely.affinity.rotate(shapely.box(0, 0, n * wavelength, 1), degrees) for n in (1, 2)]
    one, two = (len(make_mesh(strip, DENSITY).cells) for strip in strips)
    assert two - one == 22 * 5
