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
    """A network with the specification that it was made for. Every synthesis function returns one.

    It is frozen: make a changed copy with `dataclasses.replace`.

    Parameters
    ----------
    circuit : Circuit
    f0 : float
        The centre frequency, in Hz.
    family : str
        Which synthesis made it, such as "wilkinson".
    spec : dict
        What the family was asked for, as plain JSON values.
    name : str
        Of its files and its subcircuit. The default is the family's.
    sweep : Sweep, optional
        The frequencies of its results. The default is f0 +-50 %, or +-10 % with an array.
    load : optional
        The antenna array on the last ports, as `decouple` stores it.
    board : Board, optional
    notes, warnings : tuple of str
    shortfall : str, optional
        How the specification was missed, if it was.

    Raises
    ------
    InputError
        `f0` is not above zero, or lies outside the circuit's tabulated data.

    Examples
    --------
    >>> import tlsynth
    >>> circuit = tlsynth.Circuit(["input", tlsynth.Port("output", "b", z0=200)])
    >>> _ = circuit.add(tlsynth.Line.quarter_wave(100, 1e9), "input", "b")
    >>> design = tlsynth.Design(circuit, f0=1e9, name="match")
    >>> round(float(abs(design.s(1e9)[0, 1, 0])), 9)
    1.0
    """

    def on_board(self, board: Board) -> Design:
        """The same design with the widths, lengths and loss that its lines have on `board`."""
        from tlsynth.lines.etching import put_on_board

        return as_design(put_on_board(self, board))

    def subcircuit(self, name: str | None = None, *, lossy: bool = False, fit: bool = False) -> SubCircuit:
        """A PySpice subcircuit, for `circuit.subcircuit(...)`. Instantiate it by its `.name`.

        Parameters
        ----------
        name : str, optional
            The default is the design's. Characters that SPICE cannot take are replaced.
        lossy : bool
            Model the lines' loss. Otherwise they are ideal.
        fit : bool
            Replace tabulated blocks by passive rational models, which work in a transient.

        Raises
        ------
        TlsynthError
            There is no loss to model, or no good passive model was found.
        """
        from tlsynth.formats.spice.pyspice import subcircuit

        return subcircuit(self, name, lossy=lossy, fit=fit)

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
    """Read a design file that this or any earlier release wrote.

    Parameters
    ----------
    path : str or path
        A `NAME.json` from a design command or from `Design.save`.

    Returns
    -------
    Design

    Raises
    ------
    InputError
        The file cannot be read, is damaged, or comes from a later release.

    Examples
    --------
    >>> import tempfile, tlsynth
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     tlsynth.ratrace(f0=2.4e9).save(f"{folder}/ring.json")
    ...     tlsynth.load(f"{folder}/ring.json").family
    'ratrace'
    """
    return as_design(design_file.load(path))
