"""Chip parts and bond wires: an impedance in series with a flat ribbon of current between two landings."""

from dataclasses import dataclass
from math import pi

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import Board, Capacitor, Inductor, Resistor
from tlsynth.circuit.coupled import MU_0
from tlsynth.copper.artwork import Artwork, BondWire, ChipPart
from tlsynth.fullwave.meshing.contour import dot, xy

__all__ = ["Ribbon", "ribbons"]

_WIRE_AS_RIBBON = 2.24  # the width, in diameters, of the ribbon that has a round wire's inductance


@dataclass(frozen=True)
class Ribbon:
    """Lengths are in board heights. `squares` is the resistance in units of the metal's own."""

    name: str
    landings: tuple[shapely.Polygon, shapely.Polygon]
    corners: ComplexArray
    resistance: float = 0.0
    inductance: float = 0.0
    elastance: float = 0.0
    squares: float = 0.0

    def impedance(self, frequency: float, surface_resistance: float) -> complex:
        omega = 2 * pi * frequency
        reactance = omega * self.inductance - self.elastance / omega
        return complex(self.resistance + self.squares * surface_resistance, reactance)


def ribbons(artwork: Artwork) -> tuple[Ribbon, ...]:
    chips = [_chip(part, artwork.board) for part in artwork.parts]
    return (*chips, *(_wire(wire, number, artwork.board) for number, wire in enumerate(artwork.wires, 1)))


def _rectangle(start: complex, end: complex, width: float) -> ComplexArray:
    across = 0.5j * width * (end - start) / abs(end - start)
    return np.array([start - across, end - across, end + across, start + across])


def _chip(part: ChipPart, board: Board) -> Ribbon:
    start, end = (complex(*pad) / board.height for pad in part.pads)
    along, across = (size / board.height for size in part.pad_size)
    half = along / 2 * (end - start) / abs(end - start)
    first, second = (shapely.Polygon(xy(_rectangle(pad - half, pad + half, across))) for pad in (start, end))
    element = part.element
    return Ribbon(
        f"part {part.name}",
        (first, second),
        _rectangle(start, end, across),
        resistance=element.resistance if isinstance(element, Resistor) else 0,
        inductance=element.inductance if isinstance(element, Inductor) else 0,
        elastance=1 / element.capacitance if isinstance(element, Capacitor) else 0,
    )


def _wire(wire: BondWire, number: int, board: Board) -> Ribbon:
    start, end = (complex(*point) / board.height for point in wire.ends)
    radius = wire.diameter / 2 / board.height
    first, second = (shapely.Point(foot.real, foot.imag).buffer(radius, 2) for foot in (start, end))
    t = np.linspace(0, 1, 201)
    flat = abs(end - start) * t + 0j
    arch = flat + 4j * t * (1 - t) * wire.height / board.height
    added = _partial_inductance(arch, radius) - _partial_inductance(flat, radius)
    return Ribbon(
        f"bond wire {number}",
        (first, second),
        _rectangle(start, end, _WIRE_AS_RIBBON * 2 * radius),
        inductance=MU_0 * board.height * added,
        squares=np.abs(np.diff(arch)).sum() / (2 * pi * radius),
    )


def _partial_inductance(path: np.ndarray, radius: float) -> float:
    """Neumann's integral along a wire in one plane, per permeability."""
    steps, middles = np.diff(path), (path[1:] + path[:-1]) / 2
    distances = np.hypot(np.abs(middles[:, None] - middles), radius)
    return float((dot(steps[:, None], steps) / distances).sum() / (4 * pi))
