"""`tlsynth yield`."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.analysis.figures import Table, Value
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.base.units import parse_range
from tlsynth.cli import output
from tlsynth.cli.options import Folder, Json, NoValidate, quantity
from tlsynth.formats.design_file import load
from tlsynth.formats.design_outputs import file_stem
from tlsynth.tolerance import YieldEstimate, estimate_yield

__all__ = ["yield_command"]

_SENSITIVITIES_SHOWN = 10
_DEEPEST_DB = 100  # a null beyond this cannot be measured
Number = float | None


def _count(flag: str, help: str) -> Any:
    return typer.Option(flag, metavar="N", help=help)


def yield_command(
    file: Annotated[Path, typer.Argument(metavar="NAME.json", help="A design file.")],
    samples: Annotated[int, _count("--samples", "Number of random boards.")] = 2000,
    seed: Annotated[int, _count("--seed", "The same seed gives the same result.")] = 0,
    band: Annotated[
        str | None, typer.Option("--band", metavar="LO:HI", help="Meet the limits across this band.")
    ] = None,
    return_loss_db: Annotated[Number, quantity("--return-loss", "dB", "Least return loss.")] = None,
    isolation_db: Annotated[Number, quantity("--isolation", "dB", "Least isolation.")] = None,
    amplitude_error_db: Annotated[
        Number, quantity("--amplitude-error", "dB", "Most change in the level of any output.")
    ] = None,
    phase_error_deg: Annotated[
        Number, quantity("--phase-error", "deg", "Most change in the phase between outputs.")
    ] = None,
    insertion_loss_db: Annotated[
        Number, quantity("--insertion-loss", "dB", "Most loss from port 1 to all outputs together.")
    ] = None,
    delivered_percent: Annotated[
        Number, quantity("--delivered", "%", "Least power that reaches the antennas, in any mode.")
    ] = None,
    amplitude_balance_db: Annotated[
        Number,
        quantity(
            "--amplitude-balance", "dB", "Most difference between outputs, or a balun's terminals.", "0.5dB"
        ),
    ] = None,
    phase_balance_deg: Annotated[
        Number, quantity("--phase-balance", "deg", "The same in phase; for a balun, away from 180.", "5")
    ] = None,
    limits: Annotated[
        list[str] | None,
        typer.Option(
            "--limit",
            metavar="TEXT",
            help="A limit on any entries, in quotes: 'S21>=-6.5dB', 'S(out1,out2)<=-20dB', "
            "'balance(S21,S31)<=0.3dB' or 'phase(S21,S31)=90+-3deg'. Repeat it for more.",
        ),
    ] = None,
    etch: Annotated[Number, quantity("--etch", "m", "Tolerance of width shared by all lines (25um).")] = None,
    line_etch: Annotated[
        Number, quantity("--line-etch", "m", "Tolerance of each line's width (10um).")
    ] = None,
    er_percent: Annotated[
        Number, quantity("--er-tolerance", "%", "Of the permittivity (the laminate's).")
    ] = None,
    height_percent: Annotated[
        Number, quantity("--height-tolerance", "%", "Of the height (the laminate's).")
    ] = None,
    impedance_percent: Annotated[
        Number, quantity("--impedance-tolerance", "%", "Of each line that is not on a board (5).")
    ] = None,
    parts_percent: Annotated[Number, quantity("--part-tolerance", "%", "Of each R, L and C (2).")] = None,
    core_percent: Annotated[Number, quantity("--core-tolerance", "%", "Of each ferrite core (20).")] = None,
    min_yield: Annotated[Number, quantity("--min-yield", "%", "Exit with status 1 below this yield.")] = None,
    confirm: Annotated[int, _count("--confirm", "Worst samples to simulate in ngspice.")] = 3,
    no_validate: NoValidate = False,
    jobs: Annotated[int, _count("--jobs", "Processes on this machine.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run on.")
    ] = None,
    folder: Folder = Path(),
    as_json: Json = False,
) -> None:
    """Estimate how many boards will meet a specification, and write NAME.yield.png.

    The limits that you give make the specification; with none, the family's usual ones do. Tolerances are
    plus or minus, at three standard deviations.
    """
    if min_yield is not None and not 0 <= min_yield <= 100:
        raise InputError(f"--min-yield must be from 0 to 100 %, not {min_yield:g}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"-o {folder} is a file, not a folder")
    design = load(file)
    with output.progress("Sampling") as report:
        estimate = estimate_yield(
            design,
            samples=samples,
            seed=seed,
            band=None if band is None else parse_range(band, "Hz", "--band"),
            return_loss_db=return_loss_db,
            isolation_db=isolation_db,
            amplitude_error_db=amplitude_error_db,
            phase_error_deg=phase_error_deg,
            insertion_loss_db=insertion_loss_db,
            delivered_percent=delivered_percent,
            amplitude_balance_db=amplitude_balance_db,
            phase_balance_deg=phase_balance_deg,
            limits=limits,
            etch=etch,
            line_etch=line_etch,
            er_percent=er_percent,
            height_percent=height_percent,
            impedance_percent=impedance_percent,
            parts_percent=parts_percent,
            core_percent=core_percent,
            confirm=0 if no_validate else confirm,
            jobs=jobs,
            scheduler=scheduler,
            progress=report,
        )
    picture = BytesIO()
    estimate.plot().savefig(picture, format="png")
    path = folder / f"{file_stem(design.name)}.yield.png"
    write_files({path: picture.getvalue()}, [file])

    is_short = min_yield is not None and 100 * estimate.tally.passed < min_yield * samples
    shortfall = f"the yield is below {min_yield:g} %" if is_short else None
    if as_json:
        output.print_json(estimate.as_json() | {"shortfall": shortfall, "files": [str(path)]})
    else:
        _print_text(estimate, path, shortfall)
    if shortfall or estimate.verdict.status == "failed":
        raise typer.Exit(1)


def _as_printed(table: Table) -> Table:
    def cell(key: str, value: Value, unit: Value) -> Value:
        if key == "sample":
            return str(value)  # in full
        is_figure = key in ("nominal", "median", "worst", "value", "ngspice")
        if is_figure and unit == "dB" and isinstance(value, float) and abs(value) > _DEEPEST_DB:
            return f"> {_DEEPEST_DB}" if value > 0 else f"< -{_DEEPEST_DB}"
        return value

    return replace(
        table, rows=[[cell(*item, row["unit"]) for item in row.items()] for row in table.records()]
    )


def _print_text(estimate: YieldEstimate, path: Path, shortfall: str | None) -> None:
    tolerances, specification, sensitivities, worst = map(_as_printed, estimate.tables())
    output.say(f"Monte Carlo of '{estimate.design.name}', seed {estimate.study.seed}")
    output.print_tables([tolerances, specification])
    output.print_tables([sensitivities], _SENSITIVITIES_SHOWN)
    output.print_tables([worst])
    output.print_remarks(estimate.notes, estimate.warnings)
    output.say()
    output.say("ngspice checks the solver's figures for the worst samples, not whether they pass:")
    output.print_verdict(estimate.verdict)
    for line in ("", estimate.headline, f"Wrote {path}"):
        output.say(line)
    if shortfall:
        output.say(f"Specification not met: {shortfall}")
