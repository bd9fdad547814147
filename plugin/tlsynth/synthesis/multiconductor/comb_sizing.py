"""From what is asked of a comb to its dimensions, or to the nearest request that can be made."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import exp, log, sqrt
from typing import ClassVar

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import CoupledLines
from tlsynth.synthesis.multiconductor.fingers import Comb, CombFit, TemPair, as_pair

__all__ = ["CombGoal", "realise", "tightest"]

_GIVING_WAY = 0.01  # the weight of an aim that is to be met only as nearly as the others allow
_HOPELESS = 0.4  # a TEM start that misses by this many nepers is not worth refining
_MOST_OFFERED = 8  # fingers
_ROUGH = 1e-4  # the precision of a start


@dataclass(frozen=True)
class CombGoal(ABC):
    """A comb between two terminations, and the one figure (`value`) that sets how tightly it couples."""

    comb: Comb
    ohms: tuple[float, float]
    value: float

    noun: ClassVar[str]
    unit: ClassVar[str]
    values: ClassVar[tuple[float, float]]  # the range that may be asked for
    frees_length: ClassVar[bool] = False

    @abstractmethod
    def coupling(self) -> float:
        """The coupling factor of the TEM pair that gives `value`."""

    @abstractmethod
    def value_at(self, coupling: float) -> float:
        """The inverse of `coupling`."""

    @abstractmethod
    def pair(self, coupling: float) -> TemPair:
        """The TEM pair of this coupling factor that suits the terminations."""

    @abstractmethod
    def residuals(self, lines: CoupledLines) -> Sequence[float]:
        """All zero when the exact response of `lines` is the one asked for."""

    def compromise(self, failed: CombFit) -> CombFit:
        """A comb that is good enough though the minimum feature holds it back, or else `failed`."""
        return failed


def tightest(ohms: tuple[float, float]) -> float:
    """The largest coupling factor of lines that suit `ohms`.

    The mutual impedance cannot exceed either line's own, or a capacitance to ground would be negative.
    """
    return sqrt(min(ohms) / max(ohms))


def realise(goal: CombGoal) -> CombFit:
    """The comb that meets `goal`, or a refusal that names the nearest request that it has solved."""
    fit = _attempt(goal)
    if fit.is_solved:
        return fit
    options = _nearest_value(goal) + _other_count(goal, fit)
    for count in sorted({2, 3, 4} - {goal.comb.fingers}, key=lambda count: abs(count - goal.comb.fingers)):
        options = options or _nearest_value(_with_fingers(goal, count))
    options = options or _nearest_impedance(goal) or _nearest_of_all(goal)
    advice = "nothing near it can be made either, so change the board or the impedances"
    if options:
        advice = "the nearest that can be made is " + ", or ".join(_changes(goal, other) for other in options)
    raise InputError(
        f"a {goal.noun} of {goal.value:g} {goal.unit} with {goal.comb.fingers} fingers at {_ohms(goal.ohms)} "
        f"{goal.comb.obstacle(fit)}; {advice}"
    )


def _changes(asked: CombGoal, offered: CombGoal) -> str:
    text = f"{offered.value:g} {offered.unit}"
    if offered.comb != asked.comb:
        text += f" with {offered.comb.fingers} fingers"
    if offered.ohms != asked.ohms:
        text += f" at {_ohms(offered.ohms)}"
    return text


def _attempt(goal: CombGoal, start: FloatArray | None = None) -> CombFit:
    """Shape the comb like the TEM design, then refine it on the exact response."""
    if start is None:
        wanted = goal.pair(goal.coupling()).logarithms()
        shaped = _shape(goal, lambda pair: pair.logarithms() - wanted)
        if shaped.error > _HOPELESS:
            return shaped
        start = shaped.x
    if goal.frees_length:
        start = np.append(start, 0.0)
    fit = goal.comb.search(goal.residuals, start)
    return goal.compromise(fit) if not fit.is_solved and goal.comb.is_held_by_process(fit) else fit


def _shape(goal: CombGoal, misses: Callable[[TemPair], FloatArray]) -> CombFit:
    return goal.comb.search(
        lambda lines: misses(TemPair.of(as_pair(lines))).tolist(), goal.comb.first_guess(), _ROUGH
    )


def _nearest_value(goal: CombGoal) -> list[CombGoal]:
    wanted = goal.pair(goal.coupling()).logarithms()[2]

    def misses(pair: TemPair) -> FloatArray:
        own = pair.logarithms()
        return np.append(own[:2] - _matched(goal, pair), _GIVING_WAY * (own[2] - wanted))

    fit = _shape(goal, misses)
    pair = TemPair.of(as_pair(fit.lines))
    if np.abs(misses(pair)[:2]).max() > 0.05 or not 1e-6 < pair.coupling < 1:
        return []
    return _boundary(goal.value, goal.value_at(pair.coupling), lambda value: replace(goal, value=value), fit)


def _nearest_impedance(goal: CombGoal) -> list[CombGoal]:
    wanted = goal.pair(goal.coupling()).logarithms()

    def misses(pair: TemPair) -> FloatArray:
        first, second, coupling = pair.logarithms() - wanted
        return np.array([first - second, coupling, _GIVING_WAY * (first + second) / 2])

    fit = _shape(goal, misses)
    missed = misses(TemPair.of(as_pair(fit.lines)))
    if np.abs(missed[:2]).max() > 0.05:
        return []
    estimate = goal.ohms[0] * exp(missed[2] / _GIVING_WAY)
    return _boundary(goal.ohms[0], estimate, lambda ohms: _at_level(goal, ohms), fit)


def _nearest_of_all(goal: CombGoal) -> list[CombGoal]:
    """When neither is enough alone, both the value and the impedance level give way."""
    wanted = goal.pair(goal.coupling()).logarithms()[2]

    def misses(pair: TemPair) -> FloatArray:
        own = pair.logarithms()
        first, second = own[:2] - _matched(goal, pair)
        return np.array([first - second, _GIVING_WAY * (first + second) / 2, _GIVING_WAY * (own[2] - wanted)])

    # Roomier bounds leave the answer clear of the real ones.
    board = goal.comb.board
    for room in (1.1, 1.5) if board.min_feature else ():
        roomy = replace(board, min_feature=min(room * (board.min_feature or 0), 0.0199))
        pair = TemPair.of(as_pair(_shape(replace(goal, comb=replace(goal.comb, board=roomy)), misses).lines))
        if 1e-6 < pair.coupling < 1:
            level = _rounded(goal.ohms[0] * exp(misses(pair)[1] / _GIVING_WAY))
            other = replace(_at_level(goal, level), value=_rounded(goal.value_at(pair.coupling)))
            if _can_make(other):
                return [other]
    return []


def _other_count(goal: CombGoal, failed: CombFit) -> list[CombGoal]:
    """More fingers open the gaps, and fewer widen the fingers."""
    fingers = goal.comb.fingers
    if "fingers" in failed.finest or "gaps" in failed.widest:
        counts = sorted({fingers - 1, fingers - 2, 4, 3, 2} & set(range(2, fingers)), reverse=True)
    else:
        counts = [count for count in (fingers + 1, fingers + 2, fingers + 4) if count <= _MOST_OFFERED]
    others = (_with_fingers(goal, count) for count in counts)
    return next(([other] for other in others if _can_make(other)), [])


def _boundary(
    asked: float, estimate: float, goal_at: Callable[[float], CombGoal], near: CombFit
) -> list[CombGoal]:
    """The goal at the three-digit number nearest to `asked`, within 1 %, that can be made."""
    direction = 1 if estimate > asked else -1
    refused = asked
    for margin in (0.01, 0.04, 0.12, 0.3):
        made = _rounded(estimate * exp(direction * margin))
        if _can_make(goal_at(made), near.x):
            break
        refused = made
    else:
        return []
    stride = 0.01
    while abs(log(made / refused)) > 0.01:
        trial = _rounded(made * exp(-direction * min(stride, abs(log(made / refused)) / 2)))
        if trial in (made, refused):
            break
        if _can_make(goal_at(trial), near.x):
            made, stride = trial, 2 * stride
        else:
            refused = trial
    # The user's own request will start afresh, so the offer must hold without the head start.
    offers = (goal_at(_rounded(made * exp(direction * margin))) for margin in (0, 0.01, 0.04))
    return next(([offer] for offer in offers if _can_make(offer)), [])


def _can_make(goal: CombGoal, start: FloatArray | None = None) -> bool:
    may_be_asked = goal.values[0] <= goal.value <= goal.values[1] and goal.coupling() < tightest(goal.ohms)
    return may_be_asked and _attempt(goal, start).is_solved


def _matched(goal: CombGoal, pair: TemPair) -> FloatArray:
    """The impedance logarithms that suit the terminations at the coupling that `pair` has."""
    return goal.pair(min(max(pair.coupling, 1e-9), 1 - 1e-9)).logarithms()[:2]


def _with_fingers(goal: CombGoal, count: int) -> CombGoal:
    return replace(goal, comb=replace(goal.comb, fingers=count))


def _at_level(goal: CombGoal, ohms: float) -> CombGoal:
    return replace(goal, ohms=(ohms, _rounded(ohms * goal.ohms[1] / goal.ohms[0])))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _ohms(ohms: tuple[float, float]) -> str:
    return f"{ohms[0]:g} ohm" if ohms[0] == ohms[1] else f"{ohms[0]:g} and {ohms[1]:g} ohm"
