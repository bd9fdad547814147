"""`merge`: from the files of the pairs to the file of the array."""

from __future__ import annotations

import os
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Block
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.merging.entries import Disagreement, joined
from tlsynth.formats.merging.grids import shared_frequencies
from tlsynth.formats.merging.pairs import Pair, checked_pairs, missing_pairs, pairs_in_names
from tlsynth.formats.touchstone import Reading, read_touchstone, touchstone_text
from tlsynth.formats.touchstone.raw_network import require_size
from tlsynth.formats.touchstone.remarks import Remarks, counted, listed

if TYPE_CHECKING:
    import skrf

__all__ = ["MergedArray", "merge"]


class MergedArray(Block):
    """An array's `frequencies`, `s` and `z0`. It can stand wherever a Touchstone file can."""

    name: str
    pairs: tuple[Pair, ...]
    disagreements: tuple[Disagreement, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    path: Path | None = None

    def network(self) -> skrf.Network:
        """The same data as a scikit-rf network."""
        import skrf

        frequency, z0 = skrf.Frequency.from_f(self.frequencies, unit="Hz"), float(self.z0[0])
        return skrf.Network(frequency=frequency, s=self.s.copy(), z0=z0, name=self.name)


def merge(
    files: Sequence[str | PathLike[str] | skrf.Network],
    pairs: Sequence[Sequence[int]] | str | None = None,
    *,
    name: str = "merged",
    folder: str | PathLike[str] | None = None,
) -> MergedArray:
    """Join two-port measurements of every pair of antennas into the S-matrix of the whole array.

    While a pair is measured, every other antenna must be terminated in the reference impedance. Each
    two-port is then a part of the array's matrix as it stands. An entry that was measured more than once is
    averaged, and an entry that a one-path analyser left blank is taken from the other files.

    Parameters
    ----------
    files : sequence of paths or skrf.Network
        The two-ports, in any order: Touchstone, CITI, MDIF or CSV.
    pairs : sequence of (int, int), or str like "1-2,1-3,2-3", optional
        For each file, the antennas on its ports 1 and 2, counted from 1. By default they are read from the
        files' names, such as ``p12.s2p`` or ``ant3_ant1.s2p``.
    name : str
        The name of the array and of its file.
    folder : path, optional
        Where to write ``NAME.sNp``. By default nothing is written.

    Returns
    -------
    MergedArray
        `frequencies` (Hz), `s` and `z0` (ohm), which `decouple` takes like a file; `network()` for
        scikit-rf; the `pairs`; the `disagreements` of repeated entries; `notes`, `warnings` and `path`.

    Raises
    ------
    InputError
        If a file is not a two-port, a pair or a reflection is missing, the names do not give the pairs, or
        the files share no frequencies.

    Examples
    --------
    >>> import skrf, tlsynth
    >>> pair = skrf.Network(f=[1e9], f_unit="Hz", s=[[[0.2j, 0.1], [0.1, 0.2j]]])
    >>> array = tlsynth.merge([pair, pair, pair], [(1, 2), (3, 1), (2, 3)])
    >>> array.ports, array.disagreements[0].difference
    (3, 0.0)
    """
    if isinstance(files, str | PathLike) or not np.iterable(files) or not (sources := list(files)):
        raise InputError("`files` must be a list of two-port files, one for each pair of antennas")
    if not isinstance(name, str) or not name.strip():
        raise InputError("`name` must be some text")
    remarks = Remarks()
    labels = [_label(source, number) for number, source in enumerate(sources, 1)]
    readings = _two_ports(sources, labels, remarks)
    if pairs is None:
        antennas = pairs_in_names([os.path.basename(label) for label in labels])
        remarks.notes.append("the pairs were read from the files' names")
    else:
        antennas = checked_pairs(pairs, len(sources))
    if missing := [f"{i}-{j}" for i, j in missing_pairs(antennas)]:
        which = f"pair {missing[0]} is" if len(missing) == 1 else f"pairs {listed(missing)} are"
        raise InputError(
            f"{which} missing: an array of {max(map(max, antennas))} needs a file for every pair"
        )

    frequencies = shared_frequencies([reading.block for reading in readings], labels, remarks)
    require_size(len(frequencies), max(map(max, antennas)))
    s, disagreements = joined(readings, antennas, labels, frequencies, remarks)
    array = MergedArray(frequencies, s, readings[0].block.z0[0])
    remarks.warnings += [found.message for found in read_touchstone(array, z0=None).placeholders]
    array.name, array.pairs, array.disagreements = name, tuple(antennas), tuple(disagreements)
    array.notes, array.warnings = tuple(remarks.notes), tuple(remarks.warnings)
    if folder is not None:
        array.path = Path(folder) / f"{file_stem(name)}.s{array.ports}p"
        comments = ["Merged by tlsynth from two-port measurements"]
        comments += [
            f"antennas {i} and {j}: {os.path.basename(label)}"
            for (i, j), label in zip(antennas, labels, strict=True)
        ]
        comments += [f"warning: {warning}" for warning in array.warnings]
        inputs = [source for source in sources if isinstance(source, str | PathLike)]
        write_files({array.path: touchstone_text(frequencies, s, array.z0, comments)}, inputs)
    return array


def _label(source: Any, number: int) -> str:
    if isinstance(source, str | PathLike):
        return os.fsdecode(source)
    return str(getattr(source, "name", None) or f"network {number:03}")


def _two_ports(sources: list[Any], labels: list[str], remarks: Remarks) -> list[Reading]:
    """All at one reference: their own if they share it, since the idle antennas were terminated in that."""
    readings, points = [], 0
    for source, label in zip(sources, labels, strict=True):
        reading = read_touchstone(source, z0=None)
        if reading.block.ports != 2 or reading.is_mixed_mode:
            held = "mixed-mode data" if reading.is_mixed_mode else counted(reading.block.ports, "port")
            raise InputError(f"{label} has {held}; only single-ended two-ports can be merged")
        points += len(reading.block.frequencies)
        limits.require_matrices(points, 2)
        remarks.notes += [f"{label}: {note}" for note in reading.notes]
        named = {found.message for found in reading.placeholders}  # those are dealt with in the whole array
        remarks.warnings += [f"{label}: {warning}" for warning in reading.warnings if warning not in named]
        readings.append(reading)
    if len({z0 for reading in readings for z0 in reading.block.z0}) == 1:
        return readings
    remarks.warnings.append(
        "the files' reference impedances differ, so all were renormalised to 50 ohm; "
        "that is right only if the idle antennas were terminated in 50 ohm"
    )
    for reading, label in zip(readings, labels, strict=True):
        if reading.placeholders and (reading.block.z0 != 50).any():
            raise InputError(f"{label} cannot be renormalised to 50 ohm: {reading.placeholders[0].message}")
    return [read_touchstone(reading.block) for reading in readings]
