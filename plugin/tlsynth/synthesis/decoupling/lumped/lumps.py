"""A network of capacitors and inductors as plain arrays, which is what the search works on."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import NamedTuple, Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import GROUND, Circuit, Line
from tlsynth.copper.decoupler.routing import OWN_FEED
from tlsynth.synthesis.decoupling.lumped.stock import Stock
from tlsynth.synthesis.decoupling.standard import port_names

__all__ = ["EARTH", "Lump", "Lumps", "pi_lumps"]

EARTH = -1  # the ground, in place of a node


class Lump(NamedTuple):
    """`far` is a later node than `near`, or `EARTH`."""

    near: int
    far: int
    is_inductor: bool
    size: float


@dataclass(frozen=True, eq=False)
class Lumps:
    """One entry per part in each array. Nodes are the radios, the antennas, then the junctions."""

    antennas: int
    near: NDArray[np.int64]
    far: NDArray[np.int64]
    is_inductor: NDArray[np.bool_]
    sizes: FloatArray

    @classmethod
    def of(cls, antennas: int, parts: Sequence[Lump]) -> "Lumps":
        near, far, kinds, sizes = np.array(parts, dtype=float).reshape(-1, 4).T
        return cls(antennas, near.astype(np.int64), far.astype(np.int64), kinds.astype(bool), sizes)

    @property
    def count(self) -> int:
        return len(self.sizes)

    @property
    def nodes(self) -> int:
        return int(max(2 * self.antennas - 1, self.near.max(initial=0), self.far.max(initial=0))) + 1

    @property
    def parts(self) -> list[Lump]:
        columns = (self.near, self.far, self.is_inductor, self.sizes)
        return [Lump(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def with_sizes(self, sizes: FloatArray) -> Self:
        return replace(self, sizes=sizes)

    def plus(self, more: Iterable[Lump]) -> "Lumps":
        return Lumps.of(self.antennas, [*self.parts, *more])

    def without(self, dropped: NDArray[np.bool_]) -> "Lumps":
        """Less the `dropped` parts, and those that then lead nowhere."""
        parts = [part for part, is_dropped in zip(self.parts, dropped, strict=True) if not is_dropped]
        ports = {EARTH, *range(2 * self.antennas)}
        while True:
            neighbours = Counter(node for ends in {part[:2] for part in parts} for node in ends)
            loose = {node for node, count in neighbours.items() if count == 1} - ports
            if not loose:
                return Lumps.of(self.antennas, parts)
            parts = [part for part in parts if loose.isdisjoint(part[:2])]

    @property
    def is_whole(self) -> bool:
        """Whether every port has a path to a port of the other side."""
        n, joined = self.antennas, nx.utils.UnionFind()
        for part in self.parts:
            if part.far != EARTH:
                joined.union(part.near, part.far)
        return {joined[k] for k in range(n)} == {joined[n + k] for k in range(n)}

    def circuit(self, stock: Stock, feeds: Sequence[float] | None, *, is_exact: bool = False) -> Circuit:
        """With the user's own `feeds` on the antennas, in degrees. Parts in parallel are numbered in turn."""
        n, ports = self.antennas, port_names(self.antennas)
        circuit, nets = Circuit(ports, stock.z0), {EARTH: GROUND, **dict(enumerate(ports))}
        fed = {k: degrees for k, degrees in enumerate(feeds or ()) if degrees}
        nets |= {n + k: f"feed{k + 1}" for k in fed}
        junctions = sorted({node for part in self.parts for node in part[:2]} - set(nets))
        nets |= {node: f"n{serial}" for serial, node in enumerate(junctions, 1)}
        for part in sorted(self.parts, key=lambda part: (part.far == EARTH, *part[:2], -part.size)):
            element = stock.element(part.is_inductor, part.size, is_exact=is_exact)
            circuit.add(element, nets[part.near], nets[part.far])
        for k, degrees in fed.items():
            feed = Line.of_degrees(stock.z0, degrees, stock.f0)
            circuit.add(feed, nets[n + k], ports[n + k], name=f"{OWN_FEED}{k + 1}")
        return circuit


def pi_lumps(susceptances: FloatArray, nodes: Sequence[int], negligible: float = 1e-11) -> list[Lump]:
    """The generalised pi between `nodes` that has this matrix: a part for each pair, and one to ground."""
    parts = []
    for a, b in combinations_with_replacement(range(len(nodes)), 2):
        signed = float(susceptances[a].sum() if a == b else -susceptances[a, b])
        near, far = (nodes[a], EARTH) if a == b else sorted((nodes[a], nodes[b]))
        if abs(signed) > negligible:
            parts.append(Lump(near, far, signed < 0, abs(signed)))
    return parts
