"""A linear frequency sweep."""

from dataclasses import dataclass

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, is_whole, keep_positive
from tlsynth.base.units import parse_range

__all__ = ["Sweep"]


@dataclass(frozen=True)
class Sweep:
    """Equally spaced frequencies, at which a design's results are written.

    Parameters
    ----------
    start, stop : float
        The first and last frequency, in Hz.
    points : int
        How many. There is one exactly when `start` equals `stop`.

    Raises
    ------
    InputError
        The sweep runs downwards, or has more than 1,000,000 points.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.Sweep(1e9, 2e9, 3).frequencies.tolist()
    [1000000000.0, 1500000000.0, 2000000000.0]
    """

    start: float
    stop: float
    points: int = 201

    def __post_init__(self) -> None:
        keep_positive(self, "start", "the sweep's `start`", or_zero=True)
        keep_positive(self, "stop", "the sweep's `stop`")
        if not is_whole(self.points) or self.points < 1:
            raise InputError(f"a sweep needs a whole number of `points`, 1 or more, not {self.points!r:.40}")
        object.__setattr__(self, "points", int(self.points))
        limits.require_within("sweep points", self.points, limits.SWEEP_POINTS)
        if self.start > self.stop:
            raise InputError("a sweep's `start` must be below its `stop`")
        if (self.points == 1) != (self.start == self.stop):
            raise InputError("a sweep has one point exactly when its `start` and `stop` are equal")
        if self.stop - self.start < 1e-10 * self.stop * (self.points - 1):
            raise InputError("the sweep's `points` are too close together to tell apart")

    @classmethod
    def parse(cls, text: str, what: str = "`text`") -> "Sweep":
        """Read `START:STOP:POINTS`, like "0.8GHz:1.2GHz:201". `what` names the text in a refusal."""
        ends, _, points = text.strip().rpartition(":")
        if ends.count(":") != 1 or not (points.isascii() and points.strip().isdigit() and len(points) < 20):
            raise InputError(f"{what}: expected START:STOP:POINTS, like 0.8GHz:1.2GHz:201, not {text!r:.40}")
        start, stop = parse_range(ends, "Hz", what)
        try:
            return cls(start, stop, int(points))
        except InputError as error:  # here they are parts of one text, and no arguments
            raise InputError(f"{what}: {str(error).replace('`', '')}") from None

    @property
    def frequencies(self) -> FloatArray:
        """In Hz."""
        return np.linspace(self.start, self.stop, self.points)
