"""The silk screen: the names of the ports, the parts and the design, each where there is room for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from tlsynth.base.escaping import visible
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork, Point
from tlsynth.copper.polygons import grown, xy
from tlsynth.design import DesignRecord
from tlsynth.formats.fabrication.layers import all_vias, outwards, top_mask_openings

__all__ = ["Label", "legend_of"]

_HEIGHTS = (1.5e-3, 1.0e-3, 0.8e-3)  # of a capital; board houses print nothing smaller
_MARGIN = 0.25e-3
_STEP = 0.25e-3
_REACH = 7e-3  # beyond this a name would no longer seem to belong to its port or part
_LONGEST = 40  # characters


@dataclass(frozen=True)
class Label:
    """One line of text about its middle. `is_upright` is false for one that reads from the bottom up."""

    text: str
    at: Point
    height: float
    is_upright: bool = True

    @property
    def length(self) -> float:
        return _length(self.text, self.height)


def legend_of(design: DesignRecord, artwork: Artwork) -> list[Label]:
    """A port whose name does not fit keeps its number. Anything else that does not fit is left out."""
    room = _Room(artwork)
    ports = [(complex(*port.at), -outwards(port), port.width / 2) for port in artwork.ports]
    for number, (port, (at, inwards, half)) in enumerate(zip(artwork.ports, ports, strict=True), 1):
        rivals = [other for other, _, _ in ports if other != at]
        spots = _around(at + inwards * _REACH, _REACH + half)
        spots = spots[np.all(np.abs(spots - at)[:, None] < 0.9 * np.abs(spots[:, None] - rivals), axis=1)]
        # Along its own feed is best, and then near the edge.
        own = (spots - at) / inwards
        spots = spots[np.argsort(np.round(np.abs(own.imag) + 0.3 * own.real, 9), kind="stable")]
        room.place([f"{number} {port.name}", str(number)], spots, _HEIGHTS[1:], not inwards.imag)
    for chip in artwork.parts:
        room.place([chip.name], _around(complex(*np.mean(chip.pads, axis=0)), _REACH / 2), _HEIGHTS[2:])
    left, bottom, right, top = artwork.outline.bounds
    xs, ys = np.meshgrid(np.linspace(left, right, 41), np.linspace(bottom, top, 41))
    spots = (xs + 1j * ys).ravel()
    spots = spots[np.argsort(np.round(ys + 0.3 * np.abs(xs - (left + right) / 2), 9).ravel(), kind="stable")]
    room.place([f"{design.name} {format_quantity(design.f0, 'Hz')}", design.name], spots, _HEIGHTS)
    return room.labels


class _Room:
    """The part of the top that can take ink: away from the edge, bare copper, holes and other labels."""

    def __init__(self, artwork: Artwork) -> None:
        holes = [shapely.Point(via.at).buffer(via.pad / 2, 2) for via in all_vias(artwork)]
        taken = shapely.union_all([*top_mask_openings(artwork), *holes])
        self._free = grown(artwork.outline, -2 * _MARGIN) - grown(taken, _MARGIN)
        self.labels: list[Label] = []

    def place(
        self, wordings: Sequence[str], spots: np.ndarray, heights: Sequence[float], upright: bool = True
    ) -> None:
        """The first of `wordings` that fits, at the first of `spots` where it does; turned, if need be."""
        shapely.prepare(self._free)
        spots = spots[shapely.contains_xy(self._free, spots.real, spots.imag)]
        for text, is_upright, height in product(_printable(wordings), (upright, not upright), heights):
            along, across = _length(text, height) / 2, 0.85 * height  # with room for descenders
            half = complex(along, across) if is_upright else complex(across, along)
            low, high = spots - half, spots + half
            boxes = shapely.box(low.real, low.imag, high.real, high.imag)
            for index in np.flatnonzero(shapely.contains(self._free, boxes))[:1]:
                self.labels.append(Label(text, xy(complex(spots[index])), height, is_upright))
                self._free -= grown(boxes[index], _MARGIN)
                return


def _around(centre: complex, reach: float) -> np.ndarray:
    """Points of a grid within `reach` of `centre`, the nearest first."""
    steps = np.arange(-int(reach / _STEP), int(reach / _STEP) + 1) * _STEP
    offsets = (steps + 1j * steps[::-1, None]).ravel()
    offsets = offsets[np.argsort(np.round(np.abs(offsets), 9), kind="stable")]
    return centre + offsets[np.abs(offsets) <= reach]


def _printable(wordings: Sequence[str]) -> Iterator[str]:
    """Every font here has the Latin, Greek and Cyrillic letters."""
    return (text for text in map(visible, wordings) if len(text) <= _LONGEST and max(text) < "\u0460")


def _length(text: str, height: float) -> float:
    """Enough for KiCad's stroke font."""
    return height * sum(0.6 if c in " .,:1Iijlrtf" else 1.35 if c in "MWmw@%&+=<>#-" else 1.0 for c in text)
