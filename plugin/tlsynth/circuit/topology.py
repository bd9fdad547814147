"""Questions about how a circuit is wired."""

from collections.abc import Iterable, Iterator
from typing import Literal

import networkx as nx

from tlsynth.circuit.coupled import CoupledLines
from tlsynth.circuit.elements import Capacitor, Line
from tlsynth.circuit.graph import GROUND, Circuit, Part, Port
from tlsynth.circuit.tabulated import Block

__all__ = ["floating_islands", "is_planar", "line_role", "nets_without_dc_path"]


def _current_paths(part: Part) -> Iterator[tuple[str, str]]:
    if isinstance(part.element, CoupledLines | Block):
        yield from ((net, GROUND) for net in part.nets)
    else:
        yield from zip(part.nets[::2], part.nets[1::2], strict=True)


def _islands(nets: list[str], paths: Iterable[tuple[str, str]]) -> list[list[str]]:
    graph = nx.Graph()
    graph.add_nodes_from(nets)
    graph.add_edges_from(set(paths))
    order = {net: index for index, net in enumerate(nets)}
    return [sorted(i, key=order.__getitem__) for i in nx.connected_components(graph) if GROUND not in i]


def floating_islands(nets: list[str], parts: list[Part], ports: list[Port]) -> list[list[str]]:
    """Groups of nets with no common-mode path to ground, even with every port terminated.

    No current can leave such a group, so tying one of its nets to ground changes nothing.
    """
    paths = [path for part in parts for path in _current_paths(part)]
    return _islands(nets, paths + [(port.plus, port.minus) for port in ports])


def nets_without_dc_path(circuit: Circuit, tied: Iterable[str] = ()) -> list[str]:
    """One net of each group whose DC voltage is not fixed by terminating the ports and grounding `tied`."""
    known = nx.utils.UnionFind(circuit.nets)
    known.union(GROUND, *tied)
    for port in circuit.ports:
        known.union(port.plus, port.minus)
    lines: list[tuple[str, ...]] = []
    for part in circuit.parts:
        if isinstance(part.element, Line):
            lines.append(part.nets)
        elif isinstance(part.element, CoupledLines):
            count = part.element.conductors
            for near, far in zip(part.nets[:count], part.nets[count:], strict=True):
                known.union(near, far)
        elif not isinstance(part.element, Capacitor):
            for path in _current_paths(part):
                known.union(*path)

    # At DC a line says V(a) - V(b) = V(c) - V(d): any pair that is tied together ties the other pair.
    loose = []
    for net in circuit.nets:
        if known[net] != known[GROUND]:
            loose.append(net)
            known.union(net, GROUND)
        before = None
        while before != len(lines):
            before = len(lines)
            waiting: list[tuple[str, ...]] = []
            for a, b, c, d in lines:
                for pair, other in (((b, d), (a, c)), ((a, c), (b, d)), ((a, b), (c, d)), ((c, d), (a, b))):
                    if known[pair[0]] == known[pair[1]]:
                        known.union(*other)
                        break
                else:
                    waiting.append((a, b, c, d))
            lines = waiting
    return loose


def line_role(circuit: Circuit, part: Part) -> Literal["line", "floating line", "open stub", "shorted stub"]:
    """What a `Line` is, from the way it is wired."""
    near, near_minus, far, far_minus = part.nets
    if near_minus != GROUND or far_minus != GROUND:
        return "floating line"
    if GROUND in (near, far):
        return "shorted stub"
    return "open stub" if circuit.pin_count(far) == 1 else "line"


def is_planar(circuit: Circuit) -> bool:
    """Whether the circuit fits in one layer over a ground plane, with every port at the board's edge."""
    graph = nx.Graph(circuit.graph)
    graph.remove_node(f"net:{GROUND}")
    graph.add_edges_from(("edge", f"port:{port.name}") for port in circuit.ports)
    return bool(nx.is_planar(graph))
