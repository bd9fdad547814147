"""Standard values, chosen one part at a time while the parts that are still free make up for each."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from tlsynth.synthesis.decoupling.lumped.lumps import Lumps
from tlsynth.synthesis.decoupling.lumped.sizing import FIRM_NULL, Merit, Sizing, part_price
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds

__all__ = ["as_pairs", "round_to_series"]

_STEPS = 3
_FOR_SINGLES = 0.8  # of the reflection allowed; the rest is left for what the pairs miss by
_MOST_REFUSALS = 4


def as_pairs(lumps: Lumps, stock: Stock) -> Lumps:
    """Every part as its nearest pair, with nothing adjusted: quick, but about twice the parts."""
    parts = []
    for part in lumps.parts:
        main, extra = stock.nearest_pair(part.is_inductor, part.size)
        parts += [part._replace(size=main), part._replace(is_inductor=False, size=extra)]
    return Lumps.of(lumps.antennas, [part for part in parts if part.size])


def round_to_series(sizing: Sizing, random: Generator) -> Merit:
    """Parts stay single for as long as that costs less than another part. The rest get a capacitor across."""
    is_free = np.ones(sizing.lumps.count, dtype=bool)
    _choose_singles(sizing, random, is_free)
    while is_free.any():
        # The most sensitive goes first, while there are others to make up for it.
        k = int(np.argmax(np.where(is_free, sizing.harm(sizing.lumps.sizes, is_free), -1)))
        part, before = sizing.lumps.parts[k], sizing.merit()
        is_free[k] = False
        if not _try_single(sizing, k, is_free, before):
            main, extra = sizing.stock.nearest_pair(part.is_inductor, part.size)
            if extra:
                sizing.lumps = sizing.lumps.plus([part._replace(is_inductor=False, size=extra)])
                is_free = np.append(is_free, False)
            _hold(sizing, k, main, is_free)
    return sizing.merit()


def _choose_singles(sizing: Sizing, random: Generator, is_free: NDArray[np.bool_]) -> None:
    """Those first whose rounding does least harm, with some chance in the order so that trials differ."""
    is_untried, merit, refusals = is_free.copy(), sizing.merit(), 0
    while is_untried.any() and refusals < _MOST_REFUSALS:
        nearest = [sizing.stock.nearest(part.is_inductor, part.size) for part in sizing.lumps.parts]
        harm = sizing.harm(nearest - sizing.lumps.sizes, is_free) * random.lognormal(0, 1.2, len(nearest))
        k = int(np.argmin(np.where(is_untried, harm, np.inf)))
        is_untried[k] = is_free[k] = False
        if after := _try_single(sizing, k, is_free, merit):
            merit, refusals = after, 0
        else:
            is_free[k], refusals = True, refusals + 1


def _try_single(sizing: Sizing, k: int, is_free: NDArray[np.bool_], before: Merit) -> Merit | None:
    """Give part `k` its nearest value and return the merit; or, if that costs too much, change nothing."""
    problem, lumps = sizing.problem, sizing.lumps
    _hold(sizing, k, sizing.stock.nearest(bool(lumps.is_inductor[k]), lumps.sizes[k]), is_free)
    after = sizing.merit()
    if problem.has_null:
        allowed = problem.null * (_FOR_SINGLES if is_free.any() else 1)
        is_matched = after.reflection <= max(allowed, before.reflection)
    else:
        is_matched = after.is_matched >= before.is_matched
    if is_matched and after.score > before.score - part_price(problem):
        return after
    sizing.lumps = lumps
    return None


def _hold(sizing: Sizing, k: int, size: float, is_free: NDArray[np.bool_]) -> None:
    sizes = sizing.lumps.sizes.copy()
    sizes[k] = size
    sizing.lumps = sizing.lumps.with_sizes(sizes)
    if is_free.any():
        bounds = Bounds(*(np.where(is_free, limit, sizes) for limit in sizing.limits))
        sizing.descend(FIRM_NULL, _STEPS, bounds, p=12)
