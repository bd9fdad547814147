"""Pass rates, intervals and sensitivities, against cases that can be worked out by hand."""

import numpy as np
import pytest
from scipy.stats import binomtest, truncnorm

from tlsynth import Design
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block, Board, Circuit, Line, Resistor
from tlsynth.lines.etching import traces
from tlsynth.lines.laminates import laminate
from tlsynth.tolerance import estimate_yield, sampling
from tlsynth.tolerance.yield_estimate import confidence_interval

F0 = 1e9


def termination():
    circuit = Circuit(["in"])
    circuit.add(Resistor(50), "in", "0")
    return Design(circuit, F0)


def transformer(z0=100.0):
    """A quarter wave that matches an antenna of z0 squared over 50 ohm."""
    circuit = Circuit(["radio", "antenna"])
    circuit.add(Line.quarter_wave(z0, F0), "radio", "antenna")
    reflection = (z0**2 - 50**2) / (z0**2 + 50**2)
    return Design(circuit, F0, load=Block([0.5e9, 1.5e9], [[[reflection]]] * 2))


def share_within(low, high, tolerance):
    return float(np.diff(truncnorm(-3, 3, scale=tolerance / 3).cdf([low, high]))[0])


def test_the_pass_rate_of_a_resistor():
    estimate = estimate_yield(termination(), samples=50_000, return_loss_db=40, parts_percent=5)
    expected = share_within(0.99 / 1.01 - 1, 1.01 / 0.99 - 1, 0.05)
    assert estimate.pass_rate == pytest.approx(expected, abs=0.006)  # three standard errors
    assert len(estimate.tally.kept) == sampling.KEPT
    assert estimate.verdict.passed and len(estimate.verdict.checks) == 3
    assert estimate.worst[0].simulated == pytest.approx(0.05 / 1.95, rel=0.01)
    assert estimate.worst[0].error == pytest.approx(estimate.tally.largest[0])


@pytest.mark.parametrize("limit", [{"return_loss_db": 30}, {"delivered_percent": 99.9}])
def test_the_pass_rate_of_a_transformer(limit):
    estimate = estimate_yield(transformer(), samples=20_000, er_percent=0, impedance_percent=10, **limit)
    ratio = np.sqrt((1 + 10**-1.5) / (1 - 10**-1.5))
    assert estimate.pass_rate == pytest.approx(share_within(1 / ratio - 1, ratio - 1, 0.1), abs=0.01)
    assert estimate.verdict.passed


def test_the_interval_is_clopper_and_pearsons():
    for passed, samples in [(0, 10), (10, 10), (1, 1), (37, 50), (1990, 2000)]:
        assert confidence_interval(passed, samples) == pytest.approx(
            binomtest(passed, samples).proportion_ci()
        )


def test_sensitivities_are_ranked_at_the_bottom_of_a_null():
    circuit = Circuit(["in"])
    circuit.add(Resistor(10), "in", "between", name="small")
    circuit.add(Resistor(40), "between", "0", name="large")
    first, second = estimate_yield(Design(circuit, F0), return_loss_db=40, confirm=0).sensitivities
    assert (first.variable.name, second.variable.name) == ("large value", "small value")
    assert (first.percent, second.percent) == pytest.approx((1e4 * 0.8 / 99.2, 1e4 * 0.2 / 99.8))


def test_a_band_is_judged_and_confirmed_at_its_worst_edge():
    design = transformer().on_board(laminate("FR4"))
    estimate = estimate_yield(design, samples=200, band=(0.7e9, 1.1e9), return_loss_db=15)
    assert estimate.pass_rate == 0 and "nominal design itself misses" in estimate.warnings[0]
    assert {sample.frequency for sample in estimate.worst} == {0.7e9}
    assert estimate.verdict.passed
    assert estimate.worst[0].simulated == pytest.approx(estimate.worst[0].error, abs=1e-9)


def test_ngspice_exposes_a_batch_that_is_wrong(monkeypatch):
    from tlsynth.tolerance import variation

    monkeypatch.setattr(variation, "lumped_admittance", lambda element, value, omega: 1.001 / value + 0j)
    assert estimate_yield(termination(), samples=10, confirm=1).verdict.status == "failed"


def test_a_usual_limit_that_the_design_misses_is_eased_and_says_so():
    estimate = estimate_yield(transformer(), samples=10, band=(0.7e9, 1.3e9), confirm=0)
    nominal = 10 * np.log10(1 + (4 / 3 / np.cos(0.35 * np.pi)) ** 2)
    assert estimate.study.criteria[0].limit == pytest.approx(nominal - 3, abs=0.1)
    assert "eased" in estimate.headline and estimate.verdict.status == "not validated"


def test_a_seed_fixes_every_sample_however_they_are_batched(monkeypatch):
    def errors(**settings):
        return estimate_yield(transformer(), confirm=0, **settings).tally.kept

    first = errors(samples=300, seed=4)
    assert len(np.unique(first)) == 300 and not np.isin(errors(samples=300, seed=5), first).any()
    monkeypatch.setattr(sampling, "_LARGEST_BATCH", 7)
    assert errors(samples=100, seed=4) == pytest.approx(first[:100], abs=1e-14)


def test_strips_that_are_etched_away_fail():
    design = transformer().on_board(laminate("RO4003C"))
    width = next(traces(design)).width
    estimate = estimate_yield(design, samples=5000, etch=3 * width, line_etch=0, return_loss_db=0.01)
    assert estimate.pass_rate == pytest.approx(share_within(-0.8, 3, 3), abs=0.02)
    assert estimate.tally.broken + estimate.tally.passed == 5000
    assert "has lost" in estimate.warnings[-1] and estimate.verdict.passed


def test_a_tolerance_that_leaves_the_model_is_named():
    with pytest.raises(InputError, match="`height_percent`, the metal"):
        estimate_yield(transformer().on_board(Board(3, 72e-6, 35e-6)))


def test_air_has_no_tolerance_of_permittivity():
    estimate = estimate_yield(transformer().on_board(Board(1, 1e-3)), samples=50, confirm=1)
    assert estimate.tolerances.er == 0 and estimate.pass_rate == 1 and estimate.verdict.passed


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"samples": 0}, "`samples`"),
        ({"samples": 10**12}, "`samples`"),
        ({"samples": 10.5}, "`samples`"),
        ({"seed": -1}, "`seed`"),
        ({"confirm": 1000}, "`confirm`"),
        ({"etch": 25}, "did you mean 25um"),
        ({"etch": 25e-6}, "`etch` would do nothing: this design has no line on a board"),
        ({"parts_percent": 1}, "`parts_percent` .* no lumped part"),
        ({"er_percent": float("nan")}, "`er_percent`"),
        ({"er_percent": 80}, "the most is 50"),
        ({"return_loss_db": -15}, "`return_loss_db` must be above zero"),
        ({"isolation_db": 20}, "`isolation_db`: this design has no isolation"),
        ({"delivered_percent": 100}, "`delivered_percent` must be below 100"),
        ({"band": (0.9, 1.1)}, "did you mean 0.9GHz"),
        ({"band": (1.1e9, 0.9e9)}, "`band` must have its lower edge first"),
        ({"band": 1e9}, "lower and an upper"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": 10**6}, "jobs"),
    ],
)
def test_bad_input_names_its_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        estimate_yield(transformer(), **settings)
