"""Spectre's own language."""

from collections.abc import Iterable

from tlsynth.circuit import Capacitor, Inductor, Line, Resistor
from tlsynth.formats.spice.dialects.common import heading, joined, require_no_tables
from tlsynth.formats.spice.flattening import Flat
from tlsynth.formats.spice.ngspice import continued
from tlsynth.formats.spice.primitives import Card, Cccs, Ccvs, Leak, Sense, Vccs, Vcvs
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


def library_text(flat: Flat) -> str:
    require_no_tables(flat, "Spectre")
    name = f"tl_{flat.name}" if flat.name.lower() in _RESERVED.split() else flat.name
    return joined(
        [
            *heading(flat, "//"),
            "simulator lang=spectre",
            f"subckt {name} ({_wrapped(flat.pins)})",
            *(f"    {card.name} ({' '.join(card.nodes)}) {_component(card)}" for card in flat.cards),
            f"ends {name}",
        ]
    )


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
