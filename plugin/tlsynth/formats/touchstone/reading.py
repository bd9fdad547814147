"""The one way into tlsynth for tabulated data: a file of S-parameters, a scikit-rf network or a Block."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, inside, is_whole, require_positive
from tlsynth.base.files import read_bytes
from tlsynth.circuit import Block
from tlsynth.formats.touchstone.named_columns import parse_named_columns
from tlsynth.formats.touchstone.parser import parse_touchstone
from tlsynth.formats.touchstone.placeholders import Placeholder, find_placeholders
from tlsynth.formats.touchstone.raw_network import LARGEST, WAVE_DEFINITIONS, RawNetwork, require_size
from tlsynth.formats.touchstone.remarks import Remarks, counted, in_ohms, named_ports
from tlsynth.formats.touchstone.renormalising import renormalised

if TYPE_CHECKING:
    import skrf

__all__ = ["Reading", "read_touchstone"]

_USUAL_Z0 = 50.0
_MODE_NAMES = {"S": "single-ended", "D": "differential", "C": "common"}


@dataclass(frozen=True)
class Reading:
    """Checked S-parameters. `warnings` are doubts about them, and `notes` say what was done to them.

    Ideal parts are full of true zeros, so `placeholders` are left to the caller who expects a measurement.
    Only ports that were never driven are among the warnings too.
    """

    block: Block
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_mixed_mode: bool = False
    placeholders: tuple[Placeholder, ...] = ()

    @property
    def is_one_path(self) -> bool:
        return any(found.kind == "undriven" for found in self.placeholders)


def read_touchstone(
    source: "str | PathLike[str] | skrf.Network | Block",
    *,
    z0: float | Sequence[float] | None = _USUAL_Z0,
    ports: Sequence[int] | None = None,
) -> Reading:
    """Read `source` as S-parameters at rising frequencies, referred to the real impedance `z0`.

    A file may be Touchstone, CITI, MDIF or CSV, whatever its name.

    `z0` is one value, one for each port of the result, or None to keep each port's own reference where
    that is real and constant (and 50 ohm elsewhere). `ports` picks ports, counted from 1, in the order
    wanted. The others are terminated in `z0`, or in 50 ohm if its values differ.
    """
    remarks = Remarks()
    name, data = "the network", None
    if isinstance(source, str | PathLike):
        name, data = os.fsdecode(source), read_bytes(source, limits.TOUCHSTONE_BYTES)
    with inside(name if name.isprintable() else ascii(name)):
        if data is None:
            raw = _raw_network(source)
        else:
            raw = parse_named_columns(data, remarks) or parse_touchstone(
                data, os.path.basename(name), remarks
            )
        del data  # before the matrices are copied
        return _reading(raw, z0, ports, remarks)


def _raw_network(source: Any) -> RawNetwork:
    if isinstance(source, Block):
        return RawNetwork(source.frequencies, source.s, source.z0)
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
    return RawNetwork(frequencies, s, source.z0, source.s_def, modes=modes)


def _reading(raw: RawNetwork, z0: Any, ports: Sequence[int] | None, remarks: Remarks) -> Reading:
    raw.require_sound()
    kept = _kept_ports(ports, raw.ports)
    wanted = _wanted_references(raw, z0, kept)
    s = renormalised(raw, wanted, kept)
    rows = raw.rising_rows(s, remarks)
    _describe(raw, wanted, kept, remarks)
    placeholders = tuple(find_placeholders(raw, s, wanted, kept))
    remarks.warnings += [found.message for found in placeholders if found.kind == "undriven"]
    block = Block(raw.frequencies[rows], s[rows], wanted[kept])
    return Reading(block, tuple(remarks.warnings), tuple(remarks.notes), bool(raw.modes), placeholders)


def _kept_ports(ports: Any, count: int) -> list[int]:
    if ports is None:
        return list(range(count))
    numbers = list(ports) if np.iterable(ports) else []
    if not numbers or any(not is_whole(port) for port in numbers):
        raise InputError("`ports` must be a list of whole numbers, counted from 1")
    for place, port in enumerate(numbers):
        if not 1 <= port <= count:
            have = f"the data have {counted(count, 'port')}, counted from 1"
            raise InputError(f"`ports`: there is no port {port}: {have}")
        if port in numbers[:place]:
            raise InputError(f"`ports`: port {port} is picked twice")
    return [int(port) - 1 for port in numbers]


def _wanted_references(raw: RawNetwork, z0: Any, kept: list[int]) -> FloatArray:
    """One for every port of the source: a port that is left out is terminated in this reference."""
    if z0 is None:
        own = raw.references[0].real
        return np.where((raw.references == own).all(axis=0) & (own > 1 / LARGEST), own, _USUAL_Z0)
    is_list = np.iterable(z0) and not isinstance(z0, str)
    values = [require_positive("`z0`", value) for value in (z0 if is_list else [z0])]
    if len(values) not in (1, len(kept)):
        raise InputError(f"`z0` has {counted(len(values), 'value')} for {counted(len(kept), 'port')}")
    wanted = np.full(raw.ports, values[0] if len(set(values)) == 1 else _USUAL_Z0)
    wanted[kept] = values
    return wanted


def _describe(raw: RawNetwork, wanted: FloatArray, kept: list[int], remarks: Remarks) -> None:
    z = raw.references
    if not raw.is_s:
        remarks.notes.append(f"converted from {raw.kind}-parameters")
    elif (z != wanted).any():
        origin = in_ohms(z[0]) if (z == z[0]).all() else "port impedances that vary with frequency"
        remarks.notes.append(f"renormalised from {origin}" + (f" ({raw.kind} waves)" if z.imag.any() else ""))
    if others := [port for port in range(raw.ports) if port not in kept]:
        remarks.notes.append(f"{named_ports(others)} terminated in {in_ohms(wanted[others])}")
    if raw.modes:
        meanings = "; ".join(f"port {place} is {raw.modes[port]}" for place, port in enumerate(kept, 1))
        remarks.warnings.append(f"mixed-mode data: {meanings}")
