"""A circuit as scalar branches, so that its nodal admittance is U diag(y) U^T.

A line is two branches: its ends in phase, y = tanh(g/2) / 2Z, and in antiphase, y = coth(g/2) / 2Z, where
g is its complex length. Coupled lines are one such pair per mode. A line that is a whole number of half
waves thus shows up as one very large y, which the solver can treat with care.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import GROUND, Block, Capacitor, Circuit, CoupledLines, Element, Inductor, Line, Resistor
from tlsynth.circuit.loss import complex_nepers_of
from tlsynth.circuit.topology import floating_islands

__all__ = ["Branches", "line_admittances", "lumped_admittance"]

# Stands in for zero in a denominator. The solver caps the admittances that result.
_TINY = 1e-100

# A branch's voltage as a weighted sum of node voltages.
Weights = list[tuple[int, float]]


def line_admittances(z0: FloatArray, radians: np.ndarray, nepers: ComplexArray | None = None) -> ComplexArray:
    """In-phase, then antiphase admittances of lines, joined along the last axis."""
    if nepers is None:
        tangent = np.tan(radians / 2)
        tangent[tangent == 0] = _TINY
        return 1j * np.concatenate([tangent * (0.5 / z0), (-0.5 / z0) / tangent], axis=-1)
    half = (nepers + 1j * radians) / 2
    damping, tangent = np.tanh(half.real) + _TINY, np.tan(half.imag)
    tanh = (damping + 1j * tangent) / (1 + 1j * damping * tangent)
    return np.concatenate([tanh * (0.5 / z0), (0.5 / z0) / tanh], axis=-1)


def lumped_admittance(element: Element, values: FloatArray, omega: FloatArray | float) -> np.ndarray:
    """Of a resistor, inductor or capacitor like `element`, with each of `values` in place of its own."""
    if not isinstance(element, Inductor | Capacitor):
        return 1 / values + 0j
    ideal = 1j * omega * values if isinstance(element, Capacitor) else -1j / (omega * values + _TINY)
    return element.loss.admittance(ideal, omega) if element.loss else ideal


@dataclass
class Branches:
    """Branch order: `lines` in phase, `lines` in antiphase, `lumped`, then the port terminations.

    `lines` and `lumped` follow the order of the circuit's parts; coupled lines give one line per mode.
    """

    nodes: int
    weights: list[Weights]
    lines: list[Line]
    lumped: list[Resistor | Inductor | Capacitor]
    port_z0: FloatArray
    blocks: list[tuple[Block, list[Weights]]]

    @classmethod
    def of(cls, circuit: Circuit) -> "Branches":
        nets, parts, ports = circuit.nets, circuit.parts, circuit.ports
        limits.require_within("nets", len(nets), limits.NETS)
        tied = {GROUND, *(island[0] for island in floating_islands(nets, parts, ports))}
        node = {net: index for index, net in enumerate(net for net in nets if net not in tied)}

        def weigh(names: Iterable[str], gains: Iterable[float]) -> Weights:
            return [(node[net], gain) for net, gain in zip(names, gains, strict=True) if net in node]

        lines, lumped, blocks = [], [], []
        in_phase, antiphase, across = [], [], []
        for _, element, pins in parts:
            if isinstance(element, Line):
                lines.append(element)
                in_phase.append(weigh(pins, (1, -1, 1, -1)))
                antiphase.append(weigh(pins, (1, -1, -1, 1)))
            elif isinstance(element, CoupledLines):
                vectors, modes = element.modes()
                lines.extend(modes)
                for row in np.linalg.inv(vectors):
                    in_phase.append(weigh(pins, [*row, *row]))
                    antiphase.append(weigh(pins, [*row, *-row]))
            elif isinstance(element, Block):
                blocks.append((element, [weigh([net], [1]) for net in pins]))
            else:
                lumped.append(element)
                across.append(weigh(pins, (1, -1)))
        across += [weigh((port.plus, port.minus), (1, -1)) for port in ports]
        port_z0 = np.array([port.z0 for port in ports])
        return cls(len(node), in_phase + antiphase + across, lines, lumped, port_z0, blocks)

    def admittances(self, frequencies: np.ndarray) -> ComplexArray:
        """Every branch's admittance in siemens, shape (frequencies, branches). Frequencies may be complex."""
        omega = 2 * np.pi * frequencies
        nepers = None
        if any(line.loss for line in self.lines):
            nepers = complex_nepers_of([line.loss for line in self.lines], frequencies)
        z0 = np.array([line.z0 for line in self.lines])
        columns = [line_admittances(z0, np.outer(omega, [line.delay for line in self.lines]), nepers)]
        for element in self.lumped:
            value, *_ = vars(element).values()
            columns.append(lumped_admittance(element, np.full(len(omega), value), omega)[:, None])
        terminations = np.broadcast_to(1 / self.port_z0, (len(omega), len(self.port_z0)))
        return np.concatenate([*columns, terminations], axis=1)
