"""Figures of merit as data, for the terminal, JSON and the report to show alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity

__all__ = ["FLOOR_DB", "Column", "Figure", "Table", "db", "format_value"]

# A perfect null has this value, so that no figure is infinite.
FLOOR_DB = -300.0
# No instrument sees further down than this, so no level past it is printed.
_MEASURABLE_DB = 100

Value = float | int | bool | str | None


def db(amplitude: ArrayLike) -> FloatArray:
    """20 log10 |amplitude|, no lower than `FLOOR_DB`."""
    return 20 * np.log10(np.maximum(np.abs(amplitude), 10 ** (FLOOR_DB / 20)))


def format_value(value: Value, unit: str = "") -> str:
    if value is None:
        return "-"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if unit == "dB" and abs(round(value, 2)) > _MEASURABLE_DB:
        return f"> {_MEASURABLE_DB} dB" if value > 0 else f"< -{_MEASURABLE_DB} dB"
    if unit == "W" and value < 100:
        return f"{1e3 * value:.3g} mW" if 0 < value < 0.01 else f"{value:.3g} W"
    if unit == "T":
        return f"{1e3 * value:.3g} mT"
    if unit == "K":
        return f"{value:.1f} K" if value < 10 else f"{value:.0f} K"
    return format_quantity(value, unit)


@dataclass(frozen=True)
class Figure:
    """One figure. `key` names it in JSON and ends in its unit, as `return_loss_db` does.

    `value` is SI, or dB, deg or %, and None where the figure does not exist.
    """

    key: str
    label: str
    value: Value
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""


@dataclass(frozen=True)
class Table:
    """Rows of values, one per column. In JSON it is a list of objects under `key`."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    note: str = ""

    def records(self) -> list[dict[str, Value]]:
        return [{c.key: value for c, value in zip(self.columns, row, strict=True)} for row in self.rows]

    def cells(self) -> list[list[str]]:
        return [
            [format_value(v, c.unit) for c, v in zip(self.columns, row, strict=True)] for row in self.rows
        ]
