"""Writing a design for another tool. Each format is a function from a design to its files."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING
from zlib import crc32

from tlsynth.analysis.element_table import element_table
from tlsynth.base.errors import InputError
from tlsynth.base.files import Content, write_files
from tlsynth.design import DesignRecord
from tlsynth.formats import design_file
from tlsynth.formats.csv_table import csv_text
from tlsynth.formats.design_outputs import file_stem, require_writable_size, touchstone_files
from tlsynth.formats.graphml import graphml_text
from tlsynth.formats.spice import ac_bench, ngspice
from tlsynth.formats.spice.dialects import gnucap, ltspice, qucsator, spectre, xyce
from tlsynth.formats.spice.dialects.common import Inexpressible
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.symbols import kicad as kicad_symbol
from tlsynth.formats.symbols import ltspice as ltspice_symbol
from tlsynth.formats.symbols import xschem as xschem_symbol
from tlsynth.formats.symbols.outline import Outline, outline
from tlsynth.formats.touchstone_design import wrap_touchstone

if TYPE_CHECKING:
    import skrf

__all__ = ["FORMATS", "Exported", "export", "write_export"]

Files = dict[str, Content]


class _Source:
    """One design, walked once for all formats."""

    def __init__(self, design: DesignRecord, lossy: bool) -> None:
        self.design, self.flat = design, flatten(design, lossy=lossy)
        self.stem = file_stem(design.name)
        # Other tools' files get named inside decks and symbols, where not every tool reads UTF-8.
        digest = crc32(self.stem.encode())
        self.plain_stem = self.stem if self.stem.isascii() else f"{self.flat.name}_{digest:08x}"

    @cached_property
    def library(self) -> str:
        return ngspice.library_text(self.flat)

    @cached_property
    def box(self) -> Outline:
        return outline(self.design, self.flat)


def _ngspice(source: _Source) -> Files:
    deck = ac_bench.bench_text(source.design, source.flat)
    return {f"{source.stem}.lib": source.library, f"{source.stem}.cir": deck}


def _ltspice(source: _Source) -> Files:
    model = f"{source.plain_stem}.sub"
    symbol = ltspice_symbol.symbol_text(source.box, model)
    return {model: ltspice.library_text(source.flat), f"{source.plain_stem}.asy": symbol}


def _kicad(source: _Source) -> Files:
    model = f"{source.plain_stem}.lib"
    return {
        model: source.library,
        f"{source.plain_stem}.kicad_sym": kicad_symbol.library_text(source.box, model, version=7),
        f"{source.plain_stem}_kicad6.kicad_sym": kicad_symbol.library_text(source.box, model, version=6),
    }


def _xschem(source: _Source) -> Files:
    symbol = xschem_symbol.symbol_text(source.box, source.flat)
    # xschem takes a dot in a symbol's name for the start of its extension.
    return {
        f"{source.plain_stem.replace('.', '_')}.sym": symbol,
        f"{source.plain_stem}.lib": source.library,
    }


def _gnucap(source: _Source) -> Files:
    return {
        f"{source.plain_stem}_gnucap.lib": gnucap.library_text(source.flat),
        f"{source.plain_stem}_gnucap.ckt": gnucap.bench_text(source.flat, source.design.sweep),
    }


def _touchstone(source: _Source) -> Files:
    require_writable_size(source.design)
    return touchstone_files(source.design)


def _csv(source: _Source) -> Files:
    return {f"{source.stem}.csv": csv_text(element_table(source.design))}


FORMATS: dict[str, Callable[[_Source], Files]] = {
    "ngspice": _ngspice,
    "ltspice": _ltspice,
    "kicad": _kicad,
    "xschem": _xschem,
    "qucsator": lambda s: {f"{s.plain_stem}_qucsator.net": qucsator.netlist_text(s.flat, s.design.sweep)},
    "xyce": lambda s: {f"{s.plain_stem}_xyce.lib": xyce.library_text(s.flat)},
    "spectre": lambda s: {f"{s.plain_stem}.scs": spectre.library_text(s.flat)},
    "gnucap": _gnucap,
    "touchstone": _touchstone,
    "csv": _csv,
    "graphml": lambda s: {f"{s.stem}.graphml": graphml_text(s.design)},
}
_WRAPPING_FORMATS = ("ngspice", "kicad", "xschem")


@dataclass
class Exported:
    """`refused` gives the reason for each format that `all` could not write."""

    name: str
    subcircuit: str
    files: list[Path] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def export(
    design: DesignRecord | str | PathLike[str] | skrf.Network,
    format: str,
    folder: str | PathLike[str] = ".",
    lossy: bool = False,
) -> list[Path]:
    """Write a design for another tool.

    Parameters
    ----------
    design : Design, skrf.Network or path
        A path names a design file or a Touchstone file. Touchstone data are wrapped as a subcircuit.
    format : str
        "ngspice", "ltspice", "kicad", "xschem", "qucsator", "xyce", "spectre", "gnucap", "touchstone", "csv",
        "graphml", or "all".
    folder : path
        Where the files go. It is made if need be.
    lossy : bool
        Put the board's loss into the netlists.

    Returns
    -------
    list of pathlib.Path
        The files. Either all of them are written, or none.

    Raises
    ------
    InputError
        If a file cannot be read or written, or the format cannot express the design. Under "all" such a
        format is a warning, and the others are written.

    Examples
    --------
    >>> import tempfile, tlsynth
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in tlsynth.export(tlsynth.wilkinson(f0=1e9), "ltspice", folder)]
    ['wilkinson.sub', 'wilkinson.asy']
    """
    result = write_export(design, format, folder, lossy)
    for remark in (
        *result.warnings,
        *(f"{name} was not written: {why}" for name, why in result.refused.items()),
    ):
        warnings.warn(remark, stacklevel=2)
    return result.files


def write_export(
    given: DesignRecord | str | PathLike[str] | skrf.Network,
    format: str,
    folder: str | PathLike[str],
    lossy: bool,
) -> Exported:
    wanted = format.lower() if isinstance(format, str) else ""
    if wanted not in (*FORMATS, "all"):
        raise InputError(f"`format`: unknown format {format!r:.40}; choose {', '.join(FORMATS)} or all")
    inputs = [given] if isinstance(given, str | PathLike) else []
    design, is_wrapped = _design_of(given)
    offered: Iterable[str] = _WRAPPING_FORMATS if is_wrapped else FORMATS
    if wanted not in (*offered, "all"):
        raise InputError(f"Touchstone data can be wrapped for {', '.join(offered)}, and not for {wanted}")

    source = _Source(design, lossy)
    result = Exported(design.name, source.flat.name)
    if is_wrapped:
        result.notes, result.warnings = list(design.notes), list(design.warnings)
    elif design.circuit.is_lossy and not lossy and wanted not in ("touchstone", "csv", "graphml"):
        result.notes.append("the netlists leave out the board's loss; `lossy=True` puts it in")
    files: Files = {}
    for name in offered if wanted == "all" else [wanted]:
        try:
            files |= FORMATS[name](source)
        except Inexpressible as refusal:
            if wanted != "all":
                raise
            result.refused[name] = str(refusal)
    result.files = write_files({Path(folder, name): content for name, content in files.items()}, inputs)
    return result


def _design_of(given: DesignRecord | str | PathLike[str] | skrf.Network) -> tuple[DesignRecord, bool]:
    """The design, and whether it only wraps Touchstone data."""
    if isinstance(given, DesignRecord):
        return given, False
    if isinstance(given, str | PathLike) and design_file.is_design_file(given):
        return design_file.load(given), False
    return wrap_touchstone(given), True
