"""What a reader says about its source: refusals, warnings and notes."""

from dataclasses import dataclass, field

import numpy as np

from tlsynth.base.errors import InputError

__all__ = ["LineError", "Remarks", "counted", "in_ohms"]


class LineError(InputError):
    """A fault at one line of a file. `read_touchstone` puts the file's name in front."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@dataclass
class Remarks:
    """Warnings are doubts about the result; notes say what was done to get it."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_ohms(impedances: np.ndarray) -> str:
    texts = [f"{z:.6g}" if z.imag else f"{z.real:.6g}" for z in impedances.tolist()]
    shown = texts[:1] if len(set(texts)) == 1 else texts
    return ", ".join(shown[:8]) + (", ... ohm" if len(shown) > 8 else " ohm")
