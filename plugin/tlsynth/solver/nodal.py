"""S-parameters of any circuit, by nodal analysis of the terminated network.

Terminating the ports first means that the network itself never needs an admittance matrix. The few
frequencies where plain nodal analysis is unsound are solved again one at a time:

- A near short (0 Hz, a half-wave line, a quarter-wave open stub) would round away its neighbours. The
  node voltages are rotated so that each such branch has a coordinate of its own, which is scaled down.
- A resonance or a charge that no port can see leaves the matrix singular. Every solution then gives the
  same port voltages, so the smallest is taken.
"""

from collections.abc import Mapping
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block, Circuit
from tlsynth.solver.branches import Branches, Weights

__all__ = ["Multiport", "NodalSystem", "as_frequencies", "attach_load", "scattering"]

# All three are relative to the ports' impedance level.
_STIFF = 1e4  # an admittance above this would cost plain nodal analysis more than four digits
_SHORT = 1e17  # an admittance above this is a short to working precision
_RESONANT = 1e5  # a node voltage above this comes from a nearly singular matrix


class Multiport(Protocol):
    """Tabulated data, or a model of them."""

    @property
    def ports(self) -> int: ...

    def at(self, frequencies: ArrayLike) -> ComplexArray: ...


def scattering(circuit: Circuit, frequencies: ArrayLike, load: Block | None = None) -> ComplexArray:
    """S[frequency, out, in], referred to each port's own impedance, with `load` on the last ports."""
    return NodalSystem(circuit).sweep(as_frequencies(frequencies), load)


def as_frequencies(frequencies: ArrayLike) -> FloatArray:
    """Check a number, a sequence or a scikit-rf `Frequency`, and return it as an array in Hz."""
    try:
        f = np.atleast_1d(np.asarray(getattr(frequencies, "f", frequencies), dtype=float))
    except (TypeError, ValueError):
        raise InputError("`frequencies_hz` must be numbers, in Hz") from None
    if f.ndim != 1 or not f.size or not ((f >= 0) & (f < 1e30)).all():
        raise InputError("`frequencies_hz` must be a flat, non-empty list of finite numbers, none below zero")
    return f


def attach_load(network: ComplexArray, load: ComplexArray) -> ComplexArray:
    """S of the first ports when the last ones see `load`. Both share those ports' references."""
    n = load.shape[-1]
    loop = np.eye(n) - network[..., -n:, -n:] @ load
    try:
        toward_load = np.linalg.solve(loop, network[..., -n:, :-n])
    except np.linalg.LinAlgError:  # a wave trapped between two total reflections never reaches a port
        toward_load = np.linalg.pinv(loop) @ network[..., -n:, :-n]
    return network[..., :-n, :-n] + network[..., :-n, -n:] @ load @ toward_load


