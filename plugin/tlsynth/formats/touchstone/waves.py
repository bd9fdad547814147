"""S at real references from any kind of network matrix.

Each kind gives the port voltages and currents of n independent states of the network. The new waves
follow from those, so no Z or Y matrix is ever formed: opens, shorts and throughs have none.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.formats.touchstone.table import Table

__all__ = ["scattering"]


def scattering(table: Table, rows: slice, z0: FloatArray) -> ComplexArray:
    """S of some of the table's rows referred to `z0`, and NaN at a frequency where it does not exist."""
    matrices, references = table.matrices[rows], table.references[rows]
    if table.is_s and (references == z0).all():
        return matrices
    with np.errstate(all="ignore"):
        if table.is_s:
            voltage, current = _from_waves(matrices, table.kind, references[:, :, None])
        else:
            voltage, current = _from_immittances(matrices, table.kind)
            if table.is_normalised:
                root = np.sqrt(references)[:, :, None]
                voltage, current = voltage * root, current / root
        voltage, current = voltage / np.sqrt(z0)[:, None], current * np.sqrt(z0)[:, None]
        return _right_divide(voltage - current, voltage + current)


def _from_waves(s: ComplexArray, definition: str, z: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """Voltages and currents when each port in turn receives a unit wave."""
    unit = np.eye(s.shape[-1])
    if definition == "power":  # Kurokawa: a = (V + zI) / (2 sqrt(Re z)), b = (V - z*I) / (2 sqrt(Re z))
        return (z.conj() * unit + z * s) / np.sqrt(z.real), (unit - s) / np.sqrt(z.real)
    # a = (V + zI) / (2 scale), b = (V - zI) / (2 scale)
    scale = np.abs(z) / np.sqrt(z.real) if definition == "pseudo" else np.sqrt(z)
    return scale * (unit + s), scale / z * (unit - s)


def _from_immittances(matrices: ComplexArray, kind: str) -> tuple[ComplexArray, ComplexArray]:
    """Voltages and currents when each port in turn is driven by a unit current or voltage."""
    unit = np.eye(matrices.shape[-1])
    gives_voltage = np.array({"Z": [True], "Y": [False], "H": [True, False], "G": [False, True]}[kind])[
        :, None
    ]
    return np.where(gives_voltage, matrices, unit), np.where(gives_voltage, unit, matrices)


def _right_divide(b: ComplexArray, a: ComplexArray) -> ComplexArray:
    """b a^-1 for each frequency."""
    try:
        return np.asarray(np.linalg.solve(a.swapaxes(1, 2), b.swapaxes(1, 2)), dtype=complex).swapaxes(1, 2)
    except np.linalg.LinAlgError:
        if len(a) == 1:
            return np.full_like(a, np.nan)
        half = len(a) // 2
        return np.concatenate([_right_divide(b[:half], a[:half]), _right_divide(b[half:], a[half:])])
