"""The bands that are printed, against Fano's integral and against a plain dense sweep."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import tlsynth
from tlsynth.report.summary import summarise

F0 = 1e9


@pytest.mark.parametrize("q", [10, 40])
def test_the_bode_fano_band_of_a_series_resonator(run, q):
    """Fano: the integral of ln(1 / reflection) over omega is at most pi R / L."""
    resistance, frequencies = 20, np.linspace(0.99, 1.01, 41) * F0
    inductance = q * resistance / (2 * np.pi * F0)
    z = resistance * (1 + 1j * q * (frequencies / F0 - F0 / frequencies))
    s = (z - 50) / (z + 50)
    np.savetxt("load.s1p", np.c_[frequencies, s.real, s.imag], header="Hz S RI R 50")
    hertz = np.pi * resistance / inductance / np.log(10**0.5) / (2 * np.pi)
    found = run("inspect", "load.s1p", "--f0", "1GHz", "--json").json
    assert found["figures"]["bode_fano_percent"] == approx(100 * hertz / F0, rel=0.01)
    assert found["eigenmodes"][0]["bode_fano_percent"] == approx(100 * hertz / F0, rel=0.01)


def test_inspect_prints_the_files_own_decibels_and_degrees(run):
    Path("load.s1p").write_text("# GHz S DB R 50\n1 -6.5 40\n")
    assert ["1", "-6.50", "40.0"] in [line.split() for line in run("inspect", "load.s1p").stdout.splitlines()]


def test_the_bands_that_all_ports_share(antennas):
    design = tlsynth.decouple(antennas / "three_monopoles.s3p", F0, method="standard")
    figures = {figure.key: figure.value for figure in summarise(design).figures}
    step = 0.01  # percent
    offsets = step / 100 * np.arange(-950, 951)
    s = np.abs(design.s(F0 * (1 + offsets), loaded=True))
    own = np.eye(3, dtype=bool)
    for key, waves, limit in (("return_loss", s[:, own], 10**-0.5), ("coupling", s[:, ~own], 0.1)):
        outside = offsets[(waves > limit).any(axis=1)]
        band = 100 * (outside[outside > 0].min() - outside[outside < 0].max()) - step
        assert figures[f"{key}_band_percent"] == approx(band, abs=step)
