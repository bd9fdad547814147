"""Short lines at a divider's outputs, for when its own lines give too few knobs.

A Wilkinson's arms can match its even mode, but nothing in it cancels the susceptance that the odd mode meets
at the resistor. A step of width before each output does. It starts as part of the matched feed.
"""

from dataclasses import replace

from tlsynth.circuit import Circuit, Line
from tlsynth.design import DesignRecord
from tlsynth.lines.single_strip import chart

__all__ = ["with_output_steps"]

_DEGREES = 40


def with_output_steps(design: DesignRecord) -> DesignRecord | None:
    """None for a design that takes none, or has steps there already."""
    if design.family not in ("wilkinson", "wilkinson-tree", "gysel") or design.spec.get("output_ohm"):
        return None
    assert design.board is not None
    outputs = design.ports[1:]
    inner = {port.plus: design.circuit.new_net("step") for port in outputs}
    circuit = Circuit(design.ports)
    for name, element, nets in design.circuit.parts:
        circuit.add(element, *(inner.get(net, net) for net in nets), name=name)
    for number, port in enumerate(outputs, 1):
        line = Line.of_degrees(port.z0, _DEGREES, design.f0)
        if design.board.is_lossy:
            line = replace(line, loss=chart(design.board, design.f0).loss(line))
        circuit.add(line, inner[port.plus], port.plus, name=f"Tstep{number}")
    return replace(design, circuit=circuit)
