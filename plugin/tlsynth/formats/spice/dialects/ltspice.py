"""LTspice: a subcircuit of plain SPICE cards."""

from tlsynth.formats.spice.dialects.common import spice_library
from tlsynth.formats.spice.flattening import Flat

__all__ = ["library_text"]


def library_text(flat: Flat) -> str:
    return spice_library(flat, "LTspice")
