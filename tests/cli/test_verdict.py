"""The verdict's three questions are answered apart, and any saved design has a report."""

import re
import shutil

import pytest

import tlsynth
from support.paths import DATA

QUESTIONS = {
    "netlist": "Does the netlist agree with the theory?",
    "specification": "Is the specification met?",
    "buildable": "Can it be built?",
}


def replies(outcome):
    return tuple(outcome.json["verdict"][key]["answer"] for key in QUESTIONS)


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("branchline --f0 2.4GHz", ("yes", "yes", "not checked")),
        ("branchline --f0 2.4GHz --substrate RO4003C", ("yes", "yes", "yes")),
        ("branchline --f0 2.4GHz --substrate RO4003C --no-validate", ("not checked", "yes", "yes")),
        ("ratrace --f0 40GHz --substrate RO4003C", ("yes", "yes", "no")),
        ("wilkinson --f0 1GHz --ways 4 --substrate RO4003C", ("yes", "yes", "no")),
        # 0.1 uH is 6 ohm at 10 MHz, which all but shorts the windings.
        ("transformer --f0 10MHz --load 200 --choke 0.1uH", ("yes", "no", "not checked")),
    ],
)
def test_each_question_has_its_own_answer_and_the_exit_status_stays(run, words, wanted):
    done = run(*words.split(), "--no-report", "--json")
    assert (done.status, replies(done)) == (0, wanted)
    assert all(answer["notes"] for answer in done.json["verdict"].values())


def test_a_network_that_makes_the_array_worse_is_not_praised(run, antennas):
    array = antennas / "two_monopoles.s2p"
    done = run(
        "decouple",
        array,
        "--f0",
        "1GHz",
        "--method",
        "standard",
        "--substrate",
        "FR4",
        "--no-report",
        "--json",
    )
    assert replies(done) == ("yes", "no", "no")


def test_the_terminal_and_the_report_give_the_same_answers(run, tmp_path):
    done = run("ratrace", "--f0", "12GHz", "--substrate", "FR4")
    page = (tmp_path / "ratrace.html").read_text("utf-8")
    for text in (done.stdout, page):
        assert f"{QUESTIONS['netlist']} Yes." in text and "proves the export, not the design" in text
        assert QUESTIONS["specification"] in text
        assert f"{QUESTIONS['buildable']} No." in text
    tones = dict(re.findall(r'<div id="(\w+)" class="banner (\w+)"', page))
    assert (tones["netlist"], tones["buildable"]) == ("agrees", "failed")


def test_a_connected_design_has_a_report(run, tmp_path):
    half = tlsynth.wilkinson(f0=1e9)
    tree = tlsynth.connect({"a": half, "b": half, "c": half}, [("a.2", "b.1"), ("a.3", "c.1")], name="tree")
    tree.save(tmp_path / "saved.json")
    done = run("report", "saved.json", "-o", "out", "--json")
    assert (done.status, done.json["files"]) == (0, ["out/tree.html"])
    assert replies(done) == ("yes", "not checked", "not checked")
    page = (tmp_path / "out/tree.html").read_text("utf-8")
    assert "Connected parts" in page and page.count('class="part"') == len(tree.circuit.parts)


def test_a_version_1_design_has_a_report_and_is_left_as_it_was(run, tmp_path):
    sample = DATA / "designs" / "v1_families" / "wilkinson.json"
    shutil.copy(sample, tmp_path)
    assert run("report", "wilkinson.json", "--no-validate").status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["wilkinson.html", "wilkinson.json"]
    assert (tmp_path / "wilkinson.json").read_bytes() == sample.read_bytes()


def test_a_report_needs_a_design(run, antennas):
    assert "design file" in run("report", antennas / "two_monopoles.s2p").refusal
