import json
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tlsynth
from tlsynth.circuit import Sweep
from tlsynth.formats.spice.crosstalk_bench import crosstalk_text
from tlsynth.lines.modes import Modes
from tlsynth.verification.simulate import simulate
from validation import chin

BOARD = ("--er", "10", "--height", "0.635mm")
PAIR = ("--widths", "0.6mm,0.6mm", "--gaps", "0.2mm")


def modes_of(design):
    lines = design.circuit.parts[0].element
    return Modes.of(lines.inductance, lines.capacitance), lines.length


@pytest.mark.parametrize("n", range(2, 17))
def test_ngspice_agrees_with_the_analytic_2n_port(n, alumina, stripline):
    random = np.random.default_rng(n)
    widths, gaps, ohms = (
        random.uniform(1e-4, 2e-3, n),
        random.uniform(3e-5, 1e-3, n - 1),
        random.uniform(30, 90, n),
    )
    design = tlsynth.coupled_lines(
        widths=widths, gaps=gaps, board=alumina if n % 3 else stripline, f0=1e9, z0=ohms
    )
    assert tlsynth.validate(replace(design, sweep=Sweep(0.5e9, 2e9, 4))).passed
    if n <= 8 or n == 16:  # the verdict uses the chain matrix; this is the modal form
        modes, length = modes_of(design)
        assert np.abs(simulate(design, 1.3e9) - modes.scattering(length, 1.3e9, ohms)).max() < 1e-9


def peaks(deck, ngspice):
    printed = subprocess.run(
        [ngspice, "-b", deck], capture_output=True, text=True, check=True, timeout=120
    ).stdout
    return {name: float(value) for name, value in re.findall(r"^(\w+_m(?:ax|in)) = (\S+)", printed, re.M)}


def test_the_crosstalk_bench_shows_the_textbook_noise_of_a_matched_tem_pair(run, tool):
    """The near end sees tan(asin(k) / 2) of the step, and the far end nothing."""
    pair = tlsynth.circuit.CoupledLines.of_even_odd(75, 100 / 3, 1e-9)
    Path("pair.json").write_text(json.dumps({"inductance": pair.inductance, "capacitance": pair.capacitance}))
    assert (
        run("lines", "--from", "pair.json", "--length", "0.3m", "--rise", "200ps", "--no-report").status == 0
    )
    found = peaks("lines_crosstalk.cir", tool("ngspice"))
    coupling = (75 - 100 / 3) / (75 + 100 / 3)
    assert found["near2_max"] == pytest.approx(np.tan(np.arcsin(coupling) / 2), abs=1e-4)
    assert [found["far2_min"], found["far2_max"]] == pytest.approx([0, 0], abs=1e-4)
    assert found["near1_max"] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(("n", "aggressor", "rise"), [(3, 2, 20e-12), (16, 1, 300e-12)])
def test_the_crosstalk_bench_follows_the_transform_of_s(n, aggressor, rise, alumina, tmp_path, tool):
    design = tlsynth.coupled_lines(widths=[0.6e-3] * n, gaps=[0.2e-3], board=alumina, length=0.04)
    (tmp_path / "deck.cir").write_text(crosstalk_text(design, aggressor=aggressor, rise=rise))
    found = peaks(tmp_path / "deck.cir", tool("ngspice"))

    modes, length = modes_of(design)
    times = np.arange(0, 10e-9, rise / 60)
    edge = np.diff((1 - np.cos(np.pi * np.minimum(times / rise, 1))) / 2, prepend=0)
    gains = modes.scattering(length, np.fft.rfftfreq(len(times), times[1]))[:, :, aggressor - 1]
    gains[:, aggressor - 1] += 1
    volts = np.fft.irfft(np.fft.rfft(edge)[:, None] * gains, len(times), axis=0).cumsum(axis=0)
    volts = volts[times < 1.5 * rise + 5 * length * modes.delays.max()]
    ends = [port.name for port in design.ports]
    assert [found[f"{end}_max"] for end in ends] == pytest.approx(volts.max(axis=0), abs=1e-3)
    assert [found[f"{end}_min"] for end in ends] == pytest.approx(volts.min(axis=0), abs=1e-3)
    assert found[f"far{aggressor + 1}_min"] < -0.05


