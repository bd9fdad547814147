from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import tlsynth
from tlsynth import Board, InputError, Sweep, branchline, coupled_line, lumped_coupler, quadrature, ratrace
from tlsynth.analysis.figures import db
from tlsynth.synthesis.catalogue import family_of

F0 = 1e9
WIDE = np.linspace(0, 4 * F0, 33)  # DC, and every quarter- and half-wave point


def random_couplers(count):
    rng = np.random.default_rng(4)
    for _ in range(count):
        request = {"coupling_db": rng.uniform(0.5, 40), "f0": F0, "z0": 10 ** rng.uniform(0, 3)}
        yield branchline(**request, sections=int(rng.integers(1, 7)))
        yield coupled_line(**request, sections=int(rng.choice([1, 3, 5, 7, 9])))
        yield ratrace(**request)
        yield lumped_coupler(**request)
        yield quadrature(f0=F0, z0=request["z0"])


def test_every_coupler_is_ideal_at_f0_and_lossless_everywhere():
    for design in random_couplers(12):
        s = design.s(F0)[0]
        assert [port.name for port in design.ports] == ["input", "through", "coupled", "isolated"]
        assert np.abs([*s.diagonal(), s[3, 0], s[2, 1]]).max() < 1e-10
        assert -db(s[2, 0]) == approx(design.spec["coupling_db"], abs=1e-8)
        lead = abs(np.angle(s[1, 0] / s[2, 0], deg=True))
        assert lead == approx(0 if design.family == "ratrace" else 90, abs=1e-6)
        s = design.s(WIDE)
        assert s == approx(s.swapaxes(1, 2), abs=1e-10)
        assert np.abs(s.conj().swapaxes(1, 2) @ s - np.eye(4)).max() < 1e-10
        assert family_of(design).closed_form(design, WIDE).s == approx(s, abs=1e-10)


def test_no_coupling_is_the_equal_split_and_3_is_exactly_3():
    assert abs(branchline(f0=F0).s(F0)[0, 2, 0]) ** 2 == approx(0.5, abs=1e-14)
    assert db(branchline(coupling_db=3, f0=F0).s(F0)[0, 2, 0]) == approx(-3, abs=1e-12)


def test_the_coupled_line_response_follows_the_notes():
    design, theta = coupled_line(coupling_db=10, f0=F0, z0=75), np.radians([20, 60, 90, 150])
    (even,), (odd,) = design.spec["even_ohm"], design.spec["odd_ohm"]
    assert even * odd == approx(75**2)
    assert ((even - odd) / (even + odd)) ** 2 == approx(0.1)
    coupled = np.abs(design.s(theta / (np.pi / 2) * F0)[:, 2, 0]) ** 2
    assert coupled == approx(0.1 / (1 + 0.9 / np.tan(theta) ** 2))


@pytest.mark.parametrize("sections", [1, 2, 3, 4])
def test_a_branch_line_has_one_reflection_zero_at_f0_for_each_section(sections):
    near, far = np.abs(branchline(f0=F0, sections=sections).s([1.002 * F0, 1.004 * F0])[:, [0, 3], 0])
    assert far / near == approx(2**sections, rel=0.02)


def test_weak_coupled_sections_are_those_of_small_reflection_theory():
    # There a flat three-section coupler has c/8, 5c/4, c/8.
    spec = coupled_line(coupling_db=60, f0=F0, sections=3).spec
    even, odd = np.array(spec["even_ohm"]), np.array(spec["odd_ohm"])
    assert (even - odd) / (even + odd) == approx(1e-3 * np.array([1 / 8, 5 / 4, 1 / 8]), rel=1e-5)


