"""`tlsynth layout`."""

import sys
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.api.layout import Layout, write_layout
from tlsynth.api.layout_steps import Solving
from tlsynth.circuit import Board
from tlsynth.cli import output
from tlsynth.cli.flag_names import with_flags
from tlsynth.cli.option_groups import with_options
from tlsynth.cli.options import Folder, Json, board_from
from tlsynth.copper.options import PACKAGES, DrawingOptions
from tlsynth.formats.design_file import load
from tlsynth.report.layout_tables import layout_heading, layout_tables

__all__ = ["layout", "present_layout", "show_progress"]

_PACKAGE_HELP = f"Size of the chip parts: {', '.join(PACKAGES)}."
_CONNECTOR_HELP = "sma for the pads of edge-mounted jacks, or none for bare feeds."
_CHECK_HELP = "Also write an openEMS model, run it, and compare. That takes from minutes to hours."
_DASK_HELP = "A Dask scheduler to solve on."


@wraps(board_from)
def _board_options(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


@with_options(board_options=_board_options)
def layout(
    board_options: dict[str, Any],
    design: Annotated[Path, typer.Argument(metavar="FILE", help="A design file (NAME.json).")],
    folder: Folder = Path(),
    package: Annotated[str, typer.Option("--package", metavar="SIZE", help=_PACKAGE_HELP)] = "0402",
    connector: Annotated[str, typer.Option("--connector", metavar="KIND", help=_CONNECTOR_HELP)] = "sma",
    no_solve: Annotated[bool, typer.Option("--no-solve", help="Only draw the copper.")] = False,
    no_tune: Annotated[bool, typer.Option("--no-tune", help="Solve the copper as it is drawn.")] = False,
    check: Annotated[str | None, typer.Option("--check", metavar="openems", help=_CHECK_HELP)] = None,
    jobs: Annotated[int, typer.Option("--jobs", metavar="N", help="Processes to solve on.")] = 1,
    scheduler: Annotated[str | None, typer.Option("--scheduler", metavar="ADDRESS", help=_DASK_HELP)] = None,
    as_json: Json = False,
) -> None:
    """Draw a design's copper, tune it in the field solver, and write KiCad, Gerber, DXF and SVG files.

    The board options give a board to a design that was saved without one, or change its own. Ctrl-C ends
    the tuning and keeps the best copper so far.

    Exit status: 0 written; 1 written, but the copper breaks a rule, misses the specification or fails a
    check; 2 bad input, or the design has no layout.
    """
    options = DrawingOptions(package=package, connector=connector.lower())
    solving = Solving(
        solve=not no_solve,
        tune=not no_tune,
        check=check and check.lower(),
        jobs=jobs,
        scheduler=scheduler,
        progress=show_progress,
    )
    board = _board(design, board_options)
    present_layout(write_layout(design, folder, board, options, solving, with_flags), as_json)


def show_progress(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def present_layout(result: Layout, as_json: bool = False) -> None:
    """Print it, and set the exit status."""
    if as_json:
        output.print_json(result.as_json())
    else:
        _print_text(result)
    if not result.passed:
        raise typer.Exit(1)


def _board(design: Path, given: dict[str, Any]) -> Board | None:
    """Options that do not describe a whole board change those figures of the design's own."""
    is_whole = "substrate" in given or {"er", "height"} <= set(given)
    if given and not is_whole and (own := load(design).board):
        return replace(own, **(given | {"medium": given.get("medium", own.medium).lower()}))
    return board_from(**given)


def _print_text(result: Layout) -> None:
    output.say(layout_heading(result.design, result.artwork))
    solved = [table for table in result.outcome.tables if table.rows and table.key != "moves"]
    output.print_tables([*layout_tables(result.artwork), *solved], most_rows=None)
    output.print_figures(figure for figure in result.outcome.figures if figure.note)
    output.print_remarks(result.outcome.notes, result.warnings)
    output.say()
    for path in result.files:
        output.say(f"Wrote {path}")
    output.say()
    output.print_answers(result.answers)
