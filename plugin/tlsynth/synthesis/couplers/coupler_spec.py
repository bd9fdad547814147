"""What every coupler is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from math import hypot, log10, pi, sqrt
from numbers import Real

from tlsynth.base.errors import InputError, require_positive
from tlsynth.design import Specification
from tlsynth.synthesis.bought_parts import PartsSpec
from tlsynth.synthesis.request_checks import ETCHED_OHMS, hard_to_build, require_between
from tlsynth.synthesis.standard_values import values_around

__all__ = [
    "EQUAL_SPLIT_DB",
    "BranchLineSpec",
    "CoupledPairSpec",
    "CouplerSpec",
    "LumpedCouplerSpec",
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


@dataclass(frozen=True, kw_only=True)
class LumpedCouplerSpec(CouplerSpec, PartsSpec):
    """The capacitors are given as their susceptances at f0, in units of 1 / z0."""

    @property
    def unit_farads(self) -> float:
        return 1 / (2 * pi * self.f0 * self.z0)

    @property
    def square(self) -> tuple[float, float]:
        """Along and across the square of capacitors.

        It is matched when along^2 - across^2 = 1, so standard values are chosen as a pair.
        """
        c = self.coupled_fraction
        exact = sqrt(1 / (1 - c)), sqrt(c / (1 - c))
        if self.series is None:
            return exact

        def error(pair: tuple[float, ...]) -> float:
            """The reflection, and the coupling's error in nepers."""
            along, across = pair
            return hypot((along**2 - across**2 - 1) / (2 * along**2), across / along / sqrt(c) - 1)

        farads = (values_around(self.series, value * self.unit_farads) for value in exact)
        along, across = min(
            product(*([v / self.unit_farads for v in values] for values in farads)), key=error
        )
        return along, across

    @property
    def rails(self) -> tuple[float, float]:
        """From each rail to ground, and between the rails."""
        to_ground, between = (self.bought(share * self.unit_farads) / self.unit_farads for share in (1, 0.5))
        return to_ground, between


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