@pytest.mark.parametrize(
    ("coupling", "sections", "band"), [(10, 1, 60), (3, 3, 100), (20, 5, 140), (8.34, 9, 170), (10, 3, 20)]
)
def test_equal_ripple_touches_both_limits_in_turn(coupling, sections, band):
    design = coupled_line(coupling_db=coupling, f0=F0, sections=sections, bandwidth=band)
    error = -db(design.s(F0 * np.linspace(1 - band / 200, 1, 1001))[:, 2, 0]) - coupling
    turns = np.flatnonzero(np.diff(np.sign(np.diff(error)))) + 1
    extremes = error[[0, *turns, -1]]
    assert extremes == approx(design.spec["ripple_db"] * (-1) ** np.arange(sections // 2 + 2), rel=1e-3)


@pytest.mark.parametrize(
    ("make", "asked"),
    [
        (branchline, {"coupling_db": 6, "z0": 75}),
        (branchline, {"sections": 2}),
        (branchline, {"sections": 5, "coupling_db": 10, "z0": 12.5}),
        (ratrace, {"coupling_db": 5, "z0": 300}),
        (coupled_line, {"coupling_db": 20}),
        (coupled_line, {"sections": 5, "bandwidth": 130, "z0": 75}),
        (lumped_coupler, {"coupling_db": 10}),
        (quadrature, {"z0": 93}),
    ],
)
def test_ngspice_agrees_through_the_half_wave_points(make, asked):
    verdict = tlsynth.validate(replace(make(f0=F0, **asked), sweep=Sweep(F0 / 4, 4 * F0, 16)))
    assert verdict.passed, verdict.headline
    assert len(verdict.checks) > 1  # the closed form as well as the solver


@pytest.mark.parametrize(
    ("make", "asked", "cause"),
    [
        (branchline, {"coupling_db": 0}, "0 dB leaves nothing"),
        (ratrace, {"coupling_db": -10}, "did you mean 10"),
        (lumped_coupler, {"coupling_db": float("nan")}, "`coupling_db` must be from"),
        (coupled_line, {"coupling_db": 10**400}, "`coupling_db` must be from"),
        (branchline, {"coupling_db": "3"}, "must be a number"),
        (quadrature, {"z0": -50}, "`z0` must be above zero"),
        (branchline, {"sections": 0}, "`sections` must be from 1 to 6"),
        (branchline, {"sections": 2.5}, "whole number"),
        (coupled_line, {"sections": 2}, "odd number"),
        (coupled_line, {"sections": 3, "bandwidth": 0.8}, "did you mean 80"),
        (coupled_line, {"sections": 3, "board": Board(10, 1e-3)}, "one section only"),
    ],
)
def test_an_impossible_request_is_refused_with_its_cause(make, asked, cause):
    with pytest.raises(InputError, match=cause):
        make(f0=F0, **asked)


@pytest.mark.parametrize(
    ("make", "asked", "better"),
    [
        (branchline, {"coupling_db": 10}, "coupled-line"),
        (ratrace, {"coupling_db": 9}, "lumped-coupler"),
        (branchline, {"coupling_db": 0.2}, "swap its through and coupled"),
        (branchline, {"sections": 3}, "interdigital"),
        (ratrace, {"z0": 300}, "quadrature"),
        (coupled_line, {"coupling_db": 3}, "interdigital"),
        (lumped_coupler, {"coupling_db": 40}, "coupled-line"),
    ],
)
def test_a_hard_design_names_a_better_family(make, asked, better):
    assert better in " ".join(make(f0=F0, **asked).warnings)


def test_the_usual_designs_have_no_warning():
    usual = [
        branchline(f0=F0, sections=2),
        ratrace(f0=F0, coupling_db=8),
        coupled_line(f0=F0, coupling_db=10),
    ]
    assert [design.warnings for design in usual] == [(), (), ()]


def test_on_a_board_the_pair_becomes_real_strips():
    design = coupled_line(coupling_db=15, f0=F0, board=Board(10, 0.635e-3))
    assert design.circuit.parts[0].element.strips is not None
    assert -db(design.s(F0)[0, 2, 0]) == approx(15, abs=0.1)


@pytest.mark.parametrize("command", ["branchline", "ratrace", "coupled-line", "lumped-coupler", "quadrature"])
def test_each_command_needs_only_f0(run, command):
    outcome = run(command, "--f0", "945MHz", "--json", "--no-validate", "--no-report")
    assert outcome.status == 0
    assert outcome.json["figures"]["coupling_db"] == approx(3.0103, abs=1e-4)


def test_the_commands_pass_their_options_on(run):
    flags = ["--coupling", "20dB", "--sections", 3, "--bandwidth", "100%", "--z0", 75, "--name", "c"]
    assert run("coupled-line", "--f0", "1GHz", *flags, "--no-report").status == 0
    expected = coupled_line(coupling_db=20, f0=F0, z0=75, sections=3, bandwidth=100)
    assert tlsynth.load("c.json").circuit == expected.circuit
    assert "0 dB" in run("branchline", "--f0", "1GHz", "--coupling", 0).refusal
