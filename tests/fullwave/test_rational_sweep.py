import numpy as np
import pytest

from tlsynth.fullwave.interpolation import adaptive_sweep


def resonators(seed, ports=3, modes=9):
    """A passive network with sharp resonances, behind lines a wavelength long."""
    random = np.random.default_rng(seed)
    couplings, centres = 0.1 * random.normal(size=(ports, modes)), random.uniform(0.5, 1.5, modes)

    def s(frequency):
        admittance = couplings / (1j * (frequency - centres) + 1e-3) @ couplings.T
        return np.exp(-4j * np.pi * frequency) * (
            2 * np.linalg.inv(np.eye(ports) + admittance) - np.eye(ports)
        )

    return s


@pytest.mark.parametrize("seed", range(6))
def test_sharp_resonances_are_found_from_few_samples(seed):
    s, frequencies = resonators(seed), np.linspace(0.5, 1.5, 401)
    found, solved = adaptive_sweep(lambda some: map(s, some), frequencies, 1e-3)
    assert len(solved) < 35
    assert np.abs(found - [s(f) for f in frequencies]).max() < 1e-3


@pytest.mark.parametrize("matrix", [np.zeros((2, 2)), np.eye(2), np.array([[0, 1], [1, 0]])])
def test_a_constant_is_swept(matrix):
    found, solved = adaptive_sweep(lambda some: [matrix + 0j for _ in some], np.arange(1.0, 50), 1e-3)
    assert len(solved) <= 6
    assert np.abs(found - matrix).max() < 1e-9


def test_noise_ends_with_every_frequency_solved():
    random, frequencies = np.random.default_rng(1), np.arange(1.0, 12)
    _, solved = adaptive_sweep(lambda some: random.normal(size=(len(some), 1, 1)) + 0j, frequencies, 1e-3)
    assert solved.tolist() == frequencies.tolist()
