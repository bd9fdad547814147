"""The circuit model: elements, ports and the graph that joins them."""

from tlsynth.circuit.board import Board
from tlsynth.circuit.coupled import CoupledLines, CoupledLoss, Strips
from tlsynth.circuit.elements import Capacitor, Inductor, Line, Resistor
from tlsynth.circuit.graph import GROUND, Circuit, Element, Part, Port
from tlsynth.circuit.loss import Loss
from tlsynth.circuit.lumped_loss import LumpedLoss
from tlsynth.circuit.sweep import Sweep
from tlsynth.circuit.tabulated import Block

__all__ = [
    "GROUND",
    "Block",
    "Board",
    "Capacitor",
    "Circuit",
    "CoupledLines",
    "CoupledLoss",
    "Element",
    "Inductor",
    "Line",
    "Loss",
    "LumpedLoss",
    "Part",
    "Port",
    "Resistor",
    "Strips",
    "Sweep",
]
