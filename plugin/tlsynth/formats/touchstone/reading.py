"""The one way into tlsynth for tabulated data: a Touchstone file, a scikit-rf network or a Block."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, inside, is_whole, require_positive
from tlsynth.base.files import read_bytes
from tlsynth.circuit import Block
from tlsynth.formats.touchstone.checks import require_sound, rising_rows, undriven_ports
from tlsynth.formats.touchstone.parse import parse_file
from tlsynth.formats.touchstone.table import (
    LARGEST,
    WAVE_DEFINITIONS,
    Remarks,
    Table,
    counted,
    in_ohms,
    points_per_block,
    require_size,
)
from tlsynth.formats.touchstone.waves import scattering

if TYPE_CHECKING:
    import skrf

__all__ = ["Reading", "read_touchstone"]

_USUAL_Z0 = 50.0
_MODE_NAMES = {"S": "single-ended", "D": "differential", "C": "common"}


@dataclass(frozen=True)
class Reading:
    """Checked S-parameters. `warnings` are doubts about them, and `notes` say what was done to them."""

    block: Block
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_mixed_mode: bool = False
    is_one_path: bool = False


def read_touchstone(
    source: "str | PathLike[str] | skrf.Network | Block",
    *,
    z0: float | Sequence[float] | None = _USUAL_Z0,
    ports: Sequence[int] | None = None,
) -> Reading:
    """Read `source` as S-parameters at rising frequencies, referred to the real impedance `z0`.

    `z0` is one value, one for each port of the result, or None to keep each port's own reference where
    that is real and constant (and 50 ohm elsewhere). `ports` picks ports, counted from 1, in the order
    wanted. The others are terminated in `z0`, or in 50 ohm if its values differ.
    """
    remarks = Remarks()
    name, data = "the network", None
    if isinstance(source, str | PathLike):
        name, data = os.fsdecode(source), read_bytes(source, limits.TOUCHSTONE_BYTES)
    with inside(name if name.isprintable() else ascii(name)):
        table = _table_of(source) if data is None else parse_file(data, os.path.basename(name), remarks)
        del data  # before the matrices are copied
        return _reading(table, z0, ports, remarks)


def _table_of(source: Any) -> Table:
    if isinstance(source, Block):
        return Table(source.frequencies, source.s, np.broadcast_to(source.z0 + 0j, source.s.shape[:2]))
    import skrf

    if not isinstance(source, skrf.Network):
        raise InputError(f"expected a path or a skrf.Network, not {type(source).__name__}")
    if not len(source.f) or not np.size(getattr(source, "s", ())):
        raise InputError("no data rows")
    frequencies, s = np.asarray(source.f, dtype=float), np.asarray(source.s, dtype=complex)
    if s.shape != (len(frequencies), s.shape[-1], s.shape[-1]) or np.shape(source.z0) != s.shape[:2]:
        raise InputError("its frequencies, S-matrices and z0 differ in number")
    if source.s_def not in WAVE_DEFINITIONS:
        raise InputError(f"unknown s_def {source.s_def!r:.40}")
    require_size(*s.shape[:2])
    modes = tuple(_MODE_NAMES.get(str(mode), "unknown") for mode in source.port_modes)
    modes = modes if set(modes) - {"single-ended"} and len(modes) == s.shape[-1] else ()
    return Table(frequencies, s, np.asarray(source.z0, dtype=complex), source.s_def, modes=modes)


def _reading(table: Table, z0: Any, ports: Sequence[int] | None, remarks: Remarks) -> Reading:
    require_sound(table)
    kept = _kept_ports(ports, table.ports)
    wanted = _wanted_references(table, z0, kept)
    s = _referred(table, wanted, kept)
    rows = rising_rows(table, s, remarks)
    _describe(table, wanted, kept, remarks)
    if undriven := undriven_ports(table, kept):
        is_usual = table.ports == 2 and undriven == [1]
        blanks = "S12 and S22 are" if is_usual else f"every term driven from {_named(undriven)} is"
        remarks.warnings.append(f"a one-path measurement: {blanks} blank at every frequency")
    block = Block(table.frequencies[rows], s[rows], wanted[kept])
    return Reading(block, tuple(remarks.warnings), tuple(remarks.notes), bool(table.modes), bool(undriven))


def _kept_ports(ports: Any, count: int) -> list[int]:
    if ports is None:
        return list(range(count))
    numbers = list(ports) if np.iterable(ports) else []
    if not numbers or any(not is_whole(port) for port in numbers):
        raise InputError("ports must be a list of whole numbers, counted from 1")
    for place, port in enumerate(numbers):
        if not 1 <= port <= count:
            raise InputError(
                f"there is no port {port}: the data have {counted(count, 'port')}, counted from 1"
            )
        if port in numbers[:place]:
            raise InputError(f"port {port} is picked twice")
    return [int(port) - 1 for port in numbers]


def _wanted_references(table: Table, z0: Any, kept: list[int]) -> FloatArray:
    """One for every port of the source: a port that is left out is terminated in this reference."""
    if z0 is None:
        own = table.references[0].real
        return np.where((table.references == own).all(axis=0) & (own > 1 / LARGEST), own, _USUAL_Z0)
    is_list = np.iterable(z0) and not isinstance(z0, str)
    values = [require_positive("z0", value) for value in (z0 if is_list else [z0])]
    if len(values) not in (1, len(kept)):
        raise InputError(f"z0 has {counted(len(values), 'value')} for {counted(len(kept), 'port')}")
    wanted = np.full(table.ports, values[0] if len(set(values)) == 1 else _USUAL_Z0)
    wanted[kept] = values
    return wanted


def _referred(table: Table, wanted: FloatArray, kept: list[int]) -> ComplexArray:
    """S of the kept ports. A port that is terminated in its reference just drops out of the matrix."""
    if table.is_s and kept == list(range(table.ports)) and (table.references == wanted).all():
        return table.matrices
    s = np.empty((len(table.frequencies), len(kept), len(kept)), dtype=complex)
    step = points_per_block(table.ports)
    for first in range(0, len(s), step):
        rows = slice(first, first + step)
        whole = scattering(table, rows, wanted)
        cause = f"the data are active and have no S-parameters at {in_ohms(wanted)}"
        table.require(np.abs(whole) < LARGEST, cause, first)
        s[rows] = whole[:, kept][:, :, kept]
    return s


def _describe(table: Table, wanted: FloatArray, kept: list[int], remarks: Remarks) -> None:
    z = table.references
    if not table.is_s:
        remarks.notes.append(f"converted from {table.kind}-parameters")
    elif (z != wanted).any():
        origin = in_ohms(z[0]) if (z == z[0]).all() else "port impedances that vary with frequency"
        remarks.notes.append(
            f"renormalised from {origin}" + (f" ({table.kind} waves)" if z.imag.any() else "")
        )
    if others := [port for port in range(table.ports) if port not in kept]:
        remarks.notes.append(f"{_named(others)} terminated in {in_ohms(wanted[others])}")
    if table.modes:
        meanings = "; ".join(f"port {place} is {table.modes[port]}" for place, port in enumerate(kept, 1))
        remarks.warnings.append(f"mixed-mode data: {meanings}")


def _named(ports: list[int]) -> str:
    return f"port{'s' if ports[1:] else ''} {', '.join(str(port + 1) for port in ports)}"
