import os
import re
import signal
import subprocess
import threading
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support.circuits import F0, line_s, one_line, random_array, random_circuit
from tlsynth import Design
from tlsynth.base.errors import SimulatorError
from tlsynth.circuit import Circuit, Line, Loss, Sweep
from tlsynth.formats.design_outputs import design_files
from tlsynth.runtime.ngspice_process import borrowed_worker
from tlsynth.verification import plan as planning
from tlsynth.verification.simulate import simulate


@pytest.fixture(scope="module")
def decoupler(antennas):
    return tlsynth.decouple(antennas / "three_monopoles.s3p", F0, method="standard")


def written(design, folder, suffix, **settings):
    path = folder / f"{design.name}{suffix}"
    path.write_text(design_files(design, **settings)[path.name])
    return path


def test_ngspice_gives_the_textbook_line():
    frequencies = np.array([0.3, 1, 2, 4]) * F0
    assert np.abs(simulate(one_line(), frequencies) - line_s(75, np.pi / 2 * frequencies / F0)).max() < 1e-13


def test_a_decoupler_is_checked_alone_loaded_and_against_theory(decoupler):
    verdict = tlsynth.validate(decoupler)
    assert verdict.passed
    keys = [check.key for check in verdict.checks]
    assert keys == ["network", "network_at_f0", "closed_form", "loaded", "loaded_at_f0"]
    assert verdict.checks[0].points == 201
    assert np.abs(verdict.loaded.s[verdict.loaded.frequencies == F0]).max() < 1e-4


@pytest.mark.parametrize("commensurate", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_random_circuits_agree_through_quarter_and_half_waves(seed, commensurate):
    design = Design(random_circuit(seed, commensurate=commensurate), F0, sweep=Sweep(0.25 * F0, 4 * F0, 16))
    verdict = tlsynth.validate(design)
    assert verdict.passed, verdict.headline


@pytest.mark.parametrize(
    "sweep", [Sweep(F0, F0, 1), Sweep(F0, 2 * F0, 2), Sweep(F0, F0 + 100, 201), Sweep(0, 2 * F0, 5)]
)
def test_every_point_of_an_odd_sweep_is_checked(sweep):
    verdict = tlsynth.validate(one_line(sweep=sweep))
    assert verdict.passed
    assert verdict.checks[0].points == np.count_nonzero(sweep.frequencies)
    assert any("0 Hz was left out" in note for note in verdict.notes) == (sweep.start == 0)


def test_a_long_sweep_says_which_points_it_checked_and_reports_progress():
    design, steps = one_line(sweep=Sweep(1e6, 4 * F0, 100_001)), []
    verdict = tlsynth.validate(design, progress=lambda done, total: steps.append(done / total))
    assert verdict.passed
    assert "checked 2001 of 100,001 points: one in 50 from 1 MHz, and 4 GHz" in verdict.notes
    assert len(steps) > 2 and steps == sorted(steps) and steps[-1] == 1
    assert tlsynth.validate(design, points=12_501).checks[0].points == 12_501


@pytest.mark.parametrize("line", ["T1_1", "T1_2", "T3_5", "T6_6"])
def test_one_impedance_off_by_a_thousandth_fails(decoupler, tmp_path, line):
    netlist = written(decoupler, tmp_path, ".lib")
    assert tlsynth.validate(decoupler, netlist).passed
    pattern = rf"(?m)^({line} .*Zo=)(\S+)"
    netlist.write_text(re.sub(pattern, lambda m: f"{m[1]}{float(m[2]) * 1.001}", netlist.read_text()))
    verdict = tlsynth.validate(decoupler, netlist)

    wrong = decoupler.circuit.mapped(
        lambda p: replace(p.element, z0=p.element.z0 * (1 + 1e-3 * (p.name == line)))
    )
    errors = np.abs(replace(decoupler, circuit=wrong).s() - decoupler.s())
    assert verdict.status == "failed"
    assert verdict.checks[0].error == pytest.approx(errors.max(), rel=1e-6)
    assert verdict.checks[0].frequency == pytest.approx(
        decoupler.frequencies()[errors.max(axis=(1, 2)).argmax()]
    )
    assert re.search(r"FAILED.* S\(\d,\d\) at [\d.]+ [GM]Hz", verdict.headline)


def test_a_circuit_that_misses_its_closed_form_fails(decoupler):
    longer = decoupler.circuit.mapped(lambda part: replace(part.element, delay=part.element.delay * 1.00001))
    verdict = tlsynth.validate(replace(decoupler, circuit=longer))
    assert [check.key for check in verdict.checks if not check.passed] == ["closed_form"]


def test_driving_all_ports_at_once_still_finds_one_wrong_line(decoupler, tmp_path, monkeypatch):
    assert not planning.plan(decoupler.frequencies(), 128, 8256, None).gives_whole_matrix
    monkeypatch.setattr(planning, "_BUDGET", 0.005)
    netlist = written(decoupler, tmp_path, ".lib")
    verdict = tlsynth.validate(decoupler, netlist)
    assert verdict.passed and any("at once" in note for note in verdict.notes)
    netlist.write_text(netlist.read_text().replace("Zo=4468.", "Zo=4469."))
    assert "row" in tlsynth.validate(decoupler, netlist).headline


@pytest.mark.parametrize("last_error", [9e-4, 1.5e-3])
def test_small_errors_that_add_up_at_once_are_judged_singly(last_error, tmp_path, monkeypatch):
    monkeypatch.setattr(planning, "_BUDGET", 0.005)
    design = tlsynth.ratrace(f0=F0)
    data = design.network(np.linspace(0.9, 1.1, 3) * F0)
    data.s += 9e-4 * np.sign(planning.unequal_waves(4))
    data.s[-1, 3, 3] = design.network([1.1 * F0]).s[0, 3, 3] + last_error
    assert not planning.plan(data.f, 4, 8, None).gives_whole_matrix
    steps = []
    verdict = tlsynth.validate(
        data, written(design, tmp_path, ".lib"), tolerance=1e-3, progress=lambda *step: steps.append(step)
    )
    assert verdict.passed == (last_error < 1e-3)
    assert verdict.worst.error == pytest.approx(last_error, rel=1e-6)
    assert not any("at once" in note for note in verdict.notes)
    assert steps[-1] == (3 + 4 * 3,) * 2


def test_tabulated_data_keep_all_their_digits():
    circuit = Circuit(["a", "b"])
    circuit.add(array := random_array(2), "a", "b")
    assert np.abs(simulate(Design(circuit, F0), array.frequencies) - array.s).max() < 1e-13


def test_a_lossy_netlist_is_judged_over_the_whole_sweep(tmp_path):
    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, 1e-9, Loss(F0, dielectric=0.1)), "a", "b")
    design = Design(circuit, F0)
    verdict = tlsynth.validate(design, lossy=True)
    assert verdict.passed
    assert {check.key: check.tolerance for check in verdict.checks} == {
        "network": 1e-3,
        "network_at_f0": 1e-9,
    }
    assert tlsynth.validate(design, written(design, tmp_path, ".lib", lossy=True)).passed
    assert "lossless" in tlsynth.validate(design).notes[0]

    arm, leg = 50 * np.tanh(0.05), 50 / np.sinh(0.1)  # a resistive pad, right at f0 alone
    flat = tmp_path / "flat.lib"
    cards = f"R1 a m {arm}\nR2 m 0 {leg}\nR3 m n {arm}\nT1 n 0 b 0 Zo=50 Td=1n"
    flat.write_text(f"* pad\n.subckt pad a b\n{cards}\n.ends\n")
    checks = tlsynth.validate(design, flat, lossy=True).checks
    assert {check.key: check.passed for check in checks} == {"network": False, "network_at_f0": True}


