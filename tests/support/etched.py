"""Designs of every family that has a layout, but for decouplers, and ways to change them as a tuner does."""

from dataclasses import replace
from functools import cache

import tlsynth
from tlsynth import Board, Line
from tlsynth.circuit import CoupledLines, Strips

RO4003C = Board(3.55, 0.813e-3, 17e-6, 0.0027, min_feature=50e-6)
STRIPLINE = Board(2.2, 1.575e-3, 17e-6, 0.0009, "stripline", min_feature=50e-6)

RECIPES = {
    "branchline": lambda f0, board: tlsynth.branchline(f0=f0),
    "two-section branchline": lambda f0, board: tlsynth.branchline(f0=f0, sections=2),
    "ratrace": lambda f0, board: tlsynth.ratrace(f0=f0),
    "unequal ratrace": lambda f0, board: tlsynth.ratrace(f0=f0, coupling_db=5),
    "wilkinson": lambda f0, board: tlsynth.wilkinson(f0=f0),
    "three-section wilkinson": lambda f0, board: tlsynth.wilkinson(f0=f0, sections=3),
    "unequal wilkinson": lambda f0, board: tlsynth.wilkinson(f0=f0, split_db=2),
    "tree of four": lambda f0, board: tlsynth.wilkinson(f0=f0, ways=4, form="tree"),
    "tree of five": lambda f0, board: tlsynth.wilkinson(f0=f0, ways=5, form="tree"),
    "gysel": lambda f0, board: tlsynth.gysel(f0=f0),
    "unequal gysel": lambda f0, board: tlsynth.gysel(f0=f0, split_db=-2),
    "lumped": lambda f0, board: tlsynth.lumped_coupler(f0=f0),
    "quadrature": lambda f0, board: tlsynth.quadrature(f0=f0),
    "quarter-wave": lambda f0, board: tlsynth.quarter_wave(f0=f0, sections=3),
    "balun": lambda f0, board: tlsynth.balun(f0=f0, form="half-wave"),
    "coupled-line": lambda f0, board: tlsynth.coupled_line(f0=f0, coupling_db=15, board=board),
    "three fingers": lambda f0, board: tlsynth.interdigital(f0=f0, coupling_db=9, fingers=3, board=board),
    "four fingers": lambda f0, board: tlsynth.interdigital(f0=f0, coupling_db=7, board=board),
    "dc-block": lambda f0, board: tlsynth.dc_block(f0=f0, bandwidth_percent=75, fingers=3, board=board),
    "lines": lambda f0, board: tlsynth.coupled_lines(f0=f0, widths=[1e-3] * 5, gaps=[0.4e-3], board=board),
}


@cache
def etched(name, f0=2.4e9, board=RO4003C):
    return RECIPES[name](f0, board).on_board(board)


def scaled(design, mirrors, factors):
    """`factors(name)` gives a factor for a part's impedance or widths, and one for its length.

    Mirror images take those of the first among them.
    """
    leaders = {name: group[0] for group in mirrors for name in group}

    def change(part):
        element, (across, along) = part.element, factors(leaders.get(part.name, part.name))
        if isinstance(element, Line):
            return replace(element, z0=element.z0 * across, delay=element.delay * along)
        if isinstance(element, CoupledLines):
            strips = Strips(tuple(across * width for width in element.strips.widths), element.strips.gaps)
            return replace(element, strips=strips, length=element.length * along)
        return element

    return replace(design, circuit=design.circuit.mapped(change))
