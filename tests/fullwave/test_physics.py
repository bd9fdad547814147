"""Vias, chip parts, wires, curves and radiation, each against a result of theory."""

from dataclasses import replace
from math import log, pi

import numpy as np
import pytest
import shapely
from scipy.constants import c, mu_0

from tlsynth.circuit import Board, Capacitor, Inductor, Resistor
from tlsynth.copper.artwork import BondWire, Via
from tlsynth.fullwave.solution import solve
from validation.copper.shapes import MM, artwork, bent_line, broken_line, line, series_chip
from validation.copper.uniform_lines import line_of

FLAT = Board(3.55, 0.813 * MM)


def series_impedance(drawn, frequency):
    return 100 / solve(drawn, frequency).s[0, 1, 0] - 100


def end_of_a_line(board, width, length, **more):
    return artwork(board, shapely.box(0, -width / 2, length, width / 2), [((0, 0), width, 180)], **more)


@pytest.mark.parametrize(("medium", "share"), [("microstrip", 1), ("stripline", 0.25)])
def test_a_thin_via_has_the_inductance_of_a_wire(medium, share):
    board, frequency = Board(2.2, 2 * MM, medium=medium), 2e8

    def inductance(drill):
        via = Via((3 * MM, 0), drill, 1 * MM)
        s = solve(end_of_a_line(board, 2 * MM, 4 * MM, vias=(via,)), frequency).s[0, 0, 0]
        return (50 * (1 + s) / (1 - s)).imag / (2 * pi * frequency)

    expected = mu_0 * share * board.height / (2 * pi) * log(2)
    assert inductance(0.04 * MM) - inductance(0.08 * MM) == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize(
    ("element", "ohms"),
    [(Resistor(75), 75), (Inductor(1e-6), 2e7j * pi * 1e-6), (Capacitor(2e-10), 1 / (2e7j * pi * 2e-10))],
)
def test_a_chip_part_is_its_own_value_at_a_low_frequency(element, ohms):
    assert series_impedance(series_chip(FLAT, element), 1e7) == pytest.approx(ohms, rel=0.01)


def test_a_bond_wire_gains_inductance_as_it_thins_and_as_it_arches():
    def inductance(diameter, height):
        wire = BondWire(((-2.1 * MM, 0), (2.1 * MM, 0)), diameter, height)
        return series_impedance(broken_line(FLAT, 4 * MM, wires=(wire,)), 1e7).imag / (2e7 * pi)

    flat = inductance(50e-6, 0)
    assert inductance(25e-6, 0) - flat == pytest.approx(mu_0 / (2 * pi) * 4.2 * MM * log(2), rel=0.1)
    assert inductance(50e-6, 1 * MM) > flat + 1e-10


def test_an_open_end_in_air_radiates_as_a_pair_of_wires():
    """With its image the line is two wires 2 h apart, which radiate 60 (2 k h)^2 I^2, half of it upwards."""
    board, width, frequency = Board(1, 1 * MM), 0.5 * MM, 5e9
    z0 = 60 * log(8 * board.height / width)
    drawn = end_of_a_line(board, width, 180 * MM)
    drawn = replace(drawn, ports=(replace(drawn.ports[0], z0=z0),))
    lost = 1 - abs(solve(drawn, frequency).s[0, 0, 0]) ** 2
    assert lost == pytest.approx(120 * (2 * pi * frequency * board.height / c) ** 2 / z0, rel=0.15)


@pytest.mark.parametrize("points", [7, 181])
def test_a_wide_arc_of_stripline_is_as_long_as_its_middle(points):
    board, frequency = Board(2.2, 1 * MM, medium="stripline"), 2e9
    arc = 12 * MM * (1j - 1j * np.exp(1j * np.linspace(0, pi, 2 * points - 1)))
    path = np.concatenate([[-3 * MM], arc, [arc[-1] - 3 * MM]])
    radians = 2 * pi * frequency * board.er**0.5 / c * np.abs(np.diff(path)).sum()
    _, length = line_of(solve(bent_line(board, 0.8 * MM, path), frequency).s[0], radians)
    assert length.imag == pytest.approx(radians, rel=0.003)


def test_thin_metal_has_its_resistance_to_direct_current():
    board = replace(FLAT, thickness=1e-6)
    expected = 20 / (board.conductivity * board.thickness)
    assert series_impedance(line(board, 1 * MM, 20 * MM), 1e6).real == pytest.approx(expected, rel=0.05)


def test_rough_copper_loses_more_by_hammerstads_factor():
    def nepers(roughness):
        board = replace(FLAT, thickness=35e-6, roughness=roughness)
        return line_of(solve(line(board, 1.8 * MM, 45 * MM), 1e9).s[0], 1.6)[1].real

    skin_depth = (pi * 1e9 * mu_0 * FLAT.conductivity) ** -0.5
    assert nepers(skin_depth) / nepers(0) == pytest.approx(1 + 2 / pi * np.arctan(1.4), rel=0.02)
