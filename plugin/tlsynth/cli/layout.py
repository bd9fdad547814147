"""`tlsynth layout`."""

from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.api.layout import Layout, write_layout
from tlsynth.circuit import Board
from tlsynth.cli import output
from tlsynth.cli.flag_names import with_flags
from tlsynth.cli.option_groups import with_options
from tlsynth.cli.options import Folder, Json, board_from
from tlsynth.copper.options import PACKAGES, DrawingOptions
from tlsynth.formats.design_file import load
from tlsynth.report.layout_tables import layout_heading, layout_tables

__all__ = ["layout"]

_PACKAGE_HELP = f"Size of the chip parts: {', '.join(PACKAGES)}."
_CONNECTOR_HELP = "sma for the pads of edge-mounted jacks, or none for bare feeds."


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
    as_json: Json = False,
) -> None:
    """Draw a design's copper, check its rules, and write KiCad, Gerber, DXF and SVG files and a report.

    The board options give a board to a design that was saved without one, or change its own.

    Exit status: 0 written; 1 written, but the copper breaks a rule; 2 bad input, or the design has no layout.
    """
    options = DrawingOptions(package=package, connector=connector.lower())
    result = write_layout(design, folder, _board(design, board_options), options, not no_solve, with_flags)
    if as_json:
        output.print_json(result.as_json())
    else:
        _print_text(result)
    if any(answer.reply == "no" for answer in result.answers):
        raise typer.Exit(1)


def _board(design: Path, given: dict[str, Any]) -> Board | None:
    """Options that do not describe a whole board change those figures of the design's own."""
    is_whole = "substrate" in given or {"er", "height"} <= set(given)
    if given and not is_whole and (own := load(design).board):
        return replace(own, **(given | {"medium": given.get("medium", own.medium).lower()}))
    return board_from(**given)


def _print_text(result: Layout) -> None:
    output.say(layout_heading(result.design, result.artwork))
    output.print_tables(layout_tables(result.artwork), most_rows=None)
    output.print_remarks(warnings=result.warnings)
    output.say()
    for path in result.files:
        output.say(f"Wrote {path}")
    output.say()
    output.print_answers(result.answers)
