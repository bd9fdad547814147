"""What a design records of its routing: the names of its feeds, and a part of its specification."""

from dataclasses import dataclass

from tlsynth.design import Specification

__all__ = ["EDGE_FEED", "OWN_FEED", "Routing"]

# These start the names of the lines out to the antenna edge, and of the user's cables beyond it.
EDGE_FEED, OWN_FEED = "Tedge", "Tfeed"


@dataclass(frozen=True, kw_only=True)
class Routing(Specification):
    """The antenna ports' pitch if one was asked for, and one way in which the lines are known to fit."""

    antenna_pitch_m: float | None = None
    straight_lines: list[str] | None = None
