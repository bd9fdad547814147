"""`tlsynth decouple` and `tlsynth inspect`."""

import json
from pathlib import Path

import numpy as np
import pytest

import tlsynth
from support.paths import DATA
from tlsynth.synthesis.decoupling.eigenmodes import eigenmodes

FORMS = DATA / "touchstone"
EXPECTED = json.loads((FORMS / "expected.json").read_text())
QUICK = ("--effort", "0.03", "--no-report")


def test_the_default_is_buildable_and_validated(run, antennas, assert_buildable):
    done = run("decouple", antennas / "two_monopoles.s2p", "--f0", "1GHz", "--z-max", "100", "--json", *QUICK)
    assert (done.status, done.json["validation"]["status"]) == (0, "passed")
    assert done.json["figures"]["return_loss_after_db"] > 50
    assert all(port["return_loss_band_percent"] > 0 for port in done.json["antennas"])
    assert_buildable(tlsynth.load("two_monopoles.json"), 25, 100)


def test_a_band_out_of_reach_still_writes_the_best_design(run, antennas):
    done = run("decouple", antennas / "two_monopoles.s2p", "--band", "880MHz:1120MHz", *QUICK)
    assert done.status == 1
    design = tlsynth.load("two_monopoles.json")
    assert (design.f0, design.sweep.start) == (1e9, 880e6)
    worst = np.linalg.norm(design.s(np.linspace(880e6, 1120e6, 4001), loaded=True), 2, axis=(1, 2)).max()
    said = done.stdout.split("Specification not met: the worst reflection from 880 MHz to 1.12 GHz is ")[1]
    assert float(said.split()[0]) == pytest.approx(20 * np.log10(worst), abs=0.011)


def test_ports_are_picked_and_feeds_given_as_a_delay(run, antennas):
    array = antennas / "row_of_eight.s8p"
    done = run(
        "decouple", array, "--f0", "1GHz", "--ports", "4-5", "--feed-length", "0.5ns", "--json", *QUICK
    )
    assert (done.status, len(done.json["ports"])) == (0, 4)
    feeds = [row["length_deg"] for row in done.json["elements"] if row["name"].startswith("Tfeed")]
    assert feeds == pytest.approx([180, 180])
    whole = np.array(run("inspect", array, "--f0", "1GHz", "--json").json["s"]) @ [1, 1j]
    assert np.allclose(tlsynth.load("row_of_eight.json").load.at(1e9)[0], whole[3:5, 3:5])


@pytest.mark.parametrize(
    ("text", "v"), [("1,1@90", [1, 1j]), ("0.6, 0.8j; 0.8j, 0.6", [[0.6, 0.8j], [0.8j, 0.6]])]
)
def test_the_standard_method_takes_its_options(text, v, run, antennas):
    words = ("--method", "standard", "--v", text, "--cos-theta", "0.5", "--no-report")
    assert run("decouple", antennas / "two_monopoles.s2p", "--f0", "1GHz", *words).status == 0
    wanted = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, method="standard", v=v, cos_theta=0.5)
    assert np.allclose(tlsynth.load("two_monopoles.json").s(), wanted.s())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "--f0 is missing"),
        (("--f0", "1GHz", "--ports", "1;2"), "like 1,3"),
        (("--f0", "1GHz", "--ports", "3"), "no port 3"),
        (("--f0", "1GHz", "--feed-length", "30mm"), "electrical"),
        (("--f0", "1GHz", "--feed-length", "1,2ns"), "every item"),
        (("--f0", "1GHz", "--band", "0.99:1.01"), "did you mean 0.99GHz"),
        (("--band", "0.99:1.01"), "did you mean 1GHz"),
        (("--f0", "1GHz", "--method", "standard", "--v", "one,1"), "cannot read"),
        (("--f0", "1GHz", "--method", "standard", "--v", "1,0;1"), "matrix of numbers"),
    ],
)
def test_bad_words_are_refused_and_nothing_is_written(words, cause, run, antennas):
    assert cause in run("decouple", antennas / "two_monopoles.s2p", *words).refusal
    assert list(Path().iterdir()) == []


def test_a_one_path_measurement_is_told_what_to_do(run):
    assert "measure it again" in run("decouple", FORMS / "one_path_zero_s12_s22.s2p", "--f0", "2GHz").refusal


@pytest.mark.parametrize("name", EXPECTED)
def test_inspect_reads_every_form_or_refuses_it(name, run):
    done, expected = run("inspect", FORMS / name, "--f0", "2GHz", "--json"), EXPECTED[name]
    if "refuse" in expected:
        assert name in done.refusal
    elif "warn" in expected:
        assert "no option line" in done.json["warnings"][0]
    else:
        assert (done.json["ports"], done.json["points"]) == (len(expected["s"]), expected["points"])
        assert np.allclose(done.json["s"], expected["s"], atol=1e-6)


@pytest.mark.parametrize(("name", "q"), [("two_monopoles.s2p", 50), ("three_monopoles.s3p", 24)])
def test_inspect_gives_the_worst_q_and_its_assumption(name, q, run, antennas):
    assert run("inspect", antennas / name, "--json").json["figures"]["worst_q"] == pytest.approx(q, rel=0.02)
    assert "assumes one resonance" in run("inspect", antennas / name, "--f0", "1GHz").stdout


@pytest.mark.parametrize("z0", [50, 200])
def test_resonators_have_their_textbook_q_in_any_reference(z0, loads):
    modes = eigenmodes(loads.resonators([5, 30], [40, 6], z0), 1e9)
    assert modes.efficiency == pytest.approx([4 * r * z0 / (r + z0) ** 2 for r in (5, 30)])
    assert [*modes.q, modes.worst_q] == pytest.approx([40, 6, 40], rel=0.01)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("1 2 0", "active"),
        ("0 -1 0", None),
        ("1 1 0\n2 1 0", "S11 is 0 dB"),
        ("0 0 0\n1 0 0\n2 0 0", "S11 is zero"),
    ],
)
def test_inspect_describes_data_that_no_network_could_match(rows, warning, run):
    Path("odd.s1p").write_text(f"# GHz S RI R 50\n{rows}\n")
    assert run("inspect", "odd.s1p").status == 0
    found = run("inspect", "odd.s1p", "--json").json
    assert found["figures"]["bode_fano_percent"] is None
    assert [warning in text for text in found["warnings"]] == ([True] if warning else [])
