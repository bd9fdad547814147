"""Limits on any entries, and on balance, against networks whose answers are known by hand."""

import pickle
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import truncnorm

import tlsynth
from support.tabulated import F0, design_with, wave
from tlsynth import Circuit, Design, InputError, Line, Resistor, estimate_yield
from tlsynth.circuit import Block
from tlsynth.tolerance.entry_limits import entry_criteria

HALF = 20 * np.log10(0.5)


def lopsided(names=("in", "out1", "out2", "out3")):
    """No two entries are alike. The line, which is there to be varied, is a whole wave."""
    s = [
        [0.001, 0.002, 0.003, 0.0],
        [wave(0.5, 170), 0.3, 0.01, 0.02],
        [wave(0.25, -175), 0.1, 0.2, 0.03],
        [wave(0.4, 179), 0.04, 0.05, 0.15],
    ]
    parts = {"block": design_with(s), "line": Line.of_degrees(50, 360, F0)}
    ports = dict(zip(names, ["line.1", "block.2", "block.3", "block.4"], strict=True))
    return tlsynth.connect(parts, [("block.1", "line.2")], ports)


def tree(half):
    joins = [("a.output1", "b.common"), ("a.output2", "c.common")]
    return tlsynth.connect(dict.fromkeys("abc", half), joins, name="tree")


def specification(estimate):
    return estimate.as_json()["specification"]


def share_within(low, high, tolerance):
    return float(np.diff(truncnorm(-3, 3, scale=tolerance / 3).cdf([low, high]))[0])


@pytest.mark.parametrize(
    ("limit", "nominal", "passes"),
    [
        ("S21 >= -6.5dB", HALF, True),
        ("s21>-5.5", HALF, False),
        ("S21 <= -6.5 dB", HALF, False),
        ("S12 < -50", 20 * np.log10(0.002), True),
        ("S(out2, out1) <= -21", -20, False),
        ("S(2,out2) <= -21", -40, True),
        ("S(out*,in) >= -7", 2 * HALF, False),
        ("S(2-4,2-4) <= -19", -20, True),
        ("S22,S33 <= -12", 20 * np.log10(0.3), False),
        ("S31 = -12+-0.1dB", -12 - 2 * HALF, True),
        ("S31 = -12.5 \N{PLUS-MINUS SIGN} 0.1", 12.5 + 2 * HALF, False),
        ("balance(S41,S(2-3,1)) <= 6.5dB", -HALF, True),
        ("balance(S21,S31) = 6+/-0.1dB", -HALF - 6, True),
        ("balance(S31,S21) = 6+-0.1dB", 6 - HALF, False),
        ("phase(S(out*,in)) <= 20deg", 15, True),
        ("phase(S31,S21) = 14+-3", 1, True),
        ("Phase(S21,S31) = 14+-3", 29, False),
        ("phase(S21,S11) = -180+-11", 10, True),
    ],
)
def test_each_form_reads_the_entries_that_it_names(limit, nominal, passes):
    estimate = estimate_yield(
        lopsided(), limits=limit, samples=2, confirm=0, er_percent=0, impedance_percent=0
    )
    (row,) = specification(estimate)
    assert (row["nominal"], row["worst"]) == approx((nominal, nominal), abs=1e-3)
    assert estimate.pass_rate == passes
    assert any("nominal design itself misses" in warning for warning in estimate.warnings) != passes


def ohms_for(level_db):
    """The change in a series resistor of 100 ohm that gives this S21."""
    return 10 ** (-level_db / 20) - 2


@pytest.mark.parametrize(
    ("limit", "low", "high"),
    [
        ("S21 >= -6.1", -1, ohms_for(-6.1)),
        ("S21 <= -5.9", ohms_for(-5.9), 1),
        ("S21 >= -5.9", -1, ohms_for(-5.9)),
        ("S21 = -6.1+-0.15", ohms_for(-5.95), ohms_for(-6.25)),
    ],
)
def test_the_pass_rate_of_a_series_resistor(limit, low, high):
    circuit = Circuit(["a", "b"])
    circuit.add(Resistor(100), "a", "b")
    estimate = estimate_yield(
        Design(circuit, F0), limits=[limit], samples=20_000, parts_percent=10, confirm=1
    )
    assert estimate.pass_rate == approx(share_within(low, high, 0.1), abs=0.011)  # three standard errors
    assert estimate.verdict.passed and estimate.worst[0].simulated == approx(estimate.worst[0].error)


