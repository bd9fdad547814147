"""What each criterion measures, on a network whose S-matrix is known by hand."""

from dataclasses import replace

import numpy as np
from pytest import approx

import tlsynth
from support.tabulated import F0, design_with, wave
from tlsynth import Line


def nominal(estimate):
    return {row["criterion"]: row["nominal"] for row in estimate.as_json()["specification"]}


def test_the_errors_of_a_coupler_across_a_band():
    s = np.full((4, 4), 0.002, dtype=complex)
    s[1:, 0] = 0.6, wave(0.5, 90), 0.01
    parts = {"block": design_with(s), "line": Line.of_degrees(50, 90, F0)}
    ports = ["block.1", "line.2", "block.3", "block.4"]
    coupler = replace(tlsynth.connect(parts, [("block.2", "line.1")], ports), family="branchline")
    limits = {"isolation_db": 30, "phase_error_deg": 10}
    estimate = tlsynth.estimate_yield(coupler, samples=1, confirm=0, band=(0.95e9, 1.02e9), **limits)
    assert nominal(estimate) == approx({"isolation": 40, "phase error": 0.05 * 90})


def test_an_output_that_falls_has_an_amplitude_error():
    match = tlsynth.quarter_wave(source=50, load=200, f0=F0)
    estimate = tlsynth.estimate_yield(match, samples=1, confirm=0, band=(0.5e9, F0), amplitude_error_db=2)
    assert nominal(estimate) == approx({"amplitude error": 10 * np.log10(1 + 0.75**2 / 2)}, abs=1e-3)
