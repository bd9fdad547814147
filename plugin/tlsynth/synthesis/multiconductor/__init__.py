"""Networks of n coupled lines, designed from their cross-section."""

from tlsynth.synthesis.multiconductor.dc_blocks import dc_block
from tlsynth.synthesis.multiconductor.interdigital_coupler import coupled_line_on_board, interdigital
from tlsynth.synthesis.multiconductor.strip_figures import FAMILIES
from tlsynth.synthesis.multiconductor.uniform_lines import coupled_lines

__all__ = ["FAMILIES", "coupled_line_on_board", "coupled_lines", "dc_block", "interdigital"]
