"""From tabulated S to a passive model: what is asked of it, and what is said when there is none."""

from functools import lru_cache

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.macromodel.enforcement import Demands
from tlsynth.macromodel.model import RationalModel
from tlsynth.macromodel.passivity import clipped
from tlsynth.macromodel.result import Fit, NoPassiveModel
from tlsynth.macromodel.search import MOST_EXCUSED, OrderSearch

__all__ = ["fit_model"]

_MOST_POLES, _MOST_QUICK_POLES = 400, 64
# Poles times ports. The passivity test solves an eigenproblem of twice this size.
_MOST_STATES, _MOST_QUICK_STATES = 1200, 200
_MOST_QUICK_PORTS, _MOST_QUICK_VALUES = 12, 70_000


def fit_model(data: Block, tolerance: float = 5e-3, *, quick: bool = False) -> Fit:
    """A passive rational model within `tolerance` of `data`, or within their noise or gain if that is more.

    Raises `NoPassiveModel` if none is found. With `quick`, large data and large models are not tried.
    """
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # threads only slow such small matrices, and their rounding steers the search
        return _fitted(data, require_positive("`tolerance`", tolerance), quick)


@lru_cache(maxsize=16)  # each format of an export asks for the same fit
def _fitted(data: Block, tolerance: float, quick: bool) -> Fit:
    most_poles, gain = _most_poles(data, quick), _gain_of(data)
    unit = data.frequencies[-1] or 1.0
    passive = clipped(data.s, 1.0)
    search = OrderSearch(data.frequencies / unit, passive, tolerance, most_poles)
    noise, glitches = search.noise()
    # A gain excuses an error of its own size, and a little more where it lies wholly in one entry.
    flaws = np.maximum(noise, max(gain - 1, 1.15 * np.abs(passive - data.s).max()))
    limits = [np.maximum(tolerance, flaws)]
    worst_flaws = np.maximum(1.5 * flaws, 1.2 * glitches).clip(max=1.5 * MOST_EXCUSED)
    if worst_flaws.max() > tolerance:
        limits.append(np.maximum(tolerance, worst_flaws))
    for allowed in limits:
        demands = _demands(data.s, passive, allowed)
        best = search.fewest_poles(demands)
        if best.shortfall <= 1:
            return Fit(
                data=data,
                model=RationalModel(best.poles * unit, best.coefficients, best.delays / unit, data.z0),
                error=best.error,
                tolerance=tolerance,
                allowed=float(allowed.max()),
                noise=float(np.maximum(noise, glitches).max()),
                data_gain=gain,
                peak_gain=best.gain,
                reciprocal=demands.reciprocal,
            )
    raise NoPassiveModel(
        f"no passive model was found with up to {search.most_poles} poles: the best is off by "
        f"{best.error:.2g}, which is {best.shortfall:.3g} times what is allowed; the data may not be causal "
        "(too much de-embedded, or phases of the wrong sign), or may need closer samples or a narrower band"
    )


def _most_poles(data: Block, quick: bool) -> int:
    enough = 2 * len(data.frequencies) + 8  # a pair for each sample, and some for outside the band
    if not quick:
        return min(enough, _MOST_POLES, _MOST_STATES // data.ports)
    if data.ports > _MOST_QUICK_PORTS or data.s.size > _MOST_QUICK_VALUES:
        raise NoPassiveModel(
            f"{data.ports} ports at {len(data.frequencies):,} frequencies are too many for a quick fit"
        )
    return min(enough, _MOST_QUICK_POLES, _MOST_QUICK_STATES // data.ports)


def _gain_of(data: Block) -> float:
    gains = np.linalg.norm(data.s, 2, axis=(1, 2))
    if gains.max() > 1 + MOST_EXCUSED:
        raise NoPassiveModel(
            f"no passive model can follow these data: they have a gain of {gains.max():.4g} at "
            f"{format_quantity(data.frequencies[gains.argmax()], 'Hz')}, and only up to "
            f"{1 + MOST_EXCUSED:g} is taken for an error of measurement"
        )
    return float(gains.max())


def _demands(s: ComplexArray, passive: ComplexArray, allowed: FloatArray) -> Demands:
    """The model is to be reciprocal if that leaves some of the allowed error for the fit."""
    symmetric = (s + s.swapaxes(1, 2)) / 2
    nearest = clipped(symmetric, 1.0)
    reciprocal = np.all(np.abs(symmetric - s) < 0.85 * allowed) and np.all(
        np.abs(nearest - s) < 0.95 * allowed
    )
    return Demands(s, nearest if reciprocal else passive, allowed, bool(reciprocal))
