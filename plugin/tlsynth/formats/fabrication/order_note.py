"""The note that goes to the board house with the Gerber files."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tlsynth.base.escaping import visible
from tlsynth.base.units import format_quantity
from tlsynth.base.version import __version__
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.formats.fabrication.layers import all_vias
from tlsynth.formats.fabrication.stack import Stack, stack_of
from tlsynth.lines.laminates import process_rules

__all__ = ["note_text"]


def note_text(design: DesignRecord, artwork: Artwork, violations: Sequence[Violation]) -> str:
    board, stack, rules = artwork.board, stack_of(artwork.board), process_rules(artwork.board)
    holes = Counter(_mm(via.drill) for via in all_vias(artwork))
    figures = {
        "Size": " x ".join(f"{side * 1e3:.2f}" for side in artwork.size) + " mm",
        "Laminate": f"{stack.laminate}; er {board.er:g}, loss tangent {board.tan_delta:g}",
        "Height": f"{_mm(board.height)} " + ("between the planes" if stack.is_buried else "from L1 to L2"),
        "Copper": f"{stack.copper * 1e6:.3g} um finished, on {stack.layers} layers",
        "Rules": f"width {_mm(rules.width)}, gap {_mm(rules.gap)}, ring {_mm(rules.ring)}",
        "Holes": ", ".join(f"{count} of {drill}, plated through" for drill, count in holes.items()) or "none",
    }
    lines = [f"Board '{design.name}': {board.medium} for {format_quantity(design.f0, 'Hz')}", ""]
    if violations:
        lines += ["DO NOT ORDER: the copper breaks these rules.", *(f"  {found}" for found in violations), ""]
    lines += [f"{name + ':':<10}{text}" for name, text in figures.items()]
    lines += ["", "From the top down:", *_cross_section(stack), ""]
    lines += [f"- {request}" for request in _requests(artwork, stack)]
    lines += ["", f"All files are in millimetres, seen from above. Made by tlsynth {__version__}."]
    return "".join(visible(line) + "\n" for line in lines)


def _cross_section(stack: Stack) -> Iterator[str]:
    for index in range(stack.layers):
        use = "signal" if index == stack.signal else "ground plane"
        yield f"  L{index + 1}  {stack.name(index).replace('.', '_'):<8}{use}"
        if index < len(stack.dielectrics):
            yield f"      {_mm(stack.dielectrics[index])} of dielectric"


def _requests(artwork: Artwork, stack: Stack) -> Iterator[str]:
    yield "The copper's shapes are the circuit. Do not change the laminate, its height, or any width or gap."
    yield "Add no copper, logo or order number near the lines."
    yield "The feeds, and the planes under them, reach the board's edge on purpose. Do not cut them back."
    if not stack.is_buried:
        yield "The solder mask is open over the lines on purpose."
        yield "Nickel is lossy, so prefer immersion silver, immersion tin or OSP as the finish."
    else:
        yield "If only even layer counts are made, add an empty layer, and keep L2 midway between the planes."
        yield "The upper laminate must be cut back at each port, to give access to L2."
    if stack.is_buried and (artwork.parts or artwork.wires):
        yield "The parts and bond wires are on L2, and need pockets in the upper laminate."
    if artwork.wires:
        yield f"The board needs {len(artwork.wires)} bond wires, and so a finish that can be bonded to."


def _mm(size: float) -> str:
    return format_quantity(size, "m", 4)
