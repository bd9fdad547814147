import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
import skrf

import tlsynth
from tlsynth.cli.main import COMMANDS

BRANCHLINE = ("branchline", "--f0", "1GHz", "--no-report")


def read(path):
    touchstone = skrf.io.Touchstone(path)
    return touchstone.f, touchstone.s, touchstone.z0[0].real.tolist()


def test_the_main_job(run, antennas, tmp_path):
    done = run(
        "decouple", antennas / "three_monopoles.s3p", "--f0", "1GHz", "--method", "standard", "-o", "out"
    )
    assert done.status == 0
    assert re.search(r"(?s)T1_1 .*before.*after.*Verdict: passed", done.stdout)
    suffixes = [".cir", ".html", ".json", ".lib", ".s6p", "_decoupled.s3p", "_transient.cir"]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        f"three_monopoles{s}" for s in suffixes
    ]

    frequencies, network, _ = read("out/three_monopoles.s6p")
    array_frequencies, array, _ = read(antennas / "three_monopoles.s3p")
    network, array = network[frequencies == 1e9][0], array[array_frequencies == 1e9][0]
    inward = np.linalg.solve(np.eye(3) - network[3:, 3:] @ array, network[3:, :3])
    assert np.abs(network[:3, :3] + network[:3, 3:] @ array @ inward).max() < 1e-4
    assert run("validate", "out/three_monopoles.json", "--netlist", "out/three_monopoles.lib").status == 0


def test_json_is_one_object_and_the_sweep_is_honoured(run):
    done = run(*BRANCHLINE, "--json", "--sweep", "0.5G:1500 MHz:11", "--z0", "75", "--name", "hybrid")
    assert (done.status, done.json["validation"]["status"], done.json["name"]) == (0, "passed", "hybrid")
    assert done.json["files"] == [
        "hybrid.json",
        "hybrid.lib",
        "hybrid.cir",
        "hybrid_transient.cir",
        "hybrid.s4p",
    ]
    frequencies, _, z0 = read("hybrid.s4p")
    assert (frequencies.tolist(), z0) == (np.linspace(0.5e9, 1.5e9, 11).tolist(), [75] * 4)


def test_unequal_ports_get_touchstone_2(run, tmp_path):
    run("quarter-wave", "--source", 50, "--load", 200, "--f0", "1G", "--name", "q", "--no-report")
    assert "[Version] 2" in (tmp_path / "q.s2p").read_text()
    assert read("q.s2p")[2] == [50, 200]


def test_an_edited_netlist_exits_1_and_names_the_worst_entry(run, tmp_path):
    run(*BRANCHLINE)
    library = tmp_path / "branchline.lib"
    library.write_text(library.read_text().replace("Zo=35.3", "Zo=35.4", 1))
    for expected in ("branchline.json", "branchline.s4p"):
        done = run("validate", expected, "--netlist", library, "--json")
        assert (done.status, done.json["passed"]) == (1, False)
        assert re.fullmatch(r"S\(\d,\d\)", done.json["worst_entry"])
        assert 0.5e9 <= done.json["worst_frequency_hz"] <= 1.5e9
    assert (
        ".control is a command" in run("validate", "branchline.json", "--netlist", "branchline.cir").refusal
    )


def test_without_ngspice_files_are_written_and_nothing_passes(run, tmp_path, monkeypatch):
    monkeypatch.setenv("NGSPICE_LIBRARY_PATH", str(tmp_path / "absent.so"))
    done = run(*BRANCHLINE)
    assert done.status == 0 and "not validated" in done.stdout and "passed" not in done.stdout
    assert run("validate", "branchline.json").status == 3
    doctor = run("doctor")
    assert doctor.status == 3 and "NGSPICE_LIBRARY_PATH" in doctor.stdout


def test_results_left_by_another_design_are_pointed_out(run):
    assert run(*BRANCHLINE, "--no-validate", "--substrate", "RO4003C").status == 0
    assert "branchline_lossless.s4p" in run(*BRANCHLINE, "--no-validate", "--json").json["warnings"][-1]


def test_no_validate_is_not_a_pass(run):
    assert run(*BRANCHLINE, "--no-validate", "--json").json["validation"]["passed"] is False


