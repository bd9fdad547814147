"""The algebra that closed forms are written in: chain matrices, eigen-networks and joined waves.

None of it uses the solver. Arrays have frequency as their first axis.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hadamard

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = [
    "WALLS",
    "Wall",
    "cascade",
    "chain_s",
    "from_eigenvalues",
    "join",
    "line",
    "radians",
    "reflection",
    "renormalise",
    "series",
    "shunt",
    "star_s",
    "stub",
    "with_shunt",
]

# What a plane of symmetry becomes: open when both sides are driven alike, a short when oppositely.
Wall = Literal["open", "short"]
WALLS: tuple[Wall, Wall] = ("open", "short")


def radians(frequencies: FloatArray, f0: float, degrees: float = 90.0) -> FloatArray:
    """The length of a line that is `degrees` long at f0. Never quite zero, so that cotangents exist."""
    return np.maximum(np.radians(degrees) * frequencies / f0, 1e-20)


def _matrix(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> ComplexArray:
    entries = np.stack(np.broadcast_arrays(a, b, c, d), axis=-1).astype(complex)
    return entries.reshape(*entries.shape[:-1], 2, 2)


def line(z: float, theta: FloatArray) -> ComplexArray:
    return _matrix(np.cos(theta), 1j * z * np.sin(theta), 1j / z * np.sin(theta), np.cos(theta))


def series(impedance: ArrayLike) -> ComplexArray:
    return _matrix(1, impedance, 0, 1)


def shunt(admittance: ArrayLike) -> ComplexArray:
    return _matrix(1, 0, admittance, 1)


def cascade(*chains: ComplexArray) -> ComplexArray:
    return reduce(np.matmul, chains)


def _input(chain: ComplexArray, wall: Wall) -> tuple[ComplexArray, ComplexArray]:
    column = WALLS.index(wall)
    return chain[..., 0, column], chain[..., 1, column]


def stub(chain: ComplexArray, wall: Wall) -> ComplexArray:
    """`chain`, ended at `wall`, as a shunt element."""
    voltage, current = _input(chain, wall)
    return shunt(current / np.where(voltage == 0, 1e-30 * current, voltage))


def reflection(chain: ComplexArray, wall: Wall, z0: float = 1.0) -> ComplexArray:
    """The reflection of `chain` ended at `wall`: one eigenvalue of S."""
    voltage, current = _input(chain, wall)
    return (voltage - z0 * current) / (voltage + z0 * current)


def chain_s(chain: ComplexArray, near: float = 1.0, far: float = 1.0) -> ComplexArray:
    """S of a reciprocal two-port between the references `near` and `far`."""
    a, b = chain[..., 0, 0] * far, chain[..., 0, 1]
    c, d = chain[..., 1, 0] * near * far, chain[..., 1, 1] * near
    through = 2 * np.sqrt(near * far)
    return _matrix(a + b - c - d, through, through, d + b - c - a) / (a + b + c + d)[..., None, None]


def from_eigenvalues(eigenvalues: Sequence[ComplexArray]) -> ComplexArray:
    """S of a four-port with two planes of symmetry, from its reflections for ++++, +-+-, ++-- and +--+."""
    vectors = hadamard(4) / 2
    return np.einsum("ik,kf,kj->fij", vectors, np.array(eigenvalues), vectors)


def star_s(even: ComplexArray, odd: ComplexArray, shares: ArrayLike) -> ComplexArray:
    """S of a common port and its arms.

    The arms' waves in the proportion `shares` (a unit vector) see the two-port `even`. Every pattern at
    right angles to that leaves the common port dead, and is reflected by `odd`.
    """
    u = np.asarray(shares, dtype=float)
    s = np.empty((len(even), len(u) + 1, len(u) + 1), dtype=complex)
    s[:, 0, 0] = even[:, 0, 0]
    s[:, 0, 1:] = s[:, 1:, 0] = even[:, 1, :1] * u
    s[:, 1:, 1:] = np.multiply.outer(even[:, 1, 1] - odd, np.outer(u, u))
    s[:, 1:, 1:] += np.multiply.outer(odd, np.eye(len(u)))
    return s


def renormalise(s: ComplexArray, old: ArrayLike, new: ArrayLike) -> ComplexArray:
    """The same network, referred to other real impedances."""
    before, after = (np.broadcast_to(np.asarray(z, dtype=float), s.shape[-1:]) for z in (old, new))
    step = (after - before) / (after + before)
    through = 2 * np.sqrt(after * before) / (after + before)
    echoed = np.linalg.solve(np.eye(len(step)) - s * step, s)
    return through[:, None] * echoed * through - np.diag(step)


def with_shunt(s: ComplexArray, port: int, impedance: ComplexArray) -> ComplexArray:
    """S with `impedance`, in units of the port's reference, across one port."""
    voltages = s[:, port] + np.eye(s.shape[-1])[port]
    loop = 2 * impedance + voltages[:, port]
    return s - voltages[:, :, None] * voltages[:, None, :] / loop[:, None, None]


def join(
    networks: Sequence[ComplexArray], pairs: Sequence[Sequence[int]], kept: Sequence[int]
) -> ComplexArray:
    """S at the ports `kept` once `pairs` of ports are joined, each pair sharing a reference impedance.

    Ports are counted from 0 through all the networks in turn. One that is not named is matched.
    """
    ends = np.cumsum([0, *(network.shape[-1] for network in networks)])
    points = max(len(network) if network.ndim == 3 else 1 for network in networks)
    s = np.zeros((points, ends[-1], ends[-1]), dtype=complex)
    for network, start, stop in zip(networks, ends, ends[1:], strict=False):
        s[:, start:stop, start:stop] = network
    outer, inner = np.array(kept), np.array(pairs, dtype=int).ravel()
    direct = s[:, outer[:, None], outer]
    if not inner.size:
        return direct
    swap = np.kron(np.eye(len(pairs)), [[0, 1], [1, 0]])
    loop, drive = swap - s[:, inner[:, None], inner], s[:, inner[:, None], outer]
    # A wave trapped inside makes the loop singular but never reaches a port, so it is left out.
    left, sizes, right = np.linalg.svd(loop)
    gains = 1 / np.where(sizes > 1e-14, sizes, np.inf)
    incident = right.conj().swapaxes(1, 2) @ (gains[:, :, None] * (left.conj().swapaxes(1, 2) @ drive))
    return direct + s[:, outer[:, None], inner] @ incident
