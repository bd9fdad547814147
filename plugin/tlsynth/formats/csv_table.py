"""A table as CSV: one header row of keys, then values in SI units at full precision."""

import csv
import io

from tlsynth.analysis.figures import Table, Value
from tlsynth.base.escaping import visible

__all__ = ["csv_text"]


def csv_text(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(column.key for column in table.columns)
    writer.writerows(map(_cell, row) for row in table.rows)
    return text.getvalue()


def _cell(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    # A spreadsheet runs a cell that starts like a formula, and some locales start a cell at each semicolon.
    return ";".join(map(_as_text, visible(value).split(";")))


def _as_text(piece: str) -> str:
    return "'" + piece if piece.lstrip(' "').startswith(("=", "+", "-", "@")) else piece
