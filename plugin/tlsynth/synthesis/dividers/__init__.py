"""Power dividers and combiners. The common port is always first."""

from tlsynth.synthesis.dividers.divider_theory import FAMILIES
from tlsynth.synthesis.dividers.etched import gysel, wilkinson
from tlsynth.synthesis.dividers.wound import combiner, divider

__all__ = ["FAMILIES", "combiner", "divider", "gysel", "wilkinson"]
