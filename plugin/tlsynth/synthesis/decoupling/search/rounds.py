"""The search for the best wiring: many starts, then rounds that refine the best of them.

Every task has a seed of its own and a budget in iterations, and results are taken in order, so the outcome
does not depend on where or when the tasks run.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from math import ceil
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.random import Generator

from tlsynth.runtime.workers import in_order
from tlsynth.synthesis.decoupling.search.problem import Problem

__all__ = ["Found", "Strategy", "improvements"]

_ROUNDS = (4, 3, 2, 2)  # how many candidates each round refines


class _Scored(Protocol):
    """A candidate, of lines or of other parts. Its `wiring` has a `count` of them."""

    @property
    def wiring(self) -> Any: ...

    @property
    def score(self) -> float: ...

    @property
    def rank(self) -> tuple[bool, float]: ...


Found = TypeVar("Found", bound=_Scored)


class Strategy(Protocol[Found]):
    """How to find and improve one kind of topology. The counts are those of the usual effort."""

    @property
    def problem(self) -> Problem: ...

    @property
    def starts(self) -> float: ...

    @property
    def iterations_per_refinement(self) -> float: ...

    def fallback(self) -> Found:
        """What there is before any search."""

    def start(self, random: Generator) -> Found: ...

    def refine(self, best: Found, random: Generator, iterations: int) -> Found: ...

    def polish(self, best: Found) -> Found: ...


class _Task(NamedTuple, Generic[Found]):
    """Refine `parent` for `iterations`, or make a fresh start if there is none."""

    strategy: Strategy[Found]
    seed: tuple[int, ...]
    parent: Found | None = None
    iterations: int = 0


def improvements(
    strategy: Strategy[Found],
    best: Found,
    effort: float,
    seed: int,
    executor: Executor | None,
    progress: Callable[[int, int], None],
) -> Iterator[Found]:
    """Each candidate that is the best so far, beginning with the first to equal `best`."""
    starts = ceil(effort * strategy.starts)
    total, done, pool = starts + sum(_ROUNDS) + 1, 0, [best]
    for number, count in enumerate((starts, *_ROUNDS)):
        if number == 0:
            tasks = [_Task(strategy, (seed, 0, k)) for k in range(count)]
        else:
            pool.sort(key=lambda candidate: -candidate.score)
            parents = [best, *(candidate for candidate in pool if candidate is not best)][:count]
            budget = effort * strategy.iterations_per_refinement
            iterations = ceil(2 * budget if strategy.problem.excess(best.wiring.count) else budget)
            tasks = [_Task(strategy, (seed, number, k), p, iterations) for k, p in enumerate(parents)]
        for task, result in zip(tasks, in_order(executor, _run, tasks), strict=True):
            pool = [result, *(candidate for candidate in pool if candidate is not task.parent)]
            if result.rank >= best.rank:
                best = result
                yield best
            done += 1
            progress(done, total)
    polished = strategy.polish(best)
    if polished.rank > best.rank:
        yield polished
    progress(total, total)


def _run(task: _Task[Found]) -> Found:
    from threadpoolctl import threadpool_limits

    random = np.random.default_rng(task.seed)
    with threadpool_limits(1):  # more threads would round differently, and be slower
        if task.parent is None:
            return task.strategy.start(random)
        return task.strategy.refine(task.parent, random, task.iterations)
