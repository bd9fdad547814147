import numpy as np
import pytest
import skrf

import tlsynth
from tlsynth.lines.choke_fit import choke_admittance
from tlsynth.lines.cores import core_named
from tlsynth.report.summary import summarise
from tlsynth.synthesis.catalogue import check_parts, check_specification

F0, HF = 14e6, (1.8e6, 30e6)
TEN_TURNS = {"core": "FT240-43", "turns": 10}
CHOKE = core_named("FT240-43").choke(10)
Y = choke_admittance(CHOKE, np.array([F0]))[0]


def table(design, key):
    return next(table for table in summarise(design).tables if table.key == key).records()


def at_f0(design, load):
    return next(row for row in table(design, "band") if (row["load"], row["frequency_hz"]) == (load, F0))


def write_measurement(path, admittance, ports=1):
    f = np.geomspace(1e6, 60e6, 81)
    z = 1 / admittance(f)
    through = 100 / (100 + z)
    s = (
        (z - 50) / (z + 50)
        if ports == 1
        else np.moveaxis([[1 - through, through], [through, 1 - through]], -1, 0)
    )
    skrf.Network(frequency=skrf.Frequency.from_f(f, unit="Hz"), s=s).write_touchstone(path)
    return path


@pytest.mark.parametrize(
    ("load", "share"),
    [("floating", 0), ("centre grounded", 0.5), ("minus end grounded", 0), ("plus end grounded", 1)],
)
def test_a_one_to_one_baluns_core_takes_its_share_of_the_voltage(load, share):
    row = at_f0(tlsynth.balun(f0=F0, power=100, **TEN_TURNS), load)
    volts = share * np.sqrt(100 * 50)
    assert row["core_loss_w"] == pytest.approx(volts**2 * Y.real, rel=0.02)
    assert row["flux_density_t"] == pytest.approx(volts / (4.44 * F0 * 10 * 1.616e-4), rel=0.02)
    assert row["temperature_rise_k"] == pytest.approx(row["core_loss_w"] / (12 * 77.1e-4), rel=0.01)
    assert 10 ** (-row["insertion_loss_db"] / 10) == pytest.approx(1 - row["core_loss_w"] / 100, abs=1e-4)
    ratio = 1 + 50 * share * Y  # the grounded lead also carries the choke's current
    assert row["amplitude_balance_db"] == pytest.approx(20 * np.log10(abs(ratio)), abs=1e-3)
    assert row["phase_balance_deg"] == pytest.approx(np.angle(ratio, deg=True), abs=1e-2)


def test_a_one_to_four_balun_with_an_end_grounded_takes_four_watts_in_a_hundred():
    rows = table(tlsynth.balun(f0=F0, load=200, power=100, **TEN_TURNS), "cores")
    watts = [row["core_loss_w"] for row in rows if row["load"] == "plus end grounded"]
    assert watts == pytest.approx([4 * 5000 * Y.real, 5000 * Y.real], rel=0.1)


def test_the_length_follows_from_the_turns_and_the_cable():
    design = tlsynth.balun(f0=F0, cable="RG-58", **TEN_TURNS)
    metres = (10 * (2 * 12.7 + 61 - 35.55 + np.pi * 4.9) + 61) / 1000
    assert design.spec["length"] == pytest.approx(metres, rel=1e-3)
    s21 = design.s(F0)[0, 1, 0]
    assert np.angle(s21) == pytest.approx(-2 * np.pi * F0 * metres / (0.66 * 3e8), rel=2e-3)
    assert -20 * np.log10(abs(s21)) == pytest.approx(1.8 * metres / 30.48, rel=0.05)


def test_the_turns_are_the_fewest_with_an_ample_choke():
    design = tlsynth.balun(core="FT240-43", cable="RG-316", band=HF)
    per_turn = 0.8 * abs(2 * np.pi * 1.8e6 * 1075e-9 * (911 - 183j) / 816)
    assert design.spec["turns"] == np.ceil(np.sqrt(20 * 50 / per_turn))
    assert check_specification(design).met and "1.8 MHz to 30 MHz" in check_specification(design).sentence


def test_power_asks_for_more_turns_and_a_hopeless_band_is_owned_up_to():
    turns = [
        tlsynth.balun(core="FT240-43", cable="RG-142", band=HF, power=p).spec["turns"] for p in (100, 1500)
    ]
    assert turns[0] < turns[1]
    hopeless = tlsynth.transformer(core="FT82-61", cable="RG-316", band=HF)
    assert "do not meet the specification" in hopeless.notes[0]
    assert check_specification(hopeless).met is False
    assert "wants 100 ohm" in hopeless.warnings[0]


@pytest.mark.parametrize(
    ("settings", "met", "warning"),
    [
        ({**TEN_TURNS}, None, None),
        ({**TEN_TURNS, "power": 100}, True, None),
        ({**TEN_TURNS, "power": 1000}, True, "plus end grounded): it may overheat"),
        ({"core": "FT82-43", "turns": 5, "power": 200}, False, "may overheat"),
        ({"core": "FT82-61", "turns": 3, "power": 2e4, "f0": 1e6}, False, "saturates"),
        ({**TEN_TURNS, "cable": "RG-8X", "power": 2000}, False, "rated for 300 V"),
        ({**TEN_TURNS, "cable": "RG-178", "power": 600}, False, "line T1 warms"),
        ({"core": "FT240-43", "turns": 20, "f0": 30e6}, None, "own capacitance"),
    ],
)
def test_warnings_and_whether_it_can_be_built(settings, met, warning):
    design = tlsynth.balun(**{"f0": F0, **settings})
    assert check_parts(design).met is met
    assert warning in " ".join(design.warnings) if warning else not design.warnings


