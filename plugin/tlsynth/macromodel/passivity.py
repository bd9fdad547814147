"""The largest gain of a rational model at any frequency, found by algebra.

A singular value of S equals a level at frequency w exactly where a Hamiltonian matrix has the eigenvalue jw.
Between two such frequencies the gain stays on one side of the level, so one value decides the whole interval.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.fractions import state_matrices, terms

__all__ = ["clipped", "gain_bound", "gains", "sampled_peaks"]

_SLACK = 1e-6  # how far the bound may lie above the true peak
_FAR = 1e6  # this many times the fastest pole stands for infinity
_AROUND_A_POLE = np.sinh(np.linspace(-2.5, 2.5, 15))  # in units of its damping


def clipped(s: ComplexArray, highest: float) -> ComplexArray:
    """The nearest matrices with no singular value above `highest`."""
    squares, vectors = np.linalg.eigh(s.conj().swapaxes(1, 2) @ s)
    shrink = highest / np.sqrt(squares.clip(highest**2))
    return (s @ vectors * shrink[:, None, :]) @ vectors.conj().swapaxes(1, 2)


def gains(poles: ComplexArray, coefficients: FloatArray, frequencies: FloatArray) -> FloatArray:
    """The largest singular value of S at each frequency."""
    s = np.tensordot(terms(poles, frequencies), coefficients, 1)
    return np.sqrt(np.linalg.eigvalsh(s.conj().swapaxes(1, 2) @ s)[:, -1].clip(0))


def sampled_peaks(poles: ComplexArray, coefficients: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The frequencies and gains of the local maxima on a grid that follows the poles. It proves nothing."""
    sizes = np.abs(poles) if len(poles) else np.ones(1)
    near = (poles.imag[:, None] - poles.real[:, None] * _AROUND_A_POLE).ravel()
    wide = np.geomspace(sizes.min() / 30, sizes.max() * 30, 40)
    grid = np.unique(np.concatenate([[0, _FAR * sizes.max()], near[near > 0], wide]))
    values = gains(poles, coefficients, grid)
    padded = np.pad(values, 1, constant_values=-1)
    peaks = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
    centres, rows = grid[peaks], np.arange(len(peaks))
    reach = np.gradient(grid[:-1])[peaks.clip(max=len(grid) - 2)]
    for _ in range(3):  # close in on each
        reach /= 3
        nearby = np.abs(centres[:, None] + reach[:, None] * np.arange(-2, 3))
        values = gains(poles, coefficients, nearby.ravel()).reshape(nearby.shape)
        centres = nearby[rows, values.argmax(axis=1)]
    return centres, values.max(axis=1)


def gain_bound(poles: ComplexArray, coefficients: FloatArray) -> tuple[float, float]:
    """A gain that S exceeds at no frequency from 0 to infinity, and the frequency where it comes nearest."""
    frequencies, values = sampled_peaks(poles, coefficients)
    peak = max(values.max(), np.linalg.norm(coefficients[0], 2))
    where = frequencies[values.argmax()]
    while True:
        level = peak + _SLACK
        edges = _possible_crossings(poles, coefficients / level)
        middles = (edges[:-1] + edges[1:]) / 2
        values = gains(poles, coefficients, middles)
        if values.max(initial=0) < level:
            return float(level), float(where)
        peak, where = values.max(), middles[values.argmax()]


def _possible_crossings(poles: ComplexArray, coefficients: FloatArray) -> FloatArray:
    """0, and rising frequencies among which are all those where a singular value is 1.

    Every eigenvalue gives one, so no threshold has to decide which of them lie on the imaginary axis.
    """
    identity = np.eye(coefficients.shape[1])
    a_one, b_one = state_matrices(poles)
    a, b = np.kron(a_one, identity), np.kron(b_one[:, None], identity)
    c, d = coefficients[1:].transpose(1, 0, 2).reshape(len(identity), -1), coefficients[0]
    feedback = b @ np.linalg.inv(identity - d.T @ d)
    closed = a + feedback @ d.T @ c
    output = c.T @ np.linalg.solve(identity - d @ d.T, c)
    hamiltonian = np.block([[closed, feedback @ b.T], [-output, -closed.T]])
    return np.unique(np.append(np.abs(np.linalg.eigvals(hamiltonian).imag), 0))
