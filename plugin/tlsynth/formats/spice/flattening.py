"""The one walk of the graph: a design as a flat list of primitive cards, which every dialect then spells.

Node names are generated (`p1`, `p1n`, `n1`, ground `0`), so no text of the user's can become a net.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import networkx as nx

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Block, Capacitor, Circuit, CoupledLines, Inductor, Line, Part, Resistor
from tlsynth.circuit.topology import floating_islands, nets_without_dc_path
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.loss_pads import LossBand, add_lossy_line
from tlsynth.formats.spice.lossy_parts import ideal_parts
from tlsynth.formats.spice.primitives import Card, CardList, Cccs, Leak, Sense, Vcvs
from tlsynth.formats.spice.rational import rational_cards
from tlsynth.formats.spice.safe_text import identifier
from tlsynth.macromodel import Fit

__all__ = ["LOSSY_MARK", "Flat", "FlatPort", "flatten", "flatten_model"]

# Fixes the voltage of a floating group, and moves S by under 1e-10 if the user grounds the group too.
_COMMON_MODE_OHMS = 1e12
# Makes the DC current in a loop of inductors determinate.
_WINDING_OHMS = 1e-10

LOSSY_MARK = "Line loss is modelled by matched pads"


@dataclass(frozen=True)
class FlatPort:
    """`name` is the user's own text. `minus` is `0` for a grounded port."""

    name: str
    plus: str
    minus: str
    z0: float

    @property
    def pins(self) -> tuple[str, ...]:
        return (self.plus,) if self.minus == GROUND else (self.plus, self.minus)


@dataclass
class Flat:
    """`name` is a safe identifier. `comments` are raw text, for the dialect to make safe.

    `loose_pins` has one pin of each group that has no path to ground; a test bench may tie it down.
    `light_cards` counts the cards of pads and models, which add little to the work of solving the circuit.
    """

    name: str
    f0: float
    ports: list[FlatPort]
    cards: list[Card] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)
    loose_pins: list[str] = field(default_factory=list)
    light_cards: int = 0

    @property
    def pins(self) -> list[str]:
        return [pin for port in self.ports for pin in port.pins]

    def holds(self, kind: type) -> bool:
        """Whether any card is a primitive of this kind."""
        return any(isinstance(card.primitive, kind) for card in self.cards)

    @property
    def size(self) -> int:
        """The number of lines in a mesh that would take ngspice about as long."""
        tables = sum(2 * card.primitive.ports**2 for card in self.cards if isinstance(card.primitive, Block))
        return len(self.cards) - self.light_cards + self.light_cards // 8 + tables


def flatten(design: DesignRecord, *, lossy: bool = False, fits: Mapping[str, Fit] | None = None) -> Flat:
    """With `lossy`, each line has matched pads that give its loss across the sweep.

    Each tabulated block that `fits` names is replaced by its model.
    """
    if lossy and not design.circuit.is_lossy:
        if design.board is not None and design.board.is_lossy:
            raise InputError("`lossy=True` has nothing to model: this design has no line that is etched")
        raise InputError(
            "`lossy=True` needs a design on a lossy board, with a metal thickness or a loss tangent, "
            "or one with a cable, a core or parts of finite Q"
        )
    circuit = design.circuit if lossy else design.circuit.lossless()
    flat = _Walk(circuit, LossBand.of(design.f0, design.sweep), identifier(design.name), fits or {}).flat
    flat.comments[:0] = _describe(design, flat, lossy)
    return flat


def flatten_model(fit: Fit, name: str, f0: float) -> Flat:
    """A subcircuit of the model alone, with one pin for each port."""
    ports = [FlatPort(f"port{k}", f"p{k}", GROUND, float(z0)) for k, z0 in enumerate(fit.model.z0, 1)]
    cards = CardList()
    flat = Flat(name, f0, ports, cards.cards)
    _add_model(flat, cards, fit, flat.pins, name)
    return flat


def _add_model(flat: Flat, cards: CardList, fit: Fit, nodes: list[str], name: str) -> None:
    for primitive, at in rational_cards(fit.model, nodes, cards.new_node):
        cards.add(primitive, *at)
        flat.light_cards += 1
    flat.comments.append(f"{name} is a rational model: {fit.summary()}.")


def _describe(design: DesignRecord, flat: Flat, lossy: bool) -> list[str]:
    f0 = format_quantity(design.f0, "Hz", 9)
    comments = [f"tlsynth design '{design.name}' ({design.family}), f0 = {f0}"]
    if lossy:
        band = LossBand.of(design.f0, design.sweep)
        low, high = (format_quantity(f, "Hz") for f in (band.low, band.high))
        comments.append(f"{LOSSY_MARK} of R, L and C: exact at {f0}, and fitted from {low} to {high}.")
        if any(isinstance(e, Inductor | Capacitor) and e.loss for _, e, _ in design.circuit.parts):
            comments.append("Each lossy inductor, capacitor or core is a network of R, L and C.")
    elif design.circuit.is_lossy and design.board is not None:
        comments.append("The lines are lossless. The board's loss is left out.")
    elif design.circuit.is_lossy:
        comments.append("All loss is left out: lines are lossless, and a winding is a plain inductor.")
    else:
        comments.append("The lines are lossless.")
    for index, port in enumerate(flat.ports, 1):
        comments.append(f"port {index}: {' '.join(port.pins)} = {port.name}, {port.z0:.10g} ohm")
    for card in flat.cards:
        if isinstance(card.primitive, Block):
            comments.append(
                f"{card.name} is tabulated data ({card.primitive.span}): for AC analysis in that range only."
            )
    return comments


