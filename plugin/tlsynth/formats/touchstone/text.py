"""From bytes to plain lines, and from a line to its numbers, however they were saved or pasted."""

import codecs
import io
import math
import re
from collections.abc import Iterator

from tlsynth.base import limits
from tlsynth.base.encoding import encoding_of
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.table import LineError

__all__ = ["NumberReader", "is_prose", "numbered_lines"]

# Real lines hold 30 characters or more, and the largest matrix on one line takes under 4 MiB.
MOST_LINES = limits.TOUCHSTONE_BYTES // 16
LONGEST_LINE = 8 * limits.MEBIBYTE

_GARBLED_MARK = codecs.BOM_UTF8.decode("latin-1")  # opened as Latin-1 and saved again
_OTHER_FILES = {
    (b"PK\x03\x04",): "a zip archive or a spreadsheet; unpack it, or save it as text",
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf"): "a compressed file; unpack it first",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a Python pickle, which is never opened",
    (b"%PDF", b"{\\rtf", b"\xd0\xcf\x11\xe0"): "a document; save the data as plain text",
    (b"<!doctype", b"<!DOCTYPE", b"<html", b"<?xml"): "a web page or XML; download the raw file",
    (b"version https://git-lfs",): "a Git LFS pointer; fetch the data with git lfs pull",
    (b"CITIFILE",): "a CITIfile; export it as Touchstone",
}

# A byte that is not UTF-8 arrives as U+DC00 plus its value. Windows-1252 has its no-break space at A0,
# its dashes at 96 and 97, and its curly quotes at 93 and 94. NFKC is not used: it would turn 10² into 102.
_SPACES = [0x0B, 0x0C, 0x85, 0xA0, 0xDCA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000]
_DASHES = [*range(0x2010, 0x2016), 0x2212, 0xFE63, 0xDC96, 0xDC97]
_INVISIBLE = [0x1A, 0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF]
_PLAIN: dict[int, str] = (
    dict.fromkeys(_SPACES, " ")
    | dict.fromkeys(_DASHES, "-")
    | dict.fromkeys(_INVISIBLE, "")
    | dict.fromkeys([0x201C, 0x201D, 0xDC93, 0xDC94], '"')
    | dict.fromkeys([0x2028, 0x2029], "\n")
    | {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)

_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_COMMA_NUMBER = re.compile(r"[+-]?[\d.]*,\d+(?:[eEdD][+-]?\d+)?|[+-]?\d{1,3}(?:,\d{3})+(?:\.\d*)?", re.ASCII)
_FAILED_NUMBER = re.compile(r"[+-]?(?:\.?\d|(?:nan|inf|infinity)\b)", re.IGNORECASE)
_MINUS_INFINITY = ("-inf", "-infinity", "-1.#inf", "-\N{INFINITY}")
_NO_SIGNAL_DB = "-9999"  # underflows to a magnitude of exactly zero


def numbered_lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, stripped, with look-alike characters made ASCII."""
    for starts, what in _OTHER_FILES.items():
        if data[:64].lstrip().startswith(starts):
            raise InputError(f"not a Touchstone file but {what}")
    limits.require_within("lines", max(data.count(b"\n"), data.count(b"\r")), MOST_LINES)
    encoding = encoding_of(data)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, errors)
    number = 0
    while line := stream.readline(LONGEST_LINE + 1):
        if len(line) > LONGEST_LINE:
            raise LineError(number + 1, f"longer than the limit of {LONGEST_LINE // limits.MEBIBYTE} MiB")
        for piece in (line,) if line.isascii() and "\x1a" not in line else _plain_pieces(line):
            number += 1
            text = piece.removesuffix("\0").strip()  # a C string ends in one zero byte
            if "\0" in text and "\0" in text.partition("!")[0]:
                raise LineError(number, "binary data: the file is damaged, or is not Touchstone text")
            if text := _without_cell_marks(text):
                yield number, text


def _plain_pieces(line: str) -> list[str]:
    """A line pasted from a document may hold that document's own line separators."""
    return line.removeprefix(_GARBLED_MARK).translate(_PLAIN).rstrip("\n").split("\n")


def _without_cell_marks(line: str) -> str:
    """A spreadsheet quotes some cells and pads short rows with separators."""
    if line.startswith("!") or not ('"' in line or line.startswith((",", ";"))):
        return line.rstrip(",;\t ")
    if re.search(r'"[+-]?\d*,\d[^"]*"', line):  # quoted because of a decimal comma: keep the cells apart
        line = re.sub(r'("[^"]*")|,', lambda match: match[1] or ";", line)
    return line.replace('"', "").lstrip(",;\t ").rstrip(",;\t ")


def is_prose(text: str) -> bool:
    """Whether `text` is words, such as column headings, and not a row with something wrong in it."""
    numeric = [bool(_FAILED_NUMBER.match(word)) for word in re.split(r"[\s,;]+", text)]
    return not numeric[0] and 2 * sum(numeric) < len(numeric)


class NumberReader:
    """Splits lines into numbers that `float` reads. A file keeps to one decimal mark."""

    def __init__(self) -> None:
        self.point_line = 0
        self.comma_line = 0
        self.commas_separate = False

    def read(self, line: int, text: str, *, in_db: bool = False) -> list[str]:
        has_point = "." in text
        words = text.split()
        if not _are_plain(text, words):
            words, has_comma = self._split(text.replace(";", " "))
            # Magnitudes stand second from the end, fourth from the end and so on.
            words = [_number(line, w, in_db and (len(words) - k) % 2 == 0) for k, w in enumerate(words)]
            if has_comma:
                self.comma_line = self.comma_line or line
        if has_point:
            self.point_line = self.point_line or line
        if self.point_line and self.comma_line:
            raise LineError(line, self._mixed_marks())
        return words

    def read_ohms(self, line: int, text: str) -> list[str]:
        """Programs print a header's 50.0 as fixed text, so it says nothing of the decimal mark."""
        return self.read(line, re.sub(r"(?<=\d)[.,]0+(?![\d.eE])", "", text))

    def _mixed_marks(self) -> str:
        return (
            f"numbers hold both commas (line {self.comma_line}) and points (line {self.point_line}), so"
            " either could mark thousands; write decimal points only"
        )

    def _split(self, text: str) -> tuple[list[str], bool]:
        """The words of `text`, and whether it has commas inside its numbers."""
        words = text.split()
        with_comma = [word for word in words if "," in word]
        is_one_pair = len(words) == 1 and (self.commas_separate or "." in text or text.count(",") > 1)
        if not is_one_pair and any(map(_COMMA_NUMBER.fullmatch, with_comma)):
            return [_with_point(word) for word in words], True
        if with_comma:
            self.commas_separate = True
        return text.replace(",", " ").split(), False


def _are_plain(text: str, words: list[str]) -> bool:
    try:
        return text.isascii() and "_" not in text and math.isfinite(sum(map(float, words)))
    except ValueError:
        return False


def _with_point(word: str) -> str:
    return word.replace(",", ".") if word.count(",") == 1 and "." not in word else word


def _number(line: int, word: str, is_db_magnitude: bool) -> str:
    if is_db_magnitude and word.lower() in _MINUS_INFINITY:
        return _NO_SIGNAL_DB
    if not _NUMBER.fullmatch(word):
        hint = "; write it without thousands separators" if re.fullmatch(r"[\d.,']{5,}", word) else ""
        raise LineError(line, f"value is not a number: {word[:40]!a}{hint}")
    word = word.lower().replace("d", "e")  # Fortran's exponent
    if not math.isfinite(float(word)):
        raise LineError(line, f"value is too large: {word[:40]}")
    return word
