"""Comments that bear on the data, above all the port impedances that HFSS writes after every row."""

import re
from array import array

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray
from tlsynth.formats.touchstone.table import LineError, counted
from tlsynth.formats.touchstone.text import NumberReader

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
        self._values = array("d")
        self._starts = array("q")  # for each impedance comment among the rows: its first value,
        self._lines = array("q")  # and its line
        self._is_running = False

    def take(self, line: int, text: str, *, in_data: bool) -> None:
        if match := _IMPEDANCE.match(text):
            text = re.sub(r"(?i)ohms?", " ", match[1]).strip()
            # Data come as real and imaginary parts, so a lone figure is a remark.
            self._is_running = not text or bool(_FIGURES.fullmatch(text) and not _FIGURE.fullmatch(text))
            if not (self._is_running and in_data) and len(self.mentioned_ohms) < limits.PORTS:
                self.mentioned_ohms |= {float(figure): line for figure in _FIGURE.findall(text[:200])}
            if self._is_running:
                self._begin(line, in_data)
        elif self._is_running:
            self._is_running = bool(_FIGURES.fullmatch(text))

        if self._is_running and in_data:
            self._values.extend(map(float, self._numbers.read(line, text)))
        elif self._is_running and len(self._above_data) < limits.PORTS**2:
            self._above_data.append((line, text))
        elif not in_data:
            self._take_prose(text)

    def end_run(self) -> None:
        """Numbers in a later comment no longer continue an impedance comment."""
        self._is_running = False

    def _begin(self, line: int, in_data: bool) -> None:
        if in_data:
            self._starts.append(len(self._values))
            self._lines.append(line)
        else:
            self._above_data = []

    def _take_prose(self, text: str) -> None:
        if match := _DEFINITION.search(text):
            self.definition = match[1]
        self.says_unrenormalised |= bool(_UNRENORMALISED.search(text))
        self.mode_names.update(name.lower() for name in _MODE_NAME.findall(text))

    def port_impedances(self, row_lines: np.ndarray, ports: int) -> ComplexArray | None:
        """The impedances by [row, port], or None if no comment among the rows gives any."""
        values, lines = np.array(self._values), np.array(self._lines)
        counts = np.diff(np.append(self._starts, len(values)))
        lines, counts = lines[counts > 0], counts[counts > 0]
        if not len(lines):
            return None
        rows = np.searchsorted(row_lines, lines, side="right") - 1
        if self._above_data and len(lines) == len(row_lines) - 1:  # each stands above its row
            first = [float(word) for part in self._above_data for word in self._numbers.read(*part)]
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
        return impedances if counts[0] == 2 * ports else _diagonals(impedances, ports, lines)


def _diagonals(impedances: ComplexArray, ports: int, lines: np.ndarray) -> ComplexArray:
    """A terminal export gives a whole matrix. Only a diagonal one is a reference for each port."""
    diagonals = impedances[:, :: ports + 1].copy()
    impedances[:, :: ports + 1] = 0
    coupled = np.abs(impedances).max(axis=1) > 1e-6 * np.abs(diagonals).min(axis=1)
    if coupled.any():
        cause = "the Port Impedance matrix couples its terminals, so no port has a reference of its own"
        raise LineError(lines[coupled][0], f"{cause}; export the data renormalised to 50 ohm")
    return diagonals
