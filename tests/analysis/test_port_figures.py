from math import acos, asin, atan, degrees, isfinite, log10, pi, sqrt

import pytest
from pytest import approx

import tlsynth
from tlsynth import Circuit, Design, Resistor
from tlsynth.analysis.port_figures import port_figures, split_balanced_port
from tlsynth.circuit import Block
from tlsynth.synthesis.catalogue import family_of
from tlsynth.verification.simulate import simulate

F0 = 1e9


def figures(design, layout=None):
    return {
        figure.key: figure.value for figure in port_figures(design, layout or family_of(design).port_roles)
    }


def test_a_coupler_and_its_half_decibel_band():
    found = figures(tlsynth.coupled_line(coupling_db=10, f0=F0))
    edge = atan(sqrt(0.9 / (10**0.05 - 1)))
    assert found["coupling_bandwidth_percent"] == approx(200 * (1 - edge / (pi / 2)))
    assert found["insertion_loss_db"] == approx(-10 * log10(0.9))
    assert (found["coupling_db"], found["phase_difference_deg"]) == approx((10, -90))


def test_directivity_is_isolation_less_coupling():
    s = [[0.01, 0, 0, 0], [0.9j, 0, 0, 0], [0.1, 0, 0, 0], [0.001, 0, 0, 0]]
    circuit = Circuit("abcd")
    circuit.add(Block([0.9 * F0, 1.1 * F0], [s, s]), *"abcd")
    found = figures(Design(circuit, F0), "coupler")
    levels = [found[f"{key}_db"] for key in ("return_loss", "coupling", "isolation", "directivity")]
    assert levels == approx([40, 20, 60, 40])
    assert found["phase_difference_deg"] == approx(90)
    assert found["isolation_bandwidth_percent"] == approx(20)  # as far as the data go


def test_a_divider():
    found = figures(tlsynth.wilkinson(f0=F0, split_db=10 * log10(3)))
    assert found["insertion_loss_db"] == approx(-10 * log10(0.75))
    assert found["coupling_db"] == approx(-10 * log10(0.25))
    assert found["amplitude_balance_db"] == approx(10 * log10(3))
    assert (found["excess_loss_db"], found["phase_difference_deg"]) == (0, 0)
    assert figures(tlsynth.combiner(f0=F0))["phase_difference_deg"] == 180


def test_a_quarter_wave_has_its_textbook_band():
    edge = acos(0.1 / sqrt(0.99) * 2 * sqrt(50 * 200) / 150)
    found = figures(tlsynth.quarter_wave(load=200, f0=F0))
    assert found["return_loss_bandwidth_percent"] == approx(200 - 400 / pi * edge)


def test_the_band_of_a_short_line_reaches_far_above_f0():
    # Each output sees a series reactance of 0.707 tan(theta/2) times its own impedance.
    edge = 2 * degrees(atan(2 * sqrt(2) * 0.1 / sqrt(0.99)))
    assert figures(tlsynth.divider(f0=F0, degrees=2))["return_loss_bandwidth_percent"] == approx(
        100 * edge / 2
    )


def test_dc_is_a_true_edge_and_the_end_of_the_search_is_not():
    notes = [
        port_figures(tlsynth.transformer(f0=F0, form=f), "two_port")[-1].note
        for f in ("ruthroff", "guanella")
    ]
    assert notes[0].startswith("0 Hz to")
    assert notes[1].startswith("at least: 0 Hz to")


def test_a_choke_limits_a_baluns_rejection():
    # The choke lies across half of the load, so that plus / minus = -(1 + 25 ohm / jX).
    found = figures(tlsynth.balun(f0=1e7, choke=500 / (2 * pi * 1e7)))
    assert found["common_mode_rejection_db"] == approx(20 * log10(abs(1 + 2j * 500 / 25)))
    assert found["phase_balance_deg"] == approx(-degrees(atan(25 / 500)))
    assert found["amplitude_balance_db"] == approx(10 * log10(1 + (25 / 500) ** 2))
    assert figures(tlsynth.balun(f0=1e7))["common_mode_rejection_db"] > 250


def test_the_netlist_has_the_rejection_that_is_reported():
    balun = tlsynth.balun(f0=1e7, load=200, choke=1e-5)
    _, plus, minus = simulate(Design(split_balanced_port(balun.circuit), 1e7), [1e7])[0, :, 0]
    assert figures(balun)["common_mode_rejection_db"] == approx(
        20 * log10(abs((plus - minus) / (plus + minus)))
    )


def test_a_voltage_balun_is_out_of_balance_by_its_line():
    found = figures(tlsynth.balun(f0=F0, form="ruthroff", degrees=12))
    assert found["phase_balance_deg"] == approx(12)
    # Rejection is cot(error / 2), so 20 dB allows this much of a half wave.
    band = figures(tlsynth.balun(f0=F0, form="half-wave"))["common_mode_rejection_bandwidth_percent"]
    assert band == approx(400 / pi * asin(0.1 / sqrt(1.01)))


@pytest.mark.parametrize("layout", ["coupler", "divider", "two_port", "balun", "multiport"])
@pytest.mark.parametrize("ports", ["a", "ab", "abcd"])
def test_dead_ports_give_finite_figures(layout, ports):
    circuit = Circuit(ports)
    circuit.add(Resistor(50), "a", "0")
    found = figures(Design(circuit, F0), layout)
    assert found["return_loss_db"] == 300
    assert all(value is None or isfinite(value) for value in found.values())


def test_a_decoupler_has_figures_of_its_own():
    assert figures(tlsynth.branchline(f0=F0), "decoupler") == {}
