"""The network alone as a net-tie footprint, for the user's own board.

KiCad 6 knows a net tie by its tags, and refuses the later `net_tie_pad_groups`. Later versions make that
group from the tags of an older file, so this one file suits them all.
"""

from collections.abc import Iterator

import shapely
from shapely import Polygon

from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork, ChipPart, EdgePort
from tlsynth.copper.polygons import grown, rectangle
from tlsynth.copper.sketch import clearance
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.fabrication.kicad.syntax import (
    FORMAT,
    Expression,
    Frame,
    file_text,
    font,
    layer,
    layers,
    mm,
    quoted,
)
from tlsynth.formats.fabrication.layers import bottom_mask_openings, chip_pads, outwards, polygons_of
from tlsynth.formats.fabrication.parts import marking
from tlsynth.formats.fabrication.stack import stack_of
from tlsynth.lines.etching import describe

__all__ = ["bond_wires", "field", "footprint_text", "keep_outs", "port_pad"]

_SHORTEST_PAD = 0.5e-3
_ROOM = 0.25e-3  # around a port's pad, for the end of the user's track
_NOTE_HEIGHT = 0.4e-3


def footprint_text(design: DesignRecord, artwork: Artwork) -> str:
    """Pads 1 to N are the ports, as the symbol's pins are. Any vias are pad N + 1, which is ground."""
    stem, stack = file_stem(design.name), stack_of(artwork.board)
    frame, signal = Frame(artwork.outline.centroid.coords[0]), stack.name(stack.signal)
    x, top = frame.origin[0], artwork.outline.bounds[3]
    about = (
        f"tlsynth {design.family} at {format_quantity(design.f0, 'Hz')}, only for {describe(artwork.board)}"
    )
    # The lines stop inside each pad, so that a track which ends there touches them only within the pad.
    pad_ends = shapely.union_all([_window(port, 0.75 * _pad_length(port), _ROOM) for port in artwork.ports])
    footprint = (
        *("footprint", quoted(stem), *FORMAT, layer("F.Cu"), ("descr", quoted(about))),
        *(("tags", quoted("net tie")), ("attr", "exclude_from_pos_files", "exclude_from_bom")),
        field("reference", "REF**", frame.point("at", (x, top + 2.5e-3))),
        field("value", stem, frame.point("at", (x, top + 1e-3))),
        frame.outline("fp_poly", artwork.outline, "F.Fab" if stack.is_buried else "F.CrtYd"),
        *frame.areas("fp_poly", polygons_of(artwork.copper - pad_ends), layer(signal)),
        *([] if stack.is_buried else _mask_and_paste(artwork, frame)),
        *(item for chip in artwork.parts for item in _labelled(chip, frame)),
        *bond_wires(artwork, frame),
        *_pads(artwork, frame, signal),
        *(frame.rule_area(area, signal, ("tracks", "vias", "copperpour")) for area in _notched(artwork)),
    )
    return file_text(footprint, stem)


def field(kind: str, text: str, at: Expression, height: float = 1e-3) -> Expression:
    return "fp_text", kind, quoted(text), at, layer("F.Fab"), font(height)


def bond_wires(artwork: Artwork, frame: Frame) -> Iterator[Expression]:
    for wire in artwork.wires:
        ends = frame.point("start", wire.ends[0]), frame.point("end", wire.ends[1])
        yield "fp_line", *ends, layer("F.Fab"), ("width", mm(wire.diameter))


def port_pad(port: EdgePort) -> Polygon:
    """The last stretch of a feed."""
    length = _pad_length(port)
    return rectangle(complex(*port.at) - outwards(port) * length / 2, length, port.width, outwards(port))


def keep_outs(artwork: Artwork) -> list[Polygon]:
    """The copper and all that it encloses, with the room that its fields need."""
    return [Polygon(area.exterior) for area in polygons_of(_near_copper(artwork))]


def _near_copper(artwork: Artwork) -> shapely.Geometry:
    near = artwork.copper.buffer(max(clearance(artwork.board), _ROOM), join_style="mitre", mitre_limit=1.5)
    return near & artwork.outline


def _notched(artwork: Artwork) -> list[Polygon]:
    """The keep-outs, open at each port for the user's track."""
    notches = [_window(port, _pad_length(port) + _ROOM, _ROOM) for port in artwork.ports]
    return polygons_of(shapely.union_all(keep_outs(artwork)) - shapely.union_all(notches))


def _pads(artwork: Artwork, frame: Frame, signal: str) -> Iterator[Expression]:
    for number, port in enumerate(artwork.ports, 1):
        yield frame.box_pad(str(number), port_pad(port), layers(signal))
    for via in artwork.vias:
        yield (
            *("pad", quoted(str(len(artwork.ports) + 1)), "thru_hole", "circle", frame.point("at", via.at)),
            *(
                ("size", mm(via.pad), mm(via.pad)),
                ("drill", mm(via.drill)),
                layers("*.Cu"),
                ("zone_connect", 2),
            ),
        )


def _mask_and_paste(artwork: Artwork, frame: Frame) -> Iterator[Expression]:
    """The mask stays on at the ports, or KiCad would see one opening bridge the user's nets."""
    reach = 2 * clearance(artwork.board)
    covered = [_window(port, _pad_length(port) + _ROOM, reach) for port in artwork.ports]
    covered += [grown(launch, _ROOM) for launch in bottom_mask_openings(artwork)]
    bare = (artwork.mask_openings & _near_copper(artwork)) - shapely.union_all(covered)
    lands = [pad for chip in artwork.parts for pad in chip_pads(chip)]
    yield from frame.areas("fp_poly", polygons_of(shapely.union_all([bare, *lands])), layer("F.Mask"))
    yield from frame.areas("fp_poly", lands, layer("F.Paste"))


def _labelled(chip: ChipPart, frame: Frame) -> Iterator[Expression]:
    land = shapely.union_all(chip_pads(chip)).convex_hull
    at = frame.point("at", (land.centroid.x, land.bounds[3] + _NOTE_HEIGHT))
    yield frame.outline("fp_poly", land, "F.Fab")
    yield field("user", f"{chip.name} {marking(chip)} {chip.package}", at, _NOTE_HEIGHT)


def _pad_length(port: EdgePort) -> float:
    return max(port.width, _SHORTEST_PAD)


def _window(port: EdgePort, depth: float, beside: float) -> Polygon:
    """From beyond the edge to `depth` inside it, and to `beside` on each side of the feed."""
    return rectangle(complex(*port.at), 2 * depth, port.width + 2 * beside, outwards(port))
