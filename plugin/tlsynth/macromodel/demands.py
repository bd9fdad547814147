"""What is asked of a model: how near to the data, given their flaws, and whether reciprocal."""

from dataclasses import dataclass

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.noise import Noise, rms
from tlsynth.macromodel.passivity import clipped

__all__ = ["MOST_EXCUSED", "Demands", "demands_on"]

MOST_EXCUSED = 0.1  # more gain than this, or a larger glitch, is not an error of measurement


@dataclass(frozen=True)
class Demands:
    """A model must be within `allowed` of `s` in each entry, and within `allowed_rms` on the whole.

    `nearest` is `s` made passive, and reciprocal if the model is to be.
    """

    s: ComplexArray
    nearest: ComplexArray
    allowed: FloatArray
    allowed_rms: float
    reciprocal: bool

    def shortfall(self, errors: np.ndarray) -> float:
        """The errors as a multiple of what is allowed."""
        return float(max(np.max(np.abs(errors) / self.allowed), rms(errors.ravel()) / self.allowed_rms))


def demands_on(s: ComplexArray, tolerance: float, gain: float, noise: Noise) -> list[Demands]:
    """What to ask first, and what to settle for where the data's flaws can only be estimated."""
    excess = clipped(s, 1.0) - s
    # A gain excuses an error of its own size, and a little more where it lies wholly in one entry.
    flaws = np.maximum(noise.peaks, max(gain - 1, 1.15 * np.abs(excess).max()))
    # Noise excuses a large error here and there, but not a model that misses the trend.
    allowed_rms = float(np.hypot(1.08 * (noise.rms + rms(excess.ravel())), tolerance / 2))
    steps = [_demands(s, np.maximum(tolerance, flaws), allowed_rms)]
    worst = np.maximum(1.5 * flaws, 1.2 * noise.glitches).clip(max=np.maximum(flaws, MOST_EXCUSED))
    if worst.max() > tolerance:
        steps.append(_demands(s, np.maximum(tolerance, worst), np.inf))
    return steps


def _demands(s: ComplexArray, allowed: FloatArray, allowed_rms: float) -> Demands:
    """The model is to be reciprocal if that leaves some of the allowed error for the fit."""
    symmetric = (s + s.swapaxes(1, 2)) / 2
    nearest = clipped(symmetric, 1.0)
    if np.all(np.abs(symmetric - s) < 0.85 * allowed) and np.all(np.abs(nearest - s) < 0.95 * allowed):
        return Demands(s, nearest, allowed, allowed_rms, reciprocal=True)
    return Demands(s, clipped(s, 1.0), allowed, allowed_rms, reciprocal=False)
