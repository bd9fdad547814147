"""The buildable method's options, and the checks that turn them into its specification."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from tlsynth.analysis.stress import require_power
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block, Board
from tlsynth.synthesis.decoupling.specification import BuildableSpec
from tlsynth.synthesis.standard_values import require_series

__all__ = ["MOST_ANTENNAS", "BuildableOptions", "PartOptions", "Workers", "frequency_span"]

MOST_ANTENNAS = 16  # the lines grow as the square of this, and an iteration's time as its sixth power
_MOST_EFFORT = 1000
_LEAST_Q, _MOST_Q = 2, 1e9
_LONGEST_FEED = 36_000  # degrees
_WIDEST_PITCH = 0.6  # metres


@dataclass(frozen=True)
class Workers:
    """Where the search runs and whom it tells, neither of which changes its result."""

    jobs: int
    scheduler: str | None
    executor: Executor | None
    progress: Callable[[int, int], None] | None

    def __post_init__(self) -> None:
        if self.executor is not None and (self.jobs != 1 or self.scheduler is not None):
            raise InputError("give `executor`, or `jobs` or `scheduler`, not both")


@dataclass(frozen=True)
class BuildableOptions:
    """As `decouple` was given them, not yet checked."""

    z_min: float | None
    z_max: float | None
    band: Sequence[float] | None
    feed_degrees: float | Sequence[float] | None
    max_lines: int | None
    antenna_pitch: float | None
    effort: float
    seed: int

    def checked(self, load: Block, f0: float, window: tuple[float, float]) -> BuildableSpec:
        antennas = load.ports
        if antennas > MOST_ANTENNAS:
            raise InputError(
                f"the buildable method's limit is {MOST_ANTENNAS} antennas, and the load has {antennas}; "
                'pick some with `ports`, or use `method="standard"`'
            )
        spec = BuildableSpec(
            z_min=window[0],
            z_max=window[1],
            band_hz=_checked_band(self.band, load, f0),
            feed_degrees=_checked_feeds(self.feed_degrees, antennas),
            max_lines=None if self.max_lines is None else _whole("`max_lines`", self.max_lines, 1),
            effort=require_positive("`effort`", self.effort),
            seed=_whole("`seed`", self.seed, 0),
        )
        if spec.effort > _MOST_EFFORT:
            raise InputError(
                f"`effort` is a multiple of the usual one, up to {_MOST_EFFORT}, not {spec.effort:g}"
            )
        if spec.max_lines is not None and spec.max_lines < antennas:
            raise InputError(
                f"`max_lines={spec.max_lines}` is too few: each of {antennas} radios needs a line"
            )
        return spec

    def checked_pitch(self, board: Board | None) -> float | None:
        if self.antenna_pitch is None:
            return None
        if board is None:
            raise InputError("`antenna_pitch` spaces the ports on a board's edge, so it needs `board`")
        pitch = require_positive("`antenna_pitch`", self.antenna_pitch)
        if pitch > _WIDEST_PITCH:
            raise InputError(
                f"`antenna_pitch` of {pitch:g} metres is wider than a panel; did you mean {pitch:g}mm?"
            )
        return pitch


@dataclass(frozen=True)
class PartOptions:
    """What is to be bought, and the power that it must bear."""

    q_inductor: float | None
    q_capacitor: float | None
    series: str | None
    power: float | None
    cables: list[str]

    @classmethod
    def checked(cls, q_inductor: Any, q_capacitor: Any, series: Any, power: Any, cable: Any) -> "PartOptions":
        return cls(
            _checked_q("`q_inductor`", q_inductor),
            _checked_q("`q_capacitor`", q_capacitor),
            None if series is None else require_series(series),
            None if power is None else require_power(power),
            [] if cable is None else _checked_cables(cable),
        )


def frequency_span(low: float, high: float) -> str:
    return f"{format_quantity(low, 'Hz')} to {format_quantity(high, 'Hz')}"


def _whole(what: str, value: Any, least: int) -> int:
    if not is_whole(value) or value < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {value!r:.40}")
    return int(value)


def _checked_q(what: str, q: Any) -> float | None:
    if q is not None and not _LEAST_Q <= require_positive(what, q) <= _MOST_Q:
        raise InputError(f"{what} is reactance over resistance, from {_LEAST_Q} to {_MOST_Q:g}, not {q:g}")
    return None if q is None else float(q)


def _checked_cables(cable: Any) -> list[str]:
    names = cable.split(",") if isinstance(cable, str) else cable
    if (
        not isinstance(names, list | tuple)
        or not names
        or not all(isinstance(n, str) and n.strip() for n in names)
    ):
        raise InputError(f"`cable` must name one cable or several, like RG-316,RG-179, not {cable!r:.40}")
    return [name.strip() for name in names]


def _checked_band(band: Any, load: Block, f0: float) -> list[float] | None:
    if band is None:
        return None
    if isinstance(band, str) or not np.iterable(band) or len(edges := list(band)) != 2:
        raise InputError("`band` must be two frequencies in Hz, the lower first")
    low, high = (require_positive("an edge of `band`", edge) for edge in edges)
    load.require_covered([low, high], "an edge of `band`")
    if not high > low * (1 + 1e-7):
        raise InputError("`band` must rise from its lower edge to its upper; for one frequency leave it out")
    if not low <= f0 <= high:
        raise InputError(
            f"`f0` ({format_quantity(f0, 'Hz')}) lies outside `band` ({frequency_span(low, high)})"
        )
    return [low, high]


def _checked_feeds(lengths: Any, antennas: int) -> list[float] | None:
    if lengths is None:
        return None
    listed = list(lengths) if np.iterable(lengths) and not isinstance(lengths, str) else [lengths]
    if len(listed) not in (1, antennas):
        raise InputError(
            f"`feed_degrees` takes one length, or one for each of {antennas} antennas, not {len(listed)}"
        )
    degrees = [require_positive("`feed_degrees`", length, or_zero=True) for length in listed]
    if odd := [length for length in degrees if length and not 0.01 <= length <= _LONGEST_FEED]:
        raise InputError(
            f"`feed_degrees` is 0, or from 0.01 to {_LONGEST_FEED} degrees at f0, not {odd[0]:g}"
        )
    return degrees * (antennas // len(degrees))
