"""The general modal solution against the closed forms of Chin's appendices, and against physics."""

import numpy as np
import pytest

from tlsynth.base.errors import InputError
from tlsynth.circuit import CoupledLines
from tlsynth.lines.modes import Modes, physical_matrices
from validation import chin

LENGTH, FREQUENCIES = 0.03, np.array([0.3e9, 1e9, 1.7e9])


def angles(modes):
    return 2 * np.pi * LENGTH * np.outer(modes.delays, FREQUENCIES)


def test_appendix_a_gives_the_admittances_of_four_symmetrical_lines():
    modes = chin.from_geometry(10, [0.3, 0.11, 0.11, 0.3], [0.08, 0.2, 0.08])
    is_even = modes.voltages[3] > 0
    ratio, admittance = modes.voltages[1], 1 / modes.impedances.data

    def terms(pair, function):
        """Outer, mixed and inner terms: A, C, I for coth and the even pair, and so on to F, H, L."""
        (p, q), weight = np.flatnonzero(pair), function(1j * angles(modes))
        outer, inner = (admittance[line][:, None] * weight for line in (0, 1))
        assert admittance[0, p] / admittance[1, p] == pytest.approx(-ratio[p] * ratio[q])
        sums = [ratio[p] * outer[q] - ratio[q] * outer[p], outer[p] - outer[q]]
        return np.array([*sums, ratio[p] * inner[p] - ratio[q] * inner[q]]) / (2 * (ratio[p] - ratio[q]))

    y = modes.admittance(LENGTH, FREQUENCIES)
    for block, function in (
        (y[:, :4, :4], lambda g: 1 / np.tanh(g)),
        (y[:, :4, 4:], lambda g: -1 / np.sinh(g)),
    ):
        even, odd = terms(is_even, function), terms(~is_even, function)
        np.testing.assert_allclose(block[:, [0, 0, 1], [0, 1, 1]].T, even + odd, atol=1e-10)
        np.testing.assert_allclose(block[:, [0, 0, 1], [3, 2, 2]].T, even - odd, atol=1e-10)


def test_appendix_b_gives_the_modes_of_three_symmetrical_lines():
    z, y = chin.from_geometry(10, [0.125, 0.374, 0.125], [0.187, 0.187]).matrices()
    (a, b, c), (d, e, _), _ = z @ y
    root = np.sqrt((a + c - e) ** 2 + 8 * d * b)
    delays = np.sqrt([(a + c + e + root) / 2, a - c, (a + c + e - root) / 2])
    ratios = (e - a - c + np.array([root, -root])) / (2 * b)

    modes = Modes.of(z, y)
    np.testing.assert_allclose(modes.delays, delays, rtol=1e-12)
    np.testing.assert_allclose(modes.voltages, [[1, 1, 1], [ratios[0], 0, ratios[1]], [1, -1, 1]], atol=1e-8)
    ohms = modes.impedances
    assert ohms[0, 1] == pytest.approx(delays[1] / (y[0, 0] - y[0, 2]))
    np.testing.assert_allclose(ohms[0, ::2], delays[::2] / (y[0, 0] + y[0, 2] + ratios * y[0, 1]))
    np.testing.assert_allclose(ohms[1, ::2], ratios * delays[::2] / (ratios * y[1, 1] + 2 * y[0, 1]))
    assert ohms.mask.tolist() == [[False] * 3, [False, True, False], [False] * 3]


@pytest.mark.parametrize("first", [35.0, 80.0])
def test_appendix_c_gives_s_in_non_converting_terminations(first):
    modes = chin.from_geometry(10, [0.4, 0.11], [0.08])
    rc, rp = modes.voltages[1]
    z = modes.impedances.data[0][:, None] / first
    phi = 2 * np.cos(angles(modes)) + 1j * (z + 1 / z) * np.sin(angles(modes))
    s = modes.scattering(LENGTH, FREQUENCIES, [first, -rc * rp * first])
    for end, (c, p) in ((0, 1j * (z - 1 / z) * np.sin(angles(modes)) / phi), (2, 2 / phi)):
        np.testing.assert_allclose(s[:, end, 0], (rc * p - rp * c) / (rc - rp), atol=1e-12)
        np.testing.assert_allclose(s[:, end + 1, 0], np.sqrt(-rc * rp) * (c - p) / (rc - rp), atol=1e-12)
        np.testing.assert_allclose(s[:, end + 1, 1], (rc * c - rp * p) / (rc - rp), atol=1e-12)


