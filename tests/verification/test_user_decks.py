"""Decks as people write them, against Touchstone files made from textbook formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tlsynth
from support.circuits import F0, line_s, random_array, random_circuit
from support.fuzzing import fuzz
from support.paths import DATA
from tlsynth import Design
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Sweep
from tlsynth.cli.main import main
from tlsynth.formats.design_outputs import design_files
from tlsynth.formats.spice.user_deck import parse_deck
from tlsynth.formats.touchstone import touchstone_text

FREQUENCIES = np.geomspace(0.1 * F0, 4 * F0, 9)
QUARTER_WAVE = line_s(75, np.pi / 2 * FREQUENCIES / F0)


@pytest.fixture
def check(tmp_path):
    def verdict(deck, s=QUARTER_WAVE, z0=50, **settings):
        expected, netlist = tmp_path / f"expected.s{s.shape[1]}p", tmp_path / "deck.cir"
        write_files({expected: touchstone_text(FREQUENCIES, s, z0), netlist: deck})
        return tlsynth.validate(expected, netlist, **{"tolerance": 1e-9} | settings)

    return verdict


def wrapped(*cards, pins="a b"):
    return "\n".join([f".subckt dut {pins}", *cards, ".ends", ""])


LINE = "T1 a 0 b 0 Z0=75 TD=250p"
NESTED = """My title: a quarter wave
.PARAM zline = 75
.SUBCKT Top In Out
Xa In Mid Half PARAMS: z={zline}
Xb Mid Out half z = 'zline * 1'
.subckt HALF p q params: z=1
.param t=125p
T1 p GND q gnd Zo={z} Td={t}
.ends HALF
.ENDS Top
V1 in 0 AC 1
X1 in out top
.ac lin 10 1meg 1g
.END
"""
SAME_LINE = {
    "plain": wrapped(LINE),
    "frequency and length": wrapped("t1 A 0 B 0 zo=75Ohm F=500MEG NL=0.125"),
    "spaces": wrapped("\tT1\ta 0 b 0  Z0 = 75   F = 1GHz"),
    "continued": wrapped("T1 a 0 ; near", "* between", "", "+ b 0 $ far", "+Z0=75 // ohm", "+ TD=.25ns"),
    "crlf": wrapped(LINE).replace("\n", "\r\n"),
    "cr": wrapped(LINE).replace("\n", "\r"),
    "bom": wrapped(LINE).encode("utf-8-sig"),
    "utf-16 with no mark": wrapped("T1 a 0 b 0 Z0=75 TD=0.00025\N{MICRO SIGN}").encode("utf-16-le"),
    "latin-1": wrapped("* 90\N{DEGREE SIGN}", "T1 a 0 b 0 Z0=75 TD=0.00025\N{MICRO SIGN}s").encode("latin-1"),
    "nested": NESTED,
    "form feed in an expression": wrapped("T1 a 0 b 0 Z0={25*\x0c3} TD={125p*\x0b2}"),
    "unused helper first": wrapped(LINE).replace("dut", "inner") + wrapped("X1 a b inner"),
    "reserved nodes": wrapped("T1 ac 0 temper 0 Z0=75 TD=250p", pins="ac temper"),
    "names that differ past ascii": wrapped("T\xe4 \xe4 0 \xf6 0 Z0=75 TD=250p", pins="\xe4 \xf6"),
    "reference pin": wrapped("T1 a ref b ref Z0=75 TD=250p", pins="a b ref"),
    "ground pin": wrapped(LINE, pins="a gnd b"),
    "pairs of pins": wrapped("T1 a an b bn Z0=75 TD=250p", pins="a an b bn"),
    "floating middle": wrapped("T1 a 0 m n Z0=75 TD=100p", "T2 m n b 0 Z0=75 TD=150p"),
    "ideal transformer": wrapped("T1 a 0 m 0 Z0=75 TD=250p", "Vs m x", "E1 (x 0) (b 0) 1", "F1 0 b Vs 1"),
    "bare parameters": ".param y = 5 * 3, z = max(y, 2) * 5 t=y>5 ? 250p : 1\n"
    + wrapped("T1 a 0 b 0 Z0=z TD=t"),
    "quoted parameters": wrapped(".param z='3*25' t=\"125p*2\" u={{z}*1}", "T1 a 0 b 0 Z0='u' TD={t}"),
    "bare arguments": wrapped("X1 a b inner z=sqrt(25 * 225)")
    + wrapped("T1 a 0 b 0 Z0={z} TD={t}", pins="a b z=1 t = 0.25 / 1g").replace("dut", "inner"),
    "functions": ".func qw(f) = 0.25/f\n.param thrice(x)=3*x\n.func power(n) {v(n)*v(n)}\n"
    + wrapped(".func same(x) 'x'", "T1 a 0 b 0 Z0={same(thrice(25))} TD={qw(1g)}"),
    "branches": ".param long=1\n"
    + wrapped(".if(long == 0)", "T1 a 0 b 0 Z0=75 TD=1p", ".else", LINE, ".endif"),
    "model first": "*\n.model rg-1 ltra l=375n c={5n/75} len=.05\n" + wrapped("O1 a 0 b 0 rg-1"),
    "model last": wrapped("O1 a 0 b 0 m") + ".model d d is=1f\n.MODEL m LTRA (L=375n C={5n/75} LEN=.05)",
    "model in the outer subcircuit": wrapped(
        "X1 a b inner", ".subckt inner p q", "O1 p 0 q 0 m", ".ends", ".model m ltra l=75 c={1/75} len=250p"
    ),
    "global return": "*\n.global ret\nVret ret 0 5\n" + wrapped("T1 a ret b ret Z0=75 TD=250p"),
    "global between subcircuits": ".global mid\n"
    + wrapped("X1 a half", "X2 b half", ".subckt half p", "T1 p 0 mid 0 Z0=75 TD=125p", ".ends"),
    "global pin": ".global ref\n" + wrapped("T1 a ref b ref Z0=75 TD=250p", pins="a b ref"),
    "units set apart": wrapped("T1 a 0 b 0 Z0=75 Ohm F=1 GHz NL=0.25 IC=0, 0, 0, 0"),
    "megahertz set apart": wrapped("T1 a 0 b 0 Z0=75 F=500 MHz NL=0.125"),
    "no equals signs": wrapped("T1 a 0 b 0 Z0 75 TD 250p"),
    "two backslashes": wrapped("T1 a 0 b 0 \\\\", "Z0=75 TD=250p"),
    "an unused subcircuit that is not linear": wrapped(LINE, ".subckt other p", "D1 p 0 d", ".what", ".ends"),
}


@pytest.mark.parametrize("form", SAME_LINE)
def test_one_line_written_in_many_ways(check, form):
    verdict = check(SAME_LINE[form])
    assert verdict.passed, verdict.headline
    assert verdict.checks[0].points == len(FREQUENCIES)


def series(impedance):
    s11 = impedance / (impedance + 100) * np.ones(len(FREQUENCIES))
    return np.array([[s11, 1 - s11], [1 - s11, s11]]).transpose(2, 0, 1)


JW = 2j * np.pi * FREQUENCIES


@pytest.mark.parametrize(
    ("cards", "impedance"),
    [
        (["R1 a b 1.5k"], 1500),
        (["C1 a m 4pF", "C2 m b 4p"], 1 / (JW * 2e-12)),
        (["L1 a b 20nH", "L2 a b 20n"], JW * 1e-8),
        (["L1 a m 10n", "L2 m b 10n", "K1 L1 L2 0.5"], JW * 3e-8),
        (["G1 a b a b 20m"], 50),
        (["V1 a m DC 0", "H1 m b V1 30"], 30),
        (["V1 a m DC 5 SIN(0 1 1g)", "R1 m b 30", "I1 a 0 1m"], 30),
        (["B1 a b I=(v(a) - V(b))/(2*25)"], 50),
        (["V1 a \xe4 0", "B1 \xe4 b V = -i(V1) * -3e+1"], 30),
        (["G1 a b value={20m*v(a,b)}"], 50),
        (["V1 a m 0", "E1 m b vol='30*i(v1)' "], 30),
        (["G1 a b poly(2) a 0 b 0 0 20m -20m"], 50),
        (["V1 a m 0", "H1 m b POLY(1) V1 0 30 0"], 30),
        (["R1 a b r={hertz/1e7}"], FREQUENCIES / 1e7),
        (["R1 a b 50 warm", ".model warm r tc1=0.01", ".temp 127"], 100),
    ],
)
def test_lumped_elements_and_controlled_sources(check, cards, impedance):
    assert check(wrapped(*cards), series(impedance)).passed


def test_each_port_keeps_its_own_reference(check):
    s = np.tile(np.array([[0.6, 0.8], [0.8, -0.6]]), (len(FREQUENCIES), 1, 1))
    assert check(wrapped("V1 a b 0"), s, z0=[50, 200]).passed


def test_a_one_way_amplifier_is_not_transposed(check):
    s = np.tile(np.array([[0, 0], [5.0, 0]]), (len(FREQUENCIES), 1, 1))
    deck = wrapped("R1 a 0 50", "E1 m 0 a 0 10", "R2 m b 50")
    assert check(deck, s).passed
    assert not check(deck, s, pins="b,a").passed


@pytest.mark.parametrize(
    ("card", "trap"),
    [
        ("T1 a 0 b 0 Z0=75 F=1000MHz", "millihertz"),
        ("T1 a 0 b 0 Z0=75.075", "neither TD nor F"),
        (".param f0=1000M f1={f0}\nT1 a 0 b 0 Z0=75 F={f1}", "millihertz, from f0=1000m"),
        (".param f0=1000MHz\nT1 a 0 b 0 Z0=75 TD={0.25/f0}", "millihertz, from f0=1000mhz"),
        ("X1 a b s f=1000M\n.subckt s p q f=1g\nT1 p 0 q 0 Z0=75 F={f}\n.ends", "from f=1000m"),
        ("T1 a 0 bb 0 Z0=75 TD=250p", "the pin b is connected to nothing inside"),
        (".global ret\nT1 a ret b 0 Z0=75 TD=250p", "global node ret is tied to nothing"),
    ],
)
def test_a_wrong_deck_fails_and_its_trap_is_named(check, card, trap):
    verdict = check(wrapped(card), tolerance=None)
    assert verdict.status == "failed"
    assert any(trap in note for note in verdict.notes)


def test_a_sound_deck_gets_no_warning_and_a_mended_one_says_so(check):
    sound = wrapped(".param len=50m f0={50meg/len}", "T1 a 0 b 0 Z0=75 F=1g", "R1 a 0 {1e30*len}")
    assert check(sound).notes == check(wrapped(LINE)).notes
    assert any("'500 mhz' was read as 500meghz" in n for n in check(SAME_LINE["megahertz set apart"]).notes)


def test_a_pin_that_no_port_uses_is_named(check):
    deck = wrapped("T1 a shield b shield Z0=75 TD=250p", "C1 shield 0 1f", pins="a b shield")
    verdict = check(deck, pins="a,b")
    assert not verdict.passed
    assert any(
        "pin shield was left unconnected" in note and "a:shield,b:shield" in note for note in verdict.notes
    )


def test_a_lossy_ltra_line_is_the_telegrapher_s(check):
    series, shunt = 40 + JW * 250e-9, JW * 100e-12
    z, turn = np.sqrt(series / shunt), np.exp(-0.3 * np.sqrt(series * shunt))
    step = (z - 50) / (z + 50)
    s11, s21 = np.array([step * (1 - turn**2), turn * (1 - step**2)]) / (1 - (step * turn) ** 2)
    deck = wrapped("O1 a 0 b 0 m", ".model m ltra r=40 l=250n c=100p len=0.3")
    assert check(deck, np.array([[s11, s21], [s21, s11]]).transpose(2, 0, 1)).passed


@pytest.mark.parametrize(
    ("name", "options", "status", "said"),
    [
        ("bare_param", [], 0, "passed"),
        ("func", [], 0, "passed"),
        ("glob", [], 0, "passed"),
        ("ltra", [], 0, "passed"),
        ("return_pin", ["--pins", "a,b"], 0, "the pin ngnd"),
        ("param_mhz", [], 1, "M is milli"),
    ],
)
def test_sample_decks_on_the_command_line(capsys, name, options, status, said):
    folder = DATA / "decks"
    assert main(["validate", f"{folder}/q.s2p", "--netlist", f"{folder}/{name}.cir", *options]) == status
    assert said in "".join(capsys.readouterr())


@pytest.mark.parametrize("seed", range(12))
def test_exports_read_back_against_their_design_and_their_touchstone(seed, tmp_path):
    circuit = random_circuit(seed)
    if seed % 3 == 0:
        circuit.add(random_array(2), "n0", "n1")
    design = Design(circuit, F0, name="d", sweep=Sweep(0.9 * F0, 1.1 * F0, 5))
    write_files({tmp_path / name: text for name, text in design_files(design).items()})
    for expected in ("d.json", f"d.s{len(design.ports)}p"):
        assert tlsynth.validate(tmp_path / expected, tmp_path / "d.lib", tolerance=1e-9).passed


@pytest.mark.parametrize(
    "text",
    [
        ".control\nshell touch {marker}\n.endc",
        "  .CONTROL\nshell touch {marker}\n.ENDC",
        "*# shell touch {marker}",
        "*ng_script\nshell touch {marker}",
        ".include other.cir",
        ".inc other.cir",
        ".lib other.cir section",
        "* note\x0c.control\x0cshell touch {marker}\x0c.endc",
        "* note\u2028*# shell touch {marker}",
    ],
)
@pytest.mark.parametrize("place", ["{0}\n{1}", "{1}.end\n{0}\n"])
def test_commands_and_includes_are_refused_unrun(check, tmp_path, text, place):
    with pytest.raises(InputError, match=r"line \d+: .* is a command or an include"):
        check(place.format(text.format(marker=tmp_path / "ran"), wrapped(LINE)))
    assert not (tmp_path / "ran").exists()


def chain(depth, copies):
    levels = [
        f".subckt s{k} a b\n" + "".join(f"X{c} a b s{k + 1}\n" for c in range(copies)) for k in range(depth)
    ]
    return "".join(f"{level}.ends\n" for level in levels) + f".subckt s{depth} a b\nR1 a b 1\n.ends\n"


@pytest.mark.parametrize(
    ("deck", "cause"),
    [
        ("", "no .subckt"),
        (b"\x00\x01\x02binary\x00\xff", "binary"),
        (f".subckt dut a b\n{LINE}", "has no .ends"),
        (wrapped("D1 a b diode"), "line 2: 'd1' is not supported"),
        *(
            (wrapped(f"B1 a b V={formula}"), "b1 is not linear")
            for formula in (
                "v(a)*-(1+v(b))",
                "1/v(a)",
                "v(a)**2",
                "2^v(a)",
                "abs(v(a))",
                "v(a)>0",
                "time*v(a)",
            )
        ),
        (wrapped("E1 a 0 poly(1) b 0 0 1 2"), "higher terms"),
        (wrapped("E1 a 0 table {v(b)} = (0,0) (1,1)"), "e1"),
        (wrapped("R1 a b {50+v(a)}"), "to be linear"),
        (wrapped(".func r(x) {x*v(a)}", "R1 a b {r(1)}"), "not linear"),
        (wrapped("V1 a b AC 1"), "is an AC source"),
        (wrapped("O1 a 0 b 0 coax"), "needs a linear .model coax"),
        (wrapped("Y1 a 0 b 0 m", ".model m txl r=1 l=1n c=1p length=1"), "wrong in ngspice's AC"),
        (wrapped("A1 a b m", '.model m filesource(file="x")'), "not supported"),
        (wrapped(LINE, ".param z=`date`"), "cannot be read"),
        (wrapped(LINE, ".func f(x) {$x}"), "cannot be read"),
        (wrapped(LINE, ".model m ltra `date`"), "cannot be read"),
        (wrapped(LINE, ".if (`date`)", ".endif"), "cannot be read"),
        (wrapped(LINE, ".param z"), "expected NAME=VALUE"),
        (wrapped(LINE, ".shell date"), "not supported"),
        (wrapped("R1 a b"), "needs 2 nodes and then its value"),
        (wrapped("R1 a b `date`"), "cannot be read"),
        (wrapped("R1 a b {1"), "not closed"),
        (wrapped("R1 a b 1", "r1 a b 2"), "two elements are named r1"),
        (wrapped("F1 a b Vx 1"), "'vx', which is not there"),
        (wrapped("X1 a b absent"), "no subcircuit 'absent'"),
        (wrapped("X1 a b dut"), "contains itself"),
        (wrapped(LINE, pins="a b c"), "3 pins and the expected result 2 ports"),
        (wrapped(LINE) + wrapped(LINE).replace("dut", "other"), "pick one with `subcircuit`"),
        (wrapped("T1 a 0 b 0 TD=1n"), "ngspice"),
        (wrapped("R1 a b {unknown}"), "ngspice"),
        (wrapped("T1 a 0 b 0 Z0=nan TD=1n"), "ngspice"),
        (chain(40, 1), "levels of nested subcircuits"),
        (chain(30, 2), "too many elements"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_decks_are_refused_with_the_cause(check, deck, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        check(deck)
    assert len(str(refusal.value).splitlines()) == 1


def test_a_good_deck_passes_after_one_that_ngspice_refused(check):
    with pytest.raises(InputError):
        check(wrapped("R1 a b inf"))
    assert check(wrapped(LINE)).passed


DIRECTIVES = [f".{word}" for word in ("subckt", "ends", "param", "func", "model", "global", "if", "options")]
WORDS = [
    *NESTED.replace("\n", " \n ").split(" "),
    *"{}'()=+*;$`\\\x0b\x85",
    ".control",
    "E1",
    "F1",
    "K1",
    "B1",
    *("\n.func f(x)", "\n.model m ltra", "\n.global", "\n.if", "\n.options temp=", "v(", "V=", "poly(1)"),
]


@fuzz(400)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(NESTED)), st.integers(0, 9), st.sampled_from(WORDS) | st.text(max_size=3)
        ),
        max_size=4,
    )
)
def test_any_damage_gives_plain_cards_or_one_line(edits):
    text = NESTED
    for place, cut, word in edits:
        text = text[:place] + word + text[place + cut :]
    try:
        deck = parse_deck(text.encode(errors="replace"))
    except InputError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert deck.text.isascii() and "`" not in deck.text
        for line in deck.text.splitlines():
            assert line.startswith((*DIRECTIVES, "+ ", *"rlcvitoukbefghx"))
