"""`tlsynth yield` as users run it."""

from dataclasses import replace
from pathlib import Path

import pytest

import tlsynth
from validation.benchmarks.tolerance import peer_s

F0 = 1e9
ROGERS = tlsynth.laminate("RO4003C")
ALL = ["return loss", "isolation", "amplitude error", "phase error"]
TWO_PORT = ["return loss", "amplitude error"]


@pytest.fixture
def saved(run):
    tlsynth.branchline(coupling_db=3, f0=F0).on_board(ROGERS).save("b.json")
    return "b.json"


@pytest.mark.parametrize(
    ("make", "criteria"),
    [
        (lambda: tlsynth.quadrature(f0=F0), ALL),
        (lambda: tlsynth.coupled_line(coupling_db=30, f0=F0), ALL),
        (lambda: tlsynth.interdigital(coupling_db=6, fingers=4, f0=F0, board=ROGERS), ALL),
        (lambda: tlsynth.wilkinson(ways=3, f0=F0).on_board(ROGERS), ALL),
        (lambda: tlsynth.combiner(f0=F0).on_board(ROGERS), ALL),
        (lambda: tlsynth.balun(f0=F0), TWO_PORT),
    ],
    ids=["lumped", "weak coupler", "interdigital", "divider", "floating lines", "balun"],
)
def test_each_layout_has_a_usual_specification(make, criteria):
    estimate = tlsynth.estimate_yield(make(), samples=200, confirm=1)
    rows = estimate.as_json()["specification"]
    assert [row["criterion"] for row in rows] == criteria
    assert rows[0]["worst"] < rows[0]["nominal"]
    assert estimate.pass_rate > 0.5 and estimate.verdict.passed and not estimate.warnings[1:]


def test_scikit_rf_agrees_on_the_samples_of_an_array(antennas):
    design = tlsynth.decouple(antennas / "three_monopoles.s3p", f0=F0, method="standard").on_board(ROGERS)
    estimate = tlsynth.estimate_yield(replace(design, spec={}), samples=4, confirm=1)
    study = estimate.study
    for row, errors in zip(study.draw(range(4)), estimate.tally.kept, strict=True):
        s = abs(peer_s(study.variation.circuit(design.circuit, row), design.load))
        assert errors == pytest.approx([s.diagonal().max(), max(s[0, 1], s[0, 2], s[1, 2])], abs=1e-7)
    assert estimate.verdict.passed


def test_a_decouplers_own_band_is_judged(antennas):
    design = tlsynth.decouple(antennas / "two_monopoles.s2p", f0=F0, method="standard")
    banded = replace(design, spec={"band_hz": [0.99e9, 1.02e9]})
    judged = tlsynth.estimate_yield(banded, samples=2, confirm=0).study.frequencies
    assert (judged[0], judged[-1]) == (0.99e9, 1.02e9) and F0 in judged


def test_no_flags_are_needed(run, saved):
    outcome = run("yield", saved)
    assert outcome.status == 0
    assert "95 % confidence" in outcome.stdout and "Verdict: passed" in outcome.stdout
    assert Path("branchline.yield.png").read_bytes().startswith(b"\x89PNG")


def test_json_equals_python_and_a_low_yield_can_fail(run, saved):
    flags = "--samples 300 --seed 3 --isolation 35dB --etch 1mil --er-tolerance 3% --band 995MHz:1005MHz"
    outcome = run("yield", saved, *flags.split(), "--min-yield", 99, "--no-validate", "--json", "-o", "out")
    settings = {"isolation_db": 35, "etch": 25.4e-6, "er_percent": 3, "band": (995e6, 1005e6)}
    expected = tlsynth.estimate_yield(tlsynth.load(saved), samples=300, seed=3, confirm=0, **settings)
    assert outcome.status == 1 and 0 < expected.pass_rate < 0.99
    extra = {"shortfall": "the yield is below 99 %", "files": [str(Path("out/branchline.yield.png"))]}
    assert outcome.json == expected.as_json() | extra


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--samples -5", "--samples must be"),
        ("--etch 25", "did you mean 25um"),
        ("--band 0.9:1.1GHz", "unit"),
        ("--delivered 80", "--delivered: this design has no delivered power"),
        ("--part-tolerance 1", "--part-tolerance would do nothing"),
        ("--return-loss -3", "--return-loss must be above zero"),
        ("--min-yield 200", "--min-yield"),
        ("-o b.json", "not a folder"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(run, saved, flags, cause):
    assert cause in run("yield", saved, *flags.split()).refusal
    assert [path.name for path in Path().iterdir()] == [saved]
