"""`validate --transient`."""

import re

import pytest

import tlsynth
from support.circuits import one_line
from support.gallery import F0, design_of, lossy_design_of, with_block
from tlsynth.verification import pulse_check


@pytest.mark.parametrize("name", ["branchline", "quadrature", "dc_block", "balun", "lopsided"])
def test_the_pulse_response_follows_from_s(name):
    verdict = tlsynth.validate(design_of(name), transient=True)
    assert verdict.passed and verdict.worst.tolerance == 1e-3
    assert "of the pulse's height" in verdict.headline


@pytest.mark.parametrize("name", ["half_wave", "coupled_strips"])
def test_so_it_does_with_loss(name, tmp_path):
    design = lossy_design_of(name)
    assert tlsynth.validate(design, lossy=True, transient=True).passed
    lossless, _ = tlsynth.export(design, "ngspice", tmp_path)
    assert tlsynth.validate(design, lossless, lossy=True, transient=True).status == "failed"


def test_a_decoupler_is_checked_with_its_antennas_too():
    verdict = tlsynth.validate(design_of("decouple"), transient=True)
    assert [(check.key, check.passed) for check in verdict.checks] == [
        ("pulse", True),
        ("loaded_pulse", True),
    ]
    assert any("the model of the antenna array" in note for note in verdict.notes)


@pytest.mark.parametrize("at_once", [False, True])
@pytest.mark.parametrize("value", ["Zo", "Td"])
def test_a_line_that_is_off_by_a_hundredth_fails(value, at_once, run, tmp_path, monkeypatch):
    if at_once:
        monkeypatch.setattr(pulse_check, "_MOST_WORK", 0)
    design_of("ratrace").save("ratrace.json")
    library, _ = tlsynth.export(design_of("ratrace"), "ngspice", tmp_path)
    words = ["validate", "ratrace.json", "--netlist", library, "--transient", "--json"]
    assert run(*words).status == 0
    longer = re.sub(
        rf"{value}=(\S+)", lambda m: f"{value}={float(m[1]) * 1.01}", library.read_text(), count=1
    )
    library.write_text(longer)
    outcome = run(*words)
    assert (outcome.status, outcome.json["status"], outcome.json["worst_frequency_hz"]) == (1, "failed", None)
    assert 0 < outcome.json["worst_time_s"] < 3 / F0
    assert any("at once" in note for note in outcome.json["notes"]) == at_once


def test_small_errors_that_add_up_at_once_are_judged_singly(monkeypatch):
    design = design_of("ratrace")
    singly = tlsynth.validate(design, transient=True).worst.error
    monkeypatch.setattr(pulse_check, "_MOST_WORK", 0)
    assert tlsynth.validate(design, transient=True).worst.error > 1.1 * singly
    verdict = tlsynth.validate(design, transient=True, tolerance=1.05 * singly)
    assert verdict.passed and not any("at once" in note for note in verdict.notes)
    assert not tlsynth.validate(design, transient=True, tolerance=0.95 * singly).passed


def test_a_fault_that_port_1_cannot_see_fails(tmp_path):
    circuit = tlsynth.Circuit("abcd")
    circuit.add(tlsynth.Line(50, 1e-9), "a", "b")
    circuit.add(tlsynth.Line(70, 1e-9), "c", "d")
    design = tlsynth.Design(circuit, F0)
    library, _ = tlsynth.export(design, "ngspice", tmp_path)
    library.write_text(library.read_text().replace("Zo=70.0", "Zo=71.0"))
    assert re.search("FAILED.*from port [34]", tlsynth.validate(design, library, transient=True).headline)


def test_data_without_a_passive_model_are_not_validated():
    verdict = tlsynth.validate(with_block(), transient=True)
    assert verdict.status == "not validated" and "gain" in verdict.reason


def test_without_ngspice_nothing_passes(monkeypatch, tmp_path):
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", str(tmp_path / "absent.so"))
    assert tlsynth.validate(one_line(), transient=True).status == "not validated"


def test_what_a_transient_cannot_check_is_refused(run, antennas):
    one_line().save("line.json")
    assert "--points counts frequencies" in run("validate", "line.json", "--transient", "--points", 3).refusal
    assert (
        "--transient needs a design" in run("validate", antennas / "two_monopoles.s2p", "--transient").refusal
    )
