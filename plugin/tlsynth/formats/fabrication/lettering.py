"""A label's letters as polygons, since Gerber has no text."""

from functools import cache, reduce
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon, affinity

from tlsynth.formats.fabrication.layers import polygons_of
from tlsynth.formats.fabrication.legend import Label

__all__ = ["letter_shapes"]

_CAPITAL = 73  # in a font of size 100
_FINEST = 0.5  # in the same units: curves are followed this closely


def letter_shapes(label: Label) -> list[Polygon]:
    """In DejaVu Sans Bold, which comes with Matplotlib and whose strokes are thick enough to print."""
    letters = _outlines(label.text)
    left, _, right, _ = letters.bounds
    scale = label.height / _CAPITAL
    letters = affinity.translate(letters, -(left + right) / 2, -_CAPITAL / 2)
    letters = affinity.scale(letters, min(scale, label.length / (right - left)), scale, origin=(0, 0))
    if not label.is_upright:
        letters = affinity.rotate(letters, 90, origin=(0, 0))
    return polygons_of(affinity.translate(letters, *label.at))


@cache
def _outlines(text: str) -> shapely.Geometry:
    import matplotlib
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextPath

    font = FontProperties(fname=Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf"))
    path = TextPath((0, 0), text.replace("$", r"\$"), size=100, prop=font, usetex=False)
    rings = [
        shapely.make_valid(Polygon(ring)) for ring in map(np.asarray, path.to_polygons()) if len(ring) > 3
    ]
    return reduce(shapely.symmetric_difference, rings).simplify(_FINEST)
