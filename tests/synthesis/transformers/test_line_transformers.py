from dataclasses import replace
from math import gcd, log, pi

import numpy as np
import pytest
from pytest import approx

import tlsynth
from tlsynth import InputError, Line, Sweep, balun, transformer
from tlsynth.analysis.figures import db
from tlsynth.synthesis.catalogue import family_of

F0 = 1e9
WIDE = np.linspace(0, 4 * F0, 33)
RATIOS = [(a, b) for a in range(1, 10) for b in range(1, 10) if gcd(a, b) == 1]


def lines(design):
    return [part.element for part in design.circuit.parts if isinstance(part.element, Line)]


def test_every_guanella_ratio_is_a_matched_delay():
    for a, b in [*RATIOS, (55, 89), (1, 30)]:
        for make in (transformer, balun):
            design = make(source=7 * a * a, load=7 * b * b, f0=F0, degrees=90)
            assert [line.z0 for line in lines(design)] == approx([7 * a * b] * design.spec["lines"])
            delay = np.exp(-0.5j * pi * WIDE / F0)
            assert design.s(WIDE) == approx(np.multiply.outer(delay, [[0, 1], [1, 0]]), abs=1e-10)


def test_the_ruthroff_form_saves_one_line_and_is_matched_at_dc():
    for a, b in RATIOS:
        asked = {"source": 7 * a * a, "load": 7 * b * b, "f0": F0}
        design = transformer(**asked, form="ruthroff")
        assert len(lines(design)) == max(1, len(lines(transformer(**asked))) - 1)
        assert design.s(0)[0] == approx(np.array([[0, 1], [1, 0]]), abs=1e-10)


def test_closed_forms_hold_with_chokes_and_other_cable():
    rng = np.random.default_rng(4)
    for a, b in RATIOS[::2]:
        asked = {"f0": F0, "degrees": 90, "line_impedance": rng.uniform(20, 200)}
        asked["choke"] = rng.choice([None, 1e-8, 1e-6])
        designs = [
            transformer(source=7 * a * a, load=7 * b * b, form=f, **asked) for f in ("guanella", "ruthroff")
        ]
        designs += [balun(load=rng.choice([12.5, 50, 200]), **asked), balun(form="ruthroff", **asked)]
        for design in designs:
            assert family_of(design).closed_form(design, WIDE).s == approx(design.s(WIDE), abs=1e-10)


@pytest.mark.parametrize("most", [1, 2, 4, 7])
def test_the_best_ratio_beats_every_other_within_the_limit(most):
    reachable = {(1, 1)}
    for _ in range(most - 1):
        reachable |= {grown for a, b in reachable for grown in ((a + b, b), (a, a + b))}
    for load in 50 * np.exp(np.random.default_rng(most).uniform(-4, 4, 40)):
        design = transformer(source=50, load=load, f0=F0, max_lines=most)
        a, b = min(reachable, key=lambda ratio: abs(log(load * (ratio[0] / ratio[1]) ** 2 / 50)))
        assert design.spec["ratio"] == [a, b]
        assert len(lines(design)) <= most
        assert design.spec["mismatch"] == approx(abs(design.s(0)[0, 0, 0]))


def test_the_line_limit_counts_lines_of_the_form_asked_for():
    asked = {"source": 45, "load": 125, "f0": F0, "max_lines": 3}
    assert transformer(**asked, form="ruthroff").spec["ratio"] == [3, 5]
    assert transformer(**asked).spec["ratio"] == [2, 3]
    assert "`max_lines`" in transformer(source=50, load=5000, f0=F0, max_lines=2).warnings[0]


def test_the_4_cm_example():
    design = transformer(source=50, load=200, f0=F0, form="ruthroff", degrees=0.1333 * 360)
    assert -db(design.s(F0)[0, 0, 0]) == approx(20.12, abs=0.005)
    cable = transformer(f0=F0, length=0.04, velocity_factor=0.5)
    assert lines(cable)[0].delay == approx(0.08 / 299792458)


def test_a_choke_sets_the_low_frequency_corner():
    # It shunts the 50 ohm side, where source and load make 25 ohm together.
    design = transformer(f0=1e8, form="ruthroff", choke=1e-4, degrees=0.01)
    assert abs(design.s(25 / (2 * pi * 1e-4))[0, 1, 0]) ** 2 == approx(0.5, abs=1e-6)
    assert "low-frequency limit" in transformer(f0=1e8).notes[0]


@pytest.mark.parametrize(("form", "load"), [("guanella", 75), ("ruthroff", 300), ("half-wave", 300)])
def test_a_balun_has_a_floating_load(form, load):
    design = balun(f0=F0, z0=75, form=form)
    assert [(port.z0, port.is_floating) for port in design.ports] == [(75, False), (load, True)]
    assert abs(design.s(F0)[0, 1, 0]) == approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("make", "asked"),
    [
        (transformer, {"source": 45, "load": 125}),
        (transformer, {"source": 64, "load": 25, "form": "ruthroff"}),
        (transformer, {"source": 50, "load": 75, "choke": 1e-7}),
        (transformer, {"source": 12.5, "load": 200, "form": "ruthroff", "choke": 1e-7}),
        (balun, {}),
        (balun, {"load": 200}),
        (balun, {"load": 450, "choke": 1e-7}),
        (balun, {"form": "ruthroff", "choke": 1e-7}),
        (balun, {"form": "half-wave", "degrees": None}),
    ],
)
def test_ngspice_agrees_through_the_half_wave_points(make, asked):
    design = make(f0=F0, **{"degrees": 90} | asked)
    verdict = tlsynth.validate(replace(design, sweep=Sweep(F0 / 4, 4 * F0, 16)))
    assert verdict.passed, verdict.headline


@pytest.mark.parametrize(
    ("make", "asked", "cause"),
    [
        (transformer, {"source": -50}, "`source` must be above zero"),
        (transformer, {"load": 0}, "`load` must be above zero"),
        (transformer, {"load": 50 + 5j}, "must be a number"),
        (transformer, {"load": 1e9}, "times apart"),
        (transformer, {"max_lines": 0}, "`max_lines` must be from 1"),
        (transformer, {"form": "half-wave"}, "guanella or ruthroff"),
        (transformer, {"degrees": float("nan")}, "`degrees` must be from"),
        (transformer, {"line_impedance": -1}, "`line_impedance` must be"),
        (balun, {"choke": -1e-6}, "`choke` must be above zero"),
        (balun, {"form": "half-wave", "choke": 1e-6}, "would do nothing"),
        (balun, {"form": "half-wave", "degrees": 90}, "180 degrees"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(make, asked, cause):
    with pytest.raises(InputError, match=cause):
        make(f0=F0, **asked)


def test_the_command_reports_the_mismatch_that_remains(run):
    flags = ["--source", 50, "--load", 75, "--max-lines", 3, "--form", "ruthroff", "--no-report"]
    outcome = run("transformer", "--f0", "30MHz", *flags, "--json")
    assert (outcome.status, outcome.json["figures"]["voltage_ratio"]) == (0, "3:4")
    seen = 75 * 9 / 16
    assert outcome.json["figures"]["mismatch"] == approx((50 - seen) / (50 + seen))


def test_the_balun_command_reports_balance(run):
    outcome = run("balun", "--f0", "10MHz", "--choke", "10uH", "--json", "--no-report", "--no-validate")
    assert outcome.json["figures"]["common_mode_rejection_db"] == approx(db(1 + 2j * 200 * pi / 25))
