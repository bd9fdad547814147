"""Network data as their source gives them, and the refusal that points into that source."""

from dataclasses import dataclass, field

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError

__all__ = [
    "LARGEST",
    "WAVE_DEFINITIONS",
    "LineError",
    "Remarks",
    "Table",
    "counted",
    "in_ohms",
    "points_per_block",
    "require_size",
]

# Block refuses anything larger, and below this no product of values overflows.
LARGEST = 1e30
WAVE_DEFINITIONS = ("power", "pseudo", "traveling")  # scikit-rf's names


class LineError(InputError):
    """A fault at one line of a file. `read_touchstone` puts the file's name in front."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@dataclass
class Remarks:
    """Warnings are doubts about the result; notes say what was done to get it."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Table:
    """One matrix per frequency, in the source's own order, kind and references."""

    frequencies: FloatArray
    matrices: ComplexArray
    references: ComplexArray  # [frequency, port]
    kind: str = "power"  # S by one of the wave definitions, or Z, Y, H or G
    is_normalised: bool = False  # Z, Y, H or G in units of the references, as in version 1
    modes: tuple[str, ...] = ()  # what each port is, for mixed-mode data only
    lines: np.ndarray | None = None  # where each row starts in its file

    @property
    def ports(self) -> int:
        return self.matrices.shape[-1]

    @property
    def is_s(self) -> bool:
        return self.kind in WAVE_DEFINITIONS

    def place(self, row: int) -> str:
        return f"point {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def require(self, is_sound: np.ndarray, cause: str, first_row: int = 0) -> None:
        """Refuse the first row in which `is_sound`, indexed [row, ...], is not true throughout."""
        if not is_sound.all():
            row = int(np.argmin(is_sound.reshape(len(is_sound), -1).all(axis=1)))
            raise InputError(f"{self.place(first_row + row)}: {cause}")


def require_size(points: int, ports: int) -> None:
    limits.require_within("ports", ports, limits.PORTS)
    limits.require_within("frequency points", points, limits.SWEEP_POINTS)
    limits.require_within("matrix entries (points x ports x ports)", points * ports**2, limits.MATRIX_ENTRIES)


def points_per_block(ports: int) -> int:
    # As text and Python floats, an entry takes about 256 bytes, and a row as much as one more entry.
    return max(1, limits.BLOCK_BYTES // (256 * (ports**2 + 1)))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_ohms(impedances: np.ndarray) -> str:
    texts = [f"{z:.6g}" if z.imag else f"{z.real:.6g}" for z in impedances.tolist()]
    texts = texts[:1] if len(set(texts)) == 1 else texts
    return ", ".join(texts[:8] + ["..."] * (len(texts) > 8)) + " ohm"
