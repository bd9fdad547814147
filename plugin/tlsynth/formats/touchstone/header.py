"""The option line (`# GHz S MA R 50`, in any order and case), and the bracketed keywords of version 2."""

import re
from dataclasses import dataclass, field
from typing import Any

from tlsynth.base import limits
from tlsynth.formats.touchstone.numerals import UNIT_POWERS, NumberReader
from tlsynth.formats.touchstone.raw_network import require_size
from tlsynth.formats.touchstone.remarks import LineError, counted

__all__ = ["SECTIONS", "Keywords", "OptionLine", "parse_options", "split_keyword"]

_OPTIONS = {"unit": tuple(UNIT_POWERS), "parameter": ("s", "y", "z", "h", "g"), "form": ("ma", "db", "ri")}
_TIME_UNITS = ("sec", "secs", "second", "seconds", "ms", "us", "ns", "ps", "msec", "usec", "nsec", "psec")
_LONGEST = 64 * limits.PORTS
_OHMS = re.compile("ohms?|[\N{GREEK SMALL LETTER OMEGA}]")
_RESISTANCES = re.compile(r"(?<![a-z])r(?![a-z])[\s=:,;]*((?:[-+\d.,;()\s]|(?<=[\d.])[ej])*)")

SECTIONS = ("Network Data", "Noise Data", "Begin Information", "End Information", "End")
_COUNTS = ("Number of Ports", "Number of Frequencies", "Number of Noise Frequencies")
_PER_PORT = ("Reference", "Mixed-Mode Order")
_CHOICES = {"Two-Port Data Order": ("12_21", "21_12"), "Matrix Format": ("full", "lower", "upper")}
_SPACING = re.compile(r"[\s_,;-]")
_KEYWORDS = {_SPACING.sub("", k.lower()): k for k in ("Version", *SECTIONS, *_COUNTS, *_PER_PORT, *_CHOICES)}


@dataclass(frozen=True)
class OptionLine:
    """The defaults are the specification's."""

    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    resistances: tuple[complex, ...] = (50.0,)  # one for all ports, or one each
    line: int = field(default=0, compare=False)
    stated: frozenset[str] = field(default=frozenset(), compare=False)


def parse_options(line: int, text: str, numbers: NumberReader) -> OptionLine:
    if len(text) > _LONGEST:
        raise LineError(line, f"the option line is longer than the limit of {_LONGEST:,} characters")
    text = _OHMS.sub(" ", text.lstrip("#").lower())
    match = _RESISTANCES.search(text)
    words = re.findall(r"[^\s,;]+", _RESISTANCES.sub(" ", text, count=1))
    if any(word in _TIME_UNITS for word in words):
        raise LineError(line, "a time sweep, not frequency data; export the frequency response")
    found: dict = {}
    for word in words:
        what = next((what for what, choices in _OPTIONS.items() if word in choices), None)
        if what is None:
            cause = f"cannot read {word[:40]!a} in the option line"
            raise LineError(line, f"{cause}; write it like # GHz S MA R 50")
        if found.setdefault(what, word) != word:
            raise LineError(line, f"the option line says both {found[what].upper()} and {word.upper()}")
    if match and (values := match[1].strip(",; \t")):
        # scikit-rf once wrote complex ones, as (10+10j)
        ohms: list[Any] = values.split() if "j" in values else numbers.read_ohms(line, values)
        limits.require_within("reference impedances", len(ohms), limits.PORTS)
        try:
            found["resistances"] = tuple(map(complex, ohms))
        except ValueError:
            raise LineError(line, f"cannot read the reference impedance {values[:40]!a}") from None
    return OptionLine(**found, line=line, stated=frozenset(found))


def split_keyword(text: str) -> tuple[str | None, str]:
    """The keyword that opens `text`, as the specification spells it, and the rest of the line."""
    name, bracket, rest = text[1:].partition("]")
    return _KEYWORDS.get(_SPACING.sub("", name.lower())) if bracket else None, rest.strip(",; \t")


class Keywords:
    """Each keyword's values, which may run on over the following lines."""

    def __init__(self, numbers: NumberReader) -> None:
        self.numbers = numbers
        self.values: dict[str, list[Any]] = {}
        self.lines: dict[str, int] = {}
        self.unfinished = ""
        self.ports = self.points = 0

    def open(self, line: int, name: str, text: str) -> None:
        self.close()
        if name in self.values:
            raise LineError(line, f"[{name}] was already given on line {self.lines[name]}")
        self.values[name], self.lines[name], self.unfinished = [], line, name
        if text:
            self.extend(line, text)

    def extend(self, line: int, text: str) -> None:
        name = self.unfinished
        if name == "Reference":
            self.values[name] += self.numbers.read_ohms(line, text)
        elif name == "Mixed-Mode Order":
            self.values[name] += re.findall(r"[a-z][^a-z]*|[^a-z]+", re.sub(r"[\s;]", "", text.lower()))
        else:
            self.values[name] = [_single_value(line, name, text.lower())]
            self.ports, self.points = (int(self.word(count, "0")) for count in _COUNTS[:2])
        limits.require_within(f"values of [{name}]", len(self.values[name]), limits.PORTS)
        if name not in _PER_PORT or 0 < self.ports <= len(self.values[name]):
            self.unfinished = ""
        require_size(self.points, self.ports)

    def close(self) -> None:
        if self.unfinished and not self.values[self.unfinished]:
            raise LineError(self.lines[self.unfinished], f"[{self.unfinished}] has no value")
        self.unfinished = ""

    def word(self, name: str, default: str = "") -> str:
        return (self.values.get(name) or [default])[0]

    def per_port(self, name: str, ports: int) -> list[Any]:
        """The values of a keyword that has one for each port; none if it is absent."""
        values = self.values.get(name, [])
        if values and len(values) != ports:
            cause = f"[{name}] has {counted(len(values), 'value')} for {counted(ports, 'port')}"
            raise LineError(self.lines[name], cause)
        return values


def _single_value(line: int, name: str, text: str) -> str:
    if name == "Version":
        if not re.fullmatch(r"[12]([.,][01]0*)?", text):
            raise LineError(line, f"version {text[:40]!a} is not known; 1.0 to 2.1 are read")
    elif name in _CHOICES:
        text = re.sub(r"[\s-]", "_", text)
        if text not in _CHOICES[name]:
            raise LineError(line, f"[{name}] must be {' or '.join(_CHOICES[name])}, not {text[:40]!a}")
    elif not re.fullmatch(r"[0-9]{1,18}", text) or not (int(text) or "Noise" in name):
        raise LineError(line, f"[{name}] must be a whole number above zero, not {text[:40]!a}")
    return text
