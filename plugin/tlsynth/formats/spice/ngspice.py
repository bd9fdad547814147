"""The ngspice dialect: the `.lib` subcircuit. Other SPICE dialects reuse its plain cards."""

from collections.abc import Iterable, Iterator
from itertools import islice

from tlsynth.circuit import Block, Capacitor, Inductor, Line, Resistor
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.primitives import Card, Cccs, Ccvs, Leak, Sense, Vccs, Vcvs
from tlsynth.formats.spice.safe_text import comment_lines, number
from tlsynth.formats.spice.table_sources import table_lines

__all__ = ["body_lines", "continued", "library_text", "spice_card"]


def continued(words: Iterable[str], per_line: int = 16) -> Iterator[str]:
    """One card, spread over continuation lines."""
    remaining, lead = iter(words), ""
    while piece := list(islice(remaining, per_line)):
        yield lead + " ".join(piece)
        lead = "+ "


def spice_card(card: Card) -> str:
    """A card in the syntax that all SPICE dialects share. Tabulated data has no such form."""
    match card.primitive:
        case Line(z0, delay):
            value = f"Zo={number(z0)} Td={number(delay)}"
        case Resistor(size) | Inductor(size) | Capacitor(size) | Vcvs(size) | Vccs(size):
            value = number(size)
        case Cccs(sense, size) | Ccvs(sense, size):
            value = f"{sense} {number(size)}"
        case Sense():
            value = "0"
        case Leak():
            value = "1e12"
        case _:
            raise TypeError(f"{card.name} has no plain SPICE card")
    return f"{card.name} {' '.join(card.nodes)} {value}"


def body_lines(flat: Flat) -> Iterator[str]:
    for card in flat.cards:
        if isinstance(card.primitive, Block):
            yield from table_lines(card.name, card.primitive, card.nodes)
        elif isinstance(card.primitive, Leak):
            yield f"{card.name} {' '.join(card.nodes)} 1e9 ac=1e30"
        else:
            yield spice_card(card)


def library_text(flat: Flat) -> str:
    """A flat `.subckt`, with its pins in port order."""
    lines = [line for comment in flat.comments for line in comment_lines(comment)]
    lines += [*continued([".subckt", flat.name, *flat.pins]), *body_lines(flat), f".ends {flat.name}"]
    return "\n".join(lines) + "\n"
