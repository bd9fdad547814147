"""The values in which resistors, capacitors and inductors are sold: the E series of IEC 60063."""

from math import floor, log10

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError

__all__ = ["SERIES", "nearest_value", "require_series", "values_around", "values_between"]

SERIES = ("E12", "E24", "E96")


def require_series(series: object) -> str:
    if not isinstance(series, str) or series.strip().upper() not in SERIES:
        raise InputError(f"`series` must be E12, E24 or E96, not {series!r:.40}")
    return series.strip().upper()


def values_between(series: str, low: float, high: float) -> FloatArray:
    """Rising, with both ends included. Each is the float that its decimal digits spell.

    >>> values_between("E12", 3e-12, 5e-12).tolist()
    [3.3e-12, 3.9e-12, 4.7e-12]
    """
    import eseries

    digits = eseries.series(eseries.ESeries[series])
    powers = range(floor(log10(low)) - 3, floor(log10(high)) + 1)
    values = np.array([float(f"{number}e{power}") for power in powers for number in digits])
    return values[(values >= low * (1 - 1e-12)) & (values <= high * (1 + 1e-12))]


def values_around(series: str, value: float) -> tuple[float, float]:
    """The standard values next below and next above. Both are `value` if it is one."""
    return float(values_between(series, value / 2, value)[-1]), float(
        values_between(series, value, 2 * value)[0]
    )


def nearest_value(series: str, value: float) -> float:
    """Nearest as a ratio.

    >>> nearest_value("E24", 70.7), nearest_value("E96", 70.7)
    (68.0, 71.5)
    """
    below, above = values_around(series, value)
    return below if value / below <= above / value else above
