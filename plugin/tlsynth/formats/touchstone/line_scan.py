"""One pass over a file that decides what each line is, and keeps the numbers of the data lines."""

import re
from array import array

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.comments import Comments
from tlsynth.formats.touchstone.header import SECTIONS, Keywords, OptionLine, parse_options, split_keyword
from tlsynth.formats.touchstone.numerals import NumberLines, NumberReader, is_prose
from tlsynth.formats.touchstone.plain_text import numbered_lines
from tlsynth.formats.touchstone.remarks import LineError, Remarks

__all__ = ["LineScan"]

_DEFAULTS = {"unit": "GHz", "form": "MA"}
_MOST_TEXT_LINES = 1000  # more than any title: this is some other kind of file
_OPTION_WORDS = re.compile(r"(?:(?:[kmgt]?hz|[syzhg]|ma|db|ri|r\s*[\d.]+)(?:\s+|$))++", re.IGNORECASE)


class LineScan:
    """The header and the data lines of a file."""

    def __init__(self, data: bytes, remarks: Remarks) -> None:
        self.remarks = remarks
        self.numbers = NumberReader()
        self.keywords = Keywords(self.numbers)
        self.comments = Comments(self.numbers)
        self.options = OptionLine()
        self.data = NumberLines()
        self.decimals = array("i")  # of the last number of each data line
        self._section = "Network Data"
        self._row_starts = self._text_lines = 0
        # Faults that only count if no option line, or if more data, should follow.
        self._unless_options: LineError | None = None
        self._if_data: LineError | None = None
        self._said: set[str] = set()

        line = 0
        for line, text in numbered_lines(data):
            self._take(line, text)
        self._finish(line)
        self.ends_in_data = line == self.data.lines[-1]

    @property
    def states_reference(self) -> bool:
        return "resistances" in self.options.stated or "Reference" in self.keywords.values

    def _take(self, line: int, text: str) -> None:
        text, has_comment, comment = text.partition("!")
        if text := text.rstrip():
            self.comments.is_running = False
            if text[0] == "[":
                self._take_keyword(line, text)
            elif self._section != "Network Data":
                self._skip(line)
            elif text[0] == "#":
                self._take_options(line, text)
            elif self.keywords.unfinished:
                self.keywords.extend(line, text)
            else:
                self._take_data(line, text)
        if has_comment and self._section == "Network Data":
            self.comments.take(line, comment, in_data=bool(self.data.lines))

    def _say(self, remarks: list[str], line: int, remark: str) -> None:
        """Each kind of remark is made once, at its first line."""
        if remark not in self._said:
            self._said.add(remark)
            remarks.append(f"line {line}: {remark}")

    def _skip(self, line: int) -> None:
        if self._section == "End":
            self._say(self.remarks.warnings, line, "everything after [End] is ignored")
        elif self._section == "Noise Data":
            self._say(self.remarks.notes, line, "noise data are ignored")

    def _take_keyword(self, line: int, text: str) -> None:
        name, rest = split_keyword(text)
        if self._section == "End":
            self._skip(line)
        elif self._section == "Begin Information":
            if name == "End Information":
                self._section = "Network Data"
        elif name is None and not (self.options.line or self.keywords.values or self.data.lines):
            self._take_data(line, text)  # a title in brackets
        elif name is None or name == "End Information":
            raise LineError(line, f"unknown or misplaced keyword {text[:60]!a}")
        elif name in SECTIONS:
            self.keywords.close()
            self._section = name
            if rest and name == "Network Data":
                self._take_data(line, rest)
        else:
            self._require_no_rows(line, f"[{name}]")
            self.keywords.open(line, name, rest)

    def _require_no_rows(self, line: int, what: str) -> None:
        if (
            len(self.data.lines) > 2
            or max(self.data.counts, default=0) > 2
            or (self.data.lines and self.options.line)
        ):
            raise LineError(line, f"{what} comes after the data, which start on line {self.data.lines[0]}")
        if self.data.lines:  # too few numbers for a row: a title, such as a year
            self._say(self.remarks.notes, self.data.lines[0], "text above the data is ignored")
            self.data, self.decimals = NumberLines(), array("i")
            self.numbers.point_line = self.numbers.comma_line = 0

    def _take_options(self, line: int, text: str) -> None:
        try:
            options = parse_options(line, text, self.numbers)
        except LineError as error:
            # Other programs mark comments with #. It is one if a real option line is there too.
            if self.options.stated:
                self._say(self.remarks.warnings, line, "a second line that starts with # is ignored")
            else:
                self._unless_options = error
            return
        if not self.options.line or not (self.options.stated or self.data.lines):
            self._require_no_rows(line, "the option line")
            self.options = options
            if options.stated:
                self._unless_options = self._if_data = None
        elif options != self.options and options.stated:
            differs = f"a second option line differs from the one on line {self.options.line}"
            self._say(self.remarks.warnings, line, f"{differs}; the first counts")
            if self.data.lines:
                self._if_data = LineError(line, f"{differs}; give each sweep a file of its own")

    def _take_data(self, line: int, text: str) -> None:
        try:
            values = self.numbers.read(line, text, in_db=self.options.form == "db")
        except LineError as error:
            self._take_text(line, text, error)
            return
        if self._if_data:
            raise self._if_data
        if not values:
            return
        self.data.add(line, values)
        self.decimals.append(self.numbers.decimals)
        if len(values) % 2 and len(values) > 1:  # a frequency and whole pairs open a row
            self._row_starts += 1
        if self._row_starts > limits.SWEEP_POINTS:
            declared = self.keywords.points
            if not declared:
                raise LineError(line, f"too many frequency points: the limit is {limits.SWEEP_POINTS:,}")
            if len(self.data.values) > declared * (1 + 2 * self.keywords.ports**2):  # it may wrap in a pair
                raise LineError(line, f"more rows than declared: [Number of Frequencies] is {declared:,}")

    def _take_text(self, line: int, text: str, error: LineError) -> None:
        """A line that is not numbers is a title, column headings, a footer, or a fault."""
        if not self.options.line and not self.data.lines:
            no_options = LineError(line, f"not a Touchstone file: no option line, and text {text[:40]!a}")
            self._unless_options = self._unless_options or (no_options if is_prose(text) else error)
        elif _OPTION_WORDS.fullmatch(text):
            raise LineError(line, f"{text[:40]!a} belongs on the option line")
        elif not is_prose(text):
            raise error
        elif self.data.lines:
            self._if_data = self._if_data or error
        self._text_lines += 1
        if self._text_lines > _MOST_TEXT_LINES:
            raise self._unless_options or self._if_data or error
        if self.data.lines:
            self._say(self.remarks.warnings, line, "text below the data is ignored")
        else:
            self._say(self.remarks.notes, line, "text above the data is ignored")

    def _finish(self, last_line: int) -> None:
        if not last_line:
            raise InputError("file is empty")
        if self._unless_options:
            raise self._unless_options
        inside = "Begin Information" if self._section == "Begin Information" else self.keywords.unfinished
        if inside:
            raise LineError(last_line, f"file ends inside [{inside}]")
        if not self.data.lines:
            raise InputError("no data rows")
        if not self.options.line:
            self.remarks.warnings.append("no option line: GHz, MA and 50 ohm are assumed")
        elif missing := [text for what, text in _DEFAULTS.items() if what not in self.options.stated]:
            self.remarks.notes.append(f"the option line leaves the defaults in force: {', '.join(missing)}")
