"""The default `decouple` command against the same command with the standard method: time, and band.

On a board, the search for a routable network against that for a free one: time, and delivered power.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from validation.benchmarks.measure import Result

ARRAYS = Path(__file__).parents[2] / "tests" / "data" / "antennas"
# Each array's limit on the ratio of times, and the band in percent that it must reach.
REQUIRED = {
    "two_monopoles.s2p": (15, 1.4),
    "three_monopoles.s3p": (15, 2.7),
    "square_of_four.s4p": (15, 1.45),
    "row_of_eight.s8p": (60, 0.4),
}
BOARD = ("--substrate", "RO4003C", "--height", "0.813mm")
# The percent of its power that the weakest mode must deliver on that board.
DELIVERED = {"two_monopoles.s2p": 88, "three_monopoles.s3p": 88, "square_of_four.s4p": 78}


def run() -> Iterator[Result]:
    for name, (at_most, least_band) in REQUIRED.items():
        peer, narrow = min(_command(name, "band_percent", "--method", "standard") for _ in range(3))
        ours, band = _command(name, "band_percent")
        if band < least_band:
            raise AssertionError(f"the band of {name} is {band:.3g} %, and {least_band} % is required")
        note = f"whole commands on one core; the band is {band:.2f} % against {narrow:.2f} %"
        yield Result(f"`decouple {name}`", "`--method standard`", ours, peer, at_most, note=note)

        routed, power = _command(name, "delivered_worst_after_percent", *BOARD)
        if power < DELIVERED.get(name, 0):
            raise AssertionError(f"{name} delivers {power:.3g} %, and {DELIVERED[name]} % is required")
        note = f"whole commands on one core; the weakest mode delivers {power:.1f} %"
        yield Result(f"`decouple {name}` on a board", "the same with no board", routed, ours, 2, note=note)


def _command(name: str, figure: str, *options: str) -> tuple[float, float]:
    """The wall time, and the figure of that key."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["decouple", str(ARRAYS / name), "--f0", "1GHz", "--json", "-o", folder, *options]
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "tlsynth", *words], check=True, capture_output=True)
        return time.perf_counter() - start, json.loads(done.stdout)["figures"][figure]
