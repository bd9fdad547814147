"""Solving the few nonlinear equations that fix a multi-section design, in small steps from an easy one."""

from collections.abc import Callable, Iterable

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError

__all__ = ["follow", "mirrored"]

# The solver's difference steps shrink with the unknowns, so these are kept away from zero.
_OFFSET = 30.0


def follow(
    misses: Callable[[FloatArray, float], FloatArray], start: FloatArray, stages: Iterable[float], what: str
) -> FloatArray:
    """Positive values for which `misses(values, stage)` is zero at the last of `stages`.

    `start` must nearly solve the first stage. Small steps from there stay on one branch of solutions.
    """
    from scipy.optimize import root

    def values(logs: FloatArray) -> FloatArray:
        return np.exp(np.clip(logs - _OFFSET, -_OFFSET, _OFFSET))

    logs = np.log(start) + _OFFSET
    for stage in stages:
        found = root(lambda x, at: misses(values(x), at), logs, args=(stage,), method="lm", tol=1e-15)
        logs = found.x
    if not np.abs(found.fun).max() < 1e-9:
        raise InputError(f"no {what} was found for this request; use fewer `sections`")
    return values(logs)


def mirrored(half: FloatArray) -> FloatArray:
    """The symmetric sequence whose middle is the last item of `half`."""
    return np.concatenate([half, half[-2::-1]])
