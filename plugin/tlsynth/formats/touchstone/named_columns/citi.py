"""CITIfiles: a header declares variables and arrays, and a list of values follows for each, in that order."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.named_columns.assembly import SEVERAL_SETS, assemble
from tlsynth.formats.touchstone.named_columns.headings import Heading, read_heading
from tlsynth.formats.touchstone.numerals import NumberReader
from tlsynth.formats.touchstone.plain_text import uncommented_lines
from tlsynth.formats.touchstone.raw_network import RawNetwork
from tlsynth.formats.touchstone.remarks import LineError, Remarks, counted

__all__ = ["parse_citi"]

_FORMATS = {
    "ri": ("re", "im"),
    "magangle": ("mag", "deg"),
    "dbangle": ("db", "deg"),
    "mag": ("mag",),
    "db": ("db",),
}
_LIST_ENDS = ("end", "var_list_end", "seg_list_end")
_MOST_ARRAYS = 4 * limits.PORTS**2  # S, Y, Z and what belongs to each port
_WORD = re.compile(r"(?:\[[^\[\]]*\]|[^\s,;])+")

Lines = Iterator[tuple[int, str]]


def parse_citi(data: bytes, remarks: Remarks) -> RawNetwork:
    lines = uncommented_lines(data)
    numbers = NumberReader()
    numbers.commas_separate = True  # 50,0 is a pair
    variables: list[tuple[Heading, int]] = []  # those whose values are still to come, and their counts
    arrays: list[list[Heading]] = []
    columns: list[tuple[Heading, FloatArray]] = []
    points, filled, has_started, row_lines = 0, 0, False, np.empty(0)
    for line, text in lines:
        keyword, *words = _WORD.findall(text[:400]) or [""]
        keyword = keyword.lower()
        if keyword == "citifile":
            if has_started:
                raise LineError(line, f"{SEVERAL_SETS}, and the second starts here; export one")
            has_started = True
        elif not has_started:
            continue
        elif keyword == "var":
            variables.append(_variable(line, words))
            limits.require_within("variables", len(variables), limits.PORTS)
            if variables[-1][0].quantity == "frequency":
                points = variables[-1][1]
        elif keyword == "data":
            arrays.append(_array(line, words, remarks))
            limits.require_within("arrays", len(arrays), _MOST_ARRAYS)
            limits.require_within("matrix entries", points * len(arrays), limits.MATRIX_ENTRIES)
        elif keyword in ("var_list_begin", "seg_list_begin"):
            if not variables:
                raise LineError(line, "no VAR line declares this list")
            heading, count = variables.pop(0)
            if keyword == "var_list_begin":
                values = _values(lines, line, count, 1, numbers)[0]
            else:
                values = _segments(lines, line, count, numbers)
            columns.append((heading, values.ravel()))
        elif keyword == "begin":
            if not points:
                raise LineError(line, "no VAR line declares the frequency; export a frequency sweep")
            if filled == len(arrays):
                raise LineError(line, "no DATA line declares this list")
            headings = arrays[filled]
            values, places = _values(lines, line, points, len(headings), numbers, headings[0].part == "db")
            columns += zip(headings, values.T, strict=True)
            row_lines = row_lines if filled else places
            filled += 1
        elif re.match(r"[-+.\d]", text):
            raise LineError(line, "numbers stand outside BEGIN and END")
    if filled < len(arrays):
        raise InputError(f"the file ends before the values of {arrays[filled][0].text[:40]!a}")
    if not filled:
        raise InputError("no data rows")
    if any(heading.quantity == "frequency" for heading, _ in variables):
        raise InputError("the frequencies are not listed; export the data with their VAR_LIST or SEG_LIST")
    if len(row_lines) != points:
        raise InputError("a VAR line comes after the data")
    return assemble(columns, row_lines, remarks)


def _variable(line: int, words: list[str]) -> tuple[Heading, int]:
    if len(words) != 3 or not re.fullmatch(r"0*[1-9][0-9]{0,17}", words[2]):
        raise LineError(line, "write a variable like VAR FREQ MAG 201")
    heading, count = read_heading(words[0]), int(words[2])
    limits.require_within("frequency points", count, limits.SWEEP_POINTS)
    if heading.quantity == "frequency":
        return replace(heading, part=heading.part or "hz"), count
    if words[0].lower() == "time":
        raise LineError(line, "a time sweep, not frequency data; export the frequency response")
    if count > 1:
        raise LineError(line, f"{SEVERAL_SETS}, for {count:,} values of {words[0][:40]!a}; export one")
    return Heading(words[0]), count


def _array(line: int, words: list[str], remarks: Remarks) -> list[Heading]:
    if len(words) != 2 or words[1].lower() not in _FORMATS:
        raise LineError(line, "write an array like DATA S[1,1] RI; the formats are RI, MAGANGLE and DBANGLE")
    heading = read_heading(words[0])
    if words[0].upper() == "S":
        remarks.warnings.append(f"line {line}: the array S names no ports, and is taken for S11")
        heading = read_heading("S11")
    return [replace(heading, part=part) for part in _FORMATS[words[1].lower()]]


def _list(lines: Lines, start: int) -> Lines:
    for line, text in lines:
        if text.lower() in _LIST_ENDS:
            return
        if not text.startswith("#"):
            yield line, text
    raise LineError(start, "the file ends inside this list")


def _values(
    lines: Lines, start: int, count: int, width: int, numbers: NumberReader, in_db: bool = False
) -> tuple[FloatArray, np.ndarray]:
    """A list's `count` rows of `width` numbers, and their lines."""
    values, places = array("d"), array("i")
    for line, text in _list(lines, start):
        row = numbers.read(line, text, in_db=in_db)
        if len(row) != width:
            raise LineError(line, f"the line has {counted(len(row), 'number')}, not {width}")
        if len(places) == count:
            raise LineError(line, f"more values than the {count:,} that VAR declares")
        values.fromlist(row)
        places.append(line)
    if len(places) < count:
        raise LineError(start, f"the list has {counted(len(places), 'value')}, and VAR declares {count:,}")
    return np.frombuffer(values).reshape(count, width), np.array(places)


def _segments(lines: Lines, start: int, count: int, numbers: NumberReader) -> FloatArray:
    values = array("d")
    for line, text in _list(lines, start):
        row = numbers.read(line, text[3:]) if text.lower().startswith("seg") else []
        if len(row) != 3 or not row[2].is_integer() or not 0 < row[2] <= count - len(values):
            raise LineError(line, f"write SEG START STOP POINTS, for the {count:,} points that VAR declares")
        with np.errstate(all="ignore"):  # an overflow is refused later
            values.extend(np.linspace(row[0], row[1], int(row[2])))
    if len(values) < count:
        raise LineError(start, f"the list has {counted(len(values), 'value')}, and VAR declares {count:,}")
    return np.frombuffer(values)
