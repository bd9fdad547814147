"""A broken rule, and its place on the board."""

from dataclasses import dataclass
from typing import Literal

from tlsynth.copper.artwork import Point

__all__ = ["Violation"]


@dataclass(frozen=True)
class Violation:
    """`what` is a phrase that names the copper concerned. `at` is in the artwork's coordinates."""

    rule: Literal["width", "gap", "drill", "ring", "edge", "overlap", "connection"]
    what: str
    at: Point

    def __str__(self) -> str:
        return f"{self.rule}: {self.what}, at ({self.at[0] * 1e3:.2f}, {self.at[1] * 1e3:.2f}) mm"
