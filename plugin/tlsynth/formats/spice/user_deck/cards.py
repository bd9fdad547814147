"""One statement as a linear element. Only what is recognised here ever reaches ngspice."""

import re
from dataclasses import dataclass, field

from tlsynth.formats.spice.user_deck.expressions import SIGNAL, assignments, checked, is_constant, is_linear
from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = ["DeckElement", "parse_card", "words_and_assignments"]

_WORD = re.compile(r"[ (),]*+([^ (),={}']++)(?! ?=)")
_ZERO = r"[+-]?(?:0+\.?0*|\.0+)(?:e[+-]?\d+)?[va]?(?![\w.])"
_AC_DRIVE = re.compile(rf"\bac\b(?![ =]*{_ZERO})")
_EXPRESSION = re.compile(r"[ ),]*(value|vol|cur|v|i) ?(?:=|(?=[{']))")
_OPTION = re.compile(r" (?=[a-z]\w*+ ?=(?!=))")
_POLYNOMIAL = re.compile(r"[ ),]*poly ?\( ?(\d{1,3}) ?\)")

# For each letter: how many nodes, then how many names of other elements, precede the values.
_SHAPES = {"r": (2, 0), "l": (2, 0), "c": (2, 0), "k": (0, 2), "t": (4, 0), "o": (4, 0), "u": (3, 0)}
_SHAPES |= {"e": (4, 0), "g": (4, 0), "f": (2, 1), "h": (2, 1), "v": (2, 0), "i": (2, 0)}
_WRONG_IN_AC = {"y": "TXL lines are wrong", "p": "CPL lines have no model"}


@dataclass(frozen=True)
class DeckElement:
    """`references` name other elements or, for an `x` card, its subcircuit. `value` is the rest, as typed.

    A polynomial source has a `keyword`, which goes after its second node.
    """

    source: Statement
    name: str
    nodes: list[str]
    value: str
    references: list[str] = field(default_factory=list)
    keyword: str = ""

    @property
    def letter(self) -> str:
        return self.name[0]

    @property
    def paths(self) -> list[list[str]]:
        """The sets of its nodes that current can pass between."""
        if self.letter in "to":
            return [self.nodes[:2], self.nodes[2:]]
        if self.letter in "ik":
            return []
        return [self.nodes if self.letter == "u" else self.nodes[:2]]

    def sensed(self, kind: str) -> list[str]:
        """The nodes ("v") or the elements ("i") that its expression reads."""
        found = (inside for letter, inside in SIGNAL.findall(self.value) if letter == kind)
        return [name.strip() for inside in found for name in inside.split(",")]


def words_and_assignments(statement: Statement) -> tuple[list[str], str]:
    """The names that open an `x` or `.subckt` card, and its parameters in a form that ngspice reads."""
    words, rest = _words(statement.text.replace("params:", " "))
    pairs = assignments(statement, rest.lstrip(" ),"))
    if not all(is_constant(value) for _, value in pairs):
        raise statement.error("a parameter that depends on a voltage, a current or time is not linear")
    return words, " ".join(f"{name}={value}" for name, value in pairs)


def parse_card(statement: Statement) -> DeckElement:
    letter, name = statement.text[0], statement.keyword
    if letter == "x":
        words, parameters = words_and_assignments(statement)
        if len(words) < 2:
            raise statement.error(f"{name:.40} names no subcircuit")
        return DeckElement(statement, words[0], words[1:-1], parameters, words[-1:])
    if letter in _WRONG_IN_AC:
        raise statement.error(
            f"{name:.40}: {_WRONG_IN_AC[letter]} in ngspice's AC analysis; use T or O lines"
        )
    if letter in "befgh" and (source := _controlled_source(statement)):
        return source
    if letter not in _SHAPES:
        raise statement.error(
            f"{name!r:.40} is not supported: a deck may hold R, L, C, K, T, O, U, X, "
            "linear B, E, F, G and H, and DC sources"
        )

    nodes, references = _SHAPES[letter]
    text = re.sub(r" (?:vcvs|vccs|cccs|ccvs) ", " ", statement.text) if letter in "efgh" else statement.text
    words, rest = _words(text, 1 + nodes + references)
    value = rest.lstrip(" ),")
    if len(words) <= nodes + references or not (value or letter in "vi"):
        needs = f"{nodes} nodes" if nodes else "two inductors"
        raise statement.error(f"{name:.40} needs {needs} and then its value")
    if letter in "vi":
        if _AC_DRIVE.search(value):
            raise statement.error(f"{name:.40} is an AC source; a deck may only be driven at its ports")
        value = "0"  # a linear circuit's response does not depend on it
    value = checked(statement, value)
    if not is_constant(value) or {"table", "laplace", "freq"} & set(words[3:4]):
        raise statement.error(f"{name:.40} must have plain nodes and a constant value, to be linear")
    return DeckElement(statement, words[0], words[1 : 1 + nodes], value, words[1 + nodes :])


def _controlled_source(statement: Statement) -> DeckElement | None:
    """One that is written as an expression or a polynomial."""
    words, rest = _words(statement.text.replace('"', "'"), 3)
    if len(words) < 3:
        raise statement.error(f"{statement.keyword:.40} needs 2 nodes and then its value")
    name, *nodes = words
    if expression := _EXPRESSION.match(rest):
        formula, *options = _OPTION.split(rest[expression.end() :].strip())
        checked(statement, SIGNAL.sub("1", rest.lstrip(" ),")))  # the names in v() and i() will be replaced
        if not is_linear(formula) or not all(map(is_constant, options)):
            raise statement.error(
                f"{name:.40} is not linear in its voltages and currents, or depends on time"
            )
        return DeckElement(statement, name, nodes, " ".join([f"{expression[1]}={formula}", *options]))
    if name[0] != "b" and (polynomial := _POLYNOMIAL.match(rest)):
        inputs, senses_current = int(polynomial[1]), name[0] in "fh"
        controls, rest = _words(rest[polynomial.end() :], inputs if senses_current else 2 * inputs)
        value = checked(statement, rest.lstrip(" ),"))
        higher = re.findall(r"\{[^{}]*\}|'[^']*'|[^ ,()]+", value)[inputs + 1 :]
        if not is_constant(value) or not all(re.fullmatch(_ZERO, term) for term in higher):
            raise statement.error(f"{name:.40} is not linear: its polynomial has higher terms")
        nodes, references = (nodes, controls) if senses_current else (nodes + controls, [])
        return DeckElement(statement, name, nodes, value, references, f"poly({inputs})")
    return None


def _words(text: str, most: int = -1) -> tuple[list[str], str]:
    """The leading names, which brackets and commas only separate, and the text after them."""
    words: list[str] = []
    place = 0
    while len(words) != most and (word := _WORD.match(text, place)):
        words.append(word[1])
        place = word.end()
    return words, text[place:]
