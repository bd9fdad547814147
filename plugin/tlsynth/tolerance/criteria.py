"""What a sample must meet. A criterion turns a figure into an error that must stay within an allowance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import db
from tlsynth.analysis.port_figures import split_balanced_port
from tlsynth.base.arrays import FloatArray
from tlsynth.design import DesignRecord
from tlsynth.tolerance.measures import SolvedSamples

__all__ = ["Criterion", "as_measured", "nominal_errors"]


@dataclass(frozen=True)
class Criterion:
    """A `limit` on every figure that `measure` gives. It goes to workers, so `measure` must pickle.

    A figure in dB may be judged as an amplitude, which has a slope at the bottom of a null: `wave_sign` is 1
    for a level, -1 for a loss, and 0 to judge the figure as it is. The error is zero where that value is
    `origin`. A criterion that `is_split` sees the last, floating port as two grounded ones.
    """

    label: str
    unit: str
    measure: Callable[[SolvedSamples], FloatArray]
    limit: float = 0.0
    is_minimum: bool = False
    wave_sign: int = 0
    origin: float = 0.0
    is_split: bool = False
    is_eased: bool = False
    note: str = ""

    @property
    def allowance(self) -> float:
        return float(self._error(self.limit))

    def errors(self, solved: SolvedSamples) -> FloatArray:
        """The worst for each sample."""
        figures = self.measure(solved)
        return self._error(figures.min(axis=1) if self.is_minimum else figures.max(axis=1))

    def shown(self, errors: ArrayLike) -> FloatArray:
        """Errors as the figures that users know."""
        values = self.origin + self._direction * np.asarray(errors)
        return self.wave_sign * db(values) if self.wave_sign else values

    def figure(self, error: float) -> float:
        """The same for one, without the noise of rounding."""
        return round(float(self.shown(error)), 3) + 0.0

    @property
    def _direction(self) -> int:
        """1 if the judged value grows as a sample gets worse, and -1 if it falls."""
        return (-1 if self.is_minimum else 1) * (self.wave_sign or 1)

    def _error(self, figures: FloatArray | float) -> FloatArray:
        values = 10 ** (self.wave_sign * figures / 20) if self.wave_sign else figures
        return self._direction * (np.asarray(values) - self.origin)


def as_measured(design: DesignRecord, is_split: bool) -> DesignRecord:
    return replace(design, circuit=split_balanced_port(design.circuit)) if is_split else design


def nominal_errors(design: DesignRecord, criteria: list[Criterion], frequencies: FloatArray) -> FloatArray:
    """The design's own error for each criterion, at its worst frequency."""
    solved = {
        is_split: [
            SolvedSamples.of(s[None], design.load, frequency)
            for s, frequency in zip(as_measured(design, is_split).s(frequencies), frequencies, strict=True)
        ]
        for is_split in {criterion.is_split for criterion in criteria}
    }
    return np.array([max(c.errors(point)[0] for point in solved[c.is_split]) for c in criteria])
