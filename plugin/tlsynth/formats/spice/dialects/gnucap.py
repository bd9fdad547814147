"""gnucap: a subcircuit of plain SPICE cards, and a deck that sweeps it."""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt

from tlsynth.circuit import GROUND, Resistor, Sweep
from tlsynth.formats.spice.dialects.common import joined, spice_library
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import continued
from tlsynth.formats.spice.primitives import Card
from tlsynth.formats.spice.safe_text import comment_lines, number

__all__ = ["bench_text", "library_text"]

_PIVOT_OHMS = 1e9
_PIVOT_REMARK = (
    "gnucap does not pivot, so a node that resonates exactly would make it silently wrong. "
    "Each inner node therefore has 1 gigaohm to ground."
)


def library_text(flat: Flat) -> str:
    outer = {GROUND, *flat.pins}
    inner = dict.fromkeys(node for card in flat.cards for node in card.nodes if node not in outer)
    prefix = "Rpivot_"
    while any(card.name.lower().startswith(prefix.lower()) for card in flat.cards):
        prefix += "_"
    leaks = [Card(prefix + node, Resistor(_PIVOT_OHMS), (node, GROUND)) for node in inner]
    return spice_library(replace(flat, cards=flat.cards + leaks), "gnucap", [_PIVOT_REMARK] if leaks else [])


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
