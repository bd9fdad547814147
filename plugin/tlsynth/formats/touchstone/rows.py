"""Which data lines make up each frequency's row, and how many ports that means."""

import math
import re

import numpy as np

from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.line_scan import LineScan
from tlsynth.formats.touchstone.raw_network import require_size
from tlsynth.formats.touchstone.remarks import LineError, counted

__all__ = ["find_rows"]

_EXTENSION = re.compile(r"\.[syzhg]([0-9]{1,9})p(?![a-z0-9])", re.IGNORECASE)
_WORDS = dict(enumerate(("one", "two", "three", "four", "five", "six", "seven", "eight", "nine"), 1))
_NOISE_NUMBERS = 5


def find_rows(scan: LineScan, file_name: str) -> tuple[int, np.ndarray]:
    """The number of ports, and the index of the data line that starts each row, then of the end."""
    counts = np.array(scan.data.counts)
    is_full = scan.keywords.word("Matrix Format", "full") == "full"
    named = int((_EXTENSION.findall(file_name) or [0])[-1])
    ports = scan.keywords.ports or named or _ports_of(int(_row_sizes(counts)[0]), is_full)
    if not ports:
        cause = f"a row of {counted(_row_sizes(counts)[0], 'number')} fits no number of ports"
        raise LineError(scan.data.lines[0], f"{cause}, and the file's name does not end like .s2p")
    require_size(1, ports)
    if named and named != ports:
        scan.remarks.notes.append(f"[Number of Ports] says {ports}, which counts; the name says {named}")
    if ports == 2 and not scan.keywords.points:
        counts = counts[: _noise_start(scan, counts)]

    width = 1 + (2 * ports**2 if is_full else ports * (ports + 1))
    before = np.concatenate(([0], np.cumsum(counts)))
    if before[-1] != scan.keywords.points * width:
        _require_same_ports(scan, counts, ports, width, is_full)
    # Every row starts a line, so every multiple of the width is a count of numbers before some line.
    wanted = np.arange(0, before[-1] + width, width)
    starts = np.searchsorted(before, wanted).clip(max=len(counts))
    if (misplaced := before[starts] != wanted).any():
        raise _broken_row(scan, counts, int(starts[np.argmax(misplaced) - 1]), ports, width)

    points, declared = len(starts) - 1, scan.keywords.points
    require_size(points, ports)
    if declared and points != declared:
        cause = f"{'fewer' if points < declared else 'more'} rows than declared"
        cause += f": [Number of Frequencies] is {declared:,}"
        line = scan.keywords.lines["Number of Frequencies"]
        raise LineError(line, f"{cause}, and the file has {points:,}")
    return ports, starts


def _row_sizes(counts: np.ndarray) -> np.ndarray:
    """Row sizes by the look of the lines alone: a frequency makes the count of its line odd."""
    return np.add.reduceat(counts, np.union1d([0], np.flatnonzero(counts % 2)))


def _ports_of(size: int, is_full: bool) -> int:
    """The number of ports whose rows have `size` numbers, or 0."""
    ports = math.isqrt((size - 1) // 2 if is_full else size - 1)
    return ports if size == 1 + (2 * ports**2 if is_full else ports * (ports + 1)) else 0


def _noise_start(scan: LineScan, counts: np.ndarray) -> int:
    """Version 1 ends a two-port file with noise lines of five numbers, which restart the frequencies.

    The step back alone does not show them: segmented and falling sweeps step back too.
    """
    network = np.flatnonzero(counts != _NOISE_NUMBERS)
    start = int(network[-1]) + 1 if len(network) else 0
    if start in (0, len(counts)) or counts[:start].sum() % 9:
        return len(counts)
    total, values = counts[:start].sum(), np.frombuffer(scan.data.values)
    frequencies, noise = values[:total:9], values[total]
    is_cut_row = start == len(counts) - 1 and noise < frequencies[-1] < frequencies[0]
    if noise > frequencies.max() or is_cut_row:
        return len(counts)
    scan.remarks.notes.append(f"line {scan.data.lines[start]}: noise data are ignored")
    return start


def _require_same_ports(scan: LineScan, counts: np.ndarray, ports: int, width: int, is_full: bool) -> None:
    """Three one-port rows have as many numbers as one two-port row, so the total proves nothing."""
    sizes = _row_sizes(counts)
    size = int(sizes[0])
    is_even = (sizes[:-1] == size).all() and sizes[-1] <= size
    if size == width or not is_even or (len(sizes) == 1 and size < width):
        return
    if held := _ports_of(size, is_full):
        source = "[Number of Ports]" if scan.keywords.ports else "the name"
        claim = f"{_WORDS.get(ports, ports)} port{'' if ports == 1 else 's'}"
        raise LineError(
            scan.data.lines[0], f"rows hold {_WORDS.get(held, held)}-port data, {source} says {claim}"
        )
    if ports == 2 and size == 5:
        cause = "rows hold two parameters of the four, like S11 and S21 of a one-path measurement"
        raise LineError(scan.data.lines[0], f"{cause}; measure in both directions and save all four")


def _broken_row(scan: LineScan, counts: np.ndarray, start: int, ports: int, width: int) -> InputError:
    # The row is taken to end where the next line looks like the first line of the file's other rows.
    odd = counts[counts % 2 == 1]
    opening = int(np.bincount(odd).argmax()) if len(odd) else width
    rest = counts[start:]
    later = np.flatnonzero(rest[1:] == opening)
    size = int(rest[: later[0] + 1 if len(later) else None].sum())
    if opening >= width or rest[0] > width:
        size = int(rest[0])
    if rest.sum() < width:
        size, cause = int(rest.sum()), "last row is cut short" if start else "the only row is cut short"
    else:
        cause = "row is cut short" if size < width else "row is too long"
    cause += f": {counted(size, 'number')}, and a {ports}-port row has {width:,}"
    return LineError(scan.data.lines[start], cause)
