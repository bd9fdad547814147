"""The search for copper that meets its goal, in few field solutions.

Each step minimises the goal on a model of the copper, within a radius in which that model is trusted. The
model is the fitted surrogate, corrected to agree with the latest field solution and, through a linear term,
with the earlier ones nearby. When it misleads, and the knobs are few, each is probed in the field solver.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import least_squares

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.tuning.surrogate import Surrogate
from tlsynth.tuning.targets import Goal
from tlsynth.tuning.trials import ANCHOR, Bench, Drawn, Trial

__all__ = ["Search"]

_FIRST_RADIUS, _LEAST_RADIUS, _FAR = 0.3, 0.004, 0.5
_PROBE = 0.04  # well above the solver's noise, which comes from meshing each trial afresh
_NOISE = 0.015  # trials closer than this tell nothing about the slopes
_MOST_STEPS, _MOST_PROBED = 24, 16
_MOST_REFUSALS = 8
_DAMPING, _MOST_DAMPING = 2.0, 30.0
_NEGLIGIBLE = 0.03  # of cost
_COMFORTABLE = 0.7  # the part of a limit at f0 beyond which too little is left for the solver's error
_DIFFERENCE = 1e-6


class _Model:
    """S near the trial `at`, as a function of the setting."""

    def __init__(self, surrogate: Surrogate, at: Trial, others: Sequence[Trial]) -> None:
        surrogate.fit(at.setting, at.inner)
        self._surrogate, self._at = surrogate, at
        self._offset = at.inner - surrogate.s(at.setting)
        self._linear = np.zeros((len(at.setting), *at.s.shape), dtype=complex)
        if others:
            steps = np.array([other.setting - at.setting for other in others])
            misses = np.array([other.inner - self._offset - surrogate.s(other.setting) for other in others])
            # A far trial says less about the slope here, as the error that is not linear grows with it.
            doubt = _NOISE + 3 * np.sum(steps**2, axis=1)
            self._linear = np.tensordot(
                steps.T @ np.linalg.inv(steps @ steps.T + np.diag(doubt**2)), misses, 1
            )

    def s(self, setting: FloatArray) -> ComplexArray:
        linear = np.tensordot(setting - self._at.setting, self._linear, 1)
        return (self._surrogate.s(setting) + self._offset + linear) * self._at.turns

    def slopes(self, setting: FloatArray) -> ComplexArray:
        return (self._surrogate.slopes(setting) + self._linear) * self._at.turns


class Search:
    def __init__(self, bench: Bench, first: Trial) -> None:
        self.bench, self.best, self._history = bench, first, [first]
        self._surrogate = Surrogate(bench.knobs, bench.goal.frequencies)

    def falls_short(self, share: float = _COMFORTABLE) -> bool:
        """Whether an error at f0 is over that `share` of its limit. In a band, where the circuit itself may
        lie near a limit, it is enough to be within it."""
        return self.bench.goal.strain(self.best.s) > (1 if self.bench.goal.is_band else share)

    def descend(self, moves_parts: bool = False) -> Iterator[Trial]:
        """Each trial as it is solved, until nothing more is to be gained."""
        free = ~self.bench.knobs.are_parts | moves_parts
        yield from self._probe(self._surrogate.unseen)
        radius, failures, probed = _FIRST_RADIUS, 0, None
        for _ in range(_MOST_STEPS):
            at, model = self.best, self._model()
            drawn = self._proposal(model, free, radius)
            hoped = at.cost - self.bench.cost(drawn.setting, model.s(drawn.setting))
            is_stuck = hoped < _NEGLIGIBLE + (0.1 if at.is_met else 0.02) * at.cost
            if not is_stuck:
                (trial,) = self._solved([drawn])
                yield trial
                length = np.abs(trial.setting - at.setting).max()
                share = (at.cost - trial.cost) / hoped
                failures = 0 if share > 0.1 else failures + 1
                if share < 0.25:
                    radius = length / 2
                elif share > 0.6:
                    radius = min(_FIRST_RADIUS, max(radius, 2 * length))
                is_stuck = radius < _LEAST_RADIUS or failures > (1 if self.best.is_met else 3)
            is_new = probed is None or np.abs(self.best.setting - probed).max() > 2 * _PROBE
            if (is_stuck or failures > 1) and self.falls_short() and is_new and free.sum() <= _MOST_PROBED:
                probed, radius, failures = self.best.setting, max(radius, _FIRST_RADIUS / 2), 0
                yield from self._probe(np.flatnonzero(free))
            elif is_stuck:
                return

    def far_starts(self) -> list[Drawn]:
        """Copper on either side of the best, in the direction that the goal notices least."""
        at, is_copper = self.best, ~self.bench.knobs.are_parts
        if not 1 < is_copper.sum() <= _MOST_PROBED:
            return []
        model = self._model()
        slopes = _residual_slopes(model, self.bench.goal, at.setting)[:, is_copper]
        direction = np.zeros(len(at.setting))
        direction[is_copper] = np.linalg.svd(slopes)[2][-1]
        direction *= _FAR / direction[np.abs(direction).argmax()]
        ends = (np.clip(at.setting + sign * direction, *self.bench.knobs.bounds) for sign in (1, -1))
        starts = (self._as_far_as_fits(at.drawn, end - at.setting, (1, 0.7)) for end in ends)
        return [start for start in starts if start is not at.drawn]

    def _model(self) -> _Model:
        return _Model(
            self._surrogate, self.best, [trial for trial in self._history if trial is not self.best]
        )

    def _probe(self, knobs: np.ndarray) -> Iterator[Trial]:
        """A small step of each of `knobs` by itself, in whichever direction can be drawn."""
        at, (low, high), candidates = self.best.drawn, self.bench.knobs.bounds, []
        for knob in knobs:
            for step in (_PROBE, -_PROBE):
                setting = at.setting + step * (np.arange(len(low)) == knob)
                drawn = self.bench.draw(setting, at) if low[knob] <= setting[knob] <= high[knob] else None
                if drawn and drawn.setting[knob] != at.setting[knob]:
                    candidates.append(drawn)
                    break
        yield from self._solved(candidates)

    def _solved(self, candidates: list[Drawn]) -> list[Trial]:
        solved = self.bench.solve(candidates)
        self._history += solved
        for trial in solved:
            if trial.beats(self.best):
                self.best = trial
        return solved

    def _proposal(self, model: _Model, free: np.ndarray, radius: float) -> Drawn:
        """The model's best that can be drawn. Only the knobs that the drawing refuses are held back."""
        at, knobs, goal = self.best.drawn, self.bench.knobs, self.bench.goal
        low, high = np.clip(knobs.bounds, at.setting - radius * free, at.setting + radius * free)
        for part in np.flatnonzero(free & knobs.are_parts) if knobs.series else ():
            # The other parts and the copper make up for the rounding of each.
            low[part] = high[part] = knobs.rounded(_minimum(model, goal, at.setting, low, high))[part]
        for _ in range(_MOST_REFUSALS):
            wanted = _minimum(model, goal, at.setting, low, high)
            if drawn := self.bench.draw(wanted, at):
                return drawn
            step = wanted - at.setting
            for knob in self._refused(at, step):
                (high if step[knob] > 0 else low)[knob] = at.setting[knob] + step[knob] * 0.3
        return self._as_far_as_fits(at, step, (0.5, 0.25, 0.1))

    def _refused(self, at: Drawn, step: FloatArray) -> list[int]:
        """Knobs without whose part of `step` the rest of it can be drawn, found by halving."""
        setting, refused = at.setting.copy(), []
        waiting = np.array_split(np.flatnonzero(step), 2)
        while waiting:
            knobs = waiting.pop(0)
            moved = setting.copy()
            moved[knobs] += step[knobs]
            if not len(knobs) or self.bench.draw(moved, at):
                setting = moved
            elif len(knobs) == 1:
                refused.append(int(knobs[0]))
            else:
                waiting[:0] = np.array_split(knobs, 2)
        return refused

    def _as_far_as_fits(self, at: Drawn, step: FloatArray, shares: Sequence[float]) -> Drawn:
        for share in shares:
            if drawn := self.bench.draw(at.setting + share * step, at):
                return drawn
        return at


