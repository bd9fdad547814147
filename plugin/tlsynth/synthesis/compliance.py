"""Judging a design, as it is modelled, against what was asked of it.

A request rarely says how good is good enough, so the limits here stand in. The manual states them.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import db, format_value
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.synthesis.family import Compliance

__all__ = [
    "GOOD_DB",
    "LEAST_DIRECTIVITY_DB",
    "Requirement",
    "at_least",
    "band_frequencies",
    "coupler_compliance",
    "judge",
    "loss_requirement",
    "near",
]

GOOD_DB = 20.0  # of return loss, isolation and common-mode rejection
LEAST_DIRECTIVITY_DB = 10.0
_COUPLING_SLACK_DB = 1.0
_MOST_LOSS_DB = 3.0
_BAND_POINTS = 201
_ROUNDING_DB = 0.005  # a miss that would not show in print


class Requirement(NamedTuple):
    """A figure's worst value, and the range that it must lie in. All are in dB."""

    label: str
    value: float
    low: float = -inf
    high: float = inf

    @property
    def miss(self) -> str:
        if self.value < self.low - _ROUNDING_DB:
            return f"under {self.low:.3g} dB"
        return f"over {self.high:.3g} dB" if self.value > self.high + _ROUNDING_DB else ""

    def __str__(self) -> str:
        figure = f"{self.label} {format_value(self.value, 'dB')}"
        return f"{figure} ({self.miss})" if self.miss else figure


def at_least(label: str, waves: ArrayLike, least_db: float = GOOD_DB) -> Requirement:
    """The strongest of `waves` must be so far down."""
    return Requirement(label, float(-db(waves).max()), low=least_db)


def near(label: str, levels_db: FloatArray, wanted_db: float, slack_db: float) -> Requirement:
    farthest = float(levels_db[np.argmax(np.abs(levels_db - wanted_db))])
    return Requirement(label, farthest, wanted_db - slack_db, wanted_db + slack_db)


def loss_requirement(s: ComplexArray) -> Requirement:
    """From the first port to all the others together."""
    return Requirement("loss", float(-db(np.linalg.norm(s[:, 1:, 0], axis=1)).min()), high=_MOST_LOSS_DB)


def band_frequencies(f0: float, bandwidth_percent: float | None) -> FloatArray:
    """The band that was asked for, or else f0 alone."""
    if bandwidth_percent is None:
        return np.array([f0])
    return f0 * (1 + bandwidth_percent / 200 * np.linspace(-1, 1, _BAND_POINTS))


def judge(
    requirements: Iterable[Requirement],
    bandwidth_percent: float | None = None,
    band: Sequence[float] | None = None,
) -> Compliance:
    """The sentence has every figure, with those that miss first. A `band` is in Hz."""
    listed = sorted(requirements, key=lambda requirement: not requirement.miss)
    where = "at f0" if bandwidth_percent is None else f"at worst over {bandwidth_percent:.4g} % of f0"
    if band is not None:
        where = f"at worst from {format_quantity(band[0], 'Hz')} to {format_quantity(band[1], 'Hz')}"
    return Compliance(not listed[0].miss, f"{where}: {', '.join(map(str, listed))}")


def coupler_compliance(
    design: DesignRecord, coupling_db: float, bandwidth_percent: float | None = None, ripple_db: float = 0.0
) -> Compliance:
    s = design.s(band_frequencies(design.f0, bandwidth_percent))
    coupled, isolated = db(s[:, 2, 0]), db(s[:, 3, 0])
    requirements = [
        near("coupling", -coupled, coupling_db, ripple_db + _COUPLING_SLACK_DB),
        at_least("return loss", s.diagonal(axis1=1, axis2=2)),
        Requirement("directivity", float((coupled - isolated).min()), low=LEAST_DIRECTIVITY_DB),
        loss_requirement(s),
    ]
    return judge(requirements, bandwidth_percent)
