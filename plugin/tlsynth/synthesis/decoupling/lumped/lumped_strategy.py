"""The strategy for capacitors and inductors. A candidate is judged with the values to be bought."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from tlsynth.synthesis.decoupling.lumped.lumps import Lumps
from tlsynth.synthesis.decoupling.lumped.pi_starts import fresh_start, plain_start
from tlsynth.synthesis.decoupling.lumped.rounding import as_pairs, round_to_series
from tlsynth.synthesis.decoupling.lumped.sizing import Merit, Sizing
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.problem import Problem

__all__ = ["Chosen", "LumpedStrategy"]

_NOTICEABLE = 1e-4  # a rise in the score


class Chosen(NamedTuple):
    """`wiring` has the values chosen, and `unrounded` is the optimum that they were chosen from."""

    wiring: Lumps
    merit: Merit
    unrounded: Lumps
    unrounded_merit: Merit

    @property
    def score(self) -> float:
        return self.merit.score

    @property
    def rank(self) -> tuple[bool, float]:
        return self.merit[:2]


@dataclass(frozen=True)
class LumpedStrategy:
    problem: Problem
    stock: Stock

    @property
    def starts(self) -> float:
        return min(40, 80 / self.problem.antennas) * self._share

    @property
    def iterations_per_refinement(self) -> float:
        n = self.problem.antennas
        return 300 * min(max(1, n / 4), 2 * (8 / n) ** 3) * self._share

    @property
    def _share(self) -> float:
        """Rounding, and the frequencies of a band, make each trial dearer."""
        return (0.7 if self.stock.series else 1) * (1 if self.problem.has_null else 0.7)

    def fallback(self) -> Chosen:
        sizing = self._sizing(plain_start(self.problem))
        sizing.pair_up()
        merit, unrounded = sizing.finish(), sizing.lumps
        if self.stock.series:  # at once, since Ctrl-C has nothing to return until this is done
            sizing.lumps = as_pairs(unrounded, self.stock)
        return Chosen(sizing.lumps, sizing.merit(), unrounded, merit)

    def start(self, random: Generator) -> Chosen:
        sizing = self._sizing(fresh_start(self.problem, self.stock, random))
        sizing.explore(random)
        sizing.bring_into_range(random)
        return self._chosen(sizing, sizing.finish(), random)

    def refine(self, best: Chosen, random: Generator, iterations: int) -> Chosen:
        """Drop parts while that pays, then try other parts. With a series, half the time goes to rounding."""
        lumps, merit, refusals = best.unrounded, best.unrounded_merit, 0
        for_rounding = iterations // 2 if self.stock.series else 0
        while iterations > for_rounding:
            if merit.is_matched and refusals < 2:
                sizing = self._with_fewer_parts(lumps, random, among=1 + 3 * refusals)
            else:
                sizing = self._changed(lumps, random)
            result = sizing.finish()
            iterations -= sizing.spent
            refusals += 1
            if result[:2] > merit[:2]:
                refusals = 0 if result.score > merit.score + _NOTICEABLE else refusals
                lumps, merit = sizing.lumps, result
        is_new = merit.score > best.unrounded_merit.score + _NOTICEABLE
        while is_new or iterations > 0:
            sizing = self._sizing(lumps)
            best = max(best, self._chosen(sizing, merit, random), key=lambda chosen: chosen.rank)
            iterations, is_new = iterations - sizing.spent, False
        return best

    def polish(self, best: Chosen) -> Chosen:
        if self.stock.series:
            return best
        sizing = self._sizing(best.wiring)
        return self._chosen(sizing, sizing.finish(thoroughness=5), np.random.default_rng(0))

    def _sizing(self, lumps: Lumps) -> Sizing:
        return Sizing(self.problem, self.stock, lumps)

    def _chosen(self, sizing: Sizing, merit: Merit, random: Generator) -> Chosen:
        unrounded = sizing.lumps
        rounded = round_to_series(sizing, random) if self.stock.series else merit
        return Chosen(sizing.lumps, rounded, unrounded, merit)

    def _with_fewer_parts(self, lumps: Lumps, random: Generator, among: int) -> Sizing:
        """Without one of the `among` parts whose loss the others could best make up for."""
        sizing = self._sizing(lumps)
        sizing.drop(np.arange(lumps.count) == random.choice(np.argsort(sizing.harm(lumps.sizes))[:among]))
        sizing.descend(10.0, 10)
        return sizing

    def _changed(self, lumps: Lumps, random: Generator) -> Sizing:
        """With spare parts in the place of one picked at random."""
        sizing, k = self._sizing(lumps), int(random.integers(lumps.count))
        sizing.drop(np.arange(lumps.count) == k)
        sizing.explore(random, {lumps.parts[k][:3]}, iterations=15)
        sizing.bring_into_range(random)
        return sizing
