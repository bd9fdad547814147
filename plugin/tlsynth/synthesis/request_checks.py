"""Refusing requests that cannot be met, and warning of lines that are hard to make.

`what` is the argument's name in backticks.
"""

from collections.abc import Iterable, Sequence
from numbers import Real

from tlsynth.base.errors import InputError, is_whole, require_positive

__all__ = [
    "ETCHED_OHMS",
    "WOUND_OHMS",
    "hard_to_build",
    "require_bandwidth",
    "require_between",
    "require_choice",
    "require_count",
    "require_resistances",
]

ETCHED_OHMS = (20.0, 130.0)
WOUND_OHMS = (10.0, 200.0)  # coaxial cable and twisted pair

_WIDEST_RATIO = 1e4


def require_count(what: str, value: object, least: int, most: int) -> int:
    if not is_whole(value):
        raise InputError(f"{what} must be a whole number, not {value!r:.40}")
    if not least <= int(value) <= most:
        shown = f"{int(value):,}" if abs(int(value)) < 1e18 else "that many"
        raise InputError(f"{what} must be from {least} to {most}, not {shown}")
    return int(value)


def require_between(what: str, value: object, low: float, high: float, unit: str = "") -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r:.40}")
    if value < low or not value <= high:
        raise InputError(f"{what} must be from {low:g} to {f'{high:g} {unit}'.strip()}, not {value!s:.20}")
    return float(value)


def require_choice(what: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise InputError(f"{what} must be {', '.join(choices[:-1])} or {choices[-1]}, not {value!r:.40}")
    return value.lower()


def require_bandwidth(percent: object) -> float:
    """A band in percent of f0. Below 2 it was surely meant as a fraction."""
    width = require_positive("`bandwidth`", percent)
    if width < 2:
        raise InputError(f"`bandwidth` is in percent of f0; did you mean {100 * width:g}, not {width:g}?")
    return require_between("`bandwidth`", width, 2, 190, "percent of f0")


def require_resistances(
    source: float | None, load: float | None, z0: float, ratio: float
) -> tuple[float, float]:
    """The two ends of a transformer. The source defaults to z0, and the load to `ratio` times the source."""
    z0 = require_positive("`z0`", z0)
    near = z0 if source is None else require_positive("`source`", source)
    far = ratio * near if load is None else require_positive("`load`", load)
    if max(near / far, far / near) > _WIDEST_RATIO:
        raise InputError(
            f"`source` and `load`, {near:g} and {far:g} ohm, are more than {_WIDEST_RATIO:,.0f} times apart"
        )
    return near, far


def hard_to_build(
    impedances: Iterable[float], too_low: str, too_high: str, ohms: tuple[float, float] = ETCHED_OHMS
) -> tuple[str, ...]:
    """A warning for each end of the usual range that a line passes, with the advice for that end."""
    ordered = sorted(impedances)
    hard = []
    if ordered[0] < ohms[0]:
        hard.append((ordered[0], too_low))
    if ordered[-1] > ohms[1]:
        hard.append((ordered[-1], too_high))
    usual = f"{ohms[0]:g} to {ohms[1]:g} ohm is usual"
    return tuple(f"a line of {z:.4g} ohm is hard to build ({usual}); {advice}" for z, advice in hard)