def test_a_level_is_ranked_by_the_margin_that_a_variable_uses():
    circuit = Circuit(["a", "b"])
    circuit.add(Resistor(100), "a", "b")
    (found,) = estimate_yield(Design(circuit, F0), limits="S21 >= -6.5", samples=1, confirm=0).sensitivities
    assert found.percent == approx(100 * (0.5 - 100 / 202) / (0.5 - 10 ** (-6.5 / 20)))


def test_a_wilkinson_tree_is_a_divider():
    design = tree(tlsynth.wilkinson(f0=F0))
    usual = [row["criterion"] for row in specification(estimate_yield(design, samples=2, confirm=0))]
    assert usual == ["return loss", "isolation", "amplitude error", "phase error"]
    limits = ["S(2-5,2-5) <= -40", "balance(S(*output*,a.common)) <= 0.3"]
    estimate = estimate_yield(design, samples=300, isolation_db=40, amplitude_balance_db=0.3, limits=limits)
    named_isolation, named_balance, isolation, balance = specification(estimate)
    assert 0 < isolation["pass_percent"] == named_isolation["pass_percent"] < 100
    assert 0 < balance["pass_percent"] == named_balance["pass_percent"] < 100
    assert estimate.verdict.passed and "2, 3, 4, 5" in " ".join(estimate.notes)


def test_the_isolation_of_a_tree_counts_its_worst_pair():
    """A bare tee does not isolate: each of its outputs sends half of a wave to the other."""
    tee = Circuit(["common", "output1", "output2"])
    for output in ("output1", "output2"):
        tee.add(Line.quarter_wave(50 * np.sqrt(2), F0), "common", output)
    parts = {"a": tlsynth.wilkinson(f0=F0), "b": tee}
    design = tlsynth.connect(parts, [("a.output2", "b.common")])
    (row,) = specification(estimate_yield(design, samples=2, confirm=0, isolation_db=20))
    assert row["nominal"] == approx(-HALF, abs=1e-3) and row["pass_percent"] == 0


def test_an_array_is_limited_at_its_radios():
    circuit = Circuit(["radio", "antenna"])
    circuit.add(Line.quarter_wave(50, F0), "radio", "antenna")
    design = Design(circuit, F0, load=Block([0.5e9, 1.5e9], [[[0.1]]] * 2))
    (row,) = specification(estimate_yield(design, limits="S(radio,radio) <= -10", samples=2, confirm=0))
    assert row["nominal"] == -20
    with pytest.raises(InputError, match="ports 1 to 1"):
        estimate_yield(design, limits="S21 >= -1")


def test_the_phase_balance_of_a_half_wave_balun_is_its_error_of_length():
    design = tlsynth.balun(f0=F0, form="half-wave")
    estimate = estimate_yield(design, samples=10_000, phase_balance_deg=1, return_loss_db=20, confirm=1)
    expected = share_within((179 / 180) ** 2 - 1, (181 / 180) ** 2 - 1, 0.02)
    assert estimate.pass_rate == approx(expected, abs=0.01)  # three standard errors
    (worst,) = estimate.worst
    assert worst.criterion.label == "phase balance" and worst.simulated == approx(worst.error)
    assert estimate.verdict.passed
    copy = pickle.loads(pickle.dumps(estimate.study))  # as a worker gets it
    assert copy.tally(range(50)).kept == approx(estimate.tally.kept[:50])


def test_the_balance_of_a_balun_whose_line_is_mismatched():
    design = tlsynth.balun(f0=F0, form="half-wave", line_impedance=50)
    rows = specification(estimate_yield(design, samples=2, confirm=0, band=(0.9e9, F0)))
    minus_over_plus = 1 / (np.cos(0.9 * np.pi) + 0.5j * np.sin(0.9 * np.pi))  # a 50 ohm line into 100 ohm
    expected = {
        "amplitude balance": 20 * np.log10(abs(minus_over_plus)),
        "phase balance": np.angle(-minus_over_plus, deg=True),
    }
    assert {row["criterion"]: row["nominal"] for row in rows[2:]} == approx(expected, abs=1e-3)


