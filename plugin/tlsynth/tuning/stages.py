"""Tuning in stages, so that a design is changed no more than its goal requires."""

from collections.abc import Generator, Iterator

from tlsynth.tuning.output_steps import with_output_steps
from tlsynth.tuning.space_mapping import Search
from tlsynth.tuning.trials import Bench, Drawn, Trial

__all__ = ["tuning_trials"]

# The part of each limit that is good enough. Steps cost nothing, and a fresh start costs many solutions.
_WITHOUT_STEPS, _FROM_NEARBY = 0.5, 0.85


def tuning_trials(bench: Bench, first: Trial) -> Iterator[Trial]:
    """Every trial after the `first`, as it is solved. Each stage runs only if those before it fall short.

    The design's own copper moves first. Then a divider gets steps at its outputs. Then the chip parts change.
    Last, the search starts again from far along the valley that it has stopped in.
    """
    search = Search(bench, first)
    yield from search.descend()
    stepped = with_output_steps(bench.knobs.design) if search.falls_short(_WITHOUT_STEPS) else None
    if stepped and (wider := bench.of_variant(stepped)):
        search = yield from _better(
            search, wider, wider.like(search.bench, search.best.drawn), moves_parts=False
        )
    if search.falls_short() and bench.knobs.are_parts.any():
        yield from search.descend(moves_parts=True)
    if search.falls_short(_FROM_NEARBY):
        for start in search.far_starts():
            search = yield from _better(search, search.bench, start, moves_parts=True)
            if not search.falls_short(_FROM_NEARBY):
                break


def _better(
    search: Search, bench: Bench, start: Drawn, *, moves_parts: bool
) -> Generator[Trial, None, Search]:
    """Search anew from `start`, and return the search that has done better."""
    (first,) = bench.solve([start])
    yield first
    other = Search(bench, first)
    yield from other.descend(moves_parts)
    return other if other.best.beats(search.best) else search
