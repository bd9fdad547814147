"""Cohn's exact impedances of two flat strips midway between two ground planes."""

from math import cosh, pi, sinh, tanh

import numpy as np
from scipy.constants import c, mu_0
from scipy.special import ellipkm1

from tlsynth.base.arrays import FloatArray


def coupled_stripline(width: float, gap: float) -> FloatArray:
    """The even and odd impedances in air. Dimensions are in ground-plane spacings."""
    inner, outer = pi * width / 2, pi * (width + gap) / 2
    moduli = np.array([tanh(inner) * tanh(outer), tanh(inner) / tanh(outer)])
    # One less the modulus, in a form that keeps its digits for wide strips.
    rests = np.array([cosh(outer - inner) / cosh(outer), sinh(outer - inner) / sinh(outer)]) / cosh(inner)
    return mu_0 * c / 4 * ellipkm1(moduli**2) / ellipkm1(rests * (1 + moduli))
