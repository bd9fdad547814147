"""The outcome of a yield run, as data that the terminal, JSON and the plot show alike."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.special import betaincinv

from tlsynth.analysis.figures import Column, Table
from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import describe
from tlsynth.tolerance.criteria import Criterion
from tlsynth.tolerance.sampling import KEPT, Tally, YieldStudy
from tlsynth.tolerance.tolerances import LABELS, LENGTHS, Tolerances
from tlsynth.tolerance.variation import Variable
from tlsynth.verification.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Sensitivity", "WorstSample", "YieldEstimate", "confidence_interval"]

_CONFIDENCE = 0.95


def confidence_interval(passed: int, samples: int) -> tuple[float, float]:
    """Clopper and Pearson's exact interval, which also holds when none or all pass."""
    tail, failed = (1 - _CONFIDENCE) / 2, samples - passed
    low = betaincinv(passed, failed + 1, tail) if passed else 0.0
    high = betaincinv(passed + 1, failed, 1 - tail) if failed else 1.0
    return float(low), float(high)


class Sensitivity(NamedTuple):
    """With `variable` alone at the end of its tolerance, `criterion` loses `percent` of its allowance."""

    variable: Variable
    criterion: Criterion
    error: float
    percent: float


@dataclass
class WorstSample:
    """Where a sample comes off worst, with the solver's error there and ngspice's."""

    number: int
    frequency: float
    criterion: Criterion
    error: float
    simulated: float | None = None


