"""Fits of arrays and of textbook networks, clean and spoiled, judged from outside by dense sweeps."""

import numpy as np
import pytest
import skrf

import tlsynth
from support.networks import array, behind_cables
from tlsynth.circuit import Block
from tlsynth.macromodel import NoPassiveModel, fit_model

BAND = np.linspace(0.8e9, 1.2e9, 101)


def sound_fit(data, within=5e-3, reciprocal=True, **settings):
    fit = fit_model(data, **settings)
    assert np.abs(fit.model.at(data.frequencies) - data.s).max() == pytest.approx(fit.error, abs=1e-9)
    assert fit.error <= within
    top = data.frequencies[-1] or 1.0
    s = fit.model.at(top * np.concatenate([np.linspace(0, 2, 2001), np.geomspace(1e-6, 1e6, 500)]))
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() <= fit.peak_gain < 1
    assert (fit.model.poles.real < 0).all()
    assert fit.reciprocal == reciprocal == (np.abs(s - s.swapaxes(1, 2)).max() < 1e-12)
    return fit


def with_noise(data, rms, seed=0):
    noise = np.random.default_rng(seed).normal(0, rms / np.sqrt(2), (*data.s.shape, 2)) @ [1, 1j]
    return Block(data.frequencies, data.s + noise, data.z0)


def thinned(data, rows):
    return Block(data.frequencies[rows], data.s[rows], data.z0)


def tabulated(design, frequencies):
    network = design.network(frequencies)
    return Block(network.f, network.s, network.z0[0].real)


@pytest.mark.parametrize(
    "name", ["two_monopoles.s2p", "three_monopoles.s3p", "square_of_four.s4p", "row_of_eight.s8p"]
)
def test_an_array_needs_few_poles(name):
    fit = sound_fit(array(name))
    assert fit.model.order <= 8 and not fit.model.delays.any() and not fit.warnings
    assert f"{fit.model.order} poles, within {fit.error:.2g}" in fit.summary()


def test_a_tighter_tolerance_is_met():
    sound_fit(array("three_monopoles.s3p"), within=3e-4, tolerance=3e-4)


def test_a_series_resonator_from_0_hz_has_its_own_two_poles():
    f = np.linspace(0, 3e9, 151)
    s = 2j * np.pi * f
    admittance = s * 2e-12 / (1 + s * 2e-12 * (10 + s * 10e-9))
    fit = sound_fit(Block(f, ((1 - 50 * admittance) / (1 + 50 * admittance))[:, None, None]))
    pole = max(np.roots([10e-9, 60, 1 / 2e-12]), key=np.imag) / (2 * np.pi)
    assert fit.model.poles == pytest.approx([pole], rel=1e-2)
    assert fit.model.settling_time == pytest.approx(np.log(1000) * 2 * 10e-9 / 60, rel=2e-2)


@pytest.mark.parametrize(
    ("frequencies", "s"),
    [(BAND, [[0.2]]), (BAND, [[1]]), (BAND, [[0, 1], [1, 0]]), ([0], [[0.2, 0.5], [0.5, 0]])],
)
def test_what_does_not_change_with_frequency_needs_no_pole(frequencies, s):
    assert sound_fit(Block(frequencies, [s] * len(frequencies))).model.order == 0


def test_noise_is_measured_and_not_followed():
    clean = array("square_of_four.s4p")
    fit = sound_fit(with_noise(clean, 0.01), within=0.04)  # the largest of 1,616 values is about 2.7 rms
    assert fit.model.order <= 8 and 0.02 < fit.noise < 0.04
    assert np.abs(fit.model.at(clean.frequencies) - clean.s).max() < 0.025
    assert "noise" in fit.warnings[0]


def test_one_bad_sample_makes_no_spike_beside_it():
    clean = array("two_monopoles.s2p")
    s = with_noise(clean, 3e-3).s * 0.95
    s[70] += 0.02
    model = sound_fit(Block(clean.frequencies, s), within=0.02).model
    f = np.linspace(0.8e9, 1.2e9, 20_001)
    assert np.abs(model.at(f) - 0.95 * clean.at(f)).max() < 0.02


def test_a_true_resonance_that_one_sample_shows_is_not_taken_for_noise():
    f = np.linspace(0.5e9, 1.5e9, 401)
    wide, narrow = (1 / (1 + 1j * q * (f / f0 - f0 / f)) for q, f0 in ((5, 1e9), (5e3, 1.2008e9)))
    assert sound_fit(Block(f, ((1 - 2 * wide) * (1 - 0.1 * narrow))[:, None, None])).noise == 0


def test_faint_noise_excuses_nothing():
    assert sound_fit(with_noise(array("square_of_four.s4p"), 1e-3)).allowed == 5e-3


def test_a_few_noisy_points_still_give_a_reciprocal_model():
    sound_fit(with_noise(thinned(array("square_of_four.s4p"), np.s_[::20]), 5e-3), within=0.02)


