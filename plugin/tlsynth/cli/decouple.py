"""`tlsynth decouple`."""

import cmath
import math
import shlex
from pathlib import Path
from typing import Annotated

import typer

from tlsynth.base.errors import InputError
from tlsynth.base.units import parse_quantity, parse_range
from tlsynth.cli import output
from tlsynth.cli.designing import Request, design_command
from tlsynth.cli.options import quantities, quantity
from tlsynth.cli.part_options import Power, Series
from tlsynth.cli.ports import Ports, port_numbers
from tlsynth.design import DesignRecord
from tlsynth.formats.csv_table import csv_text
from tlsynth.synthesis import decoupling
from tlsynth.synthesis.decoupling.coax.coax_theory import cut_list
from tlsynth.synthesis.decoupling.lumped.lumped_theory import bill_of_materials

__all__ = ["decouple"]

Number = float | None


@design_command
def decouple(
    request: Request,
    load: Annotated[
        list[Path], typer.Argument(metavar="LOAD", help="The array's S-parameters, in one file.")
    ],
    method: Annotated[
        str, typer.Option("--method", metavar="NAME", help="buildable or standard.")
    ] = "buildable",
    parts: Annotated[
        str, typer.Option("--parts", metavar="KIND", help="lines, lumped (capacitors and inductors) or coax.")
    ] = "lines",
    ports: Ports = None,
    z_min: Annotated[Number, quantity("--z-min", "ohm", "Lowest line impedance (25).")] = None,
    z_max: Annotated[Number, quantity("--z-max", "ohm", "Highest line impedance (120).")] = None,
    band: Annotated[
        str | None,
        typer.Option("--band", metavar="LO:HI", help="Match across this band, with no null at f0."),
    ] = None,
    feed_degrees: Annotated[
        str | None,
        typer.Option(
            "--feed-length",
            metavar="DEG[,DEG...]",
            help="Feed lines that you have, in degrees at f0 or as a delay like 1.2ns; 0 for none.",
        ),
    ] = None,
    max_lines: Annotated[
        int | None, typer.Option("--max-lines", metavar="N", help="Most lines and stubs.")
    ] = None,
    antenna_pitch: Annotated[
        Number, quantity("--antenna-pitch", "m", "On a board: the distance between the antenna ports.")
    ] = None,
    effort: Annotated[
        float, quantity("--effort", "", "Iterations, as a multiple of the usual number.")
    ] = 1.0,
    seed: Annotated[
        int, typer.Option("--seed", metavar="N", help="The same seed gives the same design.")
    ] = 0,
    jobs: Annotated[int, typer.Option("--jobs", metavar="N", help="Processes for the search.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to search on.")
    ] = None,
    v: Annotated[
        str | None,
        typer.Option(
            "--v",
            metavar="MATRIX",
            help="Standard method: the diagonal of V, like 1,-1,1j or 1,1@30 (degrees), or ROW;ROW.",
        ),
    ] = None,
    cos_theta: Annotated[
        Number, quantity("--cos-theta", "", "Standard method: of every line (-0.7071).")
    ] = None,
    drop_above: Annotated[
        Number, quantity("--drop-above", "ohm", "Standard method: leave out lines of higher impedance.")
    ] = None,
    q_inductor: Annotated[
        Number, quantity("--q-inductor", "", "Lumped parts: the inductors' Q (60).")
    ] = None,
    q_capacitor: Annotated[
        Number, quantity("--q-capacitor", "", "Lumped parts: the capacitors' Q (500).")
    ] = None,
    series: Series = None,
    cable: Annotated[
        str | None,
        typer.Option(
            "--cable",
            metavar="NAME[,NAME...]",
            help="Coax: the cables to cut from, like RG-316,RG-179, or your own like 50:0.7:0.3dB/m.",
        ),
    ] = None,
    power: Power = None,
) -> DesignRecord:
    """Match and decouple an antenna array. Ports 1..N go to the radios and N+1..2N to the antennas.

    The buildable method keeps every line inside the impedance window and makes the band as wide as it can.
    On a board it seeks the most power into the antennas, with a network that layout can draw. Ctrl-C ends
    its search and keeps the best design so far. The standard method is the published one: exact and instant,
    with lines of any impedance.

    Below about 500 MHz, use --parts lumped, which writes a bill of materials, or --parts coax, which writes
    a cut list. Both seek the most power into the antennas.
    """
    if len(load) > 1:
        raise InputError(
            f"decouple takes one file with the whole array, not {len(load)}; join two-port measurements "
            f"of its pairs first: tlsynth merge {shlex.join(map(str, load)):.300}"
        )
    method, parts = method.lower(), parts.lower()
    if (
        request.lossy and parts == "lines" and not (request.board and request.board.is_lossy)
    ):  # before the search
        raise InputError("--lossy needs a lossy board: give --substrate, --thickness or --tan-delta")
    if request.lossy and (method, parts, q_inductor, q_capacitor) == ("standard", "lumped", None, None):
        raise InputError("--lossy needs --q-inductor or --q-capacitor: the standard method's parts are ideal")
    edges = None if band is None else parse_range(band, "Hz", "--band")
    f0 = sum(edges) / 2 if edges and request.optional_f0 is None else request.f0
    request.inputs += load
    with output.progress("Searching") as report:
        design = decoupling.decouple(
            load[0],
            f0,
            z0=request.z0,
            method=method,
            ports=port_numbers(ports),
            board=request.board,
            z_min=z_min,
            z_max=z_max,
            band=edges,
            feed_degrees=None if feed_degrees is None else _feed_degrees(feed_degrees, f0),
            max_lines=max_lines,
            antenna_pitch=antenna_pitch,
            effort=effort,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=report,
            v=None if v is None else _matrix(v),
            cos_theta=cos_theta,
            drop_above=drop_above,
            parts=parts,
            q_inductor=q_inductor,
            q_capacitor=q_capacitor,
            series=series,
            cable=cable,
            power=power,
        )
    if parts == "lumped":
        request.extra_files["_bom.csv"] = csv_text(bill_of_materials(design))
    elif parts == "coax":
        request.extra_files["_cut_list.csv"] = csv_text(cut_list(design))
    return design


def _feed_degrees(text: str, f0: float) -> list[float]:
    items = [item.strip().lower() for item in text.split(",")]
    if any(item.endswith(("m", "mil", "in")) for item in items):
        raise InputError(
            "--feed-length is electrical: give degrees at f0 (360 x length x f0 / (c x velocity factor)), "
            "or a delay like 1.2ns"
        )
    delays = [item.endswith("s") and not item.endswith("degrees") for item in items]
    if not any(delays):
        return quantities(text, "deg", "--feed-length")
    if not all(delays):
        raise InputError("--feed-length: give every item as a delay with its unit, or every item in degrees")
    return [360 * f0 * delay for delay in quantities(text, "s", "--feed-length")]


def _matrix(text: str) -> list[complex] | list[list[complex]]:
    rows = [[_entry(item) for item in row.split(",")] for row in text.split(";")]
    return rows if len(rows) > 1 else rows[0]


def _entry(text: str) -> complex:
    size, at, angle = text.partition("@")
    if at:
        return cmath.rect(parse_quantity(size, "", "--v"), math.radians(parse_quantity(angle, "deg", "--v")))
    try:
        return complex(text.replace(" ", ""))
    except ValueError:
        raise InputError(f"--v: cannot read {text!r:.40}; write entries like -1, 0.6+0.8j or 1@30") from None
