"""What a descent minimises, with its gradient and a Gauss-Newton Hessian.

    objective = null_weight * |S(f0)|^2 + ln(norm + FLOOR) / 2

The first term is plain least squares in the entries of S. In the second, `norm` is a smooth stand-in for the
largest power that misses the antennas, over all excitations and a few frequencies of the band. Those powers
are the eigenvalues x of a Hermitian matrix at each frequency (S^H S, on ideal lines), and

    norm = mean(x^(p/2))^(2/p),

which tends to their maximum as p grows. With the logarithm, 0.01 is about 1 % of reflection or of bandwidth.

The Hessian keeps the curvature of the objective in S, and leaves out that of S in the unknowns. In the
eigenvectors' basis the first of these is diagonal, so the Hessian is J^T W J as in weighted least squares:
J holds the derivatives of the entries of S, and W one weight for the real and the imaginary part of each.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.search.response import BranchVoltages, LoadedNetwork, LoadedNodes, Response
from tlsynth.synthesis.decoupling.search.wiring import Wiring

__all__ = ["FLOOR", "Emphasis", "NetworkObjective", "Objective", "Quadratic"]

FLOOR = 3e-3  # reflected power well below this (-25 dB) is not worth a line


@dataclass(frozen=True)
class Emphasis:
    """The objective's settings: the frequencies of the `band` over f0, the norm's `p`, and `null_weight`."""

    band: FloatArray
    p: float
    null_weight: float


class Quadratic(NamedTuple):
    """`bend(step, response)` is the gradient that arises where S after a step departs from its tangent."""

    gradient: FloatArray
    hessian: FloatArray
    bend: Callable[[FloatArray, Response], FloatArray]


class _Modes(NamedTuple):
    """The band's term as a function of the missed powers. Arrays are indexed by frequency first."""

    powers: FloatArray
    excitations: ComplexArray  # one in each column
    norm: float
    slopes: FloatArray  # of the term, by each power
    curvatures: FloatArray  # for each pair of powers: the divided difference of their slopes


