"""One statement as a linear element. Only what is recognised here ever reaches ngspice."""

import re
from dataclasses import dataclass

from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = ["DeckElement", "assignments", "parse_card", "words_of"]

_WORD = re.compile(r"(?:\{[^{}]*+\}|'[^']*+'|[^\s(),{}'])++|[{}']")
_VALUE = r"(?:[\w.+-]++|\{[\w\s.,+*/^()-]++\}|'[\w\s.,+*/^()-]++')"
_PLAIN_VALUE = re.compile(_VALUE, re.ASCII)
_ASSIGNMENT = re.compile(rf"[a-z_]\w*+={_VALUE}", re.ASCII)
_ZERO = re.compile(r"dc|ac|(?:dc=|ac=)?[+-]?(?:0+\.?0*|\.0+)(?:e[+-]?\d+)?v?")
_MILLIHERTZ = re.compile(r"(?:^|\s)f=[\d.e+-]+m(?!eg)")
# The one behavioural source that is admitted: a frequency table as tlsynth writes it.
_TABLE = re.compile(
    r"(\S+)\s+0\s+(\w+)\s+(i=pwl\(hertz,[\d\s.,e+-]++\)\*v\(\w+\)(?:\*[\d.e+]++/max\(hertz,1e-3\))?)",
    re.ASCII,
)

# For each letter: how many nodes, then how many names of other elements, precede the values.
_SHAPES = {"r": (2, 0), "l": (2, 0), "c": (2, 0), "v": (2, 0), "t": (4, 0), "k": (0, 2)}
_SHAPES |= {"e": (4, 0), "g": (4, 0), "f": (2, 1), "h": (2, 1)}


@dataclass(frozen=True)
class DeckElement:
    """`references` name other elements or, for an `x` card, its subcircuit. `values` are as typed."""

    source: Statement
    name: str
    nodes: list[str]
    references: list[str]
    values: list[str]

    @property
    def letter(self) -> str:
        return self.name[0]

    @property
    def trap(self) -> str | None:
        """What ngspice will silently read in a way that the author can hardly have meant."""
        if self.letter != "t":
            return None
        where = f"line {self.source.line}: {self.name}"
        if not any(value.startswith(("td=", "f=")) for value in self.values):
            return f"{where} has neither TD nor F, so ngspice takes its length at 1 GHz"
        if _MILLIHERTZ.search(" ".join(self.values)):
            return f"{where} has F in millihertz: M is milli in SPICE, and mega is MEG"
        return None


def words_of(statement: Statement) -> list[str]:
    """Brackets and commas only separate words, and an expression in braces or quotes is one word."""
    joined = "=".join(side.strip() for side in statement.text.split("="))
    words = _WORD.findall(joined.replace("params:", " "))
    if not words or {"{", "}", "'"} & set(words):
        raise statement.error("a brace or quote is not closed" if words else "this is not a SPICE card")
    return words


def assignments(statement: Statement, words: list[str]) -> list[str]:
    for word in words:
        if not _ASSIGNMENT.fullmatch(word):
            raise statement.error(f"expected NAME=VALUE, with any expression in braces, not {word!r:.40}")
    return words


def parse_card(statement: Statement) -> DeckElement:
    if table := _TABLE.fullmatch(statement.text) if statement.text.startswith("b") else None:
        return DeckElement(statement, table[1], ["0", table[2]], [], [" ".join(table[3].split())])
    name, *words = words_of(statement)
    positional = next((k for k, word in enumerate(words) if "=" in word), len(words))
    if name[0] == "x":
        if not positional:
            raise statement.error(f"{name:.40} names no subcircuit")
        *nodes, subcircuit = words[:positional]
        return DeckElement(statement, name, nodes, [subcircuit], assignments(statement, words[positional:]))
    if name[0] not in _SHAPES:
        raise statement.error(
            f"{name!r:.40} is not supported: a deck may hold T, R, L, C, K, X, linear E, F, G and H, "
            "and 0 V sources"
        )

    nodes_count, references_count = _SHAPES[name[0]]
    leading = nodes_count + references_count
    values = words[leading:]
    if name[0] in "efgh" and not _is_plain_gain(words, positional, leading):
        raise statement.error(f"{name:.40} must have plain nodes and one constant gain, to be linear")
    if positional < leading or not (values or name[0] == "v"):
        needs = f"{nodes_count} nodes" if nodes_count else "two inductors"
        raise statement.error(f"{name:.40} needs {needs} and then its value")
    if name[0] == "v" and not all(_ZERO.fullmatch(value) for value in values):
        raise statement.error(f"{name:.40} is a source; only a 0 V source that senses a current is allowed")
    if name[0] == "t" and positional > leading:
        raise statement.error(f"{name:.40} needs 4 nodes, then Z0= with TD=, or with F= and NL=")
    for value in values:
        if not (_PLAIN_VALUE.fullmatch(value) or _ASSIGNMENT.fullmatch(value)):
            raise statement.error(f"{name:.40} has a value that cannot be read: {value!r:.40}")
    return DeckElement(statement, name, words[:nodes_count], words[nodes_count:leading], values or ["0"])


def _is_plain_gain(words: list[str], positional: int, leading: int) -> bool:
    is_behavioural = {"poly", "table", "laplace", "freq", "value"} & set(words[2:3])
    return positional == leading + 1 and not is_behavioural and not re.search(r"\b[vi]\s*\(", words[leading])
