"""What a connected design keeps of its parts, so that their closed forms can be joined."""

from dataclasses import dataclass
from typing import Any

from tlsynth.design import Specification

__all__ = ["Cascade", "ConnectedPart", "ConnectedSpec"]


@dataclass(frozen=True, kw_only=True)
class ConnectedPart:
    """`ports` are [name, plus net, minus net, z0]. `elements` maps the part's own names to the whole's."""

    family: str
    f0: float
    spec: dict[str, Any]
    ports: list[list[Any]]
    elements: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Cascade:
    """The ports that are joined, and those that remain. They count from 0 through all the parts in turn."""

    pairs: list[list[int]]
    kept: list[int]


@dataclass(frozen=True, kw_only=True)
class ConnectedSpec(Specification):
    """`cascade` is None where the parts' own S-parameters are not enough to describe the whole."""

    parts: dict[str, ConnectedPart]
    cascade: Cascade | None
