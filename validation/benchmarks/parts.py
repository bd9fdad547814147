"""The searches for lumped parts and for cable, against the search for lines on the same array."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import tlsynth
from tlsynth.formats.touchstone import read_touchstone
from tlsynth.synthesis.catalogue import check_specification
from validation.benchmarks.decoupling import ARRAYS
from validation.benchmarks.measure import Result, cpu_seconds_in_turn, peak_mebibytes

FREQUENCIES = {
    "two_loops.s2p": 128e6,
    "two_monopoles.s2p": 1e9,
    "three_monopoles.s3p": 1e9,
    "square_of_four.s4p": 1e9,
    "row_of_eight.s8p": 1e9,
}
SEARCHES: dict[str, dict[str, Any]] = {
    "lumped": {"parts": "lumped"},
    "lumped, E24": {"parts": "lumped", "series": "E24"},
    "coax, RG-316 and RG-179": {"parts": "coax", "cable": "RG-316,RG-179"},
}
# A limit that is never reached. Without one, the time would include the trials of a shorter network.
LINES = {"max_lines": 10_000}
# Tracing memory is slow, and one task holds as much at any effort.
TRACED_EFFORT = 0.02


def run() -> Iterator[Result]:
    warm = partial(tlsynth.decouple, ARRAYS / "two_loops.s2p", 128e6, effort=0.01)
    for options in (LINES, *SEARCHES.values()):  # so that no import is measured
        warm(**options)
    for name, f0 in FREQUENCIES.items():
        designs: list[tlsynth.Design] = []
        load = read_touchstone(ARRAYS / name).block  # or reading would set every peak of memory
        searches = [partial(tlsynth.decouple, load, f0, **o) for o in (LINES, *SEARCHES.values())]
        times = cpu_seconds_in_turn([partial(_keep, search, designs) for search in searches], repeats=1)
        peaks = [peak_mebibytes(partial(search, effort=TRACED_EFFORT)) for search in searches]
        for k, kind in enumerate(SEARCHES, 1):
            work = f"`{name}`, {kind}"
            yield Result(work, "lines", times[k], times[0], 1, note=_outcome(designs[k]))
            yield Result(work, "lines", peaks[k], peaks[0], 1, "MiB")


def _keep(search: partial[tlsynth.Design], designs: list[tlsynth.Design]) -> None:
    designs.append(search())


def _outcome(design: tlsynth.Design) -> str:
    met, sentence = check_specification(design)
    return f"{len(design.circuit.parts)} parts; {'' if met else 'NOT MET: '}{sentence}"
