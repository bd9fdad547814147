from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support.etched import RECIPES, RO4003C, etched, scaled
from tlsynth.tuning.family_targets import at_board_ports, goal_of


def readings(design, made=None):
    goal = goal_of(design)
    s = at_board_ports(made or design).s(goal.frequencies)
    return {reading.key: reading for reading in goal.read(s)}, goal.strain(s)


@pytest.mark.parametrize("name", RECIPES)
def test_a_circuit_meets_its_own_goal_and_one_that_is_too_long_does_not(name):
    design = etched(name)
    assert design.f0 in goal_of(design).frequencies
    assert readings(design)[1] <= 1
    if name not in ("lines", "quadrature"):  # the one has no specification, and the other no line
        found, strain = readings(design, scaled(design, (), lambda name: (1.0, 1.5)))
        assert strain > 1
        assert any(reading.is_met is False for reading in found.values())


@pytest.mark.parametrize("name", ["branchline", "ratrace", "wilkinson", "gysel"])
def test_lines_two_percent_short_put_the_centre_two_percent_high(name):
    design = etched(name).lossless()
    found = readings(design, scaled(design, (), lambda name: (1.0, 1 / 1.02)))[0]
    for centre in (found["match_offset_percent"], found["isolation_offset_percent"]):
        assert (centre.value, centre.is_met) == (pytest.approx(2, abs=0.1), False)


def test_split_and_phase_are_errors_from_the_ideal():
    design = etched("unequal ratrace").lossless()
    goal = goal_of(design)
    s = design.s(goal.frequencies)
    s[:, 2, 0] *= 10 ** (-0.25 / 20) * np.exp(1j * np.radians(1.5))
    found = {reading.key: (reading.rounded, reading.is_met) for reading in goal.read(s)}
    assert (found["split_error_db"], found["phase_error_deg"]) == ((-0.25, False), (1.5, True))


def test_a_band_that_was_asked_for_is_judged_to_its_edges():
    design = tlsynth.quarter_wave(f0=2e9, source=50, load=100, sections=3, bandwidth=100).on_board(RO4003C)
    assert goal_of(design).frequencies[[0, -1]] == pytest.approx([1e9, 3e9])
    shifted = scaled(design, (), lambda name: (1.0, 1.05))
    assert abs(shifted.s(2e9)[0, 0, 0]) < design.spec["ripple"]
    assert readings(design, shifted)[1] > 1


def test_copper_is_not_asked_for_more_than_its_circuit_gives():
    design = tlsynth.branchline(f0=2.4e9).on_board(replace(RO4003C, tan_delta=0.15))
    match = readings(design)[0]["return_loss_db"]
    assert match.value < 25
    assert match.is_met
    assert goal_of(design).is_eased
    assert not goal_of(etched("branchline")).is_eased
    assert match.demand == f"{match.value - 0.984:.3g} dB or more"
