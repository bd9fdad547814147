import numpy as np
import pytest
import skrf
from pytest import approx

import tlsynth
from tlsynth import Board, Capacitor, Inductor, InputError, Line, Resistor, connect
from tlsynth.circuit import Block
from tlsynth.synthesis.catalogue import family_of

F0 = 1e9
BAND = np.linspace(0.5 * F0, 1.5 * F0, 11)
HYBRID = tlsynth.branchline(f0=F0)
AMPLIFIER = np.array([[0.5j, 0.02], [4 - 3j, -0.3]])


def assert_validates(design):
    verdict = tlsynth.validate(design)
    assert verdict.passed, verdict.headline


def test_a_reflectometer_reads_the_loads_reflection():
    parts = {"coupler": tlsynth.coupled_line(coupling_db=20, f0=F0), "load": Resistor(150)}
    ports = {"source": "coupler.input", "forward": "coupler.coupled", "reverse": "coupler.isolated"}
    design = connect(parts, [("coupler.through", "load.1")], ports)
    s = design.s(BAND)
    assert s[:, 2, 0] / s[:, 1, 0] == approx(0.5 * parts["coupler"].s(BAND)[:, 1, 0])
    assert_validates(design)


def test_a_rat_race_gives_the_sum_and_the_difference():
    ports = {"a": "ring.coupled", "b": "ring.through", "sum": "ring.input", "difference": "ring.isolated"}
    design = connect({"ring": tlsynth.ratrace(f0=F0)}, ports=ports)
    a, b = 0.8, 0.3j
    assert design.s(F0)[0] @ [a, b, 0, 0] == approx(-1j / np.sqrt(2) * np.array([0, 0, a + b, a - b]))


def balanced(stage):
    joins = [
        ("split.through", "a.1"),
        ("split.coupled", "b.1"),
        ("a.2", "sum.coupled"),
        ("b.2", "sum.through"),
    ]
    parts = {"split": HYBRID, "a": stage, "b": stage, "sum": HYBRID}
    return connect(parts, joins, {"in": "split.input", "out": "sum.input"})


def test_a_balanced_amplifier_keeps_its_gain_and_cancels_its_reflections(tmp_path):
    frequency = skrf.Frequency(0.8, 1.2, 3, unit="GHz")
    skrf.Network(frequency=frequency, s=np.tile(AMPLIFIER, (3, 1, 1))).write_touchstone(str(tmp_path / "amp"))
    design = balanced(tmp_path / "amp.s2p")
    assert np.abs(design.s(F0)[0]) == approx(np.array([[0, 0.02], [5, 0]]), abs=1e-12)
    assert (design.sweep.start, design.sweep.stop) == (0.8e9, 1.2e9)
    assert "Matched loads end split.isolated, sum.isolated." in design.notes

    design.save(tmp_path / "balanced.json")
    again = tlsynth.load(tmp_path / "balanced.json")
    assert (again.circuit, again.spec) == (design.circuit, design.spec)
    assert_validates(again)


def test_equal_mismatches_reflect_into_the_isolated_port():
    joins = [("h.through", "a.1"), ("h.coupled", "b.1")]
    s = connect({"h": HYBRID, "a": Resistor(150), "b": Resistor(150)}, joins).s(F0)[0]
    assert np.abs(s[:, 0]) == approx([0, 0.5])
    assert abs(balanced(Line.quarter_wave(100, F0)).s(F0)[0, 0, 0]) < 1e-12


def test_joins_agree_with_scikit_rf_across_different_references():
    rng = np.random.default_rng(4)
    block = Block(BAND, 0.3 * (rng.normal(size=(11, 3, 3)) + 1j * rng.normal(size=(11, 3, 3))), [25, 75, 110])
    network = skrf.Network(frequency=skrf.Frequency.from_f(BAND, unit="Hz"), s=block.s, z0=block.z0)
    design = connect({"h": HYBRID, "x": network}, [("h.4", "x.1")])
    expected = skrf.network.connect(HYBRID.network(BAND), 3, network, 0)
    assert [port.name for port in design.ports] == ["h.input", "h.through", "h.coupled", "x.2", "x.3"]
    assert design.s(BAND) == approx(expected.s)
    assert family_of(design).closed_form(design, BAND).s == approx(expected.s)


def test_connected_designs_nest_and_keep_their_closed_forms():
    half = tlsynth.wilkinson(f0=F0)
    pair = connect({"a": half, "b": half}, [("a.output1", "b.common")])
    parts = {"pair": pair, "c": half, "l": Inductor(1e-8), "k": Capacitor(1e-12), "t": Line(70, 1e-10)}
    joins = [("pair.a.output2", "c.1"), ("c.2", "l.1"), ("c.3", "t.1"), ("t.2", "k.1")]
    design, f = connect(parts, joins), np.linspace(0, 4 * F0, 17)
    assert np.abs(design.s(F0)[0, 1:, 0]) == approx(0.5)
    assert family_of(design).closed_form(design, f).s == approx(design.s(f), abs=1e-10)


