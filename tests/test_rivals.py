"""The rivals that the headline figures are set against do the same job as tlsynth."""

import numpy as np
import pytest
import skrf

import tlsynth
from validation.benchmarks.solver import decoupler, stamped_admittances
from validation.random_v import F0, band_percent, random_networks


def test_the_numpy_baseline_solves_the_same_network():
    design = decoupler(3, points=11)
    np.testing.assert_allclose(skrf.network.y2s(stamped_admittances(design), 50), design.s(), atol=1e-8)


def test_each_random_v_decouples_with_a_band_of_its_own(antennas):
    array = tlsynth.decouple(antennas / "three_monopoles.s3p", F0, method="standard").load
    networks = random_networks(array, 3, seed=0)
    bands = [band_percent(network) for network in networks]
    assert len(set(bands)) == 3 and band_percent(random_networks(array, 1, seed=0)[0]) == bands[0]
    assert max(np.abs(network.s(F0, loaded=True)).max() for network in networks) < 1e-9
    s = networks[0].s(np.linspace(0.98, 1.02, 2001) * F0, loaded=True)
    inside = np.linalg.norm(s, 2, axis=(1, 2)) <= 10**-0.5
    assert bands[0] == pytest.approx(0.002 * inside.sum(), abs=0.004)
