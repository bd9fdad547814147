"""CITI, MDIF and CSV give the matrix that their names describe, or name the format and the cause."""

import warnings
from itertools import product

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

import tlsynth
from support.fuzzing import fuzz
from support.paths import DATA
from tlsynth.base import limits
from tlsynth.formats.touchstone import read_touchstone

CASES = DATA / "cases"
CITI, MDIF, CSV = ((CASES / name).read_text() for name in ("comment_first.cti", "generic.mdf", "traces.csv"))
S11 = [0.1 + 0.2j, 0.2 + 0.1j]
F = np.array([1e9, 1.5e9, 2e9])
ACDATA = "BEGIN ACDATA\n# GHz S RI R 50\n% F n11x n11y\n1 0.1 0.2\n2 0.2 0.1\nEND\n"
SEGMENTS = CITI.replace("VAR_LIST", "SEG_LIST").replace("1e9\n2e9", "SEG 1e9 2e9 2")
PARTS = {
    "re": np.real,
    "im": np.imag,
    "mag": np.abs,
    "db": lambda s: 20 * np.log10(np.abs(s)),
    "deg": lambda s: np.angle(s, deg=True),
    "rad": np.angle,
}
FORMS = {"RI": ("re", "im"), "MA": ("mag", "deg"), "DB": ("db", "deg")}


def shuffled(ports, seed=0):
    """A network that is not reciprocal, and its entries in no particular order."""
    random = np.random.default_rng(seed)
    s = random.normal(size=(len(F), ports, ports, 2)) @ [0.1, 0.1j]
    entries = random.permutation(list(product(range(ports), repeat=2)))
    return s, [(i + 1, j + 1, s[:, i, j]) for i, j in entries]


def rows_of(columns, separator):
    return "".join(separator.join(map(repr, row)) + "\n" for row in np.transpose(columns).tolist())


def citi_text(entries, form, ohms=()):
    name = {"RI": "RI", "MA": "MAGANGLE", "DB": "DBANGLE"}[form]
    text = "CITIFILE A.01.01\n#NA VERSION 1\nNAME a\nVAR gap MAG 1\nVAR freq MAG 3\n"
    text += "".join(f"DATA S[{i},{j}] {name}\n" for i, j, _ in entries)
    text += "".join(f"DATA PortZ[{port}] RI\n" for port in range(1, len(ohms) + 1))
    text += f"VAR_LIST_BEGIN\n7\nVAR_LIST_END\nVAR_LIST_BEGIN\n{rows_of([F], '')}VAR_LIST_END\n"
    for _, _, s in entries:
        text += f"BEGIN\n{rows_of([PARTS[part](s) for part in FORMS[form]], ',')}END\n"
    return text + "".join("BEGIN\n" + f"{z},0\n" * 3 + "END\n" for z in ohms)


@pytest.mark.parametrize("name", ["comment_first.cti", "generic.mdf", "traces.csv"])
def test_the_samples(run, name):
    for f0, s11 in zip(("1GHz", "2GHz"), S11, strict=True):
        result = run("inspect", CASES / name, "--f0", f0, "--json").json
        assert (result["points"], result["s"], result["warnings"]) == (2, [[[s11.real, s11.imag]]], [])
    design = tlsynth.decouple(CASES / name, 1e9, method="standard")
    assert list(design.load.s.ravel()) == S11
    assert run("export", CASES / name).status == 0


@pytest.mark.parametrize(("ports", "form"), [(1, "RI"), (2, "MA"), (3, "DB"), (11, "RI")])
def test_citi(read, tmp_path, ports, form):
    s, entries = shuffled(ports)
    ohms = [30 + 5 * port for port in range(ports)]
    block = read(citi_text(entries, form, ohms), "a.cti", z0=None).block
    assert (list(block.frequencies), list(block.z0)) == (list(F), ohms)
    np.testing.assert_allclose(block.s, s, atol=1e-14)
    np.testing.assert_allclose(block.s, skrf.io.Citi(tmp_path / "a.cti").networks[0].s, atol=1e-14)


