"""What can be read from the S-matrices of many samples. Each measure gives figures as [sample, figure]."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import db
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block
from tlsynth.solver.nodal import attach_load

__all__ = [
    "Entries",
    "SolvedSamples",
    "delivered_percent",
    "level_errors",
    "level_spread",
    "levels",
    "losses",
    "phase_spread",
    "total_loss",
]

Entries = list[tuple[int, int]]  # of S, as (out, in), counted from 0


class SolvedSamples(NamedTuple):
    """S[sample, out, in] at one frequency: of the `network` alone, and as `s` with any `load` attached."""

    network: ComplexArray
    s: ComplexArray
    load: ComplexArray | None = None

    @classmethod
    def of(cls, network: ComplexArray, array: Block | None, frequency: float) -> "SolvedSamples":
        if array is None:
            return cls(network, network)
        load = array.at(frequency)[0]
        return cls(network, attach_load(network, load), load)

    def waves(self, entries: Entries) -> ComplexArray:
        outs, ins = np.transpose(entries)
        return self.s[:, outs, ins]


def levels(entries: Entries, solved: SolvedSamples) -> FloatArray:
    return db(solved.waves(entries))


def losses(entries: Entries, solved: SolvedSamples) -> FloatArray:
    return -levels(entries, solved)


def total_loss(entries: Entries, solved: SolvedSamples) -> FloatArray:
    return -db(np.linalg.norm(solved.waves(entries), axis=1, keepdims=True))


def level_errors(entries: Entries, aim_db: ArrayLike, solved: SolvedSamples) -> FloatArray:
    return np.abs(levels(entries, solved) - np.asarray(aim_db))


def level_spread(entries: Entries, aim_db: ArrayLike, solved: SolvedSamples) -> FloatArray:
    """From the weakest entry to the strongest, once each has its aim taken off."""
    return np.ptp(levels(entries, solved) - np.asarray(aim_db), axis=1, keepdims=True)


def phase_spread(entries: Entries, aim_deg: ArrayLike, solved: SolvedSamples) -> FloatArray:
    """The shortest arc that holds all the phases, once each has its aim taken off."""
    phases = np.sort((np.angle(solved.waves(entries), deg=True) - np.asarray(aim_deg)) % 360, axis=1)
    gaps = np.diff(phases, axis=1, append=phases[:, :1] + 360)
    return 360 - gaps.max(axis=1, keepdims=True)


def delivered_percent(solved: SolvedSamples) -> FloatArray:
    """Into the antennas, for each eigenmode."""
    assert solved.load is not None
    return 100 * mode_powers(delivered_power(solved.network, solved.load))
