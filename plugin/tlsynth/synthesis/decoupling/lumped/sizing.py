"""Taking a network of capacitors and inductors to a local optimum, with few parts that can all be bought.

Parts may at first be any size down to nothing. Loss and a price on each make most of them fade away. What is
left too small to buy is then dropped, raised, or made up of two parts in parallel.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.decoupling.lumped.lumped_response import LoadedLumps
from tlsynth.synthesis.decoupling.lumped.lumps import Lumps
from tlsynth.synthesis.decoupling.lumped.pi_starts import with_spares
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.levenberg_marquardt import Bounds, descend
from tlsynth.synthesis.decoupling.search.objective import FLOOR, Emphasis, NetworkObjective
from tlsynth.synthesis.decoupling.search.problem import Problem

__all__ = ["FIRM_NULL", "Merit", "Sizing", "part_price"]

FIRM_NULL = 300.0  # a weight that leaves about -50 dB at f0
_STEPS = 8  # iterations of an ordinary stage
_FADED = 1e-7
_TRUST = 0.03  # the damping under which other parts make up for a change
_MOST_IN_PARALLEL = 4
_BAND_SAMPLES = 5  # a descent takes every so many of the band's frequencies


def part_price(problem: Problem) -> float:
    """The share of the weakest mode's power that a part must buy to be kept."""
    return 0.01 / max(problem.antennas, 2)


class Merit(NamedTuple):
    """The worst `reflection` is at f0, or in the band if there is no null. `score` is a logarithm."""

    is_matched: bool
    score: float
    reflection: float
    missed: float


