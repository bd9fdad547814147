"""A network of grounded lines as plain arrays, which is what the search works on."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple, Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import GROUND, Circuit, Line
from tlsynth.copper.decoupler.routing import EDGE_FEED, OWN_FEED
from tlsynth.synthesis.decoupling.standard import port_names

__all__ = ["LONGEST", "OPEN", "SHORT", "SHORTEST", "Wire", "Wiring"]

SHORT, OPEN = -1, -2  # the far end of a stub, in place of a node
SHORTEST, LONGEST = np.radians(15), np.radians(345)


class Wire(NamedTuple):
    """`admittance` is relative to the ports', and `radians` is at f0. A fixed line is the user's own."""

    near: int
    far: int
    admittance: float
    radians: float
    is_fixed: bool = False


@dataclass(frozen=True, eq=False)
class Wiring:
    """One entry per line in each array. Nodes are the radios, the antennas, then the junctions."""

    antennas: int
    near: NDArray[np.int64]
    far: NDArray[np.int64]
    admittance: FloatArray
    radians: FloatArray
    is_fixed: NDArray[np.bool_]

    @classmethod
    def of(cls, antennas: int, wires: list[Wire]) -> "Wiring":
        """Junctions are numbered anew, without gaps."""
        ports = 2 * antennas
        junctions = sorted({node for wire in wires for node in wire[:2] if node >= ports})
        number = {node: ports + place for place, node in enumerate(junctions)}
        near, far = np.array([[number.get(n, n) for n in w[:2]] for w in wires], np.int64).reshape(-1, 2).T
        admittance, radians = (np.array([w[field] for w in wires], dtype=float) for field in (2, 3))
        return cls(
            antennas, near, far, admittance, radians, np.array([w.is_fixed for w in wires], dtype=bool)
        )

    def __len__(self) -> int:
        return len(self.near)

    @property
    def wires(self) -> list[Wire]:
        columns = (self.near, self.far, self.admittance, self.radians, self.is_fixed)
        return [Wire(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    @property
    def nodes(self) -> int:
        return int(max(2 * self.antennas - 1, self.near.max(initial=0), self.far.max(initial=0))) + 1

    @property
    def count(self) -> int:
        """The lines to be built: the user's own feeds are there already."""
        return int((~self.is_fixed).sum())

    @property
    def values(self) -> FloatArray:
        """The unknowns: every admittance, then every length."""
        return np.concatenate([self.admittance, self.radians])

    @property
    def offset(self) -> FloatArray:
        """An open stub acts as a shorted one that is a quarter wave longer at every frequency."""
        return np.where(self.far == OPEN, np.pi / 2, 0.0)

    def with_values(self, values: FloatArray) -> Self:
        return replace(self, admittance=values[: len(self)], radians=values[len(self) :])

    def without(self, dropped: NDArray[np.bool_]) -> "Wiring":
        """Less the `dropped` lines, and whatever they alone joined to the ports. Unchanged if a port would
        be cut off."""
        wires = [wire for wire, is_dropped in zip(self.wires, dropped, strict=True) if not is_dropped]
        joined = nx.utils.UnionFind()
        for group in (range(2 * self.antennas), *(wire[:2] for wire in wires if wire.far >= 0)):
            joined.union(*group)
        wires = [wire for wire in wires if joined[wire.near] == joined[0]]
        pins = np.bincount([node for wire in wires for node in wire[:2] if node >= 0], minlength=self.nodes)
        loose = {node for node in range(2 * self.antennas, self.nodes) if pins[node] == 1}
        wires = [w._replace(near=w.far, far=w.near) if w.near in loose else w for w in wires]
        wires = [w._replace(far=OPEN) if w.far in loose else w for w in wires]
        is_whole = {end for w in wires if w.far >= 0 for end in w[:2]} >= set(range(2 * self.antennas))
        return Wiring.of(self.antennas, wires) if is_whole else self

    @property
    def is_planar(self) -> bool:
        """Whether it fits in one layer with every port at the edge."""
        graph = nx.Graph([wire[:2] for wire in self.wires if wire.far >= 0])
        graph.add_edges_from(("edge", port) for port in range(2 * self.antennas))
        return bool(nx.is_planar(graph))

    @cached_property
    def names(self) -> list[str]:
        return self._names({})

    @property
    def straight_lines(self) -> list[str] | None:
        """The names of the lines that need no meander, if the wiring has a floorplan."""
        return None

    def circuit(self, f0: float, z0: float, window: tuple[float, float]) -> Circuit:
        nets, wires = port_names(self.antennas), self.wires
        circuit = Circuit(nets, z0)
        nets += [f"n{k + 1}" for k in range(self.nodes - len(nets))]
        for line in self._in_order():
            wire, name = wires[line], self.names[line]
            impedance, degrees = z0 / wire.admittance, float(np.degrees(wire.radians))
            # Rounding must not carry a value that sits on a limit across it.
            if not name.startswith((OWN_FEED, EDGE_FEED)):
                impedance = min(max(impedance, window[0]), window[1])
            if not wire.is_fixed and wire.radians < LONGEST + 1e-9:
                degrees = min(max(degrees, 15 + 1e-9), 345 - 1e-9)
            if wire.far >= 0:
                far = nets[wire.far]
            else:
                far = GROUND if wire.far == SHORT else circuit.new_net("open")
            circuit.add(Line.of_degrees(impedance, degrees, f0), nets[wire.near], far, name=name)
        return circuit

    def _in_order(self) -> list[int]:
        """Lines, then stubs, then the user's feeds."""
        return np.lexsort((self.far, self.near, self.far < 0, self.is_fixed)).tolist()

    def _names(self, given: dict[int, str]) -> list[str]:
        """Lines with no `given` name are T1, T2 and so on, and the user's feed to antenna k is Tfeedk."""
        names, serials = dict(given), count(1)
        for line in self._in_order():
            if self.is_fixed[line]:
                names[line] = f"{OWN_FEED}{min(self.near[line], self.far[line]) - self.antennas + 1}"
            elif line not in names:
                names[line] = f"T{next(serials)}"
        return [names[line] for line in range(len(self))]
