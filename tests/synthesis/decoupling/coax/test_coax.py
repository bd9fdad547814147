"""Decouplers that are cut from cable."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.circuit import Block
from tlsynth.lines.cables import cable_at
from tlsynth.report.summary import summarise
from tlsynth.synthesis.catalogue import check_parts
from tlsynth.synthesis.decoupling.coax.splicing import spliced
from tlsynth.synthesis.decoupling.search.wiring import OPEN, Wire, Wiring

LIGHT = 299_792_458


def coax(load, f0, cable, effort=0.05, **options):
    return tlsynth.decouple(load, f0, parts="coax", cable=cable, effort=effort, **options)


def records(design, key):
    return next(table for table in summarise(design).tables if table.key == key).records()


def rebuilt(rows, load, velocity, db_per_metre, f0):
    """S and each port's delivered power from a cut list alone, by plain nodal analysis of 50 ohm cable."""
    n = len(load)
    nets = [f"{side}{k + 1}" for side in ("radio", "antenna") for k in range(n)]
    ends = [(row["from"], row["name"] if row["to"] == "open" else row["to"]) for row in rows]
    nets += [*sorted({net for pair in ends for net in pair} - {*nets, "short"}), "short"]
    y, eye = np.zeros((len(nets), len(nets)), dtype=complex), np.eye(n)
    for row, pair in zip(rows, ends, strict=True):
        g = (
            (db_per_metre / 8.685889638 + 2j * np.pi * f0 / (velocity * LIGHT))
            * float(row["length_mm"])
            / 1e3
        )
        at = [nets.index(net) for net in pair]
        y[np.ix_(at, at)] += np.array([[np.cosh(g), -1], [-1, np.cosh(g)]]) / np.sinh(g)
    antennas = np.linalg.solve(eye + load, eye - load)
    y[:n, :n] += eye
    y[n : 2 * n, n : 2 * n] += antennas
    v = 2 * np.linalg.inv(y[:-1, :-1])[:, :n]
    return v[:n] - eye, (v[n : 2 * n].conj() * (antennas @ v[n : 2 * n])).sum(axis=0).real


def test_the_cut_list_alone_builds_the_decoupler_of_two_loops(run, antennas, tmp_path):
    words = [
        "--parts",
        "coax",
        "--cable",
        "50:0.66:0.3dB/m",
        "--effort",
        0.3,
        "--lossy",
        "--no-report",
        "--json",
    ]
    result = run("decouple", antennas / "two_loops.s2p", "--f0", "128MHz", *words).json
    assert [answer["answer"] for answer in result["verdict"].values()] == ["yes"] * 3
    rows = list(csv.DictReader((tmp_path / "two_loops_cut_list.csv").read_text().splitlines()))
    s, delivered = rebuilt(rows, tlsynth.load("two_loops.json").load.at(128e6)[0], 0.66, 0.3, 128e6)
    assert np.linalg.norm(s, 2) < 0.01
    assert delivered.min() >= 0.83
    assert result["figures"]["delivered_port_after_percent"] == pytest.approx(100 * delivered.min(), abs=1e-6)


def test_each_piece_is_of_one_of_the_cables_with_its_speed_and_loss(loads, worst_db):
    design = coax(Block([2e8], loads.random([0.9, 0.4], 2).s), 2e8, "rg316, RG-179,RG-174")
    assert worst_db(design, 2e8, lossy=True) < -40
    rows = records(design, "cut_list")
    assert {row["cable"] for row in rows} < {"RG-316", "RG-179", "RG-174"}
    assert any("same impedance" in note for note in design.notes)
    for part, row in zip(design.circuit.parts, rows, strict=True):
        cable, metres = cable_at(row["cable"], 2e8), row["length_mm"] / 1e3
        assert part.element.z0 == cable.z0
        assert part.element.delay == pytest.approx(metres / (cable.velocity_factor * LIGHT), rel=1e-12, abs=0)
        assert 8.685889638 * part.element.loss.nepers(2e8) == pytest.approx(metres * cable.db_per_metre)


def test_a_cable_of_another_impedance_than_the_ports_behind_feeds(loads, worst_db):
    design = coax(Block([2.4e9], loads.random([0.7, 0.5], 4).s), 2.4e9, ["RG-179"], feed_degrees=700)
    impedances = {part.name.startswith("Tfeed"): part.element.z0 for part in design.circuit.parts}
    assert impedances == {True: 50, False: 75}
    assert worst_db(design, 2.4e9, lossy=True) < -40
    assert min(row["length_mm"] for row in records(design, "cut_list")) >= 10


def test_a_band_and_a_limit_on_the_pieces(antennas, worst_db):
    path = antennas / "two_loops.s2p"
    design = coax(path, 128e6, "RG-213", band=(127.3e6, 128.7e6))
    assert worst_db(design, np.linspace(127.3e6, 128.7e6, 15), lossy=True) <= -10
    assert (
        "`max_lines=2` stands in the way" in coax(path, 128e6, "RG-213", effort=0.01, max_lines=2).shortfall
    )


def test_the_error_of_a_millimetre_is_what_a_longer_piece_gives(antennas):
    design = coax(antennas / "two_loops.s2p", 128e6, "RG-316", effort=0.01)
    cable, nominal = cable_at("RG-316", 128e6), design.s(128e6, loaded=True)[0]
    for row in records(design, "cut_list"):
        piece = {row["name"]: cable.line((row["length_mm"] + 0.1) / 1e3)}
        longer = design.circuit.mapped(lambda part, piece=piece: piece.get(part.name, part.element))
        change = replace(design, circuit=longer).s(128e6, loaded=True)[0] - nominal
        assert 20 * np.log10(10 * np.linalg.norm(change, 2)) == pytest.approx(row["error_per_mm_db"], abs=0.1)


def test_the_crest_of_the_standing_wave_is_held_to_the_cables_rating():
    """A 50 ohm cable that carries P watts at a standing-wave ratio r has a crest of sqrt(50 P r) volts."""
    load = Block([1e8], [[[0.6 * np.exp(1j)]]])
    design = coax(load, 1e8, "50:0.7:0dB/m", power=100)
    lead = design.circuit.parts[0].element
    circuit = tlsynth.Circuit(["radio1", "antenna1"])
    circuit.add(replace(lead, delay=0.9e-8), "radio1", "antenna1")
    (row,) = records(replace(design, circuit=circuit), "stress")
    assert row["rms_voltage_v"] == pytest.approx(np.sqrt(50 * 100 * (1 - 0.6**2) * 4), rel=0.005)
    met, sentence = check_parts(coax(load, 1e8, "RG-316", power=1e5))
    assert not met
    assert "rated for 900 V" in sentence


def test_splicing_drops_a_lead_and_joins_pieces_in_a_row():
    wires = [
        Wire(0, 2, 1.0, 0.3),
        Wire(2, 3, 1.0, 0.5),
        Wire(3, 1, 1.0, 0.25),
        Wire(2, 4, 1.0, 0.1),
        Wire(4, OPEN, 0.7, 1.0),
    ]
    assert [wire[:4] for wire in spliced(Wiring.of(1, wires)).wires] == [
        (0, 1, 1.0, 0.75),
        (0, 2, 1.0, 0.1),
        (2, OPEN, 0.7, 1.0),
    ]
