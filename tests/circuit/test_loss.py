"""The loss law: its attenuation, and the phase that makes it causal."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import tlsynth
from support.circuits import F0
from tlsynth import Circuit, Design, Line
from tlsynth.circuit import Loss, Strips
from tlsynth.lines.coupled_strips import coupled_lines

RATIOS = np.array([0, 0.01, 0.5, 1, 3, 40])
LOSSES = [Loss(F0, 0.02), Loss(F0, 0, 0.03), Loss(F0, 0.02, 0, 0.4), Loss(F0, 0.02, 0.03, 2.0)]


def hammerstad(skin_depths):
    return 1 + 2 / np.pi * np.arctan(1.4 * skin_depths**2)


@pytest.mark.parametrize("loss", LOSSES)
def test_copper_grows_as_the_root_and_the_dielectric_in_proportion(loss):
    copper = np.sqrt(RATIOS) * hammerstad(loss.roughness * np.sqrt(RATIOS)) / hammerstad(loss.roughness)
    assert loss.nepers(RATIOS * F0) == pytest.approx(
        loss.conductor * copper + loss.dielectric * RATIOS, abs=1e-14
    )


@pytest.mark.parametrize("loss", LOSSES)
def test_at_f0_loss_adds_no_phase(loss):
    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, 0.3e-9, loss), "a", "b")
    expected = np.exp(-loss.conductor - loss.dielectric - 2j * np.pi * 0.3)
    assert Design(circuit, F0).s(F0)[0, 1, 0] == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("ratio", [0.1, 0.7, 2.5])
@pytest.mark.parametrize("loss", LOSSES)
def test_the_solvers_phase_follows_from_the_attenuation_by_kramers_and_kronig(loss, ratio):
    def phase_per_ratio(at):
        """Up to a constant, which is a pure delay."""

        def integrand(u):
            x = np.exp(u)
            return x * (
                (loss.nepers(x * F0) - loss.nepers(at * F0)) / (x * x - at * at)
                - loss.nepers(x * F0) / (x * x + 1)
            )

        return 2 / np.pi * sum(quad(integrand, np.log(at), end)[0] * np.sign(end) for end in (-30, 30))

    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, 1e-9, loss), "a", "b")
    lag = -np.angle(Design(circuit, F0).s(ratio * F0)[0, 1, 0] * np.exp(2j * np.pi * ratio))
    assert lag == pytest.approx(ratio * (phase_per_ratio(ratio) - phase_per_ratio(1.0)), abs=1e-7)


def test_roughness_multiplies_the_copper_loss_of_single_and_coupled_strips():
    smooth = tlsynth.laminate("RO4003C")
    rough, f0 = replace(smooth, roughness=1e-6), 4e9
    skin_depths = 1e-6 / 1.0449e-6  # copper's skin depth at 4 GHz

    def losses(board):
        single = tlsynth.wilkinson(f0=f0).on_board(board).circuit.parts[0].element
        pair = coupled_lines(Strips((1e-3, 1e-3), (0.3e-3,)), board, 0.01, f0)
        return [line.loss for line in (single, *pair.modes()[1])]

    for before, after in zip(losses(smooth), losses(rough), strict=True):
        assert after.conductor / before.conductor == pytest.approx(hammerstad(skin_depths), rel=5e-3)
        assert (before.roughness, after.roughness) == pytest.approx((0, skin_depths), rel=1e-3)
        assert after.dielectric == pytest.approx(before.dielectric)
