"""Symbols, read by independent parsers or by the editor itself. Simulation judges the pin order."""

from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support import editors
from support.gallery import RECIPES, design_of, with_block
from support.simulators import FREQUENCIES, ngspice_s
from tlsynth import Circuit, Design, Resistor


def assert_simulates(design, lines, folder, tool):
    s = ngspice_s(tool("ngspice"), folder, design, lines)
    np.testing.assert_allclose(s, design.s(FREQUENCIES), rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", RECIPES)
def test_kicad_and_ltspice_pins_reach_their_ports(name, tmp_path, tool):
    design = design_of(name)
    _, modern, old = tlsynth.export(design, "kicad", tmp_path / "made")
    _, asy = tlsynth.export(design, "ltspice", tmp_path / "made")
    moved = (tmp_path / "made").rename(tmp_path / "moved")  # only relative paths survive this
    wanted = editors.nodes_by_label(design)
    assert_simulates(design, editors.place_in_kicad(moved / modern.name, wanted), moved, tool)
    assert_simulates(design, editors.place_in_kicad(moved / old.name, wanted), moved, tool)
    assert_simulates(design, editors.place_in_ltspice(moved / asy.name, wanted), moved, tool)


@pytest.mark.parametrize("name", RECIPES)
def test_xschem_netlists_a_schematic_that_ngspice_runs(name, tmp_path, tool):
    design = design_of(name)
    symbol, _ = tlsynth.export(design, "xschem", tmp_path)
    lines = editors.netlist_in_xschem(tool("xschem"), symbol, editors.nodes_by_label(design))
    assert_simulates(design, lines, tmp_path / "xschem", tool)


def test_xschem_places_two_copies_with_tabulated_data(tmp_path, tool):
    design = replace(with_block(), name="lna-v1.2")
    symbol, _ = tlsynth.export(design, "xschem", tmp_path)
    chain = [{"in": "t1", "out": "between"}, {"in": "between", "out": "t2"}]
    lines = editors.netlist_in_xschem(tool("xschem"), symbol, *chain)
    s = ngspice_s(tool("ngspice"), tmp_path / "xschem", design, lines)
    one = design.network(FREQUENCIES)
    np.testing.assert_allclose(s, (one**one).s, rtol=0, atol=1e-9)


def test_pins_are_apart_and_on_each_editors_grid(tmp_path):
    files = {path.suffix: path for path in tlsynth.export(design_of("lopsided"), "all", tmp_path)}
    kicad = [(pin.position.X, pin.position.Y) for pin in editors.read_kicad(files[".kicad_sym"])[1]]
    ltspice = [(pin.coord.X, pin.coord.Y) for pin in editors.read_ltspice(files[".asy"])[0].pins]
    for places, grid in (
        (kicad, 2.54),
        (ltspice, 16),
        (list(editors.xschem_pins(files[".sym"]).values()), 20),
    ):
        steps = np.array(places) / grid
        np.testing.assert_allclose(steps, steps.round(), atol=1e-9)
        assert len(set(places)) == 12


@pytest.mark.parametrize(
    ("name", "left"),
    [
        ("branchline", {"input", "isolated"}),
        ("wilkinson", {"common"}),
        ("decouple", {"radio1", "radio2"}),
        ("lines", {"near1", "near2", "near3"}),
        ("balun", {"source"}),
    ],
)
def test_sources_are_on_the_left(name, left, tmp_path):
    _, pins = editors.read_kicad(tlsynth.export(design_of(name), "kicad", tmp_path)[1])
    assert {pin.name for pin in pins if pin.position.X < 0} == left


def test_a_ground_pad_gets_a_pin_that_the_model_does_not_use(tmp_path, tool):
    design = tlsynth.lumped_coupler(coupling_db=10, f0=1e9).on_board(tlsynth.laminate("RO4003C"))
    for symbol in tlsynth.export(design, "kicad", tmp_path)[1:]:
        fields, pins = editors.read_kicad(symbol)
        assert fields["Footprint"] == "lumped_coupler:lumped_coupler"
        assert (pins[-1].name, pins[-1].number) == ("GND", "5")
        lines = editors.place_in_kicad(symbol, editors.nodes_by_label(design))
        assert_simulates(design.lossless(), lines, tmp_path, tool)


def test_ports_whose_safe_names_would_match_keep_separate_pins(tmp_path):
    circuit = Circuit(["a b", "A?b"])
    circuit.add(Resistor(10), "a b", "A?b")
    symbol, _ = tlsynth.export(Design(circuit, 1e9), "xschem", tmp_path)
    assert list(editors.xschem_pins(symbol)) == ["p1", "p2"]
