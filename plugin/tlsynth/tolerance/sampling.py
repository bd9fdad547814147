"""Drawing samples and judging them, in tasks that any worker may take.

Sample n is a fixed stretch of one random stream, and the tasks depend on the design alone. So a seed gives
the same result however the work is shared, and a task that is lost can be run again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block
from tlsynth.tolerance.criteria import Criterion
from tlsynth.tolerance.measures import SolvedSamples
from tlsynth.tolerance.variation import Variation

__all__ = ["KEPT", "MOST_WORST", "Tally", "YieldStudy"]

KEPT = 20_000  # samples whose errors are kept, for percentiles and the plot
_SIGMAS = 3.0
_LARGEST_BATCH, _SMALLEST_TASK = 1024, 128
MOST_WORST = 20


class Tally(NamedTuple):
    """A summary of consecutive samples that does not grow with their number."""

    samples: int
    passed: int
    broken: int
    passed_each: np.ndarray
    largest: FloatArray
    kept: FloatArray
    worst: list[tuple[float, int]]  # the share of its allowance that a sample uses, and its number

    def then(self, later: "Tally") -> "Tally":
        return Tally(
            self.samples + later.samples,
            self.passed + later.passed,
            self.broken + later.broken,
            self.passed_each + later.passed_each,
            np.maximum(self.largest, later.largest),
            np.vstack([self.kept, later.kept]) if len(later.kept) else self.kept,
            sorted(self.worst + later.worst, key=lambda pair: -pair[0])[:MOST_WORST],
        )


@dataclass(frozen=True)
class YieldStudy:
    """All that a worker needs. `split` is `variation` with its balanced port split, if a criterion asks."""

    variation: Variation
    split: Variation | None
    load: Block | None
    criteria: list[Criterion]
    frequencies: FloatArray
    seed: int

    @property
    def allowances(self) -> FloatArray:
        return np.array([criterion.allowance for criterion in self.criteria])

    def seen_by(self, criterion: Criterion) -> Variation:
        return self.split if self.split and criterion.is_split else self.variation

    def batches(self, numbers: range) -> Iterator[range]:
        """As many as are solved at once."""
        return _pieces(numbers, min(self.variation.batch_size, _LARGEST_BATCH))

    def tasks(self, count: int) -> Iterator[range]:
        """As many as are worth sending to a worker, along with the whole study."""
        return _pieces(range(count), max(_SMALLEST_TASK, min(self.variation.batch_size, _LARGEST_BATCH)))

    def draw(self, samples: range) -> FloatArray:
        """Deviations as [sample, variable]: normal, and cut off at the tolerance."""
        variables = len(self.variation.variables)
        stream = np.random.PCG64(self.seed).advance(samples.start * variables)
        uniform = np.random.Generator(stream).random((len(samples), variables))
        tail = ndtr(-_SIGMAS)
        return ndtri(tail + uniform * (1 - 2 * tail)) / _SIGMAS

    def errors(self, deviations: FloatArray, frequencies: FloatArray | None = None) -> FloatArray:
        """[frequency, sample, criterion] for one batch, at the specification's frequencies by default."""
        return self._judge(deviations, self.frequencies if frequencies is None else frequencies)[0]

    def tally(self, samples: range) -> Tally:
        return reduce(Tally.then, map(self._tally, self.batches(samples)))

    def corners(self, variables: range) -> FloatArray:
        """[variable, criterion]: the larger error with each variable alone at either end of its tolerance."""
        count = len(self.variation.variables)
        alone = (np.eye(len(batch), count, batch.start) for batch in self.batches(variables))
        return np.vstack([np.maximum(self.errors(ends), self.errors(-ends)).max(axis=0) for ends in alone])

    def _tally(self, samples: range) -> Tally:
        errors, is_broken = self._judge(self.draw(samples), self.frequencies)
        errors = errors.max(axis=0)
        passes = errors <= self.allowances
        shares = (errors / self.allowances).max(axis=1)
        worst = np.argsort(-shares, kind="stable")[:MOST_WORST]
        return Tally(
            len(samples),
            int((passes.all(axis=1) & ~is_broken).sum()),
            int(is_broken.sum()),
            passes.sum(axis=0),
            errors.max(axis=0),
            errors[: max(0, KEPT - samples.start)],
            [(float(shares[index]), samples[index]) for index in worst],
        )

    def _judge(self, deviations: FloatArray, frequencies: FloatArray) -> tuple[FloatArray, np.ndarray]:
        values = self.variation.values(deviations)
        errors = np.empty((len(frequencies), len(deviations), len(self.criteria)))
        for variation in dict.fromkeys(map(self.seen_by, self.criteria)):
            for point, network in enumerate(variation.scattering(values, frequencies)):
                solved = SolvedSamples.of(network, self.load, frequencies[point])
                for k, criterion in enumerate(self.criteria):
                    if self.seen_by(criterion) is variation:
                        errors[point, :, k] = criterion.errors(solved)
        return errors, values.is_broken


def _pieces(numbers: range, size: int) -> Iterator[range]:
    return (numbers[start : start + size] for start in range(0, len(numbers), size))
