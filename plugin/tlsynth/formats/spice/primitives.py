"""The primitive cards that every dialect can spell, and a list of them under construction."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from tlsynth.circuit import Block, Capacitor, Inductor, Line, Resistor

__all__ = ["Card", "CardList", "Cccs", "Ccvs", "Leak", "Primitive", "Sense", "Vccs", "Vcvs"]

# As a conductance, a smaller resistance would round away its neighbours in a simulator's matrix.
_LEAST_OHMS = 1e-3


@dataclass(frozen=True)
class Sense:
    """A 0 V source that measures the current from its first node to its second."""


@dataclass(frozen=True)
class Vcvs:
    """V(first, second) = gain * V(third, fourth)."""

    gain: float


@dataclass(frozen=True)
class Vccs:
    """Draws siemens * V(third, fourth) from its first node and delivers it to its second."""

    siemens: float


@dataclass(frozen=True)
class Cccs:
    """Draws gain * I(sense) from its first node and delivers it to its second."""

    sense: str
    gain: float


@dataclass(frozen=True)
class Ccvs:
    """V(first, second) = ohms * I(sense)."""

    sense: str
    ohms: float


@dataclass(frozen=True)
class Leak:
    """A path that only the DC solution needs."""


# A `Line` here is always lossless and has four nodes. A `Block` has one node per port.
Primitive = Line | Resistor | Inductor | Capacitor | Block | Sense | Vcvs | Vccs | Cccs | Ccvs | Leak
_LETTERS = {Line: "T", Resistor: "R", Inductor: "L", Capacitor: "C", Block: "S"}
_LETTERS |= {Sense: "V", Vcvs: "E", Vccs: "G", Cccs: "F", Ccvs: "H", Leak: "R"}


@dataclass(frozen=True)
class Card:
    """`name` starts with the SPICE letter of `primitive`, and is unique in any letter case."""

    name: str
    primitive: Primitive
    nodes: tuple[str, ...]


class CardList:
    """Collects `cards`. Its new names and nodes differ from those of the cards in `beside`."""

    def __init__(self, beside: Iterable[Card] = ()) -> None:
        others = list(beside)
        taken = {node for card in others for node in card.nodes}
        self.cards: list[Card] = []
        self._names = {card.name.lower() for card in others}
        self._serials: Counter[str] = Counter()
        self._fresh_nodes = (f"n{serial}" for serial in count(1) if f"n{serial}" not in taken)

    def new_node(self) -> str:
        return next(self._fresh_nodes)

    def add(self, primitive: Primitive, *nodes: str, wanted: str = "") -> str:
        """Returns the card's name. That is `wanted` where it is safe, so that tables and netlists agree."""
        letter = _LETTERS[type(primitive)]
        name = wanted if re.fullmatch(rf"{letter}[A-Za-z0-9_]{{1,40}}", wanted) else ""
        while not name or name.lower() in self._names:
            self._serials[letter] += 1
            name = f"{letter}x{self._serials[letter]}"
        self._names.add(name.lower())
        self.cards.append(Card(name, primitive, nodes))
        return name

    def add_resistance(self, ohms: float, first: str, second: str) -> None:
        """A resistor, or for a tiny resistance a source of that many volts per ampere through it."""
        if ohms >= _LEAST_OHMS:
            self.add(Resistor(ohms), first, second)
        else:
            between = self.new_node()
            self.add(Ccvs(self.add(Sense(), first, between), ohms), between, second)
