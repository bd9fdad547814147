"""Exported subcircuits in a user's own transient deck, with no options. The full runs are in validation/."""

import numpy as np
import pytest

import tlsynth
from support.circuits import random_circuit
from support.gallery import F0, RECIPES, design_of, lossy_design_of
from support.simulators import instance, ngspice_waves
from tlsynth import Design

PULSES = "pulse(0 2 0 10p 10p 0.49n 1.3n)"


@pytest.fixture
def simulated(tmp_path, tool):
    def simulate(design, source, analysis, load=None):
        library, _ = tlsynth.export(design, "ngspice", tmp_path, lossy=design.circuit.is_lossy)
        lines = [f".include {library.name}", instance(design, design.name)]
        return ngspice_waves(tool("ngspice"), tmp_path, design, lines, source, analysis, load)

    return simulate


def assert_settled(design, times, volts):
    z0 = np.array([port.z0 for port in design.ports])
    phasors = design.s(F0)[0, :, 0] * np.sqrt(z0 / z0[0]) + np.eye(len(z0))[0]
    late = times > times[-1] - 3 / F0
    expected = (phasors * np.exp(2j * np.pi * F0 * times[late, None])).imag
    np.testing.assert_allclose(volts[late], expected, rtol=0, atol=0.01 * np.abs(phasors).max())


@pytest.mark.parametrize("name", RECIPES)
def test_a_sine_settles_on_the_ac_result(name, simulated):
    times, volts = simulated(design_of(name), "sin(0 2 1e9)", "tran 20p 100n")
    assert np.sum(times > 50e-9) < 1.05 * np.sum(times < 50e-9)
    assert_settled(design_of(name), times, volts)


@pytest.mark.parametrize("name", ["ratrace", "interdigital", "balun"])
def test_so_it_does_with_loss_and_a_step_of_two_periods(name, simulated):
    assert_settled(lossy_design_of(name), *simulated(lossy_design_of(name), "sin(0 2 1e9)", "tran 2n 100n"))


@pytest.mark.parametrize("name", ["branchline", "gysel", "decouple", "lines", "guanella"])
def test_pulses_into_open_ports_stay_bounded_and_keep_their_pace(name, simulated):
    times, volts = simulated(design_of(name), PULSES, "tran 2n 150n", load=1e6)
    early, late = times < 50e-9, times > 100e-9
    assert late.sum() < 1.05 * early.sum()
    assert 0.1 < np.abs(volts[late]).max() < 1.5 * np.abs(volts[early]).max() < 10


@pytest.mark.parametrize("seed", range(3))
def test_lines_far_shorter_than_the_step_do_not_diverge(seed, simulated):
    circuit = random_circuit(seed, kinds="line stub floating")
    _, volts = simulated(Design(circuit, F0 / 1000), "pulse(0 2 0 1n 1n 20n 50n)", "tran 0.1u 0.2u")
    assert 0.01 < np.abs(volts).max() < 5
