"""`tlsynth export`, the data formats, and wrapped Touchstone files."""

import csv
import json
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import skrf

import tlsynth
from support.gallery import F0, RECIPES, amplifier_block, design_of, with_block
from support.simulators import FREQUENCIES, execute, instance, ngspice_s
from tlsynth import Circuit, Design, Line, Port, Sweep
from tlsynth.circuit import Block
from tlsynth.formats.exports import FORMATS
from tlsynth.formats.touchstone import touchstone_text


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", RECIPES)
def test_all_writes_every_format_with_no_path_inside(name, run, tmp_path):
    replace(design_of(name), sweep=Sweep(0.95e9, 1.05e9, 3)).save("design.json")
    outcome = run("export", "design.json", "--format", "all", "-o", tmp_path / "out", "--json")
    assert (outcome.status, outcome.json["refused"]) == (0, {})
    written = contents(tmp_path / "out")
    assert sorted(outcome.json["files"]) == sorted(str(tmp_path / "out" / file) for file in written)
    suffixes = {file.rpartition(".")[2] for file in written}
    assert suffixes >= {"lib", "cir", "sub", "asy", "kicad_sym", "sym", "net", "scs", "ckt", "csv", "graphml"}
    assert not [file for file, content in written.items() if tmp_path.name.encode() in content]


def test_all_is_the_formats_one_by_one_and_none_replaces_another(run, tmp_path):
    design_of("decouple").save("design.json")
    run("export", "design.json", "--format", "all", "-o", "all")
    together = contents(tmp_path / "all")
    seen = set()
    for format in FORMATS:
        assert run("export", "design.json", "--format", format.upper(), "-o", format).status == 0
        assert contents(tmp_path / format).items() <= together.items()
        seen |= contents(tmp_path / format).keys()
    assert seen == together.keys()


def test_all_says_which_formats_it_could_not_write(run, tmp_path):
    with_block().save("design.json")
    outcome = run("export", "design.json", "--format", "all")
    assert re.findall(r"Warning: (\w+) was not written: S1 is tabulated", outcome.stdout) == [
        *("ltspice", "qucsator", "xyce", "spectre", "gnucap")
    ]
    assert (tmp_path / "amplifier.kicad_sym").exists()
    with pytest.warns(UserWarning, match="was not written"):
        tlsynth.export(with_block(), "all", tmp_path)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["design.json", "--format", "ads"], "unknown format 'ads'; choose ngspice, ltspice"),
        (["design.json", "--lossy"], "lossy board"),
        (["design.json", "--format", "xyce"], "S1 is tabulated"),
        (["design.json", "-o", "design.json"], "cannot write"),
        (["absent.json"], "cannot read absent.json"),
        (["absent.s2p"], "cannot read absent.s2p"),
        (["."], "cannot read"),
        (["amplifier.lib"], "is an input and would be replaced"),
        (["data.s1p", "--format", "touchstone"], "can be wrapped for ngspice, kicad, xschem"),
        (["data.s1p", "--format", "xyce"], "unless --fit makes a model"),
        (["design.json", "--format", "csv", "--fit"], "--fit is for netlists"),
        (["dc.s1p"], "0 Hz alone"),
    ],
)
def test_bad_requests_get_one_line_and_write_nothing(words, cause, run, tmp_path):
    with_block().save("design.json")
    with_block().save("amplifier.lib")
    (tmp_path / "data.s1p").write_text("# GHz S RI R 50\n1 0.1 0.2\n")
    (tmp_path / "dc.s1p").write_text("# GHz S RI R 50\n0 0.1 0\n")
    before = contents(tmp_path)
    assert cause in run("export", *words).refusal
    assert contents(tmp_path) == before


def test_leaving_out_the_loss_is_said(run):
    tlsynth.wilkinson(f0=F0).on_board(tlsynth.laminate("FR4")).save("design.json")
    assert "leave out the board's loss" in run("export", "design.json").stdout
    assert "leave out" not in run("export", "design.json", "--lossy").stdout


def test_csv_holds_the_textbook_values(tmp_path):
    (table,) = tlsynth.export(tlsynth.wilkinson(f0=F0), "csv", tmp_path)
    first, second, resistor = csv.DictReader(table.read_text().splitlines())
    for line in (first, second):
        assert (float(line["z0_ohm"]), float(line["delay_s"])) == pytest.approx(
            (50 * 2**0.5, 0.25e-9), rel=1e-14
        )
    assert (float(resistor["resistance_ohm"]), resistor["z0_ohm"]) == (pytest.approx(100), "")


