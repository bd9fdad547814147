"""Seeded requests over frequency, board and specification: each gives clean copper or a clear refusal."""

from collections import defaultdict
from math import exp, log, sqrt
from random import Random

import pytest

import tlsynth
from support.etched import RECIPES, etched, scaled
from tlsynth import Board, InputError
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import CONNECTORS, PACKAGES, DrawingOptions
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.rules import check_rules
from tlsynth.lines.etching import traces

PLAIN = ["branchline", "ratrace", "wilkinson", "gysel"]


def between(dice, low, high):
    return exp(dice.uniform(log(low), log(high)))


def thickest(f0, er):
    return 0.04 * 299_792_458 / (f0 * sqrt(er))


def any_design(dice, f0, board):
    z0, coupling = dice.choice([50, 50, 35, 75]), dice.choice([None, dice.uniform(2, 8)])
    split, sections = dice.choice([0, dice.uniform(-3, 3)]), dice.choice([1, 1, 2, 3])
    widths = [board.height * between(dice, 0.5, 2) for _ in range(dice.randint(1, 6))]
    gaps = [board.height * between(dice, 0.3, 2) for _ in widths[1:]]
    family, spec = dice.choice(
        [
            (tlsynth.branchline, {"coupling_db": coupling, "sections": sections}),
            (tlsynth.ratrace, {"coupling_db": coupling}),
            (tlsynth.lumped_coupler, {"coupling_db": coupling}),
            (tlsynth.quadrature, {}),
            (tlsynth.wilkinson, {"split_db": split, "sections": sections}),
            (tlsynth.wilkinson, {"ways": dice.randint(3, 9), "form": "tree"}),
            (tlsynth.gysel, {"split_db": split}),
            (tlsynth.quarter_wave, {"load": between(dice, 20, 100), "sections": sections}),
            (tlsynth.balun, {"form": "half-wave"}),
            (tlsynth.coupled_lines, {"widths": widths, "gaps": gaps, "board": board}),
        ]
    )
    return family(f0=f0, z0=z0, **spec).on_board(board)


def assert_clean(design, artwork):
    """Only a width or gap that the design itself makes too fine may break a rule, and then it must."""
    flaws = {trace.flaw for trace in traces(design)}
    if min(port.width for port in artwork.ports) < 0.1e-3:
        flaws.add("too narrow")
    rules = {violation.rule for violation in check_rules(artwork, design.circuit)}
    assert artwork.copper.is_valid
    assert ("width" in rules) == ("too narrow" in flaws)
    assert rules <= {"width", "gap"} if flaws & {"too narrow", "too close"} else not rules


@pytest.mark.parametrize("seed", range(4))
def test_any_request_gives_clean_copper_or_one_clear_line(seed):
    dice, drawn = Random(seed), 0
    for _ in range(25):
        medium = dice.choice(["microstrip", "microstrip", "stripline"])
        board = Board(between(dice, 2.2, 10), between(dice, 0.2e-3, 3.2e-3), 17e-6, 0.002, medium)
        design = any_design(dice, between(dice, 0.1e9, 30e9), board)
        options = DrawingOptions(package=dice.choice(list(PACKAGES)), connector=dice.choice(CONNECTORS))
        try:
            artwork = draw(design, options)
        except InputError as refusal:
            assert "; " in str(refusal) and "\n" not in str(refusal) and not isinstance(refusal, NotItsFamily)
        else:
            assert_clean(design, artwork)
            drawn += 1
    assert drawn > 15


@pytest.mark.parametrize("er", [2.2, 4.4, 10])
@pytest.mark.parametrize("f0", [1e9, 3e9, 10e9])
def test_ordinary_requests_give_copper(f0, er):
    dice = Random(f"{f0} {er}")
    for height in (thickest(f0, er), between(dice, 0.37e-3, thickest(f0, er))):
        for name in [*PLAIN, "lumped", "three-section wilkinson"]:
            design = etched(name, f0, Board(er, height, 17e-6))
            assert_clean(design, draw(design, DrawingOptions(connector=dice.choice(CONNECTORS))))


@pytest.mark.parametrize("name", RECIPES)
def test_a_tuner_may_change_every_length_by_a_quarter(name):
    design, dice = etched(name), Random(name)
    first = draw(design)
    for _ in range(3):
        factors = defaultdict(lambda: (dice.uniform(0.85, 1.15), dice.uniform(0.75, 1.25)))
        changed = scaled(design, first.mirrors, factors.__getitem__)
        artwork = draw(changed, held=first.choices)
        assert_clean(changed, artwork)
        assert set(artwork.mirrors) == set(first.mirrors)
