"""Past a limit the refusal must come before the memory or the time is spent."""

import resource
import subprocess
import sys

import numpy as np
import pytest

import tlsynth
from support.circuits import F0, line_s, one_line, random_array
from tlsynth.base import limits
from tlsynth.base.files import write_files
from tlsynth.formats.touchstone import touchstone_text


def capped(folder, *words, limit=resource.RLIMIT_AS, at=2**30):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if limit != resource.RLIMIT_AS or sys.platform == "linux":  # macOS cannot cap address space
            resource.setrlimit(limit, (at, at))

    done = subprocess.run(
        [sys.executable, "-m", "tlsynth", *words], cwd=folder, preexec_fn=cap, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    return done.stderr


@pytest.fixture
def folder(tmp_path):
    for name in ("huge.s2p", "huge.json", "huge.lib"):
        with open(tmp_path / name, "wb") as file:
            file.truncate(2**32)
    one_line().save(tmp_path / "line.json")
    (tmp_path / "ports.s99999p").write_text("# GHz S RI R 50\n1 0 0\n")
    return tmp_path


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("inspect huge.s2p", "larger than the limit"),
        ("inspect /dev/zero", "larger than the limit"),
        ("inspect ports.s99999p", "ports"),
        ("validate huge.json", "larger than the limit"),
        ("validate line.json --netlist huge.lib", "larger than the limit"),
        ("branchline --f0 1G --sweep 1G:2G:9999999999", "too many sweep points"),
        ("wilkinson --f0 1G --ways 16 --sweep 1G:2G:1000000", "too many S-parameters"),
    ],
)
def test_refusals_under_a_cap_on_memory_and_time(folder, words, cause):
    assert cause in capped(folder, *words.split())


def test_too_many_antennas(tmp_path):
    array = random_array(limits.ANTENNAS + 1, points=1)
    write_files({tmp_path / f"a.s{array.ports}p": touchstone_text([F0], array.s, 50)})
    assert "too many antennas" in capped(tmp_path, "decouple", f"a.s{array.ports}p", "--f0", "1G")


def test_a_full_disk_leaves_the_earlier_files_whole(run, tmp_path):
    words = ["branchline", "--no-report", "--no-validate", "--f0"]
    run(*words, "1G")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "cannot write" in capped(tmp_path, *words, "2G", limit=resource.RLIMIT_FSIZE, at=20_000)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_sixty_four_antennas_are_decoupled():
    design = tlsynth.decouple(random_array(64, points=3), F0, method="standard")
    assert np.abs(design.s(F0, loaded=True)).max() < 1e-4


def test_a_hundred_thousand_points():
    frequencies = np.linspace(0, 4 * F0, 100_000)
    assert np.abs(one_line().s(frequencies) - line_s(75, np.pi / 2 * frequencies / F0)).max() < 1e-11
