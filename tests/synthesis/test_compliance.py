"""Whether a design, as it is modelled, meets its specification."""

from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support.gallery import RECIPES, design_of
from tlsynth import Board, Resistor
from tlsynth.synthesis.catalogue import check_specification

F0 = 1e9
ALUMINA = Board(10, 0.635e-3)
# A TEM line with perfect metal loses tan(delta) / 2 nepers per radian.
LOSSY = Board(4, 2e-3, tan_delta=0.2, medium="stripline")


@pytest.mark.parametrize("name", sorted(RECIPES.keys() - {"decouple"}))
def test_a_sound_design_meets_what_it_was_asked(name):
    design = design_of(name)
    expected = None if design.family in ("lines", "connected", "custom") else True
    assert check_specification(design).met is expected


def with_wrong_resistor(design):
    def changed(part):
        return Resistor(200) if isinstance(part.element, Resistor) else part.element

    return replace(design, circuit=design.circuit.mapped(changed))


def asked_otherwise(design, **spec):
    return replace(design, spec=design.spec | spec)


@pytest.mark.parametrize(
    ("make", "sentence"),
    [
        (lambda: tlsynth.coupled_line(coupling_db=20, f0=4e9, board=ALUMINA), "f0: directivity 3."),
        # A choke of 100 ohm across the 200 ohm load is 100 ohm across the source: |S11| = 1 / sqrt(17).
        (
            lambda: tlsynth.transformer(f0=1e6, degrees=1e-3, choke=50 / np.pi / 1e6),
            "loss 12.30 dB (under 20 dB)",
        ),
        (lambda: tlsynth.balun(f0=1e6, choke=1e-5), "f0: common-mode rejection"),
        (lambda: tlsynth.divider(f0=1e6, choke=1e-6), "(under 20 dB)"),
        # The odd mode sees 100 ohm and reflects 1/3, half of which leaks.
        (lambda: with_wrong_resistor(tlsynth.wilkinson(f0=F0)), "isolation 15.56 dB (under 20 dB)"),
        (lambda: tlsynth.wilkinson(f0=F0, sections=2, bandwidth=150), "over 150 % of f0: return loss"),
        (lambda: tlsynth.wilkinson(f0=F0, ways=4, form="tree").on_board(LOSSY), "(over 3 dB)"),
        (lambda: tlsynth.ratrace(f0=F0).on_board(LOSSY), "(over 4.01 dB)"),
        (
            lambda: asked_otherwise(tlsynth.gysel(f0=F0, split_db=2), split_db=-2),
            "split 2.00 dB (over -1.5 dB)",
        ),
        (
            lambda: asked_otherwise(tlsynth.quarter_wave(f0=F0, bandwidth=60), bandwidth=90),
            "90 % of f0: return",
        ),
        (lambda: asked_otherwise(tlsynth.dc_block(f0=F0, bandwidth_percent=60), edge=0.2), "unbroken band"),
        (lambda: tlsynth.quarter_wave(f0=F0, sections=1, bandwidth=100, ripple=0.01), "use more sections"),
    ],
)
def test_a_miss_is_named_with_its_figure(make, sentence):
    compliance = check_specification(make())
    assert compliance.met is False and sentence in compliance.sentence


def test_a_ripple_that_was_asked_for_is_no_miss():
    coupler = tlsynth.coupled_line(coupling_db=20, f0=F0, bandwidth=140)
    assert coupler.spec["ripple_db"] > 3 and check_specification(coupler).met
    assert check_specification(tlsynth.quarter_wave(f0=F0, sections=2, ripple=0.2)).met
