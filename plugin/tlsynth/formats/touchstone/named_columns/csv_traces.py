"""Tables of traces with one header line, as analysers, field solvers and spreadsheets save them."""

import re
from array import array
from dataclasses import replace

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.named_columns.assembly import SEVERAL_SETS, assemble
from tlsynth.formats.touchstone.named_columns.headings import Heading, read_heading, split_cells
from tlsynth.formats.touchstone.numerals import (
    CUT_SHORT,
    NumberLines,
    NumberReader,
    is_prose,
    looks_cut_short,
)
from tlsynth.formats.touchstone.plain_text import uncommented_lines
from tlsynth.formats.touchstone.raw_network import RawNetwork
from tlsynth.formats.touchstone.remarks import LineError, Remarks, counted, listed

__all__ = ["is_csv_header", "parse_csv"]

_MOST_COLUMNS = 5 * limits.PORTS**2
_AXIS = re.compile(r"(?<![a-z])(f|freq\w*|stimulus|time)(?![a-z])", re.IGNORECASE)
_S_NAME = re.compile(r"s[\s_]?(\d+[_,]?\d|[\[(])", re.IGNORECASE)
_NO_ROW = re.compile(r"#(\s|$)|end$", re.IGNORECASE)  # but #DIV/0! is a spreadsheet's fault
_USED = ("frequency", "S", "PortZ")
_SURELY_HERTZ = 1e6  # no sweep reaches a million MHz


def is_csv_header(text: str) -> bool:
    """Whether the line names an axis in one cell and an S-parameter in another. A title does not."""
    if not (_AXIS.search(text) and _S_NAME.search(text)):
        return False
    headings = _headings(text)
    has_axis = any(h.quantity == "frequency" or re.match("(?i)time ?($|[(\\[])", h.text) for h in headings)
    return has_axis and len(headings) > 1 and any(heading.quantity == "S" for heading in headings)


def _headings(text: str) -> list[Heading]:
    cells = split_cells(text.lstrip("#%").strip())
    limits.require_within("columns", len(cells), _MOST_COLUMNS)
    return [read_heading(cell) for cell in cells]


def parse_csv(data: bytes, remarks: Remarks) -> RawNetwork:
    numbers, rows, decimals = NumberReader(), NumberLines(), array("i")
    headings: list[Heading] = []
    footer: LineError | None = None
    in_db = False
    for line, text in uncommented_lines(data):
        if not text[:1].isdigit() and is_csv_header(text):
            if rows.lines:
                raise LineError(line, f"{SEVERAL_SETS}, and the second starts here; export one")
            headings = _headings(text)
            in_db = all(
                heading.part == "db" for heading in headings[-2::-2] if heading.quantity != "frequency"
            )
        elif headings and not _NO_ROW.match(text):
            try:
                values = _row(line, text, headings, numbers, in_db)
            except LineError:
                if not (rows.lines and is_prose(text)) or text.startswith("#"):
                    raise
                if footer is None:
                    footer = LineError(line, f"{SEVERAL_SETS}, or text among its rows: {text[:40]!a}")
                    remarks.warnings.append(f"line {line}: text below the data is ignored")
                continue
            if footer:
                raise footer
            if len(values) != len(headings):
                cause = f"the row has {counted(len(values), 'number')}"
                raise LineError(line, f"{cause}, and the header names {counted(len(headings), 'column')}")
            rows.add(line, values)
            decimals.append(numbers.decimals)
            limits.require_within("frequency points", len(rows.lines), limits.SWEEP_POINTS)
    if not rows.lines:
        raise InputError("no data rows")
    if line == rows.lines[-1] and looks_cut_short(data, np.array(decimals)):
        remarks.warnings.append(f"line {line}: {CUT_SHORT}")
    if unused := [ascii(h.text[:24]) for h in headings if h.quantity not in _USED]:
        remarks.notes.append(f"columns ignored: {listed(unused)}")
    columns = zip(headings, np.frombuffer(rows.values).reshape(-1, len(headings)).T, strict=True)
    used = [(_with_unit(h, values, remarks), values) for h, values in columns if h.quantity in _USED]
    return assemble(used, np.array(rows.lines), remarks)


def _row(line: int, text: str, headings: list[Heading], numbers: NumberReader, in_db: bool) -> list[float]:
    """A column that is not used may hold text."""
    try:
        return numbers.read(line, text, in_db=in_db)
    except LineError:
        if len(cells := split_cells(text)) != len(headings):
            raise
    used = (cell if h.quantity in _USED else "0" for h, cell in zip(headings, cells, strict=True))
    return numbers.read(line, ";".join(used), in_db=in_db)


def _with_unit(heading: Heading, values: FloatArray, remarks: Remarks) -> Heading:
    if heading.quantity != "frequency" or heading.part:
        return heading
    if values.max() < _SURELY_HERTZ:
        cause = (
            f"the heading {heading.text!a} has no unit, and {values.max():g} may be in Hz, kHz, MHz or GHz"
        )
        raise InputError(f"{cause}; write it like Freq(MHz)")
    if (assumption := "the frequency has no unit in its heading: Hz is assumed") not in remarks.notes:
        remarks.notes.append(assumption)
    return replace(heading, part="hz")