def test_the_command_lists_modes_and_writes_every_file(run):
    words = (
        "--widths",
        "0.4mm,0.11mm",
        "--gaps",
        "0.08mm",
        "--length",
        "30mm",
        "--er",
        "10",
        "--height",
        "1mm",
    )
    result = run("lines", *words, "--f0", "1GHz", "--json", "--no-report")
    assert result.status == 0
    assert [port["name"] for port in result.json["ports"]] == ["near1", "near2", "far1", "far2"]
    assert [mode["eps_eff"] for mode in result.json["modes"]] == pytest.approx([6.44959, 5.51527], rel=1e-5)
    assert result.json["matrices"][1]["capacitance_f_per_m"] == pytest.approx(-66.4054e-12, rel=1e-5, abs=0)
    assert {"lines.lib", "lines.s4p", "lines_crosstalk.cir"} <= set(result.json["files"])
    assert "zero thickness" in result.json["notes"][0]
    assert ["too close" in warning for warning in result.json["warnings"]] == [True]
    assert tlsynth.validate(tlsynth.load("lines.json")).passed


def test_a_frequency_past_the_quasi_static_limit_gets_a_warning(alumina):
    design = tlsynth.coupled_lines(widths=[6e-4] * 2, gaps=[2e-4], board=alumina, f0=30e9, length=0.01)
    assert "past the quasi-static limit" in design.warnings[0]


def test_an_input_file_is_never_replaced(run):
    Path("lines.json").write_text(json.dumps(chin.THESIS["two_lines"]))
    assert "is an input" in run("lines", "--from", "lines.json", "--f0", "1GHz", "--no-report").refusal


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((*PAIR, "--length", "1cm"), "needs a board"),
        ((*PAIR, *BOARD), "need --length"),
        (("--f0", "1GHz", *BOARD), "--widths"),
        (("--widths", "1mm,1mm", "--f0", "1GHz", *BOARD), "gap"),
        (("--widths", "1mm,-1mm", "--gaps", "1mm", "--f0", "1GHz", *BOARD), "above zero"),
        (("--widths", "0.6,0.6", "--gaps", "0.2", "--f0", "1GHz", *BOARD), "did you mean 0.6mm"),
        (("--widths", ",".join(["1mm"] * 65), "--gaps", "1mm", "--f0", "1GHz", *BOARD), "too many"),
        ((*PAIR, *BOARD, "--length", "25", "--f0", "1GHz"), "did you mean 25mm"),
        ((*PAIR, *BOARD, "--f0", "1GHz", "--min-feature", "0.25mm"), "can be made is 0.25 mm"),
        ((*PAIR, *BOARD, "--f0", "1GHz", "--aggressor", "3"), "from 1 to 2"),
        ((*PAIR, *BOARD, "--f0", "1GHz", "--rise", "100"), "--rise of 100 s"),
        ((*PAIR, *BOARD, "--f0", "1GHz", "--terminations", "50,60,70"), "one each"),
        (("--from", "absent.json", "--f0", "1GHz"), "cannot read"),
    ],
)
def test_bad_requests_get_one_line_and_no_files(run, words, cause):
    assert cause in run("lines", *words).refusal
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "not JSON"),
        ("[" * 100_000, "not JSON"),
        ("[1]", "either inductance"),
        ('{"inductance": [[4e-7]], "capacitance": {"a": 1}}', "numbers"),
        ('{"inductance": null, "capacitance": [[1e-10]]}', "finite"),
        ('{"inductance": [[400]], "capacitance": [[100]]}', "H/m"),
        ('{"eps_eff": [], "voltages": [], "impedances": []}', "n x n"),
    ],
    ids=range(7),
)
def test_bad_files_are_refused_by_name(run, content, cause):
    Path("bad.json").write_text(content)
    refusal = run("lines", "--from", "bad.json", "--f0", "1GHz").refusal
    assert cause in refusal and "bad.json" in refusal
