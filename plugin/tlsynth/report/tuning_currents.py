"""The current on the copper, as an SVG picture of the board."""

from collections.abc import Iterator

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from tlsynth.copper.artwork import Artwork
from tlsynth.formats.fabrication.picture import mm, text_element
from tlsynth.fullwave.solution import SurfaceCurrents

__all__ = ["currents_svg"]

_RANGE_DB, _SHADES = 30, 30
_MOST_PIXELS = (1300, 620)
_INK, _BOARD = 'fill="#1c2733"', "#dfe4ea"


def currents_svg(artwork: Artwork, currents: SurfaceCurrents) -> str:
    (width, height), strongest = artwork.size, _strongest(currents)
    pixel = max(side / most for side, most in zip(artwork.size, _MOST_PIXELS, strict=True))
    text, margin = 10 * pixel, 30 * pixel
    level = 1 + 20 * np.log10(np.maximum(currents.magnitude / strongest, 1e-9)) / _RANGE_DB
    shades = np.clip(level * _SHADES, 0, _SHADES - 1).astype(int)
    colours = [to_hex(colormaps["inferno"](0.05 + 0.9 * k / (_SHADES - 1))) for k in range(_SHADES)]
    box = (-margin, -height - margin, width + 6 * margin, height + 2 * margin)
    lines = [
        f'<svg viewBox="{" ".join(map(mm, box))}" font-family="sans-serif" '
        f'style="min-width: 0; max-width: {box[2] / pixel:.0f}px">',
        f'<rect y="{mm(-height)}" width="{mm(width)}" height="{mm(height)}" fill="{_BOARD}"/>',
    ]
    for shade, colour in enumerate(colours):
        cells = np.round(currents.corners[shades == shade] * (1e3, -1e3), 3)
        path = "".join("M" + "L".join(f"{x:g} {y:g}" for x, y in cell) + "Z" for cell in cells)
        lines.append(f'<path fill="{colour}" stroke="{colour}" stroke-width="{mm(pixel / 2)}" d="{path}"/>')
    for number, port in enumerate(artwork.ports, 1):
        at = complex(*port.at) + 1j ** (port.direction // 90) * 1.5 * text
        lines.append(text_element(f"P{number}", (at.real, at.imag), text, _INK))
    lines += _scale(colours, width + 1.5 * margin, height, text, strongest)
    return "\n".join([*lines, "</svg>"])


def _strongest(currents: SurfaceCurrents) -> float:
    """The top of the scale. The current along the very edges is far above, and would leave the rest dark."""
    order = np.argsort(currents.magnitude)
    covered = np.cumsum(shapely.area(shapely.polygons(currents.corners))[order])
    return float(currents.magnitude[order[np.searchsorted(covered, 0.97 * covered[-1])]])


def _scale(colours: list[str], left: float, height: float, text: float, strongest: float) -> Iterator[str]:
    step = height / len(colours)
    for shade, colour in enumerate(colours, 1):
        size = f'width="{mm(1.5 * text)}" height="{mm(1.05 * step)}"'
        yield f'<rect x="{mm(left)}" y="{mm(-shade * step)}" {size} fill="{colour}"/>'
    for share in (0, 0.5, 1):
        value = float(f"{strongest * 10 ** ((share - 1) * _RANGE_DB / 20):.2g}")
        yield text_element(f"{value:g} A/m", (left + 5.5 * text, share * height), text, _INK)
