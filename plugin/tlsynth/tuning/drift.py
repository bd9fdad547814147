"""How far the laminate's and the etching's tolerances move the result: the same copper, solved again."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple

import shapely

from tlsynth.base.arrays import ComplexArray
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.polygons import grown, merged, rectangle
from tlsynth.tolerance.tolerances import tolerances_for
from tlsynth.tuning.targets import Goal
from tlsynth.tuning.trials import solve_each

__all__ = ["Drift", "drifts", "etched"]


class Drift(NamedTuple):
    """`s` is at the goal's frequencies, with one thing at an end of its tolerance."""

    cause: str
    s: ComplexArray


def drifts(artwork: Artwork, goal: Goal, f0: float, executor: Executor | None) -> list[Drift]:
    causes, artworks = zip(*_variants(artwork), strict=True)
    return list(map(Drift, causes, solve_each(artworks, goal.frequencies, f0, executor)))


def etched(artwork: Artwork, change: float) -> Artwork:
    """Every strip wider by `change`, and every gap narrower. The feeds still end at the board's edge."""
    overhangs = [
        rectangle(complex(*port.at), 4 * abs(change), port.width, 1j ** (port.direction // 90))
        for port in artwork.ports
    ]
    copper = grown(merged([artwork.copper, *overhangs]), change / 2) & artwork.outline
    ports = tuple(replace(port, width=port.width + change) for port in artwork.ports)
    return replace(artwork, copper=merged(shapely.get_parts(copper)), ports=ports)


def _variants(artwork: Artwork) -> Iterator[tuple[str, Artwork]]:
    board = artwork.board
    limits = tolerances_for(board, {})
    for label, field, percent in (("permittivity", "er", limits.er), ("height", "height", limits.height)):
        for change in (-percent, percent) if percent else ():
            value = getattr(board, field) * (1 + change / 100)
            yield f"{label} {change:+.3g} %", replace(artwork, board=replace(board, **{field: value}))
    for change in (-limits.etch, limits.etch):
        yield f"widths {change * 1e6:+.3g} um", etched(artwork, change)
