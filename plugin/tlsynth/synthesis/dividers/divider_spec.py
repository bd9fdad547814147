"""What each divider was asked for, and the values that define it."""

from dataclasses import dataclass

from tlsynth.synthesis.bought_parts import PartsSpec
from tlsynth.synthesis.wound.winding import Winding

__all__ = [
    "ArmsSpec",
    "CombinerSpec",
    "GyselSpec",
    "LineDividerSpec",
    "TreeSpec",
    "TreeStage",
    "WilkinsonSpec",
]


@dataclass(frozen=True, kw_only=True)
class ArmsSpec(PartsSpec):
    """Each arm is the prototype `arm_ohm`, which ends in `level_ohm`, divided by its share of the power.

    `output_ohm` has the steps that bring each arm of an unequal split back to z0.
    """

    f0: float
    z0: float
    ways: int
    split_db: float
    sections: int
    shares: list[float]
    level_ohm: float
    arm_ohm: list[float]
    output_ohm: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class WilkinsonSpec(ArmsSpec):
    bandwidth: float | None
    isolation_ohm: list[float]


@dataclass(frozen=True, kw_only=True)
class TreeStage:
    """One two-way divider of a tree. Its two branches feed `ways` outputs each, through lines of z0.

    `input` and `outputs` are its nets, and `parts` and `joins` are names in the circuit. A join of no length
    has no name.
    """

    ways: list[int]
    input: str
    outputs: list[str]
    parts: list[str]
    joins: list[str | None]
    join_degrees: list[float]
    divider: WilkinsonSpec


@dataclass(frozen=True, kw_only=True)
class TreeSpec(PartsSpec):
    """Each of `stages` is followed by those of its first branch, and then by those of its second."""

    f0: float
    z0: float
    ways: int
    sections: int
    bandwidth: float | None
    path_degrees: float
    stages: list[TreeStage]


@dataclass(frozen=True, kw_only=True)
class GyselSpec(ArmsSpec):
    star_ohm: float


@dataclass(frozen=True, kw_only=True)
class LineDividerSpec(Winding):
    z0: float
    ways: int
    line_ohm: float


@dataclass(frozen=True, kw_only=True)
class CombinerSpec(Winding):
    z0: float
    balun_ohm: float
    hybrid_ohm: float
