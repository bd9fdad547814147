"""A rational model's cards in the ngspice program, against the model's formula and against the data."""

from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

from support.networks import array, behind_cables
from support.simulators import execute, ngspice_s
from tlsynth.circuit import Port
from tlsynth.formats.spice.ngspice import spice_card
from tlsynth.formats.spice.primitives import CardList
from tlsynth.formats.spice.rational import rational_cards
from tlsynth.macromodel import RationalModel, fit_model


def placed(model):
    """The model's cards between the nodes t1, t2, ... and ground."""
    cards, serials = CardList(), count()
    nodes = [f"t{k + 1}" for k in range(model.ports)]
    for primitive, ends in rational_cards(model, nodes, lambda: f"m{next(serials)}"):
        cards.add(primitive, *ends)
    return [spice_card(card) for card in cards.cards]


def simulated(tool, folder, model, frequencies):
    ports = [Port(f"p{k}", f"p{k}", z0=float(z0)) for k, z0 in enumerate(model.z0)]
    return ngspice_s(tool("ngspice"), folder, SimpleNamespace(ports=ports), placed(model), frequencies)


def test_one_way_entries_unequal_ports_and_a_cable_come_out_as_their_formula(tool, tmp_path):
    d, real, first, second = x = np.random.default_rng(0).uniform(-0.1, 0.1, (4, 3, 3))
    pole, delays = -1e8 + 9e8j, np.array([0, 3e-9, 0])
    model = RationalModel(np.array([-2e8, pole]), x, delays, np.array([25.0, 50, 200]))
    f = np.array([1e3, 2e8, 9e8, 3e10])
    s, residue = 1j * f[:, None, None], 1e8 * (first + 1j * second)
    expected = d + real * 2e8 / (s + 2e8) + residue / (s - pole) + residue.conj() / (s - pole.conjugate())
    expected *= np.exp(-2 * np.pi * s * np.add.outer(delays, delays))
    assert np.abs(model.at(f) - expected).max() < 1e-13
    assert np.abs(simulated(tool, tmp_path, model, f) - expected).max() < 1e-9


def test_the_netlist_of_a_fit_follows_the_data_and_is_passive_far_outside_them(tool, tmp_path):
    data = array("three_monopoles.s3p")
    inside, outside = data.frequencies[::25], np.geomspace(1, 1e13, 40)
    s = simulated(tool, tmp_path, fit_model(data).model, np.append(inside, outside))
    assert np.abs(s[: len(inside)] - data.s[::25]).max() <= 5e-3
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() < 1


def transient(tool, folder, cards, analysis):
    deck = ["bench", *cards, ".control", analysis, "wrdata waves.txt v(t1) v(t2)", "quit 0", ".endc", ".end"]
    (folder / "bench.deck").write_text("\n".join(deck) + "\n")
    execute([tool("ngspice"), "-b", "bench.deck"], folder)
    table = np.loadtxt(folder / "waves.txt")
    return table[:, 0], table[:, 1::2]


@pytest.mark.parametrize("metres", [(0, 0), (2, 3)])
def test_a_sine_settles_on_the_data_and_no_echo_comes_early(tool, tmp_path, metres):
    data = behind_cables(array("two_monopoles.s2p"), metres)
    source = ["V1 in 0 sin(0 2 1g)", "R_1 in t1 50", "R_2 t2 0 50"]
    time, volts = transient(tool, tmp_path, placed(fit_model(data).model) + source, "tran 5p 70n")
    outgoing = volts - np.outer(np.sin(2e9 * np.pi * time), [1, 0])
    late = time > 60e-9
    basis = np.column_stack([np.sin(2e9 * np.pi * time[late]), np.cos(2e9 * np.pi * time[late])])
    settled = [1, 1j] @ np.linalg.lstsq(basis, outgoing[late])[0]
    assert np.abs(settled - data.at(1e9)[0, :, 0]).max() < 7e-3  # the fit's 5e-3, and the time step's share
    assert np.abs(outgoing[time < 0.8 * 5e-9 * sum(metres), 1]).max(initial=0) < 1e-6


@pytest.mark.parametrize("far_end", ["C_2 t2 0 1f", "L_2 t2 0 1p"])
def test_with_lossless_ends_a_pulse_dies_away(tool, tmp_path, far_end):
    """An active model would oscillate here, where no resistor hides its gain."""
    cards = placed(fit_model(array("two_monopoles.s2p")).model)
    source = ["I1 0 t1 pulse(0 20m 0 50p 50p 200p 1)", "L_1 t1 0 20n", far_end]
    time, volts = transient(tool, tmp_path, cards + source, "tran 10p 200n")
    assert np.abs(volts[time > 180e-9]).max() < 0.1 * np.abs(volts).max()
