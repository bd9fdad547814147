"""DXF, read back by dxfgrabber."""

import pytest
import shapely

from support.fabricated import BOARDS, fabricated
from support.readback import dxf_layers, matches


@pytest.mark.parametrize("name", BOARDS)
def test_closed_outlines_match_the_artwork_within_2_um(name, tmp_path):
    board, path = fabricated(name), tmp_path / "board.dxf"
    path.write_text(board.files[f"{name}.dxf"])
    layers, artwork = dxf_layers(path), board.artwork
    assert matches(layers["COPPER"], board.copper)
    assert matches(layers["OUTLINE"], artwork.outline)
    assert layers["GROUND"].buffer(2e-6).covers(board.copper)
    holes = [shapely.Point(via.at).buffer(via.drill / 2, 32) for via in (*artwork.vias, *artwork.launch_vias)]
    assert matches(layers.get("VIAS", shapely.Polygon()), shapely.union_all(holes))
