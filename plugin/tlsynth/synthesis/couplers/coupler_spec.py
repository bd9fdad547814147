"""What every coupler is asked for."""

from collections.abc import Iterable
from math import log10
from numbers import Real
from typing import Any

from tlsynth.base.errors import InputError, require_positive
from tlsynth.synthesis.checks import ETCHED_OHMS, hard_to_build, require_between

__all__ = ["EQUAL_SPLIT_DB", "coupled_fraction", "coupler_spec", "line_warnings"]


EQUAL_SPLIT_DB = 10 * log10(2)


def coupler_spec(coupling_db: float | None, f0: float, z0: float) -> dict[str, Any]:
    """The checked request. No coupling means the equal split, 3.0103 dB."""
    if isinstance(coupling_db, Real) and coupling_db == 0:
        raise InputError("a coupling of 0 dB leaves nothing for the through port; it must be above 0 dB")
    if isinstance(coupling_db, Real) and -100 <= coupling_db < 0:
        raise InputError(
            f"the coupling is a loss, so it must be above 0 dB; did you mean {-float(coupling_db):g}?"
        )
    coupling_db = EQUAL_SPLIT_DB if coupling_db is None else coupling_db
    return {
        "coupling_db": require_between("the coupling", coupling_db, 0.1, 100, "dB"),
        "f0": require_positive("f0", f0),
        "z0": require_positive("z0", z0),
    }


def coupled_fraction(spec: dict[str, Any]) -> float:
    """The share of the input power that reaches the coupled port."""
    return 0.5 if spec["coupling_db"] == EQUAL_SPLIT_DB else 10 ** (-spec["coupling_db"] / 10)


def line_warnings(impedances: Iterable[float], spec: dict[str, Any], otherwise: str) -> tuple[str, ...]:
    """Warn of lines that are hard to etch, and name the family that suits this coupling and z0."""
    coupling_db = spec["coupling_db"]
    if not ETCHED_OHMS[0] <= spec["z0"] <= ETCHED_OHMS[1]:
        advice = "at this z0 use quadrature, or design for 50 ohm and connect quarter-wave transformers"
    elif coupling_db >= 10:
        advice = "for so weak a coupling use coupled-line or lumped-coupler"
    elif coupling_db > 6:
        advice = "for this coupling use lumped-coupler or interdigital"
    elif coupling_db < 2:
        other = -10 * log10(1 - coupled_fraction(spec))
        family = "coupled-line" if other >= 10 else "lumped-coupler"
        advice = f"use {family} at {other:.4g} dB, and swap its through and coupled ports"
    else:
        advice = otherwise
    return hard_to_build(impedances, advice, advice)
