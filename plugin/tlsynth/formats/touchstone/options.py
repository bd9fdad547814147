"""The option line: `# GHz S MA R 50`, in any order and case."""

import re
from dataclasses import dataclass, field

from tlsynth.base import limits
from tlsynth.formats.touchstone.table import LineError
from tlsynth.formats.touchstone.text import NumberReader

__all__ = ["UNIT_POWERS", "Options", "parse_options"]

UNIT_POWERS = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}
_CHOICES = {"unit": tuple(UNIT_POWERS), "parameter": ("s", "y", "z", "h", "g"), "form": ("ma", "db", "ri")}
_TIME_UNITS = ("sec", "secs", "second", "seconds", "ms", "us", "ns", "ps", "msec", "usec", "nsec", "psec")
_LONGEST = 64 * limits.PORTS
_OHMS = re.compile("ohms?|[\N{GREEK SMALL LETTER OMEGA}]")
_RESISTANCES = re.compile(r"(?<![a-z])r(?![a-z])[\s=:,;]*((?:[-+\d.,;()\s]|(?<=[\d.])[ej])*)")


@dataclass(frozen=True)
class Options:
    """The defaults are the specification's."""

    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    resistances: tuple[complex, ...] = (50.0,)  # one for all ports, or one each
    line: int = field(default=0, compare=False)
    stated: frozenset[str] = field(default=frozenset(), compare=False)


def parse_options(line: int, text: str, numbers: NumberReader) -> Options:
    if len(text) > _LONGEST:
        raise LineError(line, f"the option line is longer than the limit of {_LONGEST:,} characters")
    text = _OHMS.sub(" ", text.lstrip("#").lower())
    match = _RESISTANCES.search(text)
    words = re.findall(r"[^\s,;]+", _RESISTANCES.sub(" ", text, count=1))
    if any(word in _TIME_UNITS for word in words):
        raise LineError(line, "a time sweep, not frequency data; export the frequency response")
    found: dict = {}
    for word in words:
        what = next((what for what, choices in _CHOICES.items() if word in choices), None)
        if what is None:
            raise LineError(
                line, f"cannot read {word[:40]!a} in the option line; write it like # GHz S MA R 50"
            )
        if found.setdefault(what, word) != word:
            raise LineError(line, f"the option line says both {found[what].upper()} and {word.upper()}")
    if match and (values := match[1].strip(",; \t")):
        found["resistances"] = _resistances(line, values, numbers)
    return Options(**found, line=line, stated=frozenset(found))


def _resistances(line: int, text: str, numbers: NumberReader) -> tuple[complex, ...]:
    words: list[str] = text.split()
    if "j" not in text:  # scikit-rf once wrote complex ones, as (10+10j)
        words = numbers.read_ohms(line, text)
    limits.require_within("reference impedances", len(words), limits.PORTS)
    try:
        return tuple(map(complex, words))
    except ValueError:
        raise LineError(line, f"cannot read the reference impedance {text[:40]!a}") from None
