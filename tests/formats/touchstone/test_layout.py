"""Rows, noise data, keywords and impedance comments."""

import numpy as np
import pytest

from support.paths import DATA

FORMS = DATA / "touchstone"
OPTIONS = "# GHz S RI R 50\n"
NOISE = "1 0.7 0.64 69 0.38\n2 2.7 0.46 -33 0.4\n"


def rows(*frequencies, s11=0.1, after=""):
    return "".join(f"{f} {s11} 0 0.2 0 0.3 0 0.4 0\n{after}" for f in frequencies)


def version_2(keywords, data, ports=2):
    return f"[Version] 2.1\n{OPTIONS}[Number of Ports] {ports}\n{keywords}\n[Network Data]\n{data}[End]\n"


@pytest.mark.parametrize("name", ["a.s2p", "a.txt"])
@pytest.mark.parametrize("frequencies", [(1, 2, 3), (3, 2, 1), (0.5, 3, 0.7), (1,)])
def test_noise_data_are_told_from_rows_that_step_back(read, frequencies, name):
    reading = read(OPTIONS + rows(*frequencies) + NOISE, name)
    assert list(reading.block.frequencies / 1e9) == sorted(frequencies)
    assert f"line {len(frequencies) + 2}: noise data are ignored" in reading.notes


def test_noise_section_of_version_2(read):
    keywords = "[Two-Port Data Order] 21_12\n[Number of Frequencies] 2\n[Number of Noise Frequencies] 2"
    assert len(read(version_2(keywords, rows(1, 2) + "[Noise Data]\n" + NOISE)).block.frequencies) == 2


def test_a_cut_row_of_a_falling_sweep_is_not_noise(refusal):
    assert "line 4: last row is cut short" in refusal(OPTIONS + rows(3, 2) + "1 0.1 0 0.2 0\n")


def test_repeated_frequencies(read, refusal):
    close = read(OPTIONS + rows(1, 2) + rows(2, 3, s11=0.101))
    assert list(close.block.s[:, 0, 0]) == [0.1, 0.1, 0.101]
    assert close.warnings[0].startswith("line 4: 2 GHz repeats line 3, and S differs by 0.001")
    assert "line 4: 1 GHz repeats line 2, and S differs by 0.4" in refusal(
        OPTIONS + rows(1, 2) + rows(1, s11=0.5)
    )


