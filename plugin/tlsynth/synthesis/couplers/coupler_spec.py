"""What every coupler is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import log10
from numbers import Real

from tlsynth.base.errors import InputError, require_positive
from tlsynth.design import Specification
from tlsynth.synthesis.request_checks import ETCHED_OHMS, hard_to_build, require_between

__all__ = [
    "EQUAL_SPLIT_DB",
    "BranchLineSpec",
    "CoupledPairSpec",
    "CouplerSpec",
    "coupler_spec",
    "line_warnings",
]

EQUAL_SPLIT_DB = 10 * log10(2)


@dataclass(frozen=True, kw_only=True)
class CouplerSpec(Specification):
    coupling_db: float
    f0: float
    z0: float

    @property
    def coupled_fraction(self) -> float:
        """The share of the input power that reaches the coupled port."""
        return 0.5 if self.coupling_db == EQUAL_SPLIT_DB else 10 ** (-self.coupling_db / 10)


@dataclass(frozen=True, kw_only=True)
class BranchLineSpec(CouplerSpec):
    sections: int
    series_ohm: list[float]
    branch_ohm: list[float]


@dataclass(frozen=True, kw_only=True)
class CoupledPairSpec(CouplerSpec):
    """Over `bandwidth` percent of f0 the coupling strays by `ripple_db`. A flat design has neither."""

    sections: int
    bandwidth: float | None
    ripple_db: float | None
    even_ohm: list[float]
    odd_ohm: list[float]


def coupler_spec(coupling_db: float | None, f0: float, z0: float) -> CouplerSpec:
    """The checked request. No coupling means the equal split, 3.0103 dB."""
    if isinstance(coupling_db, Real) and coupling_db == 0:
        raise InputError("`coupling_db` of 0 dB leaves nothing for the through port; it must be above 0 dB")
    if isinstance(coupling_db, Real) and -100 <= coupling_db < 0:
        raise InputError(
            f"`coupling_db` is a loss, so it must be above 0 dB; did you mean {-float(coupling_db):g}?"
        )
    coupling_db = EQUAL_SPLIT_DB if coupling_db is None else coupling_db
    return CouplerSpec(
        coupling_db=require_between("`coupling_db`", coupling_db, 0.1, 100, "dB"),
        f0=require_positive("`f0`", f0),
        z0=require_positive("`z0`", z0),
    )


def line_warnings(impedances: Iterable[float], spec: CouplerSpec, otherwise: str) -> tuple[str, ...]:
    """Warn of lines that are hard to etch, and name the family that suits this coupling and z0."""
    coupling_db = spec.coupling_db
    if not ETCHED_OHMS[0] <= spec.z0 <= ETCHED_OHMS[1]:
        advice = "at this z0 use quadrature, or design for 50 ohm and connect quarter-wave transformers"
    elif coupling_db >= 10:
        advice = "for so weak a coupling use coupled-line or lumped-coupler"
    elif coupling_db > 6:
        advice = "for this coupling use lumped-coupler or interdigital"
    elif coupling_db < 2:
        other = -10 * log10(1 - spec.coupled_fraction)
        family = "coupled-line" if other >= 10 else "lumped-coupler"
        advice = f"use {family} at {other:.4g} dB, and swap its through and coupled ports"
    else:
        advice = otherwise
    return hard_to_build(impedances, advice, advice)
