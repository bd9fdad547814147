"""What is written reads back to the last bit, in scikit-rf and in tlsynth."""

import numpy as np
import pytest
from skrf.io import Touchstone

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone, touchstone_text

COMMENTS = [
    "Port Impedance 30 0 30 0",
    " port\timpedance 75",
    "Gamma 1 2",
    "Port[99] = x",
    "1 2 3",
    "a\n# MHz Z DB R 1\r[End]\u20281 0 0\x85! Port Impedance 1 1",
    "x ! Port Impedance 1 1",
    "S-parameter uses the pseudo definition",
    "\u5929\u7dda \xe9 \0\x1a\ud800",
    "",
]


@pytest.mark.parametrize("ports", [1, 2, 3, 5])
@pytest.mark.parametrize("points", [1, 2, 5, 40])
@pytest.mark.parametrize("spread", [0, 1 / 3])
def test_round_trip(tmp_path, monkeypatch, ports, points, spread):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 8192)  # several blocks
    random = np.random.default_rng(ports)
    s = (
        random.normal(size=(points, ports, ports, 2))
        @ [1, 1j]
        * 10.0 ** random.integers(-300, 3, (points, 1, 1))
    )
    f, z0 = np.sort(random.uniform(0, 1e10, points)), 50.1 + spread * np.arange(ports)
    path = tmp_path / f"a.s{ports}p"
    text = "".join(touchstone_text(f, s, z0, COMMENTS))
    path.write_text(text)

    assert all(line.isascii() and line.isprintable() for line in text.split("\n"))
    peer = Touchstone(path)
    assert peer.version == ("2.0" if spread and ports > 1 else "1.0")
    assert peer.frequency_nb in (None, points)
    assert (peer.f == f).all()
    assert (peer.s == s).all()
    assert (peer.z0 == z0).all()
    assert peer.gamma is None
    reading = read_touchstone(path, z0=None)
    assert reading.block == Block(f, s, z0)
    assert reading.notes == ()
    assert not [warning for warning in reading.warnings if "one-path" not in warning]


def test_plain_comments_stay_as_they_are():
    text = "".join(touchstone_text([1e9], [[[0.5j]]], 50, ["Port 1: input", "caf\xe9"]))
    assert text == "! Port 1: input\n! caf\\xe9\n# Hz S RI R 50.0\n1000000000.0 0.0 0.5\n"


@pytest.mark.parametrize(
    ("frequencies", "s", "z0", "cause"),
    [
        ([1], [[[np.nan]]], 50, "not a finite number"),
        ([2, 1], [[[0]], [[0]]], 50, "must rise"),
        ([1], [[[0]]], 0, "above zero"),
        ([1], [[[0]]], 50 + 1j, "one real z0"),
        ([1], [[[0]]], [50, 50], "one real z0"),
        ([1, 2], [[[0]]], 50, "one square S-matrix"),
        ([], np.zeros((0, 1, 1)), 50, "one square S-matrix"),
    ],
)
def test_bad_data_are_refused_before_any_text(frequencies, s, z0, cause):
    with pytest.raises(InputError, match=cause):
        touchstone_text(frequencies, s, z0)
