"""A circuit's parts and ports as a drawing needs them: the pins that show, and short labels."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tlsynth.base.units import format_quantity
from tlsynth.circuit import (
    GROUND,
    Block,
    Capacitor,
    Circuit,
    CoupledLines,
    Element,
    Inductor,
    Line,
    Part,
    Resistor,
)
from tlsynth.design import DesignRecord
from tlsynth.report.schematic.canvas import shortened
from tlsynth.synthesis.wound.winding import Winding, winding_of, wound_lines

__all__ = ["Piece", "Tag", "ohms", "pieces_of", "tags_of"]


@dataclass(frozen=True, eq=False)
class Piece:
    """`nets` maps each pin that is drawn to its net. A line over ground shows only its two plus pins.

    A piece with an `anchor` is a shunt: that pin is on a net, and its other one is grounded or open.
    `choke` says what a line is wound on.
    """

    name: str
    element: Element
    nets: dict[int, str]
    values: list[str]
    anchor: int | None = None
    choke: str = ""

    @property
    def label(self) -> str:
        return shortened(self.name)

    @property
    def tip(self) -> str:
        return f"{self.name}: {', '.join(self.values)}; on {', '.join(self.nets.values())}"

    @property
    def is_simple(self) -> bool:
        """Whether it is one body between two different nets."""
        return len(set(self.nets.values())) == len(self.nets) == 2 and not isinstance(
            self.element, Block | CoupledLines
        )

    def other_pin(self, pin: int) -> int:
        return next(other for other in self.nets if other != pin)

    def pin_on(self, net: str) -> int:
        return next(pin for pin, its_net in self.nets.items() if its_net == net)


@dataclass(frozen=True)
class Tag:
    """The label of the ports that end on one net. `terminals` are like `2`, `3+` and `3-`."""

    terminals: tuple[str, ...]
    text: str

    @property
    def number(self) -> str:
        return ", ".join(self.terminals).replace("-", "\N{MINUS SIGN}")


def pieces_of(design: DesignRecord) -> list[Piece]:
    """A wound line's choke is drawn as a core around the line, and not as a part of its own."""
    pieces, spec = [], winding_of(design)
    chokes = {
        line.name: choke for line, choke in wound_lines(design.circuit) if choke and (spec or _is_core(choke))
    }
    folded = {choke.name for choke in chokes.values()}
    for name, element, all_nets in design.circuit.parts:
        if name in folded:
            continue
        nets = dict(enumerate(all_nets))
        if isinstance(element, Line) and nets[1] == nets[3] == GROUND:
            del nets[1], nets[3]
        choke = _choke_label(chokes[name], spec) if name in chokes else ""
        piece = Piece(name, element, nets, _values(element, design.f0), choke=choke)
        held = [pin for pin, net in nets.items() if net != GROUND and design.circuit.pin_count(net) > 1]
        is_shunt = piece.is_simple and len(held) == 1
        pieces.append(Piece(name, element, nets, piece.values, held[0]) if is_shunt else piece)
    return pieces


def _is_core(choke: Part) -> bool:
    return isinstance(choke.element, Inductor) and bool(choke.element.loss and choke.element.loss.core)


def _choke_label(choke: Part, spec: Winding | None) -> str:
    if spec and spec.core:
        return f"{spec.turns} turns on {shortened(spec.core)}"
    if spec and spec.measured_hz:
        return "measured choke"
    return f"{'on a core' if _is_core(choke) else 'ideal choke'}, {_values(choke.element, 0)[0]}"


def tags_of(circuit: Circuit, chosen: Iterable[int]) -> dict[str, Tag]:
    """The tags of the `chosen` ports, by net."""
    tags: dict[str, Tag] = {}
    ports = circuit.ports
    for index in chosen:
        port = ports[index]
        for net, sign in zip(port.nets, "+-" if port.is_floating else [""], strict=True):
            terminal, text = f"{index + 1}{sign}", shortened(port.name)
            if len({other.z0 for other in ports}) > 1:
                text += f", {ohms(port.z0)}"
            known = tags.get(net)
            tags[net] = (
                Tag((*known.terminals, terminal), f"{known.text}; {text}")
                if known
                else Tag((terminal,), text)
            )
    return tags


def ohms(value: float) -> str:
    for prefix, scale in (("M", 1e6), ("k", 1e3)):
        if value >= 9.9995 * scale:
            return f"{value / scale:.3g} {prefix}\N{GREEK CAPITAL LETTER OMEGA}"
    return f"{value:.4g} \N{GREEK CAPITAL LETTER OMEGA}"


def _degrees(line: Line, f0: float) -> str:
    return f"{line.degrees(f0):.4g}\N{DEGREE SIGN}"


def _values(element: Element, f0: float) -> list[str]:
    match element:
        case Line():
            return [ohms(element.z0), _degrees(element, f0)]
        case Resistor(resistance):
            return [ohms(resistance)]
        case Inductor(inductance):
            return [format_quantity(inductance, "H", 4).replace("u", "\N{MICRO SIGN}")]
        case Capacitor(capacitance):
            return [format_quantity(capacitance, "F", 4)]
        case CoupledLines():
            return _coupled_values(element, f0)
    return [f"{element.ports}-port data"]


def _coupled_values(lines: CoupledLines, f0: float) -> list[str]:
    vectors, modes = lines.modes()
    if len(modes) == 2 and np.allclose(np.abs(vectors), np.sqrt(0.5)):
        even, odd = modes if vectors[0, 0] * vectors[1, 0] > 0 else modes[::-1]
        return [
            f"{kind} {ohms(mode.z0)}, {_degrees(mode, f0)}" for kind, mode in (("even", even), ("odd", odd))
        ]
    lengths = dict.fromkeys(_degrees(mode, f0) for mode in (modes[-1], modes[0]))
    return [f"{len(modes)} coupled lines", f"modes {' to '.join(lengths)}"]
