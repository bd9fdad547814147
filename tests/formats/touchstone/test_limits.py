"""Past a limit the refusal comes early, and below it the working memory does not grow with the sweep."""

import tracemalloc

import numpy as np
import pytest
import skrf

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone, touchstone_text

OPTIONS = "# Hz S RI R 50\n"


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("header", "name", "cause"),
    [
        ("", "a.s99999p", "too many ports: 99,999"),
        ("[Number of Ports] 1000000000\n", "a.ts", "too many ports"),
        ("[Number of Frequencies] 999999999999\n", "a.ts", "too many frequency points"),
        ("[Number of Ports] 200\n[Number of Frequencies] 100000\n", "a.ts", "too many matrix entries"),
        ("[Reference] " + "50 " * 300 + "\n", "a.ts", "too many values of [Reference]"),
    ],
    ids=lambda value: value[:20],
)
def test_a_claimed_size_is_refused_before_memory_is_taken_for_it(refusal, header, name, cause):
    messages = []
    assert peak_memory(lambda: messages.append(refusal(OPTIONS + header + "1 0 0\n", name))) < 4 * 2**20
    assert cause in messages[0]


def test_a_large_file_is_refused_unread(tmp_path):
    path = tmp_path / "a.s2p"
    with open(path, "wb") as file:
        file.truncate(limits.TOUCHSTONE_BYTES + 1)

    def read():
        with pytest.raises(InputError, match="larger than the limit of 256 MiB"):
            read_touchstone(path)

    assert peak_memory(read) < 2**20


def test_endless_lines_and_text(refusal):
    assert "line 2: longer than the limit of 8 MiB" in refusal(OPTIONS + "0 " * 2**22 + "0\n")
    assert "too many lines" in refusal("\n" * (2**24 + 1))
    assert "line 1: not a Touchstone file" in refusal("some words\n" * 1001 + "\0\0\n")


def test_reading_stops_at_the_first_point_too_many(read, refusal, monkeypatch):
    monkeypatch.setattr(limits, "SWEEP_POINTS", 10)
    text = OPTIONS + "".join(f"{f} 0 0\n" for f in range(10))
    assert len(read(text, "a.s1p").block.frequencies) == 10
    assert "line 12: too many frequency points" in refusal(text + "10 0 0\n11 nan 0\n", "a.s1p")
    declared = "[Version] 2.0\n[Number of Frequencies] 3\n"
    assert "more rows than declared" in refusal(declared + text * 9 + "11 nan 0\n", "a.s1p")


def test_a_network_has_the_same_limits():
    with pytest.raises(InputError, match="too many ports: 257"):
        read_touchstone(skrf.Network(f=[1.0], s=np.zeros((1, 257, 257)), f_unit="Hz"))


def test_a_hundred_thousand_points(tmp_path):
    f = np.linspace(0, 1e10, 100_000)
    block = Block(f, np.exp(-1e-9j * f)[:, None, None] * [[0.1, 0.7], [0.6, 0.2]], [50, 75])
    path = tmp_path / "long.s2p"
    write_files({path: touchstone_text(f, block.s, block.z0)})
    assert read_touchstone(path, z0=None).block == block


def test_memory_is_bounded_by_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 2**16)
    f, s = np.arange(2000.0), np.random.default_rng(0).normal(size=(2000, 3, 3, 2)) @ [0.1, 0.1j]
    path = tmp_path / "long.s3p"
    write_files({path: touchstone_text(f[:1], s[:1], 75)})
    read_touchstone(path)  # so that imports are not counted

    writing = peak_memory(lambda: write_files({path: touchstone_text(f, s, 75)}))
    assert writing < path.stat().st_size / 2
    # The file, its cleaned copy and the matrices; reading also takes one buffer of 1 MiB.
    assert peak_memory(lambda: read_touchstone(path)) < 2.5 * path.stat().st_size + s.nbytes + 2**20
