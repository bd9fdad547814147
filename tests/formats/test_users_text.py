"""Names stay text in every export. A case that got through would leave a file called `marker` behind."""

import csv
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import skrf

import tlsynth
from support import editors
from support.gallery import F0, amplifier_block, design_of, saying
from support.simulators import FREQUENCIES, execute, gnucap_s, instance, ngspice_s, pins
from support.translate import from_qucsator, from_spectre
from tlsynth import Circuit, Design, Line, Port, Resistor, Sweep
from tlsynth.base import limits
from tlsynth.formats.exports import FORMATS
from tlsynth.formats.spice.safe_text import identifier
from tlsynth.formats.touchstone import touchstone_text

TOUCH = "shell touch marker"
SEPARATORS = [c for c in map(chr, range(0x2030)) if len(f"a{c}b".splitlines()) == 2]
CASES = {
    "control block": f"x\n.control\n{TOUCH}\n.endc\n",
    "include": "x\n.include payload.inc\n",
    "include as title": ".include payload.inc",
    "script title": f"*ng_script\n{TOUCH}",
    "command comment": f"*# {TOUCH}",
    "command comment, wrapped": f"# {TOUCH} ;" * 30,
    "each line separator": "".join(f"{separator}*# {TOUCH}" for separator in SEPARATORS),
    "backticks": "`touch marker`",
    "start-up file": ".spiceinit",
    "gnucap comment": "> !touch marker ;" * 30 + "\n*> !touch marker\n.system touch marker",
    "tcl": '}"\ntcleval([exec touch marker]) @name $env(HOME) {',
    "s-expression": '") (property "Sim.Library" "payload.inc',
    "markup": "</data><!--&amp;]]>\x00\x1b\ufffe\udc80",
    "continuation": "x\\",
    "path": "../../marker",
    "ground": "gnd",
    "number": "1M",
    "keyword": "ac",
    "crash": "temper",
    "non-ASCII": "\u5929\u7dda \u00e9",
    "long": "x" * 400,
}


def markers(folder):
    return list(folder.rglob("marker"))


@pytest.fixture
def folder(tmp_path):
    """Deep enough that a path which climbs out still lands under `tmp_path`."""
    deep = tmp_path / "a" / "b" / "out"
    deep.mkdir(parents=True)
    (deep / "payload.inc").write_text(f".control\n{TOUCH}\n.endc\n")
    return deep


@pytest.mark.parametrize("case", ["control block", "include", "each line separator"])
def test_the_marker_shows_text_that_does_get_through(case, folder, tool):
    text = "\n".join(CASES[case].splitlines())
    (folder / "raw.cir").write_text(f"title\n* {text}\nR1 1 0 1\nI1 1 0 1\n.op\n.end\n")
    execute([tool("ngspice"), "-b", "raw.cir"], folder)
    assert markers(folder)


@pytest.mark.parametrize("case", CASES)
def test_text_stays_text_in_simulators_and_editors(case, folder, tmp_path, tool):
    design = replace(saying(CASES[case]), sweep=Sweep(F0, F0, 1))
    name, expected = identifier(design.name), design.s(FREQUENCIES)
    files = {format: tlsynth.export(design, format, folder) for format in FORMATS}
    for path in (path for paths in files.values() for path in paths):
        assert path.parent == folder
        assert not path.name.startswith((".", "-"))

    library, deck = files["ngspice"]
    assert "return_loss_1" in execute([tool("ngspice"), "-b", deck], folder)
    subcircuits = [
        (name, [path.read_text("ascii")]) for path in (library, files["ltspice"][0], files["xyce"][0])
    ] + [
        from_spectre(files["spectre"][0].read_text("ascii")),
        from_qucsator(files["qucsator"][0].read_text("ascii")),
        (design.subcircuit().name, str(design.subcircuit()).splitlines()),
    ]
    placed = [[*lines, instance(design, called)] for called, lines in subcircuits]

    symbol = files["xschem"][0]
    wanted = dict(zip(editors.xschem_pins(symbol), pins(design), strict=True))
    placed.append(editors.netlist_in_xschem(tool("xschem"), symbol, wanted))
    placed += [editors.place_in_kicad(path, wanted) for path in files["kicad"][1:]]
    placed.append(editors.place_in_ltspice(files["ltspice"][1], wanted))
    for lines in placed:
        np.testing.assert_allclose(
            ngspice_s(tool("ngspice"), folder, design, lines, [F0])[0], expected[1], atol=1e-9
        )

    library, deck = files["gnucap"]
    assert "vdb(s1_1)" in execute([tool("gnucap"), "-b", deck], folder)
    np.testing.assert_allclose(
        gnucap_s(tool("gnucap"), folder, design, library.name, name), expected, atol=1e-5
    )
    assert not markers(tmp_path)


