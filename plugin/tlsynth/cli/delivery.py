"""Handing a design over: validating it, writing its files, printing it and setting the exit status."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import typer

from tlsynth.base.errors import InputError, SimulatorError
from tlsynth.base.files import Content, write_files
from tlsynth.circuit import Board, Sweep
from tlsynth.cli import output
from tlsynth.cli.flag_names import with_flags
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import design_files, file_stem, output_notes, require_writable_size
from tlsynth.lines.etching import put_on_board
from tlsynth.report.answers import Answer, answers_of
from tlsynth.report.summary import Summary, summarise
from tlsynth.verification.validation import validate
from tlsynth.verification.verdict import Verdict

__all__ = ["Request", "deliver", "present"]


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
    warnings: tuple[str, ...] = ()
    inputs: list[Path] = field(default_factory=list)
    extra_files: dict[str, Content] = field(default_factory=dict)
    extra_json: dict[str, Any] = field(default_factory=dict)

    @property
    def f0(self) -> float:
        if self.optional_f0 is None:
            raise InputError("--f0 is missing: give the centre frequency, like --f0 2.4GHz")
        return self.optional_f0


def deliver(design: DesignRecord, request: Request) -> None:
    """Finish `design` as `request` asks, and present it with all of its files."""
    design = _finished(design, request)
    require_writable_size(design)
    stem = file_stem(design.name)
    files = design_files(design, lossy=request.lossy)
    files |= {stem + suffix: content for suffix, content in request.extra_files.items()}
    names = {*files, f"{stem}.html"} if request.wants_report else set(files)
    summary = summarise(design)
    summary = replace(summary, notes=[*summary.notes, *output_notes(design)])
    present(design, summary, request, files, _stale_files(request, stem, names))


def present(
    design: DesignRecord, summary: Summary, request: Request, files: dict[str, Content], stale: list[str]
) -> None:
    """Validate `design`, write `files` and the report, print the summary and set the exit status."""
    verdict, failure = Verdict(reason="--no-validate was given"), None
    if request.wants_validation:
        try:
            with output.progress("Validating in ngspice") as report:
                verdict = validate(design, lossy=request.lossy, progress=report)
        except SimulatorError as error:  # the design is still worth keeping
            verdict, failure = Verdict(reason=str(error)), error
    answers = answers_of(design, verdict)

    if request.wants_report:
        from tlsynth.report.page import report_html

        page = report_html(design, summary, verdict, answers, spell=with_flags)
        files = files | {f"{file_stem(design.name)}.html": page}
    written = write_files({request.folder / name: text for name, text in files.items()}, request.inputs)
    if stale:
        warning = f"not written by this run, so perhaps of another design: {', '.join(stale)}"
        summary = replace(summary, warnings=[*summary.warnings, warning])

    if request.as_json:
        output.print_json(_as_json(design, summary, verdict, answers, written) | request.extra_json)
    else:
        _print_text(summary, answers, written)
    if failure is not None:
        raise failure
    if verdict.status == "failed" or design.shortfall:
        raise typer.Exit(1)


def _finished(design: DesignRecord, request: Request) -> DesignRecord:
    design = replace(design, warnings=(*request.warnings, *design.warnings))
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
    result = re.compile(
        rf"{re.escape(stem)}(\.html|_(crosstalk|transient)\.cir|_cut_list\.csv|(_lossless|_decoupled)?\.s\d+p)"
    )
    inputs = {Path(path).resolve() for path in request.inputs}
    found = (path for path in request.folder.glob(f"{stem}*") if result.fullmatch(path.name))
    return sorted(path.name for path in found if path.name not in written and path.resolve() not in inputs)


def _print_text(summary: Summary, answers: list[Answer], written: list[Path]) -> None:
    output.say(summary.heading)
    output.print_tables(summary.tables)
    output.print_figures(summary.figures)
    output.print_remarks(summary.notes, summary.warnings)
    output.say()
    for path in written:
        output.say(f"Wrote {path}")
    output.say()
    output.print_answers(answers)


def _as_json(
    design: DesignRecord, summary: Summary, verdict: Verdict, answers: list[Answer], written: list[Path]
) -> dict[str, Any]:
    return {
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
        "verdict": {answer.key: answer.as_json() for answer in answers},
        "files": [str(path) for path in written],
    }
