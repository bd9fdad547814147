"""The values in validation/data that no source prints do follow from the methods that they name.

Nothing here uses tlsynth's solver. Each tolerance is that of the value's row in `python -m validation`.
"""

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq

from validation import chin
from validation.chin import F0, THESIS
from validation.row import published

RATIOS = np.linspace(0.3, 1.7, 2801)


def stored(area, case, quantity):
    (values,) = (found["values"] for found in published(area)["cases"] if found["case"].startswith(case))
    (value,) = (value for value in values if value["quantity"] == quantity)
    return pytest.approx(value["expected"], abs=value["tolerance"])


def port_admittance(lines, nets, ports, ratios):
    """From the chain matrix. `nets` numbers each near and then far end; those from `ports` on are open."""
    n = lines.conductors
    slope = np.block(
        [[np.zeros((n, n)), np.array(lines.inductance)], [np.array(lines.capacitance), np.zeros((n, n))]]
    )
    chain = expm(2j * np.pi * F0 * lines.length * np.multiply.outer(ratios, slope))
    a, b, d = chain[:, :n, :n], np.linalg.inv(chain[:, :n, n:]), chain[:, n:, n:]
    wiring = np.eye(max(nets) + 1)[nets]
    y = wiring.T @ np.block([[d @ b, -b.swapaxes(1, 2)], [-b, b @ a]]) @ wiring
    inside = np.linalg.solve(y[:, ports:, ports:], y[:, ports:, :ports])
    return y[:, :ports, :ports] - y[:, :ports, ports:] @ inside


def magnitudes(y, ohms):
    scaled, unit = y * np.sqrt(np.outer(ohms, ohms)), np.eye(len(ohms))
    return np.abs(np.linalg.solve(unit + scaled, unit - scaled))


def block_admittance(lines, ratios, bonded=True):
    fingers = range(lines.conductors)
    open_ends = [2 + (k % 2 if bonded else k) for k in fingers]
    nets = [open_ends[k] if k % 2 else 0 for k in fingers] + [1 if k % 2 else open_ends[k] for k in fingers]
    return port_admittance(lines, nets, 2, ratios)


def band_edges(lines, ohms, edge, bonded=True):
    excess = magnitudes(block_admittance(lines, RATIOS, bonded), ohms)[:, 0, 0] - edge
    k = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    return RATIOS[k] - excess[k] * np.diff(RATIOS)[k] / np.diff(excess)[k]


@pytest.mark.parametrize(
    "example", [e for e in THESIS["blocks"] if "recomputed" in e], ids=lambda e: e["name"]
)
def test_the_bandwidths_of_the_blocks(example):
    low, high = band_edges(chin.block_lines(example), example["ohms"], example["edge"])
    assert 100 * (high - low) == pytest.approx(example["recomputed"], abs=0.2)


def test_the_notches_of_the_unbonded_block():
    edges = band_edges(chin.quarter_wave(chin.block_fingers(4)), (67.6, 67.6), 0.33, bonded=False)
    assert 90 * edges[1:-1] == pytest.approx(np.ravel(THESIS["unbonded_notches_deg"]), abs=0.1)


def test_the_image_impedances_of_the_fabricated_block():
    made = THESIS["fabricated_block"]
    widths, gap = np.array(made["widths_mm"]) / made["height_mm"], made["gap_mm"] / made["height_mm"]
    (y,) = block_admittance(chin.quarter_wave(chin.from_geometry(made["er"], widths, [gap, gap])), [1.0])
    assert np.sqrt(np.linalg.inv(y).diagonal() / y.diagonal()) == pytest.approx(made["recomputed"], abs=0.05)


@pytest.mark.parametrize("example", [e for e in THESIS["responses"] if "recomputed" in e])
def test_the_responses_of_the_couplers(example):
    lines = chin.quarter_wave(chin.three_db_row(example["w2_h"]) if "w2_h" in example else chin.two_lines())
    nets = [end + 2 * (k % 2) for end in (0, 1) for k in range(lines.conductors)]
    (s,) = magnitudes(port_admittance(lines, nets, 4, [1.0]), np.repeat(example["ohms"], 2))
    for (out, into), value in example["recomputed"].items():
        assert s[int(out) - 1, int(into) - 1] == pytest.approx(
            value, abs=1e-3 if example["case"] == "3.3" else 5e-4
        )


def percent_band(excess):
    return 200 * (1 - brentq(excess, 0.1, np.pi / 2) / (np.pi / 2))


@pytest.mark.parametrize("c", [0.1, 0.01])
def test_the_bands_of_the_coupled_lines(c):
    band = percent_band(lambda theta: 10 * np.log10(1 + (1 - c) / np.tan(theta) ** 2) - 0.5)
    assert band == stored("couplers", f"Coupled-line coupler, C = {c}", "0.5 dB band")


def test_the_capacitors_of_the_lumped_coupler():
    picofarads = 1e12 / (50 * 2 * np.pi * 945e6)
    assert picofarads * np.sqrt(1 / 0.9) == stored("couplers", "Capacitor", "Ca")
    assert picofarads * np.sqrt(0.1 / 0.9) == stored("couplers", "Capacitor", "Cb")


def test_the_wilkinson_divider():
    def reflected(theta):
        return 1 / (1 + 8 / np.cos(theta) ** 2)

    assert -10 * np.log10((1 - reflected(np.pi / 4)) / 2) == stored("dividers", "Wilkinson", "Loss at f0/2")
    band = percent_band(lambda theta: reflected(theta) - 0.01)
    assert band == stored("dividers", "Wilkinson", "20 dB return-loss band")


def test_the_long_transformer():
    cosine, sine = np.cos(2 * np.pi * 0.1333), np.sin(2 * np.pi * 0.1333)
    gain = 4 * (1 + cosine) ** 2 / ((1 + 3 * cosine) ** 2 + 4 * sine**2)
    assert -10 * np.log10(1 - gain) == stored("transformers", "Electrically long", "Return loss at 1 GHz")
