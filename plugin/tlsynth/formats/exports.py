"""Writing a design for another tool. Each format is a function from a design to its files."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zlib import crc32

from tlsynth.base.errors import InputError
from tlsynth.base.files import Content, write_files
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.formats import design_file
from tlsynth.formats.csv_table import csv_text
from tlsynth.formats.design_outputs import file_stem, require_writable_size, touchstone_files, version_notes
from tlsynth.formats.graphml import graphml_text
from tlsynth.formats.spice import ac_bench, ngspice, transient_bench
from tlsynth.formats.spice.dialects import gnucap, ltspice, qucsator, spectre, xyce
from tlsynth.formats.spice.dialects.common import Inexpressible
from tlsynth.formats.spice.fitted_models import FittedModels, fit_blocks, fit_load
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.symbols import kicad as kicad_symbol
from tlsynth.formats.symbols import ltspice as ltspice_symbol
from tlsynth.formats.symbols import xschem as xschem_symbol
from tlsynth.formats.symbols.outline import Outline, outline
from tlsynth.formats.touchstone_design import wrap_touchstone
from tlsynth.lines.etching import element_table_on_board
from tlsynth.macromodel import NoPassiveModel

if TYPE_CHECKING:
    import skrf

__all__ = ["FORMATS", "Exported", "export", "write_export"]

Files = dict[str, Content]


class _Source:
    """One design, walked once for all formats. `models` are those that any file holds."""

    def __init__(self, design: DesignRecord, lossy: bool, fit: bool) -> None:
        self.design, self.lossy, self.fit = design, lossy, fit
        self.models = fit_blocks(design) if fit else FittedModels(design)
        self.flat = flatten(design, lossy=lossy, fits=self.models.blocks)
        self.notes: list[str] = []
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
    files: Files = {f"{source.stem}.lib": source.library, f"{source.stem}.cir": deck}
    # A decoupler's antennas are not in its subcircuit, so their model is of use in the bench alone.
    return files | _transient(source) if source.fit and source.design.load is not None else files


def _transient(source: _Source) -> Files:
    if source.fit:
        source.models = fit_load(source.models)
    else:
        models, notes = transient_bench.bench_models(source.design)
        if models is None:
            raise NoPassiveModel(notes[0])
        source.models = models
        source.notes += notes
    return {f"{source.stem}_transient.cir": transient_bench.bench_text(source.models, lossy=source.lossy)}


def _ltspice(source: _Source) -> Files:
    model = f"{source.plain_stem}.sub"
    symbol = ltspice_symbol.symbol_text(source.box, model)
    return {model: ltspice.library_text(source.flat), f"{source.plain_stem}.asy": symbol}


def _kicad(source: _Source) -> Files:
    from tlsynth.formats.fabrication.kicad.symbol_link import footprint_link  # it loads Shapely

    model, link = f"{source.plain_stem}.lib", footprint_link(source.design)
    return {
        model: source.library,
        f"{source.plain_stem}.kicad_sym": kicad_symbol.library_text(source.box, model, 7, *link),
        f"{source.plain_stem}_kicad6.kicad_sym": kicad_symbol.library_text(source.box, model, 6, *link),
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
    source.notes += version_notes(source.design)
    return touchstone_files(source.design)


def _touchstone_1(source: _Source) -> Files:
    require_writable_size(source.design)
    if version_notes(source.design):
        source.notes.append(
            f"in version 1, every port is referred to {source.design.ports[0].z0:.10g} ohm, as port 1 is"
        )
    return touchstone_files(source.design, version_1=True)


def _csv(source: _Source) -> Files:
    return {f"{source.stem}.csv": csv_text(element_table_on_board(source.design))}


FORMATS: dict[str, Callable[[_Source], Files]] = {
    "ngspice": _ngspice,
    "ltspice": _ltspice,
    "kicad": _kicad,
    "xschem": _xschem,
    "qucsator": lambda s: {f"{s.plain_stem}_qucsator.net": qucsator.netlist_text(s.flat, s.design.sweep)},
    "xyce": lambda s: {f"{s.plain_stem}_xyce.lib": xyce.library_text(s.flat)},
    "spectre": lambda s: {f"{s.plain_stem}.scs": spectre.library_text(s.flat)},
    "gnucap": _gnucap,
    "transient": _transient,
    "touchstone": _touchstone,
    "touchstone1": _touchstone_1,
    "csv": _csv,
    "graphml": lambda s: {f"{s.stem}.graphml": graphml_text(s.design)},
}
_DATA_FORMATS = ("touchstone", "touchstone1", "csv", "graphml")
_TABULATING_FORMATS = ("ngspice", "kicad", "xschem")


@dataclass
class Exported:
    """`refused` gives the reason for each format that `all` could not write. `fits` describes each model."""

    name: str
    subcircuit: str
    files: list[Path] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    fits: list[dict[str, Any]] = field(default_factory=list)


def export(
    design: DesignRecord | str | PathLike[str] | skrf.Network,
    format: str,
    folder: str | PathLike[str] = ".",
    lossy: bool = False,
    *,
    fit: bool = False,
) -> list[Path]:
    """Write a design for another tool.

    Parameters
    ----------
    design : Design, skrf.Network or path
        A path names a design file or a Touchstone file. Touchstone data are wrapped as a subcircuit.
    format : str
        "ngspice", "ltspice", "kicad", "xschem", "qucsator", "xyce", "spectre", "gnucap", "transient",
        "touchstone", "touchstone1", "csv", "graphml", or "all".
    folder : path
        Where the files go. It is made if need be.
    lossy : bool
        Put the loss of lines and parts into the netlists.
    fit : bool
        Replace tabulated data by passive rational models, which work in a transient and in every dialect.
        Each netlist's header gives the model's error. A decoupler's antennas go into its transient bench.

    Returns
    -------
    list of pathlib.Path
        The files. Either all of them are written, or none.

    Raises
    ------
    InputError
        If a file cannot be read or written, or the format cannot express the design. Under "all" such a
        format is a warning, and the others are written.
    NoPassiveModel
        If no passive model comes near enough to the data.

    Examples
    --------
    >>> import tempfile, tlsynth
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in tlsynth.export(tlsynth.wilkinson(f0=1e9), "ltspice", folder)]
    ['wilkinson.sub', 'wilkinson.asy']
    """
    result = write_export(design, format, folder, lossy, fit)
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
    fit: bool,
) -> Exported:
    wanted = format.lower() if isinstance(format, str) else ""
    if wanted not in (*FORMATS, "all"):
        raise InputError(f"unknown format {format!r:.40}; choose {', '.join(FORMATS)} or all")
    inputs = [given] if isinstance(given, str | PathLike) else []
    design, is_wrapped = _design_of(given)
    offered = _offered(is_wrapped, fit)
    if wanted not in (*offered, "all"):
        hint = "" if wanted in _DATA_FORMATS else ", unless `fit=True` makes a model of them"
        raise InputError(
            f"Touchstone data can be wrapped for {', '.join(offered)}, and not for {wanted}{hint}"
        )
    if fit and wanted in _DATA_FORMATS:
        raise InputError(f"`fit=True` is for netlists, and {wanted} is not one")

    source = _Source(design, lossy, fit)
    result = Exported(design.name, source.flat.name)
    files: Files = {}
    for name in offered if wanted == "all" else [wanted]:
        try:
            files |= FORMATS[name](source)
        except Inexpressible as refusal:
            if wanted != "all":
                raise
            result.refused[name] = str(refusal)
        except NoPassiveModel as failure:
            if wanted != "all" or fit:
                raise
            source.notes.append(str(failure))
    if is_wrapped:
        result.notes, result.warnings = list(design.notes), list(design.warnings)
    result.notes += source.notes
    if wanted not in _DATA_FORMATS:
        result.notes += _netlist_notes(source, wanted)
    result.warnings += source.models.warnings()
    result.fits = [{"name": name, **model.as_json()} for name, model in source.models.named.items()]
    result.files = write_files({Path(folder, name): content for name, content in files.items()}, inputs)
    return result


def _offered(is_wrapped: bool, fit: bool) -> list[str]:
    if not is_wrapped:
        return list(FORMATS)
    return [name for name in FORMATS if name not in _DATA_FORMATS] if fit else list(_TABULATING_FORMATS)


def _netlist_notes(source: _Source, wanted: str) -> Iterator[str]:
    design = source.design
    if design.circuit.is_lossy and not source.lossy:
        whose = "the parts'" if design.board is None else "the board's"
        yield f"the netlists leave out {whose} loss; `lossy=True` puts it in"
    yield from source.models.notes()
    if source.fit and not source.models.named:
        where = "" if design.load is None else ": the antennas are in the ngspice and transient formats alone"
        yield f"`fit=True` found nothing to fit{where}"
    for name, element, _ in design.circuit.parts:
        if isinstance(element, Block) and not source.fit and wanted != "transient":
            what = name if len(design.circuit.parts) > 1 else "the subcircuit"
            yield (
                f"{what} is for AC analysis only ({element.span}); outside the data it holds the nearest "
                "sample. `fit=True` makes a model that works in a transient"
            )


def _design_of(given: DesignRecord | str | PathLike[str] | skrf.Network) -> tuple[DesignRecord, bool]:
    """The design, and whether it only wraps Touchstone data."""
    if isinstance(given, DesignRecord):
        return given, False
    if isinstance(given, str | PathLike) and design_file.is_design_file(given):
        return design_file.load(given), False
    return wrap_touchstone(given), True
