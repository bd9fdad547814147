"""A drawing must be the circuit: its wires are traced as a reader would, and compared with the graph."""

import random
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import tlsynth
from support.gallery import F0, RECIPES, design_of, mesh, random_design, standard, with_block
from tlsynth import Circuit, Design, Inductor, Line
from tlsynth.circuit import GROUND
from tlsynth.report.drawing import drawing
from tlsynth.report.schematic.crossbar import crossbar
from tlsynth.report.schematic.drawn_parts import pieces_of


def lies_on(point, wire):
    (x1, y1), (x2, y2) = wire
    return min(x1, x2) <= point[0] <= max(x1, x2) and min(y1, y2) <= point[1] <= max(y1, y2)


def traced(svg):
    """Each drawn terminal, as (kind, name, pin), with the piece of copper that it touches."""
    root = ElementTree.fromstring(svg)
    numbers = [float(n) for n in re.findall(r"-?[\d.]+", root.find("path[@class='wires']").get("d"))]
    wires = [(tuple(a), tuple(b)) for a, b in np.reshape(numbers, (-1, 2, 2)).tolist()]
    dots = {(float(dot.get("cx")), float(dot.get("cy"))) for dot in root.find("g[@class='dots']")}
    terminals = [
        (group.get("class"), group.get("data-name"), int(pin), (float(x), float(y)))
        for group in root.iterfind("g[@data-pins]")
        for pin, x, y in re.findall(r"(\d+):(\S+),(\S+)", group.get("data-pins"))
    ]
    copper = nx.utils.UnionFind()
    for point in {*dots, *(end for wire in wires for end in wire), *(t[3] for t in terminals)}:
        touched = [wire for wire in wires if lies_on(point, wire)]
        copper.union(point, *touched)
        arms = sum(1 if point in wire else 2 for wire in touched) + sum(t[3] == point for t in terminals)
        assert (arms > 2) == (point in dots), f"a junction and its dot disagree at {point}"
    copper.union(GROUND, *(point for kind, _, _, point in terminals if kind == "ground"))
    places = {(kind, name, pin): copper[point] for kind, name, pin, point in terminals if kind == "part"}
    for kind, names, _, point in terminals:
        if kind == "port":
            places |= {(kind, name, 0): copper[point] for name in names.split()}
    return places | {"ground": copper[GROUND]}


def wanted(design):
    nets = {"ground": GROUND}
    for name, element, pins in design.circuit.parts:
        if isinstance(element, Inductor) and design.family in ("transformer", "balun", "divider", "combiner"):
            continue  # a choke is drawn as a core around its line
        hidden = (1, 3) if isinstance(element, Line) and pins[1] == pins[3] == GROUND else ()
        nets |= {("part", name, pin): net for pin, net in enumerate(pins) if pin not in hidden}
    for number, port in enumerate(design.ports, 1):
        signs = "+-" if port.is_floating else [""]
        nets |= {("port", f"{number}{sign}", 0): net for sign, net in zip(signs, port.nets, strict=True)}
    return nets


def assert_is_the_circuit(design, svg=None):
    drawn, nets = traced(svg or drawing(design).svg), wanted(design)
    assert drawn.keys() == nets.keys()
    pairs = {(drawn[terminal], nets[terminal]) for terminal in nets}
    assert len(pairs) == len(set(drawn.values())) == len(set(nets.values())), "a short or an open"


@pytest.mark.parametrize("name", RECIPES)
def test_each_family_is_drawn_as_it_is_wired(name):
    assert_is_the_circuit(design_of(name))


@pytest.mark.parametrize("file", ["three_monopoles.s3p", "square_of_four.s4p", "row_of_eight.s8p"])
def test_arrays_are_drawn_as_they_are_wired(file):
    assert_is_the_circuit(standard(file))


def test_any_wiring_is_drawn_as_it_is():
    for seed in range(160, 240):
        assert_is_the_circuit(random_design(random.Random(seed)))


def test_a_crossbar_holds_feeds_cascades_and_parallel_lines():
    for seed in range(5):
        design = mesh(random.Random(seed))
        assert_is_the_circuit(design, crossbar(design.circuit, pieces_of(design)).svg())


def test_only_a_mesh_becomes_a_crossbar():
    assert "L-shaped" in drawing(standard("row_of_eight.s8p")).caption
    assert "L-shaped" not in drawing(tlsynth.wilkinson(f0=F0, ways=8, sections=2)).caption


def labels(design):
    root = ElementTree.fromstring(drawing(design).svg)
    return {g.get("data-name"): {t.text for t in g.iter("text")} for g in root.iterfind("g[@class='part']")}


def test_labels_are_the_textbook_values():
    assert labels(tlsynth.wilkinson(f0=F0))["R1"] == {"R1", "100 \u03a9"}
    assert labels(tlsynth.ratrace(f0=F0))["T4"] == {"T4", "70.71 \u03a9, 270\u00b0"}
    pair = labels(tlsynth.coupled_line(coupling_db=10, f0=F0))["K1"]
    assert pair == {"K1", "even 69.37 \u03a9, 90\u00b0", "odd 36.04 \u03a9, 90\u00b0"}
    assert labels(with_block())["S1"] == {"S1", "2-port data", "1", "2"}


def test_a_circuit_too_large_to_draw_says_so():
    circuit = Circuit(["n0"])
    for k in range(700):
        circuit.add(Line.quarter_wave(50, F0), f"n{k}", f"n{k + 1}")
    assert drawing(Design(circuit, F0)) == ("", "This circuit of 700 elements is too large to draw.")
