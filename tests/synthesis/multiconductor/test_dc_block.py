import re
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.base.errors import InputError
from tlsynth.synthesis.multiconductor.passband import notches, passband
from tlsynth.verification.simulate import simulate
from validation import chin

F0 = 2e9
BOARD = ("--er", "10", "--height", "0.635mm", "--f0", "2GHz")


def assert_band_is_delivered(design, percent, ripple, edge=1 / 3):
    inside = F0 * (1 + percent / 200 * np.linspace(-1, 1, 2001))
    assert abs(design.lossless().s(inside)[:, 0, 0]).max() <= edge
    spots = F0 * (1 + percent / 200 * np.array([-1.005, -1, 0, 1, 1.005]))
    below, low, middle, high, above = abs(simulate(design, spots)[:, 0, 0])
    assert max(low, high) <= edge < min(below, above)
    assert middle == pytest.approx(ripple, abs=0.003)
    assert design.shortfall is None


@pytest.mark.parametrize(("fingers", "percent"), [(2, 70), (3, 100), (4, 110), (5, 110), (6, 120)])
@pytest.mark.parametrize("ripple", [0, 1 / 6])
def test_the_band_asked_for_is_delivered_unbroken(fingers, percent, ripple, alumina):
    design = tlsynth.dc_block(bandwidth_percent=percent, f0=F0, fingers=fingers, ripple=ripple, board=alumina)
    assert_band_is_delivered(design, percent, ripple)
    assert abs(design.s(0)[0, 1, 0]) < 1e-12
    assert tlsynth.validate(design).passed


@pytest.mark.parametrize("fingers", [2, 3, 4])
def test_unequal_terminations_and_another_edge(fingers, alumina):
    request = {"bandwidth_percent": 70, "f0": F0, "ripple": 0.1, "edge": 0.2, "z0": 45, "z_output": 60}
    design = tlsynth.dc_block(**request, fingers=fingers, board=alumina)
    assert [port.z0 for port in design.ports] == [45, 60]
    assert_band_is_delivered(design, 70, 0.1, 0.2)


def test_a_flat_block_that_cannot_be_matched_at_f0_says_so(alumina):
    design = tlsynth.dc_block(bandwidth_percent=60, f0=F0, z0=40, z_output=70, board=alumina)
    assert f"reflection of {abs(simulate(design, F0)[0, 0, 0]):.2g} at f0" in design.warnings[0]


@pytest.mark.parametrize(
    ("percent", "edge", "ohms", "ripple", "even_odd"),
    [(68.35, 1 / 6, 53, 0, (130, 24)), (85.73, 0.33, 58.3, 0.1809, (184, 44))],
)
def test_without_a_board_it_is_chins_tem_pair(percent, edge, ohms, ripple, even_odd):
    design = tlsynth.dc_block(bandwidth_percent=percent, f0=F0, z0=ohms, edge=edge, ripple=ripple)
    (own, mutual), _ = 299_792_458 * np.array(design.circuit.parts[0].element.inductance)
    assert (own + mutual, own - mutual) == pytest.approx(even_odd, rel=2e-3)
    assert_band_is_delivered(design, percent, ripple, edge)


def test_chins_unbonded_block_has_two_notches_of_total_reflection_that_bonding_removes():
    lines = chin.quarter_wave(chin.block_fingers(4))
    loose, bonded = (chin.block(lines, (67.6, 67.6), bonded=bonds) for bonds in (False, True))
    first, second = notches(loose.circuit, 0.4e9, 1.6e9)
    assert 75.4 < first * 90e-9 < 78.8 and 104.8 < second * 90e-9 < 107.3
    assert abs(simulate(loose, [first, second])[:, 1, 0]).max() < 1e-6
    assert passband(loose).percent == pytest.approx((104.8 - 78.8) / 0.9, abs=0.15)
    assert notches(bonded.circuit, 0.4e9, 1.6e9) == []


def test_a_barely_asymmetric_three_finger_block_has_its_hairline_notch_found():
    modes = chin.from_geometry(10, [0.078, 0.312, 0.07801], [0.039, 0.039])
    design = chin.block(chin.quarter_wave(modes), (50, 50), bonded=False)
    assert abs(design.s(np.linspace(0.6e9, 1.4e9, 2001))[:, 0, 0]).max() < 0.33
    (notch,) = notches(design.circuit, 0.6e9, 1.4e9)
    assert passband(design).high == pytest.approx(notch, rel=1e-6)


def test_the_command_bonds_the_open_ends(run):
    result = run("dc-block", "--fingers", "4", "--bandwidth", "110", *BOARD, "--json", "--no-report")
    assert result.status == 0
    assert [(w["end"], w["from_strip"], w["to_strip"]) for w in result.json["bond_wires"]] == [
        ("near", 2, 4),
        ("far", 1, 3),
    ]
    assert result.json["figures"]["passband_percent"] == pytest.approx(110, abs=0.1)


def test_the_unbonded_option_warns_and_reports_the_broken_band(run):
    result = run(
        "dc-block", "--fingers", "4", "--bandwidth", "110", "--unbonded", *BOARD, "--json", "--no-report"
    )
    assert result.status == 0 and "bond_wires" not in result.json
    assert "cut notches at" in result.json["warnings"][0]
    assert result.json["figures"]["notches"] == 2
    bands = [value for key, value in result.json["figures"].items() if key.endswith("percent")]
    assert len(bands) > 1 and max(bands) < 40


def test_a_refusal_names_the_nearest_band_that_can_be_made(alumina):
    request = {"f0": F0, "fingers": 4, "board": replace(alumina, min_feature=50e-6)}
    with pytest.raises(InputError, match=r"minimum feature of 0\.05 mm") as refusal:
        tlsynth.dc_block(bandwidth_percent=120, **request)
    nearest = float(re.search(r"can be made is ([\d.]+) %", str(refusal.value))[1])
    design = tlsynth.dc_block(bandwidth_percent=nearest, **request)
    assert 50e-6 <= design.circuit.parts[0].element.strips.gaps[0] < 53e-6
    assert_band_is_delivered(design, nearest, 0)


def test_the_widest_band_of_theory_that_a_refusal_names_is_accepted():
    with pytest.raises(InputError) as refusal:
        tlsynth.dc_block(bandwidth_percent=178, f0=F0, z_output=65)
    widest = float(re.search(r"widest band is ([\d.]+) %", str(refusal.value))[1])
    design = tlsynth.dc_block(bandwidth_percent=widest, f0=F0, z_output=65)
    to_ground = np.sum(design.circuit.parts[0].element.capacitance, axis=1)
    assert 0 < to_ground.min() < 0.01 * to_ground.max()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--bandwidth", "250"), "1 to 190"),
        (("--bandwidth", "0.8"), "per cent"),
        (("--bandwidth", "80", "--ripple", "0.5"), "split the band"),
        (("--bandwidth", "80", "--ripple", "-0.1"), "zero or more"),
        (("--bandwidth", "80", "--edge", "10"), "|S11|"),
        (("--bandwidth", "120", "--z-output", "200"), "widest band"),
        (("--bandwidth", "80", "--unbonded"), "need a board"),
    ],
)
def test_bad_requests_get_one_line(run, words, cause):
    assert cause in run("dc-block", "--f0", "2GHz", *words).refusal
