"""DXF for field solvers: closed outlines without holes, in millimetres, and no text."""

import io

from tlsynth.copper.artwork import Artwork
from tlsynth.formats.fabrication import layers

__all__ = ["dxf_text"]

_COLOURS = {"COPPER": 30, "GROUND": 5, "OUTLINE": 7, "VIAS": 3}  # AutoCAD's numbers


def dxf_text(artwork: Artwork) -> str:
    import ezdxf

    # The switch is global. It is the library's only way to leave dates and random identifiers out.
    was_fixed, ezdxf.options.write_fixed_meta_data_for_testing = (
        ezdxf.options.write_fixed_meta_data_for_testing,
        True,
    )
    try:
        return _written(artwork)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = was_fixed


def _written(artwork: Artwork) -> str:
    from ezdxf import filemanagement, units

    drawing = filemanagement.new("R2000", units=units.MM)
    space = drawing.modelspace()
    for name, colour in _COLOURS.items():
        drawing.layers.add(name, color=colour)
    outlines = {
        "COPPER": layers.signal_copper(artwork),
        "GROUND": [layers.ground_plane(artwork)],
        "OUTLINE": [artwork.outline],
    }
    for name, shapes in outlines.items():
        for piece in layers.solid_pieces(shapes):
            space.add_lwpolyline(layers.corners_mm(piece), close=True, dxfattribs={"layer": name})
    for via in layers.all_vias(artwork):
        x, y, radius = (round(size * 1e3, 6) for size in (*via.at, via.drill / 2))
        space.add_circle((x, y), radius, dxfattribs={"layer": "VIAS"})
    width, height = (side * 1e3 for side in artwork.size)
    drawing.set_modelspace_vport(1.1 * max(width, height), (width / 2, height / 2))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()
