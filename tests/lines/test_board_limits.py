"""Where a board's warnings begin, and what it says of delivered power, on boards with exact answers."""

import numpy as np
import pytest
from pytest import approx
from scipy.constants import c

from tlsynth import Board, Circuit, Design, Line
from tlsynth.circuit import Block
from tlsynth.report.summary import summarise

HEIGHT = 1e-3
STRIPLINE = Board(4, HEIGHT, medium="stripline")


def etched(z0, f0):
    circuit = Circuit(["a", "b"])
    circuit.add(Line.of_degrees(z0, 720, f0), "a", "b")
    return Design(circuit, f0).on_board(STRIPLINE)


@pytest.mark.parametrize(("wavelengths", "is_warned"), [(0.24, False), (0.26, True)])
def test_a_strip_is_too_wide_from_a_quarter_wave(wavelengths, is_warned):
    z0 = 30 * np.pi / 2 / (5 + 0.441)  # Cohn's wide strip, five heights across
    warnings = etched(z0, wavelengths * c / 2 / (5 * HEIGHT)).warnings
    assert any("quarter wave wide" in warning for warning in warnings) == is_warned


@pytest.mark.parametrize(("wavelengths", "is_warned"), [(0.49, False), (0.51, True)])
def test_stripline_is_too_thick_once_a_half_wave_fits_between_its_planes(wavelengths, is_warned):
    warnings = etched(70, wavelengths * c / 2 / HEIGHT).warnings
    assert any("too thick" in warning for warning in warnings) == is_warned


def test_the_power_delivered_to_two_unlike_antennas():
    """A quarter wave matches the 200 ohm antenna. The 75 ohm one is fed as it is."""
    circuit = Circuit(["radio1", "radio2", "antenna1", "antenna2"])
    circuit.add(Line.quarter_wave(100, 1e9), "radio1", "antenna1")
    circuit.add(Line.quarter_wave(50, 1e9), "radio2", "antenna2")
    load = Block([0.9e9, 1.1e9], [np.diag([0.6, 0.2])] * 2)
    summary = summarise(Design(circuit, 1e9, load=load).on_board(STRIPLINE))
    figures = {figure.key: figure.value for figure in summary.figures}
    keys = [
        f"delivered_{which}_{when}_percent" for which in ("worst", "mean") for when in ("before", "after")
    ]
    assert [figures[key] for key in keys] == approx([64, 96, 80, 98])
    (table,) = (table for table in summary.tables if table.key == "delivered_power")
    assert [row["gain_db"] for row in table.records()] == approx(10 * np.log10([96 / 64, 100 / 96]))
