"""The bracketed keywords of Touchstone 2.0 and 2.1."""

import re
from dataclasses import dataclass, field

from tlsynth.base import limits
from tlsynth.formats.touchstone.table import LineError, counted, require_size
from tlsynth.formats.touchstone.text import NumberReader

__all__ = ["Keywords", "mode_layout", "split_keyword"]

_WITH_VALUES = (
    "Version",
    "Number of Ports",
    "Two-Port Data Order",
    "Number of Frequencies",
    "Number of Noise Frequencies",
    "Reference",
    "Matrix Format",
    "Mixed-Mode Order",
)
_SECTIONS = ("Network Data", "Noise Data", "Begin Information", "End Information", "End")
_CHOICES = {"Two-Port Data Order": ("12_21", "21_12"), "Matrix Format": ("full", "lower", "upper")}
_MODE = re.compile(r"s(\d{1,4})|[dc](\d{1,4}),(\d{1,4})", re.ASCII)


def _letters(name: str) -> str:
    return re.sub(r"[\s_,;-]", "", name.lower())


_NAMES = {_letters(name): name for name in _WITH_VALUES + _SECTIONS}


def split_keyword(text: str) -> tuple[str | None, str]:
    """The keyword that opens `text`, as the specification spells it, and the rest of the line."""
    name, bracket, rest = text[1:].partition("]")
    return _NAMES.get(_letters(name)) if bracket else None, rest.strip(",; \t")


@dataclass
class Keywords:
    """Each keyword's values, which may run on over the following lines."""

    numbers: NumberReader
    values: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    unfinished: str | None = None

    def open(self, line: int, name: str, text: str) -> None:
        self.close()
        if name in self.values:
            raise LineError(line, f"[{name}] was already given on line {self.lines[name]}")
        self.values[name], self.lines[name], self.unfinished = [], line, name
        if text:
            self.extend(line, text)

    def extend(self, line: int, text: str) -> None:
        name = self.unfinished
        assert name is not None
        if name == "Reference":
            self.values[name] += self.numbers.read_ohms(line, text)
        elif name == "Mixed-Mode Order":
            self.values[name] += re.findall(r"[a-z][^a-z]*|[^a-z]+", re.sub(r"[\s;]", "", text.lower()))
        else:
            self.values[name] = [self._single(line, name, text.lower())]
        limits.require_within(f"values of [{name}]", len(self.values[name]), limits.PORTS)
        if name not in ("Reference", "Mixed-Mode Order") or 0 < self.ports <= len(self.values[name]):
            self.unfinished = None
        require_size(self.points, self.ports)

    def close(self) -> None:
        if self.unfinished and not self.values[self.unfinished]:
            raise LineError(self.lines[self.unfinished], f"[{self.unfinished}] has no value")
        self.unfinished = None

    @staticmethod
    def _single(line: int, name: str, text: str) -> str:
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

    def word(self, name: str, default: str = "") -> str:
        return (self.values.get(name) or [default])[0]

    def per_port(self, name: str, ports: int) -> list[str]:
        """The values of a keyword that has one for each port; none if it is absent."""
        values = self.values.get(name, [])
        if values and len(values) != ports:
            cause = f"[{name}] has {counted(len(values), 'value')} for {counted(ports, 'port')}"
            raise LineError(self.lines[name], cause)
        return values

    @property
    def is_full(self) -> bool:
        return self.word("Matrix Format", "full") == "full"

    @property
    def ports(self) -> int:
        return int(self.word("Number of Ports", "0"))

    @property
    def points(self) -> int:
        return int(self.word("Number of Frequencies", "0"))


def mode_layout(line: int, entries: list[str], references: list[complex]) -> list[tuple[int, complex, str]]:
    """For each port of the result: its row in the file's matrix, its reference, and what it is.

    As in scikit-rf, a pair's differential mode takes the lower of its two port numbers, and its common
    mode the higher.
    """
    layout: dict[int, tuple[int, complex, str]] = {}
    pairs: dict[str, set[tuple[int, ...]]] = {"d": set(), "c": set(), "s": set()}
    for row, entry in enumerate(entries):
        match = _MODE.fullmatch(entry.rstrip(","))
        ports = [int(number) for number in match.groups() if number] if match else []
        if not ports or not all(1 <= port <= len(entries) for port in ports):
            raise LineError(line, f"{entry[:40].upper()!a} in [Mixed-Mode Order] is no mode of these ports")
        if len({references[port - 1] for port in ports}) > 1:
            raise LineError(line, f"the two ports of {entry.upper()} have different reference impedances")
        mode, reference, names = entry[0], references[ports[0] - 1], ",".join(map(str, ports))
        pairs[mode].add(tuple(sorted(ports)))
        if mode == "d":
            layout[min(ports)] = row, 2 * reference, f"differential {names}"
        elif mode == "c":
            layout[max(ports)] = row, reference / 2, f"common {names}"
        else:
            layout[ports[0]] = row, reference, "single-ended"
    if len(layout) != len(entries) or pairs["d"] != pairs["c"]:
        raise LineError(
            line, "[Mixed-Mode Order] must name each port once: alone (S), or in a pair (D and C)"
        )
    return [layout[port] for port in sorted(layout)]