def test_graphml_is_enough_to_rebuild_the_circuit(tmp_path):
    design = design_of("lopsided")
    graph = nx.read_graphml(tlsynth.export(design, "graphml", tmp_path)[0], force_multigraph=True)

    def nets(node):
        edges = sorted(graph.edges(node, data="pin"), key=lambda edge: edge[2])
        return [graph.nodes[net]["name"] for _, net, _ in edges]

    ports = sorted((d["number"], n) for n, d in graph.nodes(data=True) if d["kind"] == "port")
    circuit = Circuit(Port(graph.nodes[n]["name"], *nets(n), graph.nodes[n]["z0"]) for _, n in ports)
    for node, data in graph.nodes(data=True):
        if data["kind"] == "element":
            values = {
                key.removesuffix("_json"): json.loads(value) if key.endswith("_json") else value
                for key, value in data.items()
                if key not in ("kind", "name", "type", "bipartite")
            }
            circuit.add(getattr(tlsynth.circuit, data["type"])(**values), *nets(node), name=data["name"])
    assert circuit == design.circuit


@pytest.mark.parametrize("z0", [(50, 50), (75, 20)])
def test_a_wrapped_touchstone_file_gives_its_data_in_ngspice(z0, run, tmp_path, tool):
    block = amplifier_block()
    (tmp_path / "my lna.s2p").write_text("".join(touchstone_text(block.frequencies, block.s, z0)))
    outcome = run("export", "my lna.s2p", "--json")
    assert outcome.json["files"] == ["my_lna.lib", "my_lna.cir"]
    assert "AC analysis only" in outcome.json["notes"][-1]

    bench = Design(Circuit([Port("a", "a", z0=z0[0]), Port("b", "b", z0=z0[1])]), F0)
    lines = [".include my_lna.lib", instance(bench, outcome.json["subcircuit"])]
    between = skrf.Network("my lna.s2p").interpolate(skrf.Frequency.from_f(FREQUENCIES, unit="Hz"))
    np.testing.assert_allclose(ngspice_s(tool("ngspice"), tmp_path, bench, lines), between.s, atol=1e-9)
    ends = ngspice_s(tool("ngspice"), tmp_path, bench, lines, [1e6, 0.4e9, 1.6e9, 5e9])
    np.testing.assert_allclose(ends, block.s[[0, 0, -1, -1]], atol=1e-9)
    printed = re.search(r"s_2_1 = (\S+)", execute([tool("ngspice"), "-b", "my_lna.cir"], tmp_path))
    assert float(printed[1]) == pytest.approx(20 * np.log10(3), abs=1e-5)


def test_touchstone_1_refers_every_port_to_the_first(run):
    outcome = run("quarter-wave", "--source", 75, "--load", 300, "--f0", F0, "--no-report", "--no-validate")
    assert "--format touchstone1" in outcome.stdout
    assert run("export", "quarter_wave.json", "--format", "touchstone1", "--json").json["files"] == [
        "quarter_wave_v1.s2p"
    ]
    old, new = skrf.Network("quarter_wave_v1.s2p"), skrf.Network("quarter_wave.s2p")
    assert (old.z0 == 75).all() and (new.z0 == [75, 300]).all()
    assert "[Version]" not in Path("quarter_wave_v1.s2p").read_text()
    # A quarter wave of 150 ohm turns 75 into 300.
    assert old.s[old.f == F0][0] == pytest.approx(np.array([[0.6, -0.8j], [-0.8j, 0.6]]))
    new.renormalize(75)
    np.testing.assert_allclose(old.s, new.s, atol=1e-9)


def test_touchstone_1_of_a_loaded_design_keeps_the_antennas_reference(tmp_path):
    circuit = Circuit([Port("radio", "a", z0=20), Port("antenna", "b", z0=80)])
    circuit.add(Line.quarter_wave(40, F0), "a", "b")
    design = Design(circuit, F0, load=Block([F0], [[[0.5]]], 80))
    network, decoupled = (skrf.Network(str(path)) for path in tlsynth.export(design, "touchstone1", tmp_path))
    assert (network.z0 == 20).all()
    assert decoupled.s.item() == pytest.approx(-0.5)


def test_equal_ports_draw_no_word_of_versions(run):
    assert "touchstone1" not in run("wilkinson", "--f0", F0, "--no-report", "--no-validate").stdout


def test_a_network_is_wrapped_like_a_file(antennas, tmp_path):
    path = antennas / "two_monopoles.s2p"
    tlsynth.export(path, "all", tmp_path / "file")
    tlsynth.export(skrf.Network(str(path)), "all", tmp_path / "network")
    assert contents(tmp_path / "file") == contents(tmp_path / "network")
