"""The options that every design command shares."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import is_bare, parse_quantity
from tlsynth.circuit import Board, Sweep
from tlsynth.cli.delivery import Request, deliver
from tlsynth.cli.option_groups import with_options
from tlsynth.cli.options import Folder, Json, Lossy, NoValidate, board_from, quantity
from tlsynth.design import DesignRecord

__all__ = ["Request", "deliver", "design_command"]

# Below this a bare number is far more likely a forgotten unit than a line hundreds of kilometres long.
_LOWEST_HERTZ = 1e4
_DOUBTFUL_HERTZ = 1e6


def design_command(synthesise: Callable[..., DesignRecord]) -> Callable[..., None]:
    """Turn `synthesise(request, own options)` into a command that also has the common options."""

    @wraps(synthesise)
    def command(request: Request, **own: Any) -> None:
        deliver(synthesise(request, **own), request)

    return with_options(request=_request)(command)


@with_options(board=board_from)
def _request(
    board: Board | None,
    f0: Annotated[
        str | None, typer.Option("--f0", metavar="FREQ", help="Centre frequency, like 2.4GHz.")
    ] = None,
    z0: Annotated[float, quantity("--z0", "ohm", "Reference impedance of the ports.")] = 50.0,
    sweep: Annotated[
        str | None, typer.Option("--sweep", metavar="START:STOP:POINTS", help="Frequencies of the results.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Name of the files and the subcircuit.")
    ] = None,
    folder: Folder = Path(),
    as_json: Json = False,
    no_validate: NoValidate = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Do not write NAME.html.")] = False,
    lossy: Lossy = False,
) -> Request:
    hertz, warnings = (None, ()) if f0 is None else _centre_frequency(f0)
    points = None if sweep is None else Sweep.parse(sweep, "--sweep")
    if points is not None:
        _require_radio_frequency("--sweep's stop", points.stop)
    if name is not None and not name.strip():
        raise InputError("--name is empty")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"-o {folder} is a file, not a folder")
    z0 = require_positive("--z0", z0)
    return Request(
        hertz, z0, board, points, name, folder, as_json, not no_validate, not no_report, lossy, warnings
    )


def _centre_frequency(text: str) -> tuple[float, tuple[str, ...]]:
    """The frequency, and a warning if it may have been meant in a larger unit."""
    hertz = require_positive("--f0", parse_quantity(text, "Hz", "--f0"))
    _require_radio_frequency("--f0", hertz)
    if is_bare(text) and hertz < _DOUBTFUL_HERTZ and "e" not in text.lower():
        taken = f"`f0` was taken as {hertz / 1e3:g} kHz, since a bare number is in hertz"
        return hertz, (f"{taken}; did you mean {hertz:g}{'MHz' if hertz <= 3e5 else 'kHz'}?",)
    return hertz, ()


def _require_radio_frequency(what: str, hertz: float) -> None:
    if hertz < _LOWEST_HERTZ:
        units = f"{hertz:g}GHz or {hertz:g}MHz" if hertz < 100 else f"{hertz:g}MHz"
        raise InputError(f"{what} of {hertz:g} Hz is too low for transmission lines; did you mean {units}?")
    if hertz > 1e13:
        raise InputError(f"{what} of {hertz:g} Hz is too high for transmission lines; check its unit")
