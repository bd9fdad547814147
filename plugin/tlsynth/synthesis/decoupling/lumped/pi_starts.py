"""Networks that are exact at f0 with ideal parts of any size, for the search to start from."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.synthesis.decoupling.lumped.lumps import EARTH, Lump, Lumps, pi_lumps
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.search.construction import FedLoad
from tlsynth.synthesis.decoupling.search.problem import Problem, admittance_of

__all__ = ["fresh_start", "plain_start", "with_spares"]

_DRAWS = 6  # of which a start is the one that promises to lose least


def plain_start(problem: Problem) -> Lumps:
    """The construction that the lines start from, as a pi."""
    n = problem.antennas
    return Lumps.of(n, pi_lumps(FedLoad.of(problem).susceptances(np.arange(n)), range(2 * n), 1e-9))


def fresh_start(problem: Problem, stock: Stock, random: Generator) -> Lumps:
    """A random one of the exact networks, perhaps with a part in series with the antennas or the radios."""
    n, load = problem.antennas, admittance_of(problem.load.at(1.0)[0])
    # A second resonance, which a band needs, takes more junctions; so does a load near a short circuit.
    is_hard = not problem.has_null or np.abs(load).max() > stock.limits[:, 1].min()
    at_antennas, at_radios = random.random(2) < ([0.6, 0.6] if is_hard else [0.35, 0.15])
    drawn = (_drawn(load, random, at_antennas, at_radios) for _ in range(_DRAWS))
    return min((Lumps.of(n, parts) for parts in drawn), key=lambda lumps: _burden(lumps, stock))


def with_spares(lumps: Lumps, random: Generator, most: int, barred: set[tuple] | None = None) -> Lumps:
    """With up to `most` new parts of no size. None has the nodes and the kind of a `barred` one."""
    present = {part[:3] for part in lumps.parts} | (barred or set())
    nodes = sorted({*range(2 * lumps.antennas), *lumps.near.tolist(), *lumps.far.tolist()} - {EARTH})
    places = [*combinations(nodes, 2), *((node, EARTH) for node in nodes)]
    spares = [Lump(near, far, kind, 0.0) for near, far in places for kind in (False, True)]
    spares = [spare for spare in spares if spare[:3] not in present]
    return lumps.plus(spares[k] for k in random.permutation(len(spares))[:most])


def _drawn(load: ComplexArray, random: Generator, at_antennas: bool, at_radios: bool) -> list[Lump]:
    n, parts = len(load), []
    radios, antennas = list(range(n)), list(range(n, 2 * n))
    if at_antennas:
        reactances = _reactances(random, n)
        load = np.linalg.solve(np.eye(n) + 1j * load * reactances, load).astype(complex)
        antennas = list(range(2 * n, 3 * n))
        parts += [Lump(n + k, antennas[k], x > 0, 1 / abs(x)) for k, x in enumerate(reactances)]
    matrix = FedLoad([], antennas, (load + load.T) / 2).susceptances(random.permutation(n))
    coupling = matrix[:n, n:]
    if random.random() < 0.4:  # any C with C^T C = G will do, and the symmetric one suits a symmetric array
        _, roots, modes = np.linalg.svd(coupling)
        coupling = modes.T * roots @ modes
    coupling = coupling * _signs(random, n)[:, None]
    wanted = np.ones(n, dtype=complex)
    if at_radios:
        reactances = _reactances(random, n)
        wanted, radios = 1 / (1 - 1j * reactances), [max(antennas) + 1 + k for k in range(n)]
        parts += [Lump(k, radios[k], x > 0, 1 / abs(x)) for k, x in enumerate(reactances)]
    # A susceptance t at a radio, with t C^T C more at the antennas, turns that radio's phase and no more.
    turns = np.tan(np.resize(random.uniform(-1.3, 1.3, random.choice([1, n])), n))
    at_load = matrix[n:, n:] + coupling.T * turns @ coupling
    coupling = coupling * np.sqrt(wanted.real * (1 + turns**2))[:, None]
    matrix = np.block([[np.diag(wanted.imag + wanted.real * turns), coupling], [coupling.T, at_load]])
    return parts + pi_lumps(matrix, radios + antennas, 1e-9)


def _signs(random: Generator, n: int) -> FloatArray:
    """Mostly alike on all ports."""
    return np.resize(random.choice([-1.0, 1.0], 1 if random.random() < 0.75 else n), n)


def _reactances(random: Generator, n: int) -> FloatArray:
    return _signs(random, n) * np.exp(random.uniform(-1.5, 1.5))


def _burden(lumps: Lumps, stock: Stock) -> float:
    """A rough measure of the loss, and of how far the parts are too large to buy."""
    excess = lumps.sizes / stock.limits[lumps.is_inductor.astype(int), 1]
    return float(np.where(lumps.is_inductor, 1, 0.3) @ lumps.sizes * max(1, excess.max()) ** 2)
