"""`connect`: designs, Touchstone blocks and single elements, joined by port name into one design."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isclose
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from tlsynth.base.errors import InputError, inside, require_positive
from tlsynth.circuit import GROUND, Block, Board, Capacitor, Circuit, Inductor, Line, Port, Resistor
from tlsynth.circuit.elements import LineInDegrees
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board, warnings_beyond_layout, with_board_warnings
from tlsynth.synthesis.connected_spec import Cascade, ConnectedPart, ConnectedSpec
from tlsynth.synthesis.connected_theory import ELEMENT

if TYPE_CHECKING:
    import skrf

    Bare: TypeAlias = Line | LineInDegrees | Resistor | Inductor | Capacitor
    Source: TypeAlias = DesignRecord | Circuit | Bare | Block | skrf.Network | str | PathLike[str]

__all__ = ["connect"]

_SHORT, _OPEN = "ground", "open"


def connect(
    parts: Mapping[str, Source],
    joins: Iterable[Sequence[str]] = (),
    ports: Mapping[str, str] | Sequence[str] | None = None,
    *,
    f0: float | None = None,
    z0: float = 50.0,
    name: str = "connected",
) -> DesignRecord:
    """Join designs, Touchstone data and single elements into one design.

    A port is written "label.name", or "label.number" counted from 1. "label.name+" and "label.name-" are
    the terminals of a floating port. Joins are wires, so ports of different impedance may meet.

    Parameters
    ----------
    parts : mapping
        By label: a `Design`, a `Circuit`, a Touchstone path, a scikit-rf network, a `Line`, or a
        `Resistor`, `Inductor` or `Capacitor` to ground. A `Line` takes the board that the other parts
        share, and `Line.of_degrees(z0, degrees)` has its length at this `f0`.
    joins : iterable of sequences of str
        Each lists ports that meet, or a port with "ground" or "open".
    ports : sequence or mapping of str, optional
        The result's ports in order, or a mapping from their new names. Every port left over gets a matched
        load. Without it, every free port stays a port.
    f0 : float, optional
        In Hz. The default is the one that the designs share.
    z0 : float
        Reference impedance of the ports of single elements, in ohms.
    name : str
        The result's name.

    Returns
    -------
    Design
        It solves, saves, exports and validates like any other, and can be a part in turn.

    Raises
    ------
    InputError
        A part cannot be read, a port is unknown or used twice, no port is left, or `f0` is needed.

    Examples
    --------
    >>> import tlsynth
    >>> half = tlsynth.wilkinson(f0=1e9)
    >>> [port.name for port in tlsynth.connect({"a": half, "b": half}, [("a.output1", "b.common")]).ports]
    ['a.common', 'a.output2', 'b.output1', 'b.output2']
    """
    if not isinstance(parts, Mapping) or not parts:
        raise InputError('connect needs its `parts` by label, as in {"hybrid": design, "amp": "amp.s2p"}')
    if not isinstance(name, str):
        raise InputError(f"`name` must be text, not {name!r:.40}")
    f0, z0 = _centre(parts.values(), f0), require_positive("`z0`", z0)
    designs = {label: _as_design(label, part, f0, z0) for label, part in parts.items()}
    bare_lines = [label for label, part in parts.items() if isinstance(part, Line | LineInDegrees)]
    board = _shared_board([design for label, design in designs.items() if label not in bare_lines])
    if board is not None:
        designs |= {label: put_on_board(designs[label], board) for label in bare_lines}
    connections = _Connections(designs)
    for group in _listed("`joins`", joins):
        connections.join(group)
    if ports is None:
        outer = {port.name: connections.take(port.name) for port in connections.free_ports()}
    else:
        references = _listed("`ports`", ports.values() if isinstance(ports, Mapping) else ports)
        taken = [connections.take(reference) for reference in references]
        outer = dict(zip(ports if isinstance(ports, Mapping) else references, taken, strict=True))
    if not outer:
        raise InputError("the connected design has no port left; leave one unjoined and name it in `ports`")
    matched = connections.free_ports()

    circuit = Circuit(
        connections.placed(replace(end.port, name=outer_name)) for outer_name, end in outer.items()
    )
    records = {label: connections.place(label, circuit) for label in designs}
    for port in matched:
        circuit.add(Resistor(port.z0), connections.net(port.plus), connections.net(port.minus))
    spec = ConnectedSpec(parts=records, cascade=connections.as_cascade(list(outer.values())))

    notes = [*_gathered(designs, lambda design: design.notes), *connections.notes]
    if matched:
        notes.append(f"Matched loads end {', '.join(port.name for port in matched)}.")
    whole = DesignRecord(
        circuit,
        f0,
        "connected",
        spec.plain(),
        name,
        board=board,
        notes=tuple(notes),
        warnings=tuple(
            _gathered(designs, warnings_beyond_layout if board else lambda design: design.warnings)
        ),
        shortfall="; ".join(_gathered(designs, lambda design: filter(None, [design.shortfall]))) or None,
    )
    return with_board_warnings(whole)


def _listed(what: str, items: object) -> list[Any]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {items!r:.40}")
    return list(items.items() if isinstance(items, Mapping) else items)


def _centre(parts: Iterable[Source], f0: float | None) -> float:
    if f0 is not None:
        return require_positive("`f0`", f0)
    centres = [part.f0 for part in parts if isinstance(part, DesignRecord)]
    if not centres or not isclose(min(centres), max(centres)):
        raise InputError(f"give `f0`: the parts have {'different centre frequencies' if centres else 'none'}")
    return centres[0]


def _as_design(label: str, part: Source, f0: float, z0: float) -> DesignRecord:
    if not isinstance(label, str) or not label or "." in label:
        raise InputError(f"a label in `parts` must be text without a full stop, not {label!r:.40}")
    if isinstance(part, DesignRecord):
        note = "its antenna array is left off; add it as a part to include it"
        return part if part.load is None else replace(part, notes=(*part.notes, note))
    if isinstance(part, Circuit):
        return DesignRecord(part, f0)
    if isinstance(part, LineInDegrees):
        part = Line.of_degrees(part.z0, part.degrees, f0)
    if isinstance(part, Line | Resistor | Inductor | Capacitor):
        circuit = Circuit(["1", "2"] if isinstance(part, Line) else ["1"], z0)
        circuit.add(part, "1", "2" if isinstance(part, Line) else GROUND)
        return DesignRecord(circuit, f0, ELEMENT)
    from tlsynth.formats.touchstone import read_touchstone

    with inside(f"part {label!r:.40}"):
        reading = read_touchstone(part, z0=None)
        reading.block.require_covered(f0, "`f0`")
    if reading.is_mixed_mode:
        raise InputError(f"part {label!r:.40} is mixed-mode data; export single-ended S-parameters")
    numbers = [str(k + 1) for k in range(reading.block.ports)]
    circuit = Circuit(Port(k, k, z0=z) for k, z in zip(numbers, reading.block.z0.tolist(), strict=True))
    circuit.add(reading.block, *numbers)
    return DesignRecord(circuit, f0, ELEMENT, notes=reading.notes, warnings=reading.warnings)


def _shared_board(designs: Sequence[DesignRecord]) -> Board | None:
    """The one board of the designs that have lines or, if none has, of those that are on a board."""
    boards = {design.board for design in designs if _is_etched(design)}
    boards = boards or {design.board for design in designs if design.board}
    return boards.pop() if len(boards) == 1 else None


def _is_etched(design: DesignRecord) -> bool:
    lumped = Block | Resistor | Inductor | Capacitor
    return not all(isinstance(part.element, lumped) for part in design.circuit.parts)


def _gathered(
    designs: Mapping[str, DesignRecord], remarks: Callable[[DesignRecord], Iterable[str]]
) -> list[str]:
    """Each remark once, after the labels of the parts that make it."""
    labels: dict[str, list[str]] = {}
    for label, design in designs.items():
        for remark in remarks(design):
            labels.setdefault(remark, []).append(label)
    return [f"{', '.join(makers)}: {remark}" for remark, makers in labels.items()]


def _own(label: str, net: str) -> str:
    return GROUND if net == GROUND else f"{label}.{net}"


@dataclass(frozen=True)
class _End:
    """A port or one of its terminals. `index` counts the ports of all parts, and is None for a terminal."""

    port: Port
    index: int | None


class _Connections:
    """Which nets are one, and which ports are spoken for."""

    def __init__(self, designs: Mapping[str, DesignRecord]) -> None:
        self.notes: list[str] = []
        self._designs = designs
        self._ports = [
            Port(f"{label}.{port.name}", _own(label, port.plus), _own(label, port.minus), port.z0)
            for label, design in designs.items()
            for port in design.ports
        ]
        self._same = nx.Graph()  # an edge makes two nets one
        self._taken: set[tuple[int, str]] = set()
        self._groups: list[list[_End | None]] = []

    def take(self, reference: object) -> _End:
        index, signs = self._find(reference)
        port = self._ports[index]
        if any((index, sign) in self._taken for sign in signs):
            raise InputError(
                f"port {port.name!r:.60} is used twice; list all the ports of a junction together"
            )
        self._taken |= {(index, sign) for sign in signs}
        if len(signs) == 2:
            return _End(port, index)
        return _End(Port(port.name + signs, port.nets["+-".index(signs)], z0=port.z0 / 2), None)

    def _find(self, reference: object) -> tuple[int, str]:
        label, _, wanted = reference.partition(".") if isinstance(reference, str) else ("", "", "")
        if label not in self._designs or not wanted:
            labels = ", ".join(self._designs)
            raise InputError(f"{reference!r:.60} is not PART.PORT; the parts are {labels!r:.200}")
        own = [k for k, port in enumerate(self._ports) if port.name.startswith(f"{label}.")]
        spellings = {str(number): k for number, k in enumerate(own, 1)}
        spellings |= {self._ports[k].name.partition(".")[2]: k for k in own}
        if wanted in spellings:
            return spellings[wanted], "+-"
        if wanted[-1] in "+-" and wanted[:-1] in spellings:
            if not self._ports[spellings[wanted[:-1]]].is_floating:
                raise InputError(f"{reference!r:.60}: that port is grounded, so leave out the sign")
            return spellings[wanted[:-1]], wanted[-1]
        names = ", ".join(port.name for port in self._designs[label].ports)
        raise InputError(f"part {label!r:.40} has no port {wanted!r:.40}; it has {names!r:.200}")

    def join(self, group: object) -> None:
        references = _listed("each join in `joins`", group)
        ends = [self.take(r) for r in references if not (isinstance(r, str) and r in (_SHORT, _OPEN))]
        if not ends or len(references) < 2 or (_OPEN in references and len(references) > 2):
            raise InputError(
                f'each of `joins` needs two ports or more, or one with "ground" or "open": {group!r:.80}'
            )
        pluses, minuses = [end.port.plus for end in ends], [end.port.minus for end in ends]
        if _SHORT in references:
            minuses += [*pluses, GROUND]
        elif GROUND in minuses:
            floating = (end.port.name for end in ends if end.port.is_floating)
            self.notes += [
                f"Joining {name} to a grounded port grounds its minus terminal." for name in floating
            ]
        nx.add_path(self._same, pluses)
        nx.add_path(self._same, minuses)
        self._groups.append([*ends, *[None] * (len(references) - len(ends))])

    def free_ports(self) -> list[Port]:
        for index, port in enumerate(self._ports):
            if ((index, "+") in self._taken) != ((index, "-") in self._taken):
                raise InputError(
                    f'one terminal of {port.name!r:.60} is unused; join it, to "open" if need be'
                )
        return [port for index, port in enumerate(self._ports) if (index, "+") not in self._taken]

    def net(self, own: str) -> str:
        same = nx.node_connected_component(self._same, own) if own in self._same else {own}
        return GROUND if GROUND in same else min(same)

    def placed(self, port: Port) -> Port:
        return replace(port, plus=self.net(port.plus), minus=self.net(port.minus))

    def place(self, label: str, circuit: Circuit) -> ConnectedPart:
        """Copy a part into `circuit`, and return what its closed form will need."""
        design = self._designs[label]
        elements = {
            part.name: circuit.add(
                part.element, *(self.net(_own(label, net)) for net in part.nets), name=f"{part.name}_{label}"
            )
            for part in design.circuit.parts
        }
        ports = [
            [port.name, self.net(_own(label, port.plus)), self.net(_own(label, port.minus)), port.z0]
            for port in design.ports
        ]
        return ConnectedPart(
            family=design.family, f0=design.f0, spec=design.spec, ports=ports, elements=elements
        )

    def as_cascade(self, outer: list[_End]) -> Cascade | None:
        """The wiring as pairs of port indices, where the parts' own S-parameters are enough to describe it.

        They are not at a junction, nor where a floating port meets a new common-mode path.
        """
        pairs = [[end.index for end in group if end and end.index is not None] for group in self._groups]
        kept = [end.index for end in outer if end.index is not None]
        if len(kept) < len(outer) or {*map(len, pairs), *map(len, self._groups)} - {2}:
            return None
        if any(end and end.port.is_floating for group in self._groups for end in group):
            return None
        for label, design in self._designs.items():
            if len({self.net(_own(label, net)) for net in design.circuit.nets}) < len(design.circuit.nets):
                return None
        return Cascade(pairs=pairs, kept=kept)
