"""A checked deck, written out again so that ngspice can solve it on its own.

The values stay as typed, so ngspice alone gives them their meaning. Names that it would mangle are replaced,
and parts that float are tied down in ways that change no S-parameter.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from os import PathLike, fspath

import networkx as nx

from tlsynth.base import limits
from tlsynth.base.errors import InputError, inside
from tlsynth.base.files import read_bytes
from tlsynth.formats.spice.flattening import LOSSY_MARK
from tlsynth.formats.spice.ngspice import continued
from tlsynth.formats.spice.safe_text import identifier
from tlsynth.formats.spice.user_deck.cards import DeckElement, parse_card
from tlsynth.formats.spice.user_deck.expressions import SIGNAL
from tlsynth.formats.spice.user_deck.hierarchy import GROUNDS, Definition, definitions_of, used_by
from tlsynth.formats.spice.user_deck.statements import decode, statements
from tlsynth.formats.spice.user_deck.traps import traps_in

__all__ = ["Deck", "parse_deck", "read_deck"]

_MOST_TRAPS = 8


@dataclass(frozen=True)
class Deck:
    """The subcircuit `title` with the pins `pins`, which `text` defines as `name`.

    `groups` are the sets of pins, by index, that current can pass between and that have no path to ground.
    No element is connected to the `unused_pins`.
    """

    title: str
    pins: list[str]
    name: str
    text: str
    groups: list[set[int]]
    unused_pins: list[str]
    size: int
    is_lossy_export: bool
    notes: list[str]


def read_deck(path: str | PathLike[str], subcircuit: str | None = None, likely: str = "") -> Deck:
    """Of several subcircuits it takes `subcircuit`, or `likely`, or the only one that no other uses."""
    data = read_bytes(path, limits.NETLIST_BYTES)
    with inside(fspath(path)):
        return parse_deck(data, subcircuit, likely)


def parse_deck(data: bytes, subcircuit: str | None = None, likely: str = "") -> Deck:
    text = decode(data)
    found = list(statements(text))
    root = definitions_of(found)
    top = _chosen(root, subcircuit, likely.lower())
    sizes = used_by(top)
    declared = (statement.text.split()[1:] for statement in found if statement.keyword == ".global")
    shared = {node for nodes in declared for node in nodes if node not in GROUNDS}
    notes = list(islice(traps_in([root, *sizes]), _MOST_TRAPS))
    notes += _adopt_ties(root, top, shared)
    writer = _Writer(text.lower(), list(sizes), shared)
    return Deck(
        top.name,
        top.pins,
        writer.names[top],
        "\n".join(writer.deck(root)),
        writer.floating_pins(),
        writer.unused_pins(),
        sizes[top],
        LOSSY_MARK in text,
        notes,
    )


def _adopt_ties(root: Definition, top: Definition, shared: set[str]) -> list[str]:
    """Move into `top` the outer elements that join only global nodes and ground, and note the rest."""
    loose, is_bench_left_out = shared - set(top.pins), False
    for statement in root.statements:
        if statement.line == 1 or statement.text.startswith("."):  # the first line is a title
            continue
        nodes = set(statement.text.split()[1:3])
        if statement.text[0] in "rlcv" and nodes & shared and nodes <= {*shared, *GROUNDS}:
            card = parse_card(statement)
            top.body.append(replace(card, name=f"{card.name} outside"))
            loose -= nodes
        else:
            is_bench_left_out = True
    notes = [
        f"the global node {node:.40} is tied to nothing outside the subcircuit" for node in sorted(loose)
    ]
    if is_bench_left_out:
        notes.append(f"only .subckt {top.name} was run; the cards outside it were left out")
    return notes[-_MOST_TRAPS:]


def _chosen(root: Definition, wanted: str | None, likely: str) -> Definition:
    listed = ", ".join(root.children)[:200]
    if wanted is not None:
        if wanted.lower() not in root.children:
            raise InputError(f"`subcircuit`: there is no subcircuit {wanted!r:.40}, only {listed}")
        return root.children[wanted.lower()]
    if likely in root.children:
        return root.children[likely]
    used = {name for definition in root.children.values() for name in _instantiated(definition)}
    tops = [d for name, d in root.children.items() if name not in used] or list(root.children.values())[:1]
    if len(tops) > 1:
        raise InputError(f"there are several subcircuits ({listed}); pick one with `subcircuit`")
    return tops[0]


def _instantiated(definition: Definition) -> Iterator[str]:
    for statement in definition.statements:
        if statement.text.startswith("x"):
            words = re.findall(r"[^\s(),]+", statement.text.replace("params:", " ").partition("=")[0])
            yield from words[-2:-1] if "=" in statement.text else words[-1:]
    for child in definition.children.values():
        yield from _instantiated(child)


class _Writer:
    """`used` has inner definitions first, and the one that is run last. `shared` are the global nodes."""

    def __init__(self, text: str, used: list[Definition], shared: set[str]) -> None:
        self._prefix = "tl" + "q" * (1 + max(map(len, re.findall(r"(?<=tl)q+", text)), default=0))
        self._aliases: dict[str, str] = {}
        self._top, self._shared = used[-1], shared
        self.names = {definition: f"{self._prefix}s{k}" for k, definition in enumerate(used)}
        # For each definition: its sets of pins, global nodes and ground that current can pass between.
        self._groups: dict[Definition, list[set[str]]] = {}
        self._islands = {definition: self._find_groups(definition) for definition in used}

    def deck(self, root: Definition) -> Iterator[str]:
        yield from (f".global {self._node(node)}" for node in sorted(self._shared))
        yield from self._body(root)

    def floating_pins(self) -> list[set[int]]:
        places = {pin: k for k, pin in enumerate(self._top.pins)}
        floating = (group for group in self._groups[self._top] if "0" not in group)
        return [{places[pin] for pin in group} for group in floating]

    def unused_pins(self) -> list[str]:
        used = {*GROUNDS, *self._shared, *self._nodes_of(self._top)}
        return [pin for pin in self._top.pins if pin not in used]

    def _body(self, definition: Definition) -> Iterator[str]:
        """Definitions stay nested as they were, so that parameters and models keep their scope."""
        for item in definition.body:
            yield item if isinstance(item, str) else self._card(definition, item)
        for child in definition.children.values():
            if child in self.names:
                yield from self._subcircuit(child)

    def _subcircuit(self, definition: Definition) -> Iterator[str]:
        # A pin named as ground or a global node is that node inside, whatever it is connected to.
        pins = [
            f"{self._prefix}g{k}" if pin in GROUNDS or pin in self._shared else self._node(pin)
            for k, pin in enumerate(definition.pins)
        ]
        defaults = ["params:", definition.defaults] if definition.defaults else []
        yield from continued([".subckt", self.names[definition], *pins, *defaults])
        yield from self._body(definition)
        for k, pin in enumerate(definition.pins):
            if definition is self._top and pin in self._shared:  # as a bench that uses the same name has it
                yield f"v{pins[k]} {pins[k]} {self._node(pin)} 0"
        for k, node in enumerate(self._nodes_of(definition)):  # a path that only the operating point needs
            yield f"r{self._prefix}d{k} {self._node(node)} 0 1e9 ac=1e30"
        for k, node in enumerate(self._islands[definition]):
            yield f"r{self._prefix}i{k} {self._node(node)} 0 1"
        yield f".ends {self.names[definition]}"

    def _card(self, definition: Definition, card: DeckElement) -> str:
        if card.letter == "x":
            references = [self.names[definition.target(card)]]
        else:
            references = [self._element(reference) for reference in card.references]
        nodes = [self._node(node) for node in card.nodes]
        value = SIGNAL.sub(self._signal, card.value)
        words = [self._element(card.name), *nodes[:2], card.keyword, *nodes[2:], *references, value]
        return " ".join(filter(None, words))

    def _signal(self, found: re.Match[str]) -> str:
        rename = self._node if found[1] == "v" else self._element
        return f"{found[1]}({','.join(rename(name.strip()) for name in found[2].split(','))})"

    @staticmethod
    def _nodes_of(definition: Definition) -> list[str]:
        nodes = (node for card in definition.cards for node in (*card.nodes, *card.sensed("v")))
        return list(dict.fromkeys(node for node in nodes if node not in GROUNDS))

    def _find_groups(self, definition: Definition) -> list[str]:
        """Record its groups, and return one node of each island, which reaches nothing outside."""
        joined = nx.utils.UnionFind([*definition.pins, *self._nodes_of(definition)])
        joined.union(*GROUNDS)
        for card in definition.cards:
            for path in self._paths_through(definition, card) if card.letter == "x" else card.paths:
                joined.union(*path)
        outside = {"0", *definition.pins}
        if definition is not self._top:
            outside |= self._shared
        groups = list(joined.to_sets())
        self._groups[definition] = [group & outside for group in groups if group & outside]
        return sorted(min(group) for group in groups if not group & outside)

    def _paths_through(self, definition: Definition, instance: DeckElement) -> Iterator[list[str]]:
        inner = definition.target(instance)
        pairs = zip(inner.pins, instance.nodes, strict=True)
        outer = {pin: node for pin, node in pairs if pin not in GROUNDS and pin not in self._shared}
        for group in self._groups[inner]:
            yield [outer.get(node, node) for node in group]

    def _node(self, node: str) -> str:
        """A node's own name could be mistaken for a keyword or a parameter."""
        return "0" if node in GROUNDS else self._alias(node)

    def _element(self, name: str) -> str:
        return name if name == identifier(name) else name[0] + self._alias(name)

    def _alias(self, name: str) -> str:
        return self._aliases.setdefault(name, f"{self._prefix}{len(self._aliases)}")
