"""Tabulated S-parameters as ngspice cards, exact in AC analysis.

Each port is its reference resistance behind a source of twice the outgoing wave. That wave is a sum of
incident waves weighted by `pwl(hertz, ...)` tables. The imaginary parts need each incident wave in
quadrature: the voltage across an inductor that the wave drives, divided by frequency.
"""

from collections.abc import Iterator, Sequence
from math import pi, sqrt

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block
from tlsynth.formats.spice.safe_text import number

__all__ = ["table_lines"]

_PAIRS_PER_LINE = 3


def table_lines(name: str, block: Block, nodes: Sequence[str]) -> Iterator[str]:
    """Cards that put `block` between `nodes` and ground. `name` keeps their own names unique."""
    scale = float(f"{max(block.frequencies[-1], 1.0):.0e}")
    for k, (node, z0) in enumerate(zip(nodes, block.z0, strict=True), 1):
        tag = f"{name}_{k}"
        yield f"R_{tag} {node} s_{tag} {number(z0)}"
        yield f"E_{tag} s_{tag} 0 b_{tag} 0 {number(2 * sqrt(z0))}"
        yield f"Rb_{tag} b_{tag} 0 1"
        yield f"Ga_{tag} 0 a_{tag} {node} 0 {number(1 / sqrt(z0))}"
        yield f"Gb_{tag} a_{tag} 0 b_{tag} 0 1"
        yield f"Ra_{tag} a_{tag} 0 1"
        yield f"Gq_{tag} 0 q_{tag} a_{tag} 0 1"
        yield f"Lq_{tag} q_{tag} 0 {number(1 / (2 * pi * scale))}"
        for j, column in enumerate(block.s[:, k - 1, :].T, 1):
            if column.real.any():
                yield from _table(
                    f"Br_{tag}_{j} 0 b_{tag}", block.frequencies, column.real, f"v(a_{name}_{j})"
                )
            if column.imag.any():
                quadrature = f"v(q_{name}_{j})*{number(scale)}/max(hertz,1e-3)"
                yield from _table(f"Bi_{tag}_{j} 0 b_{tag}", block.frequencies, column.imag, quadrature)


def _table(card: str, frequencies: FloatArray, values: FloatArray, wave: str) -> Iterator[str]:
    # ngspice would extrapolate the end slopes, down to the 0 Hz of its operating point; hold them instead.
    ends = (-1.0, values[0]), (2 * frequencies[-1] + 1, values[-1])
    inner = zip(frequencies, values, strict=True) if np.ptp(values) else ()
    pairs = [f"{number(f)},{number(value)}" for f, value in (ends[0], *inner, ends[1])]
    # The table comes first: ngspice rounds every number to 11 digits unless the expression starts with pwl.
    yield f"{card} I=pwl(hertz,"
    for start in range(0, len(pairs), _PAIRS_PER_LINE):
        is_last = start + _PAIRS_PER_LINE >= len(pairs)
        yield "+ " + ", ".join(pairs[start : start + _PAIRS_PER_LINE]) + (f")*{wave}" if is_last else ",")