class _Walk:
    def __init__(self, circuit: Circuit, band: LossBand, name: str, fits: Mapping[str, Fit]) -> None:
        self._band, self._fits = band, fits
        self._nodes = {GROUND: GROUND}
        self._cards = CardList()
        self._inductors = nx.utils.UnionFind()
        self.flat = Flat(name, band.f0, [], self._cards.cards)
        for index, port in enumerate(circuit.ports, 1):
            plus = self._pin(port.plus, f"p{index}")
            minus = self._pin(port.minus, f"p{index}n") if port.is_floating else GROUND
            self.flat.ports.append(FlatPort(port.name, plus, minus, port.z0))
        for part in circuit.parts:
            self._part(part)
        self._ground_islands(circuit)

    def _pin(self, net: str, pin: str) -> str:
        if net in self._nodes:  # two ports share a net, but a subcircuit's pins must differ
            self._cards.add(Sense(), pin, self._nodes[net])
        self._nodes.setdefault(net, pin)
        return pin

    def _node(self, net: str) -> str:
        if net not in self._nodes:
            self._nodes[net] = self._cards.new_node()
        return self._nodes[net]

    def _part(self, part: Part) -> None:
        nodes = [self._node(net) for net in part.nets]
        if isinstance(part.element, Line):
            self._line(part.element, nodes, part.name)
        elif isinstance(part.element, CoupledLines):
            self._coupled_lines(part.element, nodes, part.name)
        elif isinstance(part.element, Inductor | Capacitor):
            self._reactance(part.element, nodes, part.name)
        elif part.name in self._fits:
            _add_model(self.flat, self._cards, self._fits[part.name], nodes, part.name)
        else:
            self._cards.add(part.element, *nodes, wanted=part.name)

    def _line(self, line: Line, nodes: list[str], name: str) -> None:
        before = len(self.flat.cards)
        add_lossy_line(self._cards, line, nodes, name, self._band)
        self.flat.light_cards += len(self.flat.cards) - before - 1

    def _reactance(self, element: Inductor | Capacitor, nodes: list[str], name: str) -> None:
        for piece, ends in ideal_parts(element, nodes, self._cards.new_node):
            if isinstance(piece, Inductor):
                self._inductor(piece, ends, name)
            elif isinstance(piece, Resistor):
                self._cards.add_resistance(piece.resistance, *ends)
            else:
                self._cards.add(piece, *ends, wanted=name)

    def _inductor(self, inductor: Inductor, nodes: list[str], name: str) -> None:
        first, second = nodes
        if self._inductors[first] == self._inductors[second]:
            between = self._cards.new_node()
            self._cards.add_resistance(_WINDING_OHMS, first, between)
            nodes = [between, second]
        self._inductors.union(first, second)
        self._cards.add(inductor, *nodes, wanted=name)

    def _coupled_lines(self, lines: CoupledLines, nodes: list[str], name: str) -> None:
        """One line per mode, between two ideal transformers made of controlled sources."""
        vectors, modes = lines.modes()
        ends = [[self._cards.new_node() for _ in modes] for _ in range(2)]
        for index, (mode, near, far) in enumerate(zip(modes, *ends, strict=True), 1):
            self._line(mode, [near, GROUND, far, GROUND], f"T{name}_{index}")
        for side, mode_nodes in enumerate(ends):
            for conductor, row in enumerate(vectors):
                terms = [(node, float(g)) for node, g in zip(mode_nodes, row, strict=True) if abs(g) > 1e-15]
                chain = [*(self._cards.new_node() for _ in terms), GROUND]
                sense = self._cards.add(Sense(), nodes[side * len(modes) + conductor], chain[0])
                for link, (mode_node, gain) in enumerate(terms):
                    self._cards.add(Vcvs(gain), chain[link], chain[link + 1], mode_node, GROUND)
                    self._cards.add(Cccs(sense, gain), GROUND, mode_node)

    def _ground_islands(self, circuit: Circuit) -> None:
        pins = set(self.flat.pins)
        tied = []
        for island in floating_islands(circuit.nets, circuit.parts, circuit.ports):
            node = self._node(island[0])  # ports are added first, so this is a pin if the island has one
            tied.append(island[0])
            if node in pins:
                self.flat.loose_pins.append(node)
            self._cards.add(Resistor(_COMMON_MODE_OHMS if node in pins else 1.0), node, GROUND)
        for net in nets_without_dc_path(circuit, tied):
            self._cards.add(Leak(), self._node(net), GROUND)
