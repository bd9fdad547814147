"""A figure that stands for several ports is that of the worst. Symmetric designs cannot show this."""

import pytest
from pytest import approx

import tlsynth
from support.tabulated import F0, design_with, wave
from tlsynth.analysis.element_table import element_table
from tlsynth.analysis.port_figures import port_figures

# The worst of each kind is in the middle, so neither the first nor the last can pass for it.
LOPSIDED = [
    [0.03, 0.5, 0.4, 0.45],
    [wave(0.5, 0), 0.01, 0.001, 0.01],
    [wave(0.4, -8), 0.001, 0.1, 0.002],
    [wave(0.45, 3), 0.01, 0.002, 0.02],
]


@pytest.mark.parametrize(
    ("roles", "key", "expected"),
    [
        ("divider", "output_return_loss_db", 20),
        ("divider", "isolation_db", 40),
        ("divider", "phase_difference_deg", 8),
        ("divider", "amplitude_balance_db", 1.9382),
        ("multiport", "worst_return_loss_db", 20),
    ],
)
def test_the_worst_port_gives_the_figure(roles, key, expected):
    figures = {figure.key: figure.value for figure in port_figures(design_with(LOPSIDED), roles)}
    assert figures[key] == approx(expected, abs=1e-4)


def test_a_coupled_section_is_listed_as_a_quarter_wave():
    (row,) = element_table(tlsynth.coupled_line(coupling_db=10, f0=F0)).records()
    assert (row["length_deg"], 1e9 * row["delay_s"]) == approx((90, 0.25))
