"""However a file was saved, pasted or named, it gives the same numbers, or the cause of the doubt."""

import gzip
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from support.paths import DATA
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone import read_touchstone

FORMS = DATA / "touchstone"
SAMPLES = ["control.s3p", "db_format.s2p", "y_v2.ts", "lower_3port.ts", "hfss_terminal_matrix_z0.s3p"]
SAMPLES += ["hfss_complex_z0.s2p", "option_R75_no_space.s2p"]
OPTIONS = "# GHz S RI R 50\n"
ROWS = "1 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8\n2 0.1 0.2 0.3 0.4 0.5 0.6 0.7 -0.8\n"
S = np.array([[0.1 + 0.2j, 0.5 + 0.6j], [0.3 + 0.4j, 0.7 + 0.8j]])


def decimal_commas(text):
    return text.replace(".", ",")


def cells(text, separator, quote="", padding=0):
    """As a spreadsheet saves a file that it has split at the spaces."""
    rows = [[quote + cell + quote for cell in line.split()] + [""] * padding for line in text.splitlines()]
    return "".join(separator.join(row) + "\n" for row in rows)


SAVED_AS = {
    **{code: lambda t, code=code: t.encode(code) for code in ("utf-8-sig", "utf-16", "utf-32")},
    **{code: lambda t, code=code: t.encode(code) for code in ("utf-16-le", "utf-16-be", "utf-32-be")},
    "cp1252": lambda t: ("! 25 \xb0C\u2026 1 2\n" + t.replace(" ", "\xa0").replace("-", "\u2013")).encode(
        "cp1252"
    ),
    "shift-jis": lambda t: ("! \u6e2c\u5b9a\u8868\n" + t).encode("shift-jis"),
    "garbled mark": lambda t: "\xef\xbb\xbf" + t,
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr cr lf": lambda t: t.replace("\n", "\r\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "line separators": lambda t: t.replace("\n", "\u2028"),
    "no last line end": lambda t: t.rstrip(),
    "ctrl-z": lambda t: t + "\x1a",
    "c string": lambda t: t + "\0",
    "typeset": lambda t: t.replace("-", "\u2212").replace(" ", "\u2009\u200b"),
    "full width": lambda t: "".join(chr(0xFEE0 + ord(c)) if "!" <= c <= "~" else c for c in t),
    "upper case": str.upper,
    "lower case": str.lower,
    "tabs": lambda t: t.replace(" ", "\t"),
    "indented": lambda t: re.sub("(?m)^", "  ", t),
    "fortran": lambda t: re.sub(r"(\.\d+)(?![\de])(?=[^\n]*\d)", r"\1D+00", t),
    "decimal commas": decimal_commas,
    "csv": lambda t: cells(t, ",", padding=3),
    "csv with spaces": lambda t: cells(t, ", "),
    "quoted csv": lambda t: cells(t, ",", '"'),
    "semicolons": lambda t: cells(decimal_commas(t), ";", padding=2),
    "quoted decimal commas": lambda t: cells(decimal_commas(t), ",", '"'),
    "title": lambda t: "Array, run 3\n2024\n" + t,
    "dated title": lambda t: "2024-03-01 12:00\n[lab 2]\nsep=;\n\n" + t,
    "hash title": lambda t: "#####\n# My array\n" + t,
    "code fence": lambda t: f"```text\n{t}```\n",
}


@pytest.mark.parametrize("change", SAVED_AS)
def test_saved_another_way(read, change):
    for name in SAMPLES:
        changed = SAVED_AS[change]((FORMS / name).read_text())
        assert read(changed, name).block == read_touchstone(FORMS / name).block, name


@pytest.mark.parametrize(
    "name", ["a.S3P", "a.s3p.txt", "a.s3p (1)", "a.snp", "a", "a.s2p.s3p", "\u5929 \xe9.dat"]
)
def test_names(read, name):
    assert (
        read((FORMS / "control.s3p").read_text(), name).block == read_touchstone(FORMS / "control.s3p").block
    )


@pytest.mark.parametrize(
    "line",
    [
        "#ghz s ri r 75",
        "# R 75 RI S GHz",
        "# RI R=75",
        "# GHz S RI R 75 Ohm",
        "# GHz S RI R 75\u2126 ! note",
        "# GHz S RI R 75,000",
        "# GHz S RI R 7.5e+01",
        "# GHz S RI R 75 75",
    ],
)
def test_option_lines(read, line):
    block = read(f"{line}\n{ROWS}", z0=None).block
    assert (block.z0 == 75).all()
    assert (block.frequencies == [1e9, 2e9]).all()
    assert (block.s[0] == S).all()


@pytest.mark.parametrize(("unit", "hertz"), [("Hz", 1.001), ("kHz", 1001), ("MHz", 1001e3), ("GHz", 1001e6)])
def test_frequencies_are_scaled_exactly(read, unit, hertz):
    assert read(f"# {unit} S RI\n1.001 0 0\n", "a.s1p").block.frequencies[0] == hertz