class NodalSystem:
    """A circuit prepared for solving at many frequencies, or with many sets of element values.

    Each tabulated block that is a key of `models` is replaced by its model.
    """

    def __init__(self, circuit: Circuit, models: Mapping[Block, Multiport] | None = None) -> None:
        self.branches = branches = Branches.of(circuit)
        nodes, ports = branches.nodes, len(branches.port_z0)
        self._multiports = [(models or {}).get(block, block) for block, _ in branches.blocks]
        self._level = float(np.exp(np.log(branches.port_z0).mean()))
        self._stamps = self._stamp_matrix()
        self._port_waves = self._dense(branches.weights[-ports:]) * np.sqrt(self._level / branches.port_z0)
        # A block may have no admittance matrix, so the waves into it are extra unknowns.
        self._block_waves = np.hstack(
            [np.zeros((nodes, 0))]
            + [self._dense(pins) * np.sqrt(self._level / block.z0) for block, pins in branches.blocks]
        )
        size = nodes + self._block_waves.shape[1]
        self.block_size = max(1, limits.BLOCK_BYTES // (16 * 3 * (size * size + len(branches.weights))))

    def sweep(self, frequencies: ArrayLike, load: Multiport | None = None) -> ComplexArray:
        """As `scattering`. Without tabulated data, the frequencies may be complex.

        Working memory is bounded by taking `block_size` of them at a time.
        """
        f = np.asarray(frequencies) if np.iscomplexobj(frequencies) else as_frequencies(frequencies)
        ports = len(self.branches.port_z0) - (load.ports if load else 0)
        limits.require_matrices(len(f), ports)
        s = np.empty((len(f), ports, ports), dtype=complex)
        for start in range(0, len(f), self.block_size):
            block = f[start : start + self.block_size]
            result = self.solve(self.branches.admittances(block), block)
            s[start : start + len(block)] = attach_load(result, load.at(block)) if load else result
        return s

    def solve(self, admittances: ComplexArray, frequencies: np.ndarray) -> ComplexArray:
        """One S-matrix per row of branch admittances. Only tabulated blocks look at `frequencies`."""
        y = admittances * self._level
        nodes, ports = self._port_waves.shape
        tables = [multiport.at(frequencies) for multiport in self._multiports]
        matrix = (self._stamps @ y.T).T.reshape(len(y), nodes, nodes)
        matrix, drive = _with_blocks(matrix, self._port_waves, self._block_waves, tables)

        stiff = np.abs(y).max(axis=1) > _STIFF
        matrix[stiff] = np.eye(len(drive))
        try:
            voltages = np.linalg.solve(matrix, drive[None])
        except np.linalg.LinAlgError:
            stiff |= np.linalg.slogdet(matrix)[0] == 0
            matrix[stiff] = np.eye(len(drive))
            voltages = np.linalg.solve(matrix, drive[None])
        unsound = stiff | ~(np.abs(voltages.view(float)).max(axis=(1, 2)) < _RESONANT)
        voltages[unsound] = 0
        s = (2 * drive.T @ voltages.view(float)).view(complex)
        if unsound.any():
            incidence = self._dense(self.branches.weights)
            for k in np.flatnonzero(unsound):
                s[k] = self._solve_with_care(incidence, y[k], [table[k : k + 1] for table in tables])
        s[:, range(ports), range(ports)] -= 1
        return s

    def _solve_with_care(
        self, incidence: FloatArray, y: ComplexArray, tables: list[ComplexArray]
    ) -> ComplexArray:
        from scipy.linalg import qr

        strength = np.sqrt(np.minimum(np.abs(y), _SHORT))
        rotation, rotated, order = qr(incidence * strength, pivoting=True)
        scale = np.ones((len(rotation), 1))
        scale[: min(rotated.shape), 0] = np.maximum(np.abs(rotated.diagonal()), 1)
        basis, rotated = rotation.T / scale, rotated / scale
        phase = np.where(np.abs(y) < _SHORT, y / np.maximum(np.abs(y), 1e-300), 1)[order]
        matrix, drive = _with_blocks(
            ((rotated * phase) @ rotated.T)[None], basis @ self._port_waves, basis @ self._block_waves, tables
        )
        return 2 * drive.T @ np.linalg.lstsq(matrix[0], drive, rcond=1e-15)[0]

    def _dense(self, branches: list[Weights]) -> FloatArray:
        matrix = np.zeros((self.branches.nodes, len(branches)))
        for column, weights in enumerate(branches):
            for node, gain in weights:
                matrix[node, column] += gain
        return matrix

    def _stamp_matrix(self) -> sparse.csr_array:
        """Maps branch admittances to the flattened nodal matrix."""
        nodes, branches = self.branches.nodes, self.branches.weights
        entries = [
            (row * nodes + column, branch, row_gain * column_gain)
            for branch, weights in enumerate(branches)
            for row, row_gain in weights
            for column, column_gain in weights
        ]
        cells, columns, gains = zip(*entries, strict=True)
        return sparse.csr_array((gains, (cells, columns)), shape=(nodes * nodes, len(branches)), dtype=float)


def _with_blocks(
    matrix: ComplexArray, port_waves: FloatArray, block_waves: FloatArray, tables: list[ComplexArray]
) -> tuple[ComplexArray, FloatArray]:
    """Add each block's equations: v = (I + S) a, and i = 2a - v."""
    nodes, waves = block_waves.shape
    if not waves:
        return matrix, port_waves
    full = np.zeros((len(matrix), nodes + waves, nodes + waves), dtype=complex)
    full[:, :nodes, :nodes] = matrix - block_waves @ block_waves.T
    full[:, :nodes, nodes:] = 2 * block_waves
    full[:, nodes:, :nodes] = -block_waves.T
    start = nodes
    for s in tables:
        stop = start + s.shape[-1]
        full[:, start:stop, start:stop] = np.eye(s.shape[-1]) + s
        start = stop
    return full, np.vstack([port_waves, np.zeros((waves, port_waves.shape[1]))])
