import numpy as np
import pytest
import shapely

from support.fabricated import fabricated
from tlsynth.formats.fabrication.layers import ground_plane, solid_pieces
from tlsynth.formats.fabrication.stack import stack_of


@pytest.mark.parametrize("seed", range(5))
def test_solid_pieces_tile_any_shape(seed):
    walk = np.random.default_rng(seed).uniform(0, 0.05, (14, 2))
    tangle = shapely.LineString(walk).buffer(0.4e-3, join_style="mitre")
    pieces = list(solid_pieces([tangle]))
    assert len(tangle.interiors) > 3
    assert all(piece.is_valid and not piece.interiors for piece in pieces)
    assert sum(piece.area for piece in pieces) == pytest.approx(tangle.area, rel=1e-9)
    assert (shapely.union_all(pieces) ^ tangle).area < 1e-15


def test_the_plane_reaches_the_edge_only_at_the_ports():
    artwork = fabricated("gysel").artwork
    plane, (width, height) = ground_plane(artwork), artwork.size
    assert plane.bounds == pytest.approx((0, 0, width - 0.3e-3, height))  # no port is on the right
    assert plane.distance(shapely.Point(0, 0)) == pytest.approx(0.3e-3 * 2**0.5)


def test_a_stack_has_the_heights_that_were_designed_for():
    buried = stack_of(fabricated("stripline_gysel").artwork.board)
    assert sum(buried.dielectrics) + buried.copper == pytest.approx(1.575e-3)
    four = stack_of(fabricated("four_layers").artwork.board)
    assert (four.dielectrics[0], four.thickness) == pytest.approx((0.2104e-3, 1.6e-3))
