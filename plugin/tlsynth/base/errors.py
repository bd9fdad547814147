"""The errors that tlsynth raises on purpose. Each message is one line that names the cause.

A message names a Python argument in backticks, like `z_min`. The command line shows the flag in its place.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import TypeGuard

__all__ = [
    "InputError",
    "SimulatorError",
    "SimulatorMissing",
    "TlsynthError",
    "UnreadableOption",
    "inside",
    "is_whole",
    "keep_positive",
    "require_positive",
]


class TlsynthError(Exception):
    """The base of every error that tlsynth raises on purpose. Its message is one line."""


class InputError(TlsynthError, ValueError):
    """A file, value or request that cannot be used. The message names the argument or the line at fault."""


class UnreadableOption(TlsynthError):
    """Bad input on its way through Typer, which would put words of its own around a `ValueError`."""


class SimulatorError(TlsynthError):
    """ngspice crashed, hung or returned no data."""


class SimulatorMissing(SimulatorError):
    """libngspice was not found or could not be loaded."""


# Wide enough for any circuit, narrow enough that products and ratios of values stay finite.
_SMALLEST, _LARGEST = 1e-30, 1e30


def require_positive(what: str, value: object, *, or_zero: bool = False) -> float:
    """Return `value` as a plain float, or refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{what} must be a number, not {value!r:.40}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if or_zero and 0 <= number < _SMALLEST:
        return abs(number)
    if not number > 0:
        raise InputError(f"{what} must be {'zero or more' if or_zero else 'above zero'}, not {number:g}")
    if not _SMALLEST <= number <= _LARGEST:
        raise InputError(f"{what} is out of any physical range: {number:g}")
    return number


def keep_positive(owner: object, field: str, what: str, *, or_zero: bool = False) -> None:
    """Check a field of a frozen dataclass and store it as a plain float."""
    object.__setattr__(owner, field, require_positive(what, getattr(owner, field), or_zero=or_zero))


def is_whole(value: object) -> TypeGuard[int]:
    """Python's and NumPy's integers, but not True and False."""
    return isinstance(value, Integral) and not isinstance(value, bool)


@contextmanager
def inside(place: str) -> Iterator[None]:
    """Put `place` in front of any refusal from within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