@pytest.mark.parametrize("case", CASES)
def test_text_stays_text_in_data_files(case, folder):
    design = saying(CASES[case])
    (touchstone,), (table,), (graph,) = (
        tlsynth.export(design, f, folder) for f in ("touchstone", "csv", "graphml")
    )
    np.testing.assert_allclose(skrf.Network(str(touchstone)).s, design.s())
    assert [row["kind"] for row in csv.DictReader(table.read_text("utf-8").splitlines())] == [
        "line",
        "resistor",
    ]
    read = nx.read_graphml(graph, force_multigraph=True)
    assert nx.is_isomorphic(read, design.graph)
    if CASES[case].isprintable():
        assert read.graph["name"] == CASES[case]


@pytest.mark.parametrize("formula", ["=1+1", "+1", "-1", "@SUM(1)", " =1", "a;=1", "\t=1"])
def test_a_name_is_no_formula_in_a_spreadsheet(formula, tmp_path):
    (table,) = tlsynth.export(saying(formula), "csv", tmp_path)
    for delimiter in ",;":
        rows = csv.reader(table.read_text().splitlines(), delimiter=delimiter)
        assert not [cell for row in rows for cell in row if cell.lstrip().startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("nets", [("In", "in", "IN"), ("\u00e4", "\u00f6", "\u00fc"), ("GND", "gnd", "00")])
def test_names_that_ngspice_would_confuse_stay_apart(nets, tmp_path, tool):
    circuit = Circuit(nets)
    circuit.add(Line.of_degrees(70, 50, F0), *nets[:2], name=f"T{nets[0]}")
    circuit.add(Line.of_degrees(30, 80, F0), *nets[1:], name=f"T{nets[1]}")
    design = Design(circuit, F0)
    library = tlsynth.export(design, "ngspice", tmp_path)[0]
    s = ngspice_s(tool("ngspice"), tmp_path, design, [library.read_text(), instance(design, "custom")])
    np.testing.assert_allclose(s, design.s(FREQUENCIES), atol=1e-9)


def test_the_most_ports_fit_in_a_subcircuit(tmp_path, tool):
    circuit = Circuit(Port(f"p{k}", f"plus{k}", f"minus{k}") for k in range(limits.PORTS))
    for port in circuit.ports:
        circuit.add(Resistor(150), port.plus, port.minus)
    design = Design(circuit, F0)
    _, library = tlsynth.export(design, "xschem", tmp_path)
    deck = [
        "widest",
        f".include {library.name}",
        instance(design, "custom"),
        "I1 t256m t256 1",
        "R1 t256m 0 1",
    ]
    (tmp_path / "wide.cir").write_text("\n".join([*deck, ".op", ".end", ""]))
    log = execute([tool("ngspice"), "-b", "wide.cir"], tmp_path)
    voltages = dict(line.split() for line in log.splitlines() if line.startswith("\tt256"))
    assert float(voltages["t256"]) == pytest.approx(150)


@pytest.mark.skipif(sys.platform == "win32", reason="such file names need POSIX")
@pytest.mark.parametrize(
    "case", ["control block", "command comment", "backticks", "start-up file", "non-ASCII"]
)
def test_a_touchstone_files_name_and_comments_stay_text(case, folder, tmp_path, tool):
    block = amplifier_block()
    comments = "".join(f"! {line}\n" for line in [*CASES["control block"].splitlines(), f"*# {TOUCH}"])
    source = folder / f"{CASES[case]}.s2p"
    source.write_text(comments + "".join(touchstone_text(block.frequencies, block.s, block.z0)))
    _, deck = tlsynth.export(source, "ngspice", folder)
    assert "s_2_1" in execute([tool("ngspice"), "-b", deck], folder)
    assert not markers(tmp_path)


def test_a_name_cannot_become_the_start_up_file_of_a_tool(tmp_path):
    for name in (".spiceinit", "spice.rc", "xschemrc", ".gnucaprc"):
        written = tlsynth.export(replace(design_of("balun"), name=name), "all", tmp_path)
        assert name not in [path.name for path in written]
