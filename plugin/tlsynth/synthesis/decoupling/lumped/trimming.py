"""Which few parts to trim, so that a network built from parts with a tolerance can be brought back.

A part with voltages v and currents i, whose admittance grows by the share d, changes S by -d i v^T / 2. So to
first order, trimming is linear least squares, and trimmers are picked one by one for the error they remove.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.analysis.stress import PartResponse
from tlsynth.base.arrays import FloatArray

__all__ = ["TOLERANCE_PERCENT", "Trimmer", "Trimming", "plan_trimming"]

TOLERANCE_PERCENT = 2  # at three standard deviations, as in a yield
_BUILDS, _QUANTILE = 400, 0.9
_GOOD_ENOUGH_DB = -25
_RELUCTANCE = 0.2  # a trim of 10 % costs as much as a reflection of 0.02, so that weak parts are not chosen
_INDUCTOR_HANDICAP = 0.5  # a capacitor is far easier to trim


class Trimmer(NamedTuple):
    """`reach` is the share of its value that it must cover either way, with all the trimmers in use.

    `error_db` is the error that remains with this trimmer and those before it.
    """

    name: str
    reach: float
    error_db: float


class Trimming(NamedTuple):
    """An error is the largest singular value of the change in S, which nine builds in ten stay below."""

    untrimmed_db: float
    trimmers: list[Trimmer]


def plan_trimming(responses: Mapping[str, PartResponse], inductors: set[str]) -> Trimming:
    """From each part's response at f0. There is at least one trimmer, and at most two for each antenna."""
    names = list(responses)
    changes = np.array([np.outer(r.current[0, 0], r.voltage[0, 0]) / 2 for r in responses.values()])
    antennas, slopes = changes.shape[1], changes.reshape(len(names), -1).view(float)
    deviations = np.random.default_rng(0).normal(0, TOLERANCE_PERCENT / 300, (_BUILDS, len(names)))
    errors = deviations @ slopes

    def error_db(left: FloatArray) -> float:
        worst = np.linalg.norm(left.view(complex).reshape(-1, antennas, antennas), 2, axis=(1, 2))
        return float(db(np.quantile(worst, _QUANTILE)))

    def trims(chosen: list[int], wrong: FloatArray) -> FloatArray:
        rows = slopes[chosen]
        return np.linalg.solve(rows @ rows.T + _RELUCTANCE**2 * np.eye(len(rows)), rows @ wrong.T).T

    chosen: list[int] = []
    remaining: list[float] = []
    weights, left = np.array([_INDUCTOR_HANDICAP if name in inductors else 1 for name in names]), slopes
    while len(chosen) < min(2 * antennas, len(names)) and min(remaining, default=0) > _GOOD_ENOUGH_DB:
        overlaps = left @ left.T
        removed = weights * (overlaps**2).sum(axis=1) / (overlaps.diagonal() + _RELUCTANCE**2)
        removed[chosen] = -1
        chosen.append(int(removed.argmax()))
        left = slopes - trims(chosen, slopes) @ slopes[chosen]
        remaining.append(error_db(deviations @ left))
    reaches = 3 * trims(chosen, errors).std(axis=0)
    rows = zip(chosen, reaches.tolist(), remaining, strict=True)
    return Trimming(error_db(errors), [Trimmer(names[k], reach, level) for k, reach, level in rows])
