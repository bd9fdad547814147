"""What each method was asked for, as a design records it."""

from dataclasses import dataclass

from tlsynth.design import DesignRecord, Specification

__all__ = [
    "DECOUPLED_DB",
    "PROMISED_NULL_DB",
    "USUAL_Q_CAPACITOR",
    "USUAL_Q_INDUCTOR",
    "BuildableSpec",
    "CoaxSpec",
    "LumpedSpec",
    "StandardSpec",
    "band_asked_of",
    "specification_of",
]

PROMISED_NULL_DB = -50  # by the buildable method, unless it is given a band
_COAX_NULL_DB = -40
DECOUPLED_DB = -20  # all that is asked of standard values, and of the standard method once it has loss
USUAL_Q_INDUCTOR, USUAL_Q_CAPACITOR = 60.0, 500.0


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

    @property
    def promised_null_db(self) -> float:
        return PROMISED_NULL_DB


@dataclass(frozen=True, kw_only=True)
class CoaxSpec(BuildableSpec):
    """`cables` are as the user wrote them, and the window is the span of their impedances."""

    parts: str = "coax"
    cables: list[str]
    power_w: float | None

    @property
    def promised_null_db(self) -> float:
        return _COAX_NULL_DB


@dataclass(frozen=True, kw_only=True)
class StandardSpec(Specification):
    """Each entry of `v` is a pair, real and imaginary. `dropped` counts the lines that were left out."""

    method: str = "standard"
    cos_theta: float
    v: list[list[list[float]]]
    dropped: int

    @property
    def promised_null_db(self) -> float:
        return DECOUPLED_DB


@dataclass(frozen=True, kw_only=True)
class LumpedSpec(Specification):
    """A Q of None is an ideal part. `v` is the standard method's, and the fields after it the search's."""

    method: str = "buildable"
    parts: str = "lumped"
    q_inductor: float | None
    q_capacitor: float | None
    series: str | None
    power_w: float | None
    v: list[list[list[float]]] | None = None
    band_hz: list[float] | None = None
    feed_degrees: list[float] | None = None
    effort: float | None = None
    seed: int | None = None

    @property
    def promised_null_db(self) -> float:
        return DECOUPLED_DB if self.series or self.method == "standard" else PROMISED_NULL_DB


def specification_of(design: DesignRecord) -> BuildableSpec | StandardSpec | LumpedSpec | None:
    """None for a network that the user has put together."""
    if design.spec.get("parts") == "lumped":
        return LumpedSpec.of(design)
    if design.spec.get("parts") == "coax":
        return CoaxSpec.of(design)
    if design.spec.get("method") == "standard":
        return StandardSpec.of(design)
    return BuildableSpec.of(design) if design.spec.get("method") == "buildable" else None


def band_asked_of(design: DesignRecord) -> list[float] | None:
    spec = specification_of(design)
    return spec.band_hz if isinstance(spec, BuildableSpec | LumpedSpec) else None
