"""From a sketch to artwork: feeds, outline, launches and solder mask, with (0, 0) at the lower left."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork, ChipPart, EdgePort, Point, Via
from tlsynth.copper.feeds import SIDES, feed_length, lay_feeds
from tlsynth.copper.launches import NARROW_FEED, fits_sma, launch
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST, heading
from tlsynth.copper.polygons import grown, merged, rectangle, xy
from tlsynth.copper.sketch import Feed, Sketch

__all__ = ["finish"]

_PANEL, _LARGEST = 0.6, 2.0  # metres
_MASK_MARGIN = 0.05e-3  # around a pad, for the mask's misalignment
_SOLDER_DAM = 0.2e-3


def finish(sketch: Sketch, equal: Collection[str] = (), least_run: float = 0.0) -> Artwork:
    """The artwork. The feeds of the ports named in `equal` get one length.

    Every feed runs straight for `least_run` or more before its port.
    """
    feeds, edges = lay_feeds(sketch, equal, least_run)
    feeds.sort(key=lambda feed: list(sketch.ports).index(feed.port.name))
    shift = complex(edges[WEST], edges[SOUTH])
    size = xy(complex(edges[EAST], edges[NORTH]) + shift)
    if max(size) > _LARGEST:
        raise InputError(
            f"the board would be {max(size):.3g} m long; at so low a frequency use wound or chip parts"
        )

    def moved(point: Point) -> Point:
        return xy(complex(*point) + shift)

    def placed(shape: Polygon) -> Polygon:
        return shapely.transform(shape, lambda points: np.add(points, (shift.real, shift.imag)))

    tracks = [
        replace(
            track,
            shape=placed(track.shape),
            ends=tuple((net, moved(at)) for net, at in track.ends),
            path=tuple(map(moved, track.path)),
        )
        for track in sketch.tracks()
    ]
    chips = [replace(chip, pads=(moved(chip.pads[0]), moved(chip.pads[1]))) for chip in sketch.chips]
    pads: list[Polygon] = []
    pad_vias: list[Via] = []
    if sketch.options.connector == "sma":
        for feed in feeds:
            shapes, vias = launch(sketch, feed.path[-1] + shift, feed.direction, feed.width)
            pads += shapes
            pad_vias += vias
    outline, copper = shapely.box(0, 0, *size), merged([track.shape for track in tracks])
    return Artwork(
        sketch.board,
        outline,
        copper,
        ports=tuple(_port(sketch, feed, shift) for feed in feeds),
        vias=tuple(replace(via, at=moved(via.at)) for via in sketch.vias),
        parts=tuple(sorted(chips, key=lambda chip: list(sketch.parts).index(chip.name))),
        wires=tuple(replace(wire, ends=(moved(wire.ends[0]), moved(wire.ends[1]))) for wire in sketch.wires),
        launches=tuple(shapely.transform(pads, lambda points: np.round(points, 9))),
        launch_vias=tuple(pad_vias),
        tracks=tuple(tracks),
        mask_openings=_mask_openings(sketch, outline, copper, pads, chips),
        mirrors=tuple(sketch.mirrors),
        choices=dict(sketch.choices),
        warnings=(*sketch.warnings, *_warnings(sketch, feeds, size)),
    )


def _port(sketch: Sketch, feed: Feed, shift: complex) -> EdgePort:
    at, direction = xy(feed.path[-1] + shift), SIDES[feed.direction]
    return EdgePort(feed.port.name, at, feed.width, direction, feed.port.z0, feed_length(sketch, feed))


def _mask_openings(
    sketch: Sketch, outline: Polygon, copper: MultiPolygon, launches: list[Polygon], chips: Sequence[ChipPart]
) -> MultiPolygon:
    """Mask would slow the lines, so it stays a board height away, but for a dam around each chip's pads."""
    if sketch.board.medium == "stripline":
        return MultiPolygon()
    bare = [grown(copper, max(sketch.board.height, _SOLDER_DAM)), *grown(launches, _MASK_MARGIN)]
    no_slivers = grown(grown(shapely.union_all(bare), _SOLDER_DAM / 2), -_SOLDER_DAM / 2)
    pads, dams = [], []
    for chip in chips:
        first, second = (complex(*pad) for pad in chip.pads)
        along, across = (size + 2 * _MASK_MARGIN for size in chip.pad_size)
        direction, rim = heading(first, second), 2 * _SOLDER_DAM
        pads += [rectangle(centre, along, across, direction) for centre in (first, second)]
        dams.append(
            rectangle((first + second) / 2, abs(second - first) + along + rim, across + rim, direction)
        )
    return merged([(no_slivers & outline) - shapely.union_all(dams or [Polygon()]), *pads])


def _warnings(sketch: Sketch, feeds: list[Feed], size: Point) -> Iterator[str]:
    if max(size) > _PANEL:
        yield f"the board is {max(size):.3g} m long, which is more than a usual panel"
    widest = max(feed.width for feed in feeds)
    is_buried = sketch.board.medium == "stripline"
    if sketch.options.connector == "sma" and not fits_sma(sketch, widest):
        yield (
            f"a feed {format_quantity(widest, 'm', 3)} wide on a board this thick leaves no room for an SMA "
            'jack\'s legs; use a larger connector on these pads, a thinner `board`, or `connector="none"`'
        )
    narrowest = min(feed.width for feed in feeds)
    if sketch.options.connector == "sma" and narrowest < NARROW_FEED:
        yield (
            f"a feed {format_quantity(narrowest, 'm', 3)} wide is narrower than the usual SMA jack's pin; "
            "choose a jack with a fine pin or tab"
        )
    if is_buried and sketch.options.connector == "sma":
        yield "in stripline the upper laminate must be cut back at each port, for the connector's pin"
    if is_buried and (sketch.chips or sketch.wires):
        yield "in stripline the upper laminate needs a pocket over each chip part and bond wire"
