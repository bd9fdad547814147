"""The cables that one design may use. A line's impedance says which it is cut from."""

from collections.abc import Sequence
from math import log

from tlsynth.lines.cables import Cable, cable_at

__all__ = ["cables_at", "nearest_cable", "shortest_piece"]

# Less shield than this cannot be stripped and soldered at both ends.
_SHORTEST_METRES, _SHORTEST_DIAMETERS = 0.01, 3


def cables_at(names: Sequence[str], f0: float) -> list[Cable]:
    """By rising impedance. Of those that share one, the one that loses least per degree is kept."""
    cables = sorted((cable_at(name, f0) for name in names), key=lambda c: -c.db_per_metre * c.speed)
    return sorted({cable.z0: cable for cable in cables}.values(), key=lambda cable: cable.z0)


def nearest_cable(cables: Sequence[Cable], z0: float) -> Cable:
    return min(cables, key=lambda cable: abs(log(cable.z0 / z0)))


def shortest_piece(cable: Cable) -> float:
    """In metres: a whole number of millimetres, so that rounding a length keeps to it."""
    return round(max(_SHORTEST_METRES, _SHORTEST_DIAMETERS * (cable.width or 0)), 3)
