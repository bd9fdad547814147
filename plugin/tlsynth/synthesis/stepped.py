"""Exact quarter-wave impedance steps, maximally flat or of equal ripple.

n sections between two resistances reflect |S11/S21| = k F(cos theta), where k belongs to the bare step
and F is x^n or a Chebyshev polynomial scaled to F(1) = 1. That fixes S11 as a ratio of polynomials in the
round-trip delay, from which the steps are peeled one at a time.
"""

from collections.abc import Sequence
from math import acosh, cosh, pi, sin, sqrt

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Circuit, Line, Sweep

__all__ = ["add_steps", "band_edge", "null_cosines", "step_impedances", "wide_sweep", "worst_reflection"]


def band_edge(bandwidth_percent: float | None) -> float:
    """cos(theta) at the lower edge of a band around the quarter wave. No band, 0, means maximally flat."""
    return sin(pi / 400 * (bandwidth_percent or 0))


def null_cosines(sections: int, edge: float) -> FloatArray:
    """cos(theta) wherever the steps are perfectly matched."""
    return edge * np.sin(pi * np.arange(1 - sections, sections, 2) / (2 * sections))


def _bare(ratio: float) -> float:
    return abs(ratio - 1) / (2 * sqrt(ratio))


def worst_reflection(ratio: float, sections: int, edge: float, *, flat: bool = False) -> float:
    """The largest reflection in the band."""
    k = _bare(ratio) * (edge**sections if flat else 1 / cosh(sections * acosh(1 / edge)))
    return k / sqrt(1 + k * k)


def step_impedances(source: float, load: float, sections: int, edge: float = 0.0) -> list[float]:
    """The lines from `source` to `load`: Chebyshev up to `edge`, or maximally flat without one."""
    ratio = load / source
    if abs(ratio - 1) < 1e-12:
        return [source] * sections
    angles = pi * (2 * np.arange(sections) + 1) / (2 * sections)
    if edge:
        spread = np.arcsinh(cosh(sections * acosh(1 / edge)) / _bare(ratio)) / sections
        pole_cosines = edge * np.cos(angles + 1j * spread)
    else:
        pole_cosines = _bare(ratio) ** (-1 / sections) * np.exp(1j * angles)
    # With w = exp(2j theta), each pole stands for a pair w, 1/w. The causal one is inside the unit circle.
    root = np.sqrt(pole_cosines**2 - 1)
    outer = np.where(np.abs(pole_cosines + root) > 1, pole_cosines + root, pole_cosines - root)
    poles = outer**-2.0
    forward = np.poly(poles).real
    backward = np.poly(np.exp(2j * np.arccos(null_cosines(sections, edge)))).real
    backward *= (ratio - 1) / (ratio + 1) * forward.sum() / backward.sum()

    half = [source]
    for _ in range(sections // 2):
        step = backward[0] / forward[0]
        half.append(float(half[-1] * (1 + step) / (1 - step)))
        forward, backward = (forward - step * backward)[:-1], (backward - step * forward)[1:]
    middle = [sqrt(source * load)] if sections % 2 else []
    return [*half[1:], *middle, *(source * load / z for z in half[:0:-1])]


def add_steps(circuit: Circuit, impedances: Sequence[float], f0: float, start: str, end: str) -> list[str]:
    """Run quarter-wave lines from `start` to `end`, and return the net after each."""
    nets = [*(circuit.new_net() for _ in impedances[1:]), end]
    for z, near, far in zip(impedances, [start, *nets], nets, strict=False):
        circuit.add(Line.quarter_wave(z, f0), near, far)
    return nets


def wide_sweep(f0: float, sections: int) -> Sweep:
    """A sweep that shows the whole band of a design with so many sections."""
    return Sweep(0.5 * f0, 1.5 * f0) if sections == 1 else Sweep(0.02 * f0, 1.98 * f0, 197)
