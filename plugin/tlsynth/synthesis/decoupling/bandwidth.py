"""The bands of a decoupled array, measured with the general solver."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tlsynth.analysis.bands import Band, find_band
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import NodalSystem
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED

__all__ = ["DecoupledArray"]

_ISOLATED = 10 ** (-20 / 20)


class DecoupledArray:
    """A design with its `load` attached. A `port` is counted from 0, and None means all of them."""

    def __init__(self, design: DesignRecord, load: Block) -> None:
        self._f0, self._load, system = design.f0, load, NodalSystem(design.circuit)
        # Every band is sought along the same first steps.
        self._cached = lru_cache(64)(lambda frequencies: system.sweep(np.frombuffer(frequencies), load))

    def s(self, frequencies: FloatArray) -> ComplexArray:
        return self._cached(frequencies.tobytes())

    def band(self) -> Band | None:
        """Where the worst excitation reflects at most -10 dB."""
        return self._band(_worst_reflection, MATCHED)

    def return_loss_band(self, port: int | None = None) -> Band | None:
        return self._band(lambda s: _at(np.abs(s.diagonal(axis1=1, axis2=2)), port), MATCHED)

    def coupling_band(self, port: int | None = None) -> Band | None:
        others = 1 - np.eye(self._load.ports)
        return self._band(lambda s: _at((np.abs(s) * others).max(axis=1), port), _ISOLATED)

    def worst_between(self, low: float, high: float) -> float:
        """The largest reflection of any excitation in a band."""
        samples = self._load.frequencies
        samples = samples[(samples > low) & (samples < high)]  # the data have a kink at each
        grid = np.union1d(np.linspace(low, high, 601), samples[:: len(samples) // 2000 + 1])
        values = _worst_reflection(self.s(grid))
        peak = int(values.argmax())
        closer = np.linspace(grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)], 33)
        return float(max(values[peak], _worst_reflection(self.s(closer)).max()))

    def _band(self, measure: Callable[[ComplexArray], FloatArray], limit: float) -> Band | None:
        low, high = float(self._load.frequencies[0]), min(float(self._load.frequencies[-1]), 3 * self._f0)
        return find_band(lambda f: measure(self.s(f)), limit, self._f0, low, high)


def _worst_reflection(s: ComplexArray) -> FloatArray:
    return np.linalg.norm(s, 2, axis=(1, 2))


def _at(by_port: FloatArray, port: int | None) -> FloatArray:
    return by_port.max(axis=1) if port is None else by_port[:, port]
