"""Networks that match and decouple an antenna array."""

from tlsynth.synthesis.decoupling.decoupler_theory import FAMILIES
from tlsynth.synthesis.decoupling.methods import decouple

__all__ = ["FAMILIES", "decouple"]
