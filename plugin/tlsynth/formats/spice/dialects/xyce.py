"""Xyce: a subcircuit of plain SPICE cards, for transient and harmonic-balance analysis."""

from dataclasses import replace

from tlsynth.circuit import Line
from tlsynth.formats.spice.dialects.common import spice_library
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.primitives import CardList

__all__ = ["library_text"]

_AC_LIMIT = (
    "Xyce's lossless line (T) does not work in AC analysis: use .TRAN or .HB. "
    "For small-signal results use the Touchstone export."
)
_LINE_OHMS = 1e-9
_LOOP_REMARK = (
    "Xyce's line has no resistance, so a loop of lines would be singular at the DC operating point. "
    "Each line therefore has 1 nano-ohm in series, written as a V and an H source to keep the matrix precise."
)


def library_text(flat: Flat) -> str:
    # Every line gets one, since the user's own circuit can close a loop too.
    mended = CardList(beside=flat.cards)
    for card in flat.cards:
        if isinstance(card.primitive, Line):
            inner = mended.new_node()
            mended.add_resistance(_LINE_OHMS, card.nodes[0], inner)
            mended.cards.append(replace(card, nodes=(inner, *card.nodes[1:])))
        else:
            mended.cards.append(card)
    remarks = [_AC_LIMIT, _LOOP_REMARK] if flat.holds(Line) else []
    return spice_library(replace(flat, cards=mended.cards), "Xyce", remarks)
