"""S at real references from any kind of network matrix.

Each kind gives the port voltages and currents of n independent states of the network. The new waves
follow from those, so no Z or Y matrix is ever formed: opens, shorts and throughs have none.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.formats.touchstone.raw_network import LARGEST, RawNetwork, frequency_blocks
from tlsynth.formats.touchstone.remarks import in_ohms

__all__ = ["renormalised"]

_GIVES_VOLTAGE = {"Z": [[True]], "Y": [[False]], "H": [[True], [False]], "G": [[False], [True]]}


def renormalised(raw: RawNetwork, z0: FloatArray, kept: list[int]) -> ComplexArray:
    """S of the kept ports. A port that is terminated in its reference just drops out of the matrix."""
    is_referred = raw.is_s and (raw.references == z0).all()
    if is_referred and kept == list(range(raw.ports)):
        return raw.matrices
    s = np.empty((len(raw.frequencies), len(kept), len(kept)), dtype=complex)
    for rows in frequency_blocks(len(s), raw.ports):
        whole = raw.matrices[rows]
        if not is_referred:
            with np.errstate(all="ignore"):
                voltage, current = _states(raw, whole, raw.references[rows, :, None])
                voltage, current = voltage / np.sqrt(z0)[:, None], current * np.sqrt(z0)[:, None]
                whole = _right_divide(voltage - current, voltage + current)
        cause = f"the data are active and have no S-parameters at {in_ohms(z0)}"
        raw.require(np.abs(whole) < LARGEST, cause, rows.start)
        s[rows] = whole[:, kept][:, :, kept]
    return s


def _states(raw: RawNetwork, matrices: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Voltages and currents when each port in turn is driven by a unit wave, current or voltage."""
    unit = np.eye(raw.ports)
    if raw.kind == "power":  # Kurokawa: a = (V + zI) / (2 sqrt(Re z)), b = (V - z*I) / (2 sqrt(Re z))
        return (z.conj() * unit + z * matrices) / np.sqrt(z.real), (unit - matrices) / np.sqrt(z.real)
    if raw.is_s:  # a = (V + zI) / (2 scale), b = (V - zI) / (2 scale)
        scale = np.abs(z) / np.sqrt(z.real) if raw.kind == "pseudo" else np.sqrt(z)
        return scale * (unit + matrices), scale / z * (unit - matrices)
    is_voltage, scale = _GIVES_VOLTAGE[raw.kind], np.sqrt(z) if raw.is_normalised else np.ones(1)
    return np.where(is_voltage, matrices, unit) * scale, np.where(is_voltage, unit, matrices) / scale


def _right_divide(b: ComplexArray, a: ComplexArray) -> ComplexArray:
    """b a^-1 for each frequency, and NaN where there is none."""
    try:
        return np.asarray(np.linalg.solve(a.swapaxes(1, 2), b.swapaxes(1, 2)), dtype=complex).swapaxes(1, 2)
    except np.linalg.LinAlgError:
        if len(a) == 1:
            return np.full_like(a, np.nan)
        return np.concatenate([_right_divide(b[k : k + 1], a[k : k + 1]) for k in range(len(a))])
