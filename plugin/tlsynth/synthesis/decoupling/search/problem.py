"""What the search is asked for, in normalised form: admittances over the ports', frequencies over f0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block

__all__ = ["Attenuation", "Curve", "Problem", "admittance_of"]


def admittance_of(s: ComplexArray) -> ComplexArray:
    """Y from S, and equally S from Y. The shift keeps a short circuit, which data may hold, finite."""
    identity = np.eye(s.shape[-1])
    return np.asarray(np.linalg.solve(identity * (1 + 1e-13) + s, identity - s), dtype=complex)


@dataclass(frozen=True)
class Curve:
    """A property of a board's strips, tabulated against rising admittance."""

    admittance: FloatArray
    values: FloatArray

    def at(self, admittance: FloatArray) -> FloatArray:
        return np.interp(admittance, self.admittance, self.values)

    def slope(self, admittance: FloatArray) -> FloatArray:
        return np.interp(admittance, self.admittance, self._slopes, 0, 0)

    @cached_property
    def _slopes(self) -> FloatArray:
        return np.gradient(self.values, self.admittance)


@dataclass(frozen=True)
class Attenuation:
    """The values of the `Loss` of one radian of line at f0."""

    conductor: Curve
    dielectric: Curve
    roughness: float = 0.0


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
    null: float = 10 ** (-60 / 20)  # the reflection at f0 that counts as one, 10 dB inside the promise
    feeds: tuple[float, ...] | None = None
    attenuation: Attenuation | None = None
    max_lines: int | None = None

    @property
    def antennas(self) -> int:
        return self.load.ports

    @property
    def admittance_grid(self) -> FloatArray:
        """Where to tabulate a `Curve`: across the window, and at the ports' own admittance for the feeds."""
        return np.union1d(np.geomspace(self.weakest / 1.01, self.strongest * 1.01, 400), [0.9999, 1, 1.0001])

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
