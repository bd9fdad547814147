"""From the voltage that a probe reads under a feed's edge to power over current.

Microstrip has no one voltage. On a board 0.04 wavelengths thick these two differ by up to 2 %, and S would
differ between the two solvers by that choice alone. The ratio is that of an endless strip.
"""

import numpy as np
from scipy.special import j0

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Board
from tlsynth.circuit.coupled import MU_0, SPEED_OF_LIGHT
from tlsynth.fullwave.greens import spectra, wavenumber
from tlsynth.lines.single_strip import strip

__all__ = ["power_voltage_ratio"]

_PROBE = 0.47  # widths from the middle of the feed


def power_voltage_ratio(board: Board, width: float, frequency: float) -> float:
    if board.medium == "stripline" or board.er < 1.01:
        return 1.0
    feed, k0 = strip(board, width, frequency), wavenumber(board, frequency)
    beta, half = k0 * float(feed.eps_eff) ** 0.5, width / board.height / 2
    across, step = np.linspace(np.log(1e-3 * k0), np.log(30), 600, retstep=True)
    across = np.exp(across)
    current = j0(across * half)

    def along(wave: float, seen_by: FloatArray) -> FloatArray:
        kernels = spectra(board, k0, np.hypot(across, wave)).real
        return (current * seen_by * across * step / np.pi) @ kernels

    vector, scalar, _ = (along(1.001 * beta, current) - along(0.999 * beta, current)) / (0.002 * beta)
    power = (beta**2 * scalar / k0 - k0 * vector) / 2
    probed = beta * k0 * along(beta, np.cos(across * 2 * half * _PROBE))[2]
    return float(feed.z0 / (feed.z0 + MU_0 * SPEED_OF_LIGHT * (probed - power)))
