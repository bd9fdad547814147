"""The inverse Laplace transform, against responses that are known in closed form."""

import numpy as np
import pytest
from scipy.special import log_ndtr, ndtr

from support.circuits import F0, one_line
from tlsynth import Capacitor, Circuit, Line
from tlsynth.circuit import GROUND, Loss
from tlsynth.solver.nodal import NodalSystem
from tlsynth.solver.transient import Pulse, time_response, transit_time

STEP = Pulse(2e-11, is_step=True)


def response(circuit, pulse, duration):
    times, waves = time_response(NodalSystem(circuit).sweep, pulse, duration)
    return times - pulse.centre, waves


def test_a_mismatched_line_gives_the_bounce_diagram():
    times, waves = response(one_line(150).circuit, STEP, 3e-9)
    echoes = sum(0.75 * 0.25**k * ndtr((times - (2 * k + 1) * 0.25e-9) / STEP.width) for k in range(8))
    np.testing.assert_allclose(waves[:, 1, 0], echoes, atol=2e-5)


def test_a_capacitor_charges():
    circuit = Circuit(["a"])
    circuit.add(Capacitor(1e-11), "a", GROUND)
    times, waves = response(circuit, STEP, 2e-9)
    x, ratio = times / STEP.width, STEP.width / 5e-10
    decay = np.exp(ratio**2 / 2 - x * ratio + log_ndtr(x - ratio))
    np.testing.assert_allclose(waves[:, 0, 0], ndtr(x) - 2 * decay, atol=2e-5)


def test_what_rings_far_longer_than_the_run_does_not_wrap_around():
    circuit = Circuit(["a"])
    circuit.add_stub(Line(5e4, 1e-9), "a", "open")
    pulse = Pulse(5e-11)
    times, waves = response(circuit, pulse, 2e-9)
    np.testing.assert_allclose(
        waves[:, 0, 0], 999 / 1001 * np.exp(-((times / pulse.width) ** 2) / 2), atol=2e-5
    )


@pytest.mark.parametrize("loss", [Loss(F0, 0.3), Loss(F0, 0, 0.3), Loss(F0, 0.3, 0, 1.0)])
def test_nothing_leaves_a_lossy_line_early(loss):
    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, 3e-9, loss), "a", "b")
    times, waves = response(circuit, STEP, 6e-9)
    assert np.abs(waves[times < 2.5e-9, 1, 0]).max() < 2e-5
    assert waves[-1, 1, 0] > 0.9


def test_the_transit_is_the_longest_way_from_port_1():
    circuit = Circuit(["a", "c"])
    circuit.add(Line(50, 1e-9), "a", "b")
    circuit.add(Line(50, 2e-9), "b", "c")
    circuit.add_stub(Line(50, 4e-9), "c", "short")
    assert transit_time(circuit) == pytest.approx(7e-9)