class Sizing:
    """`lumps` being improved, after `spent` iterations. The problem's load is sampled where it is judged."""

    def __init__(self, problem: Problem, stock: Stock, lumps: Lumps) -> None:
        self.problem, self.stock, self.lumps, self.spent = problem, stock, lumps, 0

    @property
    def limits(self) -> Bounds:
        return Bounds(*self.stock.limits[self.lumps.is_inductor.astype(int)].T)

    def merit(self) -> Merit:
        problem = self.problem
        network = LoadedLumps(problem, self.stock, self.lumps, problem.load.frequencies)
        response = network.solve(self.lumps.sizes)
        reflection = float(np.linalg.norm(response.s, 2, axis=(1, 2)).max())
        missed = float(np.linalg.eigvalsh(network.undelivered(response)).max())
        score = np.log(max(1 - missed, 1e-12)) - part_price(problem) * self.lumps.count
        limit = problem.null if problem.has_null else 0.998 * MATCHED
        if problem.has_null and reflection > limit:  # it may still be mended, by more parts
            score -= 0.02 + 0.02 * np.log(reflection / limit) + reflection
        return Merit(reflection <= limit, float(score), reflection, missed)

    def explore(self, random: Generator, barred: set[tuple] | None = None, iterations: int = 25) -> None:
        """Descend with spare parts at no price, and then let a rising price thin them out."""
        self.lumps = with_spares(self.lumps, random, self._spares, barred)
        self._fade(10.0, 0.0, iterations)
        for null_weight, share in ((30.0, 0.3), (100.0, 0.7), (FIRM_NULL, 1.0)):
            self._fade(null_weight, share, _STEPS)

    def bring_into_range(self, random: Generator) -> None:
        """Drop or raise the parts that are too small, while spare ones make up for it."""
        barred: set[tuple] = set()
        for _ in range(3):
            shares = self.lumps.sizes / self.limits.low
            if (shares > 1 - 1e-9).all():
                return
            is_dropped = shares < random.uniform(0.3, 0.6)
            barred |= {part[:3] for part, out in zip(self.lumps.parts, is_dropped, strict=True) if out}
            self.drop(is_dropped)
            self.descend(FIRM_NULL, _STEPS)
            if self.merit().is_matched:
                return
            kept = self.lumps.count
            self.lumps = with_spares(self.lumps, random, self._spares, barred)
            self._fade(FIRM_NULL, 0.3, _STEPS, kept)
            self._fade(FIRM_NULL, 1.0, _STEPS)
        self.pair_up()

    def drop(self, is_dropped: NDArray[np.bool_]) -> None:
        """Unless a port would be cut off."""
        remaining = self.lumps.without(is_dropped)
        if remaining.is_whole:
            self.lumps = remaining

    def pair_up(self) -> None:
        """Make each part that cannot be bought out of parts in parallel that can, as far as a few will do."""
        parts = []
        for part, least, most in zip(self.lumps.parts, *self.limits, strict=True):
            if part.size < least * (1 - 1e-9):
                other = max(self.stock.limits[int(not part.is_inductor), 0], least - part.size)
                parts.append(part._replace(size=part.size + other))
                parts.append(part._replace(size=other, is_inductor=not part.is_inductor))
            else:
                copies = min(int(np.ceil(part.size / most - 1e-9)), _MOST_IN_PARALLEL)
                parts += [part._replace(size=part.size / copies)] * copies
        self.lumps = Lumps.of(self.lumps.antennas, parts)

    def finish(self, thoroughness: int = 1) -> Merit:
        """Tighten the null, and go from a mild norm towards the true worst case."""
        tolerance = 3e-4 / thoroughness**2
        self.descend(FIRM_NULL, _STEPS * thoroughness, p=12, tolerance=tolerance)
        self.descend(30 * FIRM_NULL, _STEPS * thoroughness, p=40, tolerance=tolerance)
        merit = self.merit()
        if self.problem.has_null and self.problem.null < merit.reflection < 10 * self.problem.null:
            self.descend(1e7, _STEPS)
            merit = self.merit()
        return merit

    def descend(
        self,
        null_weight: float,
        iterations: int,
        bounds: Bounds | None = None,
        prices: FloatArray | None = None,
        p: float = 6,
        tolerance: float = 1e-3,
    ) -> None:
        prices = np.zeros(self.lumps.count) if prices is None else prices
        objective, sizes = self._objective(null_weight, p), self.lumps.sizes
        response, spent = descend(
            objective, sizes, bounds or self.limits, self._scale, prices, iterations, tolerance
        )
        self.lumps = self.lumps.with_sizes(response.values)
        self.spent += spent + 2

    def harm(self, changes: FloatArray, is_free: NDArray[np.bool_] | None = None) -> FloatArray:
        """What forcing each change alone would add to the objective, while the other free parts adjust."""
        objective = self._objective(FIRM_NULL, 6)
        hessian = objective.quadratic(objective.respond(self.lumps.sizes)).hessian
        damping = _TRUST / self._scale**2
        if is_free is not None:
            damping = np.where(is_free, damping, 1e12)
        self.spent += 1
        return changes**2 / (2 * np.abs(np.linalg.inv(hessian + np.diag(damping)).diagonal()))

    @property
    def _spares(self) -> int:
        return 8 + 12 * self.problem.antennas

    @property
    def _scale(self) -> FloatArray:
        """A natural step is a part's own size, or for a small one a fraction of the usual size."""
        sizes = self.lumps.sizes
        return np.maximum(sizes, max(0.5 * sizes.sum() / max(np.count_nonzero(sizes), 1), 1e-3))

    def _fade(self, null_weight: float, share: float, iterations: int, kept: int = 0) -> None:
        """With a `share` of each part's price spread over its size. The first `kept` stay in range."""
        (least, most), sizes = self.limits, self.lumps.sizes
        low = np.where(np.arange(len(sizes)) < kept, least, 0.0)
        prices = None
        if share:  # the objective is half the logarithm of the power that is missed
            missed = min(self.merit().missed, 0.5)
            price = share * part_price(self.problem) * (1 - missed) / (2 * (missed + FLOOR))
            prices = price / (sizes + 0.1 * self._scale)
        self.descend(null_weight, iterations, Bounds(low, most), prices)
        self.drop(self.lumps.sizes < _FADED)

    def _objective(self, null_weight: float, p: float) -> NetworkObjective:
        band = self.problem.load.frequencies
        band = np.append(band[:-1][:: _BAND_SAMPLES if p < 20 else 2], band[-1])
        network = LoadedLumps(self.problem, self.stock, self.lumps, np.append(1.0, band))
        emphasis = Emphasis(band, p, null_weight if self.problem.has_null else 0.0)
        return NetworkObjective(network, emphasis, is_lossy=True)
