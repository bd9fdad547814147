"""Decouplers of capacitors and inductors."""

import csv
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares

import tlsynth
from tlsynth.circuit import Block, Capacitor, Inductor
from tlsynth.report.summary import summarise
from tlsynth.synthesis.catalogue import check_parts, check_specification
from tlsynth.synthesis.decoupling.lumped.lumped_response import LoadedLumps
from tlsynth.synthesis.decoupling.lumped.pi_starts import fresh_start
from tlsynth.synthesis.decoupling.lumped.sizing import Sizing
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.objective import Emphasis, NetworkObjective
from tlsynth.synthesis.decoupling.search.problem import Problem

E24 = {10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91}
SAMPLES = {
    "two_loops.s2p": 128e6,
    "two_monopoles.s2p": 1e9,
    "three_monopoles.s3p": 1e9,
    "square_of_four.s4p": 1e9,
}


def lumped(load, f0=1e9, effort=0.05, **options):
    return tlsynth.decouple(load, f0, parts="lumped", effort=effort, **options)


def value(element):
    return element.inductance if isinstance(element, Inductor) else element.capacitance


def table(design, key):
    return next(table for table in summarise(design).tables if table.key == key)


def problem_of(load):
    return Problem(Block([1.0], load.s), 0, np.inf, 0, band=(1, 1))


@pytest.fixture(scope="module")
def loops(antennas):
    return lumped(antennas / "two_loops.s2p", 128e6, series="E24", power=100, q_inductor=100)


@pytest.mark.parametrize(("name", "f0"), SAMPLES.items())
def test_e24_values_decouple_the_samples_in_ngspice(name, f0, antennas, worst_db):
    design = lumped(antennas / name, f0, series="E24")
    assert worst_db(design, f0, lossy=True) <= -20
    for part in design.circuit.parts:
        assert round(10 * float(f"{value(part.element):.9e}".split("e")[0]), 6) in E24
    assert check_specification(design).met
    assert check_parts(design).met


@pytest.mark.parametrize(("sigma", "f0"), [([0.8], 433e6), ([0.97, 0.3], 21e6), ([0.9, 0.6, 0], 2.4e9)])
def test_a_random_load_is_matched_by_parts_that_can_be_bought(sigma, f0, loads, worst_db):
    design = lumped(Block([f0], loads.random(sigma, seed=len(sigma)).s), f0)
    assert worst_db(design, f0, lossy=True) < -50
    assert check_parts(design).met
    assert len(design.circuit.parts) <= 1.5 * len(sigma) * (len(sigma) + 1)  # as many as S has real entries


def test_one_resistance_gets_the_l_network_of_the_textbook():
    """From 50 to 5 ohm the loaded Q is 3, so with coils of Q 100 about 1 / (1 + 3 / 100) arrives."""
    design = lumped(Block([1e8], [[[-45 / 55]]]), 1e8, effort=0.2, q_inductor=100, q_capacitor=1e9)
    figures = {figure.key: figure.value for figure in summarise(design).figures}
    assert sorted(type(part.element).__name__ for part in design.circuit.parts) == ["Capacitor", "Inductor"]
    assert figures["delivered_worst_after_percent"] == pytest.approx(100 / 1.03, abs=0.1)
    assert (figures["q_inductor"], figures["q_capacitor"]) == (100, 1e9)


def test_the_standard_method_is_the_exact_pi(antennas, worst_db):
    design = lumped(antennas / "three_monopoles.s3p", method="standard")
    lines = tlsynth.decouple(antennas / "three_monopoles.s3p", 1e9, method="standard")
    assert len(design.circuit.parts) == 2 * 3**2 + 3
    assert design.s(1e9) == pytest.approx(lines.s(1e9), abs=1e-9)
    assert worst_db(design) < -100
    assert tlsynth.validate(design).passed
    met, sentence = check_parts(design)
    assert not met
    assert "outside the range" in sentence
    lossy = lumped(antennas / "three_monopoles.s3p", method="standard", q_inductor=30)
    assert lossy.lossless().s(1e9) == pytest.approx(design.s(1e9))
    assert worst_db(lossy, lossy=True) > -60


def test_the_search_delivers_more_than_the_pi_of_the_same_parts(loops, antennas):
    pi = lumped(antennas / "two_loops.s2p", 128e6, method="standard", q_inductor=100)
    searched, plain = (
        next(f.value for f in summarise(d).figures if f.key == "delivered_worst_after_percent")
        for d in (loops, pi)
    )
    assert searched > plain


def test_a_band_behind_feeds(antennas, worst_db):
    design = lumped(antennas / "two_monopoles.s2p", band=(0.996e9, 1.004e9), feed_degrees=[400, 0])
    assert [part.name for part in design.circuit.parts if part.name.startswith("T")] == ["Tfeed1"]
    assert worst_db(design, np.linspace(0.996e9, 1.004e9, 17), lossy=True) <= -10
    assert design.shortfall is None
    assert "less `band`" in lumped(antennas / "two_monopoles.s2p", effort=0.01, band=(0.9e9, 1.1e9)).shortfall


