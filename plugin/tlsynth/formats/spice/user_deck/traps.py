"""What ngspice reads in a way that a deck's author can hardly have meant."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tlsynth.formats.spice.user_deck.cards import DeckElement
from tlsynth.formats.spice.user_deck.expressions import NUMBER, SPACED_UNIT, with_units_joined
from tlsynth.formats.spice.user_deck.hierarchy import Definition

__all__ = ["traps_in"]

_MILLI = "M is milli in SPICE, and mega is MEG"
_MILLIHERTZ = re.compile(rf"(?<![\w.]){NUMBER}mhz")
_ONLY_MILLI = re.compile(rf"[{{'( ]*{NUMBER}m(?!eg|il)[a-z]*[}}') ]*")
_SETTING = re.compile(r"(?<![\w.])([a-z_]\w*+)(?:\([\w, ]*+\) | ?= ?)(\{[^{}]*+\}|'[^']*+'|[^ ]++)")
_NAME = re.compile(r"(?<![\w.])[a-z_]\w*")


def traps_in(definitions: list[Definition]) -> Iterator[str]:
    """`definitions` are the deck itself and the subcircuits that are run."""
    parameters = _parameters(definitions)
    for definition in definitions:
        for statement in definition.statements:
            is_run = definition.parent is not None or statement.keyword in (".param", ".model")
            if is_run and (spaced := SPACED_UNIT.search(statement.text)):
                joined = with_units_joined(spaced[0])
                yield f"line {statement.line}: {spaced[0]!r} was read as {joined}; ngspice itself needs it so"
        for card in definition.cards:
            if trap := _trap(card, parameters):
                yield f"line {card.source.line}: {card.name} {trap}"


def _trap(card: DeckElement, parameters: dict[str, list[str]]) -> str | None:
    settings = dict(_SETTING.findall(card.value))
    if card.letter == "t" and not re.search(r"\b(?:td|f)\b", card.value):
        return "has neither TD nor F, so ngspice takes its length at 1 GHz"
    if card.letter == "t" and "f" in settings:
        for origin, value in _followed(settings["f"], parameters):
            if _ONLY_MILLI.fullmatch(value):
                return f"has F in millihertz{origin}: {_MILLI}"
    if card.letter != "x":
        for origin, value in _followed(_SETTING.sub(r"\2", card.value), parameters):
            if _MILLIHERTZ.search(value):
                return f"has a frequency in millihertz{origin}: {_MILLI}"
    return None


def _parameters(definitions: list[Definition]) -> dict[str, list[str]]:
    """Every value that each parameter or function is given anywhere."""
    found = defaultdict(list)
    for definition in definitions:
        lines = [line for line in definition.body if isinstance(line, str) and not line.startswith(".model")]
        instances = [card.value for card in definition.cards if card.letter == "x"]
        for text in (definition.defaults, *lines, *instances):
            for name, value in _SETTING.findall(text):
                found[name].append(value)
    return found


def _followed(text: str, parameters: dict[str, list[str]]) -> Iterator[tuple[str, str]]:
    """`text`, and the values of the parameters that it leads to, each after words that say which."""
    yield "", text
    waiting, seen = [text], set[str]()
    while waiting and len(seen) < 100:
        for name in _NAME.findall(waiting.pop()):
            if name not in seen:
                seen.add(name)
                for value in parameters.get(name, [])[:20]:
                    waiting.append(value)
                    yield f", from {name}={value:.40}", value
