"""One strip, against the field solver, scikit-rf and theory."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.media import MLine

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, Line, Strips
from tlsynth.lines.coupled_strips import coupled_lines
from tlsynth.lines.laminates import LAMINATES, laminate
from tlsynth.lines.single_strip import chart, strip

C = 299_792_458.0
MEDIA = ["microstrip", "stripline"]


@pytest.mark.parametrize("medium", MEDIA)
@pytest.mark.parametrize("board", [*LAMINATES, Board(10, 0.635e-3), Board(1, 1e-3)], ids=lambda b: b.name)
def test_agrees_with_the_field_solver_at_low_frequency(board, medium):
    board, frequency = replace(board, medium=medium), 50e6
    for width in np.geomspace(max(board.thickness, board.height / 100), 20 * board.height, 7):
        solved = coupled_lines(Strips((width,), ()), board, 1.0, frequency).modes()[1][0]
        z0, eps_eff, conductor, dielectric = strip(board, width, frequency)
        assert z0 == pytest.approx(solved.z0, rel=0.01)
        assert np.sqrt(eps_eff) / C == pytest.approx(solved.delay, rel=0.01)
        if board.is_lossy:
            radians = 2 * np.pi * frequency * solved.delay
            assert conductor * radians == pytest.approx(solved.loss.conductor, rel=0.02)
            assert dielectric * radians == pytest.approx(solved.loss.dielectric, rel=0.02)


@pytest.mark.parametrize("frequency", [1e8, 2.4e9, 20e9])
@pytest.mark.parametrize("z0", [25, 50, 110])
def test_scikit_rf_finds_the_line_in_its_dimensions(frequency, z0):
    board = laminate("RO4003C")
    strips = chart(board, frequency)
    media = MLine(
        skrf.Frequency.from_f([frequency], unit="Hz"),
        w=float(strips.width(z0)),
        h=board.height,
        t=board.thickness,
        ep_r=board.er,
        diel="frequencyinvariant",
    )
    assert media.z0[0] == pytest.approx(z0, rel=1e-6)
    assert media.beta[0] * strips.length(Line.quarter_wave(z0, frequency)) == pytest.approx(np.pi / 2)


def test_stripline_is_tem():
    _, eps_eff, conductor, dielectric = strip(Board(2.2, 3e-3, 0, 0.001, "stripline"), 2e-3, 10e9)
    assert (eps_eff, conductor, dielectric) == pytest.approx((2.2, 0, 0.001 / 2))


def test_a_wide_stripline_is_two_plates_with_fringes():
    z0 = strip(Board(1, 1e-3, medium="stripline"), [5e-3, 90e-3], 1e9).z0
    assert z0 == pytest.approx(376.7303 / 4 / (np.array([5, 90]) + 2 * np.log(2) / np.pi), rel=1e-6)


def test_thin_metal_has_its_resistance_to_direct_current():
    board = Board(4, 1e-3, 1e-7)
    z0, eps_eff, conductor, _ = strip(board, 1e-3, 1e6)
    ohms_per_metre = 2 * z0 * conductor * 2 * np.pi * 1e6 * np.sqrt(eps_eff) / C
    assert ohms_per_metre == pytest.approx(1 / (5.8e7 * 1e-7 * 1e-3), rel=1e-3)


@pytest.mark.parametrize("er", [1, 1.02, 1.03, 1.05, 1.1])
def test_foam_has_next_to_no_dispersion(er):
    widths = np.geomspace(1e-4, 1e-2, 50)
    low, high = (strip(Board(er, 1e-3), widths, frequency).z0 for frequency in (1e6, 10e9))
    assert high == pytest.approx(low, rel=0.01)


def test_any_board_has_a_finite_falling_chart():
    random = np.random.default_rng(1)
    for medium in MEDIA * 40:
        er, height, frequency = np.exp(random.uniform(np.log([1, 1e-6, 1e3]), np.log([200, 0.09, 1e12])))
        thickness = min(9e-3, height * random.choice([0, 1e-6, 0.05, 0.49]))
        strips = chart(Board(er, height, thickness, 0.01, medium), frequency)
        impedances = np.geomspace(*strips.z_range, 50)
        assert (np.diff(strips.width(impedances)) < 0).all()
        assert (strips.attenuation([1e-9, *impedances, 1e9]) > 0).all()


@pytest.mark.parametrize(
    ("spelling", "er"),
    [
        *[(name, 4.4) for name in ("FR4", "fr-4", " Fr_4 ")],
        *[(name, 3.55) for name in ("RO4003C", "ro4003", "Rogers RO4003C", "rogers-4003c")],
        *[(name, 2.2) for name in ("RT/duroid 5880", "duroid5880", "RT5880", "5880")],
        ("RO4350B", 3.66),
        ("Al2O3", 9.8),
    ],
)
def test_laminate_names_are_forgiving(spelling, er):
    assert laminate(spelling).er == er


@pytest.mark.parametrize("name", ["cardboard", "", "rogers", "RO4", None])
def test_an_unknown_laminate_lists_the_known(name):
    with pytest.raises(InputError, match=r"FR-4, RO4003C.*alumina"):
        laminate(name)
