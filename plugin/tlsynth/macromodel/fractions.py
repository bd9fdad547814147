"""Partial fractions with real coefficients: the functions of frequency that every model is a sum of.

A list of poles holds each real pole, and the upper one of each conjugate pair. Frequencies and poles share
one unit, whichever it is. The terms are the constant 1, then one for each pole, then a second for each pair.
Each is scaled by its pole's damping, so that its peak is about 1.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = ["order_of", "real_rows", "state_matrices", "term_slopes", "terms"]


def order_of(poles: ComplexArray) -> int:
    """The number of poles, with a pair counted as two."""
    return len(poles) + int(np.count_nonzero(poles.imag))


def terms(poles: ComplexArray, frequencies: FloatArray) -> ComplexArray:
    """Each term at each frequency, shape (frequencies, 1 + order)."""
    return np.hstack([np.ones((len(frequencies), 1)), _powers(poles, frequencies, 1)])


def term_slopes(poles: ComplexArray, frequencies: FloatArray) -> ComplexArray:
    """How each term but the constant changes as its pole moves right by its own damping, at a fixed scale."""
    return _powers(poles, frequencies, 2)


def _powers(poles: ComplexArray, frequencies: FloatArray, power: int) -> ComplexArray:
    s, is_pair = 1j * frequencies[:, None], poles.imag > 0
    upper, lower = (-poles.real / (s - poles)) ** power, (-poles.real / (s - poles.conj())) ** power
    return np.hstack([np.where(is_pair, upper + lower, upper), 1j * (upper - lower)[:, is_pair]])


def state_matrices(poles: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Real A and b such that (sI - A)^-1 b are the terms but the constant."""
    pairs = np.flatnonzero(poles.imag)
    seconds = len(poles) + np.arange(len(pairs))
    a = np.diag(np.concatenate([poles.real, poles.real[pairs]]))
    a[pairs, seconds], a[seconds, pairs] = poles.imag[pairs], -poles.imag[pairs]
    b = np.concatenate([-poles.real, np.zeros(len(pairs))])
    b[pairs] *= 2
    return a, b


def real_rows(values: ComplexArray) -> FloatArray:
    """Complex equations in real unknowns, as twice as many real ones."""
    return np.concatenate([values.real, values.imag])
