"""Designs with any S-matrix, so that every entry can differ and a test can tell which one was read."""

import numpy as np

from tlsynth import Circuit, Design
from tlsynth.circuit import Block

F0 = 1e9


def wave(magnitude, degrees=0.0):
    return magnitude * np.exp(1j * np.radians(degrees))


def design_with(s):
    """The same `s[out][in]` at every frequency around F0. Its ports are p1, p2 and so on."""
    ports = [f"p{k}" for k in range(1, len(s) + 1)]
    circuit = Circuit(ports)
    circuit.add(Block([0.9 * F0, 1.1 * F0], [s, s]), *ports)
    return Design(circuit, F0)
