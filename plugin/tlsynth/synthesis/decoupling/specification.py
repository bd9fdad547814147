"""What each method was asked for, as a design records it."""

from dataclasses import dataclass

from tlsynth.design import DesignRecord, Specification

__all__ = ["PROMISED_NULL_DB", "BuildableSpec", "StandardSpec", "specification_of"]

PROMISED_NULL_DB = -50  # by the buildable method, unless it is given a band


@dataclass(frozen=True, kw_only=True)
class BuildableSpec(Specification):
    """`z_min` and `z_max` are the window that was used, which a board may have narrowed."""

    method: str = "buildable"
    z_min: float
    z_max: float
    band_hz: list[float] | None
    feed_degrees: list[float] | None
    max_lines: int | None
    effort: float
    seed: int


@dataclass(frozen=True, kw_only=True)
class StandardSpec(Specification):
    """Each entry of `v` is a pair, real and imaginary. `dropped` counts the lines that were left out."""

    method: str = "standard"
    cos_theta: float
    v: list[list[list[float]]]
    dropped: int


def specification_of(design: DesignRecord) -> BuildableSpec | StandardSpec | None:
    """None for a network that the user has put together."""
    if design.spec.get("method") == "standard":
        return StandardSpec.of(design)
    return BuildableSpec.of(design) if design.spec.get("method") == "buildable" else None
