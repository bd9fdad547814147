"""Solving for the currents that a source behind each port drives."""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from tlsynth.base.arrays import ComplexArray
from tlsynth.fullwave.impedance import Impedance
from tlsynth.fullwave.structure import Structure

__all__ = ["driven_currents"]


def driven_currents(structure: Structure, frequency: float) -> ComplexArray:
    """[unknown, port], for one volt behind that port's termination."""
    factors = lu_factor(Impedance(structure, frequency).dense().T, overwrite_a=True, check_finite=False)
    return lu_solve(factors, structure.ports.T.toarray().astype(np.complex128), check_finite=False)
