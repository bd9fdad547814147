"""Where the power goes: into the antennas, into the lines, or back to the source."""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.solver.nodal import attach_load

__all__ = ["accepted_power", "delivered_power", "mode_powers"]


def accepted_power(s: ComplexArray) -> ComplexArray:
    """The Hermitian P for which incident waves `a` leave the power a^H P a inside the network `s`."""
    return np.eye(s.shape[-1]) - adjoint(s) @ s


def delivered_power(network: ComplexArray, load: ComplexArray) -> ComplexArray:
    """The same for waves into the first ports of `network`, counting only what enters `load` on its last.

    Power that the network dissipates improves the match but not this.
    """
    # With the rows of the last ports in place of the first, the "reflected" waves are those into the load.
    into_load = network[..., -load.shape[-1] :, :]
    toward_load = attach_load(np.concatenate([into_load, into_load], axis=-2), load)
    return adjoint(toward_load) @ accepted_power(load) @ toward_load


def mode_powers(power: ComplexArray) -> FloatArray:
    """The fraction of the incident power for each eigenmode, weakest first.

    Every excitation lies between the first and the last, and their mean is the mean over the ports.
    """
    return np.maximum(np.linalg.eigvalsh(power), 0)