@pytest.mark.parametrize(("ports", "form"), [(1, "DB"), (2, "RI"), (3, "MA"), (11, "RI")])
@pytest.mark.parametrize("names", ["n{0}_{1}x n{0}_{1}y", "S[{},{}](complex)"])
def test_mdif(read, ports, form, names):
    s, entries = shuffled(ports)
    text = f"VAR a = 1\nBEGIN ACDATA\n# AC ( MHz S {form} R 75 FC 1 0 )\n% F\n"
    text += "".join(f"\t{names.format(i, j)}\n" for i, j, _ in entries)
    columns = [F / 1e6] + [PARTS[part](values) for _, _, values in entries for part in FORMS[form]]
    text += rows_of(columns, "\n ") + "END\nBEGIN NDATA\n% F nfmin n11x n11y rn\n1 2 3 4 5\nEND\n"
    block = read(text, "a.mdf", z0=None).block
    assert (list(block.frequencies), set(block.z0)) == (list(F), {75})
    np.testing.assert_allclose(block.s, s, atol=1e-14)


@pytest.mark.parametrize(
    ("columns", "s11"),
    [
        ("S[1,1](complex) PortZ[1](complex)\n1e9 0 0 75 0", 0.2),
        ("Z[1,1](complex)\n1e9 150 0", 0.5),
        ("Y[1,1](complex)\n1e9 0.08 0", -0.6),
        ("gain(real) Z[1,1](complex) S[1,1](complex)\n1e9 9 0 0 0.3 0", 0.3),
    ],
)
def test_mdif_references_and_immittances(read, columns, s11):
    assert read(f"BEGIN a\n% freq(real) {columns}\nEND\n").block.s[0, 0, 0] == pytest.approx(s11, abs=1e-15)


@pytest.mark.parametrize(
    ("frequency", "scale", "names", "separator"),
    [
        ("freq[Hz]", 1, {"re": "re:Trc1_S{}{}", "im": "im:Trc1_S{}{}"}, ";"),
        ("Freq(Hz)", 1, {"db": "S{}{}(DB)", "deg": "S{}{}(DEG)"}, ","),
        ('"Freq [GHz]"', 1e9, {"mag": '"mag(S({},{})) []"', "rad": '"ang_rad(S({},{})) [rad]"'}, ","),
        ("Frequency", 1, {"im": "S{}{}_Imaginary", "re": "S{}{}_Real"}, ", "),
        ("# f_MHz", 1e6, {"re": "ReS{}{}", "im": "ImS{}{}"}, " "),
        ("Frequency / kHz", 1e3, {"db": "|S{},{}| in dB", "deg": "S{},{} Phase (\xb0)"}, "\t"),
    ],
)
def test_csv(read, frequency, scale, names, separator):
    s, entries = shuffled(3)
    header = [frequency] + [name.format(i, j) for i, j, _ in entries for name in names.values()]
    columns = [F / scale] + [PARTS[part](values) for _, _, values in entries for part in names]
    text = f"!CSV A.01.01\nBEGIN CH1_DATA\n{separator.join(header)}\n{rows_of(columns, separator)}END\n"
    reading = read(text, "a.csv")
    assert (list(reading.block.frequencies), reading.warnings) == (list(F), ())
    np.testing.assert_allclose(reading.block.s, s, atol=1e-14)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.encode("utf-16"),
        lambda t: t.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda t: "Array, run 3\n2024\n" + t.replace("\n", "\n\n").rstrip(),
        str.upper,
        str.lower,
    ],
)
@pytest.mark.parametrize("text", [CITI, SEGMENTS, MDIF, ACDATA, CSV], ids=range(5))
def test_saved_another_way(read, text, change):
    block = read(change(text), "a.txt").block
    assert (list(block.frequencies), list(block.s.ravel())) == ([1e9, 2e9], S11)


def test_decimal_commas_and_no_signal(read):
    assert list(read(CSV.replace(".", ",")).block.s.ravel()) == S11
    assert read("Freq(Hz),S11(DB),S11(DEG)\n1e9,-inf,0\n").block.s[0, 0, 0] == 0


