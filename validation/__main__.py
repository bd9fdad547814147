"""`python -m validation [AREA...]`: expected, analytic and ngspice values side by side."""

import sys
from collections.abc import Iterable

from tlsynth.analysis.figures import Column, Table
from tlsynth.base.errors import TlsynthError
from tlsynth.cli.output import print_tables
from validation.discovery import modules_with
from validation.row import Row

_COLUMNS = [
    Column(label.lower(), label)
    for label in ("Quantity", "Unit", "Expected", "Origin", "Analytic", "ngspice", "Tolerance", "Result")
]
_ORIGINS = {
    "published": "published values agree",
    "recomputed": "recomputed values agree; no source prints them",
    "disputed": "disputed values agree with their correction, not with the source as printed",
}


def report(rows: Iterable[Row]) -> int:
    """Print a table per case and a count per origin, and return the exit status."""
    every = list(rows)
    for case in dict.fromkeys(row.case for row in every):
        _print_case(case, [row for row in every if row.case == case])
    print()
    for origin, claim in _ORIGINS.items():
        counted = [row for row in every if row.origin == origin]
        line = f"{sum(row.passed for row in counted)} of {len(counted)} {claim}"
        if round_trips := sum(row.is_round_trip for row in counted):
            line += f"; {round_trips} of them from inputs that were recovered from those same values"
        print(line)
    return 0 if every and all(row.passed for row in every) else 1


def _print_case(case: str, rows: list[Row]) -> None:
    """Each method is a numbered footnote."""
    methods = list(dict.fromkeys(row.method for row in rows if row.method))
    cells: list[list[str | float | None]] = []
    for row in rows:
        origin: str = row.origin
        if row.method:
            origin += f" [{methods.index(row.method) + 1}]"
        if row.dispute:
            origin += f"; {row.dispute}"
        result = "ok" if row.passed else "MISMATCH"
        numbers = [row.analytic, row.ngspice, row.tolerance]
        cells.append([row.quantity, row.unit, row.expected, origin, *numbers, result])
    print_tables([Table(case, case, _COLUMNS, cells)], most_rows=None)
    for number, method in enumerate(methods, 1):
        print(f"[{number}] Method: {method}.")
    for note in dict.fromkeys(row.note for row in rows if row.note):
        print(note)


if __name__ == "__main__":
    areas = modules_with("validation.cases", "rows", sys.argv[1:])
    try:
        sys.exit(report(row for area in areas.values() for row in area.rows()))
    except TlsynthError as error:
        sys.exit(str(error))
