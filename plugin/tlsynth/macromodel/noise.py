"""Telling the data's noise from detail that more poles would follow.

Noise here is whatever no causal network could have made: a receiver's random noise, and the ripple of an
imperfect calibration, which shows as echoes before time zero.
"""

from dataclasses import dataclass

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.fractions import order_of
from tlsynth.macromodel.poles import Projection

__all__ = ["Noise", "noise_in_asymmetry", "noise_left_by", "rms"]

_MOST_RMS = 0.03  # more than this is not an error of measurement
_STRETCH = 100  # samples over which the noise is taken to be even


@dataclass(frozen=True)
class Noise:
    """The size that it reaches in each entry, each entry's worst glitch, and its rms, if that is known."""

    peaks: FloatArray
    glitches: FloatArray
    rms: float = np.inf


def noise_left_by(fine: Projection, coarse: Projection) -> Noise | None:
    """What `fine` leaves, if with twice the poles of `coarse` it did little better, for want of causality."""
    rest = _unbiased(fine)
    overall = float(rms(rest.ravel()))
    if rms(rest).max() > _MOST_RMS or overall < 0.75 * rms(_unbiased(coarse).ravel()):
        return None
    echoes = np.sum(np.abs(np.fft.ifft(rest, axis=0)) ** 2, axis=(1, 2))
    early, late = echoes[len(echoes) // 2 + 1 :].sum(), echoes[1 : (len(echoes) + 1) // 2].sum()
    if early <= 0.7 * late:  # random noise is half early, and a real echo all late
        return None
    peak_over_rms = np.sqrt(np.log(rest.size) + 1)
    stretches = np.array_split(rest, max(1, len(rest) // _STRETCH))
    levels = [np.maximum(peak_over_rms * _random_part(stretch), 1.2 * rms(stretch)) for stretch in stretches]
    return Noise(np.max(levels, axis=0), np.abs(fine.residual).max(axis=0), overall)


def noise_in_asymmetry(s: ComplexArray) -> Noise:
    """How far Sjk and Skj differ, if they do so at random; otherwise zero. It serves for a few samples."""
    asymmetry = (s - s.swapaxes(1, 2)).reshape(len(s), -1) / np.sqrt(2)
    is_random = len(s) >= 5 and rms(_random_part(asymmetry)) > 0.8 * rms(asymmetry.ravel())
    peak = 1.15 * np.abs(asymmetry).max() if is_random and rms(asymmetry).max() < _MOST_RMS else 0.0
    return Noise(np.full(s.shape[1:], peak), np.zeros(s.shape[1:]))


def rms(values: np.ndarray) -> FloatArray:
    """Along the first axis."""
    return np.sqrt(np.mean(np.abs(values) ** 2, axis=0))


def _unbiased(fit: Projection) -> ComplexArray:
    """The residual, enlarged by the share of the noise that the fit's own unknowns have absorbed."""
    order, rest = order_of(fit.poles), fit.residual
    absorbed = (1 + order + order / rest[0].size) / (2 * len(rest))
    return rest / np.sqrt(max(1 - absorbed, 0.1))


def _random_part(values: ComplexArray) -> FloatArray:
    """The rms of what changes at random from one sample to the next."""
    return rms(np.diff(values, 2, axis=0)) / np.sqrt(6)
