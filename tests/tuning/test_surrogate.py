"""The surrogate against the general solver, which shares none of its algebra."""

import numpy as np
import pytest

from support.etched import etched
from tlsynth.copper.drawing import draw
from tlsynth.tuning.family_targets import at_board_ports
from tlsynth.tuning.knobs import Knobs
from tlsynth.tuning.surrogate import Surrogate

FREQUENCIES = np.array([2.1e9, 2.4e9, 2.8e9])


def prepared(name):
    design = etched(name).lossless()
    knobs = Knobs.of(design, draw(design))
    return knobs, Surrogate(knobs, FREQUENCIES)


def solved(knobs, setting):
    return at_board_ports(knobs.turned(setting)).s(FREQUENCIES)


@pytest.mark.parametrize("name", ["unequal gysel", "lumped", "quadrature", "balun", "four fingers"])
def test_it_follows_the_knobs_as_the_circuit_does(name):
    knobs, surrogate = prepared(name)
    setting = np.random.default_rng(1).uniform(-0.1, 0.1, len(knobs))
    assert surrogate.s(setting) == pytest.approx(solved(knobs, setting), abs=2e-3)
    steps = 1e-5 * np.eye(len(knobs))
    slopes = [(solved(knobs, setting + step) - solved(knobs, setting - step)) / 2e-5 for step in steps]
    assert surrogate.slopes(setting) == pytest.approx(np.array(slopes), abs=2e-2)


def test_only_the_cross_section_of_coupled_strips_is_left_to_the_field_solver():
    knobs, surrogate = prepared("four fingers")
    assert [knobs.each[k].quantity for k in surrogate.unseen] == ["widths", "gaps"]


def test_a_fit_finds_hidden_shifts_and_then_foresees_a_step():
    knobs, surrogate = prepared("branchline")
    hidden, step = np.array([0.03, -0.05, -0.02, -0.2]), np.array([0, 0.05, 0, 0.15])
    turns = np.exp(-0.2j * FREQUENCIES / 2.4e9)[:, None, None]
    wanted = solved(knobs, hidden + step) * turns
    assert np.abs(surrogate.s(step) - wanted).max() > 0.1
    surrogate.fit(np.zeros(4), solved(knobs, hidden) * turns)
    assert np.abs(surrogate.s(step) - wanted).max() < 0.015
