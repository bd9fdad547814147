"""Solving for the currents by iteration, in a time that grows as the square of the number of cells.

Over a ground plane nearly all coupling is between neighbours. So the sparse matrix of near cells alone
guesses well, and about four products with the whole matrix finish the solution.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.linalg import qr, solve_triangular
from scipy.sparse.linalg import splu

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.base.errors import TlsynthError
from tlsynth.fullwave.impedance import Impedance

__all__ = ["solve_currents"]

_RESIDUAL = 1e-5  # volts, for sources of one volt
_MOST_STEPS = 100


def solve_currents(
    impedance: Impedance, terminations: FloatArray, feedback: ComplexArray, sources: ComplexArray
) -> tuple[ComplexArray, ComplexArray]:
    """The currents whose voltage drops equal `sources` along the unknowns, and the drops along the probes.

    The current into a launch's end passes its termination, and induces that launch's column of `feedback`.
    """
    count, ends = impedance.structure.unknowns, impedance.structure.ends
    terminated = ends.T @ sparse.diags_array(terminations) @ ends
    nearby = (impedance.nearby() + terminated).tocsc()[:count, :count]
    factors = splu(
        nearby, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-3, options={"SymmetricMode": True}
    )

    feedback = feedback + ends.T.toarray() * terminations

    def drops(currents: ComplexArray) -> ComplexArray:
        return impedance.product(currents) + feedback @ (ends @ currents)

    def guess(voltages: ComplexArray) -> ComplexArray:
        return np.vstack([factors.solve(voltages), np.zeros((len(terminations), voltages.shape[1]))])

    currents = _least_residual(lambda trial: drops(trial)[:count], guess, sources[:count])
    return currents, drops(currents)[count:]


def _least_residual(
    product: Callable[[ComplexArray], ComplexArray],
    guess: Callable[[ComplexArray], ComplexArray],
    sources: ComplexArray,
) -> ComplexArray:
    """Block conjugate residuals: each step adds the `guess` at what is missing, for all ports at once."""
    currents, residual = guess(0 * sources), sources
    history: list[tuple[ComplexArray, ComplexArray]] = []
    for _ in range(_MOST_STEPS):
        if np.abs(residual).max() < _RESIDUAL:
            return currents
        trial = guess(qr(residual, mode="economic", check_finite=False)[0])
        effect = product(trial)
        for earlier, its_effect in history:
            overlap = adjoint(its_effect) @ effect
            trial, effect = trial - earlier @ overlap, effect - its_effect @ overlap
        effect, triangle = qr(effect, mode="economic", check_finite=False)
        trial = solve_triangular(triangle, trial.T, trans="T", check_finite=False).T
        history.append((trial, effect))
        amounts = adjoint(effect) @ residual
        currents, residual = currents + trial @ amounts, residual - effect @ amounts
    raise TlsynthError("the field solver did not converge on this copper")
