"""What a design's KiCad symbol must know of the footprint that `layout` writes for it."""

from typing import NamedTuple

from tlsynth.circuit import GROUND, Line
from tlsynth.copper.drawing import why_no_layout
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import file_stem

__all__ = ["FootprintLink", "footprint_link"]


class FootprintLink(NamedTuple):
    """`name` is empty if there is none. A ground pad is numbered after the ports, and needs a pin too."""

    name: str = ""
    has_ground_pad: bool = False


def footprint_link(design: DesignRecord) -> FootprintLink:
    """The symbol of an ideal design has only its model's pins, so it names no footprint that needs more."""
    has_vias = any(
        GROUND in (nets[::2] if isinstance(element, Line) else nets)
        for _, element, nets in design.circuit.parts
    )
    if why_no_layout(design) or (has_vias and design.board is None):
        return FootprintLink()
    stem = file_stem(design.name)
    return FootprintLink(f"{stem}:{stem}", has_vias)