def test_other_columns_may_hold_anything(read):
    reading = read(
        "Run,Freq(Hz),S11 VSWR,S11 re,S11 im,Note\na,1e9,inf,0.1,0.2,fine\n2,2e9,3,0.2,0.1,not so\n"
    )
    assert list(reading.block.s.ravel()) == S11
    assert "columns ignored: 'Run', 'S11 VSWR' and 'Note'" in reading.notes


def test_column_headings_do_not_make_touchstone_a_csv(read):
    reading = read("Freq(Hz) S11(DB) S11(DEG)\n# GHz S RI R 50\n1 0.1 0.2\n", "a.s1p")
    assert (reading.block.frequencies[0], reading.block.s[0, 0, 0]) == (1e9, S11[0])


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("# Z0 = 75 ohm\n" + CSV, "line 1: a remark names an impedance of 75 ohm"),
        ("! Z0 = 75 ohm\n" + CITI, "line 1: a remark names an impedance of 75 ohm"),
        ("! Reference impedance: 75\n" + MDIF, "line 1: a remark names an impedance of 75 ohm"),
        (CSV.replace("S11", "S33"), "'3' as port 1"),
        (CSV + "End of export\n", "line 6: text below the data is ignored"),
        (CITI.replace("S[1,1]", "S"), "is taken for S11"),
        ("f(GHz),S11 mag,S11 phase\n1,0.5,90\n", "degrees are assumed"),
        ("f(GHz),S11 re,S11 im\n1,0,0.12345\n2,0,0.12345\n3,0,0.12", "may be cut short"),
    ],
    ids=lambda value: value[-20:],
)
def test_warnings(read, text, remark):
    assert [remark in warning for warning in read(text).warnings] == [True]


