"""What the dialects share: the refusal of tabulated data, and a subcircuit of plain SPICE cards."""

from collections.abc import Callable, Iterable

from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import continued, spice_card
from tlsynth.formats.spice.primitives import Card
from tlsynth.formats.spice.safe_text import comment_lines

__all__ = ["Inexpressible", "heading", "joined", "require_no_tables", "spice_library"]


class Inexpressible(InputError):
    """The design holds something that the format cannot carry."""


def require_no_tables(flat: Flat, tool: str) -> None:
    for card in flat.cards:
        if isinstance(card.primitive, Block):
            raise Inexpressible(
                f"{card.name} is tabulated S-parameter data, which the {tool} export cannot express; "
                "ngspice, kicad, xschem and touchstone can, and `fit=True` makes a model that all can"
            )


def heading(flat: Flat, marker: str, remarks: Iterable[str] = ()) -> list[str]:
    return [line for text in (*flat.comments, *remarks) for line in comment_lines(text, marker)]


def joined(lines: Iterable[str]) -> str:
    return "\n".join(lines) + "\n"


def spice_library(
    flat: Flat, tool: str, remarks: Iterable[str] = (), spell: Callable[[Card], str] = spice_card
) -> str:
    require_no_tables(flat, tool)
    opening = continued([".subckt", flat.name, *flat.pins])
    return joined([*heading(flat, "*", remarks), *opening, *map(spell, flat.cards), f".ends {flat.name}"])