def test_doctor_runs_a_real_line(run):
    done = run("doctor", "--json")
    assert done.status == 0 and done.json["validation"]["max_error"] < 1e-12


def test_demo_takes_the_packaged_array_to_tuned_copper(run, tmp_path, antennas):
    done = run("demo", "--json")
    assert (done.status, done.json["validation"]["passed"]) == (0, True)
    assert {answer["answer"] for answer in done.json["verdict"].values()} == {"yes"}
    assert (tmp_path / "out/demo_gerber.zip").exists()
    frequencies, s, _ = read("out/demo_copper_decoupled.s3p")
    assert np.abs(s[frequencies == 1e9]).max() < 10 ** (-30 / 20)
    assert (tmp_path / "out/demo_array.s3p").read_bytes() == (antennas / "three_monopoles.s3p").read_bytes()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["branchline"], "--f0 is missing"),
        (["branchline", "--f0", "2.4"], "did you mean 2.4GHz"),
        (["branchline", "--f0", "2,4GHz"], "decimal point"),
        (["branchline", "--f0", "nan"], "cannot read"),
        ([*BRANCHLINE, "--z0", "-50"], "--z0 must be above zero"),
        ([*BRANCHLINE, "--sweep", "1G:2G"], "START:STOP:POINTS"),
        ([*BRANCHLINE, "--sweep", "0.5:1.5:11"], "did you mean 1.5GHz"),
        ([*BRANCHLINE, "--sweep", "0.5:1.5GHz:11"], "did you mean 0.5GHz"),
        ([*BRANCHLINE, "--er", "4"], "add --height"),
        ([*BRANCHLINE, "--er", "4", "--height", "1.6"], "did you mean 1.6mm"),
        ([*BRANCHLINE, "--lossy"], "lossy board"),
        ([*BRANCHLINE, "--name", " "], "--name is empty"),
        ([*BRANCHLINE, "--colour"], "--colour"),
        (["brunchline"], "No such command"),
        (["decouple", "absent\n.s2p", "--f0", "1G"], "cannot read absent\\n.s2p"),
        (["validate", "absent.json"], "cannot read"),
        (["validate", "deck.cir"], "--netlist"),
    ],
)
def test_bad_input_gets_one_line_and_no_files(run, tmp_path, words, cause):
    assert cause in run(*words).refusal
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("damage", [{"f0": 0}, {"f0": None}, {"f0": "1GHz"}])
def test_a_damaged_specification_is_refused(run, tmp_path, damage):
    run(*BRANCHLINE, "--no-validate")
    path = tmp_path / "branchline.json"
    content = json.loads(path.read_text())
    path.write_text(json.dumps(content | {"spec": content["spec"] | damage}))
    assert "damaged" in run("validate", path).refusal


def test_an_input_is_never_replaced(run, tmp_path, antennas):
    source = shutil.copy(antennas / "two_monopoles.s2p", tmp_path / "a_decoupled.s2p")
    assert (
        "is an input" in run("decouple", source, "--f0", "1G", "--method", "standard", "--name", "a").refusal
    )
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [
        (antennas / "two_monopoles.s2p").read_bytes()
    ]


@pytest.mark.parametrize(
    "name", ["../../up", "a b\n.control", "[red]\x1b[2J", "\N{SNOWMAN}" * 300, "-rf", "nul"]
)
def test_any_name_stays_text_and_in_its_folder(run, tmp_path, name):
    done = run(*BRANCHLINE, f"--name={name}", "-o", "deep/out")
    assert done.status == 0 and "\x1b" not in done.stdout
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {tmp_path / "deep/out"}
    assert tlsynth.load(next(tmp_path.rglob("*.json"))).name == name


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    done = run(command, "--help")
    assert done.status == 0 and f"tlsynth {command}" in done.stdout


def test_help_imports_nothing_heavy():
    code = "import sys; from tlsynth.cli.main import main; main(['--help']); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "scipy", "skrf", "networkx", "matplotlib", "PySpice"} & set(printed.split())


def test_every_public_name_exists():
    assert all(callable(getattr(tlsynth, name)) for name in tlsynth.__all__)
