"""Waves in time from S-parameters, by a numerical inverse Laplace transform.

S is solved a little to the right of the frequency axis. That damps every response, so that even a network
that rings for ever fits into one period of an FFT; the damping is then undone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, pi, sqrt

import networkx as nx
import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import GROUND, Circuit, CoupledLines, Element, Line

__all__ = ["Pulse", "step_timing", "time_response", "transit_time"]

_REACH = 6.0  # standard deviations; a Gaussian and its spectrum are both below 2e-8 beyond
_DAMPING = 12.0  # nepers over one period of the FFT, which leaves 6e-6 to wrap around
_SAMPLES_PER_WIDTH = 8
_RISE_PER_WIDTH = 2.563  # from 10 to 90 %


@dataclass(frozen=True)
class Pulse:
    """A Gaussian of height 1 whose standard deviation is `width` seconds, or the step of height 1 that it
    integrates to."""

    width: float
    is_step: bool = False

    @property
    def centre(self) -> float:
        return _REACH * self.width

    @property
    def rise(self) -> float:
        """The step's time from 10 to 90 %."""
        return _RISE_PER_WIDTH * self.width

    def transform(self, s: np.ndarray) -> np.ndarray:
        unit_area = np.exp((s * self.width) ** 2 / 2 - s * self.centre)
        return unit_area / s if self.is_step else unit_area * self.width * sqrt(2 * pi)


def time_response(
    transfer: Callable[[ComplexArray], ComplexArray], pulse: Pulse, duration: float
) -> tuple[FloatArray, FloatArray]:
    """Even times from 0 to just past `duration`, and the response to `pulse` along its first axis.

    `transfer` takes complex frequencies in Hz, and gives an array with one row for each.
    """
    period = 2 * duration
    damping = _DAMPING / period
    harmonics = np.arange(ceil(_REACH * period / (2 * pi * pulse.width)) + 1)
    s: np.ndarray = damping + 2j * pi * harmonics / period
    spectrum = np.moveaxis(transfer(s / (2j * pi)), 0, -1) * pulse.transform(s)
    samples = 2 * ceil(_SAMPLES_PER_WIDTH * duration / pulse.width)
    times = np.arange(samples // 2 + 2) * period / samples
    damped = np.fft.irfft(spectrum, samples)[..., : len(times)] * samples / period
    return times, np.moveaxis(damped * np.exp(damping * times), -1, 0)


def transit_time(circuit: Circuit) -> float:
    """Seconds for a wave from port 1 to cross every line that it can reach."""
    graph = nx.Graph(circuit.graph)
    graph.remove_node(f"net:{GROUND}")
    delays = {f"element:{part.name}": _delay(part.element) for part in circuit.parts}
    arrivals = nx.single_source_dijkstra_path_length(
        graph,
        f"port:{circuit.ports[0].name}",
        weight=lambda a, b, _: (delays.get(a, 0) + delays.get(b, 0)) / 2,
    )
    return max(*(time + delays.get(node, 0) / 2 for node, time in arrivals.items()), *delays.values())


def step_timing(transit: float, f0: float) -> tuple[Pulse, float]:
    """A step that is sharp enough to tell quarter-wave lines apart, and the seconds to follow it for."""
    span = max(3 / f0, 6 * transit)
    step = Pulse(max(1 / (25 * f0), span / 400), is_step=True)
    return step, step.centre + span


def _delay(element: Element) -> float:
    if isinstance(element, CoupledLines):
        return element.modes()[1][0].delay
    return element.delay if isinstance(element, Line) else 0.0
