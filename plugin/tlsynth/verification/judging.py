"""Running the comparisons in ngspice, and judging them."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, SimulatorMissing, require_positive
from tlsynth.runtime.ngspice_process import NgspiceWorker, borrowed_worker
from tlsynth.verification.comparisons import DESIGN_TOLERANCE, Comparison
from tlsynth.verification.fixture import Fixture, even_runs
from tlsynth.verification.plan import Plan, default_time_limit, is_undecided, plan
from tlsynth.verification.verdict import Check, Samples, Verdict

__all__ = ["Effort", "compare"]

_MOST_POINTS_AT_ONCE = 5000


@dataclass(frozen=True)
class Effort:
    """What the user set; None leaves a choice to tlsynth."""

    tolerance: float | None = None
    points: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for what, value in (("`tolerance`", self.tolerance), ("`time_limit`", self.time_limit)):
            if value is not None:
                require_positive(what, value)
        if self.points is not None and not (isinstance(self.points, Integral) and self.points >= 1):
            raise InputError(f"`points` must be a whole number from 1, not {self.points!r:.40}")


def compare(
    comparisons: list[Comparison], effort: Effort, progress: Callable[[int, int], None] | None
) -> Verdict:
    plans = [_plan(comparison, effort) for comparison in comparisons]
    total = sum(map(_work, comparisons, plans))
    done = 0

    def advance(points: int) -> None:
        nonlocal done
        done += points
        if progress is not None:
            progress(done, total)

    try:
        with borrowed_worker() as worker:
            runs = [_Run(worker, t, p, effort, advance) for t, p in zip(comparisons, plans, strict=True)]
            for k, comparison in enumerate(comparisons):
                if is_undecided(runs[k].checks, plans[k].drives):
                    plans[k] = plans[k].port_by_port()
                    total += _work(comparison, plans[k])
                    runs[k] = _Run(worker, comparison, plans[k], effort, advance)
    except SimulatorMissing as error:
        return Verdict(reason=str(error))
    notes = [*comparisons[0].subject.notes, *comparisons[0].notes, *runs[0].remarks, *plans[0].notes]
    for comparison, planned in zip(comparisons[1:], plans[1:], strict=True):
        notes += [f"{comparison.label.lower()}: {note}" for note in planned.notes if note not in notes]
    samples = [run.samples if p.gives_whole_matrix else None for run, p in zip(runs, plans, strict=True)]
    return Verdict(
        tuple(check for run in runs for check in run.checks),
        worker.version,
        tuple(notes),
        network=samples[0],
        loaded=samples[1] if samples[1:] else None,
        frequencies=tuple(runs[0].samples.frequencies.tolist()),
    )


def _work(comparison: Comparison, planned: Plan) -> int:
    return len(planned.drives) * (len(planned.frequencies) + (1 if comparison.f0 else 0))


def _size(comparison: Comparison) -> int:
    return comparison.subject.size + (2 * comparison.load.ports**2 if comparison.load else 0)


def _plan(comparison: Comparison, effort: Effort) -> Plan:
    ports = len(comparison.subject.ports) - (comparison.load.ports if comparison.load else 0)
    chosen = plan(comparison.sweep, ports, _size(comparison), effort.points)
    limits.require_matrices(len(chosen.frequencies), ports)
    return chosen


class _Run:
    """From loading a deck to its `checks`. `samples` hold the sweep and f0 in rising order."""

    def __init__(
        self,
        worker: NgspiceWorker,
        comparison: Comparison,
        planned: Plan,
        effort: Effort,
        advance: Callable[[int], None],
    ) -> None:
        self._comparison, self._drives, self._advance = comparison, planned.drives, advance
        self._tolerance = effort.tolerance or comparison.tolerance
        sweep, centre = planned.frequencies, np.array([comparison.f0] if comparison.f0 else [])
        time_limit = effort.time_limit or default_time_limit(_size(comparison), len(sweep))
        self._fixture = Fixture(
            worker, comparison.subject, comparison.load, np.append(sweep, centre), time_limit
        )
        self.checks: list[Check] = []
        self.remarks = self._fixture.remarks

        parts = []
        if sweep.size:
            label = f"{comparison.label} over the sweep" if comparison.f0 else comparison.label
            parts.append(self._judged(comparison.key, label, self._swept(sweep), self._tolerance))
        if centre.size:
            # On a network too large to check port by port, one more analysis takes half a minute.
            if parts and not planned.gives_whole_matrix and comparison.f0 in parts[0].frequencies:
                at_f0 = Samples(centre, parts[0].s[parts[0].frequencies == comparison.f0])
                advance(1)
            else:
                at_f0 = self._swept(centre)
            key, label = f"{comparison.key}_at_f0", f"{comparison.label} at f0"
            parts.insert(0, self._judged(key, label, at_f0, effort.tolerance or DESIGN_TOLERANCE))
        frequencies, first = np.unique(
            np.concatenate([part.frequencies for part in parts]), return_index=True
        )
        self.samples = Samples(frequencies, np.concatenate([part.s for part in parts])[first])
        self._against_theory()

    def _judged(self, key: str, label: str, samples: Samples, tolerance: float) -> Samples:
        expected = self._comparison.expected(samples.frequencies) @ self._drives.T
        self._rerun_doubtful(samples, expected, tolerance)
        self.checks.append(Check.of(key, label, samples, expected, tolerance))
        return samples

    def _swept(self, frequencies: FloatArray) -> Samples:
        used = frequencies.copy()
        waves = np.empty((len(frequencies), self._drives.shape[1], len(self._drives)), dtype=complex)
        for run in even_runs(frequencies):
            for start in range(run.start, run.stop, _MOST_POINTS_AT_ONCE):
                piece = slice(start, min(start + _MOST_POINTS_AT_ONCE, run.stop))
                for column, drive in enumerate(self._drives):
                    used[piece], waves[piece, :, column] = self._fixture.reflect(drive, frequencies[piece])
                    self._advance(piece.stop - piece.start)
        return Samples(used, waves)

    def _rerun_doubtful(self, samples: Samples, expected: np.ndarray, tolerance: float) -> None:
        """A sweep reuses its first pivot order, which can go wrong, above all at quarter and half waves.

        So points that disagree are run again singly, worst first, until one stays the worst.
        """
        errors = np.abs(samples.s - expected).max(axis=1)
        confirmed = tolerance / 2
        for flat in np.argsort(-errors, axis=None):
            point, column = np.unravel_index(flat, errors.shape)
            if errors[point, column] <= confirmed:
                return
            one, drive = samples.frequencies[point : point + 1], self._drives[column]
            for _ in range(2):
                samples.s[point, :, column] = self._fixture.reflect(drive, one)[1][0]
                error = np.abs(samples.s[point, :, column] - expected[point, :, column]).max()
                if error <= tolerance or not self._fixture.take_more_care():
                    break
            confirmed = max(confirmed, error)

    def _against_theory(self) -> None:
        theory = self._comparison.closed_form(self.samples.frequencies)
        if theory is None or not len(theory.frequencies):
            return
        have = self.samples.frequencies
        nearest = np.minimum(np.searchsorted(have, theory.frequencies * (1 - 1e-15)), len(have) - 1)
        simulated = Samples(have[nearest], self.samples.s[nearest])
        expected = theory.s @ self._drives.T
        self.checks.append(Check.of("closed_form", "Closed form", simulated, expected, self._tolerance))
