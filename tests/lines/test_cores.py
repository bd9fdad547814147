import numpy as np
import pytest

from tlsynth import InputError
from tlsynth.lines.choke_fit import choke_admittance, fit_choke
from tlsynth.lines.cores import CORE_NAMES, core_named

INITIAL = {"31": 1500, "43": 800, "52": 250, "61": 125}
# Points of Fair-Rite's curves, as MHz: mu' - j mu''. The first is at the curve's low end.
MAKERS = {
    "31": {0.01: 1424 - 10j, 2.0: 981 - 735j, 7.2: 329 - 444j, 29.5: 116 - 210j},
    "43": {0.01: 816 - 10j, 1.823: 911 - 183j, 14.04: 226 - 293j, 99.85: 21.8 - 92.8j},
    "52": {0.3: 267 - 2.7j, 7.16: 299 - 70.3j, 14.2: 187 - 148j, 102: 47 - 68.6j},
    "61": {1.0: 123.6 - 0.5j, 7.11: 126 - 0.95j, 13.9: 133.6 - 3j, 30.5: 150 - 71.4j},
}


def permeability(core, frequencies):
    """From the textbook inductance of a toroid."""
    air = 2e-7 * core.height * np.log(core.outer / core.inner)
    return 1 / (2j * np.pi * frequencies * air * choke_admittance(core.choke(1), frequencies))


def test_ten_turns_on_an_ft240_43():
    f = np.array([1e4, 14e6])
    low, z = 1 / choke_admittance(core_named("FT240-43").choke(10), f)
    assert low.imag / (2 * np.pi * f[0]) == pytest.approx(107e-6, rel=0.01)
    assert 3000 < abs(z) < 4500
    assert 2 / 3 < z.real / z.imag < 3 / 2


@pytest.mark.parametrize("name", CORE_NAMES)
def test_every_core_is_passive_and_starts_at_its_mixs_permeability(name):
    mu = permeability(core_named(name), np.geomspace(1e3, 1e10, 500))
    assert mu[0].real == pytest.approx(INITIAL[name[-2:]], rel=0.1)
    assert (mu.imag < 0).all()


@pytest.mark.parametrize("mix", MAKERS)
def test_the_fit_has_the_shape_of_the_makers_curve(mix):
    makers = np.array(list(MAKERS[mix].values()))
    assert makers[0].real == pytest.approx(INITIAL[mix], rel=0.1)
    ours = permeability(core_named(f"FT240-{mix}"), 1e6 * np.array(list(MAKERS[mix])))
    ours *= makers[0].real / ours[0].real
    assert ours == pytest.approx(makers, rel=0.08)
    assert (1 / ours[1:]).imag == pytest.approx((1 / makers[1:]).imag, rel=0.2)  # which sets the heat


@pytest.mark.parametrize("mix", MAKERS)
def test_no_fit_hides_a_resonance_between_the_makers_points(mix):
    mu = permeability(core_named(f"FT240-{mix}"), np.geomspace(1e4, 5e8, 2000))
    assert np.abs(np.diff(np.log(-mu.imag))).max() < 0.04  # no steeper than the seventh power


def test_turns_that_fit_are_circles_round_the_hole():
    core = core_named("FT240-43")
    third = core.inner / 3.0001  # six circles of this size just touch; a tenth of the rim stays free
    assert [core.most_turns(d, d) for d in (third, 0.7 * core.inner, 1.1 * core.inner)] == [5, 1, 0]


def test_an_unknown_core_gets_the_nearest_names():
    with pytest.raises(InputError, match="unknown `core` 'FT240-44'; the nearest are FT240-43"):
        core_named("FT240-44")


@pytest.mark.parametrize("seed", range(3))
def test_a_noisy_resonant_winding_is_fitted_between_its_points(seed):
    rng = np.random.default_rng(seed)
    henries, ohms, farads = 10 ** rng.uniform([-5, 3, -12], [-4, 4, -11.5])

    def admittance(f):
        return 1 / (2j * np.pi * f * henries) + 1 / ohms + 2j * np.pi * f * farads

    f, between = np.linspace(1e6, 60e6, 101), np.geomspace(1e6, 60e6, 777)
    choke, error = fit_choke(f, admittance(f) * (1 + 0.01 * rng.normal(size=len(f))))
    assert error < 0.03
    assert choke_admittance(choke, between) == pytest.approx(admittance(between), rel=0.05)
