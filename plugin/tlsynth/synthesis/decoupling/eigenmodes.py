"""What an array allows: each eigenmode's efficiency and Q, and the bandwidth that follows from them.

An eigenmode is an excitation that the array accepts a stationary share of: a singular vector of S.
Behind a frequency-independent match, a resonance of quality Q reflects Q |df / f|. So Q is the slope of S
against log f, scaled by the accepted power, which is the same in every reference impedance.
"""

from math import log, pi, sqrt
from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table
from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import Block
from tlsynth.synthesis.decoupling.load import LEAST_ACCEPTED

__all__ = ["MATCHED", "Eigenmodes", "eigenmode_figures", "eigenmode_table", "eigenmodes", "single_tuned"]

MATCHED = 10 ** (-10 / 20)  # the reflection at the edges of a band
_ASSUMPTION = "assumes one resonance per mode"


class Eigenmodes(NamedTuple):
    """Least efficient first. `worst_q` is that of the worst mixture of the modes."""

    efficiency: list[float]
    q: list[float | None]
    worst_q: float | None


def eigenmodes(load: Block, f0: float) -> Eigenmodes:
    """A Q is None where the data hold no slope, or the mode accepts no power."""
    left, sigma, right = np.linalg.svd(load.at(f0)[0])
    accepted = 1 - sigma**2
    is_passive = accepted > LEAST_ACCEPTED
    if len(load.frequencies) == 1 or f0 == 0:
        return Eigenmodes(accepted.tolist(), [None] * load.ports, None)
    scale = np.where(is_passive, accepted, 1) ** -0.5
    slope = scale[:, None] * (left.conj().T @ _slope(load, f0) @ right.conj().T) * scale
    # What a mode sheds into the others off f0 is reflected too, so its whole column counts.
    q = np.linalg.norm(slope[is_passive], axis=0)
    worst = float(np.linalg.norm(slope, 2)) if is_passive.all() else None
    return Eigenmodes(
        accepted.tolist(), [float(x) if ok else None for x, ok in zip(q, is_passive, strict=True)], worst
    )


def _slope(load: Block, f0: float) -> ComplexArray:
    """dS / d(ln f), from a parabola through the nearest samples. Dense data lend more, against noise."""
    offsets = load.frequencies / f0 - 1
    near = np.argsort(np.abs(offsets), kind="stable")[:101]
    has_moved = np.abs(load.s[near] - load.at(f0)).max(axis=(1, 2)) > 0.05
    near = near[: max(3, int(np.argmax([*(has_moved | (np.abs(offsets[near]) > 0.01)), True])))]
    span = np.abs(offsets[near]).max()
    powers = np.vander(offsets[near] / span, min(3, len(near)), increasing=True)
    return np.tensordot(np.linalg.pinv(powers)[1], load.s[near], axes=1) / span


def single_tuned(q: float) -> float:
    """The fractional band at -10 dB of one resonance that is matched at f0."""
    return 2 * MATCHED / sqrt(1 - MATCHED**2) / max(q, 1e-9)


def _bode_fano_percent(q: float | None) -> float | None:
    """None below a Q of 2, where the narrow-band formula means nothing."""
    return None if q is None or q < 2 else 100 * pi / (q * log(1 / MATCHED))


def eigenmode_table(modes: Eigenmodes) -> Table:
    columns = [
        Column("mode", "Mode"),
        Column("efficiency_percent", "Efficiency", "%"),
        Column("q", "Q"),
        Column("bode_fano_percent", "Bode-Fano band", "%"),
    ]
    rows = [
        (number, 100 * efficiency, _rounded(q), _bode_fano_percent(q))
        for number, (efficiency, q) in enumerate(zip(modes.efficiency, modes.q, strict=True), 1)
    ]
    note = f"Efficiency is the power accepted with no network. The band is at -10 dB, and {_ASSUMPTION}."
    return Table("eigenmodes", "Eigenmodes of the load at f0", columns, rows, note)


def eigenmode_figures(modes: Eigenmodes) -> list[Figure]:
    q, why = modes.worst_q, ""
    if q is None:
        is_passive = min(modes.efficiency) > LEAST_ACCEPTED
        why = "needs data around f0" if is_passive else "a mode is active or totally reflecting"
    bound = _bode_fano_percent(q)
    basis = why or ("the load is not resonant" if bound is None else f"at -10 dB; {_ASSUMPTION}")
    return [
        Figure("worst_q", "Worst Q of the load", _rounded(q), "", why),
        Figure("bode_fano_percent", "Bode-Fano estimate of the band", bound, "%", basis),
    ]


def _rounded(q: float | None) -> float | None:
    """A slope between samples is good to a few digits."""
    return None if q is None else float(f"{round(q, 3):.4g}")
