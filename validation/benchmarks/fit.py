"""Passive rational models against scikit-rf's vector fitting and its enforcement of passivity.

`python -m validation.benchmarks.fit FILE...` prints the comparison for Touchstone files of your own.
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import skrf
from skrf.vectorFitting import VectorFitting
from threadpoolctl import threadpool_limits

from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone
from tlsynth.macromodel import fit_model
from tlsynth.macromodel.fitting import cached_fit
from validation.benchmarks.measure import Result, command_cost, cpu_seconds_in_turn

_ARRAYS = Path(__file__).parents[2] / "tests" / "data" / "antennas"
_EIGHT = "row_of_eight.s8p"
_FIT_ONE = (
    "import sys; from tlsynth.formats.touchstone import read_touchstone as r; "
    "from tlsynth.macromodel import fit_model; fit_model(r(sys.argv[1]).block)"
)


@dataclass(frozen=True)
class Outcome:
    """Every model is judged alike: its error at the samples, and its largest gain on one dense sweep."""

    poles: int
    error: float
    gain: float
    seconds: float

    @classmethod
    def of(
        cls, s_at: Callable[[np.ndarray], np.ndarray], data: Block, poles: int, seconds: float
    ) -> "Outcome":
        sweep = data.frequencies[-1] * np.append(np.linspace(0, 3, 3001), np.geomspace(3, 1e4, 500))
        gain = np.linalg.norm(s_at(sweep), 2, axis=(1, 2)).max()
        return cls(poles, float(np.abs(s_at(data.frequencies) - data.s).max()), float(gain), seconds)

    def __str__(self) -> str:
        return f"{self.poles}, {self.error:.2g}, {self.gain:.5g}, {self.seconds:.2g} s"


def run() -> Iterator[Result]:
    for path in sorted(_ARRAYS.glob("*.s*p")):
        ours, bare, enforced = compared(read_touchstone(path).block)
        required = 20 if path.name == _EIGHT else None
        yield Result(f"Passive fit of {path.name}", "bare auto_fit", ours.seconds, bare.seconds, required)
        peer = "auto_fit and passivity_enforce"
        yield Result("The same", peer, ours.seconds, enforced.seconds)
        yield Result("Its poles", peer, ours.poles, enforced.poles, unit="poles")
        yield Result("Its error", peer, ours.error, enforced.error, unit="in S")
        yield Result("Its largest gain", peer, ours.gain, enforced.gain, unit="in S")
    memory = command_cost([sys.executable, "-c", _FIT_ONE, str(_ARRAYS / _EIGHT)])[1]
    yield Result(f"Memory of a process that fits {_EIGHT}", "1 GB", memory, 1e9 / 2**20, 1, "MiB")


def compared(data: Block) -> tuple[Outcome, Outcome, Outcome]:
    """Ours, scikit-rf's bare fit, and that fit after its enforcement."""
    network = skrf.Network(f=data.frequencies, s=data.s, z0=data.z0[0], f_unit="Hz")
    theirs = VectorFitting(network)

    def afresh() -> None:
        cached_fit.cache_clear()
        fit_model(data)

    def their_outcome(seconds: float) -> Outcome:
        def s_at(frequencies: np.ndarray) -> np.ndarray:
            ports = range(data.ports)
            entries = [[theirs.get_model_response(j, k, frequencies) for k in ports] for j in ports]
            return np.transpose(entries, (2, 0, 1))

        return Outcome.of(s_at, data, int(theirs.get_model_order(theirs.poles)), seconds)

    with warnings.catch_warnings(action="ignore"):
        our_time, bare_time = cpu_seconds_in_turn([afresh, theirs.auto_fit], repeats=3)
        bare, start = their_outcome(bare_time), time.process_time()
        theirs.passivity_enforce()
        enforced = their_outcome(bare_time + time.process_time() - start)
    model = fit_model(data).model
    return Outcome.of(model.at, data, model.order, our_time), bare, enforced


if __name__ == "__main__":
    print("Poles, error, largest gain and CPU time\n\n| File | tlsynth | auto_fit | and passivity_enforce |")
    print("|---" * 4 + "|")
    with threadpool_limits(1):
        for name in sys.argv[1:]:
            print(
                f"| {Path(name).name} |",
                *(f"{one} |" for one in compared(read_touchstone(name).block)),
                flush=True,
            )
