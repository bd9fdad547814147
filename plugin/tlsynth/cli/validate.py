"""`tlsynth validate`."""

from pathlib import Path
from typing import Annotated

import typer

from tlsynth.base.errors import SimulatorError
from tlsynth.cli import output
from tlsynth.cli.options import Json, Lossy, quantity
from tlsynth.design import DesignRecord
from tlsynth.report.answers import answers_of
from tlsynth.verification.comparisons import opened
from tlsynth.verification.validation import validate as run_validation
from tlsynth.verification.verdict import Verdict

__all__ = ["validate"]


def validate(
    expected: Annotated[Path, typer.Argument(metavar="FILE", help="A design, or a Touchstone file.")],
    netlist: Annotated[
        Path | None, typer.Option("--netlist", metavar="FILE", help="A deck to run in place of the export.")
    ] = None,
    subcircuit: Annotated[
        str | None, typer.Option("--subcircuit", metavar="NAME", help="Which subcircuit of the deck.")
    ] = None,
    pins: Annotated[
        str | None, typer.Option("--pins", metavar="LIST", help="Each port's pins, like in,outp:outn.")
    ] = None,
    lossy: Lossy = False,
    transient: Annotated[
        bool, typer.Option("--transient", help="Compare the response to a pulse instead of S.")
    ] = False,
    tolerance: Annotated[
        float | None,
        quantity("--tolerance", "", "Default: 1e-9; 1e-5 for Touchstone; 1e-3 with loss or in time."),
    ] = None,
    points: Annotated[
        int | None, typer.Option("--points", metavar="N", help="Check up to N frequencies, port by port.")
    ] = None,
    time_limit: Annotated[float | None, quantity("--time-limit", "s", "For each analysis.")] = None,
    as_json: Json = False,
) -> None:
    """Run a netlist in ngspice and compare it with a design or a Touchstone file.

    Exit status: 0 they agree; 1 they differ; 2 bad input; 3 ngspice is missing or did not finish.
    """
    wanted = opened(expected)
    try:
        with output.progress("Validating in ngspice") as report:
            verdict = run_validation(
                wanted,
                netlist,
                subcircuit=subcircuit,
                pins=pins,
                lossy=lossy,
                transient=transient,
                tolerance=tolerance,
                points=points,
                time_limit=time_limit,
                progress=report,
            )
    except SimulatorError as error:
        verdict = Verdict(reason=str(error))
    answers = answers_of(wanted, verdict) if isinstance(wanted, DesignRecord) else []
    if as_json:
        replies = {"verdict": {answer.key: answer.as_json() for answer in answers}} if answers else {}
        output.print_json(verdict.as_json() | replies)
    if verdict.status == "not validated":
        raise SimulatorError(f"not validated: {verdict.reason}")
    if answers and not as_json:
        output.print_answers(answers)
    elif not as_json:
        output.print_verdict(verdict)
    if not verdict.passed:
        raise typer.Exit(1)
