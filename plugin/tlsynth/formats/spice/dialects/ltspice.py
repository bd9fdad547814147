"""LTspice: a subcircuit of plain SPICE cards."""

from tlsynth.circuit import Inductor
from tlsynth.formats.spice.dialects.common import spice_library
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import spice_card
from tlsynth.formats.spice.primitives import Card

__all__ = ["library_text"]

_INDUCTOR_REMARK = "Each inductor has its series resistance set to zero, since LTspice would add 1 milliohm."


def library_text(flat: Flat) -> str:
    remarks = [_INDUCTOR_REMARK] if flat.holds(Inductor) else []
    return spice_library(flat, "LTspice", remarks, _spelled)


def _spelled(card: Card) -> str:
    return f"{spice_card(card)} Rser=0" if isinstance(card.primitive, Inductor) else spice_card(card)
