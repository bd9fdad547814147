"""Levenberg-Marquardt descent within bounds, for a fixed number of iterations."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.cost import Cost
from tlsynth.synthesis.decoupling.response import Response

__all__ = ["descend"]

Solver = Callable[[FloatArray], FloatArray]


def descend(
    cost: Cost,
    start: FloatArray,
    bounds: tuple[FloatArray, FloatArray],
    scale: FloatArray,
    prices: FloatArray,
    iterations: int,
    tolerance: float = 1e-4,
) -> tuple[Response, int]:
    """Lower `cost + prices @ values`, and return the response there and the iterations spent.

    `scale` is each value's natural step. The descent ends early once it gains less than `tolerance` a step.
    """
    low, high = bounds
    here = cost.model.solve(np.clip(start, low, high))
    level = cost(here) + prices @ here.values
    damping, idle, spent, stiffness = 1.0, 0, 0, scale**-2.0
    while spent < iterations and idle < 3:
        spent += 1
        values = here.values
        gradient, hessian, pull = cost.quadratic(here)
        gradient += prices
        for _ in range(12):
            step, solve = _bounded_step(gradient, hessian, damping * stiffness, low - values, high - values)
            promised = -step @ (gradient + hessian @ step / 2)
            there = cost.model.solve(np.clip(values + step, low, high))
            gain = level - cost(there) - prices @ there.values
            if gain < 0.75 * promised:  # the valley bends: a second solve follows it
                bent = cost.model.solve(np.clip(there.values - solve(pull(step, there)), low, high))
                if (bent_gain := level - cost(bent) - prices @ bent.values) > gain:
                    there, gain = bent, bent_gain
            if gain > 0:
                break
            damping *= 5
        else:
            break
        damping = max(damping * (0.3 if gain > 0.6 * promised else 1 if gain > 0.25 * promised else 2), 1e-9)
        here, level, idle = there, level - gain, idle + 1 if gain < tolerance else 0
    return here, spent


def _bounded_step(
    gradient: FloatArray, hessian: FloatArray, damping: FloatArray, low: FloatArray, high: FloatArray
) -> tuple[FloatArray, Solver]:
    """The damped Newton step, solved again when it meets a bound, and a solver for what stays free."""
    is_free = ((low < 0) | (gradient < 0)) & ((high > 0) | (gradient > 0)) & (low < high)
    step = np.zeros(len(gradient))
    for _ in range(4):
        solve = _solver(hessian, damping, np.flatnonzero(is_free))
        step[is_free] = 0
        wanted = step - solve(gradient + hessian @ step)
        step = np.minimum(np.maximum(wanted, low), high)
        is_stopped = step != wanted
        if not is_stopped.any():
            break
        is_free &= ~is_stopped
    return step, solve


def _solver(hessian: FloatArray, damping: FloatArray, free: np.ndarray) -> Solver:
    matrix = hessian.take(free, 0).take(free, 1)
    matrix.flat[:: len(free) + 1] += damping[free]
    factor, failed = dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False) if len(free) else (None, 1)

    def solve(right: FloatArray) -> FloatArray:
        result = np.zeros(len(right))
        if not failed:  # otherwise no step is taken, and the damping rises
            result[free] = dpotrs(factor, right[free], lower=True)[0]
        return result

    return solve
