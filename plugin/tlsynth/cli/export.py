"""`tlsynth export`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from tlsynth.base.escaping import visible
from tlsynth.cli import output
from tlsynth.cli.flag_names import with_flags
from tlsynth.cli.options import Folder, Json, Lossy
from tlsynth.formats.exports import FORMATS, write_export
from tlsynth.macromodel import NoPassiveModel

__all__ = ["export"]

_FORMAT_HELP = f"{', '.join(FORMATS)} or all."


def export(
    source: Annotated[
        Path, typer.Argument(metavar="FILE", help="A design file (NAME.json), or a Touchstone file.")
    ],
    format: Annotated[str, typer.Option("-f", "--format", metavar="FORMAT", help=_FORMAT_HELP)] = "ngspice",
    folder: Folder = Path(),
    lossy: Lossy = False,
    fit: Annotated[
        bool,
        typer.Option("--fit", help="Replace tabulated data by passive models, which work in a transient."),
    ] = False,
    as_json: Json = False,
) -> None:
    """Write a design for another tool, or make a subcircuit of a Touchstone file.

    Exit status: 0 written; 1 no passive model was found, and nothing was written; 2 bad input.
    """
    try:
        result = write_export(source, format, folder, lossy, fit)
    except NoPassiveModel as failure:
        if as_json:
            output.print_json({"files": [], "reason": str(failure)})
        print(f"tlsynth: {visible(with_flags(str(failure)))}", file=sys.stderr)
        raise typer.Exit(1) from None
    if as_json:
        output.print_json(asdict(result) | {"files": [str(path) for path in result.files]})
        return
    for path in result.files:
        output.say(f"Wrote {path}")
    refusals = [f"{name} was not written: {reason}" for name, reason in result.refused.items()]
    output.print_remarks(result.notes, result.warnings + refusals)
