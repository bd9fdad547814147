"""Telling CITI, MDIF and CSV from Touchstone, by their content alone."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from tlsynth.base.errors import InputError, inside
from tlsynth.formats.touchstone.header import parse_options
from tlsynth.formats.touchstone.named_columns.citi import parse_citi
from tlsynth.formats.touchstone.named_columns.csv_traces import is_csv_header, parse_csv
from tlsynth.formats.touchstone.named_columns.mdif import parse_mdif
from tlsynth.formats.touchstone.numerals import NumberReader
from tlsynth.formats.touchstone.plain_text import LONGEST_LINE, numbered_lines
from tlsynth.formats.touchstone.raw_network import RawNetwork
from tlsynth.formats.touchstone.remarks import Remarks, in_ohms

__all__ = ["parse_named_columns"]

_PARSERS = {"CITI": parse_citi, "MDIF": parse_mdif, "CSV": parse_csv}
_LINE_END = re.compile(rb"[\r\n]")
_SEARCHED_LINES = 4000
_MENTION = re.compile(r"(?:(?<![a-z])z[0o]|impedance)(?:\s?\(ohms?\))?[\s:=,;]+(\d{1,9}(?:\.\d+)?)", re.I)


def parse_named_columns(data: bytes, remarks: Remarks) -> RawNetwork | None:
    """The file's network, or None if it is in none of these formats."""
    if not (name := _format_of(data)):
        return None
    with inside(f"read as {name}"):
        raw = _PARSERS[name](data, remarks)
    for line, text in _opening(data):
        if (match := _MENTION.search(text[:400])) and float(match[1]) not in raw.references[0]:
            cause = f"a remark names an impedance of {match[1]} ohm, but {in_ohms(raw.references[0])} counts"
            remarks.warnings.append(f"line {line}: {cause}")
            break
    return raw


def _opening(data: bytes) -> Iterator[tuple[int, str]]:
    last = next(islice(_LINE_END.finditer(data, 0, LONGEST_LINE), _SEARCHED_LINES, None), None)
    with suppress(InputError):  # the file's own reader meets the same fault
        yield from numbered_lines(data[: last.end() if last else LONGEST_LINE])


def _format_of(data: bytes) -> str:
    """An option line makes a file Touchstone, whatever its title or its column headings say."""
    found, has_begun = "", False
    for line, whole in _opening(data):
        text = whole.partition("!")[0].strip().lower()
        if re.fullmatch(r"citifile([\s,;]+\S+)?", text):
            return "CITI"
        if re.match(r"begin[\s,;]+acdata", text) or (has_begun and text.startswith("%")):
            return "MDIF"
        has_begun |= bool(re.fullmatch(r"begin([\s,;]+\S+)?", text))
        if not has_begun and (text.startswith("[version") or _is_option_line(line, text)):
            return ""
        if not found and is_csv_header(text):
            found = "CSV"
    return found


def _is_option_line(line: int, text: str) -> bool:
    with suppress(InputError):
        return text.startswith("#") and bool(parse_options(line, text, NumberReader()).stated)
    return False
