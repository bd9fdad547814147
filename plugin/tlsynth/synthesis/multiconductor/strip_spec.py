"""What each family of coupled strips was asked for. Their dimensions are in the circuit."""

from dataclasses import dataclass

from tlsynth.design import Specification

__all__ = ["DcBlockSpec", "InterdigitalSpec", "PassbandSpec", "UniformLinesSpec"]


@dataclass(frozen=True, kw_only=True)
class UniformLinesSpec(Specification):
    lines: int
    length: float


@dataclass(frozen=True, kw_only=True)
class InterdigitalSpec(Specification):
    coupling_db: float
    fingers: int
    z0: float
    z_coupled: float


@dataclass(frozen=True, kw_only=True)
class PassbandSpec(Specification):
    """`edge` is the reflection at which a band ends."""

    edge: float


@dataclass(frozen=True, kw_only=True)
class DcBlockSpec(PassbandSpec):
    """`ripple` is the reflection at mid-band."""

    bandwidth_percent: float
    fingers: int
    ripple: float
    z0: float
    z_output: float
    bonded: bool
