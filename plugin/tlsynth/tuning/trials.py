"""A setting of the knobs, drawn within the rules and solved."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Line
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.rules import check_rules
from tlsynth.design import DesignRecord
from tlsynth.fullwave.solution import solve
from tlsynth.lines.single_strip import chart
from tlsynth.runtime.workers import in_order
from tlsynth.tuning.knobs import Knobs
from tlsynth.tuning.targets import Goal

__all__ = ["ANCHOR", "Bench", "Drawn", "Trial", "solve_each"]

# The weight of a setting beside the errors of the targets. It keeps the copper near the design, and its band.
ANCHOR = 1.0
_IN_BAND = 5e-4  # the error allowed to the interpolation across a band


class Drawn(NamedTuple):
    setting: FloatArray
    design: DesignRecord
    artwork: Artwork


@dataclass(frozen=True)
class Trial:
    """`s` is the field solution at the goal's frequencies. The feeds' delay multiplies it by `turns`."""

    drawn: Drawn
    s: ComplexArray
    turns: ComplexArray
    cost: float
    is_met: bool

    @property
    def setting(self) -> FloatArray:
        return self.drawn.setting

    @property
    def inner(self) -> ComplexArray:
        """S without the feeds' delay, which changes as the drawing lays them anew."""
        return self.s / self.turns

    def beats(self, other: "Trial") -> bool:
        return (not self.is_met, self.cost) < (not other.is_met, other.cost)


class Bench:
    """Draws and solves the trials of one design. `as_drawn` is its copper before any tuning."""

    def __init__(
        self,
        design: DesignRecord,
        artwork: Artwork,
        options: DrawingOptions,
        goal: Goal,
        executor: Executor | None,
    ) -> None:
        self.knobs, self.goal = Knobs.of(design, artwork), goal
        self.as_drawn = Drawn(np.zeros(len(self.knobs)), design, artwork)
        self._options, self._executor = options, executor
        self._broken = self._broken_rules(self.as_drawn)

    def of_variant(self, design: DesignRecord) -> "Bench | None":
        """The bench for another design with the same goal, if that can be drawn as well as this one."""
        try:
            bench = Bench(design, draw(design, self._options), self._options, self.goal, self._executor)
        except InputError:
            return None
        return bench if bench._broken <= self._broken else None

    def like(self, other: "Bench", drawn: Drawn) -> Drawn:
        """With the knobs that it shares with the `other` bench set as in that one's `drawn`, if that fits."""
        known = {knob[:2]: x for knob, x in zip(other.knobs.each, drawn.setting, strict=True)}
        setting = np.array([known.get(knob[:2], 0.0) for knob in self.knobs.each])
        return self.draw(setting, self.as_drawn) or self.as_drawn

    def draw(self, setting: FloatArray, near: Drawn) -> Drawn | None:
        """In the shapes of the copper `near` it. None if it does not fit, or breaks a rule that was kept."""
        setting = self.knobs.rounded(setting)
        try:
            design = self.knobs.turned(setting)
            drawn = Drawn(setting, design, draw(design, self._options, near.artwork.choices))
        except InputError:
            return None
        return drawn if self._broken_rules(drawn) <= self._broken else None

    def solve(self, candidates: Sequence[Drawn]) -> list[Trial]:
        f0, frequencies = self.knobs.design.f0, self.goal.frequencies
        solutions = solve_each([drawn.artwork for drawn in candidates], frequencies, f0, self._executor)
        trials = []
        for drawn, s in zip(candidates, solutions, strict=True):
            turns = _feed_turns(drawn.artwork, f0, frequencies)
            trials.append(Trial(drawn, s, turns, self.cost(drawn.setting, s), self.goal.strain(s) <= 1))
        return trials

    def cost(self, setting: FloatArray, s: ComplexArray) -> float:
        return float(np.sum(self.goal.residuals(s) ** 2) + np.sum((ANCHOR * setting) ** 2))

    @staticmethod
    def _broken_rules(drawn: Drawn) -> Counter[str]:
        return Counter(violation.rule for violation in check_rules(drawn.artwork, drawn.design.circuit))


def solve_each(
    artworks: Sequence[Artwork], frequencies: FloatArray, f0: float, executor: Executor | None
) -> list[ComplexArray]:
    """The workers share the frequencies of one artwork, and otherwise take an artwork each."""
    if len(artworks) == 1:
        return [_s(artworks[0], frequencies, f0, executor)]
    return list(in_order(executor, partial(_s, frequencies=frequencies, f0=f0), artworks))


def _feed_turns(artwork: Artwork, f0: float, frequencies: FloatArray) -> ComplexArray:
    """The factor by which the feeds' delay turns each entry of S."""
    strips = chart(artwork.board, f0)
    delays = [port.feed_length / strips.length(Line(port.z0, 1.0)) for port in artwork.ports]
    return np.exp(-2j * np.pi * frequencies[:, None, None] * np.add.outer(delays, delays))


def _s(
    artwork: Artwork, frequencies: FloatArray, f0: float, executor: Executor | None = None
) -> ComplexArray:
    return solve(artwork, frequencies, mesh_frequency=f0, tolerance=_IN_BAND, executor=executor).s
