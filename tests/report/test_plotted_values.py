"""Plots of networks with no symmetry, where a mirrored or a wrong curve would show."""

import numpy as np

from support.tabulated import F0, design_with
from tlsynth import Circuit, Design, Inductor, Resistor
from tlsynth.report.plotted_entries import couplings


def test_an_inductive_load_lies_in_the_upper_half_of_the_smith_chart():
    circuit = Circuit(["in"])
    circuit.add(Resistor(50), "in", "between")
    circuit.add(Inductor(100 / (2 * np.pi * F0)), "between", "0")
    (smith,) = (axes for axes in Design(circuit, F0).plot().axes if axes.get_xlabel() == "Smith chart")
    (curve,) = (line for line in smith.lines if line.get_label().startswith("S11"))
    (at_f0,) = (line for line in smith.lines if line.get_marker() == "D")
    z = 1 + np.array([1j, 3j])  # at the two ends of the sweep
    np.testing.assert_allclose(curve.get_xydata()[[0, -1]] @ [1, 1j], (z - 1) / (z + 1))
    np.testing.assert_allclose(at_f0.get_xydata(), [[0.5, 0.5]])


def test_a_curve_for_several_pairs_follows_the_strongest():
    s = np.full((4, 4), 0.01)
    s[1:, 0], s[3, 1] = 0.5, 0.1
    (among_outputs,) = couplings(4, first=1)
    np.testing.assert_allclose(among_outputs.wave(design_with(s).s(F0)), [0.1])
