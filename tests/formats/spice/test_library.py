"""The decks under netlists/ are current, and run in plain ngspice."""

import inspect
import re
from importlib import import_module
from math import log10

import pytest

from scripts.make_netlists import library
from support.paths import ROOT
from support.simulators import execute
from tlsynth.cli.main import COMMANDS

NETLISTS = ROOT / "netlists"
NUMBER = re.compile(r"(?<![\w.])(-?\d+\.?\d*(?:e[-+]?\d+)?)")
HALF_POWER = 10 * log10(0.5)
NULL = None
# A fit can end a little differently from one numerical library to the next.
MODEL = re.compile(r"\* \w+ is a rational model.*?\.ends", re.DOTALL)

# What each deck must print at f0, in dB, from its specification.
EXPECTED = {
    "decouple": {"return_loss_1": NULL, "return_loss_2": NULL, "s_2_1": NULL},
    "decouple_lumped": {},
    "decouple_coax": {},
    "branchline": {"s_2_1": HALF_POWER, "s_3_1": HALF_POWER, "s_4_1": NULL},
    "branchline_fr4": {"s_2_1": HALF_POWER - 0.32, "s_3_1": HALF_POWER - 0.32},
    "ratrace": {"s_2_1": HALF_POWER, "s_3_1": HALF_POWER, "s_4_1": NULL},
    "coupled_line": {"s_3_1": -10, "s_4_1": NULL},
    "coupled_strips": {"s_3_1": -10},
    "lumped_coupler": {"s_3_1": -10, "s_4_1": NULL},
    "quadrature": {"s_2_1": HALF_POWER, "s_3_1": HALF_POWER, "s_4_1": NULL},
    "interdigital": {"s_3_1": -3},
    "wilkinson": {"s_2_1": HALF_POWER, "s_3_2": NULL},
    "gysel": {"s_2_1": HALF_POWER, "s_3_2": NULL},
    "divider": {"s_2_1": HALF_POWER, "s_3_1": HALF_POWER},
    "combiner": {"s_1_2": HALF_POWER, "s_1_3": HALF_POWER},
    "transformer": {"s_2_1": 0, "return_loss_1": NULL},
    "balun": {"s_2_1": 0},
    "balun_ferrite": {"s_2_1": -0.07},
    "gysel_e24": {"s_2_1": HALF_POWER, "s_3_2": 20 * log10(0.5 / 101)},
    "quarter_wave": {"s_2_1": 0, "return_loss_1": NULL},
    "dc_block": {"s_2_1": 0},
    "lines": {},
    "reflectometer": {"s_2_1": -20, "s_3_1": -20 + 20 * log10(0.5) + 10 * log10(0.99)},
}


def test_the_library_is_current():
    fresh = library()
    assert sorted(fresh) == sorted(path.name for path in NETLISTS.iterdir()), "run make netlists"
    for name, text in fresh.items():
        new, old = (NUMBER.split(MODEL.sub("", deck)) for deck in (text, (NETLISTS / name).read_text()))
        assert new[::2] == old[::2], f"{name}: run make netlists"
        numbers = pytest.approx([float(number) for number in old[1::2]], rel=1e-5, abs=1e-20)
        assert [float(number) for number in new[1::2]] == numbers, f"{name}: run make netlists"


def test_every_design_command_has_a_deck():
    def designs(module, function, _):
        parameters = inspect.signature(getattr(import_module(f"tlsynth.cli.{module}"), function)).parameters
        return {"f0", "sweep", "no_validate"} <= parameters.keys()

    indexed = re.findall(r"`tlsynth ([\w-]+) ", (NETLISTS / "README.md").read_text())
    assert set(indexed) == {name for name, entry in COMMANDS.items() if designs(*entry)}


def ran(deck, folder, ngspice):
    """What it printed, and its named figures."""
    log = execute([ngspice, "-b", NETLISTS / deck], folder)
    assert not re.search(r"error|warning|singular|\bnan\b", log, re.IGNORECASE), log
    return log, {name: float(value) for name, value in re.findall(r"^(\w+) = (\S+)$", log, re.MULTILINE)}


def test_every_deck_has_expected_values():
    decks = {f"{stem}{kind}.cir" for stem in EXPECTED for kind in ("", "_transient")}
    assert decks == {path.name for path in NETLISTS.glob("*.cir")}


def test_no_deck_runs_two_transients_without_a_reset():
    """ngspice then overruns its T lines' memory, which crashes it in some folders and not in others."""
    runs = [re.findall(r"(?m)^(tran|reset)\b", deck.read_text()) for deck in NETLISTS.glob("*.cir")]
    assert {" ".join(words) for words in runs} == {"", "tran", "tran reset tran"}


@pytest.mark.parametrize("stem", EXPECTED)
def test_a_burst_settles_on_what_the_ac_deck_prints(stem, tmp_path, tool):
    in_ac, in_time = (ran(f"{stem}{kind}.cir", tmp_path, tool("ngspice"))[1] for kind in ("", "_transient"))
    levels = {
        int(name.split("_")[1]): level for name, level in in_ac.items() if re.fullmatch(r"s_\d+_1", name)
    }
    for port, level in (levels | {1: -in_ac["return_loss_1"]}).items():
        settled = in_time[f"with_network_{port}_db" if stem.startswith("decouple") else f"wave_{port}_db"]
        assert 10 ** (settled / 20) == pytest.approx(10 ** (level / 20), abs=0.01), port


@pytest.mark.parametrize("stem", EXPECTED)
def test_each_deck_runs_and_meets_its_specification(stem, tmp_path, tool):
    log, printed = ran(f"{stem}.cir", tmp_path, tool("ngspice"))
    assert len(re.findall(r"^\d+\t", log, re.MULTILINE)) > 20
    for name, level in EXPECTED[stem].items():
        assert (
            abs(printed[name]) > 100 if level is NULL else printed[name] == pytest.approx(level, abs=0.05)
        ), name
    if promised := {"decouple_lumped": 20, "decouple_coax": 40}.get(stem):
        assert min(printed["return_loss_1"], printed["return_loss_2"], -printed["s_2_1"]) > promised
    if stem == "lines":  # lossless: all that enters port 1 comes out
        powers = [10 ** (printed[f"s_{k}_1"] / 10) for k in range(2, 7)]
        assert sum(powers) + 10 ** (-printed["return_loss_1"] / 10) == pytest.approx(1, abs=1e-4)
