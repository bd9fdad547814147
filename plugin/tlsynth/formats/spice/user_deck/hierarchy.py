"""A deck's statements as subcircuit definitions, with every instance and reference resolved."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.formats.spice.user_deck.cards import DeckElement, parse_card, words_and_assignments
from tlsynth.formats.spice.user_deck.directives import directive_lines
from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = ["GROUNDS", "Definition", "definitions_of", "used_by"]

GROUNDS = ("0", "gnd")

_BRANCHES = (".if", ".elseif", ".else", ".endif")


@dataclass(eq=False)
class Definition:
    """A `.subckt`. The deck itself is the one with no parent, and its elements are not read.

    `body` has its elements and the lines of its dot cards in the deck's order, once it has been `read`.
    """

    name: str
    pins: list[str]
    defaults: str
    source: Statement
    parent: "Definition | None" = None
    statements: list[Statement] = field(default_factory=list)
    body: list[DeckElement | str] = field(default_factory=list)
    children: "dict[str, Definition]" = field(default_factory=dict)

    @property
    def cards(self) -> list[DeckElement]:
        return [item for item in self.body if isinstance(item, DeckElement)]

    def read(self) -> None:
        for statement in self.statements:
            if statement.text.startswith("."):
                self.body += directive_lines(statement, is_outermost=self.parent is None)
            elif self.parent is not None:
                self.body.append(parse_card(statement))

    def find(self, name: str) -> "Definition | None":
        return self.children.get(name) or (self.parent and self.parent.find(name))

    def models(self) -> set[str]:
        """The names of the linear models that its elements can use."""
        own = {line.split()[1] for line in self.body if isinstance(line, str) and line.startswith(".model ")}
        return own | self.parent.models() if self.parent else own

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
    stack = [Definition("", [], "", Statement(0, ""))]
    for statement in deck:
        if statement.keyword == ".subckt":
            stack.append(_opened(statement, stack[-1]))
            limits.require_within("levels of nested subcircuits", len(stack) - 1, limits.SUBCIRCUIT_DEPTH)
        elif statement.keyword == ".ends":
            if stack.pop().parent is None:
                raise statement.error(".ends without a .subckt")
        else:
            stack[-1].statements.append(statement)
    if len(stack) > 1:
        raise stack[-1].source.error(f".subckt {stack[-1].name:.40} has no .ends")
    if not stack[0].children:
        raise InputError("there is no .subckt; wrap the circuit in one, with its ports as the pins")
    stack[0].read()
    return stack[0]


def _opened(statement: Statement, parent: Definition) -> Definition:
    words, defaults = words_and_assignments(statement)
    if len(words) < 3:
        raise statement.error(".subckt needs a name and pins")
    _, name, *pins = words
    limits.require_within("pins", len(pins), 2 * limits.PORTS)
    signals = [pin for pin in pins if pin not in GROUNDS]
    if len(set(signals)) < len(signals):
        raise statement.error(f"{name:.40} has the same pin twice")
    if name in parent.children:
        raise statement.error(f"{name:.40} is defined twice")
    parent.children[name] = Definition(name, pins, defaults, statement, parent)
    return parent.children[name]


def used_by(top: Definition) -> dict[Definition, int]:
    """`top` and all that it uses, inner ones first, each read and with its size when expanded."""
    sizes: dict[Definition, int] = {}
    depths: dict[Definition, int] = {}

    def visit(definition: Definition, path: tuple[Definition, ...]) -> None:
        if definition in path:
            raise definition.source.error(f"{definition.name:.40} contains itself")
        if definition not in sizes:
            limits.require_within("levels of nested subcircuits", len(path) + 1, limits.SUBCIRCUIT_DEPTH)
            limits.require_within("elements", len(definition.statements), limits.ELEMENTS)
            definition.read()
            _require_consistent(definition)
            inner = [definition.target(card) for card in definition.cards if card.letter == "x"]
            for child in inner:
                visit(child, (*path, definition))
            depths[definition] = 1 + max((depths[child] for child in inner), default=0)
            sizes[definition] = len(definition.cards) + sum(sizes[child] for child in inner)
            limits.require_within("levels of nested subcircuits", depths[definition], limits.SUBCIRCUIT_DEPTH)
            limits.require_within("elements, with subcircuits expanded", sizes[definition], limits.ELEMENTS)

    visit(top, ())
    return sizes


def _require_consistent(definition: Definition) -> None:
    branch: set[str] = set()  # the branches of an .if may each define the same name
    for item in definition.body:
        if isinstance(item, DeckElement):
            if item.name in branch:
                raise item.source.error(f"two elements are named {item.name:.40}")
            branch.add(item.name)
        elif item.startswith(_BRANCHES):
            branch = set()
    names, models = {card.name for card in definition.cards}, definition.models()
    for card in definition.cards:
        for reference in [*card.references, *card.sensed("i")] if card.letter != "x" else ():
            if reference not in names:
                raise card.source.error(f"{card.name:.40} refers to {reference!r:.40}, which is not there")
        if card.letter in "ou" and (model := card.value.split()[0]) not in models:
            raise card.source.error(f"{card.name:.40} needs a linear .model {model:.40} in this file")
