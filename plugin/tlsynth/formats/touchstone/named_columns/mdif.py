"""MDIF: blocks from BEGIN to END, whose % lines name the columns. Rows and names may wrap."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.header import OptionLine, parse_options
from tlsynth.formats.touchstone.named_columns.assembly import SEVERAL_SETS, assemble
from tlsynth.formats.touchstone.named_columns.headings import Heading, read_heading
from tlsynth.formats.touchstone.numerals import NumberLines, NumberReader
from tlsynth.formats.touchstone.plain_text import uncommented_lines
from tlsynth.formats.touchstone.raw_network import RawNetwork
from tlsynth.formats.touchstone.remarks import LineError, Remarks, counted

__all__ = ["parse_mdif"]

_BEGIN = re.compile(r"begin(?:[\s,;]+(\S+))?", re.IGNORECASE)
_VARIABLE = re.compile(r"var[\s,;]", re.IGNORECASE)
_NAME = re.compile(r"(?:\[[^\[\]]*\]|\([^()]*\)|[^\s,;])+")
_TYPED = re.compile(r"(.+)\((real|int|integer|complex|[013])\)", re.IGNORECASE)
# The older option line is # AC ( GHz S MA R 50 FC 1 0 ), where FC 1 0 says that no frequency is converted.
_WRAPPING = re.compile(r"(?<![a-z])ac(?![a-z])|fc[\s,;]+1(\.0*)?[\s,;]+0(\.0*)?(?![\d.])|[()]", re.IGNORECASE)
_MOST_NAMES = 8 * limits.PORTS**2

Lines = Iterator[tuple[int, str]]


def parse_mdif(data: bytes, remarks: Remarks) -> RawNetwork:
    lines = uncommented_lines(data)
    network, ignored_line = None, 0
    for line, text in lines:
        if match := _BEGIN.fullmatch(text):
            block = _block_lines(lines, line)
            name = (match[1] or "").lower()
            found = (
                None if name == "ndata" else _network(block, line, name == "acdata", remarks, bool(network))
            )
            if found is None:
                ignored_line = ignored_line or line
            network = network or found
            for _ in block:
                pass
        elif network and re.match(r"[-+.\d]", text):
            raise LineError(line, "numbers stand outside BEGIN and END")
    if network is None:
        raise InputError("no block has a % line that names S-parameters, like S[1,1] or n11x n11y")
    if ignored_line:
        remarks.notes.append(f"line {ignored_line}: a block without S-parameters is ignored")
    return network


def _block_lines(lines: Lines, start: int) -> Lines:
    for line, text in lines:
        if re.fullmatch(r"end([\s,;]+\S+)?", text, re.IGNORECASE):
            return
        if _BEGIN.fullmatch(text):
            break
        if not _VARIABLE.match(text):
            yield line, text
    raise LineError(start, "this block has no END; the file may be cut short")


def _network(block: Lines, start: int, is_ac: bool, remarks: Remarks, is_second: bool) -> RawNetwork | None:
    """The block's network, or None if it holds something else."""
    numbers, options = NumberReader(), OptionLine()
    option_lines: list[tuple[int, str]] = []
    names: list[str] = []
    first_row: list[tuple[int, str]] = []
    for line, text in block:
        if text.startswith("#"):
            option_lines = [*option_lines[:1], (line, text)]
        elif text.startswith("%") or (names and text[0].isalpha()):
            names += _NAME.findall(text.removeprefix("%"))
            limits.require_within("columns", len(names), _MOST_NAMES)
        else:
            first_row = [(line, text)]
            break
    if not is_ac and not any(_heading(name)[0].quantity in ("S", "Z", "Y", "N") for name in names):
        return None
    if is_second:
        raise LineError(start, f"{SEVERAL_SETS}, and the second starts here; export one")
    if not names:
        raise LineError(start, "no % line names the columns of this block; add one like % F n11x n11y")
    if len(option_lines) > 1:
        raise LineError(option_lines[1][0], "the block has a second option line")
    for line, text in option_lines:
        options = parse_options(line, _WRAPPING.sub(" ", text), numbers)
    if options.parameter != "s":
        cause = f"{options.parameter.upper()}-parameters under an option line may or may not be normalised"
        raise LineError(options.line, f"{cause}; export S-parameters")
    if options.line and not {"unit", "form"} <= options.stated:
        remarks.notes.append(f"the option line is read as {options.unit.upper()} and {options.form.upper()}")
    headings = [heading for name in names for heading in _columns(start, name, options)]
    rows = _rows(chain(first_row, block), len(headings), numbers, options.form == "db")
    table = np.frombuffer(rows.values).reshape(-1, len(headings))
    references = options.resistances if options.line else None
    return assemble(zip(headings, table.T, strict=True), np.array(rows.lines), remarks, references)


def _heading(name: str) -> tuple[Heading, str]:
    """A name's meaning, and its declared type if it has one."""
    match = _TYPED.fullmatch(name[:400])
    return (read_heading(match[1]), match[2].lower()) if match else (read_heading(name), "")


def _columns(start: int, name: str, options: OptionLine) -> list[Heading]:
    """Without an option line, a block is in Hz, and in real and imaginary parts."""
    heading, declared = _heading(name)
    form = options.form if options.line else "ri"
    if heading.quantity == "frequency":
        if heading.part and "unit" in options.stated and heading.part != options.unit:
            raise LineError(options.line, f"the option line and {name[:40]!a} give different units")
        return [replace(heading, part=heading.part or (options.unit if options.line else "hz"))]
    if heading.quantity == "N" and heading.part in ("x", "y"):
        if not options.line:
            raise LineError(start, f"no option line says what {name[:40]!a} is; add one like # GHz S MA R 50")
        return [replace(heading, quantity="S").pair(form)["xy".index(heading.part)]]
    if declared in ("complex", "3") or (heading.quantity and not heading.part and not declared):
        return heading.pair(form)
    return [heading]


def _rows(lines: Iterable[tuple[int, str]], width: int, numbers: NumberReader, in_db: bool) -> NumberLines:
    """Each row, however it is wrapped, as one line."""
    rows = NumberLines()
    row: list[float] = []
    first = 0
    for line, text in lines:
        first = first if row else line
        row += numbers.read(line, text, in_db=in_db)
        if len(row) > width:
            break
        if len(row) == width:
            rows.add(first, row)
            row = []
            limits.require_within("frequency points", len(rows.lines), limits.SWEEP_POINTS)
    if row:
        raise LineError(first, f"the row does not have the {counted(width, 'number')} that the % line names")
    if not rows.lines:
        raise InputError("no data rows")
    return rows
