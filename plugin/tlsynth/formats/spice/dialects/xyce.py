"""Xyce: a subcircuit of plain SPICE cards, for transient and harmonic-balance analysis."""

from tlsynth.circuit import Line
from tlsynth.formats.spice.dialects.common import spice_library
from tlsynth.formats.spice.flattening import Flat

__all__ = ["library_text"]

_AC_LIMIT = (
    "Xyce's lossless line (T) does not work in AC analysis: use .TRAN or .HB. "
    "For small-signal results use the Touchstone export."
)


def library_text(flat: Flat) -> str:
    has_lines = any(isinstance(card.primitive, Line) for card in flat.cards)
    return spice_library(flat, "Xyce", [_AC_LIMIT] if has_lines else [])
