"""The rat-race coupler."""

from math import sqrt

from tlsynth.circuit import Circuit, Line
from tlsynth.design import DesignRecord
from tlsynth.synthesis.couplers.coupler_spec import coupled_fraction, coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS

__all__ = ["ratrace"]


def ratrace(*, coupling_db: float | None = None, f0: float, z0: float = 50.0) -> DesignRecord:
    """Ring of one and a half waves. The outputs are in phase from `input`, and opposed from `isolated`."""
    spec = coupler_spec(coupling_db, f0, z0)
    c, f0, z0 = coupled_fraction(spec), spec["f0"], spec["z0"]
    through, coupled = z0 / sqrt(1 - c), z0 / sqrt(c)

    circuit = Circuit(COUPLER_PORTS, z0)
    circuit.add(Line.quarter_wave(through, f0), "input", "through")
    circuit.add(Line.quarter_wave(coupled, f0), "input", "coupled")
    circuit.add(Line.quarter_wave(through, f0), "coupled", "isolated")
    circuit.add(Line.of_degrees(coupled, 270, f0), "through", "isolated")
    warnings = line_warnings([through, coupled], spec, "branchline has lower impedances")
    return DesignRecord(circuit, f0, "ratrace", spec, warnings=warnings)
