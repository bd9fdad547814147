"""Random starting points, and random changes to a wiring. Both may hold lines that are too weak."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.random import Generator

from tlsynth.synthesis.decoupling.search.construction import FedLoad, stub_for
from tlsynth.synthesis.decoupling.search.problem import Problem, admittance_of
from tlsynth.synthesis.decoupling.search.wiring import LONGEST, OPEN, SHORT, SHORTEST, Wire, Wiring

__all__ = ["fresh_start", "shaken", "shortened", "with_spares"]


def fresh_start(problem: Problem, random: Generator, *, is_two_stage: bool) -> Wiring:
    """The exact construction behind random feed lines, with lines of any impedance and random lengths.

    A second stage is a matched line and a resonant stub at each radio port, which change nothing at f0.
    """
    n = problem.antennas
    fed = min((_with_feeds(problem, random) for _ in range(3)), key=lambda fed: _overload(problem, fed))
    wires, matrix = list(fed.wires), fed.susceptances(random.permutation(n))
    inner = [2 * n + k for k in range(n)] if is_two_stage else list(range(n))
    nodes, shunts = inner + fed.hubs, matrix.diagonal().copy()
    for a, b in zip(*np.nonzero(np.abs(np.triu(matrix, 1)) > 1e-9), strict=True):
        theta = random.uniform(1.0, 2.1)
        least = problem.weakest if b == a + n else 0  # or the whole network could drift out of the window
        admittance = float(np.clip(abs(matrix[a, b]) * np.sin(theta), least, problem.strongest))
        wires.append(Wire(nodes[a], nodes[b], admittance, theta + np.pi if matrix[a, b] < 0 else theta))
        shunts[[a, b]] += admittance / np.tan(theta)
    for node, shunt in zip(nodes, shunts, strict=True):
        wires.append(stub_for(node, shunt, float(np.clip(abs(shunt), problem.weakest, problem.strongest))))
    if is_two_stage:
        matched = float(np.clip(1, problem.weakest, problem.strongest))
        wires += [Wire(k, inner[k], matched, random.uniform(0.5, 3.3)) for k in range(n)]
        if random.random() < 0.7:
            wires += [_resonator(problem, random, k) for k in range(n)]
    return Wiring.of(n, wires)


def _with_feeds(problem: Problem, random: Generator) -> FedLoad:
    """Random lines, alike on all antennas or not; or, for antennas that reflect nearly all, transformers."""
    n, fed = problem.antennas, FedLoad.of(problem)
    if np.linalg.norm(problem.load.at(1.0)[0], 2) > 0.94 and random.random() < 0.6:
        return _transformed(problem, fed, random)
    is_frugal = problem.wants_shortest or problem.feeds or problem.excess(n * (n + 1))
    if random.random() < (0.5 if is_frugal else 0.1):
        return fed
    kinds = 1 if random.random() < 0.75 else n
    admittance = np.exp(random.uniform(np.log(problem.weakest), np.log(problem.strongest), kinds))
    radians = random.uniform(SHORTEST, SHORTEST + np.pi, kinds)
    return fed.behind(np.resize(admittance, n), np.resize(radians, n))


def _transformed(problem: Problem, fed: FedLoad, random: Generator) -> FedLoad:
    """Behind lines from alternate ends of the window, each as long as best matches the next one."""
    n, lengths = problem.antennas, SHORTEST + np.linspace(0, np.pi, 90, endpoint=False)
    levels = np.resize(random.permutation([problem.weakest, problem.strongest]), random.integers(1, 4))
    for own, following in zip(levels, [*levels[1:], 1.0], strict=True):
        reflection = admittance_of(fed.load / own).diagonal()[:, None] * np.exp(-2j * lengths)
        step = (following - own) / (following + own)
        mismatch = np.abs((reflection + step) / (1 + step * reflection))
        fed = fed.behind(np.full(n, own), lengths[mismatch.argmin(axis=1)])
    return fed


def _overload(problem: Problem, fed: FedLoad) -> float:
    """How far outside the window lie the strongest branch, and the weakest mode's path from the radios."""
    n = problem.antennas
    matrix = fed.susceptances(np.arange(n))
    strongest, weakest = np.abs(np.triu(matrix, 1)).max(), np.linalg.norm(matrix[:n, n:], -2)
    return float(max(1, strongest / problem.strongest) * max(1, problem.weakest / 2 / weakest))


def _resonator(problem: Problem, random: Generator, node: int) -> Wire:
    end, radians = ((SHORT, np.pi / 2), (OPEN, np.pi), (SHORT, 1.5 * np.pi))[random.integers(3)]
    return Wire(node, end, random.uniform(problem.weakest, problem.strongest), radians)


def _junctions(wiring: Wiring) -> list[int]:
    """The nodes where lines may be added: all but the antennas at the end of a feed line."""
    n, wires = wiring.antennas, wiring.wires
    pins = np.bincount([node for wire in wires for node in wire[:2] if node >= 0], minlength=wiring.nodes)
    fed = {wire.far for wire in wires if n <= wire.far < 2 * n <= wire.near and pins[wire.far] == 1}
    return [node for node in range(wiring.nodes) if node not in fed]


def with_spares(wiring: Wiring, random: Generator, most: int) -> Wiring:
    """With up to `most` new lines, and stubs, all of no admittance. Two antennas stay in one layer."""
    n, wires, nodes = wiring.antennas, wiring.wires, _junctions(wiring)
    joined = {frozenset(wire[:2]) for wire in wires}
    pairs = [pair for pair in combinations(nodes, 2) if frozenset(pair) not in joined]
    for k in random.permutation(len(pairs))[:most]:
        near, far = pairs[k]
        spare = Wire(near, far, 0.0, random.uniform(0.6, 2.5) + np.pi * random.integers(2))
        if n != 2 or Wiring.of(n, [*wires, spare]).is_planar:
            wires.append(spare)
    stubbed = {wire.near for wire in wires if wire.far < 0}
    for node in nodes:
        if node not in stubbed:
            wires.append(Wire(node, (SHORT, OPEN)[random.integers(2)], 0.0, random.uniform(1.0, 3.5)))
    return Wiring.of(n, wires)


def shortened(wiring: Wiring, random: Generator, longest: float) -> Wiring:
    """With each line that is longer than `longest` cut to a random length."""
    is_cut = (wiring.radians > longest) & ~wiring.is_fixed
    return replace(
        wiring, radians=np.where(is_cut, random.uniform(SHORTEST, longest, len(wiring)), wiring.radians)
    )


def shaken(problem: Problem, wiring: Wiring, random: Generator) -> Wiring:
    """With one line changed in a way that no descent would try."""
    wires, k = wiring.wires, int(random.choice(np.flatnonzero(~wiring.is_fixed)))
    wire = wires[k]
    if wire.far < 0 and random.random() < 0.7:  # the same susceptance at f0, with another slope
        quarters = [q for q in range(-3, 4) if q and SHORTEST <= wire.radians + q * np.pi / 2 <= LONGEST]
        turn = int(random.choice(quarters))
        far = SHORT + OPEN - wire.far if turn % 2 else wire.far
        wires[k] = wire._replace(far=far, radians=wire.radians + turn * np.pi / 2)
    else:  # free to fade away
        wires[k] = wire._replace(admittance=problem.weakest / 2)
    return Wiring.of(wiring.antennas, wires)
