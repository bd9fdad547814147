"""`export --fit`, and the transient bench of designs with tabulated data."""

import re
from dataclasses import replace

import numpy as np
import pytest
import skrf

import tlsynth
from support.gallery import ANTENNAS, F0, design_of, with_block
from support.simulators import FREQUENCIES, execute, gnucap_s, instance, ngspice_s
from support.translate import from_qucsator, from_spectre
from tlsynth import Line
from tlsynth.circuit import Block
from tlsynth.formats.design_outputs import design_files, output_notes

ARRAY = ANTENNAS / "two_monopoles.s2p"


def fed_array():
    parts = {"feed": Line(60, 0.4e-9), "array": ARRAY}
    return tlsynth.connect(parts, [("feed.2", "array.1")], f0=F0, name="fed")


def figures(deck, folder, ngspice):
    log = execute([ngspice, "-b", deck], folder)
    assert not re.search(r"error|warning|singular", log, re.IGNORECASE), log
    return {name: float(value) for name, value in re.findall(r"(?m)^(\w+) = (\S+)$", log)}


def test_a_touchstone_file_keeps_its_file_names_and_reports_its_error(run, tmp_path, tool):
    outcome = run("export", ARRAY, "--fit", "--json")
    assert outcome.json["files"] == ["two_monopoles.lib", "two_monopoles.cir"]
    assert "AC analysis only" not in outcome.stdout
    data, ports = skrf.Network(str(ARRAY)), fed_array()
    lines = [".include two_monopoles.lib", instance(ports, "two_monopoles")]
    error = np.abs(ngspice_s(tool("ngspice"), tmp_path, ports, lines, data.f) - data.s).max()
    (fit,) = outcome.json["fits"]
    assert error == pytest.approx(fit["max_error"], rel=1e-6) and error < 5e-3
    assert f"within {error:.2g} of the data" in run("export", ARRAY, "--fit").stdout


def test_a_connected_design_reaches_every_dialect(run, tmp_path, tool):
    design = fed_array()
    design.save("fed.json")
    outcome = run("export", "fed.json", "--fit", "--format", "all", "--json")
    assert (outcome.status, outcome.json["refused"]) == (0, {})
    subcircuits = [("fed", [f".include {file}"]) for file in ("fed.lib", "fed.sub", "fed_xyce.lib")]
    subcircuits.append(from_spectre((tmp_path / "fed.scs").read_text()))
    subcircuits.append(from_qucsator((tmp_path / "fed_qucsator.net").read_text()))
    results = [
        ngspice_s(tool("ngspice"), tmp_path, design, [*lines, instance(design, called)])
        for called, lines in subcircuits
    ]
    results.append(gnucap_s(tool("gnucap"), tmp_path, design, "fed_gnucap.lib", "fed"))
    np.testing.assert_allclose(results, [results[0]] * 6, rtol=0, atol=1e-5)
    np.testing.assert_allclose(results[0], design.s(FREQUENCIES), rtol=0, atol=1e-2)
    assert tlsynth.validate(design, transient=True).passed
    printed = figures("fed_transient.cir", tmp_path, tool("ngspice"))
    settled = 10 ** (np.array([printed["wave_1_db"], printed["wave_2_db"]]) / 20)
    assert settled == pytest.approx(np.abs(design.s(F0)[0, :, 0]), abs=0.01)


@pytest.mark.parametrize("words", [["--fit"], ["--fit", "--format", "all"], ["--format", "transient"]])
def test_without_a_passive_model_it_gives_the_figures_and_writes_nothing(words, run, tmp_path):
    with_block().save("amplifier.json")
    outcome = run("export", "amplifier.json", *words)
    assert (outcome.status, outcome.stdout, outcome.stderr.count("\n")) == (1, "", 1)
    assert "gain of 3.0" in outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["amplifier.json"]


def test_a_decouplers_bench_shows_the_coupling_with_and_without_the_network(tmp_path, tool):
    design = design_of("decouple")
    *_, deck = tlsynth.export(design, "ngspice", tmp_path, fit=True)
    assert deck.read_text() == design_files(design)[deck.name]
    printed = figures(deck, tmp_path, tool("ngspice"))
    bare = 20 * np.log10(np.abs(design.load.at(F0)[0, :, 0]))
    assert [printed[f"without_network_{k}_db"] for k in (1, 2)] == pytest.approx(bare, abs=0.05)
    assert max(printed[f"with_network_{k}_db"] for k in (1, 2)) < -40


def test_a_failed_fit_costs_the_bench_its_antennas_and_nothing_else():
    design = design_of("decouple")
    design = replace(design, load=Block(design.load.frequencies, 2 * design.load.s))
    files = design_files(design)
    assert "antennas are left out" in " ".join(files["two_monopoles_transient.cir"].replace("*", " ").split())
    assert "two_monopoles_decoupled.s2p" in files
    assert "leaves out the antenna array" in output_notes(design)[0]

    assert "amplifier_transient.cir" not in design_files(with_block())
    assert "no transient bench" in output_notes(with_block())[0]
