"""A deck's statements as subcircuit definitions, with every instance and reference resolved."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.formats.spice.user_deck.cards import DeckElement, assignments, parse_card, words_of
from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = ["GROUNDS", "Definition", "definitions_of", "used_by"]

GROUNDS = ("0", "gnd")

# These set up or print an analysis. Validation runs its own, so they are left out.
_BENCH_CARDS = ["ac", "dc", "op", "tran", "sp", "net", "noise", "tf", "step", "temp", "title", "backanno"]
_BENCH_CARDS += ["print", "plot", "probe", "save", "meas", "measure", "width", "opt", "option", "options"]
_BENCH_CARDS += ["ic", "nodeset", "model", "four"]


@dataclass(eq=False)
class Definition:
    """A `.subckt`. The deck itself is the one with no parent, and its cards are not read."""

    name: str
    pins: list[str]
    defaults: list[str]
    source: Statement
    parent: "Definition | None" = None
    parameters: list[str] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    cards: list[DeckElement] = field(default_factory=list)
    children: "dict[str, Definition]" = field(default_factory=dict)

    def find(self, name: str) -> "Definition | None":
        return self.children.get(name) or (self.parent and self.parent.find(name))

    def target(self, instance: DeckElement) -> "Definition":
        found = self.find(instance.references[0])
        if found is None:
            raise instance.source.error(f"there is no subcircuit {instance.references[0]!r:.40} in this file")
        if len(found.pins) != len(instance.nodes):
            raise instance.source.error(
                f"{instance.name:.40} has {len(instance.nodes)} nodes, "
                f"and {found.name:.40} has {len(found.pins)} pins"
            )
        return found


def definitions_of(deck: Iterable[Statement]) -> Definition:
    stack = [Definition("", [], [], Statement(0, ""))]
    for statement in deck:
        scope = stack[-1]
        keyword = statement.text.split()[0]
        if keyword == ".subckt":
            stack.append(_opened(statement, scope))
            limits.require_within("levels of nested subcircuits", len(stack) - 1, limits.SUBCIRCUIT_DEPTH)
        elif keyword == ".ends":
            if stack.pop().parent is None:
                raise statement.error(".ends without a .subckt")
        elif keyword in (".param", ".params"):
            scope.parameters += assignments(statement, words_of(statement)[1:])
        elif not keyword.startswith("."):
            scope.statements.append(statement)
        elif keyword != ".end" and keyword[1:] not in _BENCH_CARDS:
            raise statement.error(f"{keyword!r:.40} is not supported")
    if len(stack) > 1:
        raise stack[-1].source.error(f".subckt {stack[-1].name:.40} has no .ends")
    if not stack[0].children:
        raise InputError("there is no .subckt; wrap the circuit in one, with its ports as the pins")
    return stack[0]


def _opened(statement: Statement, parent: Definition) -> Definition:
    words = words_of(statement)[1:]
    positional = next((k for k, word in enumerate(words) if "=" in word), len(words))
    if positional < 2:
        raise statement.error(".subckt needs a name and pins")
    name, *pins = words[:positional]
    limits.require_within("pins", len(pins), 2 * limits.PORTS)
    signals = [pin for pin in pins if pin not in GROUNDS]
    if len(set(signals)) < len(signals):
        raise statement.error(f"{name:.40} has the same pin twice")
    if name in parent.children:
        raise statement.error(f"{name:.40} is defined twice")
    parent.children[name] = Definition(
        name, pins, assignments(statement, words[positional:]), statement, parent
    )
    return parent.children[name]


def used_by(top: Definition) -> dict[Definition, int]:
    """`top` and all that it uses, inner ones first, each read into cards and with its size when expanded."""
    sizes: dict[Definition, int] = {}
    depths: dict[Definition, int] = {}

    def visit(definition: Definition, path: tuple[Definition, ...]) -> None:
        if definition in path:
            raise definition.source.error(f"{definition.name:.40} contains itself")
        if definition not in sizes:
            limits.require_within("levels of nested subcircuits", len(path) + 1, limits.SUBCIRCUIT_DEPTH)
            limits.require_within("elements", len(definition.statements), limits.ELEMENTS)
            definition.cards = [parse_card(statement) for statement in definition.statements]
            _require_consistent(definition.cards)
            inner = [definition.target(card) for card in definition.cards if card.letter == "x"]
            for child in inner:
                visit(child, (*path, definition))
            depths[definition] = 1 + max((depths[child] for child in inner), default=0)
            sizes[definition] = len(definition.cards) + sum(sizes[child] for child in inner)
            limits.require_within("levels of nested subcircuits", depths[definition], limits.SUBCIRCUIT_DEPTH)
            limits.require_within("elements, with subcircuits expanded", sizes[definition], limits.ELEMENTS)

    visit(top, ())
    return sizes


def _require_consistent(cards: list[DeckElement]) -> None:
    names: set[str] = set()
    for card in cards:
        if card.name in names:
            raise card.source.error(f"two elements are named {card.name:.40}")
        names.add(card.name)
    for card in cards:
        for reference in card.references if card.letter != "x" else ():
            if reference not in names:
                raise card.source.error(f"{card.name:.40} refers to {reference!r:.40}, which is not there")
