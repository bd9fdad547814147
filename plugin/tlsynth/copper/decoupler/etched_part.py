"""The part of a decoupler that is on the board, from its radio ports to the antenna edge."""

from dataclasses import replace

import numpy as np

from tlsynth.circuit import Block, Circuit, Line, Part
from tlsynth.copper.decoupler.routing import EDGE_FEED, OWN_FEED
from tlsynth.design import DesignRecord
from tlsynth.lines.single_strip import chart

__all__ = ["etched_part", "has_edge_feeds"]


def has_edge_feeds(design: DesignRecord) -> bool:
    return any(part.name.startswith(EDGE_FEED) for part in design.circuit.parts)


def etched_part(design: DesignRecord) -> DesignRecord:
    """The design whose ports are the board's own, and whose load is what those ports see.

    The user's own feeds move from the circuit into the load. A network that was not designed with feeds to
    the edge gets half waves, which change nothing at f0 but for their loss. Any other design is unchanged.
    """
    if design.family != "decouple" or design.load is None or design.board is None:
        return design
    design = _with_own_feeds_in_load(design, design.load)
    if has_edge_feeds(design):
        return design
    assert design.board is not None
    antennas = design.ports[len(design.ports) // 2 :]
    inner = {port.plus: design.circuit.new_net("edge") for port in antennas}
    circuit = _rewired(design.circuit, design.circuit.parts, inner)
    for number, port in enumerate(antennas, 1):
        feed = Line.of_degrees(port.z0, 180, design.f0)
        if design.board.is_lossy:
            feed = replace(feed, loss=chart(design.board, design.f0).loss(feed))
        circuit.add(feed, inner[port.plus], port.plus, name=f"{EDGE_FEED}{number}")
    warning = (
        "this network was designed without feeds to the antenna edge, so half-wave feeds were added, "
        "which cost band and power; decouple with `board` makes the feeds part of the design"
    )
    return replace(design, circuit=circuit, warnings=(*design.warnings, warning))


def _with_own_feeds_in_load(design: DesignRecord, load: Block) -> DesignRecord:
    parts = {part.name: part for part in design.circuit.parts}
    passage = np.ones((len(load.frequencies), load.ports), dtype=complex)
    outer: dict[str, str] = {}
    for k, port in enumerate(design.ports[-load.ports :]):
        if (feed := parts.pop(f"{OWN_FEED}{k + 1}", None)) and isinstance(line := feed.element, Line):
            nepers = line.loss.complex_nepers(load.frequencies) if line.loss else 0
            passage[:, k] = np.exp(-2j * np.pi * load.frequencies * line.delay - nepers)
            outer |= dict.fromkeys(feed.nets[::2], port.plus)
    if not outer:
        return design
    seen = Block(load.frequencies, passage[:, :, None] * load.s * passage[:, None, :], load.z0)
    return replace(design, circuit=_rewired(design.circuit, list(parts.values()), outer), load=seen)


def _rewired(circuit: Circuit, parts: list[Part], new_nets: dict[str, str]) -> Circuit:
    rewired = Circuit(circuit.ports)
    for part in parts:
        rewired.add(part.element, *(new_nets.get(net, net) for net in part.nets), name=part.name)
    return rewired
