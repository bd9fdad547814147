"""What every source must pass, file or not: finite values, usable references, and rows in order."""

import numpy as np

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.formats.touchstone.table import LARGEST, Remarks, Table, counted, in_ohms

__all__ = ["require_sound", "rising_rows", "undriven_ports"]

# Two measurements of one frequency differ by noise. A larger step in S means two different networks.
_REPEAT_TOLERANCE = 0.05
# Instruments write an unmeasured term as zero, or as -200 dB or less.
_UNMEASURED = 1.001e-10


def require_sound(table: Table) -> None:
    z = table.references
    arrays = {"frequency": table.frequencies, "reference impedance": z, "value": table.matrices}
    for what, values in arrays.items():
        if table.lines is None:  # a file's numbers were checked, so there NaN comes from an overflow
            table.require(~np.isnan(values), f"{what} is not a number")
        with np.errstate(all="ignore"):
            table.require(np.abs(values) < LARGEST, f"{what} is too large")
    table.require(table.frequencies >= 0, "frequency is negative")
    if table.is_s or table.is_normalised:
        is_usable = z.real > 1 / LARGEST
        if table.kind == "traveling":  # these allow the imaginary impedance of a mode below its cut-off
            is_usable = (z.real >= 0) & (np.abs(z) > 1 / LARGEST)
        unusable = in_ohms(z[~is_usable][:1])
        table.require(is_usable, f"a reference impedance must have a real part above zero, not {unusable}")


def rising_rows(table: Table, s: ComplexArray, remarks: Remarks) -> np.ndarray | slice:
    """The rows in order of frequency, and only the first of each frequency."""
    steps = np.diff(table.frequencies)
    if (steps > 0).all():
        return slice(None)
    if (steps < 0).any() and (steps > 0).any():
        place = table.place(int(np.argmax(steps < 0)) + 1)
        remarks.notes.append(f"{place}: the frequency steps back; the rows were sorted")
    elif (steps < 0).any():
        remarks.notes.append("the frequencies fall; the rows were reversed")
    _, firsts, groups = np.unique(table.frequencies, return_index=True, return_inverse=True)
    originals = firsts[groups]
    repeats = np.flatnonzero(originals != np.arange(len(s)))
    if len(repeats):
        gaps = np.abs(s[repeats] - s[originals[repeats]]).max(axis=(1, 2))
        row, gap = int(repeats[gaps.argmax()]), gaps.max()
        frequency = format_quantity(table.frequencies[row], "Hz", 9)
        repeat = f"{frequency} repeats {table.place(originals[row])}"
        clash = f"{table.place(row)}: {repeat}, and S differs by {gap:.2g}"
        if gap > _REPEAT_TOLERANCE:
            raise InputError(f"{clash}; keep one sweep, or write the frequencies with more digits")
        if gap:
            remarks.warnings.append(f"{clash}; the first row of each frequency counts")
        remarks.notes.append(f"{counted(len(repeats), 'repeated row')} dropped")
    return firsts


def undriven_ports(table: Table, kept: list[int]) -> list[int]:
    """The kept ports that receive from another port while nothing at all comes from them."""
    if not table.is_s:
        return []
    is_measured = np.abs(table.matrices).max(axis=0) >= _UNMEASURED
    if table.ports == 2 and (table.matrices[:, :, 1] == 1).all():  # blanks written as 0 dB at 0 degrees
        is_measured[:, 1] = False
    return [port for port in kept if is_measured[port].any() and not is_measured[:, port].any()]
