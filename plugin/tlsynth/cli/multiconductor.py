"""Commands for n coupled lines: `lines`, `interdigital`, `dc-block` and `terminations`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity, parse_quantity
from tlsynth.cli import output
from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.options import Json, quantities, quantity
from tlsynth.design import DesignRecord
from tlsynth.formats.coupled_line_data import read_line_data
from tlsynth.formats.spice.crosstalk_bench import crosstalk_text
from tlsynth.synthesis import multiconductor
from tlsynth.synthesis.multiconductor.fingers import require_board

__all__ = ["dc_block", "interdigital", "lines", "terminations"]

Fingers = Annotated[int, typer.Option("--fingers", metavar="N", help="Number of strips, 2 to 16.")]


@design_command
def lines(
    request: Request,
    widths: Annotated[
        str | None, typer.Option("--widths", metavar="W1,W2", help="Strip widths, like 1mm,1mm.")
    ] = None,
    gaps: Annotated[
        str | None, typer.Option("--gaps", metavar="S1", help="Gaps between the strips, or one for all.")
    ] = None,
    length: Annotated[float | None, quantity("--length", "m", "Without it, a quarter wave at f0.")] = None,
    source: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="FILE", help="JSON of L and C, or of modes, in place of widths and a board."
        ),
    ] = None,
    impedances: Annotated[
        str | None,
        typer.Option("--terminations", metavar="Z1,Z2", help="Each line's port impedance, in place of --z0."),
    ] = None,
    aggressor: Annotated[
        int, typer.Option("--aggressor", metavar="LINE", help="The line that the crosstalk bench drives.")
    ] = 1,
    rise: Annotated[float | None, quantity("--rise", "s", "The crosstalk bench's edge, like 100ps.")] = None,
) -> DesignRecord:
    """Any n coupled lines. Ports: near ends 1..n, then far ends in the same order.

    It also writes NAME_crosstalk.cir, a transient bench.
    """
    if (widths is None) == (source is None):
        raise InputError("describe the lines with --widths, --gaps and a board, or else with --from FILE")
    if source is not None:
        request.inputs.append(source)
    try:
        design = multiconductor.coupled_lines(
            widths=None if widths is None else quantities(widths, "m", "--widths"),
            gaps=quantities(gaps, "m", "--gaps") if gaps else (),
            board=request.board,
            length=length,
            f0=request.optional_f0,
            z0=request.z0 if impedances is None else quantities(impedances, "ohm", "--terminations"),
            **(read_line_data(source) if source else {}),
        )
    except InputError as error:  # --z0 has been checked already, so only its stand-in can be at fault
        raise InputError(str(error).replace("`z0`", "--terminations")) from None
    named = replace(design, name=request.name or design.name)
    request.extra_files["_crosstalk.cir"] = crosstalk_text(named, aggressor=aggressor, rise=rise)
    return design


@design_command
def interdigital(
    request: Request,
    fingers: Fingers = 4,
    coupling_db: Annotated[float, quantity("--coupling", "dB", "Coupling at f0, in dB.")] = 3.0,
    z_coupled: Annotated[
        float | None,
        quantity("--z-coupled", "ohm", "Impedance of the coupled and isolated ports, if not --z0."),
    ] = None,
) -> DesignRecord:
    """Interdigital or Lange coupler on a board. Ports: input, through, coupled, isolated."""
    board = require_board(request.board, "an interdigital coupler")
    return multiconductor.interdigital(
        coupling_db=coupling_db,
        f0=request.f0,
        board=board,
        fingers=fingers,
        z0=request.z0,
        z_coupled=z_coupled,
    )


@design_command
def dc_block(
    request: Request,
    bandwidth_percent: Annotated[
        float, quantity("--bandwidth", "%", "Width of the band, in per cent of f0.")
    ],
    fingers: Fingers = 2,
    ripple: Annotated[
        float, quantity("--ripple", "", "|S11| at mid-band; 0 is flat.", metavar="GAMMA")
    ] = 0.0,
    edge: Annotated[
        float | None, quantity("--edge", "", "|S11| at the band's edges, if not 1/3.", metavar="GAMMA")
    ] = None,
    z_output: Annotated[float | None, quantity("--z-output", "ohm", "Output impedance, if not --z0.")] = None,
    unbonded: Annotated[
        bool, typer.Option("--unbonded", help="Leave the open finger ends unbonded, which can cut notches.")
    ] = False,
) -> DesignRecord:
    """Interdigital DC block; without a board, its ideal TEM form. Ports: input, output."""
    return multiconductor.dc_block(
        bandwidth_percent=bandwidth_percent,
        f0=request.f0,
        fingers=fingers,
        ripple=ripple,
        edge=1 / 3 if edge is None else edge,
        z0=request.z0,
        z_output=z_output,
        board=request.board,
        bonded=not unbonded,
    )


def terminations(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A design's NAME.json, or a Touchstone file.")],
    f0: Annotated[float | None, quantity("--f0", "Hz", "The frequency; a design's own unless given.")] = None,
    groups: Annotated[
        list[str] | None,
        typer.Option(
            "--group", metavar="P1,P2", help="Ports that share a termination. Repeat it for each group."
        ),
    ] = None,
    impedances: Annotated[
        str | None,
        typer.Option("--at", metavar="Z1,Z2", help="Also try these, one per group, like 62.9,85-4j."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Non-mode-converting and optimum terminations, and the sensitivity to each."""
    from tlsynth.analysis.terminations import terminations as study_terminations
    from tlsynth.formats.design_file import load
    from tlsynth.formats.touchstone import read_touchstone
    from tlsynth.report.termination_tables import termination_json, termination_tables

    ports = None if groups is None else [_port_numbers(group) for group in groups]
    ohms = None if impedances is None else [_impedance(item) for item in impedances.split(",")]
    warnings: list[str] = []
    if file.suffix.lower() == ".json":
        design = load(file)
        if f0 is not None and 0 < f0 < 1e-5 * design.f0:
            unit = "GHz" if f0 < 100 else "MHz"
            raise InputError(f"--f0 of {f0:g} Hz is far below the design's; did you mean {f0:g}{unit}?")
        study = study_terminations(design, f0=f0, groups=ports)
    else:
        reading = read_touchstone(file, z0=None)
        study, warnings = study_terminations(reading.block, f0=f0, groups=ports), list(reading.warnings)
    if as_json:
        output.print_json({**termination_json(study, ohms), "warnings": warnings})
        return
    tables = termination_tables(study, ohms)
    output.say(f"Terminations of {file} at {format_quantity(study.f0, 'Hz', 9)}")
    output.print_tables(tables)
    output.print_remarks(warnings=warnings)


def _port_numbers(text: str) -> list[int]:
    try:
        return [int(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"--group: expected port numbers, like 1,3, not {text!r:.40}") from None


def _impedance(text: str) -> complex:
    try:
        return complex(text.replace(" ", ""))
    except ValueError:
        return parse_quantity(text, "ohm", "--at")
