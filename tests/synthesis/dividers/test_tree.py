"""The Wilkinson tree: equal shares along equal paths, on one layer."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import tlsynth
from tlsynth import Line, wilkinson
from tlsynth.circuit.topology import is_planar
from tlsynth.synthesis.catalogue import family_of

F0 = 1e9


def path_lengths(design):
    """In degrees, along the lines of the graph."""
    lines = nx.Graph()
    for _, element, nets in design.circuit.parts:
        if isinstance(element, Line):
            lines.add_edge(nets[0], nets[2], weight=element.degrees(F0))
    return [nx.shortest_path_length(lines, "common", port.plus, "weight") for port in design.ports[1:]]


@pytest.mark.parametrize(
    ("ways", "sections"), [*((n, 1) for n in (3, 4, 5, 6, 7, 8, 13, 64)), (3, 2), (6, 3)]
)
def test_every_output_gets_an_equal_share_along_an_equal_path(ways, sections):
    design = wilkinson(f0=F0, z0=60, ways=ways, sections=sections, form="tree")
    path = design.spec["path_degrees"]
    ideal = np.zeros((ways + 1, ways + 1), dtype=complex)
    ideal[0, 1:] = ideal[1:, 0] = np.exp(-1j * np.radians(path)) / np.sqrt(ways)
    assert design.s(F0)[0] == approx(ideal, abs=1e-9)
    assert path_lengths(design) == approx([path] * ways)
    assert is_planar(design.circuit)


def test_four_ways_are_three_textbook_dividers_and_two_quarter_waves():
    design = wilkinson(f0=F0, ways=4, form="tree")
    lines = [part.element for part in design.circuit.parts if isinstance(part.element, Line)]
    assert sorted(line.z0 for line in lines) == approx([50] * 2 + [50 * np.sqrt(2)] * 6)
    assert path_lengths(design) == approx([270] * 4)
    assert design.name == "wilkinson" and not design.notes


def test_joins_grow_with_the_width_that_they_must_span():
    stages = wilkinson(f0=F0, ways=16, form="tree").spec["stages"]
    assert [stage["join_degrees"] for stage in stages[:4]] == [[270, 270], [180, 180], [90, 90], [0, 0]]


@pytest.mark.parametrize("asked", [{"ways": 4}, {"ways": 7}, {"ways": 5, "sections": 2, "bandwidth": 60}])
def test_the_closed_form_agrees_with_the_solver_away_from_f0(asked):
    design, frequencies = wilkinson(f0=F0, form="tree", **asked), np.linspace(0, 4 * F0, 25)
    assert family_of(design).closed_form(design, frequencies).s == approx(design.s(frequencies), abs=1e-10)


def test_two_ways_and_the_default_are_as_they_were():
    assert wilkinson(f0=F0, split_db=2, form="tree") == wilkinson(f0=F0, split_db=2)
    assert wilkinson(f0=F0, ways=4).family == "wilkinson"
    with pytest.raises(tlsynth.InputError, match="`split_db` needs"):
        wilkinson(f0=F0, ways=4, split_db=2, form="tree")


def test_the_command_makes_a_tree_that_ngspice_confirms(run):
    result = run(
        *[
            "wilkinson",
            "--ways",
            "6",
            "--form",
            "tree",
            "--f0",
            "1GHz",
            "--substrate",
            "RO4003C",
            "--no-report",
            "--json",
        ]
    ).json
    assert result["validation"]["passed"] and not result["warnings"]
    assert [stage["split"] for stage in result["stages"]] == ["3:3", "2:1", "1:1", "2:1", "1:1"]
    assert result["figures"]["phase_difference_deg"] == approx(0, abs=0.1)
    assert tlsynth.load("wilkinson.json").spec == wilkinson(f0=F0, ways=6, form="tree").spec
