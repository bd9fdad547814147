"""`tlsynth layout` as it solves and tunes."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf

import tlsynth
from tlsynth.fullwave.solution import solve

BOARD = tlsynth.Board(3.55, 0.813e-3, 17e-6, 0.0027)


def transformer():
    """The least copper that needs tuning. Its sweep does not hold f0."""
    design = tlsynth.quarter_wave(f0=8e9, source=50, load=15, sections=1).on_board(BOARD)
    return replace(design, name="step", sweep=tlsynth.Sweep(7e9, 9e9, 20))


@pytest.fixture
def layout(run):
    def command(*words):
        transformer().save("saved.json")
        return run("layout", "saved.json", "-o", "out", "--connector", "none", *words)

    return command


def match_in(path):
    network = skrf.Network(path)
    (at_f0,) = np.flatnonzero(network.f == 8e9)
    return -network.s_db[at_f0, 0, 0]


def test_it_tunes_by_default_and_writes_the_openems_model_without_the_program(layout, monkeypatch):
    monkeypatch.setenv("PATH", "")
    outcome = layout("--json", "--check", "openems")
    result = outcome.json
    replies = {key: answer["answer"] for key, answer in result["verdict"].items()}
    assert replies == {"rules": "yes", "copper": "yes", "model": "yes", "openems": "not checked"}
    assert outcome.status == 0
    assert result["figures"]["return_loss_db"] == pytest.approx(match_in("out/step_copper.s2p"), abs=0.01)
    assert match_in("out/step_copper.s2p") > 35
    assert re.search(r"As drawn: return loss .*\nSolution 2: return loss", outcome.stderr)
    assert {"out/step_copper.lib", "out/step_openems_port2.xml"} <= set(result["files"])
    assert tlsynth.validate("out/step_copper.s2p", "out/step_copper.lib", tolerance=5e-3).passed

    nominal, *corners = result["tolerances"]
    assert len(corners) == 6
    assert all(0 < corner["change"] < 0.1 for corner in corners)
    assert nominal["change"] == 0 < result["figures"]["mesh_error"] < 0.02
    page = Path("out/step_layout.html").read_text()
    for part in (
        ">ideal<",
        ">as drawn<",
        ">tuned<",
        "What moved",
        "A/m",
        "finer mesh",
        "permittivity +",
        "endless",
    ):
        assert part in page
    assert not re.search(r"<script|src=|href=\"[^#]|url\([^#]", page)


def test_copper_that_misses_is_written_with_its_figures_and_exits_1(layout):
    outcome = layout("--no-tune")
    assert outcome.status == 1
    assert f"return loss {match_in('out/step_copper.s2p'):.2f} dB (not 25 dB or more)" in outcome.stdout
    solved = Path("out/step_gerber.zip").read_bytes()
    drawn = layout("--no-solve")
    assert drawn.status == 0
    assert "perhaps of other copper: step_copper.lib, step_copper.s2p" in drawn.stdout
    assert Path("out/step_gerber.zip").read_bytes() == solved


@pytest.mark.parametrize(
    "step, is_met, points", [("As drawn", False, 21), ("Solution 2", True, 21), ("Sweeping", True, 1)]
)
def test_an_interruption_keeps_the_best_copper_and_its_own_solution(tmp_path, step, is_met, points):
    def interrupt(line):
        if line.startswith(step):
            raise KeyboardInterrupt

    result = tlsynth.layout(transformer(), tmp_path, connector="none", progress=interrupt)
    assert result.passed is is_met
    assert any("interrupted" in warning for warning in result.warnings)
    written = skrf.Network(tmp_path / "step_copper.s2p")
    assert len(written) == points
    assert written.s == pytest.approx(result.network().s)
    assert written.s[written.f == 8e9] == pytest.approx(solve(result.artwork, 8e9).s, abs=1e-6)


def test_a_decoupler_is_tuned_with_its_array_attached(tmp_path, antennas):
    design = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, board=BOARD, effort=0.05)

    def stop_once_swept(line):
        if line.endswith("as it was drawn"):
            raise KeyboardInterrupt

    result = tlsynth.layout(design, tmp_path, progress=stop_once_swept)
    board, radios = (skrf.Network(path) for path in result.files if re.fullmatch(r"\.s\dp", path.suffix))
    array = skrf.Network(frequency=board.frequency, s=design.load.at(board.f), z0=50)
    assert skrf.network.connect(board, 2, array, 0, num=2).s == pytest.approx(radios.s, abs=1e-9)
    assert radios.s_db[radios.f == design.f0].max() < -30
    assert result.network(loaded=True).s == pytest.approx(radios.s)
    assert 80 < result.figures["delivered_worst_percent"] < 100


@pytest.mark.parametrize(
    "words, cause",
    [
        (("--check", "hfss"), "--check must be openems"),
        (("--check", "openems", "--no-solve"), "--no-solve makes none"),
        (("--jobs", "0"), "--jobs"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_solved(layout, words, cause):
    assert cause in layout(*words).refusal
    assert not Path("out").exists()
