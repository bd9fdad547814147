"""`tlsynth merge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.base.units import format_quantity
from tlsynth.cli import output
from tlsynth.cli.options import Folder, Json
from tlsynth.formats import merging

__all__ = ["merge"]


def merge(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A two-port file for each pair.")],
    pairs: Annotated[
        str | None,
        typer.Option(
            "--pairs",
            metavar="LIST",
            help="The antennas on each file's ports 1 and 2, like 1-2,1-3,2-3 (read from the files' names).",
        ),
    ] = None,
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="Name of the merged file.")] = "merged",
    folder: Folder = Path(),
    as_json: Json = False,
) -> None:
    """Join two-port measurements of every pair of antennas into NAME.sNp. Measure each pair with all other
    antennas terminated in the reference impedance."""
    array = merging.merge(files, pairs, name=name, folder=folder)
    if as_json:
        output.print_json(
            {
                "name": array.name,
                "ports": array.ports,
                "points": len(array.frequencies),
                "start_hz": array.frequencies[0],
                "stop_hz": array.frequencies[-1],
                "z0": array.z0[0],
                "pairs": array.pairs,
                "disagreements": [asdict(found) for found in array.disagreements],
                "notes": array.notes,
                "warnings": array.warnings,
                "files": [str(array.path)],
            }
        )
        return
    output.say(f"{array.name}: {array.ports} ports, {array.span}, referred to {array.z0[0]:g} ohm")
    output.print_tables(_tables(files, array))
    output.print_remarks(array.notes, array.warnings)
    output.say()
    output.say(f"Wrote {array.path}")


def _tables(files: list[Path], array: merging.MergedArray) -> list[Table]:
    columns = [Column("file", "File"), Column("port_1", "On port 1"), Column("port_2", "On port 2")]
    rows: list[list[Value]] = [[str(file), *pair] for file, pair in zip(files, array.pairs, strict=True)]
    tables = [Table("pairs", "Antennas of each file", columns, rows)]
    if array.disagreements:
        labels = ("Entry", "Times measured", "Largest difference", "At", "Between")
        rows = [
            [
                d.entry,
                d.measurements,
                f"{d.difference:.4f}",
                format_quantity(d.frequency_hz, "Hz"),
                " and ".join(d.files),
            ]
            for d in array.disagreements
        ]
        note = "A difference is the size of the complex difference. The merged file holds the mean."
        tables.append(
            Table("repeats", "Repeated entries", [Column(label, label) for label in labels], rows, note)
        )
    return tables