def test_junctions_shorts_and_opens():
    stub = Line.of_degrees(50, 45, F0)
    parts = {"feed": Line.of_degrees(50, 360, F0), "shorted": stub, "open": stub}
    joins = [("feed.2", "shorted.1", "open.1"), ("shorted.2", "ground"), ("open.2", "open")]
    assert connect(parts, joins, f0=F0).s(F0)[0, 0, 0] == approx(1)  # the two stubs resonate


def test_floating_ports_join_whole_or_by_terminal():
    balun = tlsynth.balun(f0=F0, load=200, choke=1e-6)
    back_to_back = connect({"a": balun, "b": balun}, [("a.load", "b.load")])
    assert abs(back_to_back.s(F0)[0, 1, 0]) == approx(1, abs=1e-3)
    split = connect({"b": tlsynth.balun(f0=F0)}, ports=["b.source", "b.load+", "b.load-"])
    assert [port.z0 for port in split.ports] == [50, 25, 25]
    assert split.s(0)[0, :, 0] == approx(np.array([0, 1, -1]) / np.sqrt(2))
    grounded = connect({"b": balun, "r": Resistor(200)}, [("b.load", "r.1")])
    assert "grounds its minus terminal" in grounded.notes[0]
    assert_validates(back_to_back)


def test_the_board_and_the_warnings_carry_over():
    board = Board(10, 0.635e-3, tan_delta=0.01)
    weak = tlsynth.branchline(coupling_db=10, f0=F0).on_board(board)
    design = connect({"a": weak, "b": weak}, [("a.through", "b.input")])
    assert design.board == board
    assert design.circuit.is_lossy
    assert design.warnings[0].startswith("a, b: a line of 150 ohm")
    assert connect({"a": weak, "b": HYBRID}).board is None


def test_a_bare_line_takes_the_board_and_its_loss():
    board = Board(4, 2e-3, tan_delta=0.02, medium="stripline")
    for neighbour in (HYBRID, tlsynth.quadrature(f0=F0)):
        parts = {"h": neighbour.on_board(board), "t": Line.of_degrees(50, 45)}
        design = connect(parts, [("h.through", "t.1")])
        line = design.circuit.parts[-1].element
        assert design.board == board and line.degrees(F0) == approx(45)
        assert line.loss.nepers(F0) == approx(0.01 * np.pi / 4)
    assert_validates(design)
    assert connect({"h": HYBRID, "t": Line.quarter_wave(50, F0)}).board is None


def test_what_cannot_be_built_is_said_once_of_the_whole():
    crowded = tlsynth.branchline(f0=5.8e9).on_board(tlsynth.laminate("FR4"))
    design = connect({"h": crowded, "t": Line.of_degrees(170, 90)}, [("h.through", "t.1")])
    assert [warning.split(" (")[0] for warning in design.warnings] == [
        "board: T1_h, T2_h, T3_h, T4_h: wider than long",
        "board: T1_t: too narrow",
    ]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"joins": [("a.thru", "b.input")]}, "has no port 'thru'"),
        ({"joins": [("c.input", "b.input")]}, "the parts are"),
        ({"joins": [("a.input", "b.input"), ("a.1", "b.2")]}, "used twice"),
        ({"joins": [("a.input", "b.input")], "ports": ["a.input"]}, "used twice"),
        ({"joins": ("a.input", "b.input")}, "each join in `joins` must be a list"),
        ({"joins": [("a.input",)]}, "two ports or more"),
        ({"ports": ["a.input+"]}, "that port is grounded"),
        ({"ports": []}, "no port left"),
        ({"parts": {}}, "by label"),
        ({"parts": {"a.b": HYBRID}}, "full stop"),
        ({"parts": {"a": HYBRID, "b": tlsynth.ratrace(f0=2e9)}}, "different centre"),
        ({"parts": {"a": Resistor(50)}}, "give `f0`"),
        ({"parts": {"a": HYBRID, "b": "missing.s2p"}}, "part 'b': cannot read"),
        ({"parts": {"a": HYBRID, "b": 50}}, "part 'b'"),
        ({"parts": {"a": HYBRID, "b": Block([2e9, 3e9], np.zeros((2, 1, 1)))}}, "outside the data"),
        ({"parts": {"a": tlsynth.balun(f0=F0)}, "ports": ["a.load+"]}, "one terminal"),
    ],
)
def test_bad_wiring_is_refused_with_its_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        connect(**{"parts": {"a": HYBRID, "b": HYBRID}} | asked)
