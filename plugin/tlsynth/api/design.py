"""`Design`: the design record with the conveniences that users call on it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from os import PathLike
from typing import TYPE_CHECKING

from tlsynth.circuit import Board
from tlsynth.design import DesignRecord
from tlsynth.formats import design_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PySpice.Spice.Netlist import SubCircuit

__all__ = ["Design", "as_design", "load"]


@dataclass(frozen=True, repr=False)
class Design(DesignRecord):
    """A synthesised network."""

    def on_board(self, board: Board) -> Design:
        """The same design with the dimensions and loss of `board`."""
        from tlsynth.lines.etching import put_on_board

        return as_design(put_on_board(self, board))

    def subcircuit(self, name: str | None = None, *, lossy: bool = False) -> SubCircuit:
        """A PySpice subcircuit, for `circuit.subcircuit(...)`. Instantiate it by its `.name`."""
        from tlsynth.formats.spice.pyspice import subcircuit

        return subcircuit(self, name, lossy=lossy)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the design file, which `tlsynth.load` reads back exactly."""
        design_file.save(self, path)

    def plot(self) -> Figure:
        """Return loss, coupling, phase and a Smith chart, as a Matplotlib figure."""
        from tlsynth.report.plots import plot

        return plot(self)

    def _repr_html_(self) -> str:
        from tlsynth.report.page import notebook_html

        return notebook_html(self)


def as_design(record: DesignRecord) -> Design:
    if isinstance(record, Design):
        return record
    return Design(**{field.name: getattr(record, field.name) for field in fields(record)})


def load(path: str | PathLike[str]) -> Design:
    """Read a design file that this or any earlier release wrote."""
    return as_design(design_file.load(path))
