"""The decks under netlists/ are current, and run in plain ngspice."""

import re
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

# What each deck must print at f0, in dB, from its specification.
EXPECTED = {
    "decouple": {"return_loss_1": NULL, "return_loss_2": NULL, "s_2_1": NULL},
    "branchline": {"s_2_1": HALF_POWER, "s_3_1": HALF_POWER, "s_4_1": NULL},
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
    "quarter_wave": {"s_2_1": 0, "return_loss_1": NULL},
    "dc_block": {"s_2_1": 0},
    "lines": {},
    "reflectometer": {"s_2_1": -20, "s_3_1": -20 + 20 * log10(0.5) + 10 * log10(0.99)},
}


def test_the_library_is_current():
    fresh = library()
    assert sorted(fresh) == sorted(path.name for path in NETLISTS.iterdir()), "run make netlists"
    for name, text in fresh.items():
        new, old = NUMBER.split(text), NUMBER.split((NETLISTS / name).read_text())
        assert new[::2] == old[::2], f"{name}: run make netlists"
        numbers = pytest.approx([float(number) for number in old[1::2]], rel=1e-5, abs=1e-20)
        assert [float(number) for number in new[1::2]] == numbers, f"{name}: run make netlists"


def test_every_design_command_has_a_deck():
    others = {"terminations", "inspect", "validate", "export", "yield", "doctor", "demo"}
    indexed = re.findall(r"`tlsynth ([\w-]+) ", (NETLISTS / "README.md").read_text())
    assert set(indexed) == COMMANDS.keys() - others


@pytest.mark.parametrize("deck", sorted(NETLISTS.glob("*.cir")), ids=lambda deck: deck.stem)
def test_each_deck_runs_and_meets_its_specification(deck, tmp_path, tool):
    log = execute([tool("ngspice"), "-b", deck], tmp_path)
    assert not re.search(r"error|warning|singular|\bnan\b", log, re.IGNORECASE), log
    assert len(re.findall(r"^\d+\t", log, re.MULTILINE)) > 20
    printed = {name: float(value) for name, value in re.findall(r"^(\w+) = (\S+)$", log, re.MULTILINE)}
    for name, level in EXPECTED[deck.stem].items():
        assert (
            abs(printed[name]) > 100 if level is NULL else printed[name] == pytest.approx(level, abs=0.05)
        ), name
    if deck.stem == "lines":  # lossless: all that enters port 1 comes out
        powers = [10 ** (printed[f"s_{k}_1"] / 10) for k in range(2, 7)]
        assert sum(powers) + 10 ** (-printed["return_loss_1"] / 10) == pytest.approx(1, abs=1e-4)
