"""A network that is exact at f0 for any passive load, and inside any impedance window.

With the load's admittance G + jB, lines between the antennas cancel B. Lines from the radios with mutual
susceptances C, where C^T C = G, then turn G into the identity: C G^-1 C^T = I. A Cholesky factor for C
needs fewest lines.
"""

from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.synthesis.decoupling.search.problem import Problem, admittance_of
from tlsynth.synthesis.decoupling.search.wiring import LONGEST, OPEN, SHORT, SHORTEST, Wire, Wiring

__all__ = ["FedLoad", "construct", "stub_for"]

_QUARTER = np.pi / 2


class FedLoad(NamedTuple):
    """The load behind a chain of lines from each antenna: the lines, their last nodes, and the admittance
    matrix there. Nodes from 3N on are used, so that those from 2N are free for the caller."""

    wires: list[Wire]
    hubs: list[int]
    load: ComplexArray

    @classmethod
    def of(cls, problem: Problem) -> "FedLoad":
        """Behind the user's own feeds, if there are any."""
        n = problem.antennas
        bare = cls([], list(range(n, 2 * n)), admittance_of(problem.load.at(1.0)[0]))
        return bare.behind(np.ones(n), np.array(problem.feeds or [0.0] * n), is_fixed=True)

    def behind(self, admittance: FloatArray, radians: FloatArray, *, is_fixed: bool = False) -> "FedLoad":
        """With one more line on each antenna. A line of no length is left out."""
        wires, hubs = list(self.wires), list(self.hubs)
        for k in np.flatnonzero(radians):
            hub = 3 * len(hubs) + len(wires)
            wires.append(Wire(hub, hubs[k], admittance[k], radians[k], is_fixed))
            hubs[k] = hub
        cos, sin = np.cos(radians), np.sin(radians)
        voltage = np.diag(cos) + 1j * (sin / admittance)[:, None] * self.load
        current = 1j * np.diag(sin * admittance) + cos[:, None] * self.load
        seen = np.linalg.solve(voltage.T, current.T)
        return FedLoad(wires, hubs, (seen + seen.T) / 2)

    def susceptances(self, order: np.ndarray) -> FloatArray:
        """The matrix, radios first, that matches this load. Each radio is joined to its own antenna and to
        those after it in `order`."""
        coupling, ordered = np.empty_like(self.load.real), np.ix_(order, order)
        coupling[ordered] = np.linalg.cholesky(self.load.real[ordered]).T
        return np.block([[np.zeros_like(coupling), coupling], [coupling.T, -self.load.imag]])


def stub_for(node: int, susceptance: float, admittance: float) -> Wire:
    """The shortest practical stub with this susceptance."""
    opened = float(np.arctan(susceptance / admittance))
    lengths = {OPEN: opened, SHORT: opened + _QUARTER}
    lengths = {end: SHORTEST + (length - SHORTEST) % np.pi for end, length in lengths.items()}
    end = min(lengths, key=lengths.__getitem__)
    return Wire(node, end, admittance, lengths[end])


def construct(problem: Problem) -> Wiring:
    """Exact on ideal lines. It ignores `max_lines`, and is narrow in band."""
    n, weakest, strongest = problem.antennas, problem.weakest, problem.strongest
    fed = FedLoad.of(problem)
    wires, matrix = list(fed.wires), fed.susceptances(np.arange(n))
    # What is left out must be small beside the conductance of the mode that radiates least.
    negligible = 1e-5 / n * min(1.0, np.linalg.norm(matrix[:n, n:], -2) ** 2)
    nodes, shunts, junction = [*range(n), *fed.hubs], matrix.diagonal().copy(), 4 * n
    for a, b in zip(*np.nonzero(np.abs(np.triu(matrix, 1)) > negligible), strict=True):
        mutual = matrix[a, b]
        if weakest <= abs(mutual) <= strongest / np.sin(SHORTEST):
            # A line gives y / sin(theta) between its ends: a strong branch is a short line.
            admittance = min(abs(mutual), strongest)
            theta = np.arcsin(admittance / abs(mutual)) + (np.pi if mutual < 0 else 0)
            wires.append(Wire(nodes[a], nodes[b], admittance, min(theta, LONGEST)))
            shunts[[a, b]] += admittance / np.tan(theta)
        else:
            # Two quarter waves with a susceptance b between them give -y^2 / b, which can be anything.
            arm, leg = (weakest, strongest) if abs(mutual) < weakest else (strongest, weakest)
            wires += [Wire(nodes[end], junction, arm, _QUARTER) for end in (a, b)]
            wires.append(stub_for(junction, -(arm**2) / mutual, leg))
            shunts[[a, b]] -= mutual
            junction += 1
    for node, shunt in zip(nodes, shunts, strict=True):
        if abs(shunt) > negligible:
            wires.append(stub_for(node, shunt, float(np.clip(abs(shunt), weakest, strongest))))
    return Wiring.of(n, wires)
