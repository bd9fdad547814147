"""From bytes to plain lines, however they were saved or pasted."""

import codecs
import io
import re
from collections.abc import Iterator

from tlsynth.base import limits
from tlsynth.base.encoding import encoding_of
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.remarks import LineError

__all__ = ["LONGEST_LINE", "numbered_lines", "uncommented_lines"]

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


def uncommented_lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The lines that hold anything before a `!`, without the rest."""
    for line, whole in numbered_lines(data):
        if text := whole.partition("!")[0].rstrip():
            yield line, text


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