def _residual_slopes(model: _Model, goal: Goal, setting: FloatArray) -> FloatArray:
    """[residual, knob]"""
    s = model.s(setting)
    return (goal.residuals(s + _DIFFERENCE * model.slopes(setting)) - goal.residuals(s)).T / _DIFFERENCE


def _minimum(
    model: _Model,
    goal: Goal,
    start: FloatArray,
    low: FloatArray,
    high: FloatArray,
) -> FloatArray:
    free, start = high - low > 1e-9, np.clip(start, low, high)
    if not free.any():
        return start
    # A model is trusted less the farther it is from the goal (Levenberg's damping).
    damping = np.sqrt(min(1 + _DAMPING * np.sum(goal.residuals(model.s(start)) ** 2), _MOST_DAMPING))

    def whole(values: FloatArray) -> FloatArray:
        setting = start.copy()
        setting[free] = values
        return setting

    def residuals(values: FloatArray) -> FloatArray:
        return np.concatenate(
            [goal.residuals(model.s(whole(values))), ANCHOR * values, damping * (values - start[free])]
        )

    def jacobian(values: FloatArray) -> FloatArray:
        slopes, unit = _residual_slopes(model, goal, whole(values))[:, free], np.eye(len(values))
        return np.vstack([slopes, ANCHOR * unit, damping * unit])

    # The solver's first step is as long as its start is far from zero, so it counts from just beside that.
    origin = start[free] - 0.02
    bounds = low[free] - origin, high[free] - origin
    found = least_squares(
        lambda x: residuals(x + origin),
        np.clip(start[free] - origin, *bounds),
        lambda x: jacobian(x + origin),
        bounds,
        ftol=1e-4,
        max_nfev=80,
    )
    return whole(found.x + origin)
