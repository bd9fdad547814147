"""The unbroken band around f0 in which a response stays within a limit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tlsynth.analysis.figures import Figure
from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity

__all__ = ["Band", "band_figure", "find_band"]

Measure = Callable[[FloatArray], FloatArray]

_STRIDE = 64  # points evaluated at a time while walking away from f0
_ZOOM = 17  # points in each step of closing in on a peak or an edge
_PRECISION = 1e-9
_HUGE = 1e100


@dataclass(frozen=True)
class Band:
    """`is_clipped` means that the search or the data ended first, so the true band is at least this."""

    low: float
    high: float
    f0: float
    is_clipped: bool = False

    @property
    def percent(self) -> float:
        return 100 * (self.high - self.low) / self.f0


def find_band(
    measure: Measure, limit: float, f0: float, low: float, high: float, points: int = 1000
) -> Band | None:
    """The band inside `low`..`high` where `measure(frequencies) <= limit`, or None if f0 itself fails.

    Each side is walked in `points` steps. A notch narrower than a step still bends the samples near it,
    so every peak and kink is examined closely before it is passed. A NaN fails.
    """

    def finite(frequencies: FloatArray) -> FloatArray:
        return np.nan_to_num(measure(frequencies), nan=_HUGE, posinf=_HUGE, neginf=-_HUGE)

    if finite(np.array([f0]))[0] > limit:
        return None
    lower, upper = (_edge(finite, limit, f0, end, points) for end in (low, high))
    return Band(low if lower is None else lower, high if upper is None else upper, f0, None in (lower, upper))


def band_figure(key: str, label: str, band: Band | None) -> Figure:
    if band is None:
        return Figure(key, label, 0.0, "%", "not met at f0")
    edges = f"{format_quantity(band.low, 'Hz')} to {format_quantity(band.high, 'Hz')}"
    return Figure(key, label, band.percent, "%", f"at least: {edges}" if band.is_clipped else edges)


def _edge(measure: Measure, limit: float, f0: float, end: float, points: int) -> float | None:
    if abs(end - f0) <= _PRECISION * f0:
        return None
    grid = np.linspace(f0, end, points + 1)
    values = np.empty(0)
    while len(values) < len(grid) and not (values > limit).any():
        values = np.append(values, measure(grid[len(values) : len(values) + _STRIDE]))
    failing = np.flatnonzero(values > limit)
    passing = int(failing[0]) if failing.size else len(grid)

    for k in _suspects(values[:passing], limit):
        inner, outer = grid[max(k - 3, 0)], grid[min(k + 3, passing - 1)]
        if (breach := _breach(measure, limit, inner, outer, f0)) is not None:
            return _crossing(measure, limit, inner, breach, f0)
    return _crossing(measure, limit, grid[passing - 1], grid[passing], f0) if failing.size else None


def _roughness(values: FloatArray) -> FloatArray:
    """The fourth difference, which a smooth response hardly has and the skirt of a notch does."""
    return np.pad(np.abs(np.diff(values, 4)), 2, mode="edge")


def _suspects(values: FloatArray, limit: float, most: int = 24) -> list[int]:
    """Samples that could hide a breach: peaks close to the limit, and spikes of roughness."""
    if len(values) < 12:  # too few to tell rough from smooth
        return list(range(0, len(values), 3))
    inner = values[1:-1]
    margin = np.abs(np.diff(values, 2))
    peaks = np.flatnonzero((inner >= values[:-2]) & (inner >= values[2:]) & (inner + margin > limit)) + 1
    rough = _roughness(values)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(rough, 8, mode="reflect"), 17)
    # A low rank, not the median: at either end of the walk a notch's skirt fills most of the window.
    floor = 8 * np.partition(around, 3, axis=1)[:, 3] + 1e-11 * max(abs(limit), np.abs(values).max())
    spikes = np.flatnonzero((rough >= around[:, 6:11].max(axis=1)) & (rough > floor))
    return sorted({*peaks.tolist(), *spikes[np.argsort(-rough[spikes])[:most]].tolist()})


def _breach(measure: Measure, limit: float, inner: float, outer: float, f0: float) -> float | None:
    roughest = 0.0
    while abs(outer - inner) > _PRECISION * f0:
        grid = np.linspace(inner, outer, 2 * _ZOOM - 1)
        values = measure(grid)
        if (values > limit).any():
            return float(grid[np.argmax(values > limit)])
        rough = _roughness(values)
        if rough.max() < roughest / 10:  # closing in smooths a bend or a kink away, but never a notch
            return None
        roughest, k = max(roughest, rough.max()), 2 + int(np.argmax(rough[2:-2]))
        inner, outer = grid[k - 2], grid[k + 2]
    return None


def _crossing(measure: Measure, limit: float, inside: float, outside: float, f0: float) -> float:
    while abs(outside - inside) > _PRECISION * max(f0, outside):
        grid = np.linspace(inside, outside, _ZOOM)
        k = int(np.argmax(np.append(measure(grid[1:-1]) > limit, True))) + 1
        inside, outside = grid[k - 1], grid[k]
    return float(inside)
