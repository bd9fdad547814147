"""The ngspice dialect: the `.lib` subcircuit. Other SPICE dialects reuse its plain cards.

In a transient, a plain `T` sets a breakpoint one delay after each kink in its input. In a network these
multiply until the run stalls. `rel=10` makes a line see no kinks, but ngspice may then step past a whole
delay, and diverge. An `O` line holds the step below its own delay, so each subcircuit has an idle one.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

from tlsynth.circuit import GROUND, Block, Capacitor, Inductor, Line, Resistor
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.primitives import Card, CardList, Cccs, Ccvs, Leak, Sense, Vccs, Vcvs
from tlsynth.formats.spice.safe_text import comment_lines, number
from tlsynth.formats.spice.table_sources import table_lines

__all__ = ["body_lines", "continued", "library_text", "spice_card"]

_NO_BREAKPOINTS = "rel=10"
# A line interpolates its past between steps. With this many, a sine at f0 is off by about 1e-4 for each line.
_STEPS_PER_PERIOD = 50
_MANY_LINES = 40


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


def _longest_step(flat: Flat) -> float | None:
    """The time step in seconds to which the subcircuit holds ngspice, if it has any line."""
    delays = [card.primitive.delay for card in flat.cards if isinstance(card.primitive, Line)]
    return float(f"{min(0.9 * min(delays), 1 / (_STEPS_PER_PERIOD * flat.f0)):.3g}") if delays else None


def body_lines(flat: Flat) -> Iterator[str]:
    for card in flat.cards:
        if isinstance(card.primitive, Block):
            yield from table_lines(card.name, card.primitive, card.nodes)
        elif isinstance(card.primitive, Leak):
            yield f"{card.name} {' '.join(card.nodes)} 1e9 ac=1e30"
        elif isinstance(card.primitive, Line):
            yield f"{spice_card(card)} {_NO_BREAKPOINTS}"
        else:
            yield spice_card(card)
    if step := _longest_step(flat):
        yield from _step_limit(step, flat)


def _step_limit(seconds: float, flat: Flat) -> Iterator[str]:
    yield f"* The idle line below keeps a transient's step under {number(seconds)} s. It joins nothing."
    yield "Ostep step_a 0 step_b 0 step_limit"
    yield f".model step_limit ltra r=0 g=0 l={number(seconds)} c={number(seconds)} len=1"
    ends = CardList(beside=flat.cards)
    for node in ("step_a", "step_b"):
        ends.add(Resistor(1.0), node, GROUND, wanted=f"R{node}")
    yield from map(spice_card, ends.cards)


def library_text(flat: Flat) -> str:
    """A flat `.subckt`, with its pins in port order."""
    comments = list(flat.comments)
    if sum(isinstance(card.primitive, Line) for card in flat.cards) > _MANY_LINES:
        comments.append(
            "A transient that starts from rest runs many times faster with uic at the end of .tran."
        )
    lines = [line for comment in comments for line in comment_lines(comment)]
    lines += [*continued([".subckt", flat.name, *flat.pins]), *body_lines(flat), f".ends {flat.name}"]
    return "\n".join(lines) + "\n"
