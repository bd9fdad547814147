"""Running a search on the user's workers, until it ends or is interrupted."""

from tlsynth.runtime.workers import open_executor
from tlsynth.synthesis.decoupling.options import Workers
from tlsynth.synthesis.decoupling.search.rounds import Found, Strategy, improvements

__all__ = ["INTERRUPTED", "best_found"]

INTERRUPTED = "the search was interrupted: this is the best design so far"


def best_found(
    strategy: Strategy[Found], effort: float, seed: int, workers: Workers
) -> tuple[Found, list[str]]:
    """The best candidate, and any warning about how it was found."""
    best = strategy.fallback()
    progress = workers.progress or (lambda done, total: None)
    try:
        with open_executor(workers.jobs, workers.scheduler) as own:
            for candidate in improvements(strategy, best, effort, seed, workers.executor or own, progress):
                best = candidate
    except KeyboardInterrupt:
        return best, [INTERRUPTED]
    return best, []
