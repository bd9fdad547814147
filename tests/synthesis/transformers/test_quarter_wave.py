from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from pytest import approx

import tlsynth
from tlsynth import InputError, Sweep, quarter_wave

F0 = 1e9


def worst_in_band(design, band):
    return np.abs(design.s(F0 * np.linspace(1 - band / 200, 1, 201))[:, 0, 0]).max()


def test_the_responses_are_exactly_maximally_flat_and_chebyshev():
    rng, f = np.random.default_rng(4), np.linspace(0, 2 * F0, 41)
    x = np.cos(np.pi / 2 * f / F0)
    for _ in range(60):
        sections, band, ratio = int(rng.integers(1, 17)), rng.uniform(2, 190), 10 ** rng.uniform(-3, 3)
        asked = {"source": 75, "load": 75 * ratio, "f0": F0, "sections": sections}
        chebyshev, edge = Chebyshev.basis(sections), np.sin(np.pi * band / 400)
        for design, shape in (
            (quarter_wave(**asked), x**sections),
            (quarter_wave(**asked, bandwidth=band), chebyshev(x / edge) / chebyshev(1 / edge)),
        ):
            k = abs(ratio - 1) / (2 * np.sqrt(ratio)) * np.abs(shape)
            assert np.abs(design.s(f)[:, 0, 0]) == approx(k / np.hypot(1, k), abs=1e-8)


def test_two_binomial_sections_are_at_the_fourth_roots():
    assert quarter_wave(source=10, load=160, f0=F0, sections=2).spec["line_ohm"] == approx([20, 80])


@pytest.mark.parametrize("response", ["binomial", "chebyshev"])
def test_any_two_of_sections_band_and_ripple_fix_the_third(response):
    asked = {"load": 150, "f0": F0, "response": response}
    fewest = quarter_wave(**asked, bandwidth=100, ripple=0.02)
    fewer = quarter_wave(**asked, bandwidth=100, ripple=0.02, sections=fewest.spec["sections"] - 1)
    assert worst_in_band(fewest, 100) == approx(fewest.spec["ripple"])
    assert worst_in_band(fewest, 100) <= 0.02 < worst_in_band(fewer, 100)
    assert fewest.shortfall is None
    assert "more sections" in fewer.shortfall
    design = quarter_wave(**asked, sections=3, ripple=0.02)
    assert worst_in_band(design, design.spec["bandwidth"]) == approx(0.02)


def test_equal_resistances_need_no_steps():
    assert quarter_wave(load=50, f0=F0, sections=3, ripple=0.1).spec["line_ohm"] == [50] * 3


def test_ngspice_agrees_through_the_half_wave_points():
    design = quarter_wave(source=75, load=10, f0=F0, sections=6, bandwidth=120)
    assert tlsynth.validate(replace(design, sweep=Sweep(F0 / 4, 4 * F0, 16))).passed
    assert "transformer" in design.warnings[0]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"load": -100}, "`load` must be above zero"),
        ({"sections": 1000}, "from 1 to 16"),
        ({"ripple": 0.5}, "with no transformer"),
        ({"ripple": 20}, "a reflection"),
        ({"bandwidth": 200}, "`bandwidth` must be from"),
        ({"response": "elliptic"}, "binomial or chebyshev"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(asked, cause):
    with pytest.raises(InputError, match=cause):
        quarter_wave(f0=F0, **asked)


def test_the_command_exits_1_when_the_ripple_is_missed(run):
    words = ["quarter-wave", "--f0", "1GHz", "--no-validate", "--no-report"]
    assert run(*words).status == 0
    assert run(*words, "--sections", 2, "--bandwidth", 120, "--ripple", 0.01).status == 1
