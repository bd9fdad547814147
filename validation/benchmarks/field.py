"""The field solver against atlc, on a coupled stripline whose impedances are known exactly."""

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tlsynth.circuit import Board, Strips
from tlsynth.lines.coupled_strips import line_matrices
from tlsynth.lines.modes import Modes
from validation.benchmarks.measure import Result, seconds
from validation.cohn import coupled_stripline

_WIDTH, _GAP = 0.5, 0.1  # in ground-plane spacings, in air
_DRAW = "create_bmp_for_stripline_coupler"
# Each step of -b halves the bitmap. The ratio to quote is the least kind one, on the smallest bitmap that
# keeps atlc within 3 %. The required ratio is to atlc as it comes.
_BITMAPS = (
    ("smallest useful bitmap", ("-b", "12"), None),
    ("small bitmap", ("-b", "14"), None),
    ("default bitmap", (), 1 / 200),
)


def run() -> Iterator[Result]:
    strips, board = Strips((_WIDTH * 1e-3,) * 2, (_GAP * 1e-3,)), Board(1, 1e-3, medium="stripline")

    def solve() -> np.ndarray:
        return Modes.of(*line_matrices(strips, board)).impedances[0]

    ours, error = seconds(solve, repeats=50), _percent(solve(), coupled_stripline(_WIDTH, _GAP))
    if not (shutil.which("atlc") and shutil.which(_DRAW)):
        yield Result("Coupled stripline", "atlc", ours, None, 1 / 200, note="atlc is not installed")
        return
    for name, options, required in _BITMAPS:
        their_time, their_error = min(
            _atlc(options) for _ in range(5 if options else 1)
        )  # the default is slow
        yield Result(f"Coupled stripline, {name}", "atlc", ours, their_time, required)
        note = "against Cohn's exact impedances; atlc's is for the dimensions as its bitmap rounds them"
        yield Result(f"Error of the same, {name}", "atlc", error, their_error, 1, "%", note)


def _atlc(options: tuple[str, ...]) -> tuple[float, float]:
    """Seconds to solve, without drawing the bitmap or writing field maps, and the error in per cent."""
    with tempfile.TemporaryDirectory() as folder:
        bitmap = str(Path(folder) / "pair.bmp")
        drawn = _output([_DRAW, "-v", *options, "1", str(_WIDTH), str(_GAP), "1", bitmap])
        start = time.perf_counter()
        solved = _output(["atlc", "-s", "-S", bitmap])
        elapsed = time.perf_counter() - start
    return elapsed, _percent(_last_impedances(solved), _last_impedances(drawn))


def _output(words: list[str]) -> str:
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def _last_impedances(text: str) -> np.ndarray:
    return np.array([float(re.findall(rf"Z{mode}=\s*([\d.]+)", text)[-1]) for mode in ("even", "odd")])


def _percent(values: np.ndarray, exact: np.ndarray) -> float:
    return float(100 * np.abs(values / exact - 1).max())
