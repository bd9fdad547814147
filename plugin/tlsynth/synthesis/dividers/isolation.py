"""The resistors of a multi-section Wilkinson divider.

Driven against each other, the arms are shorted at the common port and loaded by one resistor after each
section. n resistors can place that ladder's n reflection zeros, and they go where the even mode has its own.
"""

from collections.abc import Sequence

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.synthesis.continuation import follow
from tlsynth.synthesis.stepped import null_cosines

__all__ = ["isolation_resistances"]


def isolation_resistances(impedances: Sequence[float], edge: float) -> list[float]:
    """From each joint of an arm to the star point, common end first. The output's impedance is the unit."""
    sections = len(impedances)
    if sections == 1:
        return [1.0]
    # In p = -j cot(theta), a section's chain matrix is [[p, Z], [1/Z, p]] but for a factor.
    cosines = null_cosines(sections, edge)
    wanted = np.poly(1j * cosines / np.sqrt(1 - cosines**2)).real

    def misses(resistances: FloatArray, power: float) -> FloatArray:
        voltage, current = np.zeros(1), np.ones(1)
        for z, resistance in zip(np.power(impedances, power), resistances, strict=True):
            voltage, current = (
                np.append(voltage, 0) + np.append(0, z * current),
                np.append(current, 0) + np.append(0, voltage / z),
            )
            current = current + voltage / resistance
        return (current - voltage - wanted)[1:] / np.cumsum(np.abs(wanted))[1:]

    # Uniform lines are easy to solve, and the solution is followed from there to the real steps.
    powers = np.linspace(0, 1, 2 + int(3 * np.log(max(impedances))))
    return follow(misses, np.arange(1.0, sections + 1), powers, "set of isolation resistors").tolist()
