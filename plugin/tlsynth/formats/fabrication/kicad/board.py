"""A whole KiCad board.

Each piece of copper is one pad of its own shape, on one net. KiCad never redraws a pad, as it would a zone,
and its rule check then measures the real gaps.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from shapely import Polygon

from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork, Point
from tlsynth.copper.polygons import grown
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.fabrication import layers as shapes
from tlsynth.formats.fabrication.kicad.footprint import bond_wires, field, keep_outs, port_pad
from tlsynth.formats.fabrication.kicad.setup import layer_table, stackup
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
from tlsynth.formats.fabrication.legend import Label
from tlsynth.formats.fabrication.parts import marking
from tlsynth.formats.fabrication.stack import stack_of
from tlsynth.lines.etching import describe
from tlsynth.lines.laminates import process_rules

__all__ = ["board_text"]

_GROUND = "GND"
_SHEET_MARGIN = 25e-3
_OFF_THE_COPPER = 0.5e-6  # a feed that touches the outline is an error in KiCad, whatever its rules allow
_PAPERS = {"A4": (0.297, 0.210), "A3": (0.420, 0.297), "A2": (0.594, 0.420), "A1": (0.841, 0.594)}


def board_text(design: DesignRecord, artwork: Artwork, labels: Sequence[Label]) -> str:
    """The drill and place origin is (0, 0) of the Gerber files."""
    board = _Board(artwork)
    frame, stack = board.frame, board.stack
    title = f"{design.name} at {format_quantity(design.f0, 'Hz')}"
    origins = frame.point("aux_axis_origin", (0, 0)), frame.point("grid_origin", (0, 0))
    plotting = "pcbplotparams", ("layerselection", "0x00010fc_ffffffff"), ("useauxorigin", "true")
    items = (
        *("kicad_pcb", *FORMAT, ("general", ("thickness", mm(stack.thickness))), _paper(artwork)),
        ("title_block", ("title", quoted(title)), ("comment", 1, quoted(describe(artwork.board)))),
        layer_table(stack),
        ("setup", stackup(stack, artwork.board), ("pad_to_mask_clearance", 0), *origins, plotting),
        *map(board.net, board.nets),
        *(board.network(file_stem(design.name)), *board.ports(), *board.chips()),
        *board.drawings(labels),
        *(*board.vias(), *board.zones()),
    )
    return file_text(items, design.name)


class _Board:
    def __init__(self, artwork: Artwork) -> None:
        left, _, _, top = artwork.outline.bounds
        self.artwork, self.stack = artwork, stack_of(artwork.board)
        self.frame = Frame((left - _SHEET_MARGIN, top + _SHEET_MARGIN))
        self._signal, self._plane = (self.stack.name(self.stack.signal + below) for below in (0, 1))
        self._islands = {
            island: _net_name(artwork, island, k) for k, island in enumerate(artwork.copper.geoms, 1)
        }
        self.nets = list(dict.fromkeys(["", _GROUND, *self._islands.values()]))

    def net(self, name: str) -> Expression:
        return "net", self.nets.index(name), quoted(name)

    def network(self, name: str) -> Expression:
        centre = self.artwork.outline.centroid.coords[0]
        pads = []
        for number, (island, net) in enumerate(self._islands.items(), 1):
            anchor = island.representative_point()
            at, size = anchor.coords[0], mm(island.boundary.distance(anchor))
            pads.append(
                (
                    *("pad", quoted(str(number)), "smd", "custom", Frame(centre).point("at", at)),
                    *(("size", size, size), layers(self._signal), self.net(net)),
                    ("options", ("clearance", "outline"), ("anchor", "circle")),
                    ("primitives", *Frame(at).areas("gr_poly", [island])),
                )
            )
        wires = bond_wires(self.artwork, Frame(centre))
        return self._footprint(name, "U1", name, centre, *wires, *pads, is_bought=False)

    def ports(self) -> Iterator[Expression]:
        for number, port in enumerate(self.artwork.ports, 1):
            own, launches = Frame(port.at), shapes.launches_of(self.artwork, port)
            pads = [own.box_pad("1", port_pad(port), layers(self._signal), self._net_at(port.at))]
            pads += [own.box_pad("2", pad, layers(self._signal), self.net(_GROUND)) for pad in launches]
            pads.append(own.box_pad("2", port_pad(port), layers(self._plane), self.net(_GROUND)))
            kind = "SMA_edge" if launches else "Port"
            yield self._footprint(kind, f"J{number}", port.name, port.at, *pads, is_bought=bool(launches))

    def chips(self) -> Iterator[Expression]:
        sides = layers(self._signal) if self.stack.is_buried else layers("F.Cu", "F.Paste", "F.Mask")
        for chip in self.artwork.parts:
            lands = shapes.chip_pads(chip)
            body = shapely.union_all(lands).convex_hull
            own = Frame(body.centroid.coords[0])
            pads = [
                own.box_pad(str(number), land, sides, self._net_at(at))
                for number, (land, at) in enumerate(zip(lands, chip.pads, strict=True), 1)
            ]
            kind = f"{type(chip.element).__name__[0].replace('I', 'L')}_{chip.package}"
            yield self._footprint(
                kind, chip.name, marking(chip), own.origin, own.outline("fp_poly", body, "F.Fab"), *pads
            )

    def drawings(self, labels: Sequence[Label]) -> Iterator[Expression]:
        for start, end in pairwise(grown(self.artwork.outline, _OFF_THE_COPPER).exterior.coords):
            ends = self.frame.point("start", start), self.frame.point("end", end)
            yield "gr_line", *ends, layer("Edge.Cuts"), ("width", 0.05)
        yield from self.frame.areas("gr_poly", shapes.top_mask_openings(self.artwork), layer("F.Mask"))
        yield from self.frame.areas("gr_poly", shapes.bottom_mask_openings(self.artwork), layer("B.Mask"))
        for label in labels:
            at = self.frame.point("at", label.at, 0 if label.is_upright else 90)
            yield "gr_text", quoted(label.text), at, layer("F.SilkS"), font(label.height)

    def vias(self) -> Iterator[Expression]:
        for via in shapes.all_vias(self.artwork):
            sizes = ("size", mm(via.pad)), ("drill", mm(via.drill))
            yield "via", self.frame.point("at", via.at), *sizes, layers("F.Cu", "B.Cu"), self.net(_GROUND)[:2]

    def zones(self) -> Iterator[Expression]:
        """The planes, already filled; and a keep-out, lest a pour that is added swallow the lines."""
        plane, rules = (
            self.frame.corners(shapes.ground_plane(self.artwork)),
            process_rules(self.artwork.board),
        )
        for name in (self.stack.name(k) for k in range(self.stack.layers) if k != self.stack.signal):
            net = _GROUND if name == self._plane or shapes.all_vias(self.artwork) else ""
            yield (
                *("zone", self.net(net)[:2], ("net_name", quoted(net)), layer(name)),
                *(("hatch", "edge", 0.5), ("connect_pads", "yes", ("clearance", mm(rules.gap)))),
                *(("min_thickness", mm(rules.width)), ("filled_areas_thickness", "no")),
                (
                    "fill",
                    "yes",
                    ("thermal_gap", 0.5),
                    ("thermal_bridge_width", 0.5),
                    ("island_removal_mode", 1),
                ),
                *(("polygon", plane), ("filled_polygon", layer(name), plane)),
            )
        for area in keep_outs(self.artwork):
            yield self.frame.rule_area(area, self._signal, ("copperpour",))

    def _net_at(self, at: Point) -> Expression:
        return self.net(self._islands[min(self._islands, key=shapely.Point(at).distance)])

    def _footprint(
        self, kind: str, reference: str, value: str, at: Point, *items: Expression, is_bought: bool = True
    ) -> Expression:
        left_out = () if is_bought else ("exclude_from_pos_files", "exclude_from_bom")
        return (
            *("footprint", quoted(kind), layer("F.Cu"), self.frame.point("at", at)),
            ("attr", "smd", "board_only", *left_out),
            field("reference", reference, ("at", 0, -1.2), 0.6e-3),
            field("value", value, ("at", 0, 1.2), 0.6e-3),
            *items,
        )


def _net_name(artwork: Artwork, island: Polygon, number: int) -> str:
    """As a continuity test sees it: a piece with a via is ground, and another is named after a port."""
    if any(island.contains(shapely.Point(via.at)) for via in artwork.vias):
        return _GROUND
    for index, port in enumerate(artwork.ports, 1):
        if island.contains(port_pad(port).centroid):
            return f"P{index}_{port.name}"
    return f"N{number}"


def _paper(artwork: Artwork) -> Expression:
    """With room for the title block under the board."""
    width, height = artwork.size[0] + 2 * _SHEET_MARGIN, artwork.size[1] + 3 * _SHEET_MARGIN
    fitting = (name for name, (wide, high) in _PAPERS.items() if width <= wide and height <= high)
    return "paper", quoted(next(fitting, "A0"))
