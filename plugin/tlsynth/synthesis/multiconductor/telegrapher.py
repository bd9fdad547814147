"""S-parameters of wired coupled lines straight from the telegrapher's equations.

The chain matrix is a matrix exponential. No modes are found and no nodal matrix is built, so this is an
independent check of both the solver and the exported netlist.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import GROUND, Circuit, CoupledLines
from tlsynth.design import DesignRecord
from tlsynth.synthesis.family import ClosedForm

__all__ = ["closed_form"]

_MOST_WORK = 2_000_000  # frequencies times unknowns squared; a longer sweep is sampled evenly


def closed_form(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    """The lossless response of any circuit made of coupled lines alone, between grounded ports."""
    circuit = design.circuit
    sections = [(part.element, part.nets) for part in circuit.parts if isinstance(part.element, CoupledLines)]
    if len(sections) < len(circuit.parts) or any(port.is_floating for port in circuit.ports):
        return None
    unknowns = len(circuit.nets) + sum(lines.pins for lines, _ in sections)
    frequencies = frequencies[frequencies > 0]  # an open finger floats at 0 Hz
    if not frequencies.size:
        return None
    frequencies = frequencies[:: 1 + len(frequencies) * unknowns**2 // _MOST_WORK]
    return ClosedForm(frequencies, _scattering(circuit, sections, frequencies))


def _chain(lines: CoupledLines, frequencies: FloatArray, level: float) -> ComplexArray:
    """Takes (V, level I) at the near end to the far end, with I flowing away from the near end."""
    from scipy.linalg import expm

    zero = np.zeros((lines.conductors, lines.conductors))
    slope = np.block(
        [[zero, np.array(lines.inductance) / level], [np.array(lines.capacitance) * level, zero]]
    )
    return expm(-2j * np.pi * lines.length * frequencies[:, None, None] * slope)


def _scattering(
    circuit: Circuit, sections: list[tuple[CoupledLines, tuple[str, ...]]], frequencies: FloatArray
) -> ComplexArray:
    """The unknowns are each net's voltage, then each pin's current. The equations are each net's sum of
    currents, then each section's chain relation."""
    nets = [net for net in circuit.nets if net != GROUND]
    ohms = np.array([port.z0 for port in circuit.ports])
    level = float(np.exp(np.log(ohms).mean()))
    size = len(nets) + sum(lines.pins for lines, _ in sections)

    def voltages(names: list[str] | tuple[str, ...]) -> FloatArray:
        return np.array(
            [[name == net for net in nets] + [0] * (size - len(nets)) for name in names], dtype=float
        )

    waves = voltages([port.plus for port in circuit.ports]) * np.sqrt(level / ohms)[:, None]
    system = np.tile(waves.T @ waves + 0j, (len(frequencies), 1, 1))
    start = len(nets)
    for lines, pins in sections:
        n, stop = lines.conductors, start + lines.pins
        at_pins, into_pins = voltages(pins), np.eye(size)[start:stop]
        near, far = np.vstack([at_pins[:n], into_pins[:n]]), np.vstack([at_pins[n:], -into_pins[n:]])
        system += at_pins.T @ into_pins
        system[:, start:stop] = _chain(lines, frequencies, level) @ near - far
        start = stop
    # A resonance that no port sees makes the system singular, and leaves the port voltages unique.
    solutions = np.array([np.linalg.lstsq(matrix, waves.T, rcond=1e-14)[0] for matrix in system])
    return 2 * waves @ solutions - np.eye(len(ohms))