def test_every_start_is_exact_with_ideal_parts(loads):
    problem, stock = problem_of(loads.random([0.9, 0.5, 0.2], 1)), Stock(1e9, 50, None, None)
    nodes = Counter()
    for seed in range(30):
        lumps = fresh_start(problem, stock, np.random.default_rng(seed))
        nodes[lumps.nodes] += 1
        assert Sizing(problem, stock, lumps).merit().reflection < 1e-7
    assert set(nodes) == {6, 9, 12}


def test_the_gradient_is_that_of_the_objective(loads):
    load = loads.resonators([20, 70], [5, 9])
    problem, stock = Problem(Block(load.frequencies / 1e9, load.s), 0, np.inf, 0), Stock(1e9, 50, 20, 90)
    lumps, band = fresh_start(problem, stock, np.random.default_rng(3)), np.array([0.98, 1.03])
    objective = NetworkObjective(
        LoadedLumps(problem, stock, lumps, np.append(1, band)), Emphasis(band, 6, 3), True
    )
    steps = 1e-6 * np.eye(lumps.count)
    ahead, behind = (
        [objective.value(objective.respond(lumps.sizes + s)) for s in way] for way in (steps, -steps)
    )
    gradient = objective.quadratic(objective.respond(lumps.sizes)).gradient
    assert gradient == pytest.approx(np.subtract(ahead, behind) / 2e-6, rel=1e-4, abs=1e-6)


def test_a_second_capacitor_comes_nearer_than_one_value():
    stock = Stock(1e8, 50, None, None, "E12")
    for is_inductor, wanted in ((False, 24.4e-12), (True, 108e-9)):
        size = float(stock.size(is_inductor, wanted))
        main, extra = stock.nearest_pair(is_inductor, size)
        assert abs(stock.nearest(is_inductor, size) / size - 1) > 0.07
        assert (main - extra if is_inductor else main + extra) == pytest.approx(size, rel=0.01)


def test_stress_follows_from_ohms_law_and_the_power():
    """All of 100 W into 5 ohm is 4.47 A, and a matched port of 50 ohm has 70.7 V."""
    design = lumped(Block([1e8], [[[-45 / 55]]]), 1e8, effort=0.2, q_inductor=1e4, q_capacitor=1e4, power=100)
    rows = dict(
        zip((part.nets for part in design.circuit.parts), table(design, "stress").records(), strict=True)
    )
    series, shunt = rows["radio1", "antenna1"], rows["radio1", "0"]
    assert series["rms_current_a"] == pytest.approx(4.47, abs=0.01)
    assert (shunt["rms_voltage_v"], shunt["peak_voltage_v"]) == pytest.approx((70.7, 100), abs=0.1)
    assert series["dissipation_w"] == pytest.approx(20 * 15 / 1e4, rel=0.01)


def test_the_named_trimmers_do_what_is_promised(antennas):
    design = lumped(antennas / "two_monopoles.s2p")
    trim, random = table(design, "trim"), np.random.default_rng(1)
    names, trimmers = [part.name for part in design.circuit.parts], [row[0] for row in trim.rows]

    def built(shares):
        def varied(part):
            field = "capacitance" if isinstance(part.element, Capacitor) else "inductance"
            return replace(part.element, **{field: value(part.element) * (1 + shares[part.name])})

        return replace(design, circuit=design.circuit.mapped(varied)).s(1e9, loaded=True)[0]

    def trimmed(shares):
        def s(trims):
            return built(shares | dict(zip(trimmers, trims, strict=True)))

        return s(least_squares(lambda t: s(t).ravel().view(float), np.zeros(len(trimmers)), max_nfev=3).x)

    builds = [dict(zip(names, random.normal(0, 0.02 / 3, len(names)), strict=True)) for _ in range(200)]
    before, after = (
        20 * np.log10(np.quantile([np.linalg.norm(s(shares), 2) for shares in some], 0.9))
        for s, some in ((built, builds), (trimmed, builds[:30]))
    )
    assert 1 <= len(trimmers) <= 4
    assert before == pytest.approx(float(trim.note.split("up to ")[1].split()[0]), abs=3)
    assert after == pytest.approx(trim.rows[-1][-1], abs=3)
    assert after < before - 2


def test_the_command_writes_a_bill_of_the_values_that_it_simulates(run, antennas, tmp_path):
    words = ["--parts", "lumped", "--series", "e12", "--power", "1kW", "--effort", 0.03, "--lossy", "--json"]
    result = run("decouple", antennas / "two_loops.s2p", "--f0", "128MHz", *words).json
    assert [answer["answer"] for answer in result["verdict"].values()] == ["yes"] * 3
    elements = {part.name: part.element for part in tlsynth.load("two_loops.json").circuit.parts}
    units = {"pF": 1e-12, "nF": 1e-9, "nH": 1e-9, "uH": 1e-6}
    for row in csv.DictReader((tmp_path / "two_loops_bom.csv").read_text().splitlines()):
        number, unit = row["value"].split()
        bought = [value(elements.pop(name)) for name in row["references"].split()]
        assert bought == pytest.approx([float(number) * units[unit]] * int(row["quantity"]), rel=1e-12, abs=0)
        assert float(row["peak_voltage_v"]) > 0
    assert not elements
    assert "pads" in result["notes"][0]
    assert "Parts to trim" in (tmp_path / "two_loops.html").read_text()
