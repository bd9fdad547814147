"""What every design command shares: its common options, and validating, writing and printing the result."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.base.errors import InputError, SimulatorError, require_positive
from tlsynth.base.files import Content, write_files
from tlsynth.circuit import Board, Sweep
from tlsynth.cli import output
from tlsynth.cli.options import Folder, Json, Lossy, board_from, quantity
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import design_files, file_stem, require_writable_size
from tlsynth.lines.etching import put_on_board
from tlsynth.report.summary import Summary, summarise
from tlsynth.verification.validation import validate
from tlsynth.verification.verdict import Verdict

__all__ = ["Request", "deliver", "design_command"]

# Below this a bare number is far more likely a forgotten unit than a line hundreds of kilometres long.
_LOWEST_HERTZ = 1e4


@dataclass
class Request:
    """The common options of one command.

    The command adds the files that it read to `inputs`, so that they are never replaced, and any
    further outputs to `extra_files`, by what follows NAME in their names.
    """

    optional_f0: float | None = None
    z0: float = 50.0
    board: Board | None = None
    sweep: Sweep | None = None
    name: str | None = None
    folder: Path = Path()
    as_json: bool = False
    wants_validation: bool = True
    wants_report: bool = True
    lossy: bool = False
    inputs: list[Path] = field(default_factory=list)
    extra_files: dict[str, Content] = field(default_factory=dict)

    @property
    def f0(self) -> float:
        if self.optional_f0 is None:
            raise InputError("--f0 is missing: give the centre frequency, like --f0 2.4GHz")
        return self.optional_f0


def design_command(synthesise: Callable[..., DesignRecord]) -> Callable[..., None]:
    """Turn `synthesise(request, own options)` into a command that also has the common options."""
    own, common, board = (_parameters(function) for function in (synthesise, _request, board_from))
    del own["request"]

    def command(**values: Any) -> None:
        request = _request(**{name: values[name] for name in common})
        request.board = board_from(**{name: values[name] for name in board})
        if request.lossy and not (request.board and request.board.is_lossy):
            raise InputError("--lossy needs a lossy board: give --substrate, --thickness or --tan-delta")
        deliver(synthesise(request, **{name: values[name] for name in own}), request)

    parameters = [*own.values(), *common.values(), *board.values()]
    command.__dict__["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__doc__, command.__name__ = synthesise.__doc__, synthesise.__name__
    return command


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function, eval_str=True).parameters
    return {name: p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for name, p in parameters.items()}


def _request(
    f0: Annotated[float | None, quantity("--f0", "Hz", "Centre frequency, like 2.4GHz.")] = None,
    z0: Annotated[float, quantity("--z0", "ohm", "Reference impedance of the ports.")] = 50.0,
    sweep: Annotated[
        str | None, typer.Option("--sweep", metavar="START:STOP:POINTS", help="Frequencies of the results.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Name of the files and the subcircuit.")
    ] = None,
    folder: Folder = Path(),
    as_json: Json = False,
    no_validate: Annotated[bool, typer.Option("--no-validate", help="Do not run ngspice.")] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Do not write NAME.html.")] = False,
    lossy: Lossy = False,
) -> Request:
    if f0 is not None:
        _require_radio_frequency("--f0", require_positive("--f0", f0))
    points = None if sweep is None else Sweep.parse(sweep)
    if points is not None:
        _require_radio_frequency("--sweep's stop", points.stop)
        if (
            0 < points.start < min(_LOWEST_HERTZ, points.stop / 1e6)
            and str(sweep).split(":")[0][-1].isdigit()
        ):
            raise InputError(
                f"--sweep starts at {points.start:g} Hz; give each end its own unit: "
                f"did you mean {points.start:g}{'GHz' if points.start * 1e9 < points.stop else 'MHz'}?"
            )
    if name is not None and not name.strip():
        raise InputError("--name is empty")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"-o {folder} is a file, not a folder")
    z0 = require_positive("--z0", z0)
    return Request(f0, z0, None, points, name, folder, as_json, not no_validate, not no_report, lossy)


def _require_radio_frequency(what: str, hertz: float) -> None:
    if hertz < _LOWEST_HERTZ:
        units = f"{hertz:g}GHz or {hertz:g}MHz" if hertz < 100 else f"{hertz:g}MHz"
        raise InputError(f"{what} of {hertz:g} Hz is too low for transmission lines; did you mean {units}?")
    if hertz > 1e13:
        raise InputError(f"{what} of {hertz:g} Hz is too high for transmission lines; check its unit")


def deliver(design: DesignRecord, request: Request) -> None:
    """Finish `design` as `request` asks, validate it, write its files, print it and set the exit status."""
    design = _finished(design, request)
    require_writable_size(design)
    files = design_files(design, lossy=request.lossy)
    summary = summarise(design)

    verdict, failure = Verdict(reason="--no-validate was given"), None
    if request.wants_validation:
        try:
            with output.progress("Validating in ngspice") as report:
                verdict = validate(design, lossy=request.lossy, progress=report)
        except SimulatorError as error:  # the design is still worth keeping
            verdict, failure = Verdict(reason=str(error)), error

    stem = file_stem(design.name)
    files |= {stem + suffix: content for suffix, content in request.extra_files.items()}
    if request.wants_report:
        from tlsynth.report.page import report_html

        files[f"{stem}.html"] = report_html(design, summary, verdict)
    written = write_files({request.folder / name: text for name, text in files.items()}, request.inputs)
    if stale := _stale_files(request, stem, set(files)):
        warning = f"not written by this run, so perhaps of another design: {', '.join(stale)}"
        summary = replace(summary, warnings=[*summary.warnings, warning])

    (_print_json if request.as_json else _print_text)(design, summary, verdict, written)
    if failure is not None:
        raise failure
    if verdict.status == "failed" or design.shortfall:
        raise typer.Exit(1)


def _finished(design: DesignRecord, request: Request) -> DesignRecord:
    if request.name is not None:
        design = replace(design, name=request.name)
    if request.sweep is not None:
        design = replace(design, sweep=request.sweep)
        if (load := design.load) is not None and not load.covers(design.frequencies()).all():
            warning = f"the sweep leaves the antenna data ({load.span}); results with the array stop there"
            design = replace(design, warnings=(*design.warnings, warning))
    if request.board is not None and design.board is None:
        design = put_on_board(design, request.board)
    return design


def _stale_files(request: Request, stem: str, written: set[str]) -> list[str]:
    """Results of the same name that an earlier run left. They are the user's, so they stay."""
    result = re.compile(rf"{re.escape(stem)}(\.html|_crosstalk\.cir|(_lossless|_decoupled)?\.s\d+p)")
    inputs = {Path(path).resolve() for path in request.inputs}
    found = (path for path in request.folder.glob(f"{stem}*") if result.fullmatch(path.name))
    return sorted(path.name for path in found if path.name not in written and path.resolve() not in inputs)


def _print_text(design: DesignRecord, summary: Summary, verdict: Verdict, written: list[Path]) -> None:
    output.say(summary.heading)
    output.print_tables(summary.tables)
    output.print_figures(summary.figures)
    output.print_remarks(summary.notes, summary.warnings)
    output.say()
    output.print_verdict(verdict)
    output.say()
    for path in written:
        output.say(f"Wrote {path}")
    if design.shortfall:
        output.say()
        output.say(f"Specification not met: {design.shortfall}")


def _print_json(design: DesignRecord, summary: Summary, verdict: Verdict, written: list[Path]) -> None:
    output.print_json(
        {
            "name": design.name,
            "family": design.family,
            "f0_hz": design.f0,
            "ports": [{"name": p.name, "z0": p.z0, "floating": p.is_floating} for p in design.ports],
            **{table.key: table.records() for table in summary.tables},
            "figures": {figure.key: figure.value for figure in summary.figures},
            "figure_notes": {figure.key: figure.note for figure in summary.figures if figure.note},
            "notes": summary.notes,
            "warnings": summary.warnings,
            "shortfall": design.shortfall,
            "validation": verdict.as_json(),
            "files": [str(path) for path in written],
        }
    )
