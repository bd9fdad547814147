"""The circuit as a bipartite networkx multigraph: nets on one side, elements and ports on the other."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import networkx as nx

from tlsynth.base import limits
from tlsynth.base.errors import InputError, keep_positive
from tlsynth.circuit.coupled import CoupledLines
from tlsynth.circuit.elements import Capacitor, Inductor, Line, Resistor
from tlsynth.circuit.tabulated import Block

__all__ = ["GROUND", "Circuit", "Element", "Part", "Port"]

GROUND = "0"

Element = Line | Resistor | Inductor | Capacitor | CoupledLines | Block
_LETTERS = {Line: "T", Resistor: "R", Inductor: "L", Capacitor: "C", CoupledLines: "K", Block: "S"}


def _require_name(what: str, name: object) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"{what} must be a name, not {name!r:.40}")


@dataclass(frozen=True)
class Port:
    """A port between two nets. It floats unless `minus` is ground.

    Parameters
    ----------
    name : str
    plus, minus : str
        The nets of its two terminals. Ground is the net "0".
    z0 : float
        Its real reference impedance, in ohms.

    Raises
    ------
    InputError
        A name is empty, or `plus` is ground or the same net as `minus`.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.Port("antenna", "a", "b", z0=200).is_floating
    True
    """

    name: str
    plus: str
    minus: str = GROUND
    z0: float = 50.0

    def __post_init__(self) -> None:
        for field in ("name", "plus", "minus"):
            _require_name(f"a port's `{field}`", getattr(self, field))
        keep_positive(self, "z0", "a port's `z0`")
        if self.plus in (self.minus, GROUND):
            raise InputError(f"port {self.name!r:.40} has `plus` on ground or on its `minus`")

    @property
    def is_floating(self) -> bool:
        """Whether neither terminal is ground."""
        return self.minus != GROUND

    @property
    def nets(self) -> tuple[str, ...]:
        """The nets that become pins of the subcircuit."""
        return (self.plus, self.minus) if self.is_floating else (self.plus,)


class Part(NamedTuple):
    """An element in its place, with one net per pin."""

    name: str
    element: Element
    nets: tuple[str, ...]


class Circuit:
    """Elements joined by named nets, held as a networkx multigraph in `graph`.

    Nodes are `net:NAME`, `element:NAME` and `port:NAME`, with the attributes `kind` and `name`, and
    `element` or `z0`. Each edge is a pin; its key and its `pin` attribute are the pin's index.

    Parameters
    ----------
    ports : iterable of str or Port
        A port given by name alone lies between the net of that name and ground, which is the net "0".
    z0 : float
        The reference impedance of the ports given by name, in ohms.

    Raises
    ------
    InputError
        There is no port, or two share a name.

    Examples
    --------
    >>> import tlsynth
    >>> circuit = tlsynth.Circuit(ports=["in", "out"])
    >>> circuit.add(tlsynth.Line.quarter_wave(70.7, 1e9), "in", "out")
    'T1'
    """

    def __init__(self, ports: Iterable[str | Port], z0: float = 50.0) -> None:
        self.graph = nx.MultiGraph()
        self._serials: Counter[str] = Counter()
        self._net(GROUND)
        listed = [port if isinstance(port, Port) else Port(port, port, z0=z0) for port in ports]
        if not listed:
            raise InputError("a circuit needs at least one port in `ports`")
        limits.require_within("ports", len(listed), limits.PORTS)
        for port in listed:
            self._attach("port", port.name, (port.plus, port.minus), z0=port.z0)

    def add(self, element: Element, *nets: str, name: str | None = None) -> str:
        """Place an element with one net per pin, and return its name. A line on two nets is grounded."""
        if type(element) not in _LETTERS:
            raise InputError(f"`element`: {element!r:.40} is not a circuit element")
        if isinstance(element, Line) and len(nets) == 2:
            nets = (nets[0], GROUND, nets[1], GROUND)
        if len(nets) != element.pins:
            raise InputError(f"`nets`: a {type(element).__name__} has {element.pins} pins, not {len(nets)}")
        if name is None:
            name = self._unused("element", _LETTERS[type(element)])
        self._attach("element", name, nets, element=element)
        return name

    def add_stub(self, line: Line, net: str, end: Literal["open", "short"], name: str | None = None) -> str:
        """Hang a grounded line on `net`, with its far end open or shorted."""
        if end not in ("open", "short"):
            raise InputError(f"a stub's `end` is open or short, not {end!r:.40}")
        return self.add(line, net, GROUND if end == "short" else self.new_net("open"), name=name)

    def new_net(self, stem: str = "n") -> str:
        """A net name that nothing uses yet."""
        return self._unused("net", stem)

    @property
    def ports(self) -> list[Port]:
        """In the order of the S-matrix."""
        return [Port(data["name"], nets[0], nets[1], data["z0"]) for data, nets in self._placed("port")]

    @property
    def parts(self) -> list[Part]:
        """Each element as `(name, element, nets)`, in the order of adding."""
        return [Part(data["name"], data["element"], nets) for data, nets in self._placed("element")]

    @property
    def nets(self) -> list[str]:
        """Every net, ground first."""
        return [data["name"] for _, data in self.graph.nodes(data=True) if data["kind"] == "net"]

    def pin_count(self, net: str) -> int:
        """How many pins of elements and ports meet at `net`."""
        return int(self.graph.degree(f"net:{net}"))

    def mapped(self, change: Callable[[Part], Element]) -> "Circuit":
        """A copy with the same wiring, and `change(part)` in each element's place."""
        copy = Circuit(self.ports)
        for part in self.parts:
            copy.add(change(part), *part.nets, name=part.name)
        return copy

    @property
    def is_lossy(self) -> bool:
        """Whether any line, inductor or capacitor has loss. Resistors and tabulated blocks do not count."""
        return any(not isinstance(p.element, Resistor | Block) and p.element.loss for p in self.parts)

    def lossless(self) -> "Circuit":
        """The same circuit with ideal lines, inductors and capacitors."""
        if not self.is_lossy:
            return self
        return self.mapped(
            lambda p: p.element if isinstance(p.element, Resistor | Block) else replace(p.element, loss=None)
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Circuit) and self.ports == other.ports and self.parts == other.parts

    def __repr__(self) -> str:
        return f"<Circuit: {len(self.ports)} ports, {len(self.parts)} elements>"

    def _net(self, name: str) -> str:
        node = f"net:{name}"
        if node not in self.graph:
            self.graph.add_node(node, kind="net", name=name, bipartite=0)
        return node

    def _attach(self, kind: str, name: str, nets: tuple[str, ...], **data: object) -> None:
        for text in (name, *nets):
            _require_name(f"each {kind}'s `name` and each of its `nets`", text)
        node = f"{kind}:{name}"
        if node in self.graph:
            raise InputError(f"two {kind}s are named {name!r:.40}")
        self.graph.add_node(node, kind=kind, name=name, bipartite=1, **data)
        for pin, net in enumerate(nets):
            self.graph.add_edge(node, self._net(net), key=pin, pin=pin)

    def _placed(self, kind: str) -> Iterable[tuple[dict, tuple[str, ...]]]:
        nodes = dict(self.graph.nodes(data=True))
        for node, neighbours in self.graph.adjacency():
            if nodes[node]["kind"] == kind:
                pins = {pin: nodes[net]["name"] for net, edges in neighbours.items() for pin in edges}
                yield nodes[node], tuple(pins[pin] for pin in range(len(pins)))

    def _unused(self, kind: str, stem: str) -> str:
        while True:
            self._serials[stem] += 1
            name = f"{stem}{self._serials[stem]}"
            if f"{kind}:{name}" not in self.graph:
                return name
