"""What the user chooses about a layout: the chip parts' package and the connectors."""

from dataclasses import dataclass
from typing import NamedTuple

from tlsynth.base.errors import InputError

__all__ = ["CONNECTORS", "PACKAGES", "DrawingOptions", "LandPattern"]


class LandPattern(NamedTuple):
    """A chip part's two pads, in metres: between their centres, and each one's size along and across."""

    pitch: float
    along: float
    across: float


# The sizes of the resistor footprints in KiCad's library.
PACKAGES = {
    "0201": LandPattern(0.64e-3, 0.46e-3, 0.40e-3),
    "0402": LandPattern(1.02e-3, 0.54e-3, 0.64e-3),
    "0603": LandPattern(1.65e-3, 0.80e-3, 0.95e-3),
    "0805": LandPattern(1.825e-3, 1.025e-3, 1.40e-3),
    "1206": LandPattern(2.925e-3, 1.125e-3, 1.75e-3),
    "2512": LandPattern(5.925e-3, 1.225e-3, 3.35e-3),
}
CONNECTORS = ("sma", "none")


@dataclass(frozen=True, kw_only=True)
class DrawingOptions:
    package: str = "0402"
    connector: str = "sma"

    def __post_init__(self) -> None:
        for name, known in (("package", tuple(PACKAGES)), ("connector", CONNECTORS)):
            if (value := getattr(self, name)) not in known:
                raise InputError(f"`{name}` must be one of {', '.join(known)}, not {value!r:.40}")
