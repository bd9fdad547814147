import re
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError
from tlsynth.circuit import Board
from tlsynth.synthesis.multiconductor import coupled_line_on_board
from tlsynth.verification.simulate import simulate
from validation.cohn import coupled_stripline

F0 = 4e9
BOARD = ("--er", "10", "--height", "0.635mm", "--f0", "4GHz")


def levels(design):
    return -db(simulate(design, F0)[0])


def strips(design):
    return design.circuit.parts[0].element.strips


@pytest.mark.parametrize("fingers", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("coupling", [3, 6, 10])
def test_coupling_and_match_in_ngspice(fingers, coupling, alumina):
    design = tlsynth.interdigital(coupling_db=coupling, f0=F0, board=alumina, fingers=fingers)
    s = simulate(design, F0)[0]
    assert -db(s[2, 0]) == pytest.approx(coupling, abs=0.005)
    assert -db(s.diagonal()).max() > 22
    assert np.angle(s[2, 0] / s[1, 0], deg=True) == pytest.approx(90, abs=1)


@pytest.mark.parametrize("fingers", [2, 3, 4])
def test_unequal_sides_are_each_matched(fingers, alumina):
    design = tlsynth.interdigital(coupling_db=4, f0=F0, board=alumina, fingers=fingers, z0=54, z_coupled=66)
    assert [port.z0 for port in design.ports] == [54, 54, 66, 66]
    assert levels(design)[2, 0] == pytest.approx(4, abs=0.005)
    assert levels(design).diagonal().min() > 22
    assert tlsynth.validate(design).passed


def test_stripline_dimensions_give_cohns_impedances(stripline):
    design = coupled_line_on_board(coupling_db=20 * np.log10(3), f0=F0, z0=50, board=stripline)
    (width, _), (gap,) = strips(design).widths, strips(design).gaps
    ohms = coupled_stripline(width / stripline.height, gap / stripline.height) / np.sqrt(stripline.er)
    np.testing.assert_allclose(ohms, [50 * 2**0.5, 50 / 2**0.5], rtol=1e-5)
    assert design.circuit.parts[0].element.length == pytest.approx(299_792_458 / (4 * F0 * 2.2**0.5))
    assert levels(design)[3, 0] > 100


def test_microstrip_has_a_finite_directivity_and_says_when_it_is_poor(alumina):
    design = coupled_line_on_board(coupling_db=20, f0=F0, z0=50, board=alumina)
    directivity = levels(design)[3, 0] - 20
    assert 1 < directivity < 6
    assert f"only {directivity:.1f} dB" in design.warnings[-1]


def test_a_lossy_board_keeps_the_coupling_of_the_lossless_netlist():
    design = tlsynth.interdigital(coupling_db=3, f0=F0, board=Board(3.66, 0.762e-3, 35e-6, 0.0037))
    assert levels(design)[2, 0] == pytest.approx(3, abs=0.015)
    assert 0.95 < (abs(design.s(F0)[0, :, 0]) ** 2).sum() < 0.995


@pytest.mark.parametrize(("fingers", "wires"), [(2, 0), (3, 2), (4, 4)])
def test_the_printed_dimensions_rebuild_the_coupler(run, fingers, wires, alumina):
    result = run("interdigital", "--fingers", fingers, "--coupling", "6", *BOARD, "--json", "--no-report")
    assert result.status == 0 and len(result.json.get("bond_wires", [])) == wires
    rows = result.json["strips"]
    widths, gaps = [row["width_m"] for row in rows], [row["gap_m"] for row in rows[:-1]]
    loose = tlsynth.coupled_lines(widths=widths, gaps=gaps, length=rows[0]["length_m"], board=alumina)
    nets = [row[end] for end in ("near", "far") for row in rows]
    joins = np.array([[net == port["name"] for port in result.json["ports"]] for net in nets], dtype=float)
    y = 50 * joins.T @ loose.network(F0).y[0] @ joins
    assert -db(np.linalg.solve(np.eye(4) + y, np.eye(4) - y)[2, 0]) == pytest.approx(6, abs=0.005)


def test_very_fine_features_only_get_a_warning():
    design = tlsynth.interdigital(coupling_db=3, f0=F0, board=Board(2.55, 0.8e-3), fingers=2)
    assert strips(design).gaps[0] < 1e-6 and "too close" in design.warnings[-1]


@pytest.mark.parametrize(("coupling", "finest"), [(3, 50e-6), (10, 100e-6)])
def test_a_minimum_feature_that_just_binds_costs_only_a_little_match(coupling, finest, alumina):
    design = tlsynth.interdigital(coupling_db=coupling, f0=F0, board=replace(alumina, min_feature=finest))
    assert finest <= min(strips(design).widths + strips(design).gaps) < 1.001 * finest
    assert levels(design)[2, 0] == pytest.approx(coupling, abs=0.05)
    assert levels(design).diagonal().min() > 22
    assert "at the minimum feature" in design.warnings[0]


def test_a_refusal_names_the_nearest_coupling_and_a_count_that_can_be_made(alumina):
    request = {"f0": F0, "board": replace(alumina, min_feature=40e-6), "fingers": 3}
    with pytest.raises(
        InputError, match=r"gaps finer than the minimum feature.*3 dB with 4 fingers"
    ) as refusal:
        tlsynth.interdigital(coupling_db=3, **request)
    nearest = float(re.search(r"can be made is ([\d.]+) dB,", str(refusal.value))[1])
    assert min(strips(tlsynth.interdigital(coupling_db=nearest, **request)).gaps) >= 40e-6
    with pytest.raises(InputError):
        tlsynth.interdigital(coupling_db=0.98 * nearest, **request)


def test_when_no_coupling_suits_the_impedance_both_give_way(alumina):
    request = {"f0": F0, "board": replace(alumina, min_feature=1e-3), "fingers": 2}
    with pytest.raises(InputError) as refusal:
        tlsynth.interdigital(coupling_db=3, **request)
    coupling, ohms = map(
        float, re.search(r"made is ([\d.]+) dB at ([\d.]+) ohm", str(refusal.value)).groups()
    )
    assert min(strips(tlsynth.interdigital(coupling_db=coupling, z0=ohms, **request)).widths) >= 1e-3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--f0", "4GHz"), "needs a board"),
        ((*BOARD, "--fingers", "1"), "from 2 to 16"),
        ((*BOARD, "--fingers", "1000000"), "from 2 to 16"),
        ((*BOARD, "--coupling", "0"), "above zero"),
        ((*BOARD, "--coupling", "200"), "60 dB"),
        ((*BOARD, "--z-coupled", "200"), "tightest coupling is 6.02 dB"),
        ((*BOARD, "--z0", "1e9"), "ohm"),
    ],
)
def test_bad_requests_get_one_line(run, words, cause):
    assert cause in run("interdigital", *words).refusal
