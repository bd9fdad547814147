"""A board from the command line, through to ngspice."""

from pathlib import Path

import numpy as np
import pytest

import tlsynth
from tlsynth.verification.simulate import simulate


def test_a_design_lists_dimensions_and_its_netlist_stays_lossless(run):
    result = run("branchline", "--f0", "2.4GHz", "--substrate", "fr4", "--no-report", "--json").json
    # The widths that every designer knows: 3 mm for 50 ohm on 1.6 mm FR-4, and 5.2 mm for 35 ohm.
    assert [round(row["width_m"] * 1e3, 1) for row in result["dimensions"]] == [5.2, 5.2, 3.0, 3.0]
    assert result["figures"]["line_loss_db"] > 0.2 and result["validation"]["passed"]
    assert "lossless" in Path("branchline.lib").read_text()
    assert np.linalg.norm(simulate(tlsynth.load("branchline.json"), [2.4e9])[0, :, 0]) == pytest.approx(1)


def test_ngspice_finds_the_reported_loss_in_a_lossy_netlist(run):
    words = "coupled-line --coupling 15 --f0 2GHz --substrate FR4 --lossy --no-report --name c --json"
    result = run(*words.split()).json
    waves = simulate(tlsynth.load("c.json"), [2e9], lossy=True)[0, 1:, 0]
    loss = result["figures"]["board_insertion_loss_db"]
    assert loss > 0.1 and -20 * np.log10(np.linalg.norm(waves)) == pytest.approx(loss, abs=1e-8)
    checks = result["validation"]["checks"]
    assert result["validation"]["passed"]
    assert all(check["error"] < check["tolerance"] <= 1e-3 for check in checks)


def test_a_network_that_loses_more_than_it_gains_is_warned_of(run, antennas):
    words = ["decouple", antennas / "three_monopoles.s3p", "--f0", "1GHz", "--method", "standard", "--json"]
    for substrate, is_worse in (("FR4", True), ("duroid5880", False)):
        result = run(*words, "--substrate", substrate, "--no-validate", "--no-report").json
        assert any("worse" in warning for warning in result["warnings"]) == is_worse
        rows = result["delivered_power"]
        gain = sum(row["with_network_percent"] - row["without_network_percent"] for row in rows)
        assert len(rows) == 3 and (gain < 0) == is_worse