@dataclass(frozen=True, repr=False, eq=False)
class YieldEstimate:
    """How many random boards met a specification, and why the others did not. `estimate_yield` returns one.

    Attributes
    ----------
    pass_rate : float
        The share of the samples that met every limit, from 0 to 1.
    interval : (float, float)
        The 95 % confidence interval of the pass rate. It covers sampling error only.
    headline : str
        Both, in one line.
    verdict : Verdict
        Whether ngspice agrees with the solver on the worst samples. It says nothing of whether they pass.
    notes, warnings : list of str

    Examples
    --------
    >>> import tlsynth
    >>> estimate = tlsynth.estimate_yield(tlsynth.wilkinson(f0=1e9), samples=100, confirm=0)
    >>> estimate.pass_rate, round(estimate.interval[0], 3)
    (1.0, 0.964)
    >>> [table.key for table in estimate.tables()]
    ['tolerances', 'specification', 'sensitivities', 'worst_samples']
    """

    design: DesignRecord
    study: YieldStudy
    tolerances: Tolerances
    tally: Tally
    nominal: FloatArray
    sensitivities: list[Sensitivity]
    worst: list[WorstSample]
    verdict: Verdict
    warnings: list[str]

    @property
    def pass_rate(self) -> float:
        """From 0 to 1."""
        return self.tally.passed / self.tally.samples

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % confidence interval of the pass rate."""
        return confidence_interval(self.tally.passed, self.tally.samples)

    @property
    def headline(self) -> str:
        low, high = self.interval
        line = (
            f"Yield: {100 * self.pass_rate:.2f} % (95 % confidence: {100 * low:.2f} to {100 * high:.2f} %); "
            f"{self.tally.passed:,} of {self.tally.samples:,} samples pass"
        )
        if any(criterion.is_eased for criterion in self.study.criteria):
            line += " the eased limits"
        return line

    def __repr__(self) -> str:
        return f"<{self.headline}>"

    @property
    def notes(self) -> list[str]:
        board = self.design.board
        lines = "" if self.design.circuit.is_lossy else "are ideal and "
        notes = [describe(board) if board else f"there is no board, so the lines {lines}have no etch"]
        notes += [
            f"the usual limit on {criterion.label} is eased to {criterion.limit:g} "
            f"{criterion.unit}, to leave the nominal design some room; give your own limits"
            for criterion in self.study.criteria
            if criterion.is_eased
        ]
        notes += dict.fromkeys(criterion.note for criterion in self.study.criteria if criterion.note)
        if self.tally.samples > KEPT:
            notes.append(f"medians and the plot are of the first {KEPT:,} samples")
        return notes

    def tables(self) -> list[Table]:
        """The tolerances, the specification, the sensitivities and the worst samples, as they are printed."""
        return [self._tolerances(), self._specification(), self._sensitivities(), self._worst()]

    def as_json(self) -> dict[str, Any]:
        """Everything as plain JSON values, with a list of rows for each table."""
        return {
            "name": self.design.name,
            "family": self.design.family,
            "samples": self.tally.samples,
            "seed": self.study.seed,
            "passed": self.tally.passed,
            "broken": self.tally.broken,
            "pass_rate": self.pass_rate,
            "confidence": _CONFIDENCE,
            "confidence_interval": list(self.interval),
            "frequencies_hz": self.study.frequencies.tolist(),
            **{table.key: table.records() for table in self.tables()},
            "notes": self.notes,
            "warnings": self.warnings,
            "validation": self.verdict.as_json(),
        }

    def plot(self) -> Figure:
        """The spread over frequency, a histogram per criterion and the sensitivities."""
        from tlsynth.tolerance.spread_plot import spread_plot

        return spread_plot(self)

    def _tolerances(self) -> Table:
        rows = [
            (LABELS[kind], round(size * 1e6, 9), "um") if kind in LENGTHS else (LABELS[kind], size, "%")
            for kind, size in vars(self.tolerances).items()
            if kind in self.study.variation.kinds
        ]
        columns = _columns(name="Of", tolerance="+/-", unit="Unit")
        return Table("tolerances", "Tolerances (three standard deviations)", columns, rows)

    def _specification(self) -> Table:
        rows: list[tuple] = []
        for k, criterion in enumerate(self.study.criteria):
            errors = (self.nominal[k], np.median(self.tally.kept[:, k]), self.tally.largest[k])
            bound = "at least" if criterion.is_minimum else "at most"
            passing = 100 * int(self.tally.passed_each[k]) / self.tally.samples
            figures = map(criterion.figure, errors)
            rows.append((criterion.label, bound, criterion.limit, criterion.unit, *figures, passing))
        columns = _columns(criterion="Criterion", bound="", limit="Limit", unit="Unit")
        columns += _columns(nominal="Nominal", median="Median", worst="Worst")
        columns.append(Column("pass_percent", "Pass", "%"))
        low, high = (format_quantity(f, "Hz", 7) for f in self.study.frequencies[[0, -1]])
        where = f"at {low}" if low == high else f"from {low} to {high}"
        return Table("specification", f"Specification {where}", columns, rows)

    def _sensitivities(self) -> Table:
        rows = [
            (variable.name, percent, criterion.label, criterion.figure(error), criterion.unit)
            for variable, criterion, error, percent in self.sensitivities
        ]
        columns = [Column("name", "Variable"), Column("allowance_percent", "Uses", "%")]
        columns += _columns(criterion="Of the allowance for", value="Which becomes", unit="Unit")
        return Table("sensitivities", "Sensitivities, each variable alone at its tolerance", columns, rows)

    def _worst(self) -> Table:
        rows = []
        for sample in self.worst:
            criterion, figure = sample.criterion, sample.criterion.figure
            simulated = None if sample.simulated is None else figure(sample.simulated)
            rows.append(
                (
                    sample.number,
                    sample.frequency,
                    criterion.label,
                    figure(sample.error),
                    simulated,
                    criterion.unit,
                )
            )
        columns = [Column("sample", "Sample"), Column("frequency_hz", "At", "Hz")]
        columns += _columns(criterion="Criterion", value="Solver", ngspice="ngspice", unit="Unit")
        return Table("worst_samples", "Worst samples", columns, rows)


def _columns(**labels: str) -> list[Column]:
    return [Column(key, label) for key, label in labels.items()]
