"""Putting each entry of the two-ports in its place in the array, and comparing those that repeat."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.merging.grids import resampled
from tlsynth.formats.merging.pairs import Pair
from tlsynth.formats.touchstone import Reading
from tlsynth.formats.touchstone.remarks import Remarks, entry_name, listed

__all__ = ["Disagreement", "joined"]

Measurement = tuple[str, ComplexArray]  # a file, and one of its entries against frequency

# Reconnecting a calibrated analyser changes S by less than this. More means that something else changed.
_REPEATABILITY = 0.05


@dataclass(frozen=True)
class Disagreement:
    """The largest |difference| between two measurements of one entry, where it lies, and their files."""

    entry: str
    measurements: int
    difference: float
    frequency_hz: float
    files: tuple[str, str]


def joined(
    readings: list[Reading], pairs: list[Pair], labels: list[str], frequencies: FloatArray, remarks: Remarks
) -> tuple[ComplexArray, list[Disagreement]]:
    """The array's S, with the mean of each repeated entry, and how far the repeats disagree."""
    measured, zeros = _measurements(readings, pairs, labels, frequencies, remarks)
    ports = max(map(max, pairs))
    s = np.zeros((len(frequencies), ports, ports), dtype=complex)
    mirrored = []
    for i, j in product(range(1, ports + 1), repeat=2):
        if traces := measured.get((i, j)) or measured.get((j, i)):
            s[:, i - 1, j - 1] = np.mean([trace for _, trace in traces], axis=0)
            if (i, j) not in measured:
                mirrored.append(entry_name(i, j))
        elif (i, j) not in zeros:
            remedy = f"measure a pair with antenna {j} on the analyser's port 1"
            raise InputError(f"no file has measured {entry_name(i, j)}; {remedy}")
    if mirrored:
        remarks.notes.append(f"taken from the reverse path, as antennas are reciprocal: {listed(mirrored)}")

    repeated = sorted(entry for entry, traces in measured.items() if len(traces) > 1)
    disagreements = [_disagreement(entry, measured[entry], frequencies) for entry in repeated]
    for worst in disagreements:
        if worst.difference > _REPEATABILITY:
            remarks.warnings.append(
                f"{worst.entry} differs by {worst.difference:.2g} between {' and '.join(worst.files)}; "
                "check the direction of each pair, the calibration and the loads on the idle antennas"
            )
    return s, disagreements


def _measurements(
    readings: list[Reading], pairs: list[Pair], labels: list[str], frequencies: FloatArray, remarks: Remarks
) -> tuple[dict[Pair, list[Measurement]], set[Pair]]:
    """The measurements of each entry of the array, and the entries that some file gives as zero."""
    measured: dict[Pair, list[Measurement]] = defaultdict(list)
    zeros: set[Pair] = set()  # these may be true, so they stand if nothing else was measured
    with_blanks = []
    for reading, pair, label in zip(readings, pairs, labels, strict=True):
        values = resampled(reading.block, frequencies, label, remarks)
        kinds = {entry: found.kind for found in reading.placeholders for entry in found.entries}
        for found in reading.placeholders:
            if found.kind == "no_phase" and found.remedy:
                raise InputError(f"{label}: {found.message}; {found.remedy}")
            if found.kind == "no_phase":
                remarks.warnings.append(f"{label}: {found.message}")
        for i, j in product((1, 2), repeat=2):
            entry, kind = (pair[i - 1], pair[j - 1]), kinds.get((i, j))
            if kind in (None, "no_phase"):
                measured[entry].append((label, values[:, i - 1, j - 1]))
            elif kind == "zero":
                zeros.add(entry)
        if any(kind != "no_phase" for kind in kinds.values()):
            with_blanks.append(label)
    if with_blanks:
        remarks.notes.append(f"the placeholders of {listed(with_blanks)} are not taken for measurements")
    return measured, zeros


def _disagreement(entry: Pair, traces: list[Measurement], frequencies: FloatArray) -> Disagreement:
    first, second = max(combinations(traces, 2), key=lambda two: np.abs(two[0][1] - two[1][1]).max())
    gaps = np.abs(first[1] - second[1])
    frequency = float(frequencies[gaps.argmax()])
    return Disagreement(entry_name(*entry), len(traces), float(gaps.max()), frequency, (first[0], second[0]))
