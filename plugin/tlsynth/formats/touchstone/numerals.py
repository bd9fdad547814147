"""From a line to its numbers, however they were typed, and from numbers to frequencies and complex values."""

import math
import re
from array import array
from decimal import Context, Decimal

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.formats.touchstone.remarks import LineError

__all__ = [
    "CUT_SHORT",
    "UNIT_POWERS",
    "NumberLines",
    "NumberReader",
    "complex_values",
    "in_hertz",
    "is_prose",
    "looks_cut_short",
    "sampled_rows",
]

CUT_SHORT = "the last number is shorter than those above; the file may be cut short"
UNIT_POWERS = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}
_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_COMMA_NUMBER = re.compile(r"[+-]?[\d.]*,\d+(?:[eEdD][+-]?\d+)?|[+-]?\d{1,3}(?:,\d{3})+(?:\.\d*)?", re.ASCII)
_FAILED_NUMBER = re.compile(r"[+-]?(?:\.?\d|(?:nan|inf|infinity)\b)", re.IGNORECASE)
_MINUS_INFINITY = ("-inf", "-infinity", "-1.#inf", "-\N{INFINITY}")
_NO_SIGNAL_DB = -9999.0  # underflows to a magnitude of exactly zero


def is_prose(text: str) -> bool:
    """Whether `text` is words, such as column headings, and not a row with something wrong in it."""
    numeric = [bool(_FAILED_NUMBER.match(word)) for word in re.split(r"[\s,;]+", text)]
    return not numeric[0] and 2 * sum(numeric) < len(numeric)


class NumberReader:
    """Splits lines into numbers. A file keeps to one decimal mark."""

    def __init__(self) -> None:
        self.point_line = self.comma_line = 0
        self.commas_separate = False
        self.decimals = 0  # characters after the decimal mark of the last number

    def read(self, line: int, text: str, *, in_db: bool = False) -> list[float]:
        words = text.split()
        try:
            values = list(map(float, words))
            is_plain = text.isascii() and "_" not in text and math.isfinite(sum(values))
        except ValueError:
            is_plain = False
        if not is_plain:
            words, has_comma = self._split(text.replace(";", " "))
            # Magnitudes stand second from the end, fourth from the end and so on.
            values = [_number(line, w, in_db and (len(words) - k) % 2 == 0) for k, w in enumerate(words)]
            if has_comma:
                self.comma_line = self.comma_line or line
        if "." in text:
            self.point_line = self.point_line or line
        if self.point_line and self.comma_line:
            cause = f"numbers hold both commas (line {self.comma_line}) and points (line {self.point_line})"
            raise LineError(line, f"{cause}, so either could mark thousands; write decimal points only")
        self.decimals = len(words[-1].partition(".")[2]) if words else 0
        return values

    def read_ohms(self, line: int, text: str) -> list[float]:
        """Programs print a header's 50.0 as fixed text, so it says nothing of the decimal mark."""
        return self.read(line, re.sub(r"(?<=\d)[.,]0+(?![\d.eE])", "", text))

    def _split(self, text: str) -> tuple[list[str], bool]:
        """The words of `text`, and whether it has commas inside its numbers."""
        words = text.split()
        with_comma = [word for word in words if "," in word]
        is_one_pair = len(words) == 1 and (self.commas_separate or "." in text or text.count(",") > 1)
        if not is_one_pair and any(map(_COMMA_NUMBER.fullmatch, with_comma)):
            return [w.replace(",", ".") if w.count(",") == 1 and "." not in w else w for w in words], True
        if with_comma:
            self.commas_separate = True
        return text.replace(",", " ").split(), False


def _number(line: int, word: str, is_db_magnitude: bool) -> float:
    if is_db_magnitude and word.lower() in _MINUS_INFINITY:
        return _NO_SIGNAL_DB
    if not _NUMBER.fullmatch(word):
        hint = "; write it without thousands separators" if re.fullmatch(r"[\d.,']{5,}", word) else ""
        raise LineError(line, f"value is not a number: {word[:40]!a}{hint}")
    word = word.lower().replace("d", "e")  # Fortran's exponent
    if not math.isfinite(float(word)):
        raise LineError(line, f"value is too large: {word[:40]}")
    return float(word)


class NumberLines:
    """The numbers of many lines, packed; and for each line its place in the file and how many it holds."""

    def __init__(self) -> None:
        self.values, self.lines, self.counts = array("d"), array("i"), array("i")

    def add(self, line: int, values: list[float]) -> None:
        self.values.fromlist(values)
        self.lines.append(line)
        self.counts.append(len(values))


def sampled_rows(count: int) -> np.ndarray:
    return np.unique(np.linspace(0, count - 1, 20).astype(int))


def looks_cut_short(data: bytes, decimals: np.ndarray) -> bool:
    """A file cut inside its last number has no number missing. Numbers of fixed width still show it.

    `decimals` are those of each row's last number.
    """
    *others, last = decimals[sampled_rows(len(decimals))].tolist()
    has_line_end = data[-8:].rstrip(b"\0\x1a")[-1:].isspace()
    return not has_line_end and len(others) >= 2 and last < min(others) == max(others) >= 4


def complex_values(first: np.ndarray, second: np.ndarray, form: str) -> ComplexArray:
    """From real and imaginary parts (ri), or from magnitudes (ma) or decibels (db) and degrees."""
    if form == "ri":
        return np.stack([first, second], axis=-1).view(complex)[..., 0]
    with np.errstate(all="ignore"):  # an overflow is refused later, with its line
        return (10 ** (first / 20) if form == "db" else first) * np.exp(1j * second * np.pi / 180)


def in_hertz(frequencies: FloatArray, unit: str) -> FloatArray:
    """Scaled in decimal, so that 1.001 GHz is exactly 1001000000 Hz."""
    if unit == "hz":
        return frequencies.copy()
    exact = Context(prec=20)  # a caller may have set the global one to few digits
    return np.fromiter((Decimal(repr(float(f))).scaleb(UNIT_POWERS[unit], exact) for f in frequencies), float)
