"""What was never measured is named, and what cannot be true is not designed for."""

import html
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import tlsynth
from support.paths import DATA
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone

CASES = DATA / "cases"
F = np.linspace(0.9e9, 1.1e9, 5)
QUICK = ("--f0", "1GHz", "--method", "standard", "--no-validate")


def array(ports, seed=0):
    s = np.random.default_rng(seed).normal(size=(len(F), ports, ports, 2)) @ [1, 1j]
    return (s + s.swapaxes(1, 2)) / (10 * ports)


def text_of(s, form, ohms=50):
    lines = [f"# Hz S {form} R {ohms}"]
    for f, matrix in zip(F, s, strict=True):
        values = (matrix.T if len(matrix) == 2 else matrix).ravel()
        first = {"RI": values.real, "MA": abs(values), "DB": 20 * np.log10(np.maximum(abs(values), 1e-10))}
        second = values.imag if form == "RI" else np.angle(values, deg=True)
        lines.append(f"{f} " + " ".join(f"{a:.9g} {b:.9g}" for a, b in zip(first[form], second, strict=True)))
    return "\n".join(lines) + "\n"


def findings(reading):
    return [(found.kind, set(found.entries)) for found in reading.placeholders]


@pytest.mark.parametrize(
    ("name", "named", "kind"),
    [
        ("pair_s22_blank.s2p", "S22 is zero", "zero"),
        ("strong_pair13_unmeasured.s3p", "S13 and S31 are zero", "zero"),
    ],
)
def test_zeros_that_could_be_true_are_named_everywhere(run, name, named, kind):
    assert f"Warning: {named}" in run("inspect", CASES / name).stdout
    assert [found["kind"] for found in run("inspect", CASES / name, "--json").json["placeholders"]] == [kind]
    assert f"Warning: {named}" in run("decouple", CASES / name, *QUICK, "--name", "a").stdout
    assert named in html.unescape(Path("a.html").read_text())
    warnings = run("decouple", CASES / name, *QUICK, "--json", "--no-report").json["warnings"]
    assert sum(named in warning and "placeholder" in warning for warning in warnings) == 1


def test_the_search_keeps_the_warning():
    design = tlsynth.decouple(CASES / "pair_s22_blank.s2p", 1e9, effort=0.05)
    assert any(warning.startswith("S22 is zero") for warning in design.warnings)


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("pair_no_phase.s2p", "the data have no phases"),
        ("three_port1_only.s3p", "ports 2, 3 were never driven"),
        ("three_port1_only_0db.s3p", "ports 2, 3 were never driven"),
    ],
)
def test_what_cannot_be_true_is_refused(run, name, named):
    assert sum(named in warning for warning in run("inspect", CASES / name, "--json").json["warnings"]) == 1
    assert named in run("decouple", CASES / name, "--f0", "1GHz").refusal
    assert not list(Path().iterdir())


def test_ordinary_files_have_none(antennas):
    forms = [DATA / "touchstone" / name for name in ("control.s3p", "duplicate_freq.s3p", "y_v2.ts")]
    for path in [*antennas.glob("*.s*p"), *CASES.glob("*_true.*"), *forms]:
        assert read_touchstone(path).placeholders == (), path


@pytest.mark.parametrize(("form", "z0"), [("RI", 50), ("MA", 75), ("DB", 30)])
@pytest.mark.parametrize(("blank", "kind"), [(0, "zero"), (1e-10j, "zero"), (1e-6, "zero"), (1, "zero_db")])
def test_any_entry_in_any_format_at_any_reference(read, form, z0, blank, kind):
    for ports, i, j in [(2, 0, 0), (2, 1, 1), (2, 0, 1), (3, 2, 0), (4, 2, 2), (11, 9, 10)]:
        s = array(ports)
        s[:, i, j] = s[:, j, i] = blank
        reading = read(text_of(s, form), f"a.s{ports}p", z0=z0)
        assert findings(reading) == [(kind, {(i + 1, j + 1), (j + 1, i + 1)})]
    assert reading.placeholders[0].message.startswith("S(10,11) and S(11,10) are")


@pytest.mark.parametrize(("ports", "blank"), list(product([2, 3, 5], [0, 1])))
def test_any_port_that_was_never_driven(ports, blank):
    for port in range(ports):
        s = array(ports)
        s[:, :, port] = blank
        reading = read_touchstone(Block(F, s, 75))
        assert findings(reading) == [("undriven", {(to + 1, port + 1) for to in range(ports)})]
        assert f"port {port + 1} was never driven" in reading.warnings[0]


def test_a_port_that_is_left_out_matters_only_if_its_termination_changes():
    s = array(3)
    s[:, 0, 2] = s[:, 2, 0] = 0
    found = [("zero", {(1, 3), (3, 1)})]
    assert findings(read_touchstone(Block(F, s), ports=[1, 2])) == []
    assert findings(read_touchstone(Block(F, s), ports=[3, 1])) == found
    assert findings(read_touchstone(Block(F, s), ports=[1, 2], z0=75)) == found


def test_impedance_data(read):
    s = array(3)
    s[:, 0, 2] = s[:, 2, 0] = 0
    z = (np.eye(3) + s) @ np.linalg.inv(np.eye(3) - s)
    rows = "".join(
        f"{f} {' '.join(map(repr, m.ravel().view(float).tolist()))}\n" for f, m in zip(F, z, strict=True)
    )
    assert findings(read("# Hz Z RI R 50\n" + rows, "a.s3p", z0=75)) == [("zero", {(1, 3), (3, 1)})]
    mutual = read(text_of(s + np.eye(3), "RI").replace(" S ", " Z "), "a.s3p").placeholders
    assert [found.message[:15] for found in mutual] == ["Z13 and Z31 are"]


def test_half_of_a_weak_coupling_is_not_averaged_with_a_blank():
    s = array(3) / 10
    s[:, 0, 2] = 0
    with pytest.raises(tlsynth.InputError, match="S13 is blank at every frequency, though the reverse"):
        tlsynth.decouple(Block(F, s), 1e9, method="standard")


def test_a_reflection_at_0_db_is_refused_by_name():
    s = array(2)
    s[:, 1, 1] = 1
    with pytest.raises(tlsynth.InputError, match="S22 is 0 dB"):
        tlsynth.decouple(Block(F, s), 1e9, method="standard")


def test_phases_missing_in_part_and_after_renormalising():
    s = array(2)
    assert findings(read_touchstone(Block(F, abs(s), 75)))[0][0] == "no_phase"
    s[:, 0, 1] = s[:, 1, 0] = abs(s[:, 0, 1])
    assert findings(read_touchstone(Block(F, s))) == [("no_phase", {(1, 2), (2, 1)})]


def test_lossless_lines_and_0_hz_are_not_doubted():
    delay = np.exp(-1e-9j * F)[:, None, None]
    assert findings(read_touchstone(Block(F, delay))) == []
    assert findings(read_touchstone(Block([0], [[[0.3]]]))) == []


@pytest.mark.parametrize(
    "s", [[[0, 0.3j], [0.3j, 0]], [[0.2, 0.3], [0.3, 0.2]], [[0.5j, 0], [0, -0.2]]], ids=str
)
@pytest.mark.parametrize("frequencies", [[1e9], F], ids=len)
def test_an_ideal_load_still_gets_its_network(s, frequencies):
    design = tlsynth.decouple(Block(frequencies, [s] * len(frequencies)), 1e9, method="standard")
    assert np.abs(design.s(1e9, loaded=True)).max() < 1e-9
    assert any("unless an ideal" in warning for warning in design.warnings)
