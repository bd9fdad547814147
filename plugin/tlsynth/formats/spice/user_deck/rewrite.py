"""A checked deck, written out again so that ngspice can solve it on its own.

The values stay as typed, so ngspice alone gives them their meaning. Names that it would mangle are replaced,
and parts that float are tied down in ways that change no S-parameter.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike, fspath

import networkx as nx

from tlsynth.base import limits
from tlsynth.base.errors import InputError, inside
from tlsynth.base.files import read_bytes
from tlsynth.formats.spice.flattening import LOSSY_MARK
from tlsynth.formats.spice.ngspice import continued
from tlsynth.formats.spice.safe_text import identifier
from tlsynth.formats.spice.user_deck.hierarchy import GROUNDS, Definition, definitions_of, used_by
from tlsynth.formats.spice.user_deck.statements import decode, statements

__all__ = ["Deck", "parse_deck", "read_deck"]


@dataclass(frozen=True)
class Deck:
    """The subcircuit `title` with the pins `pins`, which `text` defines as `name`.

    `groups` are the sets of pins, by index, that current can pass between and that have no path to ground.
    """

    title: str
    pins: list[str]
    name: str
    text: str
    groups: list[set[int]]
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
    root = definitions_of(statements(text))
    top = _chosen(root, subcircuit, likely.lower())
    sizes = used_by(top)
    writer = _Writer(text.lower())
    lines = [f".param {parameter}" for parameter in root.parameters]
    lines += [line for definition in sizes for line in writer.lines(definition)]
    notes = [trap for definition in sizes for card in definition.cards if (trap := card.trap)][:8]
    if any(statement.line > 1 for statement in root.statements):
        notes.append(f"only .subckt {top.name} was run; the cards outside it were left out")
    return Deck(
        top.name,
        top.pins,
        writer.names[top],
        "\n".join(lines),
        [pins for pins, is_grounded in writer.groups[top] if not is_grounded],
        sizes[top],
        LOSSY_MARK in text,
        notes,
    )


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
    def __init__(self, text: str) -> None:
        self._prefix = "tl" + "q" * (1 + max(map(len, re.findall(r"(?<=tl)q+", text)), default=0))
        self._aliases: dict[str, str] = {}
        self._keep_nodes = False
        self.names: dict[Definition, str] = {}
        self.groups: dict[Definition, list[tuple[set[int], bool]]] = {}

    def lines(self, definition: Definition) -> Iterator[str]:
        """Inner definitions must come first. All are written side by side, each under a name of its own."""
        name = self.names[definition] = f"{self._prefix}s{len(self.names)}"
        self._keep_nodes = any(card.letter == "b" for card in definition.cards)
        # A pin named gnd is ground inside the subcircuit, whatever it is connected to.
        pins = [
            f"{self._prefix}g{k}" if p in GROUNDS else self._node(p) for k, p in enumerate(definition.pins)
        ]
        defaults = ["params:", *definition.defaults] if definition.defaults else []
        yield from continued([".subckt", name, *pins, *defaults])
        yield from (f".param {parameter}" for parameter in definition.parameters)
        for card in definition.cards:
            references = [self._element(reference) for reference in card.references]
            if card.letter == "x":
                references = [self.names[definition.target(card)]]
            yield " ".join(
                [self._element(card.name), *map(self._node, card.nodes), *references, *card.values]
            )
        nodes = {node: None for card in definition.cards for node in card.nodes if node not in GROUNDS}
        for k, node in enumerate(nodes):  # every node gets a path that only the operating point sees
            yield f"r{self._prefix}d{k} {self._node(node)} 0 1e6 ac=1e30"
        for k, node in enumerate(self._islands(definition)):
            yield f"r{self._prefix}i{k} {self._node(node)} 0 1"
        yield f".ends {name}"

    def _islands(self, definition: Definition) -> list[str]:
        """One node of each group that reaches neither ground nor a pin. The other groups are recorded."""
        joined = nx.utils.UnionFind([*definition.pins, *(n for c in definition.cards for n in c.nodes)])
        joined.union(*GROUNDS)
        for card in definition.cards:
            if card.letter == "x":
                for pins, is_grounded in self.groups[definition.target(card)]:
                    inner = definition.target(card).pins
                    nodes = [card.nodes[pin] for pin in pins if inner[pin] not in GROUNDS]
                    if is_grounded:
                        nodes.append("0")
                    joined.union(*nodes)
            elif card.nodes:
                joined.union(*card.nodes[:2])
                if card.letter == "t":
                    joined.union(*card.nodes[2:])
        islands, self.groups[definition] = [], []
        index = {pin: k for k, pin in enumerate(definition.pins)}
        for group in joined.to_sets():
            if pins := {index[node] for node in group if node in index}:
                self.groups[definition].append((pins, "0" in group))
            elif "0" not in group:
                islands.append(min(group))
        return islands

    def _node(self, node: str) -> str:
        """A node can be mistaken for a keyword or a parameter, so only those that a table names are kept."""
        if node in GROUNDS:
            return "0"
        return node if self._keep_nodes and node == identifier(node) else self._alias(node)

    def _element(self, name: str) -> str:
        return name if name == identifier(name) else name[0] + self._alias(name)

    def _alias(self, name: str) -> str:
        return self._aliases.setdefault(name, f"{self._prefix}{len(self._aliases)}")
