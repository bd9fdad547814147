"""The circuit's graph as GraphML, with each element's values as plain attributes."""

import json
from dataclasses import asdict

import networkx as nx
import numpy as np

from tlsynth.base.escaping import visible
from tlsynth.circuit import Block, Element
from tlsynth.design import DesignRecord

__all__ = ["graphml_text"]


def graphml_text(design: DesignRecord) -> str:
    """Values are SI. Matrices, loss and tabulated data are JSON in a string attribute."""
    graph = nx.MultiGraph(name=visible(design.name), family=visible(design.family), f0=design.f0)
    ids: dict[str, str] = {}
    for node, data in design.graph.nodes(data=True):
        ids[node] = visible(node.replace("\\", "\\\\"))  # so that no two names become one
        plain = {key: value for key, value in data.items() if key != "element"} | {
            "name": visible(data["name"])
        }
        graph.add_node(ids[node], **plain, **(_values(data["element"]) if "element" in data else {}))
    for index, port in enumerate(design.ports, 1):
        graph.nodes[ids[f"port:{port.name}"]]["number"] = index
    for serial, (first, second, pin) in enumerate(design.graph.edges(keys=True)):
        graph.add_edge(ids[first], ids[second], key=f"e{serial}", pin=pin)
    lines = nx.generate_graphml(graph, named_key_ids=True)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *lines]) + "\n"


def _values(element: Element) -> dict[str, float | str]:
    if isinstance(element, Block):
        pairs = np.stack([element.s.real, element.s.imag], axis=-1)
        fields = {"frequencies": element.frequencies.tolist(), "s": pairs.tolist(), "z0": element.z0.tolist()}
    else:
        fields = asdict(element)
    values: dict[str, float | str] = {"type": type(element).__name__}
    for key, value in fields.items():
        if isinstance(value, float):
            values[key] = value
        elif value is not None:  # an attribute has one type in all nodes, so this one needs its own name
            values[f"{key}_json"] = json.dumps(value)
    return values