def test_minus_infinite_db_is_zero(read, refusal):
    assert read("# GHz S DB\n1 -inf 0\n", "a.s1p").block.s[0, 0, 0] == 0
    assert "not a number: '-inf'" in refusal("# GHz S DB\n1 0 -inf\n", "a.s1p")
    assert "not a number: '-inf'" in refusal("# GHz S RI\n1 -inf 0\n", "a.s1p")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (" \n\r\n", "file is empty"),
        ("! only a comment\n", "no data rows"),
        (OPTIONS + ROWS.replace("-0.8", "1.#QNAN"), "line 3: value is not a number: '1.#QNAN'"),
        (OPTIONS + ROWS.replace("-0.8", "1_0"), "line 3: value is not a number"),
        (OPTIONS + ROWS.replace("-0.8", "10\xb2"), "line 3: value is not a number"),
        (OPTIONS + ROWS.replace("-0.8", "\u0663"), "line 3: value is not a number"),
        (OPTIONS + ROWS.replace("-0.8", "1e999"), "line 3: value is too large"),
        (OPTIONS + ROWS.replace("-0.8", "1e40"), "line 3: value is too large"),
        ("# GHz S DB\n" + ROWS.replace("0.7", "9e9"), "line 2: value is too large"),
        (OPTIONS + ROWS.replace("2 0.1", "-2 0.1"), "line 3: frequency is negative"),
        (
            OPTIONS + ROWS.replace("2 0.1", "2,000 0.1"),
            "line 3: numbers hold both commas (line 3) and points",
        ),
        (OPTIONS + ROWS.replace("2 0.1", "2.000.000 0.1"), "without thousands separators"),
        (OPTIONS + ROWS.replace("\n2", "\nand then\n2"), "line 3: value is not a number: 'and'"),
        (OPTIONS + ROWS.replace("2 0.1", "x 0.1"), "line 3: value is not a number: 'x'"),
        (OPTIONS + ROWS + "\0" * 99, "line 4: binary data"),
        ("# GHz S RI R 50,75\n" + ROWS, "both commas (line 1) and points (line 2)"),
        ("# GHz MHz S RI\n" + ROWS, "line 1: the option line says both GHZ and MHZ"),
        ("# GHz S IR R 50\n" + ROWS, "line 1: cannot read 'ir' in the option line"),
        ("# ns S RI\n" + ROWS, "line 1: a time sweep"),
        ("# GHz S RI R 0\n" + ROWS, "line 1: a reference impedance must be above zero, not 0 ohm"),
        ("# GHz S RI R 50 50 50\n" + ROWS, "line 1: the option line has 3 reference impedances for 2 ports"),
        ("# GHz S\nRI R 75\n" + ROWS, "line 2: 'RI R 75' belongs on the option line"),
        ("MHz S RI R 50\n" + ROWS, "line 1: not a Touchstone file: no option line"),
        (ROWS + OPTIONS, "line 3: the option line comes after the data"),
        (OPTIONS + ROWS + "# MHz S RI R 50\n" + ROWS, "line 4: a second option line differs"),
        ("BEGIN ACDATA\n" + OPTIONS + ROWS, "read as MDIF"),
        ("<!DOCTYPE html>\n" + OPTIONS + ROWS, "a web page"),
        (gzip.compress(ROWS.encode(), mtime=0), "a compressed file"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_refusals(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (OPTIONS + "# MHz S MA R 75\n" + ROWS, "line 2: a second option line differs"),
        (OPTIONS + ROWS + "end of export\n", "line 4: text below the data is ignored"),
        ("! Port impedance is 75 ohm\n" + OPTIONS + ROWS, "line 1: a comment names a port impedance of 75"),
        ("!Data is not renormalized\n# GHz S RI\n" + ROWS, "port impedances are not given"),
        ("!freq SDD11 SCD11 SDC11 SCC11\n" + OPTIONS + ROWS, "mixed-mode terms"),
    ],
)
def test_doubts(read, content, doubt):
    reading = read(content)
    assert (reading.block.s[0] == S).all()
    assert [doubt in warning for warning in reading.warnings] == [True]


def test_decibels_called_magnitudes_are_doubted(read):
    assert "magnitudes are negative" in read("# GHz S MA\n1 -12.5 40\n", "a.s1p").warnings[0]


def test_a_cut_inside_the_last_number_is_doubted(read):
    whole = OPTIONS + "".join(f"{f} 1.2500e-01 2.5000e-02\n" for f in (1, 2, 3))
    assert not read(whole.rstrip(), "a.s1p").warnings
    assert "line 4: the last number is shorter" in read(whole[:-2], "a.s1p").warnings[0]


@pytest.mark.parametrize("protocol", range(6))
def test_a_pickle_is_never_loaded(refusal, tmp_path, protocol):
    class MakesAFolder:
        def __reduce__(self):
            return Path.mkdir, (tmp_path / "loaded",)

    assert re.search("not (a )?Touchstone", refusal(pickle.dumps(MakesAFolder(), protocol)))
    assert not (tmp_path / "loaded").exists()


def test_missing_files_and_folders(tmp_path):
    for path in (tmp_path / "none.s2p", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_touchstone(path)


def test_a_message_stays_one_line_whatever_the_name(refusal):
    assert refusal("", "two\nlines\x1b.s2p").isprintable()
