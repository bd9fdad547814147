"""Each part's voltage, current and dissipation when the circuit carries power.

Waves are rms, in root watts, so that a wave of 10 into a port is 100 W available there.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Block, Circuit, CoupledLines, Line
from tlsynth.solver.branches import Branches, Weights
from tlsynth.solver.nodal import as_frequencies

__all__ = ["PartResponse", "Stress", "part_responses", "require_power"]

_MOST_WATTS = 1e7
_NEARLY_SINGULAR = 1e9  # the response to an arbitrary drive of about 1
_NEGLIGIBLE = 1e-12  # of the incident power; less is rounding


class Stress(NamedTuple):
    """Rms volts and amperes, and watts of heat, at each frequency. A line has those of its higher end."""

    volts: FloatArray
    amperes: FloatArray
    watts: FloatArray


@dataclass(frozen=True)
class PartResponse:
    """Voltage across a part and current into it, as [frequency, end, driven port] for a wave of 1."""

    voltage: ComplexArray
    current: ComplexArray

    def driven_by(self, waves: ArrayLike) -> Stress:
        """With these `waves` into the first ports at once, and none into the rest.

        Waves given as [..., frequency, port] give figures as [..., frequency].
        """
        a = np.atleast_1d(waves)
        v, i = ((x[..., : a.shape[-1]] @ a[..., None])[..., 0] for x in (self.voltage, self.current))
        watts, incident = (v * i.conj()).real.sum(axis=-1), np.sum(np.abs(a) ** 2, axis=-1)
        return Stress(np.abs(v).max(axis=-1), np.abs(i).max(axis=-1), _cleaned(watts, incident))

    def at_worst(self, watts: float) -> Stress:
        """Each figure for the way of sharing `watts` among the driven ports that makes it greatest."""
        v, i = (np.linalg.norm(x, axis=2).max(axis=1) * np.sqrt(watts) for x in (self.voltage, self.current))
        power = adjoint(self.current) @ self.voltage
        return Stress(v, i, _cleaned(watts * np.linalg.eigvalsh(power + adjoint(power))[:, -1] / 2, watts))


def require_power(power: object) -> float:
    watts = require_positive("`power`", power)
    if watts > _MOST_WATTS:
        raise InputError(f"`power` of {watts:g} W is absurd; check the units, as in 100W")
    return watts


def part_responses(
    circuit: Circuit,
    frequencies: ArrayLike,
    load: Block | None = None,
) -> dict[str, PartResponse]:
    """For each line, resistor, inductor and capacitor, by its name.

    `load` is on the last ports, and the others can be driven.
    """
    f = as_frequencies(frequencies)
    branches = Branches.of(circuit)
    ports = len(branches.port_z0)
    driven = ports - (load.ports if load else 0)
    ends = np.zeros((len(f), ports, ports), dtype=complex)
    if load:
        ends[:, driven:, driven:] = load.at(f)
    voltage, current = _branch_solution(branches, f, ends, driven)

    responses, lines = {}, len(branches.lines)
    line, lumped = 0, 2 * lines
    for name, element, _ in circuit.parts:
        if isinstance(element, CoupledLines):
            line += element.conductors
        elif isinstance(element, Line):  # its branches are the sum and the difference of its ends
            pair, to_ends = [line, lines + line], np.array([[1, 1], [1, -1]])
            responses[name] = PartResponse(to_ends @ voltage[:, pair] / 2, to_ends @ current[:, pair])
            line += 1
        elif not isinstance(element, Block):
            responses[name] = PartResponse(voltage[:, [lumped]], current[:, [lumped]])
            lumped += 1
    return responses


def _branch_solution(
    branches: Branches, f: FloatArray, ends: ComplexArray, driven: int
) -> tuple[ComplexArray, ComplexArray]:
    """Voltages and currents as [frequency, branch, driven port].

    The currents are unknowns beside the node voltages, so a half-wave line or a short needs no special care.
    Each branch adds one equation, on_voltage v + on_current i = drive.
    """
    weights = [*branches.weights, *(pin for _, pins in branches.blocks for pin in pins)]
    incidence = _incidence(branches.nodes, weights)
    sparse_incidence = csc_array(incidence)
    level = float(branches.port_z0.mean())  # currents are solved times this, to balance the equations
    own = len(branches.weights) - len(branches.port_z0)
    multiports = [(ends, branches.port_z0), *((block.at(f), block.z0) for block, _ in branches.blocks)]
    drive = np.eye(branches.nodes + len(weights), driven, -branches.nodes - own)
    solutions = []
    for k, y in enumerate(branches.admittances(f)[:, :own] * level):
        scale = np.pad(1 / np.maximum(np.abs(y), 1), (0, len(weights) - own))
        on_voltage, on_current = np.diag(np.pad(y, (0, len(weights) - own)) * scale), np.diag(-scale + 0j)
        start = own
        for s, z0 in multiports:  # the wave that it sends out, less its S times the wave into it
            pins, eye = slice(start, start + len(z0)), np.eye(len(z0))
            on_voltage[pins, pins] = (eye - s[k]) / (2 * np.sqrt(z0))
            on_current[pins, pins] = -(eye + s[k]) * np.sqrt(z0) / (2 * level)
            start = pins.stop
        matrix = np.block(
            [[np.zeros((branches.nodes,) * 2), incidence], [(sparse_incidence @ on_voltage.T).T, on_current]]
        )
        solutions.append(_solved(matrix, drive))
    nodes, currents = np.split(np.array(solutions), [branches.nodes], axis=1)
    return incidence.T @ nodes, currents / level


def _solved(matrix: ComplexArray, drive: FloatArray) -> np.ndarray:
    """A loop of shorts may carry any current. The least is taken, which is slower to find."""
    from scipy.sparse.linalg import splu

    with suppress(RuntimeError):  # exactly singular
        factors = splu(csc_array(matrix))
        if np.abs(factors.solve(np.cos(np.arange(len(matrix))) + 0j)).max() < _NEARLY_SINGULAR:
            return factors.solve(drive + 0j)
    return np.linalg.lstsq(matrix, drive, rcond=1e-13)[0]


def _incidence(nodes: int, branches: list[Weights]) -> FloatArray:
    matrix = np.zeros((nodes, len(branches)))
    for column, weights in enumerate(branches):
        for node, gain in weights:
            matrix[node, column] += gain
    return matrix


def _cleaned(watts: FloatArray, incident: FloatArray | float) -> FloatArray:
    return np.where(watts > _NEGLIGIBLE * incident, watts, 0.0)
