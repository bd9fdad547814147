"""What commands print. Users' text is never read as markup, and never moves the cursor."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from tlsynth.analysis.figures import Figure, Table, format_value
from tlsynth.base.escaping import visible
from tlsynth.cli.flag_names import with_flags
from tlsynth.verification.verdict import Verdict

if TYPE_CHECKING:
    from tlsynth.report.answers import Answer

__all__ = [
    "print_answers",
    "print_figures",
    "print_json",
    "print_remarks",
    "print_tables",
    "print_verdict",
    "progress",
    "say",
]

_REMARKS = ("notes", "warnings", "shortfall", "reason", "refused", "figure_notes")
_QUIET_SECONDS = 10  # without a terminal, a line of progress at most this often


def _visible(text: str) -> str:
    encoding = sys.stdout.encoding or "ascii"
    return visible(text).encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    print(_visible(with_flags(text)))


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(_remarks_with_flags(content), allow_nan=False, default=lambda value: value.tolist()))


def _remarks_with_flags(value: Any, is_remark: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: _remarks_with_flags(item, is_remark or key in _REMARKS) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_remarks_with_flags(item, is_remark) for item in value]
    return with_flags(value) if is_remark and isinstance(value, str) else value


def print_tables(tables: Iterable[Table], most_rows: int | None = 150) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable

    # Wide enough that no number is ever cut short to fit.
    console = Console(markup=False, highlight=False, emoji=False, width=1000)
    for table in tables:
        cells = table.cells()
        drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, column in enumerate(table.columns):
            is_text = any(isinstance(row[index], str) for row in table.rows)
            drawn.add_column(_visible(column.label), justify="left" if is_text else "right")
        for row in cells[:most_rows]:
            drawn.add_row(*map(_visible, row))
        say()
        say(table.title)
        console.print(drawn)
        if most_rows and len(cells) > most_rows:
            say(f"... and {len(cells) - most_rows} more rows; --json lists them all")
        if table.note:
            say(table.note)


def print_figures(figures: Iterable[Figure]) -> None:
    rows = [(figure.label, format_value(figure.value, figure.unit), figure.note) for figure in figures]
    if not rows:
        return
    labels, values = (max(len(row[column]) for row in rows) for column in (0, 1))
    say()
    for label, value, note in rows:
        say(f"{label:<{labels}}  {value:>{values}}" + (f"  ({note})" if note else ""))


def print_remarks(notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> None:
    lines = [f"Note: {note}" for note in notes] + [f"Warning: {warning}" for warning in warnings]
    if lines:
        say()
    for line in lines:
        say(line)


def print_answers(answers: Iterable[Answer]) -> None:
    for answer in answers:
        say(answer.headline)
        for line in answer.details:
            say(f"  {line}")


def print_verdict(verdict: Verdict) -> None:
    say(verdict.headline)
    for line in (*map(str, verdict.checks), *verdict.notes):
        say(f"  {line}")


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives `report(done, total)`. It writes to stderr, and only once the work has proved long."""
    last = time.monotonic()
    bar: Any = None

    def report(done: int, total: int) -> None:
        nonlocal last, bar
        waited = time.monotonic() - last
        if bar is None and sys.stderr.isatty() and waited > 0.5:
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            bar.add_task(label)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)
        elif waited > _QUIET_SECONDS:
            print(f"{label}: {done} of {total}", file=sys.stderr, flush=True)
            last = time.monotonic()

    with ExitStack() as stack:
        yield report
