import numpy as np
import pytest

from tlsynth.analysis.bands import band_figure, find_band
from tlsynth.analysis.figures import db
from validation import chin


def test_the_edges_of_a_smooth_response_are_exact():
    band = find_band(lambda f: abs(f - 1 / f), 0.5, 1.0, 0.1, 3.0)
    assert (band.low, band.high) == pytest.approx(((17**0.5 - 1) / 4, (17**0.5 + 1) / 4), abs=1e-8)
    assert not band.is_clipped and band.percent == pytest.approx(50)


def test_a_band_that_outlasts_the_search_is_marked_and_one_that_fails_at_f0_is_none():
    clipped = find_band(lambda f: f, 1.5, 1.0, 0.5, 2.0)
    assert clipped.is_clipped and clipped.low == 0.5
    assert band_figure("band_percent", "Band", clipped).note.startswith("at least")
    assert find_band(lambda f: f, 0.5, 1.0, 0.5, 2.0) is None


def test_nan_ends_a_band():
    band = find_band(lambda f: np.where(f > 1.2, np.nan, 0.0), 1.0, 1.0, 0.5, 2.0)
    assert band.high == pytest.approx(1.2)


@pytest.mark.parametrize("points", [5, 12, 50, 1000])
@pytest.mark.parametrize("reading", ["reflection", "return loss", "insertion loss"])
def test_the_notches_of_the_unbonded_four_line_block_end_its_band(points, reading):
    """They are 3.4 and 2.5 degrees wide, and the coarsest walk takes steps of 9."""
    design = chin.block(chin.quarter_wave(chin.block_fingers(4)), (67.6, 67.6), bonded=False)
    measure, limit = {
        "reflection": (lambda f: abs(design.s(f)[:, 0, 0]), 0.33),
        "return loss": (lambda f: db(design.s(f)[:, 0, 0]), db(0.33)),
        "insertion loss": (lambda f: -db(design.s(f)[:, 1, 0]), -10 * np.log10(1 - 0.33**2)),
    }[reading]
    band = find_band(measure, limit, 1e9, 0.5e9, 1.5e9, points)
    assert (90e-9 * band.low, 90e-9 * band.high) == pytest.approx((78.8, 104.8), abs=0.05)


@pytest.mark.parametrize("width", [1e-4, 1e-7])
@pytest.mark.parametrize("phase", [1, 1j], ids=["in phase", "in quadrature"])
def test_a_notch_far_narrower_than_a_step_is_found_anywhere(width, phase):
    step = 0.99e-3
    awkward = [1 + 2.7 * step, 1 - 1.4 * step, 1 + 39.5 * step, 1.4175]
    for centre in [*awkward, *np.random.default_rng(1).uniform(0.59, 1.41, 30)]:

        def reflection(f, centre=centre):
            ratio = abs(2 * (f - 1) ** 2 + phase * width / (f - centre + 1e-30))
            return ratio / np.hypot(1, ratio)

        band = find_band(reflection, 1 / 3, 1.0, 0.01, 1.99)
        assert not band.low < centre < band.high
        assert min(abs(band.low - centre), abs(band.high - centre)) < 300 * width
