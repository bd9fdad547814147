"""Network data as their source gives them, and the checks that every source must pass."""

from dataclasses import dataclass

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.formats.touchstone.remarks import Remarks, counted, in_ohms

__all__ = ["LARGEST", "WAVE_DEFINITIONS", "RawNetwork", "frequency_blocks", "require_size"]

# Block refuses anything larger, and below this no product of values overflows.
LARGEST = 1e30
WAVE_DEFINITIONS = ("power", "pseudo", "traveling")  # scikit-rf's names
# Two measurements of one frequency differ by noise. A larger step in S means two different networks.
_REPEAT_TOLERANCE = 0.05


@dataclass
class RawNetwork:
    """One matrix per frequency, in the source's own order, kind and references."""

    frequencies: FloatArray
    matrices: ComplexArray
    references: np.ndarray  # [frequency, port], or what broadcasts to that
    kind: str = "power"  # S by one of the wave definitions, or Z, Y, H or G
    is_normalised: bool = False  # Z, Y, H or G in units of the references, as in version 1
    modes: tuple[str, ...] = ()  # what each port is, for mixed-mode data only
    lines: np.ndarray | None = None  # where each row starts in its file

    def __post_init__(self) -> None:
        self.references = np.broadcast_to(np.asarray(self.references, complex), self.matrices.shape[:2])
        self.ports: int = self.matrices.shape[-1]
        self.is_s = self.kind in WAVE_DEFINITIONS
        if set(self.modes) == {"single-ended"} or len(self.modes) != self.ports:
            self.modes = ()

    def place(self, row: int) -> str:
        return f"point {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def require(self, is_sound: np.ndarray, cause: str, first_row: int = 0) -> None:
        """Refuse the first row in which `is_sound`, indexed [row, ...], is not true throughout."""
        if not is_sound.all():
            row = int(np.argmin(is_sound.reshape(len(is_sound), -1).all(axis=1)))
            raise InputError(f"{self.place(first_row + row)}: {cause}")

    def require_sound(self) -> None:
        z = self.references
        arrays = {"frequency": self.frequencies, "reference impedance": z, "value": self.matrices}
        for what, values in arrays.items():
            if self.lines is None:  # a file's numbers were checked, so there NaN comes from an overflow
                self.require(~np.isnan(values), f"{what} is not a number")
            with np.errstate(all="ignore"):
                self.require(np.abs(values) < LARGEST, f"{what} is too large")
        self.require(self.frequencies >= 0, "frequency is negative")
        if self.is_s or self.is_normalised:
            is_usable = z.real > 1 / LARGEST
            if self.kind == "traveling":  # these allow the imaginary impedance of a mode below its cut-off
                is_usable = (z.real >= 0) & (np.abs(z) > 1 / LARGEST)
            cause = "a reference impedance must have a real part above zero"
            self.require(is_usable, f"{cause}, not {in_ohms(z[~is_usable][:1])}")

    def rising_rows(self, s: ComplexArray, remarks: Remarks) -> np.ndarray | slice:
        """The rows in order of frequency, and only the first of each frequency."""
        steps = np.diff(self.frequencies)
        if (steps > 0).all():
            return slice(None)
        if (steps < 0).any() and (steps > 0).any():
            place = self.place(int(np.argmax(steps < 0)) + 1)
            remarks.notes.append(f"{place}: the frequency steps back; the rows were sorted")
        elif (steps < 0).any():
            remarks.notes.append("the frequencies fall; the rows were reversed")
        _, firsts, groups = np.unique(self.frequencies, return_index=True, return_inverse=True)
        originals = firsts[groups]
        repeats = np.flatnonzero(originals != np.arange(len(s)))
        if len(repeats):
            gaps = np.abs(s[repeats] - s[originals[repeats]]).max(axis=(1, 2))
            row, gap = int(repeats[gaps.argmax()]), gaps.max()
            repeat = f"{format_quantity(self.frequencies[row], 'Hz', 9)} repeats {self.place(originals[row])}"
            clash = f"{self.place(row)}: {repeat}, and S differs by {gap:.2g}"
            if gap > _REPEAT_TOLERANCE:
                raise InputError(f"{clash}; keep one sweep, or write the frequencies with more digits")
            if gap:
                remarks.warnings.append(f"{clash}; the first row of each frequency counts")
            remarks.notes.append(f"{counted(len(repeats), 'repeated row')} dropped")
        return firsts


def require_size(points: int, ports: int) -> None:
    limits.require_within("ports", ports, limits.PORTS)
    limits.require_within("frequency points", points, limits.SWEEP_POINTS)
    limits.require_within("matrix entries (points x ports x ports)", points * ports**2, limits.MATRIX_ENTRIES)


def frequency_blocks(points: int, ports: int) -> list[slice]:
    # As text and Python floats, an entry takes about 256 bytes, and a row as much as one more entry.
    step = max(1, limits.BLOCK_BYTES // (256 * (ports**2 + 1)))
    return [slice(first, first + step) for first in range(0, points, step)]
