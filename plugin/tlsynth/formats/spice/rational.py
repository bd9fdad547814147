"""A rational model as resistors, capacitors, voltage-controlled current sources and lines.

Each port is its reference resistance beside a source of twice the outgoing wave. The waves and the model's
states are the voltages of nodes with 1 ohm to ground, so a source's value is simply its coefficient. A state
has a capacitor too. Every node has a path to ground, and no inductor or voltage source can form a loop.
"""

from collections.abc import Callable, Iterator, Sequence
from math import pi

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import GROUND, Capacitor, Line, Resistor
from tlsynth.formats.spice.primitives import Primitive, Vccs
from tlsynth.macromodel.fractions import state_matrices
from tlsynth.macromodel.rational_model import RationalModel

__all__ = ["rational_cards"]

Placed = tuple[Primitive, tuple[str, ...]]

_NEGLIGIBLE = 1e-14


def rational_cards(
    model: RationalModel, nodes: Sequence[str], new_node: Callable[[], str]
) -> Iterator[Placed]:
    """Primitives, each with its nodes, that put `model` between `nodes` and ground."""
    a, b = state_matrices(model.poles)
    # The model's terms for each port: its incident wave, and then the states that this wave drives.
    term_nodes = [[new_node() for _ in model.coefficients] for _ in nodes]
    for incident, *states in term_nodes:
        for k, state in enumerate(states):
            damping = -a[k, k]
            yield Capacitor(1 / (2 * pi * damping)), (state, GROUND)
            gains = np.append(b[k], np.where(np.arange(len(states)) == k, 0, a[k])) / damping
            yield from _sum(state, [incident, *states], gains)

    for port, (node, z0, delay) in enumerate(zip(nodes, model.z0, model.delays, strict=True)):
        inner, outgoing = new_node() if delay else node, new_node()
        if delay:
            yield Line(z0, delay), (node, GROUND, inner, GROUND)
        yield Resistor(z0), (inner, GROUND)
        yield Vccs(float(2 / z0)), (GROUND, inner, outgoing, GROUND)
        yield from _sum(term_nodes[port][0], [inner, outgoing], np.array([1.0, -1.0]))
        gains = model.coefficients[:, port, :] * np.sqrt(z0 / model.z0)  # S relates power waves, not volts
        yield from _sum(outgoing, [term for row in term_nodes for term in row], gains.T.ravel())


def _sum(node: str, sources: Sequence[str], gains: FloatArray) -> Iterator[Placed]:
    yield Resistor(1.0), (node, GROUND)
    for k in np.flatnonzero(np.abs(gains) > _NEGLIGIBLE).tolist():
        yield Vccs(float(gains[k])), (GROUND, node, sources[k], GROUND)