@pytest.mark.parametrize("name", ["control.s2p", "control.s3p", "hfss_wrapped_z0.s10p", "upper_3port.ts"])
def test_no_lost_or_extra_number_goes_unseen(refusal, name):
    lines = (FORMS / name).read_text().splitlines()
    for index, line in enumerate(lines[:40]):
        if line[0] not in "!#[":
            words = line.split()
            for damaged, cause in (
                (words[:-1], "cut short"),
                (words[:-2], "cut short"),
                ([*words, "0", "0"], ""),
            ):
                message = refusal("\n".join([*lines[:index], " ".join(damaged), *lines[index + 1 :]]), name)
                assert cause in message, (index, message)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (
            OPTIONS + "1 0 0\n2 0 0\n3 0 0\n",
            "a.s2p",
            "line 2: rows hold one-port data, the name says two ports",
        ),
        (OPTIONS + rows(1, 2), "a.s1p", "rows hold two-port data, the name says one port"),
        (OPTIONS + rows(*range(11)), "a.s4p", "rows hold two-port data, the name says four ports"),
        (OPTIONS + "1 0 0 1 0\n2 0 0 1 0\n", "a.s2p", "one-path measurement"),
        (OPTIONS + "1 0 0 1 0\n2 0 0 1 0\n", "a.txt", "line 2: a row of 5 numbers fits no number of ports"),
        (OPTIONS + rows(1) + "2 0 0 0 0 0 0\n" + rows(3), "a.s2p", "line 3: row is cut short: 7 numbers"),
        (OPTIONS + rows(1, 2).replace("\n", " 7\n"), "a.s2p", "line 2: row is too long: 10 numbers"),
        (OPTIONS + rows(1, 2).replace(" 0\n", "\n"), "a.s2p", "line 2: row is cut short: 8 numbers"),
        (version_2("[Number of Frequencies] 1", rows(1, 2)), "a.ts", "line 4: more rows than declared"),
        (version_2("", rows(1, 2), ports=1), "a.ts", "two-port data, [Number of Ports] says one port"),
        (version_2("[Reference] 50", rows(1)), "a.ts", "line 4: [Reference] has 1 value for 2 ports"),
        (
            version_2("[Reference] 50 -75", rows(1)),
            "a.ts",
            "line 4: a reference impedance must be above zero",
        ),
        (version_2("[Reference]", rows(1)), "a.ts", "line 4: [Reference] has no value"),
        (version_2("[Matrix Format] Sparse", rows(1)), "a.ts", "must be full or lower or upper"),
        (version_2("[Sparse Matrix Mapping] 1", rows(1)), "a.ts", "line 4: unknown or misplaced keyword"),
        (version_2("[Number of Ports] 2", rows(1)), "a.ts", "already given on line 3"),
        (version_2("[Number of Frequencies] 0", rows(1)), "a.ts", "whole number above zero"),
        (version_2("[Begin Information]", rows(1)), "a.ts", "file ends inside [Begin Information]"),
        (version_2("", rows(1) + "[Reference] 75 75\n"), "a.ts", "[Reference] comes after the data"),
        (version_2("", rows(1)).replace("2.1", "3.0"), "a.ts", "line 1: version '3.0' is not known"),
        ("# Z RI\n[Number of Ports] 1\n1 1 0\n", "a.ts", "may or may not be normalised"),
        ("# H RI\n1 1 0\n", "a.s1p", "H-parameters are defined for two single-ended ports only"),
        ("# Z RI\n1 1 0\n! Port Impedance 30 0\n", "a.s1p", "no R on the option line"),
        (version_2("[Mixed-Mode Order] D1,2 S1", rows(1)), "a.ts", "must name each port once"),
        (
            version_2("[Mixed-Mode Order] D1,3 C1,3", rows(1)),
            "a.ts",
            "'D1,3' in [Mixed-Mode Order] is no mode",
        ),
        (
            version_2("[Reference] 50 75\n[Mixed-Mode Order] D1,2 C1,2", rows(1)),
            "a.ts",
            "different reference",
        ),
        (
            OPTIONS + rows(1, after="! Port Impedance 30 0 30 0\n") + rows(2),
            "a.s2p",
            "line 4: the row has 0 Port",
        ),
        (
            OPTIONS + rows(1, after="! Port Impedance 30 0 30\n"),
            "a.s2p",
            "line 3: the Port Impedance comment",
        ),
        (OPTIONS + rows(1, after="! Port Impedance 30 0 nan 0\n"), "a.s2p", "line 3: value is not a number"),
        (OPTIONS + rows(1, after="! Port Impedance 30 0 0 0\n"), "a.s2p", "real part above zero, not 0 ohm"),
        (
            OPTIONS + rows(1, after="! Port Impedance 50 0 9 0\n! 9 0 50 0\n"),
            "a.s2p",
            "couples its terminals",
        ),
    ],
    ids=lambda value: value[-24:].replace("\n", " "),
)
def test_refusals(refusal, content, name, cause):
    assert cause in refusal(content, name)


def test_two_port_data_order(read):
    assert read(version_2("[Two-Port Data Order] 12_21", rows(1))).block.s[0, 0, 1] == 0.2
    assert read(version_2("[two port data order] 21_12 ! not 12_21", rows(1))).block.s[0, 0, 1] == 0.3
    unstated = read(version_2("", rows(1)))
    assert unstated.block.s[0, 0, 1] == 0.3
    assert "21_12 is assumed" in unstated.warnings[0]


def test_version_2_may_wrap_anywhere_and_hold_any_information(read):
    keywords = "[Begin Information]\n# MHz\n[Maker] 1 2\n[End Information]\n[Reference]\n20 ! one\n30\n"
    keywords += "[Two-Port Data Order] 12_21\n[Number of Frequencies]\n2"
    data = "1 0.1 0\n0.2 0 0.3\n0 0.4 0\n2\n0.1\n0 0.2 0 0.3 0 0.4 0\n"
    reading = read(version_2(keywords, data), "a.s4p", z0=None)
    assert list(reading.block.z0) == [20, 30]
    assert list(reading.block.frequencies) == [1e9, 2e9]
    assert (reading.block.s == [[0.1, 0.2], [0.3, 0.4]]).all()


@pytest.mark.parametrize(
    "data",
    [
        "1 0 0\n! Gamma ! 0 1\n! 0 1\n! Port Impedance30 0\n2 0 0\n! Gamma ! 0 2\n! Port Impedance150 0\n",
        "1 0 0 ! Port Impedance 30 0\n2 0 0 !port impedance: 150 0 ohm\n",
        "! Port Impedance 30 0\n1 0 0\n! Port Impedance 150 0\n2 0 0\n",
        "2 0 0\n! Port Impedance\n! 150 0\n1 0 0\n! Port Impedance\n! 30 0\n! done\n! 1 2\n",
    ],
)
def test_impedance_comments_follow_their_rows(read, data):
    np.testing.assert_allclose(read("# GHz S RI\n" + data, "a.s1p").block.s.ravel(), [-0.25, 0.5], atol=1e-15)
