"""Telling the data's noise from detail that more poles would follow, by what a fit leaves over.

Noise here is whatever no causal network could have made: a receiver's random noise, and the ripple of an
imperfect calibration, which shows as echoes before time zero.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.fractions import order_of
from tlsynth.macromodel.poles import Projection

__all__ = ["is_only_noise", "noise_of"]

_STRETCH = 100  # samples over which the noise is taken to be even


def is_only_noise(fine: Projection, coarse: Projection) -> bool:
    """Whether `fine`, with twice the poles of `coarse`, did little better, and for want of causality."""
    rest = _unbiased(fine)
    if np.linalg.norm(rest) < 0.75 * np.linalg.norm(_unbiased(coarse)):
        return False
    echoes = np.sum(np.abs(np.fft.ifft(rest, axis=0)) ** 2, axis=(1, 2))
    early, late = echoes[len(echoes) // 2 + 1 :].sum(), echoes[1 : (len(echoes) + 1) // 2].sum()
    return bool(early > 0.7 * late)  # random noise is half early, and a real echo all late


def noise_of(fit: Projection) -> FloatArray:
    """The size that the noise reaches in each entry, given a fit that leaves nothing else."""
    rest = _unbiased(fit)
    peak_over_rms = np.sqrt(np.log(rest.size) + 1)
    levels = []
    for stretch in np.array_split(rest, max(1, len(rest) // _STRETCH)):
        random = _rms(np.diff(stretch, 2, axis=0)) / np.sqrt(6)
        levels.append(np.maximum(peak_over_rms * random, 1.2 * _rms(stretch)))
    return np.max(levels, axis=0)


def _unbiased(fit: Projection) -> ComplexArray:
    """The residual, enlarged by the share of the noise that the fit's own unknowns have absorbed."""
    order, rest = order_of(fit.poles), fit.residual
    absorbed = (1 + order + order / rest[0].size) / (2 * len(rest))
    return rest / np.sqrt(max(1 - absorbed, 0.1))


def _rms(values: ComplexArray) -> FloatArray:
    return np.sqrt(np.mean(np.abs(values) ** 2, axis=0))
