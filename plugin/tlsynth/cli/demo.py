"""`tlsynth demo`: the main job, on the array that comes with the package."""

from dataclasses import replace
from importlib import resources
from pathlib import Path

import typer

from tlsynth.api.layout import write_layout
from tlsynth.api.layout_steps import Solving
from tlsynth.cli import output
from tlsynth.cli.delivery import Request, deliver
from tlsynth.cli.flag_names import with_flags
from tlsynth.cli.layout import present_layout, show_progress
from tlsynth.cli.options import Folder, Json
from tlsynth.copper.options import DrawingOptions
from tlsynth.lines.laminates import laminate
from tlsynth.synthesis.decoupling import decouple

__all__ = ["demo"]

_SAMPLE = "three_monopoles.s3p"
_F0 = 1e9
_LAMINATE = "RO4003C"


def demo(folder: Folder = Path("out"), as_json: Json = False) -> None:
    """Take three closely spaced monopoles at 1 GHz to a tuned board, with its Gerber files.

    The array's Touchstone file is written beside the results, to try other commands on.
    """
    sample = resources.files("tlsynth") / "data" / _SAMPLE
    request = Request(_F0, folder=folder, as_json=as_json, lossy=True)
    request.extra_files["_array.s3p"] = sample.read_bytes()
    options = f"--f0 1GHz --substrate {_LAMINATE} --lossy --name demo -o {folder}"
    show_progress(f"Running: tlsynth decouple {folder / 'demo_array.s3p'} {options}")
    with resources.as_file(sample) as path, output.progress("Searching") as report:
        design = replace(decouple(path, _F0, board=laminate(_LAMINATE), progress=report), name="demo")

    show_progress(f"Running: tlsynth layout {folder / 'demo.json'} -o {folder}")
    board = write_layout(design, folder, None, DrawingOptions(), Solving(progress=show_progress), with_flags)
    request.extra_json["layout"] = board.as_json()
    deliver(design, request)
    if not as_json:
        output.say()
        present_layout(board)
    elif not board.passed:
        raise typer.Exit(1)
