"""Tuning beside openEMS, and the memory of whole layouts. openEMS alone takes about ten minutes here."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import tlsynth
from tlsynth.fullwave.openems.running import find_openems
from validation.benchmarks.measure import Result, command_cost
from validation.tuned_copper import ANTENNAS, ROWS, in_openems, tuned_row

_MOST_MEBIBYTES = {"square_of_four.s4p": 2e9 / 2**20, "row_of_eight.s8p": 8e9 / 2**20}


def _two_antennas(folder: str) -> Result:
    design = ROWS["two-antennas"]()
    start = time.process_time()
    tlsynth.layout(design, folder, connector="none")
    ours = time.process_time() - start
    peer = None
    if find_openems():
        peer = in_openems(tuned_row(design), jobs=1, refinement=-1)[1]
    work, note = "`layout` of two antennas at 2.4 GHz", "CPU time, with its sweeps, tolerances and report"
    return Result(work, "openEMS, once, on the tuned copper", ours, peer, at_most=0.25, note=note)


def _memory(file: str, folder: str) -> Result:
    saved = Path(folder, "array.json")
    tlsynth.decouple(ANTENNAS / file, 1e9, board=tlsynth.laminate("RO4003C")).save(saved)
    seconds, mebibytes = command_cost([sys.executable, "-m", "tlsynth", "layout", str(saved), "-o", folder])
    work = f"`tlsynth layout` of {file}"
    return Result(work, "the limit", mebibytes, _MOST_MEBIBYTES[file], 1, "MiB", f"{seconds:.0f} s")


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        yield _two_antennas(folder)
        for file in _MOST_MEBIBYTES:
            yield _memory(file, folder)