@pytest.mark.parametrize("ports", [1, 2])
def test_a_measured_winding_takes_the_cores_place(ports, tmp_path):
    def admittance(f):
        return 1 / (2j * np.pi * f * 6e-5) + 1 / 3000 + 2j * np.pi * f * 2e-12

    path = write_measurement(tmp_path / f"choke.s{ports}p", admittance, ports)
    tlsynth.balun(f0=F0, choke=path, power=100).save(tmp_path / "d.json")
    path.unlink()
    design = tlsynth.load(tmp_path / "d.json")
    for row in table(design, "common_mode"):
        z = complex(row["resistance_ohm"], row["reactance_ohm"])
        assert z == pytest.approx(1 / admittance(row["frequency_hz"]), rel=0.03)
    assert at_f0(design, "plus end grounded")["core_loss_w"] == pytest.approx(5000 / 3000, rel=0.05)


@pytest.mark.parametrize(
    ("admittance", "f0", "cause"),
    [
        (lambda f: 0 * f + 1e-3, 100e6, "measured `choke`"),
        (lambda f: 0 * f + 1e-12, F0, "open or a short"),
        (lambda f: 1e-3 * np.exp(1.5j * np.sin(20 * np.log(f))), F0, "no passive winding"),
    ],
)
def test_a_useless_measurement_is_refused(admittance, f0, cause, tmp_path):
    with pytest.raises(tlsynth.InputError, match=cause):
        tlsynth.balun(f0=f0, choke=write_measurement(tmp_path / "choke.s1p", admittance))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("balun --core FT82-43 --turns 10 --cable RG-58", "does not fit"),
        ("balun --core FT37-43 --cable RG-213", "does not fit"),
        ("balun --core FT240-43 --turns 100", "does not fit"),
        ("balun --core FT240-44", "nearest are FT240-43"),
        ("divider --cable RG-317", "nearest are RG-316"),
        ("balun --turns 10", "--turns needs a --core"),
        ("balun --core FT240-43 --turns 0", "--turns must"),
        ("balun --core FT240-43 --length 1m", "leave out --degrees and --length"),
        ("balun --core FT240-43 --choke 10uH", "leave out --choke"),
        ("balun --core FT240-43 --form half-wave", "--core would do nothing"),
        ("balun --core FT240-43 --band 1MHz:2GHz", "500 MHz"),
        ("balun --core FT240-43 --substrate FR4", "cannot go on a board"),
        ("transformer --load 50 --core FT240-43", "would do nothing"),
        ("combiner --cable RG-58 --hybrid-impedance 35", "leave out --hybrid-impedance"),
        ("balun --wire 1mm", "--wire and --spacing"),
        ("balun --wire 14AWG --spacing 1mm", "between the wires' centres"),
        ("balun --band 20MHz:30MHz", "outside --band"),
        ("balun --choke missing.s1p", "missing.s1p"),
        ("balun --choke 10uF", "cannot read"),
        ("balun --power 0", "--power must"),
    ],
)
def test_refusals(run, words, cause):
    assert cause in run(*words.split(), "--f0", "14MHz").refusal


@pytest.mark.parametrize(
    "design",
    [
        lambda: tlsynth.balun(load=200, wire=1.6e-3, spacing=2.5e-3, f0=F0, **TEN_TURNS),
        lambda: tlsynth.combiner(core="FT140-61", turns=6, cable="RG-316", band=HF, series="E12"),
    ],
)
def test_ngspice_agrees_in_ac_and_in_time(design):
    assert tlsynth.validate(design(), points=5).passed
    assert tlsynth.validate(design(), lossy=True, points=5).passed
    assert tlsynth.validate(design(), lossy=True, transient=True).passed


def test_the_yield_moves_the_core_by_a_fifth_and_judges_balance_across_the_band():
    design = tlsynth.balun(core="FT240-43", turns=5, band=HF)
    estimate = tlsynth.estimate_yield(design, samples=50, phase_balance_deg=10, confirm=1)
    choke = core_named("FT240-43").choke(5)
    weak = 1 + 25 * choke_admittance(choke, np.array([HF[0]]))[0] / 0.8
    worst = estimate.as_json()["sensitivities"][0]
    assert worst["name"] == "L1 core"
    assert worst["value"] == pytest.approx(-np.angle(weak, deg=True), abs=0.01)
    assert estimate.verdict.passed


def test_a_combiners_usual_yield_counts_its_phase_from_180_degrees():
    design = tlsynth.combiner(f0=3.5e6, **TEN_TURNS)
    rows = tlsynth.estimate_yield(design, samples=20, confirm=0).as_json()["specification"]
    assert next(row for row in rows if row["criterion"] == "phase balance")["nominal"] < 2


def test_from_the_command_line_to_the_page(run, tmp_path):
    words = "balun --core FT240-43 --turns 10 --cable RG-316 --band 1.8MHz:30MHz --power 100W --lossy --json"
    result = run(*words.split()).json
    assert [answer["answer"] for answer in result["verdict"].values()] == ["yes"] * 3
    assert result["windings"][0]["finish_minus"] == "load minus"
    page = (tmp_path / "balun.html").read_text()
    assert page.count('class="turn"') == 10
    assert "shield: load minus" in page and "Peak flux density" in page and "20 %" in page
    assert 'data-name="L1"' not in page
    assert "no layout" in run("layout", "balun.json", "--substrate", "FR4").refusal


def test_without_a_core_the_guide_says_that_the_choke_is_ideal():
    from tlsynth.report.winding_drawing import winding_guide

    guide = winding_guide(tlsynth.transformer(f0=F0, choke=1e-5))
    assert "the choke is ideal" in guide.caption
    assert "T1: needs no core" in guide.svg and "T2: on a core" in guide.svg
    assert winding_guide(tlsynth.wilkinson(f0=F0)) is None
