"""What the search is asked for, in normalised form: admittances over the ports', frequencies over f0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block

__all__ = ["Attenuation", "Problem", "admittance_of"]


def admittance_of(s: ComplexArray) -> ComplexArray:
    """Y from S, and equally S from Y. The shift keeps a short circuit, which data may hold, finite."""
    identity = np.eye(s.shape[-1])
    return np.asarray(np.linalg.solve(identity * (1 + 1e-13) + s, identity - s), dtype=complex)


@dataclass(frozen=True)
class Attenuation:
    """A board's nepers per radian at f0, tabulated against rising line admittance."""

    admittance: FloatArray
    nepers: FloatArray

    def at(self, admittance: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The value and its slope."""
        value = np.interp(admittance, self.admittance, self.nepers)
        slope = np.interp(admittance, self.admittance, self._slopes, 0, 0)
        return value, slope

    @cached_property
    def _slopes(self) -> FloatArray:
        return np.gradient(self.nepers, self.admittance)


@dataclass(frozen=True)
class Problem:
    """Line admittances lie from `weakest` to `strongest`.

    With a `band`, the worst power that misses the antennas in it is to be least. Without one, the band
    at -10 dB is to be widest; `reach` is a first guess of its half width. `feeds` are fixed, in radians.
    """

    load: Block
    weakest: float
    strongest: float
    reach: float
    band: tuple[float, float] | None = None
    has_null: bool = True
    feeds: tuple[float, ...] | None = None
    attenuation: Attenuation | None = None
    max_lines: int | None = None

    @property
    def antennas(self) -> int:
        return self.load.ports

    @property
    def wants_shortest(self) -> bool:
        """One frequency says nothing of bandwidth, and ideal lines lose nothing."""
        return len(self.load.frequencies) == 1 and self.attenuation is None

    @property
    def line_price(self) -> float:
        """The share of bandwidth, reflection or length that a line must buy to be kept."""
        return 0.03 / max(self.antennas, 2)

    def excess(self, lines: int) -> int:
        return max(0, lines - (self.max_lines or lines))

    def around_f0(self, reach: float) -> tuple[float, float]:
        """f0 plus and minus `reach`, as far as the data go."""
        return max(1 - reach, float(self.load.frequencies[0])), min(
            1 + reach, float(self.load.frequencies[-1])
        )
