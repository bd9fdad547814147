"""Levenberg-Marquardt descent within bounds, for a fixed number of iterations.

The correction for a bending valley is a finite form of geodesic acceleration: after a step, the residuals'
departure from their tangent is measured, and a second solve with the same factors removes it.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.search.objective import Quadratic
from tlsynth.synthesis.decoupling.search.response import Response

__all__ = ["Bounds", "Minimisable", "descend"]

_MOST_RETRIES = 12  # of one step, each with more damping
_MOST_IDLE_STEPS = 3
_MOST_BOUND_PASSES = 4

Solver = Callable[[FloatArray], FloatArray]


class Bounds(NamedTuple):
    low: FloatArray
    high: FloatArray


class Minimisable(Protocol):
    """A function of some values, by way of the network's response to them."""

    def respond(self, values: FloatArray) -> Response: ...

    def value(self, response: Response) -> float: ...

    def quadratic(self, response: Response) -> Quadratic: ...


def descend(
    objective: Minimisable,
    start: FloatArray,
    bounds: Bounds,
    scale: FloatArray,
    prices: FloatArray,
    iterations: int,
    tolerance: float = 1e-4,
) -> tuple[Response, int]:
    """Lower `objective + prices @ values`, and return the response there and the iterations spent.

    `scale` is each value's natural step. The descent ends early once it gains less than `tolerance` a step.
    """
    low, high = bounds
    here = objective.respond(np.clip(start, low, high))
    level = objective.value(here) + prices @ here.values

    def visit(values: FloatArray) -> tuple[Response, float]:
        """The response there, and how far it lies below the present level."""
        response = objective.respond(np.clip(values, low, high))
        return response, float(level - objective.value(response) - prices @ response.values)

    damping, stiffness, idle_steps, spent = 1.0, scale**-2.0, 0, 0
    while spent < iterations and idle_steps < _MOST_IDLE_STEPS:
        spent += 1
        gradient, hessian, bend = objective.quadratic(here)
        gradient += prices
        room = Bounds(low - here.values, high - here.values)
        for _ in range(_MOST_RETRIES):
            step, solve = _bounded_step(gradient, hessian, damping * stiffness, room)
            promised = float(-step @ (gradient + hessian @ step / 2))
            there, gain = visit(here.values + step)
            if gain < 0.75 * promised:  # the valley bends
                corrected, corrected_gain = visit(there.values - solve(bend(step, there)))
                if corrected_gain > gain:
                    there, gain = corrected, corrected_gain
            if gain > 0:
                break
            damping *= 5
        else:
            break
        damping = _next_damping(damping, gain, promised)
        here, level = there, level - gain
        idle_steps = idle_steps + 1 if gain < tolerance else 0
    return here, spent


def _next_damping(damping: float, gain: float, promised: float) -> float:
    """Less where the quadratic model kept its promise, and more where it did not."""
    if gain > 0.6 * promised:
        return max(damping * 0.3, 1e-9)
    if gain > 0.25 * promised:
        return damping
    return damping * 2


def _bounded_step(
    gradient: FloatArray, hessian: FloatArray, damping: FloatArray, room: Bounds
) -> tuple[FloatArray, Solver]:
    """The damped Newton step, and a solver for the values that stay free.

    A value that meets its bound is held there, and the step is solved again for the others.
    """
    low, high = room
    is_pressed_down, is_pressed_up = (low >= 0) & (gradient >= 0), (high <= 0) & (gradient <= 0)
    is_free = (low < high) & ~is_pressed_down & ~is_pressed_up
    step = np.zeros(len(gradient))
    for _ in range(_MOST_BOUND_PASSES):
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
    """Solves (hessian + damping) x = b for the `free` values, by one Cholesky factor. The others get 0."""
    matrix = hessian.take(free, 0).take(free, 1)
    matrix.flat[:: len(free) + 1] += damping[free]
    factor, failed = dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False) if len(free) else (None, 1)

    def solve(right: FloatArray) -> FloatArray:
        result = np.zeros(len(right))
        if not failed:  # otherwise no step is taken, and the damping rises
            result[free] = dpotrs(factor, right[free], lower=True)[0]
        return result

    return solve
