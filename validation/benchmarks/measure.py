"""Measuring time and memory, and the record of one comparison with a peer."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """Ours and the peer's, measured in the same run. `peer` is None where it does not fit.

    `at_most` is the required ratio of ours to the peer's: 0.01 for "100 times faster".
    """

    work: str
    peer_name: str
    ours: float
    peer: float | None
    at_most: float | None = None
    unit: str = "s"
    note: str = ""

    @property
    def ratio(self) -> float | None:
        return None if self.peer is None else self.ours / self.peer

    @property
    def is_met(self) -> bool:
        return self.at_most is None or (self.ratio is not None and self.ratio <= self.at_most)


def seconds(work: Callable[[], object], repeats: int = 5, patience: float = 5.0) -> float:
    """The best wall time of `repeats` runs, or of as many as fit into `patience` seconds."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < patience:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def cpu_seconds_in_turn(
    works: Sequence[Callable[[], object]], repeats: int = 100, patience: float = 10.0
) -> list[float]:
    """The best CPU time of each of `works`. They take turns, so that a busy machine slows them alike."""
    rounds: list[list[float]] = []
    while len(rounds) < repeats and sum(map(sum, rounds)) < patience:
        rounds.append([])
        for work in works:
            start = time.process_time()
            work()
            rounds[-1].append(time.process_time() - start)
    return [min(times) for times in zip(*rounds, strict=True)]


def command_seconds(words: Sequence[str], repeats: int = 5, patience: float = 5.0) -> float:
    """The same for a whole command, which must succeed."""
    return seconds(lambda: subprocess.run(words, check=True, capture_output=True), repeats, patience)


def peak_mebibytes(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy hold at once for `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


# A child's peak memory counts that of the process it was forked from, so a small one stands in between.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
try:
    subprocess.run(sys.argv[2:], check=True, capture_output=True, timeout=float(sys.argv[1]))
except subprocess.TimeoutExpired:
    sys.exit()
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command_cost(words: Sequence[str], time_limit: float = 3600) -> tuple[float, float]:
    """The wall time of one run of a command, and the resident MiB of its largest process."""
    meter = [sys.executable, "-c", _METER, str(time_limit), *words]
    figures = subprocess.run(meter, check=True, stdout=subprocess.PIPE).stdout.split()
    if not figures:
        raise subprocess.TimeoutExpired(words, time_limit)
    return float(figures[0]), float(figures[1]) / (2**20 if sys.platform == "darwin" else 2**10)