REFUSALS = {
    "CITI": [
        (CITI + CITI, "line 17: the file holds several data sets"),
        (CITI.replace("VAR freq", "VAR gap MAG 4\nVAR freq"), "several data sets, for 4 values of 'gap'"),
        (CITI.replace("VAR freq", "VAR TIME"), "a time sweep"),
        (CITI.replace("S[1,1]", "S[2,1]"), "S11, S12 and S22 are missing"),
        (CITI.replace("S[1,1]", "E[1]"), "nothing is named as an S-parameter"),
        (CITI.replace(" RI", " XY"), "line 6: write an array like"),
        (CITI.replace("0.2,0.1\n", ""), "line 11: the list has 1 value, and VAR declares 2"),
        (CITI.replace("0.2,0.1\n", "0,0\n0,0\n"), "line 14: more values than the 2"),
        (CITI.replace("0.2,0.1", "0.2"), "line 13: the line has 1 number"),
        (CITI.replace("0.2,0.1", "nan,0"), "line 13: value is not a number"),
        (CITI.rstrip()[:-4], "the file ends inside this list"),
        (CITI.partition("\nBEGIN")[0], "ends before the values of 'S[1,1]'"),
        (CITI.replace("VAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END", ""), "the frequencies are not listed"),
        (CITI.replace("MAG 2", "MAG 99999999999"), "too many frequency points"),
        (SEGMENTS.replace("2e9 2", "2e9 1e15"), "for the 2 points that VAR declares"),
        (CITI.replace("MAG 2", "MAG 1000000" + "\nDATA S[1,1] RI" * 101), "too many matrix entries"),
    ],
    "MDIF": [
        (MDIF + MDIF, "line 10: the file holds several data sets"),
        (MDIF.replace("END", ""), "line 3: this block has no END"),
        (MDIF.replace("1e9 0.1 0.2", "1e9 0.1"), "line 5: the row does not have the 3 numbers"),
        (MDIF.replace("S[1,1]", "V1"), "no block has a % line that names S-parameters"),
        (MDIF.replace("freq", "power"), "nothing is named as the frequency"),
        (ACDATA.replace("# GHz S RI R 50\n", ""), "no option line says what 'n11x' is"),
        (ACDATA.replace("% F n11x n11y\n", ""), "no % line names the columns"),
        (ACDATA.replace(" S ", " Z "), "may or may not be normalised"),
        (ACDATA.replace("R 50", "R 50 FC 2 0"), "cannot read 'fc'"),
        (ACDATA.replace("% F", "% F(MHz)"), "give different units"),
    ],
    "CSV": [
        (CSV + CSV, "line 8: the file holds several data sets"),
        ("L [mm],Freq [GHz],re(S(1,1)),im(S(1,1))\n1,1,0,0\n2,1,0.01,0\n", "as when a variable is swept"),
        ("f[Hz];re:A_S11;im:A_S11;re:B_S11;im:B_S11\n1;0;0;1;0\n", "'re:B_S11' repeats an entry"),
        ("f[Hz],S11 re,f[Hz],S11 im\n1,0,2,0\n", "its frequency columns differ"),
        ("Freq(Hz),S11(DB)\n1,-3\n", "S11 has no phases"),
        ("Freq(Hz),S11,S11\n1,0,0\n", "'S11' does not say which part"),
        ("Freq(Hz),S11 re,S11 group delay\n1,0,0\n", "S11 is only partly given"),
        ("Freq,S11 re,S11 im\n2400,0,0\n", "2400 may be in Hz, kHz, MHz or GHz"),
        ("Freq(Hz),S11 mag,S11 deg\n1,-12,0\n", "if it is in dB, say so"),
        ("Freq(Hz),S11 mag,S11 phase\n1,0.5,1.5\n", "degrees or radians"),
        ("Freq(Hz),S11 re,S11 im,S21 re,S21 im\n1,0,0,0,0\n", "S12 and S22 are missing"),
        ("Time(s),S11(REAL),S11(IMAG)\n1,0,0\n", "nothing is named as the frequency"),
        (CSV.replace("2e9;0.2", "2e9;"), "line 5: the row has 2 numbers, and the header names 3 columns"),
        (CSV.replace("2e9", "#DIV/0!"), "line 5: value is not a number: '#DIV/0'"),
        (CSV.replace("2e9", "-2e9"), "frequency is negative"),
        ("f(Hz)" + "".join(f",S({k},{k}) re" for k in range(1, 258)) + "\n1" + ",0" * 257, "too many ports"),
    ],
}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [pytest.param(name, *case, id=case[1]) for name, cases in REFUSALS.items() for case in cases],
)
def test_refusals(refusal, name, text, cause):
    message = refusal(text)
    assert cause in message
    assert f"read as {name}: " in message or "negative" in cause


@pytest.mark.parametrize("text", [CITI, MDIF, CSV], ids=range(3))
def test_limits(refusal, monkeypatch, text):
    monkeypatch.setattr(limits, "SWEEP_POINTS", 1)
    assert "too many frequency points" in refusal(text.replace("END", "nan") + "nan\n")
    monkeypatch.setattr(limits, "TOUCHSTONE_BYTES", 10)
    assert "larger than the limit" in refusal(text)


TEXTS = [CITI, SEGMENTS, MDIF, ACDATA, CSV, citi_text(shuffled(2)[1], "DB", [50, 75])]
PIECES = sorted({piece for text in TEXTS for piece in (*text.split(), *text.splitlines(keepends=True))})
PIECES += [*'#!%,;."[]()\n\t\0-', "1e308", "-1e308", "nan", "S[0,0]", "PortZ[9]", "VAR f MAG 1\n", "\u0661"]


@fuzz(300)
@given(
    st.sampled_from(TEXTS),
    st.lists(
        st.tuples(st.integers(0, 999), st.integers(0, 9), st.sampled_from(PIECES) | st.text(max_size=2)),
        max_size=3,
    ),
)
def test_damaged_files_give_a_result_or_one_line(tmp_path_factory, text, edits):
    for place, length, insertion in edits:
        start = place * len(text) // 999
        text = text[:start] + insertion + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(text.encode())
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            reading = read_touchstone(path)
            messages = [*reading.warnings, *reading.notes]
        except tlsynth.InputError as error:
            messages = [str(error).removeprefix(str(path))]
    assert all(message.isprintable() and 0 < len(message) < 400 for message in messages)
