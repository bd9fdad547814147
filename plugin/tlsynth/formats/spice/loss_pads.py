"""A line's loss as matched pads of R, L and C, in front of a slightly shorter lossless line.

A pad is a bridged T. Its bridge is the impedance z0 x(s) and its shunt the admittance x(s) / z0, so at every
frequency it reflects nothing and passes 1 / (1 + x). Here x is a sum of terms w s / (s + p), each a resistor
beside an inductor in the bridge, and a resistor behind a capacitor in the shunt. No weight w is negative, so
whatever the fit gives is passive and causal.

If every line's complex nepers are right within a part e of its attenuation, then S of any passive network of
them is right within about e / 2: the sensitivity to the lines' loss is bounded by the power that they absorb.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from math import ceil, log10, pi, prod
from operator import itemgetter

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Capacitor, Inductor, Line, Loss, Resistor, Sweep
from tlsynth.formats.spice.primitives import CardList

__all__ = ["LossBand", "add_lossy_line"]

_IN_BAND = 5e-4  # of the attenuation at the same frequency
_OUT_OF_BAND = 0.03  # of the attenuation there, or at f0 if that is more
_MOST_ERROR = 2e-3  # nepers, below the band
_LENIENCE = 5  # those two are aims, which a fit may miss by this factor
_REACH = (1e-2, 5.0)  # a pulse needs the law this far beyond the band, as factors on its ends
_LOWEST = 1e-4  # of f0; below that a sweep meets so little loss that the band need not follow it
_POLES_PER_DECADE = (1.0, 1.25, 1.5, 2.0, 3.0)
_PAD_COUNTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)  # the phase of one pad is limited
_OPAQUE = 14.0  # nepers; under a millionth of the wave is left, and its exact size no longer matters
_NEGLIGIBLE = 1e-13  # nepers
_PIN = 1e4  # the extra weight on f0, which makes the netlist exact there


@dataclass(frozen=True)
class LossBand:
    """The pads are exact at `f0`, and follow the law closely from `low` to `high`. All are in Hz."""

    f0: float
    low: float
    high: float

    @classmethod
    def of(cls, f0: float, sweep: Sweep) -> "LossBand":
        """The sweep, and f0 +-50 % at the least."""
        first = sweep.start or sweep.stop / max(sweep.points - 1, 1)
        return cls(f0, min(f0 / 2, max(first, _LOWEST * f0)), max(1.5 * f0, sweep.stop))


@dataclass(frozen=True)
class _Pads:
    """`count` equal pads with `poles` in rad/s. Together they take over `delay` seconds from the line."""

    count: int
    poles: FloatArray
    weights: FloatArray
    delay: float


def add_lossy_line(cards: CardList, line: Line, nodes: list[str], name: str, band: LossBand) -> None:
    """Add `line` on its four `nodes`. Without loss it is one card."""
    (near, near_minus, *far), delay = nodes, line.delay
    if line.loss and line.loss.nepers(band.high) > _NEGLIGIBLE:
        pads = _fitted(line.loss, band)
        delay -= pads.delay
        if delay < line.delay / 100:
            per_radian = line.loss.nepers(band.f0) / (2 * pi * band.f0 * line.delay)
            raise InputError(
                f"{name} loses {per_radian:.2g} nepers per radian, and no causal netlist with its delay can; "
                "leave out `lossy=True`, or use the Touchstone file"
            )
        for _ in range(pads.count):
            near = _add_pad(cards, pads, line.z0, near, near_minus)
    cards.add(Line(line.z0, delay), near, near_minus, *far, wanted=name)


def _add_pad(cards: CardList, pads: _Pads, z0: float, first: str, common: str) -> str:
    """Returns the node at its other end."""
    bridge = [first, *(cards.new_node() for _ in pads.poles)]
    middle = cards.new_node()
    cards.add(Resistor(z0), first, middle)
    cards.add(Resistor(z0), middle, bridge[-1])
    for ends, pole, weight in zip(pairwise(bridge), pads.poles, pads.weights, strict=True):
        cards.add_resistance(z0 * weight, *ends)
        cards.add(Inductor(z0 * weight / pole), *ends)
        between = cards.new_node()
        cards.add(Resistor(z0 / weight), middle, between)
        cards.add(Capacitor(weight / (z0 * pole)), between, common)
    return bridge[-1]


@lru_cache(maxsize=1024)  # a design's netlist is made for each of its files, and again to validate it
def _fitted(loss: Loss, band: LossBand) -> _Pads:
    """The smallest pads that meet the limits, or else the closest. Frequencies here are in units of f0."""
    low, high = band.low / band.f0, band.high / band.f0
    bottom, top = _REACH[0] * low, _REACH[1] * high
    while (
        loss.nepers(bottom * band.f0) > _MOST_ERROR and bottom > _LOWEST**2
    ):  # a long line's loss fades late
        bottom /= 10
    ratios = np.concatenate([[1.0], _spaced(low, high, 24), _spaced(bottom, top, 8)])
    wanted = loss.complex_nepers(ratios * band.f0)
    is_in_band = (ratios >= low) & (ratios <= high)
    allowed = _allowed_errors(wanted.real, is_in_band)

    omega, tried = 2 * pi * band.f0, []
    for count, density in sorted(product(_PAD_COUNTS, _POLES_PER_DECADE), key=prod):
        poles = _spaced(5 * bottom, 2 * top, density)
        weights, radians, errors = _least_squares(1j * ratios, wanted / count, allowed / count, poles)
        error = np.where(is_in_band, errors, errors / _LENIENCE).max()
        used = weights > _NEGLIGIBLE
        tried.append((error, _Pads(count, omega * poles[used], weights[used], count * radians / omega)))
        if error <= 1:
            break
    return min(tried, key=itemgetter(0))[1]


def _allowed_errors(nepers: FloatArray, is_in_band: np.ndarray) -> FloatArray:
    """In complex nepers, where the attenuation is `nepers`. The first of them is at f0."""
    below = min(_OUT_OF_BAND * nepers[0], _MOST_ERROR)
    out_of_band = np.where(nepers < nepers[0], below, _OUT_OF_BAND * nepers)
    allowed = np.where(is_in_band, _IN_BAND * nepers, out_of_band)
    # A wave that has died away hides the error of its attenuation.
    seen = np.minimum(nepers, _OPAQUE)
    allowed *= np.exp(seen) / (1 + seen)
    allowed[0] /= _PIN
    return allowed


def _spaced(low: float, high: float, per_decade: float) -> FloatArray:
    return np.geomspace(low, high, 1 + ceil(per_decade * log10(high / low)))


def _least_squares(
    s: ComplexArray, wanted: ComplexArray, allowed: FloatArray, poles: FloatArray
) -> tuple[FloatArray, float, FloatArray]:
    """Weights and a delay, none negative, for ln(1 + x(s)) - s delay = `wanted`; and errors over `allowed`.

    The logarithm is nearly linear, so a few Gauss-Newton steps settle it.
    """
    from scipy.optimize import nnls

    terms = s[:, None] / (s[:, None] + poles)
    size = wanted[0].real
    weights = np.zeros(len(poles))
    for _ in range(6):
        x = terms @ weights
        slopes = np.column_stack([terms / (1 + x[:, None]), -s]) * (size / allowed)[:, None]
        target = (wanted - _log1p(x) + x / (1 + x)) / allowed
        solution = nnls(
            np.vstack([slopes.real, slopes.imag]), np.append(target.real, target.imag), maxiter=10_000
        )[0]
        weights, delay = size * solution[:-1], float(size * solution[-1])
    return weights, delay, np.abs(_log1p(terms @ weights) - s * delay - wanted) / allowed


def _log1p(x: ComplexArray) -> ComplexArray:
    """NumPy's own loses the digits of a small complex number."""
    return 2 * np.arctanh(x / (2 + x))
