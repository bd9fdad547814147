"""The table of laminates: design values, stack-ups, tolerances and rules."""

from dataclasses import replace

import pytest
from pytest import approx

import tlsynth
from tlsynth import Board, laminate
from tlsynth.circuit import Strips
from tlsynth.lines.coupled_strips import coupled_lines
from tlsynth.lines.laminates import STACK_UPS, laminate_of, process_rules
from tlsynth.lines.single_strip import chart
from tlsynth.tolerance.tolerances import tolerances_for

MIL = 25.4e-6


@pytest.mark.parametrize(
    ("name", "er", "height"),
    [
        ("RO3010", 11.2, 25 * MIL),
        ("RT/duroid 6010.2LM", 10.7, 25 * MIL),
        ("ro4350", 3.66, 20 * MIL),
        ("JLC04161H-7628", 4.4, 0.2104e-3),
        ("jlcpcb-3313", 4.1, 0.0994e-3),
        ("OSH Park 4 layer", 3.61, 7.87 * MIL),
    ],
)
def test_rows_hold_design_values(name, er, height):
    assert (laminate(name).er, laminate(name).height) == approx((er, height), rel=1e-4)


@pytest.mark.parametrize("board", STACK_UPS, ids=lambda board: board.name)
def test_the_field_solver_confirms_50_ohm_in_the_thick_copper_of_a_stack_up(board):
    strips = Strips((float(chart(board, 1e9).width(50)),), ())
    assert coupled_lines(strips, board, 1.0, 1e9).modes()[1][0].z0 == approx(50, rel=0.01)


def test_a_saved_design_keeps_the_board_that_it_was_made_on(run):
    process_value = replace(laminate("RO3010"), er=10.2)
    tlsynth.wilkinson(f0=1e9).on_board(process_value).save("old.json")
    assert tlsynth.load("old.json").board == process_value


def test_a_stack_up_brings_its_rules():
    board = laminate("OSHPark4")
    rules = process_rules(board)
    assert (rules.width, rules.gap, rules.drill, rules.ring, rules.edge) == approx(
        [5 * MIL, 5 * MIL, 10 * MIL, 4 * MIL, 15 * MIL]
    )
    assert board.min_feature == rules.width and laminate_of(board).layers == 4


def test_the_minimum_feature_and_the_metal_replace_the_usual_rules():
    plain = Board(4, 1e-3)
    assert process_rules(plain).gap == 0.1e-3
    assert process_rules(replace(plain, min_feature=0.05e-3)).gap == 0.05e-3
    assert process_rules(replace(plain, min_feature=0.05e-3, thickness=70e-6)).width == 70e-6


def test_a_laminate_comes_in_any_height_and_a_stack_up_in_one():
    assert laminate_of(replace(laminate("FR4"), height=0.8e-3)).order_as == "FR-4"
    assert laminate_of(replace(laminate("JLC7628"), height=0.8e-3)) is None
    assert laminate_of(replace(laminate("JLC7628"), medium="stripline")) is None


@pytest.mark.parametrize(
    ("board", "er", "height"),
    [(laminate("FR4"), 5, 10), (laminate("RO4003C"), 5 / 3.38, 150 / 20), (Board(4, 1e-3), 2, 5)],
)
def test_yield_takes_the_laminates_tolerances(board, er, height):
    tolerances = tolerances_for(board, {})
    assert (tolerances.er, tolerances.height) == approx((er, height), abs=0.05)
    assert tolerances_for(board, {"er": 1.25}).er == 1.25
