"""`tlsynth inspect`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from tlsynth.analysis.figures import Column, Figure, Table, Value, db
from tlsynth.base.arrays import ComplexArray
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.cli import output
from tlsynth.cli.options import Json, quantity
from tlsynth.cli.ports import Ports, port_numbers
from tlsynth.formats.touchstone import read_touchstone
from tlsynth.formats.touchstone.remarks import counted
from tlsynth.synthesis.decoupling.eigenmodes import eigenmode_figures, eigenmode_table, eigenmodes
from tlsynth.synthesis.decoupling.load import LEAST_ACCEPTED, SLIGHT_ASYMMETRY, sampled_at

__all__ = ["inspect"]

_MOST_SHOWN = 8  # ports; a larger matrix does not fit a terminal


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A Touchstone, CITI, MDIF or CSV file.")],
    f0: Annotated[
        float | None, quantity("--f0", "Hz", "The frequency to describe (the middle sample).")
    ] = None,
    z0: Annotated[float, quantity("--z0", "ohm", "Reference impedance of the results.")] = 50.0,
    ports: Ports = None,
    as_json: Json = False,
) -> None:
    """Read S-parameters and describe them at f0: S, each eigenmode's efficiency and Q, and the band that a
    matching network can hope for."""
    reading = read_touchstone(file, z0=z0, ports=port_numbers(ports))
    data, notes = reading.block, list(reading.notes)
    if f0 is None:
        f0 = float(data.frequencies[len(data.frequencies) // 2])
        if len(data.frequencies) > 1:
            notes.append("no --f0 was given, so the middle sample is described")
    sampled, interpolation = sampled_at(data, f0)
    s, modes = sampled.at(f0)[0], eigenmodes(sampled, f0)
    largest, asymmetry = float(np.linalg.norm(s, 2)), float(np.abs(s - s.T).max())
    figures = [
        Figure("largest_singular_value", "Largest singular value", largest, "", "at most 1 if passive"),
        Figure("non_reciprocity", "Largest |Sij - Sji|", asymmetry, "", "0 if reciprocal"),
        *eigenmode_figures(modes),
    ]
    notes += interpolation
    warnings = list(reading.warnings)
    warnings += [found.message for found in reading.placeholders if found.message not in warnings]
    if largest**2 > 1 + LEAST_ACCEPTED:
        warnings.append(
            f"the data are active at f0: one excitation returns {db(largest):.3g} dB more than it sends"
        )
    if asymmetry > SLIGHT_ASYMMETRY:
        warnings.append("the data are not reciprocal at f0")
    table = eigenmode_table(modes)

    if as_json:
        output.print_json(
            {
                "ports": data.ports,
                "points": len(data.frequencies),
                "start_hz": data.frequencies[0],
                "stop_hz": data.frequencies[-1],
                "f0_hz": f0,
                "z0": z0,
                "s": np.stack([s.real, s.imag], axis=-1),
                table.key: table.records(),
                "figures": {figure.key: figure.value for figure in figures},
                "figure_notes": {figure.key: figure.note for figure in figures if figure.note},
                "placeholders": [{"kind": p.kind, "entries": p.entries} for p in reading.placeholders],
                "notes": notes,
                "warnings": warnings,
            }
        )
        return
    output.say(f"{file.name}: {_extent(data)}")
    output.print_tables([_s_table(s, f"S at {format_quantity(f0, 'Hz', 9)}, referred to {z0:g} ohm"), table])
    output.print_figures(figures)
    output.print_remarks(notes, warnings)


def _extent(data: Block) -> str:
    return f"{counted(data.ports, 'port')}, {counted(len(data.frequencies), 'point')}, {data.span}"


def _s_table(s: ComplexArray, title: str) -> Table:
    shown = s[:_MOST_SHOWN, :_MOST_SHOWN]
    columns = [Column("to", "To"), *(Column(f"from_{k}", f"From {k}") for k in range(1, len(shown) + 1))]
    rows: list[list[Value]] = [
        [number, *(f"{db(entry):7.2f} {np.angle(entry, deg=True):6.1f}" for entry in row)]
        for number, row in enumerate(shown, 1)
    ]
    note = "In dB and degrees."
    if len(s) > _MOST_SHOWN:
        note += f" These are the first {_MOST_SHOWN} ports; --json has all."
    return Table("s", title, columns, rows, note)
