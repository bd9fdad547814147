"""Whatever the bytes, the outcome is a sound result or a one-line refusal."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skrf.io import Touchstone

from support.fuzzing import fuzz
from support.paths import DATA
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone import read_touchstone, touchstone_text

FORMS = DATA / "touchstone"
SAMPLES = [(path.name, path.read_bytes()) for path in sorted(FORMS.glob("[!.]*")) if path.suffix != ".json"]
NAMES = ["a.s1p", "a.s2p", "a.s3p", "a.s0p", "a.ts", "a"]
NUMBERS = [
    "0",
    "1",
    "-1",
    "2",
    "0.5",
    "50",
    "-0",
    "1e29",
    "1e308",
    "-1e308",
    "1e-320",
    "1e999",
    "nan",
    "-inf",
]
WORDS = [
    *NUMBERS,
    *'#!,;."[]()\n\r\t\0jRSZYHG',
    "DB",
    "RI",
    "Hz",
    "THz",
    "1,5",
    "(1+1j)",
    "1j",
    "\u2212",
    "\u0661",
]
LINES = [
    *("#", "# Z RI", "# Y DB R 1e-29", "# H MA R 50 75", "# G RI R 0", "# S RI R (5+5j)", "# Hz S DB R"),
    *("[Version] 2.0", "[Version] 1.1", "[Network Data]", "[Noise Data]", "[End]", "[Reference]"),
    *("[Number of Ports] 1", "[Number of Ports] 2", "[Number of Ports] 3", "[Number of Frequencies] 1"),
    *("[Matrix Format] Upper", "[Two-Port Data Order] 12_21", "[Begin Information]", "[End Information]"),
    *("[Mixed-Mode Order] D1,2 C1,2", "[Mixed-Mode Order] C3,1 S2 D3,1", "[Reference] 1e308 1e308"),
    *("! Port Impedance", "! Port Impedance 0 1 1e308 1e308", "! Gamma 1", "!", "1 2 3 4 5", "title"),
    "! S-parameter uses the pseudo definition",
]

numbers = st.sampled_from(NUMBERS[:11])
rows = st.sampled_from([2, 3, 4, 5, 7, 9, 13, 19]).flatmap(
    lambda n: st.lists(numbers, min_size=n, max_size=n)
)
phrases = st.lists(st.sampled_from(WORDS), max_size=4).map(" ".join)
lines = st.sampled_from(LINES) | rows.map(" ".join) | st.tuples(st.sampled_from(LINES), phrases).map(" ".join)
insertions = st.binary(max_size=3) | (st.sampled_from(WORDS) | lines.map("\n{}\n".format)).map(str.encode)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def check(path, data, z0=50.0):
    path.write_bytes(data)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            reading = read_touchstone(path, z0=z0)
        except InputError as error:
            messages = [str(error).removeprefix(str(path))]
        else:
            assert np.isfinite(reading.block.s).all()
            assert (np.diff(reading.block.frequencies) > 0).all()
            messages = [*reading.warnings, *reading.notes]
    assert all(message.isprintable() and 0 < len(message) < 400 for message in messages)


@fuzz(150)
@given(st.sampled_from(NAMES), st.binary() | st.text().map(str.encode))
def test_any_bytes(folder, name, data):
    check(folder / name, data)


@fuzz(150)
@given(st.sampled_from(NAMES), st.lists(lines, max_size=8), st.sampled_from([50.0, None]))
def test_any_sequence_of_lines(folder, name, content, z0):
    check(folder / name, "\n".join(content).encode(), z0)


@fuzz(150)
@given(
    st.sampled_from(SAMPLES),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), insertions), max_size=3),
)
def test_damaged_samples(folder, sample, edits):
    name, data = sample
    for place, length, insertion in edits:
        start = place * len(data) // 999
        data = data[:start] + insertion + data[start + length :]
    check(folder / name, data)


@fuzz(150)
@given(
    ports=st.integers(1, 5),
    frequencies=st.lists(st.integers(0, 99), min_size=1, max_size=5, unique=True),
    form=st.sampled_from(["RI", "MA", "DB"]),
    triangle=st.sampled_from([None, "Full", "Lower", "Upper"]),
    pairs_per_line=st.integers(1, 30),
    marks=st.sampled_from([(" ", "."), ("\t", ","), (",", "."), (";", ","), (";", ".")]),
    is_named=st.booleans(),
)
def test_any_layout_gives_the_numbers_back(
    folder, ports, frequencies, form, triangle, pairs_per_line, marks, is_named
):
    s = np.random.default_rng(frequencies).normal(size=(len(frequencies), ports, ports, 2)) @ [1, 1j]
    text = f"# MHz S {form} R 50\n"
    cells = np.ones((ports, ports), dtype=bool)
    if triangle:
        text = f"[Version] 2.0\n{text}[Number of Ports] {ports}\n[Matrix Format] {triangle}\n[Network Data]\n"
    if triangle in ("Lower", "Upper"):
        s, cells = s + s.swapaxes(1, 2), np.tril(cells) if triangle == "Lower" else np.triu(cells)
    for frequency, matrix in zip(frequencies, s, strict=True):
        values = (matrix.T if ports == 2 else matrix)[cells]
        first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(abs(values))}[form]
        second = values.imag if form == "RI" else np.angle(values, deg=True)
        pairs = [f"{a:.17g} {b:.17g}" for a, b in zip(first, second, strict=True)]
        wrapped = [" ".join(pairs[k : k + pairs_per_line]) for k in range(0, len(pairs), pairs_per_line)]
        text += (f"{frequency} " + "\n".join(wrapped) + "\n").replace(" ", marks[0]).replace(".", marks[1])
    path = folder / (f"a.s{ports}p" if is_named else "a.txt")
    path.write_text(text)
    block = read_touchstone(path).block
    assert list(block.frequencies) == [f * 1e6 for f in sorted(frequencies)]
    np.testing.assert_allclose(block.s, s[np.argsort(frequencies)], rtol=1e-13)


@fuzz(150)
@given(st.lists(st.text() | lines | lines.map(lambda line: line.lstrip("!")), max_size=4))
def test_no_comment_changes_what_is_written(folder, comments):
    path = folder / "written.s1p"
    path.write_text("".join(touchstone_text([1.0], [[[0.5j]]], 75, comments)), encoding="ascii")
    peer, reading = Touchstone(path), read_touchstone(path, z0=None)
    assert (peer.f, peer.s, peer.z0, peer.gamma) == (1, 0.5j, 75, None)
    assert (reading.block.frequencies, reading.block.s, reading.block.z0, reading.notes) == (1, 0.5j, 75, ())
