"""A KiCad board's layers and stack-up, and the project file that holds its rules."""

import json
from collections.abc import Iterator
from itertools import zip_longest

from tlsynth.circuit import Board
from tlsynth.formats.fabrication.kicad.syntax import Expression, mm, quoted
from tlsynth.formats.fabrication.stack import Stack
from tlsynth.lines.laminates import process_rules

__all__ = ["layer_table", "project_text", "stackup"]

_OTHER_LAYERS = {
    **{34: "B.Paste", 35: "F.Paste", 36: "B.SilkS", 37: "F.SilkS", 38: "B.Mask", 39: "F.Mask"},
    **{40: "Dwgs.User", 41: "Cmts.User", 44: "Edge.Cuts", 45: "Margin"},
    **{46: "B.CrtYd", 47: "F.CrtYd", 48: "B.Fab", 49: "F.Fab"},
}
_MASK_MM = 0.01


def layer_table(stack: Stack) -> Expression:
    names = [name for name, _, _ in _copper_layers(stack)]
    copper = [(31 if name == "B.Cu" else number, quoted(name), "signal") for number, name in enumerate(names)]
    return "layers", *copper, *((number, quoted(name), "user") for number, name in _OTHER_LAYERS.items())


def stackup(stack: Stack, board: Board) -> Expression:
    def entry(name: str, kind: str, *figures: Expression) -> Expression:
        return "layer", quoted(name), ("type", quoted(kind)), *figures

    entries = [entry("F.SilkS", "Top Silk Screen"), entry("F.Paste", "Top Solder Paste")]
    entries.append(entry("F.Mask", "Top Solder Mask", ("thickness", _MASK_MM)))
    material = (
        ("material", quoted(stack.laminate)),
        ("epsilon_r", board.er),
        ("loss_tangent", board.tan_delta),
    )
    for number, (name, metal, below) in enumerate(_copper_layers(stack), 1):
        entries.append(entry(name, "copper", ("thickness", mm(metal))))
        if below:
            kind = "prepreg" if stack.layers > 2 and number != 2 else "core"
            entries.append(entry(f"dielectric {number}", kind, ("thickness", mm(below)), *material))
    entries.append(entry("B.Mask", "Bottom Solder Mask", ("thickness", _MASK_MM)))
    return "stackup", *entries, ("copper_finish", quoted("None")), ("dielectric_constraints", "yes")


def project_text(stem: str, board: Board, feed_width: float) -> str:
    """The feeds must reach the edge, so KiCad's distance from it is zero. `check_rules` keeps that rule."""
    rules = process_rules(board)
    width, gap, drill, ring = (
        round(mm(size), 6) for size in (rules.width, rules.gap, rules.drill, rules.ring)
    )
    limits = {
        "min_clearance": gap,
        "min_copper_edge_clearance": 0.0,
        "min_hole_clearance": gap,
        "min_hole_to_hole": gap,
        "min_through_hole_diameter": drill,
        "min_track_width": width,
        "min_via_annular_width": ring,
        "min_via_diameter": round(drill + 2 * ring, 6),
    }
    # From version 7 on. Coupled lines share an opening in the mask, and the footprints are the board's own.
    severities = {"lib_footprint_issues": "ignore", "solder_mask_bridge": "ignore"}
    net_class = {"name": "Default", "clearance": gap, "track_width": round(mm(feed_width), 6)}
    net_class |= {"via_diameter": limits["min_via_diameter"], "via_drill": drill}
    project = {
        "board": {
            "design_settings": {"meta": {"version": 2}, "rule_severities": severities, "rules": limits}
        },
        "meta": {"filename": f"{stem}.kicad_pro", "version": 1},
        "net_settings": {"classes": [net_class], "meta": {"version": 2}},
    }
    return json.dumps(project, indent=2) + "\n"


def _copper_layers(stack: Stack) -> Iterator[tuple[str, float, float]]:
    """Each one's name, its thickness, and the dielectric's under it.

    KiCad has only even numbers of layers, so a stripline gets an empty one within its lower laminate.
    """
    for index, below in zip_longest(range(stack.layers), stack.dielectrics, fillvalue=0):
        if stack.is_buried and index == stack.signal:
            yield stack.name(index), stack.copper, below / 2
            yield "In2.Cu", 0.0, below / 2
        else:
            yield stack.name(index), stack.copper, below
