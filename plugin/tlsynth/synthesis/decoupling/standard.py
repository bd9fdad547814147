"""The paper's network: a generalised pi of lines that all have the same cos(theta).

Reference: B. Yang, "Synthesis of General Decoupling Networks Using Transmission Lines", section II.
"""

from collections.abc import Iterator
from math import acos, degrees, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Circuit, Line
from tlsynth.synthesis.decoupling.ideal import decoupling_s

__all__ = [
    "STANDARD_COSINE",
    "Branch",
    "checked_unitary",
    "pi_branches",
    "pi_circuit",
    "port_names",
    "sound_v",
    "susceptance_of",
    "v_as_pairs",
]

STANDARD_COSINE = -1 / sqrt(2)  # 3/8 and 5/8 of a wavelength

# A branch with less than this admittance, relative to the ports', is an open circuit made of rounding.
_ABSENT = 1e-11
# The least singular value of I + S below which the admittance matrix loses too many digits.
_SOUND = 1e-3


class Branch(NamedTuple):
    """A line between two ports, counted from 0. With `first == second` it is a shorted stub."""

    first: int
    second: int
    z0: float
    degrees: float


def port_names(antennas: int) -> list[str]:
    return [f"{side}{k}" for side in ("radio", "antenna") for k in range(1, antennas + 1)]


def checked_unitary(v: ArrayLike, antennas: int) -> ComplexArray:
    """The user's V, given whole or by its diagonal."""
    try:
        matrix = np.array(v, dtype=complex)
    except (TypeError, ValueError):
        raise InputError("`v` must be a matrix of numbers, or its diagonal") from None
    matrix = np.diag(matrix) if matrix.ndim == 1 else matrix
    if matrix.shape != (antennas, antennas) or not np.isfinite(matrix).all():
        raise InputError(f"`v` must be a finite {antennas} x {antennas} matrix, or its diagonal")
    error = np.abs(matrix @ matrix.conj().T - np.eye(antennas)).max()
    if error > 1e-6:
        raise InputError(f"`v` is not unitary: V V^H differs from the identity by {error:.3g}")
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def v_as_pairs(v: ComplexArray) -> list[list[list[float]]]:
    """As a specification holds it: each entry is its real and its imaginary part."""
    return [[[entry.real, entry.imag] for entry in row] for row in v.tolist()]


def sound_v(load: ComplexArray) -> ComplexArray:
    """The identity, unless the network then has no admittance matrix; in that case the best phase of it."""
    identity = np.eye(len(load), dtype=complex)
    if _soundness(decoupling_s(load, identity)) >= _SOUND:
        return identity
    steps = 4 * len(load) + 4  # I + S is singular for at most 2N phases in half a turn
    turns = [identity * np.exp(1j * np.pi * step / steps) for step in range(steps)]
    return max(turns, key=lambda v: round(_soundness(decoupling_s(load, v)), 9))


def _soundness(s: ComplexArray) -> float:
    return float(np.linalg.norm(np.eye(len(s)) + s, -2))


def pi_branches(s: ComplexArray, z0: float, cosine: float = STANDARD_COSINE) -> list[Branch]:
    """The lines whose admittance matrix is that of the lossless network `s` (equations 8 to 12)."""
    if not abs(cosine) <= 0.9999:
        raise InputError(f"`cos_theta` must lie between -0.9999 and 0.9999, not {cosine:g}")
    return list(_branches(susceptance_of(s), z0, cosine))


def susceptance_of(s: ComplexArray) -> FloatArray:
    """Of a lossless network, relative to the ports' admittance (equation 8)."""
    if _soundness(s) < 1e-7:
        raise InputError(
            "with this `v` the network has no admittance matrix (I + S is singular); choose another"
        )
    identity = np.eye(len(s))
    susceptance = np.linalg.solve(identity + s, identity - s).imag
    return (susceptance + susceptance.T) / 2


def _branches(susceptance: FloatArray, z0: float, cosine: float) -> Iterator[Branch]:
    # With b = Z sin(theta), a line adds 1/b to its mutual susceptance and -cos(theta)/b at each end.
    mutual = susceptance - np.diag(susceptance.diagonal())
    shunt = susceptance.diagonal() + cosine * mutual.sum(axis=1)
    # A shorted quarter wave adds nothing, so next to quarter-wave lines the stubs keep the standard length.
    stub_cosine = cosine if abs(cosine) > 1e-3 else STANDARD_COSINE
    for first, second in zip(*np.triu_indices(len(susceptance)), strict=True):
        a = stub_cosine if first == second else cosine
        inverse_b = -shunt[first] / a if first == second else mutual[first, second]
        if abs(inverse_b) > _ABSENT:
            theta = degrees(acos(a))
            impedance = z0 / (abs(inverse_b) * sqrt(1 - a * a))
            yield Branch(int(first), int(second), impedance, theta if inverse_b > 0 else 360 - theta)


def pi_circuit(branches: list[Branch], antennas: int, f0: float, z0: float) -> Circuit:
    nets = port_names(antennas)
    circuit = Circuit(nets, z0)
    for first, second, impedance, length in branches:
        far = GROUND if first == second else nets[second]
        circuit.add(
            Line.of_degrees(impedance, length, f0), nets[first], far, name=f"T{first + 1}_{second + 1}"
        )
    return circuit