@pytest.mark.parametrize(("delay", "within"), [(-30e-9, 0.03), (30e-9, 5e-3)])
def test_an_echo_before_time_zero_is_excused_and_a_real_one_is_followed(delay, within):
    clean = array("two_monopoles.s2p")
    echo = 0.015 * np.exp(-2j * np.pi * clean.frequencies * delay)[:, None, None] * np.eye(2)
    fit = sound_fit(Block(clean.frequencies, 0.9 * clean.s + echo), within)
    assert (fit.noise > 0.01) == (delay < 0)


def test_slightly_active_data_get_a_passive_model_and_a_warning():
    data = array("two_monopoles.s2p")
    scale = 1.02 / np.linalg.norm(data.s, 2, axis=(1, 2)).max()
    fit = sound_fit(Block(data.frequencies, scale * data.s), within=0.02)
    assert "a gain of 1.0200" in fit.warnings[0]


@pytest.mark.parametrize("rows", [np.s_[48:54], np.s_[::25], np.s_[::100], np.s_[50:51]], ids=str)
def test_a_narrow_band_and_few_points(rows):
    data = thinned(array("square_of_four.s4p"), rows)
    assert bool(sound_fit(data).warnings) == (len(data.frequencies) != 6)


def test_one_lossless_point():
    unitary = np.linalg.qr(np.random.default_rng(3).normal(size=(4, 4, 2)) @ [1, 1j])[0]
    model = sound_fit(Block([1e8], [unitary @ unitary.T])).model
    assert model.order == 2 and model.settling_time < 50 / 1e8


def test_unequal_references():
    data = array("three_monopoles.s3p")
    network = skrf.Network(f=data.frequencies, s=data.s, z0=50, f_unit="Hz")
    network.renormalize([25, 75, 200])
    assert list(sound_fit(Block(network.f, network.s, [25, 75, 200])).model.z0) == [25, 75, 200]


def test_a_circulator_stays_one():
    detuning = 3j * (BAND / 1e9 - 1e9 / BAND)
    s = ((1 - detuning) / (1 + detuning))[:, None, None] * np.roll(np.eye(3), 1, axis=0)
    assert sound_fit(Block(BAND, s), reciprocal=False).model.order == 2


def test_metres_of_lossy_cable_cost_few_poles():
    fit = sound_fit(behind_cables(array("three_monopoles.s3p"), [0, 5, 12], db_per_metre=0.2))
    assert fit.model.order <= 12
    assert fit.model.delays == pytest.approx([0, 25e-9, 60e-9], abs=2.5e-9)  # what 400 MHz resolves


def test_a_cable_alone_is_a_delay():
    f = np.linspace(0, 3e9, 301)
    fit = sound_fit(behind_cables(Block(f, [[[0, 1], [1, 0]]] * len(f)), [5, 0]))
    assert fit.model.order == 0 and fit.model.delays.sum() == pytest.approx(25e-9, rel=1e-4)


def test_a_mismatch_in_front_of_a_cable_is_followed_by_poles():
    s = behind_cables(array("two_monopoles.s2p"), [2, 2])
    step = 0.05 * np.eye(2)
    sound_fit(Block(s.frequencies, (s.s + step) @ np.linalg.inv(np.eye(2) + step @ s.s)))


def test_lossless_couplers_and_decouplers(antennas):
    sound_fit(tabulated(tlsynth.branchline(f0=1e9), np.linspace(0, 4e9, 101)))
    decoupler = tlsynth.decouple(antennas / "three_monopoles.s3p", 1e9, method="standard")
    sound_fit(tabulated(decoupler, np.linspace(0.9e9, 1.1e9, 51)))


def test_a_long_sweep_is_judged_at_every_sample():
    f = np.linspace(0.5e9, 1.5e9, 20_001)
    wide, narrow = (1 / (1 + 1j * q * (f / f0 - f0 / f)) for q, f0 in ((5, 1e9), (2e4, 1.23457e9)))
    assert sound_fit(Block(f, (0.9 * (1 - 2 * wide) * (1 - narrow))[:, None, None])).model.order == 4


def test_an_amplifier_is_refused_with_its_gain():
    with pytest.raises(NoPassiveModel, match="a gain of 3 at 800 MHz"):
        fit_model(Block(BAND, [[[0, 0], [3, 0]]] * len(BAND)))


def test_phases_of_the_wrong_sign_are_refused_with_the_figures():
    data = array("two_monopoles.s2p")
    with pytest.raises(NoPassiveModel, match=r"up to \d+ poles: the best is off by 0\.\d+.*wrong sign"):
        fit_model(Block(data.frequencies, data.s.conj()), quick=True)


def test_a_quick_fit_declines_a_large_array():
    with pytest.raises(NoPassiveModel, match="too many for a quick fit"):
        fit_model(Block([1e9], np.zeros((1, 16, 16))), quick=True)