def test_a_balance_that_cannot_fail_says_so():
    estimate = estimate_yield(tlsynth.balun(f0=F0), samples=2, confirm=0, amplitude_balance_db=0.1)
    assert "perfect whatever the tolerances" in estimate.notes[-1]
    choked = estimate_yield(tlsynth.balun(f0=F0, choke=1e-6), samples=2, confirm=0)
    assert specification(choked)[-1]["criterion"] == "phase balance" and "perfect" not in choked.notes[-1]


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ("S21", "cannot read it"),
        ("S21 <= 20dB", "did you mean -20dB"),
        ("S11 <= 0.1", "did you mean -20dB, which is a magnitude of 0.1"),
        ("S21 = 6+-1", "did you mean -6dB"),
        ("S21 >= -6deg", "the level: cannot read"),
        ("S21 >= -1e300", "within 200 dB"),
        ("S21 = -6", "an aim and a tolerance"),
        ("S21 = -6+-0", "the tolerance must be above zero"),
        ("S51 <= -20", "no port 5"),
        ("S(0,1) <= -20", "no port 0"),
        ("S101 <= -20", r"no entry like S21 or S\(10,1\)"),
        ("S(out?,in) <= -20", "no port is named .* 'in, out1, out2, out3'"),
        ("balance(S21,S(2,1)) <= 1", "two entries or more"),
        ("phase(S21,S14) <= 1", r"S\(1,4\) is a null"),
        ("phase(S21,S31) >= 1", "takes <="),
        ("phase(S(2-4,1)) = 90+-1", "the first of two"),
        ("phase(S21,S31) <= 180", "below 180"),
        ({"S21": -6}, "a list of texts"),
        ([-6], "a list of texts"),
        (["S21 >= -7"] * 33, "up to 32"),
    ],
)
def test_a_bad_limit_is_named_with_its_cause(limits, cause):
    with pytest.raises(InputError, match=f"`limits` .*{cause}"):
        estimate_yield(lopsided(), limits=limits)


def test_a_name_that_is_another_ports_number_is_not_guessed():
    design = lopsided(("2", "1", "x", "y"))
    with pytest.raises(InputError, match="like 1-1"):
        estimate_yield(design, limits="S(2,x) <= -20")
    assert (
        specification(estimate_yield(design, limits="S(2-2,x) <= -20", samples=1, confirm=0))[0]["nominal"]
        == -40
    )


def test_a_damaged_limit_is_read_or_refused():
    design, chance = lopsided(), random.Random(0)
    for _ in range(300):
        text = list(chance.choice(["S(out*,1-2) >= -7dB", "phase(S21,S31) = 9+-3", "balance(S(2-4,in))<=1"]))
        place = chance.randrange(len(text))
        text[place : place + chance.randrange(4)] = chance.choices(
            "S()[,*<>=+-.e0129 \n\0", k=chance.randrange(3)
        )
        with suppress(InputError):
            assert 0 < entry_criteria(design, "".join(text), np.array([F0]))[0].allowance < np.inf


def test_the_command_takes_limits_by_name(run):
    tree(tlsynth.wilkinson(f0=F0)).save("tree.json")
    limits = ["S(b.output1,c.output2) <= -40dB", "phase(S21,S51) <= 1deg"]
    flags = ["--samples", 50, "--limit", limits[0], "--limit", limits[1], "--phase-balance", "2deg"]
    outcome = run("yield", "tree.json", *flags, "--json")
    expected = estimate_yield(tlsynth.load("tree.json"), samples=50, limits=limits, phase_balance_deg=2)
    assert outcome.json["specification"] == specification(expected) and len(specification(expected)) == 3
    assert outcome.json["validation"]["passed"] and Path("tree.yield.png").exists()
    assert (
        "--limit 'S61 <= -20': there is no port 6"
        in run("yield", "tree.json", "--limit", "S61 <= -20").refusal
    )


def test_a_perfect_null_prints_as_beyond_100_db_and_a_name_stays_text(run):
    lopsided(("in", r"$\x$", "b", "c")).save("odd.json")
    outcome = run(
        "yield",
        "odd.json",
        "--samples",
        5,
        "--no-validate",
        "--limit",
        r"S14,S(in,c) <= -30",
        "--limit",
        r"S($\x$,in) >= -7",
    )
    assert outcome.status == 0 and "< -100" in outcome.stdout and "-300" not in outcome.stdout


def test_the_plot_shows_a_level_as_a_level():
    figure = estimate_yield(lopsided(), limits="S21 >= -7", samples=5, confirm=0).plot()
    axes = figure.subfigs[0].axes[0]
    (nominal,) = (line for line in axes.lines if line.get_label() == "nominal")
    assert nominal.get_ydata() == approx(HALF)
    assert axes.get_ylabel() == "S21 (dB)" and axes.get_ylim()[0] < -7 < HALF < axes.get_ylim()[1]
