"""Which two antennas each two-port file was measured on: from a list, or from the files' names."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from tlsynth.base import limits
from tlsynth.base.errors import InputError, is_whole
from tlsynth.formats.touchstone.remarks import counted

__all__ = ["Pair", "checked_pairs", "missing_pairs", "pairs_in_names"]

Pair = tuple[int, int]  # the antennas on a file's ports 1 and 2, counted from 1


def checked_pairs(given: Any, files: int) -> list[Pair]:
    """`given` is like [(1, 2), (1, 3)] or "1-2,1-3"."""
    pairs = given
    if isinstance(given, str):
        matches = [
            re.fullmatch(r"\s*([0-9]{1,9})\s*[-:\u2013]\s*([0-9]{1,9})\s*", p) for p in given.split(",")
        ]
        pairs = [(int(match[1]), int(match[2])) if match else () for match in matches]
    pairs = [tuple(pair) if np.iterable(pair) else () for pair in pairs] if np.iterable(pairs) else [()]
    if not all(len(pair) == 2 and all(map(is_whole, pair)) for pair in pairs):
        example = "1-2,1-3,2-3" if isinstance(given, str) else "[(1, 2), (1, 3), (2, 3)]"
        raise InputError(f"`pairs`: cannot read {given!r:.40}; write it like {example}")
    for pair in pairs:
        if not _is_pair(pair):
            cause = f"two different antennas, counted from 1 to at most {limits.PORTS}"
            raise InputError(f"`pairs`: {pair[0]}-{pair[1]} must be {cause}")
    if len(pairs) != files:
        raise InputError(f"`pairs` has {counted(len(pairs), 'pair')} for {counted(files, 'file')}")
    return [(int(first), int(second)) for first, second in pairs]


def missing_pairs(pairs: Sequence[Pair]) -> list[Pair]:
    measured = {frozenset(pair) for pair in pairs}
    antennas = range(1, max(map(max, pairs)) + 1)
    return [pair for pair in combinations(antennas, 2) if frozenset(pair) not in measured]


def pairs_in_names(names: Sequence[str]) -> list[Pair]:
    """The one way to read a pair at the same place of every name, as in p12, ant1_ant3 or run2_1-10."""
    candidates = [_candidates(name) for name in names]
    readings = {
        tuple(found[place] for found in candidates)
        for place in candidates[0]
        if all(place in found for found in candidates)
    }
    if all(len(set(found.values())) == 1 for found in candidates):
        readings.add(tuple(next(iter(found.values())) for found in candidates))
    distinct = [reading for reading in readings if len(set(reading)) == len(reading)]
    # A date or a serial number may look like a pair, but not like every pair of an array.
    chosen = [reading for reading in distinct if not missing_pairs(reading)] or distinct
    if len(chosen) != 1:
        cause = "the files' names do not say which antennas each was measured on"
        raise InputError(f"{cause}; give `pairs`, one for each file, like 1-2,1-3,2-3")
    return list(chosen[0])


def _candidates(name: str) -> dict[tuple[int, int], Pair]:
    """The pairs that a name may hold, by the first and last run of digits that each takes."""
    stem = re.sub(r"\.(s[0-9]+p.*|[a-z]+)$", "", name.lower())
    runs = list(re.finditer(r"[0-9]+", stem))
    found = {}
    for place, run in enumerate(runs):
        # S21 runs from 1 to 2, so it may have antenna 1 or antenna 2 on the analyser's port 1.
        is_s_name = re.search(r"(?<![a-z])s$", stem[: run.start()]) and run[0][0] > run[0][-1]
        if len(run[0]) == 2 and not is_s_name:
            found[place, place] = int(run[0][0]), int(run[0][1])
        if place and stem[runs[place - 1].end() : run.start()] != "." and not is_s_name:
            found[place - 1, place] = int(runs[place - 1][0][:9]), int(run[0][:9])
    return {place: pair for place, pair in found.items() if _is_pair(pair)}


def _is_pair(pair: tuple[int, ...]) -> bool:
    return pair[0] != pair[1] and min(pair) >= 1 and max(pair) <= limits.PORTS
