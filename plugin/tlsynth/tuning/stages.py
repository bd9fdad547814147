"""Tuning in stages, so that a design is changed no more than its goal requires."""

from collections.abc import Iterator

from tlsynth.tuning.output_steps import with_output_steps
from tlsynth.tuning.search import Search
from tlsynth.tuning.trials import Bench, Trial

__all__ = ["tuning_trials"]

_COMFORTABLE = 0.6  # the part of each limit beyond which too little is left for the solver's error


def tuning_trials(bench: Bench, first: Trial) -> Iterator[Trial]:
    """Every trial after the `first`, as it is solved.

    The design's own copper moves first. Then a divider gets steps at its outputs. Resistors change last.
    """
    search = Search(bench, first)
    yield from search.descend()
    if bench.goal.strain(search.best.s) > _COMFORTABLE:
        stepped = with_output_steps(bench.knobs.design)
        if stepped and (wider := bench.of_variant(stepped)):
            (start,) = wider.solve([wider.as_drawn])
            yield start
            other = Search(wider, start)
            yield from other.descend()
            if not search.best.is_met or other.best.beats(search.best):
                search = other
    if not search.best.is_met and search.bench.knobs.are_resistors.any():
        yield from search.descend(moves_resistors=True)
