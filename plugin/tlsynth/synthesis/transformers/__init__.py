"""Line transformers, baluns and quarter-wave transformers. The ports are always source, load."""

from tlsynth.synthesis.transformers.line_transformers import balun, transformer
from tlsynth.synthesis.transformers.quarter_waves import quarter_wave
from tlsynth.synthesis.transformers.transformer_theory import FAMILIES

__all__ = ["FAMILIES", "balun", "quarter_wave", "transformer"]
