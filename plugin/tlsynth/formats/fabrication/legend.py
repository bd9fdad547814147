"""The silk screen: the names of the ports, the parts and the design, each where there is room for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray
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
_REACH = 9e-3  # beyond this a name would no longer seem to belong to its port or part
_SMALLER, _TURNED = 8, 1.5e-3  # how much farther off a label may be, to stay large and to stay upright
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
        """Enough for KiCad's stroke font."""
        widths = (0.6 if c in ".,:Iijlrtf" else 1.35 if c in "MWmw@%&+=<>#-" else 1.0 for c in self.text)
        return self.height * sum(widths)


def legend_of(design: DesignRecord, artwork: Artwork) -> list[Label]:
    """A port whose name does not fit keeps its number. Anything else that does not fit is left out."""
    room = _Room(artwork)
    ports = np.array([complex(*port.at) for port in artwork.ports])
    for index, port in enumerate(artwork.ports):
        near_edge = ports[index] - outwards(port) * _REACH / 3
        spots = _grid(near_edge, _REACH + port.width / 2)
        wordings = [f"{index + 1} {port.name}", str(index + 1)]
        room.place(wordings, _HEIGHTS[1:], spots, near_edge, (ports[index], np.delete(ports, index)))
    chips = np.array([complex(*np.mean(chip.pads, axis=0)) for chip in artwork.parts])
    for index, (chip, at) in enumerate(zip(artwork.parts, chips, strict=True)):
        spots = _grid(at, _REACH / 3 + chip.pad_size[1])
        room.place([chip.name], _HEIGHTS[2:], spots, at, (at, np.delete(chips, index)))
    left, bottom, right, top = artwork.outline.bounds
    anywhere = (np.linspace(left, right, 41) + 1j * np.linspace(bottom, top, 41)[:, None]).ravel()
    wordings = [f"{design.name} {format_quantity(design.f0, 'Hz')}", design.name]
    room.place(wordings, _HEIGHTS, anywhere, complex((left + right) / 2, bottom))
    return room.labels


class _Room:
    """The part of the top that can take ink: away from the edge, bare copper, holes and other labels."""

    def __init__(self, artwork: Artwork) -> None:
        holes = [shapely.Point(via.at).buffer(via.pad / 2, 2) for via in all_vias(artwork)]
        taken = shapely.union_all([*top_mask_openings(artwork), *holes])
        self._free = grown(artwork.outline, -2 * _MARGIN) - grown(taken, _MARGIN)
        self.labels: list[Label] = []

    def place(
        self,
        wordings: Sequence[str],
        heights: Sequence[float],
        spots: ComplexArray,
        ideal: complex,
        owner: tuple[complex, ComplexArray] | None = None,
    ) -> None:
        """The first of `wordings` that fits, on the one of `spots` that is nearest to `ideal`.

        `owner` is the thing that is named, and the others of its kind. The whole label stays nearer to it.
        """
        shapely.prepare(self._free)
        spots = spots[shapely.contains_xy(self._free, spots.real, spots.imag)]
        spots = spots[np.argsort(np.round(np.abs(spots - ideal), 9), kind="stable")]
        for text in _printable(wordings):
            options = []
            for height, is_upright in product(heights, (True, False)):
                half = _half_size(Label(text, (0, 0), height, is_upright))
                if (spot := self._first_fit(spots, half, owner)) is not None:
                    drawback = _SMALLER * (heights[0] - height) + (0 if is_upright else _TURNED)
                    options.append((abs(spot - ideal) + drawback, Label(text, xy(spot), height, is_upright)))
            if options:
                _, label = min(options, key=lambda option: option[0])
                self.labels.append(label)
                self._free -= grown(_boxes(np.array(complex(*label.at)), _half_size(label)), 2 * _MARGIN)
                return

    def _first_fit(
        self, spots: ComplexArray, half: complex, owner: tuple[complex, ComplexArray] | None
    ) -> complex | None:
        for offset in (half, -half, half.conjugate(), -half.conjugate()):
            corners = spots + offset
            keep = shapely.contains_xy(self._free, corners.real, corners.imag)
            if owner is not None:
                keep &= np.all(np.abs(corners - owner[0]) < np.abs(corners - owner[1][:, None]), axis=0)
            spots = spots[keep]
        return next(
            (complex(spot) for spot in spots[shapely.contains(self._free, _boxes(spots, half))]), None
        )


def _grid(centre: complex, reach: float) -> ComplexArray:
    steps = np.arange(-int(reach / _STEP), int(reach / _STEP) + 1) * _STEP
    offsets = (steps + 1j * steps[::-1, None]).ravel()
    return centre + offsets[np.abs(offsets) <= reach]


def _half_size(label: Label) -> complex:
    along, across = label.length / 2, 0.85 * label.height  # with room for descenders
    return complex(along, across) if label.is_upright else complex(across, along)


def _boxes(centres: ComplexArray, half: complex) -> shapely.Geometry:
    low, high = centres - half, centres + half
    return shapely.box(low.real, low.imag, high.real, high.imag)


def _printable(wordings: Sequence[str]) -> Iterator[str]:
    """Every font here has the Latin, Greek and Cyrillic letters."""
    texts = (visible(wording).strip() for wording in wordings)
    return (text for text in texts if 0 < len(text) <= _LONGEST and max(text) < "\u0460")
