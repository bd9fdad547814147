"""Entries that stand where a measurement should be: zeros, 0 dB, ports never driven, and missing phases.

They are sought at the source's own references, since renormalising mixes them into every other entry.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.raw_network import RawNetwork, frequency_blocks
from tlsynth.formats.touchstone.remarks import entry_name, listed, named_ports
from tlsynth.formats.touchstone.renormalising import renormalised

__all__ = ["Placeholder", "find_placeholders"]

_UNMEASURED = 1.001e-10  # instruments write an unmeasured term as zero, or as -200 dB or less
_FLOOR = 1.2e-5  # others write a constant, from -99 dB down
_CLEAR_SIGNAL = 1e-4  # more than rounding can make of a zero
_FADED = 0.01  # a field solver gives weaker coupling, through a field below cut-off, no phase
_TYPED_ROWS = 3  # so few rows of real numbers may be an ideal load that someone typed


@dataclass(frozen=True)
class Placeholder:
    """One finding. `entries` are (to, from), by the source's port numbers counted from 1."""

    kind: str  # undriven, zero, zero_db or no_phase
    entries: tuple[tuple[int, int], ...]
    message: str
    remedy: str = ""  # what to do, where no passive and reciprocal array can have such data


def find_placeholders(raw: RawNetwork, s: ComplexArray, z0: FloatArray, kept: list[int]) -> list[Placeholder]:
    """Those that bear on `s`, which is `raw` at the `kept` ports, referred to `z0`."""
    # A port that is left out matters only if it is terminated in something else than its reference.
    is_moved = (raw.references != z0).any(axis=0)
    matters = is_moved | np.isin(np.arange(raw.ports), kept)
    pairs_that_matter = np.outer(matters, matters)
    points = len(np.unique(raw.frequencies[raw.frequencies > 0]))  # at 0 Hz nothing has a phase
    if raw.is_s:
        found = list(_in_s(raw.matrices, pairs_that_matter, points))
        # Symmetry makes true zeros of the terms that convert one mode to another.
        return [one for one in found if one.kind == "undriven" or not raw.modes]
    found, ports = [], list(range(raw.ports))
    with suppress(InputError):  # active data need not have S-parameters at their own references
        if is_moved.any() or kept != ports:
            s = renormalised(raw, raw.references[0].real, ports)
        found = list(_in_s(s, pairs_that_matter, points))
    if not found and (zero := ~raw.matrices.any(axis=0) & ~np.eye(raw.ports, dtype=bool)).any():
        found = [_finding("zero", zero, "zero at every frequency: a placeholder, unless ideal", "", raw.kind)]
    return [] if raw.modes else found


def _in_s(s: ComplexArray, matters: np.ndarray, points: int) -> Iterator[Placeholder]:
    largest, is_unit, is_constant, is_real = _throughout(s)
    zero = largest < _UNMEASURED
    if not is_constant.all():
        zero |= is_constant & (largest < _FLOOR)
    # A lossless line or reactance is at 0 dB too, but its phase is not 0 and it leaves no power for others.
    zero_db = is_unit & (is_real | ((largest**2).sum(axis=0) > 1.001))

    is_blank_column = (zero | zero_db).all(axis=0) & (zero_db.sum(axis=0) != 1)
    is_undriven = is_blank_column & (~zero & ~is_blank_column).any(axis=1) & matters.diagonal()
    if is_undriven.any():
        yield _undriven(is_undriven)
    rest = matters & ~is_undriven

    if (found := zero_db & rest).any():
        cause = "0 dB at every frequency: a placeholder, unless an ideal open or through is meant"
        yield _finding(
            "zero_db", found, cause, "such a load is active or totally reflecting; measure every entry"
        )
    one_way = zero & ~zero.T & ~zero_db.T & (largest.T > _CLEAR_SIGNAL)
    if (found := one_way & rest).any():
        cause = "blank at every frequency, though the reverse path is not: a placeholder, unless one-way"
        yield _finding(
            "zero", found, cause, "antennas are reciprocal, so copy the reverse path or measure both"
        )
    if (found := zero & ~one_way & rest).any():
        yield _zeros(found)

    measured = rest & ~zero & ~zero_db
    cause = "at 0 degrees throughout, so magnitudes alone, unless an ideal resistance is meant"
    # A response whose size changes with frequency has a phase, or it would precede its cause.
    is_swept = ~is_constant & (points > _TYPED_ROWS)
    is_ideal_gain = is_constant.all() and largest.max() > 1
    if points and measured.any() and is_real[measured].all() and not is_ideal_gain:
        remedy = ""
        if is_swept[measured].any():
            cause, remedy = (
                "at 0 degrees throughout",
                "magnitudes alone give no design, so export the phases too",
            )
        yield Placeholder("no_phase", _entries(measured), f"the data have no phases: all are {cause}", remedy)
    elif (found := measured & is_real & is_swept & (largest > _FADED)).any():
        yield _finding("no_phase", found, f"without phases, {cause}")


def _throughout(s: ComplexArray) -> tuple[FloatArray, np.ndarray, np.ndarray, np.ndarray]:
    """Each entry's largest size, and whether it is always of size 1, the same, and at 0 degrees."""
    largest = np.zeros(s.shape[1:])
    is_unit, is_constant, is_real = np.ones((3, *s.shape[1:]), dtype=bool)
    for rows in frequency_blocks(*s.shape[:2]):
        size = np.abs(s[rows])
        largest = np.maximum(largest, size.max(axis=0))
        is_unit &= (np.abs(size - 1) < 1e-12).all(axis=0)
        is_constant &= (s[rows] == s[0]).all(axis=0)
        is_real &= (np.abs(s[rows].imag) <= 1e-12 * s[rows].real).all(axis=0)
    return largest, is_unit, is_constant, is_real


def _undriven(is_undriven: np.ndarray) -> Placeholder:
    ports = np.flatnonzero(is_undriven).tolist()
    never = f"{named_ports(ports)} {'was' if len(ports) == 1 else 'were'} never driven"
    entries = _entries(np.tile(is_undriven, (len(is_undriven), 1)))
    blank = (
        "S12 and S22 are"
        if entries == ((1, 2), (2, 2))
        else f"every term driven from {named_ports(ports)} is"
    )
    message = f"a one-path measurement: {blank} blank at every frequency, so {never}"
    remedy = "measure it again from every port, or measure each pair both ways and merge the files"
    return Placeholder("undriven", entries, message, remedy)


def _zeros(zero: np.ndarray) -> Placeholder:
    cause = "zero or below any measurement at every frequency: a placeholder, unless an ideal"
    meanings = {"match": zero.diagonal().any(), "isolation": np.triu(zero | zero.T, 1).any()}
    cause += f" {' and '.join(meaning for meaning, applies in meanings.items() if applies)} is meant"
    if absent := np.flatnonzero(zero.all(axis=0) & zero.all(axis=1)).tolist():
        cause += f"; there are no data at all for {named_ports(absent)}"
    return _finding("zero", zero, cause)


def _finding(kind: str, mask: np.ndarray, cause: str, remedy: str = "", letter: str = "S") -> Placeholder:
    entries = _entries(mask)
    names = listed([entry_name(i, j, letter) for i, j in entries])
    return Placeholder(kind, entries, f"{names} {'is' if len(entries) == 1 else 'are'} {cause}", remedy)


def _entries(mask: np.ndarray) -> tuple[tuple[int, int], ...]:
    return tuple((i + 1, j + 1) for i, j in np.argwhere(mask).tolist())
