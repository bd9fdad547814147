"""`tlsynth report`."""

from pathlib import Path
from typing import Annotated

import typer

from tlsynth.cli.delivery import Request, present
from tlsynth.cli.options import Folder, Json, Lossy, NoValidate
from tlsynth.formats.design_file import load
from tlsynth.report.summary import summarise

__all__ = ["report"]


def report(
    design: Annotated[Path, typer.Argument(metavar="FILE", help="A design file (NAME.json).")],
    folder: Folder = Path(),
    lossy: Lossy = False,
    no_validate: NoValidate = False,
    as_json: Json = False,
) -> None:
    """Print the summary and the verdict of any saved design, and write NAME.html."""
    request = Request(folder=folder, as_json=as_json, wants_validation=not no_validate, lossy=lossy)
    request.inputs.append(design)
    saved = load(design)
    present(saved, summarise(saved), request, files={}, stale=[])
