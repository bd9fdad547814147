"""Comments that bear on the data, above all the port impedances that HFSS writes after every row."""

import re

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray
from tlsynth.formats.touchstone.numerals import NumberLines, NumberReader
from tlsynth.formats.touchstone.remarks import LineError, counted

__all__ = ["Comments"]

_IMPEDANCE = re.compile(r"[\s,;!]*port[\s,;]*impedances?[\s:=,;]*(.*)", re.IGNORECASE)
_FIGURES = re.compile(r"[\s,;]*+(?=[-+]?(?:[.,]?\d|nan|inf))(?:[-+.,;\d\s]|(?<=[\d.])[ed]|nan|inf)*+", re.I)
_FIGURE = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_DEFINITION = re.compile(r"S-parameter uses the (power|pseudo|traveling) definition")
_UNRENORMALISED = re.compile(r"data (?:is|are) not renormali[sz]ed", re.IGNORECASE)
_MODE_NAME = re.compile(r"S_?(dd|dc|cd|cc)_?\d\d", re.IGNORECASE)


class Comments:
    """Collects what the comments of one file say about its data."""

    def __init__(self, numbers: NumberReader) -> None:
        self.definition = ""
        self.says_unrenormalised = False
        self.mode_names: set[str] = set()
        self.mentioned_ohms: dict[float, int] = {}  # figures in remarks on port impedance, and their lines
        self._numbers = numbers
        self._above_data: list[tuple[int, str]] = []  # the last impedance comment before any row
        self._among_data = NumberLines()  # each impedance comment among the rows counts as one line
        self.is_running = False  # whether numbers in the next comment continue an impedance comment

    def take(self, line: int, text: str, *, in_data: bool) -> None:
        if match := _IMPEDANCE.match(text):
            text = re.sub(r"(?i)ohms?", " ", match[1]).strip()
            # Data come as real and imaginary parts, so a lone figure is a remark.
            self.is_running = not text or bool(_FIGURES.fullmatch(text) and not _FIGURE.fullmatch(text))
            if not (self.is_running and in_data) and len(self.mentioned_ohms) < limits.PORTS:
                self.mentioned_ohms |= {float(figure): line for figure in _FIGURE.findall(text[:200])}
            if self.is_running and in_data:
                self._among_data.add(line, [])
            if self.is_running and not in_data:
                self._above_data = []
        elif self.is_running:
            self.is_running = bool(_FIGURES.fullmatch(text))

        if self.is_running and in_data:
            values = self._numbers.read(line, text)
            self._among_data.values.fromlist(values)
            self._among_data.counts[-1] += len(values)
        elif self.is_running and len(self._above_data) < limits.PORTS**2:
            self._above_data.append((line, text))
        elif not in_data:
            if match := _DEFINITION.search(text):
                self.definition = match[1]
            self.says_unrenormalised |= bool(_UNRENORMALISED.search(text))
            self.mode_names.update(name.lower() for name in _MODE_NAME.findall(text))

    def port_impedances(self, row_lines: np.ndarray, ports: int) -> ComplexArray | None:
        """The impedances by [row, port], or None if no comment among the rows gives any."""
        found = self._among_data
        values, lines, counts = map(np.array, (found.values, found.lines, found.counts))
        lines, counts = lines[counts > 0], counts[counts > 0]
        if not len(lines):
            return None
        rows = np.searchsorted(row_lines, lines, side="right") - 1
        if self._above_data and len(lines) == len(row_lines) - 1:  # each stands above its row
            first = [value for part in self._above_data for value in self._numbers.read(*part)]
            values, counts = np.append(first, values), np.append(len(first), counts)
            lines, rows = np.append(self._above_data[0][0], lines), np.append(0, rows + 1)
        per_row = np.bincount(rows, minlength=len(row_lines))[: len(row_lines)]
        if (per_row != 1).any():
            row = int(np.argmax(per_row != 1))
            cause = f"the row has {counted(per_row[row], 'Port Impedance comment')}"
            raise LineError(row_lines[row], f"{cause}; every row needs one, or none may have any")
        wrong = counts != (2 * ports**2 if counts[0] == 2 * ports**2 else 2 * ports)
        if wrong.any():
            cause = f"the Port Impedance comment has {counted(counts[wrong][0], 'number')}"
            raise LineError(lines[wrong][0], f"{cause}, not a real and an imaginary part for each port")
        impedances = values.view(complex).reshape(len(lines), -1)
        if counts[0] == 2 * ports:
            return impedances
        # A terminal export gives a whole matrix. Only a diagonal one is a reference for each port.
        diagonals = impedances[:, :: ports + 1].copy()
        impedances[:, :: ports + 1] = 0
        coupled = np.abs(impedances).max(axis=1) > 1e-6 * np.abs(diagonals).min(axis=1)
        if coupled.any():
            cause = "the Port Impedance matrix couples its terminals, so no port has a reference of its own"
            raise LineError(lines[coupled][0], f"{cause}; export the data renormalised to 50 ohm")
        return diagonals
