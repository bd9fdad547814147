"""What loss does to a decoupler is always shown."""

import re

import pytest

import tlsynth
from tlsynth.circuit import Circuit, Line
from tlsynth.report.summary import summarise
from tlsynth.synthesis.catalogue import check_specification


def worst_at_typical_loss(design):
    return {f.key: f.value for f in summarise(design).figures}.get("delivered_worst_typical_loss_percent")


@pytest.mark.parametrize("reflection", [0, 0.8])
def test_a_line_delivers_what_theory_says(reflection, loads):
    circuit = Circuit(["radio1", "antenna1"])
    circuit.add(Line.of_degrees(50, 720, 1e9), "radio1", "antenna1")
    design = tlsynth.Design(circuit, 1e9, "decouple", load=loads.constant([[reflection]]))
    assert worst_at_typical_loss(design) == pytest.approx(100 * 10**-0.1 * (1 - reflection**2))


def test_a_network_that_loss_would_spoil_says_so_and_offers_a_shorter_one(antennas):
    path = antennas / "two_monopoles.s2p"
    design = tlsynth.decouple(path, 1e9, effort=0.1)
    (warning,) = design.warnings
    assert f"delivers {worst_at_typical_loss(design):.0f} % against 20 %" in warning and "`board`" in warning
    lines, effort, power = re.search(r"`max_lines=(\d+)` with `effort=(.+?)`.* (\d+) %", warning).groups()
    shorter = tlsynth.decouple(path, 1e9, max_lines=int(lines), effort=float(effort))
    assert worst_at_typical_loss(shorter) == pytest.approx(int(power), abs=0.5)
    assert int(power) > worst_at_typical_loss(design)

    etched = design.on_board(tlsynth.laminate("FR4"))
    assert worst_at_typical_loss(etched) is None
    assert not any("ideal" in text for text in etched.warnings)
    assert (check_specification(design).met, check_specification(etched).met) == (True, False)


def test_a_network_that_keeps_its_gain_gets_no_warning(loads):
    design = tlsynth.decouple(loads.constant([[0.6j]]), 1e9, effort=0.05)
    assert design.warnings == ()
    assert "`board`" in design.notes[-1]


def test_placeholders_reach_the_design_and_its_verdict(loads):
    design = tlsynth.decouple(
        loads.constant([[0.3j, 0.2, 0], [0.2, 0.1, 0.3j], [0, 0.3j, 0.4]]), 1e9, method="standard"
    )
    assert "S13" in design.warnings[0]
    assert check_specification(design).met is None


def test_several_files_are_pointed_to_merge(run, antennas):
    path = antennas / "two_monopoles.s2p"
    assert "tlsynth merge" in run("decouple", path, path, "--f0", "1GHz").refusal