@pytest.mark.parametrize("n", [1, 2, 5, 16])
@pytest.mark.parametrize("er", [1, 9.8])
def test_y_z_and_s_agree_and_are_lossless_at_any_speeds(n, er):
    random = np.random.default_rng(n)
    modes = chin.from_geometry(er, random.uniform(0.1, 2, n), random.uniform(0.05, 1, n - 1))
    ohms = random.uniform(20, 120, 2 * n) + 1j * random.uniform(-30, 30, 2 * n)
    y, z = modes.admittance(LENGTH, FREQUENCIES), modes.impedance(LENGTH, FREQUENCIES)
    s, unit, root = modes.scattering(LENGTH, FREQUENCIES, ohms), np.eye(2 * n), np.sqrt(ohms.real)
    np.testing.assert_allclose(y @ z - unit, 0, atol=1e-9)
    np.testing.assert_allclose(
        s, unit - 2 * root[:, None] * np.linalg.inv(z + np.diag(ohms)) * root, atol=1e-9
    )
    np.testing.assert_allclose(s, s.transpose(0, 2, 1), atol=1e-9)
    np.testing.assert_allclose(s.conj() @ s - unit, 0, atol=1e-9)


def test_a_half_wave_has_s_but_no_y():
    pair = CoupledLines.of_even_odd(120, 30, 0.5e-9)
    modes = Modes.of(pair.inductance, pair.capacitance)
    np.testing.assert_allclose(
        modes.scattering(pair.length, 1e9)[0], -np.roll(np.eye(4), 2, axis=0), atol=1e-12
    )
    with pytest.raises(InputError, match="half waves"):
        modes.admittance(pair.length, 1e9)


@pytest.mark.parametrize("er", [1, 10])
def test_modal_parameters_lead_back_to_the_matrices(er):
    modes = chin.from_geometry(er, [0.2, 0.5, 0.2], [0.1, 0.1])
    again = Modes.from_parameters(modes.eps_eff, modes.voltages, modes.impedances.tolist())
    np.testing.assert_allclose(again.matrices(), modes.matrices(), rtol=1e-7)


L, C = np.array([[4e-7, 1e-7], [1e-7, 4e-7]]), np.array([[1e-10, -2e-11], [-2e-11, 1e-10]])


@pytest.mark.parametrize(
    ("inductance", "capacitance", "cause"),
    [
        (L, abs(C), "Maxwell"),
        (L + np.diag([1e-7], 1), C, "not symmetric"),
        (L[::-1], C, "positive definite"),
        (L / 100, C, "faster than light"),
        (L * 1e9, C * 1e12, "H/m"),
        (L, [[1e-10, -1.5e-10], [-1.5e-10, 4e-10]], "negative capacitance to ground"),
        (L, C[:1, :1], "disagree"),
        (L, [[np.nan, 0], [0, 1]], "finite"),
        (L, [[1, 2], [3]], "equal length"),
        (L * 1j, C, "real"),
    ],
)
def test_unphysical_matrices_are_refused_with_the_cause(inductance, capacitance, cause):
    with pytest.raises(InputError, match=cause):
        physical_matrices(inductance, capacitance)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"eps_eff": [6.4, 0.5]}, "faster than light"),
        ({"eps_eff": [6.4]}, "n x n"),
        ({"voltages": [[1, 2], [1, 2]]}, "not independent"),
        ({"impedances": [[92.45, 26.94], [190.86, 70]]}, "not orthogonal"),
        ({"impedances": [[92.45, -26.94], [190.86, -55.61]]}, "no power"),
        ({"impedances": [[92.45, None], [190.86, 55.61]]}, "needs an impedance"),
    ],
)
def test_unphysical_modes_are_refused_with_the_cause(change, cause):
    printed = {key: chin.THESIS["two_lines"][key] for key in ("eps_eff", "voltages", "impedances")}
    with pytest.raises(InputError, match=cause):
        Modes.from_parameters(**printed | change)
