"""Finding a family's parts in its circuit, by the nets that they join."""

from tlsynth.base.errors import InputError
from tlsynth.circuit import Circuit, Line, Part, Port

__all__ = ["NotItsFamily", "PartFinder", "grounded_ports"]


class NotItsFamily(InputError):
    """The circuit is not wired as its family's is."""

    def __init__(self, detail: str) -> None:
        super().__init__(f"the circuit is no longer that of its family ({detail}); make the design again")


def grounded_ports(circuit: Circuit) -> list[Port]:
    """The ports of the board. A floating port becomes two, NAME+ and NAME-, each of half its impedance."""
    ports = []
    for port in circuit.ports:
        if port.is_floating:
            ports += [
                Port(port.name + sign, net, z0=port.z0 / 2) for sign, net in zip("+-", port.nets, strict=True)
            ]
        else:
            ports.append(port)
    return ports


class PartFinder:
    def __init__(self, circuit: Circuit) -> None:
        self._parts = circuit.parts
        self._ends = {p.name: p.nets[::2] if isinstance(p.element, Line) else p.nets for p in self._parts}
        self._on_net: dict[str, list[Part]] = {net: [] for net in circuit.nets}
        for part in self._parts:
            for net in set(self._ends[part.name]):
                self._on_net[net].append(part)

    def on(self, net: str, kind: type = Line) -> list[str]:
        """The parts of a kind that end on `net`, in the circuit's order."""
        return [part.name for part in self._on_net.get(net, []) if isinstance(part.element, kind)]

    def far(self, name: str, net: str) -> str:
        first, second = self._ends[name]
        return second if net == first else first

    def joining(self, first: str, second: str, kind: type = Line) -> list[str]:
        return [name for name in self.on(first, kind) if self.far(name, first) == second]

    def between(self, first: str, second: str, kind: type = Line) -> str:
        found = self.joining(first, second, kind)
        if len(found) != 1:
            raise NotItsFamily(f"no single {kind.__name__.lower()} joins {first!r:.40} to {second!r:.40}")
        return found[0]

    def run(self, net: str, name: str) -> list[tuple[str, str]]:
        """Lines in series from `net`, beginning with `name`, as far as a fork. Each has the net it leaves."""
        steps = [(name, net)]
        while True:
            net = self.far(name, net)
            onward = [other for other in self.on(net) if other != name]
            if len(onward) != 1 or onward[0] == steps[0][0]:
                return steps
            name = onward[0]
            steps.append((name, net))
