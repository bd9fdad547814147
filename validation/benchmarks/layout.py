"""`layout --no-solve` against a plain design command: whole commands, in CPU time and resident memory."""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from validation.benchmarks.decoupling import ARRAYS, BOARD
from validation.benchmarks.measure import Result, command_cost

TLSYNTH = (sys.executable, "-m", "tlsynth")
PLAIN = ("branchline", "--f0", "2.4GHz", *BOARD)
DESIGNS = {
    "a branch-line": PLAIN,
    "a 16-way tree": ("wilkinson", "--f0", "2.4GHz", "--ways", "16", "--form", "tree", *BOARD),
    "3 antennas": ("decouple", str(ARRAYS / "three_monopoles.s3p"), "--f0", "1GHz", *BOARD),
    "8 antennas": ("decouple", str(ARRAYS / "row_of_eight.s8p"), "--f0", "1GHz", *BOARD),
}
MOST_MEBIBYTES = 500e6 / 2**20


def run() -> Iterator[Result]:
    for name, words in DESIGNS.items():
        with tempfile.TemporaryDirectory() as folder:
            _cpu_seconds([*TLSYNTH, *words, "--name", "saved", "--no-validate", "--no-report", "-o", folder])
            yield from measure(name, Path(folder, "saved.json"))


def measure(name: str, saved: Path) -> Iterator[Result]:
    """The two commands take turns, so that a busy machine slows them alike."""
    layout = [*TLSYNTH, "layout", str(saved), "--no-solve", "-o", str(saved.parent)]
    plain = [*TLSYNTH, *PLAIN, "-o", str(saved.parent)]
    ours, peer = map(min, zip(*((_cpu_seconds(layout), _cpu_seconds(plain)) for _ in range(3)), strict=True))
    work = f"`layout --no-solve`, {name}"
    yield Result(work, "`tlsynth branchline`", ours, peer, 3, note="CPU time")
    yield Result(work, "500 MB", command_cost(layout)[1], MOST_MEBIBYTES, 1, "MiB")


def _cpu_seconds(words: Sequence[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
