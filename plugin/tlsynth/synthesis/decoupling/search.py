"""The search for the best wiring: many starts, then rounds that thin out and refine the best of them.

Dense starts find the double-tuned optima that sparse ones miss, and most of their lines can go afterwards.
Every task has a seed of its own and a budget in iterations, and results are taken in order, so the outcome
does not depend on where or when the tasks run.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from tlsynth.runtime.workers import in_order
from tlsynth.synthesis.decoupling.merit import Candidate, assess
from tlsynth.synthesis.decoupling.problem import Problem
from tlsynth.synthesis.decoupling.starts import fresh_start, shaken, shortened, with_spares
from tlsynth.synthesis.decoupling.trial import Trial
from tlsynth.synthesis.decoupling.wiring import Wiring

__all__ = ["search"]

_ROUNDS = (4, 3, 2, 2)  # how many candidates each round refines
_ITERATIONS = 200  # of one refinement


class _Task(NamedTuple):
    """Refine `parent` for `iterations`, or make a fresh start if there is none."""

    problem: Problem
    seed: tuple[int, ...]
    parent: Candidate | None = None
    iterations: int = 0


def search(
    problem: Problem,
    construction: Wiring,
    effort: float,
    seed: int,
    executor: Executor | None,
    progress: Callable[[int, int], None],
) -> Iterator[Candidate]:
    """Each candidate that is the best so far. The `construction` is there to fall back on."""
    starts = ceil(effort * min(32, 72 / problem.antennas) * (2 if problem.wants_shortest else 1))
    # More antennas bring more lines to drop, until an iteration becomes too dear.
    budget = effort * _ITERATIONS * min(max(1, problem.antennas / 4), 2 * (8 / problem.antennas) ** 3)
    total, done = starts + sum(_ROUNDS) + 1, 0
    best = assess(problem, construction, problem.reach)
    pool = [best]
    for number, count in enumerate((starts, *_ROUNDS)):
        tasks = [_Task(problem, (seed, number, k)) for k in range(count)]
        if number:
            pool.sort(key=lambda candidate: -candidate.merit)
            parents = [best, *(candidate for candidate in pool if candidate is not best)]
            iterations = ceil(budget * (2 if problem.excess(best.wiring.count) else 1))
            tasks = [
                t._replace(parent=p, iterations=iterations) for t, p in zip(tasks, parents, strict=False)
            ]
        for task, result in zip(tasks, in_order(executor, _run, tasks), strict=True):
            pool = [result, *(candidate for candidate in pool if candidate is not task.parent)]
            if result.rank >= best.rank:
                yield (best := result)
            progress(done := done + 1, total)
    polished = Trial(problem, best.wiring, best.reach).finish(thoroughness=5)
    if polished.rank > best.rank:
        yield polished
    progress(total, total)


def _run(task: _Task) -> Candidate:
    from threadpoolctl import threadpool_limits

    random = np.random.default_rng(task.seed)
    with threadpool_limits(1):  # more threads would round differently, and be slower
        if task.parent is None:
            return _start(task.problem, random)
        return _refine(task.problem, task.parent, random, task.iterations)


def _start(problem: Problem, random: Generator) -> Candidate:
    n = problem.antennas
    is_sparse = problem.excess(n * (n + 4)) > 0 and random.random() < 0.7  # too few lines for two stages
    is_two_stage = random.random() > 0.15 and not (problem.wants_shortest or is_sparse)
    wiring = fresh_start(problem, random, is_two_stage=is_two_stage)
    if is_sparse:
        spares, floors = [1, 3], [0.0, 0.2, 0.5]
    elif n <= 4:
        spares, floors = [3, 8, 8, 16], [0.5, 0.7, 1.0]
    else:  # distant antennas need many weak paths to choose from
        spares, floors = [8, 20, 20], [0.3, 0.5, 0.7]
    wiring = with_spares(wiring, random, n * int(random.choice(spares)))
    # A second resonance pays only in a band wider than one alone can cover.
    trial = Trial(problem, wiring, problem.reach * (1.8 if is_two_stage else 1))
    if problem.wants_shortest and random.random() < 0.8:
        trial.longest = random.uniform(1.2, 2.8)
        trial.wiring = shortened(wiring, random, trial.longest)
        trial.settle(random.choice([0.3, 0.7]), 40)
    else:
        trial.settle(random.choice(floors), 80)
    if is_sparse:
        trial.thin(150)
    return trial.finish()


def _refine(problem: Problem, best: Candidate, random: Generator, iterations: int) -> Candidate:
    """Drop lines while that pays, then try random changes, and keep whatever is better."""
    refusals, batch = 0, max(1, best.wiring.count // 12)
    while iterations > 0:
        trial = Trial(problem, best.wiring, best.reach)
        is_pruning = best.is_nulled and refusals < 2
        if is_pruning:
            chosen = random.permutation(trial.least_useful()[: batch + 1 + 2 * refusals])[:batch]
            trial.wiring = best.wiring.without(np.isin(np.arange(len(best.wiring)), chosen))
            trial.settle(1.0, 15)
        else:
            trial.wiring = with_spares(shaken(problem, best.wiring, random), random, 3 * problem.antennas)
            if problem.wants_shortest:
                own = best.wiring.radians[~best.wiring.is_fixed]
                trial.longest = max(0.5, own.max() * random.uniform(0.6, 1.1))
                trial.wiring = shortened(trial.wiring, random, trial.longest)
            trial.settle(0.0 if best.is_nulled else 0.5, 40)
            trial.thin(100)
        result = trial.finish()
        iterations -= trial.spent
        if result.merit > best.merit and result.is_nulled >= best.is_nulled:
            best, refusals = result, 0
        elif is_pruning and batch > 1:
            batch //= 2
        else:
            refusals += 1
    return best
