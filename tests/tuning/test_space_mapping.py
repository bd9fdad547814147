"""The search itself, with a circuit of hidden errors in the field solver's place, so that it runs at once."""

from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support.etched import RO4003C, etched, scaled
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.rules import check_rules
from tlsynth.tuning.family_targets import goal_of
from tlsynth.tuning.output_steps import with_output_steps
from tlsynth.tuning.stages import tuning_trials
from tlsynth.tuning.trials import Bench, Trial

OPTIONS = DrawingOptions(connector="none")


class CircuitBench(Bench):
    """Every line is `factors` off in impedance and in length."""

    def __init__(self, design, factors):
        super().__init__(design, draw(design, OPTIONS), OPTIONS, goal_of(design), None)
        self.factors = factors

    def solve(self, candidates):
        solved = [
            scaled(c.design, (), lambda name: self.factors).s(self.goal.frequencies) for c in candidates
        ]
        return [
            Trial(drawn, s, np.ones_like(s), self.cost(drawn.setting, s), self.goal.strain(s) <= 1)
            for drawn, s in zip(candidates, solved, strict=True)
        ]


def trials_of(bench):
    (first,) = bench.solve([bench.as_drawn])
    trials = [first, *tuning_trials(bench, first)]
    return trials, min(trials, key=lambda trial: (not trial.is_met, trial.cost))


def test_it_undoes_hidden_errors_in_a_few_steps_and_keeps_the_resistors():
    design = etched("wilkinson")
    trials, best = trials_of(CircuitBench(design, (1.06, 0.85)))
    assert (trials[0].is_met, best.is_met) == (False, True)
    assert len(trials) <= 4
    for old, new in zip(design.circuit.parts, best.drawn.design.circuit.parts, strict=True):
        if isinstance(old.element, tlsynth.Line):
            assert new.element.z0 * 1.06 == pytest.approx(old.element.z0, rel=0.01)
            assert new.element.delay * 0.85 == pytest.approx(old.element.delay, rel=0.01)
        else:
            assert new.element == old.element


def test_no_trial_breaks_a_rule_even_where_the_goal_lies_beyond_it():
    design = tlsynth.quarter_wave(f0=2.4e9, source=50, load=100, sections=1)
    board = replace(RO4003C, min_feature=0.4e-3)
    design = design.on_board(board)
    trials, best = trials_of(CircuitBench(design, (0.55, 1.0)))
    assert not best.is_met
    assert not any(check_rules(trial.drawn.artwork, trial.drawn.design.circuit) for trial in trials)
    assert min(track.width for track in best.drawn.artwork.tracks) == pytest.approx(0.4e-3, rel=0.02)


def test_a_knob_that_cannot_be_drawn_does_not_hold_back_the_others():
    class Cramped(CircuitBench):
        def draw(self, setting, near):
            return None if setting[1] > 0.01 else super().draw(setting, near)

    best = trials_of(Cramped(etched("gysel"), (1.0, 0.9)))[1]
    assert best.is_met
    assert best.setting[1] <= 0.01 < np.abs(best.setting).max()


@pytest.mark.parametrize("name", ["wilkinson", "gysel", "tree of four"])
def test_output_steps_start_as_matched_line_and_mirror_each_other(name):
    design = etched(name).lossless()
    stepped = with_output_steps(design).lossless()
    assert np.abs(stepped.s()) == pytest.approx(np.abs(design.s()), abs=1e-9)
    assert any({"Tstep1", "Tstep2"} <= set(group) for group in draw(stepped).mirrors)


def test_parts_change_only_if_copper_cannot_do_it_and_stay_standard_values():
    class ShuntedResistor(CircuitBench):
        def solve(self, candidates):
            def shunted(part):
                is_resistor = isinstance(part.element, tlsynth.Resistor)
                return tlsynth.Resistor(0.6 * part.element.resistance) if is_resistor else part.element

            changed = [
                c._replace(design=replace(c.design, circuit=c.design.circuit.mapped(shunted)))
                for c in candidates
            ]
            return [
                replace(trial, drawn=c) for trial, c in zip(super().solve(changed), candidates, strict=True)
            ]

        def of_variant(self, design):
            return None

    trials, best = trials_of(
        ShuntedResistor(tlsynth.wilkinson(f0=2.4e9, series="E12").on_board(RO4003C), (1, 1))
    )
    assert best.is_met
    values = {round(trial.drawn.artwork.parts[0].element.resistance, 6) for trial in trials}
    assert {100} < values <= {56, 68, 82, 100, 120, 150, 180, 220}
