"""From tabulated S to a passive model: the way in, its limits, and what is said when there is none."""

from functools import lru_cache

import numpy as np

from tlsynth.base.errors import require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.macromodel.demands import MOST_EXCUSED, demands_on
from tlsynth.macromodel.noise import noise_in_asymmetry
from tlsynth.macromodel.order_search import OrderSearch
from tlsynth.macromodel.passivity import clipped
from tlsynth.macromodel.rational_model import RationalModel
from tlsynth.macromodel.result import Fit, NoPassiveModel

__all__ = ["cached_fit", "fit_model"]

_MOST_POLES, _MOST_QUICK_POLES = 400, 64
# Poles times ports. The passivity test solves an eigenproblem of twice this size.
_MOST_STATES, _MOST_QUICK_STATES = 1200, 240
_MOST_QUICK_PORTS, _MOST_QUICK_VALUES = 12, 70_000


def fit_model(data: Block, tolerance: float = 5e-3, *, quick: bool = False) -> Fit:
    """A passive rational model within `tolerance` of `data`, or within their noise or gain if that is more.

    Raises `NoPassiveModel` if none is found. With `quick`, large data and large models are not tried.
    """
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # threads only slow such small matrices, and their rounding steers the search
        return cached_fit(data, require_positive("`tolerance`", tolerance), quick)


@lru_cache(maxsize=16)  # each format of an export asks for the same fit
def cached_fit(data: Block, tolerance: float, quick: bool) -> Fit:
    most_poles, gain = _most_poles(data, quick), _gain_of(data)
    unit = data.frequencies[-1] or 1.0
    search = OrderSearch(data.frequencies / unit, clipped(data.s, 1.0), tolerance, most_poles)
    noise = search.noise() or noise_in_asymmetry(data.s)
    for demands in demands_on(data.s, tolerance, gain, noise):
        best = search.fewest_poles(demands)
        if best.shortfall <= 1:
            return Fit(
                data=data,
                model=RationalModel(best.poles * unit, best.coefficients, best.delays / unit, data.z0),
                error=best.error,
                tolerance=tolerance,
                allowed=float(demands.allowed.max()),
                noise=float(np.maximum(noise.peaks, noise.glitches).clip(max=demands.allowed).max()),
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
