"""Spectre's own language."""

from collections.abc import Iterable
from dataclasses import replace

from tlsynth.circuit import Capacitor, Inductor, Line, Resistor
from tlsynth.formats.spice.dialects.common import heading, joined, require_no_tables
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import continued
from tlsynth.formats.spice.primitives import Card, CardList, Cccs, Ccvs, Leak, Sense, Vccs, Vcvs
from tlsynth.formats.spice.safe_text import number

__all__ = ["library_text"]

# Keywords, components and analyses, which a subcircuit's name must not hide.
_RESERVED = """
    alter altergroup balun capacitor cccs ccvs check correlate delay diode else end ends export for
    function global hb ic if include inductor info inline iprobe isource library local march model msline
    mtline mutual_inductor node nodeset noise nport options parameters paramset plot port print pss real
    relay resistor return save sens set shell simulator sp statistics stb subckt sweep switch tline to
    tran transformer truncate vary vccs vcvs vsource winding xf
"""
_LOOP_REMARK = (
    "Spectre refuses a loop of voltage sources and inductors. So each 0 V source has 1 ohm in series, "
    "and a ccvs of -1 ohm that cancels it exactly."
)


def library_text(flat: Flat) -> str:
    require_no_tables(flat, "Spectre")
    cards = _without_source_loops(flat.cards)
    name = f"tl_{flat.name}" if flat.name.lower() in _RESERVED.split() else flat.name
    return joined(
        [
            *heading(flat, "//", [_LOOP_REMARK] if flat.holds(Sense) else []),
            "simulator lang=spectre",
            f"subckt {name} ({_wrapped(flat.pins)})",
            *(f"    {card.name} ({' '.join(card.nodes)}) {_component(card)}" for card in cards),
            f"ends {name}",
        ]
    )


def _without_source_loops(cards: list[Card]) -> list[Card]:
    """Every branch of voltage sources that `flatten` makes, and every loop of inductors, has a `Sense`."""
    mended = CardList(beside=cards)
    for card in cards:
        if isinstance(card.primitive, Sense):
            first, last = card.nodes
            second, third = mended.new_node(), mended.new_node()
            mended.cards.append(replace(card, nodes=(first, second)))
            mended.add(Resistor(1.0), second, third)
            mended.add(Ccvs(card.name, -1.0), third, last)
        else:
            mended.cards.append(card)
    return mended.cards


def _wrapped(words: Iterable[str]) -> str:
    return " \\\n    ".join(line.removeprefix("+ ") for line in continued(words))


def _component(card: Card) -> str:
    match card.primitive:
        case Line(z0, delay):
            return f"tline z0={number(z0)} td={number(delay)}"
        case Resistor(ohms):
            return f"resistor r={number(ohms)}"
        case Inductor(henries):
            return f"inductor l={number(henries)}"
        case Capacitor(farads):
            return f"capacitor c={number(farads)}"
        case Sense():
            return "vsource dc=0"
        case Vcvs(gain):
            return f"vcvs gain={number(gain)}"
        case Vccs(siemens):
            return f"vccs gm={number(siemens)}"
        case Cccs(sense, gain):
            return f"cccs gain={number(gain)} probe={sense}"
        case Ccvs(sense, ohms):
            return f"ccvs rm={number(ohms)} probe={sense}"
        case Leak():
            return "resistor r=1e12"
    raise TypeError(f"{card.name} has no Spectre component")