def signal_the_worker(number):
    with borrowed_worker() as worker:
        pid = worker.process.pid
    return lambda *_: os.kill(pid, number)


def test_a_crash_is_a_clear_error_and_the_next_validation_works():
    with pytest.raises(SimulatorError, match=r"ngspice crashed \(signal 9\)"):
        tlsynth.validate(one_line(), progress=signal_the_worker(signal.SIGKILL))
    assert tlsynth.validate(one_line()).passed


def test_a_hang_is_a_clear_error_and_the_next_validation_works():
    with pytest.raises(SimulatorError, match="did not finish within 2 s"):
        tlsynth.validate(one_line(), progress=signal_the_worker(signal.SIGSTOP), time_limit=2)
    assert tlsynth.validate(one_line()).passed


def test_a_remark_on_stderr_does_not_cost_the_data():
    """ngspice 42 and 43 make one in every run. Here a source without a DC value draws a note."""
    deck = "title\nI1 0 a ac 0\nV1 b 0\nR1 a b 50\nC1 a c 1p\n.end"
    with borrowed_worker() as worker:
        worker.ask("load", deck, time_limit=60)
        vectors, messages = worker.ask("ac", {"i1": 1.0}, "ac lin 1 1e6 1e6", time_limit=60)
    assert any(not message.startswith("Warning:") for message in messages)
    assert vectors["a"][0] == pytest.approx(50)


def test_threads_do_not_share_a_simulator():
    verdicts = {}

    def check(z0):
        verdicts[z0] = tlsynth.validate(one_line(z0)).passed

    threads = [threading.Thread(target=check, args=(z0,)) for z0 in (30, 90)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert verdicts == {30: True, 90: True}


def test_a_library_that_does_not_load_is_never_a_pass(monkeypatch, tmp_path):
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", str(tmp_path / "absent.so"))
    verdict = tlsynth.validate(one_line())
    assert (verdict.passed, verdict.status) == (False, "not validated")
    assert "NGSPICE_LIBRARY_PATH" in verdict.reason


def test_the_bench_runs_in_plain_ngspice(decoupler, tmp_path, tool):
    bench = written(decoupler, tmp_path, ".cir")
    done = subprocess.run([tool("ngspice"), "-b", bench], capture_output=True, text=True, check=True)
    at_f0 = dict(re.findall(r"(?m)^(\w+) = (\S+)", done.stdout))
    assert len(at_f0) == 9
    assert all(abs(float(level)) > 80 for level in at_f0.values())
    rows = np.array([row.split()[1:] for row in re.findall(r"(?m)^\d+\t.*", done.stdout)], dtype=float)[1:60]
    expected = 20 * np.log10(np.abs(decoupler.s(rows[:, 0], loaded=True)[:, :, 0])) * [-1, 1, 1]
    assert np.abs(rows[:, 1:] - expected).max() < 1e-3
