"""gnucap: a subcircuit of plain SPICE cards, and a deck that sweeps it."""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt

from tlsynth.circuit import GROUND, Line, Resistor, Sweep
from tlsynth.formats.spice.dialects.common import joined, spice_library
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import continued, spice_card
from tlsynth.formats.spice.primitives import Card, CardList, Vccs
from tlsynth.formats.spice.safe_text import comment_lines, number

__all__ = ["bench_text", "library_text"]

_PIVOT_OHMS = 1e9
_PIVOT_REMARK = (
    "gnucap does not pivot, so a node that resonates exactly would make it silently wrong. "
    "Each inner node therefore has 1 gigaohm to ground."
)
# Of a line's own admittance. More would cost digits, since gnucap does not pivot.
_DC_CONDUCTANCE = 1e7
_DC_REMARK = (
    "gnucap's line passes no DC, so four G sources stand in for each in .op and .dc alone. "
    "A transient still starts with uncharged lines: let a DC bias settle before measuring."
)


def library_text(flat: Flat) -> str:
    outer = {GROUND, *flat.pins}
    inner = dict.fromkeys(node for card in flat.cards for node in card.nodes if node not in outer)
    leaks = CardList(beside=flat.cards)
    for node in inner:
        leaks.add(Resistor(_PIVOT_OHMS), node, GROUND, wanted=f"Rpivot_{node}")
    dc_paths = _dc_paths(flat.cards)
    only_at_dc = {card.name: card.primitive.siemens for card in dc_paths if isinstance(card.primitive, Vccs)}

    def spell(card: Card) -> str:
        if card.name not in only_at_dc:
            return spice_card(card)
        siemens = number(only_at_dc[card.name])
        return f"{card.name} {' '.join(card.nodes)} op {siemens} dc {siemens} else 0"

    remarks = [remark for remark, cards in ((_PIVOT_REMARK, leaks.cards), (_DC_REMARK, dc_paths)) if cards]
    return spice_library(replace(flat, cards=flat.cards + leaks.cards + dc_paths), "gnucap", remarks, spell)


def _dc_paths(cards: list[Card]) -> list[Card]:
    """At DC each end of a line is only its impedance. These cancel that, and tie the two ends together."""
    paths = CardList(beside=cards)
    for card in cards:
        if isinstance(card.primitive, Line):
            admittance, ends = 1 / card.primitive.z0, (card.nodes[:2], card.nodes[2:])
            for own, other in (ends, ends[::-1]):
                paths.add(Vccs((_DC_CONDUCTANCE - 1) * admittance), *own, *own)
                paths.add(Vccs(-_DC_CONDUCTANCE * admittance), *own, *other)
    return paths.cards


def bench_text(flat: Flat, sweep: Sweep) -> str:
    """A deck for `gnucap -b`, with its own copy of the subcircuit so that it runs from any folder."""
    step = (sweep.stop - sweep.start) / max(sweep.points - 1, 1)
    start = sweep.start or step
    probes = (f"{part}(s{k}_1)" for k in range(1, len(flat.ports) + 1) for part in ("vdb", "vp"))
    return joined(
        [
            "tlsynth test bench",
            *comment_lines("Run with gnucap -b. The voltage of node sK_1 is S from port 1 to port K."),
            library_text(flat).rstrip(),
            *continued(["X1", *flat.pins, flat.name]),
            *_terminations(flat),
            *continued([".print", "ac", *probes]),
            f".ac {number(start)} {number(sweep.stop)} {number(step)}",
            ".end",
        ]
    )


def _terminations(flat: Flat) -> Iterator[str]:
    driven = flat.ports[0]
    yield f"I1 {driven.minus} {driven.plus} ac 1"
    yield "Iincident s1_1 0 ac 1"
    for k, port in enumerate(flat.ports, 1):
        yield f"Rport{k} {port.plus} {port.minus} {number(port.z0)}"
        yield f"Gwave{k} 0 s{k}_1 {port.plus} {port.minus} {number(2 / sqrt(port.z0 * driven.z0))}"
        yield f"Rwave{k} s{k}_1 0 1"
    for pin in flat.loose_pins:
        yield f"Rtie_{pin} {pin} 0 1"
