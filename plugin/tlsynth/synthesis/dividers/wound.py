"""Dividers and the 180-degree combiner, of short floating lines. Only their chokes stop them at DC."""

from math import sqrt

from tlsynth.base.errors import require_positive
from tlsynth.circuit import GROUND, Circuit, Port, Resistor
from tlsynth.design import DesignRecord
from tlsynth.synthesis.dividers.ports import output_names, require_ways
from tlsynth.synthesis.windings import Winding, chosen_impedance

__all__ = ["combiner", "divider"]


def divider(
    *,
    f0: float,
    z0: float = 50.0,
    ways: int = 2,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """In-phase divider that shares out the current, so each output has `ways` times the common port's z0.

    Two ways take one line. More take a ring of lines, each bridged by a resistor.
    """
    winding = Winding.of(f0, degrees, length, velocity_factor, choke)
    z0, ways = require_positive("z0", z0), require_ways(ways)
    load, outputs = ways * z0, output_names(ways)
    z = chosen_impedance(line_impedance, sqrt(2) * z0 if ways == 2 else load)

    circuit = Circuit([Port("common", "common", z0=z0), *outputs], load)
    if ways == 2:
        winding.add(circuit, z, ("common", "output2"), ("output1", "common"))
        circuit.add(Resistor(2 * load), *outputs)
    else:
        ring = [circuit.new_net("ring") for _ in outputs]
        for k, output in enumerate(outputs):
            winding.add(circuit, z, (ring[k], ring[k - 1]), (output, "common"))
            circuit.add(Resistor(load), ring[k], ring[k - 1])
    return winding.design(circuit, "divider", {"z0": z0, "ways": ways, "line_ohm": z}, "wilkinson")


def combiner(
    *,
    f0: float,
    z0: float = 50.0,
    balun_impedance: float | None = None,
    hybrid_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """Adds two opposed inputs of z0 into a common port of 2 z0. What they have in common heats a resistor."""
    winding = Winding.of(f0, degrees, length, velocity_factor, choke)
    z0 = require_positive("z0", z0)
    balun = chosen_impedance(balun_impedance, z0 * sqrt(2))
    hybrid = chosen_impedance(hybrid_impedance, z0 / sqrt(2))

    circuit = Circuit([Port("common", "common", z0=2 * z0), "input1", "input2"], z0)
    winding.add(circuit, balun, ("input1", "input2"), ("common", GROUND))
    winding.add(circuit, hybrid, ("input1", "centre"), ("centre", "input2"))
    circuit.add(Resistor(z0 / 2), "centre", GROUND)
    spec = {"z0": z0, "balun_ohm": balun, "hybrid_ohm": hybrid}
    return winding.design(circuit, "combiner", spec, "ratrace")
