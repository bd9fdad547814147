from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import tlsynth
from tlsynth import InputError, Line, Resistor, Sweep, combiner, divider, gysel, wilkinson
from tlsynth.analysis.figures import db
from tlsynth.synthesis.catalogue import family_of

F0 = 1e9
WIDE = np.linspace(0, 4 * F0, 33)


def values(design, kind, field):
    return [getattr(part.element, field) for part in design.circuit.parts if isinstance(part.element, kind)]


def assert_sound(design):
    s = design.s(WIDE)
    assert s == approx(s.swapaxes(1, 2), abs=1e-10)
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() < 1 + 1e-10
    assert family_of(design).closed_form(design, WIDE).s == approx(s, abs=1e-10)


def test_etched_dividers_are_matched_isolated_and_in_phase():
    rng = np.random.default_rng(4)
    for trial in range(30):
        ways, split = (2, rng.uniform(-15, 15)) if trial % 2 else (int(rng.integers(2, 9)), 0)
        asked = {"f0": F0, "z0": 10 ** rng.uniform(0, 3), "ways": ways, "split_db": split}
        for design in (gysel(**asked), wilkinson(**asked, sections=int(rng.integers(1, 9)))):
            s = design.s(F0)[0]
            assert {port.z0 for port in design.ports} == {asked["z0"]}
            assert max(abs(s[0, 0]), np.abs(s[1:, 1:]).max()) < 1e-10
            assert s[1, 0] / s[2:, 0] == approx(10 ** (split / 20))
            assert np.linalg.norm(s[:, 0]) == approx(1)
            assert_sound(design)


def test_an_unequal_wilkinson_has_the_textbook_values():
    k = np.sqrt(2)  # twice the power to the first output
    design, strong = wilkinson(f0=F0, split_db=20 * np.log10(k)), 50 * np.sqrt((1 + k**2) / k**3)
    assert values(design, Line, "z0") == approx([strong, 50 / np.sqrt(k), k**2 * strong, 50 * np.sqrt(k)])
    assert values(design, Resistor, "resistance") == approx([50 * (k + 1 / k)])


def test_an_n_way_wilkinson_has_a_star_of_z0():
    design = wilkinson(f0=F0, z0=75, ways=3)
    assert values(design, Line, "z0") == approx([75 * np.sqrt(3)] * 3)
    assert values(design, Resistor, "resistance") == approx([75] * 3)


def test_a_gysel_has_grounded_loads_of_z0():
    loads = [part for part in gysel(f0=F0, ways=4).circuit.parts if isinstance(part.element, Resistor)]
    assert [(part.element.resistance, part.nets[1]) for part in loads] == [(50, "0")] * 4


@pytest.mark.parametrize(("sections", "band"), [(2, 66.7), (3, 100), (5, 140)])
def test_a_chebyshev_wilkinson_is_matched_and_isolated_over_its_band(sections, band):
    s = wilkinson(f0=F0, sections=sections, bandwidth=band).s(F0 * np.linspace(1 - band / 200, 1, 200))
    k = 1 / np.sqrt(8) / np.cosh(sections * np.arccosh(1 / np.sin(np.pi * band / 400)))
    assert np.abs(s[:, 0, 0]).max() == approx(k / np.hypot(1, k))
    assert np.abs(s[:, 1:, 1:]).max() < k


@pytest.mark.parametrize("ways", [2, 3, 4, 8])
def test_a_line_divider_is_ideal_at_low_frequency(ways):
    design = divider(f0=F0, z0=75, ways=ways)
    ideal = np.zeros((ways + 1, ways + 1))
    ideal[0, 1:] = ideal[1:, 0] = ways**-0.5
    assert [port.z0 for port in design.ports] == [75] + [75 * ways] * ways
    assert design.s(0)[0] == approx(ideal, abs=1e-10)
    assert_sound(divider(f0=F0, ways=ways, degrees=90, line_impedance=93))


