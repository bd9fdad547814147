"""Power dividers and combiners. The common port is always first."""

from tlsynth.synthesis.dividers.divider_theory import FAMILIES
from tlsynth.synthesis.dividers.line_dividers import combiner, divider
from tlsynth.synthesis.dividers.quarter_wave_dividers import gysel, wilkinson

__all__ = ["FAMILIES", "combiner", "divider", "gysel", "wilkinson"]
