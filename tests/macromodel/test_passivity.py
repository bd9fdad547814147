"""The algebraic bound on a model's gain, against closed forms and dense sweeps."""

import numpy as np
import pytest

from tlsynth.macromodel import passivity
from tlsynth.macromodel.passivity import clipped, gain_bound, gains


@pytest.fixture
def blind(monkeypatch):
    """The first guess sees 0 Hz alone, so only the algebra can find a peak."""
    at_dc = np.zeros(1)
    monkeypatch.setattr(passivity, "sampled_peaks", lambda poles, x: (at_dc, gains(poles, x, at_dc)))


@pytest.mark.parametrize(("centre", "q"), [(1.0, 2), (1e-3, 1e5), (4e3, 1e4)])
def test_the_peak_of_a_resonance_is_found_however_narrow_or_far(blind, centre, q):
    # 1.01 * 2as / (s^2 + 2as + centre^2) is 1.01 at its centre, and less everywhere else.
    a = centre / (2 * q)
    b = np.sqrt(centre**2 - a**2)
    bound, where = gain_bound(np.array([-a + 1j * b]), 1.01 * np.array([0, 1, a / b]).reshape(3, 1, 1))
    assert 1.01 <= bound <= 1.01 + 2e-6
    assert abs(where - centre) < a / 100


@pytest.mark.parametrize(("constant", "term", "peak"), [(0.2, 0.9, 1.1), (1.2, -1.0, 1.2)])
def test_a_peak_at_zero_or_at_infinity(constant, term, peak):
    assert gain_bound(np.array([-1 + 0j]), np.reshape([constant, term], (2, 1, 1)))[0] == pytest.approx(
        peak, 2e-6
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_the_top_of_a_dense_sweep(blind, seed):
    rng = np.random.default_rng(seed)
    poles = np.append(-rng.uniform(0.02, 0.3, 3) + 1j * rng.uniform(0.3, 3, 3), -1)
    x = rng.normal(0, 0.3, (8, 3, 3))
    swept = gains(poles, x, np.append(np.linspace(0, 5, 5001), np.geomspace(5, 1e6, 200))).max()
    assert swept <= gain_bound(poles, x)[0] <= swept * 1.001


def test_clipping_lowers_only_the_singular_values_that_are_too_high():
    u, _, vh = np.linalg.svd(np.random.default_rng(0).normal(size=(3, 3, 2)) @ [1, 1j])
    assert np.allclose(clipped((u * [1.5, 0.7, 0] @ vh)[None], 0.9)[0], u * [0.9, 0.7, 0] @ vh)
