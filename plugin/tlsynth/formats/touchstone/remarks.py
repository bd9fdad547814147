"""What a reader says about its source: refusals, warnings and notes."""

from dataclasses import dataclass, field

import numpy as np

from tlsynth.base.errors import InputError

__all__ = ["LineError", "Remarks", "counted", "entry_name", "in_ohms", "listed", "named_ports"]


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


def listed(names: list[str]) -> str:
    """Like "a, b and c". A long list is cut short."""
    if len(names) > 9:
        names = [*names[:8], f"{len(names) - 8:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def named_ports(ports: list[int]) -> str:
    """`ports` are counted from 0, and shown counted from 1."""
    return f"port{'s' if ports[1:] else ''} {', '.join(str(port + 1) for port in ports)}"


def entry_name(to: object, source: object, letter: str = "S") -> str:
    return f"{letter}{to}{source}" if len(f"{to}{source}") == 2 else f"{letter}({to},{source})"