class NetworkObjective:
    """The objective of one topology. In a response, frequency 0 is f0 and the rest are the band's."""

    def __init__(self, network: LoadedNodes, emphasis: Emphasis, is_lossy: bool) -> None:
        self._network, self._emphasis, self._is_lossy = network, emphasis, is_lossy
        # S is symmetric, so only the entries (i, j) of its upper triangle are kept. Most stand for two.
        self._i, self._j = np.triu_indices(network.antennas)
        self._multiplicity = np.where(self._i == self._j, 1.0, 2.0)

    def respond(self, values: FloatArray) -> Response:
        return self._network.solve(values)

    def value(self, response: Response) -> float:
        value = self._emphasis.null_weight * np.vdot(response.s[0], response.s[0]).real
        if len(self._emphasis.band):
            norm, _ = self._norm(np.linalg.eigvalsh(self._missed(response)))
            value += np.log(norm + FLOOR) / 2
        return float(value)

    def quadratic(self, response: Response) -> Quadratic:
        i, j = self._i, self._j
        modes = self._modes(response) if len(self._emphasis.band) else None
        basis = np.empty_like(response.s)
        basis[0] = np.eye(self._network.antennas)
        if modes is not None:
            basis[1:] = modes.excitations

        # Row k of `tangent` is the derivative of -S/2 in that basis by unknown k, as real numbers.
        across = self._network.across_branches(response.voltages @ basis)
        by_entry = self._network.by_unknowns(response, *(v[..., i] * v[..., j] for v in across))
        tangent = by_entry.reshape(len(by_entry), -1).view(float)
        root_weights = np.sqrt(self._weights(modes) * self._multiplicity[:, None]).ravel()
        jacobian = tangent * (-2 * root_weights)
        hessian = jacobian @ jacobian.T

        if modes is None:
            gradient = np.zeros(len(tangent))
        elif self._is_lossy:
            gradient, more_curvature = self._lossy_terms(response, modes, basis, across)
            hessian += more_curvature
        else:  # each power is the square of a real entry on the diagonal
            by_s = np.zeros((len(basis), len(i)), dtype=complex)
            by_s[1:, i == j] = 2 * modes.slopes * np.sqrt(modes.powers)
            gradient = -2 * (tangent @ by_s.ravel().view(float))
        if modes is not None:  # the root and the logarithm flatten the sum of powers along its gradient
            flattening = (self._emphasis.p - 2) * (modes.norm + FLOOR) / modes.norm
            hessian -= np.outer(gradient * flattening, gradient)
        at_f0 = (response.s[0, i, j] * self._multiplicity).view(float)
        gradient -= 4 * self._emphasis.null_weight * (tangent[:, : len(at_f0)] @ at_f0)

        def bend(step: FloatArray, moved: Response) -> FloatArray:
            change = (basis.swapaxes(1, 2) @ (moved.s - response.s) @ basis)[:, i, j]
            return jacobian @ (change.ravel().view(float) * root_weights - step @ jacobian)

        return Quadratic(gradient, hessian, bend)

    def _missed(self, response: Response) -> ComplexArray:
        """Over the band, the matrix whose eigenvalues are the missed powers."""
        if self._is_lossy:
            return self._network.undelivered(response)[1:]
        return adjoint(response.s[1:]) @ response.s[1:]

    def _norm(self, powers: np.ndarray) -> tuple[float, FloatArray]:
        """The norm of the missed powers, and each one's share in it."""
        powers = np.maximum(powers, 1e-12)
        largest = powers.max()
        terms = (powers / largest) ** (self._emphasis.p / 2)
        total = terms.sum()
        return largest * (total / len(powers)) ** (2 / self._emphasis.p), terms / total

    def _modes(self, response: Response) -> _Modes:
        if self._is_lossy:
            powers, excitations = np.linalg.eigh(self._missed(response))
        else:
            powers, excitations = _takagi(response.s[1:])
        powers = np.maximum(powers, 1e-12)
        norm, shares = self._norm(powers)
        slopes = shares / powers * (norm / (norm + FLOOR) / 2)
        curvatures = _divided_differences(powers, slopes, self._emphasis.p / 2 - 1, self._i, self._j)
        return _Modes(powers, excitations, norm, slopes, curvatures)

    def _weights(self, modes: _Modes | None) -> FloatArray:
        """W: the objective's curvature in S, indexed [frequency, entry, real or imaginary part]."""
        i, j = self._i, self._j
        weights = np.empty((1 + len(self._emphasis.band), len(i), 2))
        weights[0] = 2 * self._emphasis.null_weight
        if modes is None:
            return weights
        weights[1:] = (modes.slopes[:, i] + modes.slopes[:, j])[..., None]  # the powers are quadratic in S
        if not self._is_lossy:  # and the term is curved in the powers
            sigma = np.sqrt(modes.powers)
            weights[1:, :, 0] += modes.curvatures * (sigma[:, i] + sigma[:, j]) ** 2
            weights[1:, :, 1] += modes.curvatures * (sigma[:, i] - sigma[:, j]) ** 2
        return weights

    def _lossy_terms(
        self, response: Response, modes: _Modes, basis: ComplexArray, across: BranchVoltages
    ) -> tuple[FloatArray, FloatArray]:
        """The band term's gradient, and its curvature in the powers, which with loss are not those of S."""
        i, j, network = self._i, self._j, self._network
        back = network.across_branches(network.power_adjoint(response) @ basis.conj())
        upper, lower = (
            network.by_unknowns(response, *(w[..., a] * v[..., b] for w, v in zip(back, across, strict=True)))
            for a, b in ((i, j), (j, i))
        )
        by_missed = (upper + lower.conj())[:, 1:]  # indexed [unknown, frequency, entry]
        gradient = (by_missed[..., i == j].real * modes.slopes).sum(axis=(1, 2))
        weighted = by_missed * np.sqrt(modes.curvatures * self._multiplicity)
        jacobian = weighted.reshape(len(weighted), -1).view(float)
        return gradient, jacobian @ jacobian.T


class Objective(NetworkObjective):
    """That of a wiring of lines."""

    def __init__(self, problem: Problem, wiring: Wiring, emphasis: Emphasis) -> None:
        network = LoadedNetwork(problem, wiring, np.append(1.0, emphasis.band))
        super().__init__(network, emphasis, problem.attenuation is not None)


def _takagi(s: ComplexArray) -> tuple[FloatArray, ComplexArray]:
    """The squared singular values of symmetric matrices, and W such that W^T S W is real and diagonal."""
    n = s.shape[-1]
    real = np.empty((len(s), 2 * n, 2 * n))
    real[:, :n, :n], real[:, n:, :n], real[:, n:, n:] = s.real, s.imag, -s.real
    sigma, vectors = np.linalg.eigh(real)  # reads the lower triangle
    return sigma[:, n:] ** 2, vectors[:, :n, n:] - 1j * vectors[:, n:, n:]


def _divided_differences(
    x: FloatArray, y: FloatArray, exponent: float, i: np.ndarray, j: np.ndarray
) -> FloatArray:
    """(y_i - y_j) / (x_i - x_j), where y goes as x to the `exponent`."""
    gap = x[:, i] - x[:, j]
    is_close = np.abs(gap) <= 1e-6 * x[:, i]
    quotient = (y[:, i] - y[:, j]) / np.where(is_close, 1, gap)
    return np.maximum(np.where(is_close, exponent * y[:, i] / x[:, i], quotient), 0)
