"""`python -m validation [AREA...]`: published, analytic and ngspice values side by side."""

import sys
from collections.abc import Iterable

from tlsynth.analysis.figures import Column, Table
from tlsynth.base.errors import TlsynthError
from tlsynth.cli.output import print_tables
from validation.discovery import modules_with
from validation.row import Row

_COLUMNS = [
    Column(label.lower(), label)
    for label in ("Quantity", "Unit", "Published", "Analytic", "ngspice", "Tolerance", "Result")
]


def report(rows: Iterable[Row]) -> int:
    """Print a table per case, and return the exit status."""
    cases: dict[str, list[Row]] = {}
    for row in rows:
        cases.setdefault(row.case, []).append(row)
    tables = (
        Table(
            case, case, _COLUMNS, list(map(_cells, listed)), " ".join({r.note: 0 for r in listed if r.note})
        )
        for case, listed in cases.items()
    )
    print_tables(tables, most_rows=None)
    results = [row.passed for listed in cases.values() for row in listed]
    print(f"\n{sum(results)} of {len(results)} published values agree")
    return 0 if results and all(results) else 1


def _cells(row: Row) -> list[str | float | None]:
    numbers = [row.published, row.analytic, row.ngspice, row.tolerance]
    return [row.quantity, row.unit, *numbers, "ok" if row.passed else "MISMATCH"]


if __name__ == "__main__":
    areas = modules_with("validation.cases", "rows", sys.argv[1:])
    try:
        sys.exit(report(row for area in areas.values() for row in area.rows()))
    except TlsynthError as error:
        sys.exit(str(error))
