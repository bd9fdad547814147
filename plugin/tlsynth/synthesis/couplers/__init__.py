"""Directional couplers. The ports are always input, through, coupled, isolated."""

from tlsynth.synthesis.couplers.branch_line import branchline
from tlsynth.synthesis.couplers.coupled_pair import coupled_line
from tlsynth.synthesis.couplers.coupler_theory import FAMILIES
from tlsynth.synthesis.couplers.lumped import lumped_coupler, quadrature
from tlsynth.synthesis.couplers.rat_race import ratrace

__all__ = ["FAMILIES", "branchline", "coupled_line", "lumped_coupler", "quadrature", "ratrace"]
