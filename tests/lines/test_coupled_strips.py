from math import e, log, pi, sqrt

import numpy as np
import pytest
from scipy.constants import c, mu_0

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, Strips
from tlsynth.lines.coupled_strips import coupled_lines, line_matrices, quasi_static_limit
from tlsynth.lines.modes import Modes
from validation.chin import from_geometry
from validation.cohn import coupled_stripline
from validation.row import published

MM = 1e-3


def millimetres(widths, gaps=()):
    return Strips(tuple(MM * w for w in widths), tuple(MM * g for g in gaps))


@pytest.mark.parametrize("case", published("microstrip_converged"), ids=lambda case: str(case["widths_h"]))
def test_microstrip_matches_the_converged_solutions(case):
    modes = from_geometry(case["er"], case["widths_h"], case["gaps_h"])
    np.testing.assert_allclose(1e12 * modes.matrices()[1], case["c_pf_per_m"], rtol=2e-5)
    np.testing.assert_allclose(modes.eps_eff, case["eps_eff"], rtol=2e-5)


@pytest.mark.parametrize("width", [1e-3, 0.1, 1, 20])
@pytest.mark.parametrize("gap", [1e-3, 0.05, 3])
def test_stripline_matches_cohn(width, gap):
    matrices = line_matrices(millimetres([width] * 2, [gap]), Board(2.25, MM, medium="stripline"))
    (own, mutual), _ = Modes.of(*matrices).characteristic_impedance
    np.testing.assert_allclose([own + mutual, own - mutual], coupled_stripline(width, gap) / 1.5, rtol=1e-6)


@pytest.mark.parametrize("thickness", [0.01, 0.1, 0.4])
def test_thick_stripline_matches_the_exact_fringe_of_a_wide_strip(thickness):
    x = 1 / (1 - thickness)
    fringe = (2 * x * log(x + 1) - (x - 1) * log(x * x - 1)) / pi
    inductance, _ = line_matrices(millimetres([2]), Board(1, MM, thickness * MM, medium="stripline"))
    assert inductance[0, 0] == pytest.approx(mu_0 / (4 * (2 * x + fringe)), rel=5e-4)


def hammerstad_air_impedance(width, height, thickness):
    u, t = width / height, thickness / height
    u += t / pi * log(1 + 4 * e * np.tanh(sqrt(6.517 * u)) ** 2 / t)
    shape = 6 + (2 * pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
    return mu_0 * c / (2 * pi) * log(shape / u + sqrt(1 + 4 / u**2))


@pytest.mark.parametrize("width", [0.5, 2])
def test_thick_microstrip_and_its_resistance_match_hammerstad(width):
    board, depth = Board(4, MM, 0.035 * MM), 1e-6
    lines = coupled_lines(millimetres([width]), board, 1.0, 5e9)
    in_air = hammerstad_air_impedance(width, 1, 0.035)
    assert lines.inductance[0][0] * c == pytest.approx(in_air, rel=3e-3)
    receded = hammerstad_air_impedance(width - 2 * depth, 1 + 2 * depth, 0.035 - 2 * depth)
    wheeler = sqrt(pi * 5e9 * mu_0 / board.conductivity) * (receded - in_air) / (mu_0 * c * depth * MM)
    assert lines.loss.resistance[0][0] == pytest.approx(wheeler, rel=0.04)


def test_dielectric_loss_in_stripline_is_the_loss_tangent():
    board = Board(3, MM, tan_delta=0.002, medium="stripline")
    lines = coupled_lines(millimetres([0.5, 0.3], [0.2]), board, 1.0, 1e9)
    np.testing.assert_allclose(
        lines.loss.conductance, 2e9 * pi * 0.002 * np.array(lines.capacitance), rtol=1e-6
    )


@pytest.mark.parametrize("seed", range(6))
def test_any_cross_section_is_physical_and_mirrors(seed):
    random = np.random.default_rng(seed)
    n = random.integers(2, 9)
    widths, gaps = 10 ** random.uniform(-1.5, 0.7, n), 10 ** random.uniform(-1.5, 0.3, n - 1)
    board = Board(random.uniform(2, 13), MM, 0.01 * MM * (seed % 2))
    inductance, capacitance = line_matrices(millimetres(widths, gaps), board)
    assert (capacitance[~np.eye(n, dtype=bool)] < 0).all() and (capacitance.sum(axis=1) > 0).all()
    eps_eff = Modes.of(inductance, capacitance).eps_eff
    assert eps_eff.min() > 1 and eps_eff.max() < board.er
    mirrored = line_matrices(millimetres(widths[::-1], gaps[::-1]), board)[1]
    np.testing.assert_allclose(mirrored[::-1, ::-1], capacitance, atol=1e-8 * capacitance.max())


def test_a_section_that_cannot_converge_is_refused():
    with pytest.raises(InputError, match=r"cannot converge.*finest gap"):
        line_matrices(millimetres([50, 50], [1e-5]), Board(10, MM))


def test_the_quasi_static_limit_is_where_dispersion_reaches_about_one_per_cent():
    import skrf

    limit = quasi_static_limit(millimetres([0.6]), Board(10, 0.635 * MM))
    frequency = skrf.Frequency.from_f([1e6, limit], unit="Hz")
    line = skrf.media.MLine(
        frequency, w=0.6 * MM, h=0.635 * MM, t=None, ep_r=10, tand=0, rho=None, rough=None
    )
    static, risen = line.ep_reff_f.real
    assert 0.005 < sqrt(risen / static) - 1 < 0.02
