"""Which pins of a user's subcircuit make which port."""

import re
from collections.abc import Sequence

from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND
from tlsynth.formats.spice.flattening import FlatPort
from tlsynth.formats.spice.user_deck import Deck
from tlsynth.formats.spice.user_deck.hierarchy import GROUNDS
from tlsynth.verification.fixture import Subject

__all__ = ["subject_of"]

_REFERENCE = re.compile(r"\w*gnd\w*|ground|ref\w*|com|common|vss|g|ret|return")
_EXPORTED = re.compile(r"p\d+n?")

# A port's plus pin, and its minus pin or None, by their places in the subcircuit's list.
Terminals = tuple[int, int | None]


def subject_of(deck: Deck, z0: Sequence[float], floating: Sequence[bool] | None, pins: str | None) -> Subject:
    """`floating` comes from a design. `pins` is the user's own list, like "in,outp:outn"."""
    terminals = _inferred(deck, len(z0), floating) if pins is None else _listed(deck, len(z0), pins)
    nodes = [GROUND if _is_reference(deck, k, terminals) else f"p{k + 1}" for k in range(len(deck.pins))]
    ports = [
        FlatPort(deck.pins[plus], nodes[plus], GROUND if minus is None else nodes[minus], reference)
        for (plus, minus), reference in zip(terminals, z0, strict=True)
    ]
    if any(port.plus == GROUND for port in ports):
        raise InputError("ground cannot be a port's plus pin; name each port's pins with `pins`")
    named = (deck.pins[a] + ("" if b is None else f":{deck.pins[b]}") for a, b in terminals)
    notes = [f".subckt {deck.title} with the ports {', '.join(named)}", *deck.notes]
    notes += _spare_pins(deck, nodes, terminals)
    return Subject(
        deck.text, deck.name, nodes, ports, _loose(deck, nodes, ports), deck.size, tuple(notes), True
    )


def _is_reference(deck: Deck, pin: int, terminals: list[Terminals]) -> bool:
    is_used = any(pin in pair for pair in terminals)
    return deck.pins[pin] in GROUNDS or (not is_used and bool(_REFERENCE.fullmatch(deck.pins[pin])))


def _spare_pins(deck: Deck, nodes: list[str], terminals: list[Terminals]) -> list[str]:
    """Notes on each pin that is connected to nothing, outside or inside, or was taken for ground."""
    notes = [f"the pin {pin} is connected to nothing inside the subcircuit" for pin in deck.unused_pins]
    for k, pin in enumerate(deck.pins):
        if pin in GROUNDS or pin in deck.unused_pins or any(k in pair for pair in terminals):
            continue
        if nodes[k] == GROUND:
            notes.append(f"the pin {pin} was taken for the return, and grounded")
        else:
            example = ",".join(f"{deck.pins[plus]}:{pin}" for plus, _ in terminals[:2])
            notes.append(f'the pin {pin} was left unconnected; if it is the return, use `pins="{example}"`')
    return notes


def _inferred(deck: Deck, ports: int, floating: Sequence[bool] | None) -> list[Terminals]:
    count = len(deck.pins)
    if floating is None and all(_EXPORTED.fullmatch(pin) for pin in deck.pins):
        floating = [f"{pin}n" in deck.pins for pin in deck.pins if not pin.endswith("n")]
    if floating is not None and len(floating) == ports and count == ports + sum(floating):
        places = iter(range(count))
        return [(next(places), next(places) if is_floating else None) for is_floating in floating]
    signals = [k for k, pin in enumerate(deck.pins) if pin not in GROUNDS]
    unreferenced = [k for k in signals if not _REFERENCE.fullmatch(deck.pins[k])]
    if len(signals) == ports:
        return [(pin, None) for pin in signals]
    if count == 2 * ports and all(deck.pins[k] not in GROUNDS for k in range(0, count, 2)):
        return [(pin, pin + 1) for pin in range(0, count, 2)]
    if len(unreferenced) == ports:
        return [(pin, None) for pin in unreferenced]
    raise InputError(
        f".subckt {deck.title:.40} has {count} pins and the expected result {ports} ports; "
        'if they do belong together, name each port\'s pins, like `pins="in,outp:outn"`'
    )


def _listed(deck: Deck, ports: int, pins: str) -> list[Terminals]:
    terminals: list[Terminals] = []
    for entry in pins.lower().split(","):
        plus, _, minus = (name.strip() for name in entry.partition(":"))
        for name in (plus, minus) if minus not in ("", *GROUNDS) else (plus,):
            if name not in deck.pins:
                raise InputError(f"`pins`: {name!r:.40} is not one of the pins {' '.join(deck.pins):.200}")
        if plus == minus:
            raise InputError(f"`pins`: {plus:.40} cannot be both ends of a port")
        terminals.append((deck.pins.index(plus), None if minus in ("", *GROUNDS) else deck.pins.index(minus)))
    if len(terminals) != ports:
        raise InputError(f"`pins` lists {len(terminals)} ports, and the expected result has {ports}")
    return terminals


def _loose(deck: Deck, nodes: list[str], ports: list[FlatPort]) -> list[str]:
    """One pin of each group that still floats once the ports are terminated."""
    from networkx.utils import UnionFind

    joined = UnionFind([GROUND, *nodes])
    floating = {pin for group in deck.groups for pin in group}
    joined.union(GROUND, *(node for pin, node in enumerate(nodes) if pin not in floating))
    for group in deck.groups:
        joined.union(*(nodes[pin] for pin in group))
    for port in ports:
        joined.union(port.plus, port.minus)
    return [min(group) for group in joined.to_sets() if GROUND not in group]
