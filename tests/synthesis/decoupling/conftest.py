import numpy as np
import pytest
from scipy.stats import unitary_group

from tlsynth.circuit import Block, Line


class Loads:
    """Loads at 1 GHz whose properties are known from theory."""

    @staticmethod
    def constant(s):
        return Block([1e9], [np.array(s, dtype=complex, ndmin=2)])

    @classmethod
    def random(cls, sigma, seed):
        """Reciprocal, with these singular values."""
        u = unitary_group.rvs(len(sigma), random_state=seed) if len(sigma) > 1 else np.exp([[1j * seed]])
        return cls.constant(u * sigma @ u.T)

    @staticmethod
    def resonators(resistances, qs, z0=50.0):
        """Series RLC modes, tuned to 1 GHz and mixed by a rotation."""
        f = np.linspace(0.9e9, 1.1e9, 201)
        z = np.array(resistances) * (1 + 1j * np.outer(f / 1e9 - 1e9 / f, qs))
        mix = np.linalg.qr(np.random.default_rng(0).normal(size=(len(qs), len(qs))))[0]
        return Block(f, mix * ((z - z0) / (z + z0))[:, None] @ mix.T, z0)


@pytest.fixture(scope="session")
def loads():
    return Loads


@pytest.fixture(scope="session")
def worst_db():
    """The reflection of the worst excitation, as ngspice finds it."""
    from tlsynth.verification.simulate import simulate

    def measure(design, frequencies=1e9, lossy=False):
        s = simulate(design, frequencies, loaded=True, lossy=lossy)
        return 20 * np.log10(np.linalg.norm(s, 2, axis=(1, 2)).max() + 1e-20)

    return measure


@pytest.fixture(scope="session")
def assert_buildable():
    def check(design, z_min=25, z_max=120):
        for part in design.circuit.parts:
            assert isinstance(part.element, Line)
            if not part.name.startswith("Tfeed"):
                assert z_min <= part.element.z0 <= z_max
                assert 15 <= part.element.degrees(design.f0) <= 345

    return check