def test_the_combiner_adds_opposed_inputs_and_absorbs_like_ones():
    s = combiner(f0=F0).s(0)[0]
    assert s @ [0, 1, -1] == approx([np.sqrt(2), 0, 0], abs=1e-10)
    assert s @ [0, 1, 1] == approx([0, 0, 0], abs=1e-10)
    assert_sound(combiner(f0=F0, degrees=90, balun_impedance=100, hybrid_impedance=50))


@pytest.mark.parametrize(("make", "asked"), [(divider, {}), (divider, {"ways": 4}), (combiner, {})])
def test_chokes_lose_the_isolation_at_low_frequency(make, asked):
    ideal, real = make(f0=1e7, **asked), make(f0=1e7, choke=1e-4, **asked)
    assert db(real.s(1e3)[0, 1:, 1:]).max() > -10 > -80 > db(ideal.s(1e3)[0, 1:, 1:]).max()
    assert real.s(1e7) == approx(ideal.s(1e7), abs=0.03)
    assert "common-mode impedance is infinite" in ideal.notes[0]
    assert not real.notes


@pytest.mark.parametrize(
    ("make", "asked"),
    [
        (wilkinson, {"split_db": 4, "sections": 3, "bandwidth": 100, "z0": 75}),
        (wilkinson, {"ways": 5, "sections": 2}),
        (gysel, {"ways": 3}),
        (gysel, {"split_db": -3, "z0": 12.5}),
        (divider, {"degrees": 90}),
        (divider, {"degrees": 90, "ways": 4, "z0": 12.5}),
        (divider, {"degrees": 90, "ways": 4, "choke": 1e-7}),
        (combiner, {"degrees": 90}),
        (combiner, {"degrees": 90, "choke": 1e-7}),
    ],
)
def test_ngspice_agrees_through_the_half_wave_points(make, asked):
    verdict = tlsynth.validate(replace(make(f0=F0, **asked), sweep=Sweep(F0 / 4, 4 * F0, 16)))
    assert verdict.passed, verdict.headline


@pytest.mark.parametrize(
    ("make", "asked", "cause"),
    [
        (wilkinson, {"ways": 1}, "one way divides nothing"),
        (divider, {"ways": 1}, "one way divides nothing"),
        (gysel, {"ways": 10**9}, "from 2 to 64"),
        (wilkinson, {"ways": 3, "split_db": 3}, "unequal split has two ways"),
        (wilkinson, {"split_db": float("inf")}, "`split_db` must be from"),
        (wilkinson, {"ways": 64, "sections": 8}, "over 128 lines"),
        (wilkinson, {"bandwidth": 50}, "`sections=2` or more"),
        (combiner, {"z0": -1}, "`z0` must be above zero"),
        (combiner, {"choke": 10}, "as in 10uH"),
        (divider, {"length": 40}, "as in 4cm"),
        (divider, {"length": 0.04, "degrees": 10}, "not both"),
        (divider, {"velocity_factor": 0.7}, "give `length`"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(make, asked, cause):
    with pytest.raises(InputError, match=cause):
        make(f0=F0, **asked)


def test_a_hard_design_names_a_better_family():
    assert "coupled-line" in wilkinson(f0=F0, split_db=12).warnings[0]
    assert "tree" in wilkinson(f0=F0, ways=16).warnings[0]
    assert "wilkinson" in divider(f0=F0, ways=8).warnings[0]
    assert wilkinson(f0=F0, ways=4).warnings == ()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("wilkinson", wilkinson(f0=F0)),
        (
            "wilkinson --split 3 --sections 2 --bandwidth 60",
            wilkinson(f0=F0, split_db=3, sections=2, bandwidth=60),
        ),
        ("gysel --ways 3 --z0 75", gysel(f0=F0, ways=3, z0=75)),
        ("divider --ways 4 --choke 1uH --degrees 9", divider(f0=F0, ways=4, choke=1e-6, degrees=9)),
        ("combiner --balun-impedance 100 --length 1cm", combiner(f0=F0, balun_impedance=100, length=0.01)),
    ],
)
def test_the_commands_pass_their_options_on(run, words, expected):
    assert run(*words.split(), "--f0", "1GHz", "--name", "d", "--no-validate", "--no-report").status == 0
    assert tlsynth.load("d.json").circuit == expected.circuit
