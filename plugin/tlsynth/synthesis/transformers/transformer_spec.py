"""What each transformer was asked for, and the values that define it."""

from dataclasses import dataclass

from tlsynth.design import Specification
from tlsynth.synthesis.wound.winding import Winding

__all__ = ["LineTransformerSpec", "QuarterWaveSpec"]


@dataclass(frozen=True, kw_only=True)
class LineTransformerSpec(Winding):
    """A transformer or balun. `ratio` is of the voltages, and `mismatch` the reflection that it leaves."""

    source: float
    load: float
    form: str
    ratio: list[int]
    lines: int
    line_ohm: float
    mismatch: float


@dataclass(frozen=True, kw_only=True)
class QuarterWaveSpec(Specification):
    """`ripple` is the largest reflection that the ideal lines reach over `bandwidth` percent of f0."""

    f0: float
    source: float
    load: float
    sections: int
    response: str
    bandwidth: float | None
    ripple: float | None
    line_ohm: list[float]
