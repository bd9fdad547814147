"""What a descent minimises, with its gradient and a Gauss-Newton Hessian.

The worst excitation over a band is smoothed to a p-norm of the singular values at a few frequencies, and
its logarithm is taken, so that 0.01 of cost is about 1 % of reflection or of bandwidth.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray, adjoint
from tlsynth.synthesis.decoupling.problem import Problem
from tlsynth.synthesis.decoupling.response import Model, Response
from tlsynth.synthesis.decoupling.wiring import Wiring

__all__ = ["FLOOR", "Aim", "Cost", "Quadratic"]

FLOOR = 3e-3  # reflected power well below this (-25 dB) is not worth a line


@dataclass(frozen=True)
class Aim:
    """`power` is the norm's p, over the `band` frequencies. `null` weighs the squared entries of S at f0."""

    band: FloatArray
    power: float
    null: float


class Quadratic(NamedTuple):
    """`pull(step, response)` is the gradient that arises where S after a step departs from its tangent."""

    gradient: FloatArray
    hessian: FloatArray
    pull: Callable[[FloatArray, Response], FloatArray]


class Cost:
    """The cost of one topology as a function of its values. Frequency 0 of the model is f0."""

    def __init__(self, problem: Problem, wiring: Wiring, aim: Aim) -> None:
        self.model = Model(problem, wiring, np.append(1.0, aim.band))
        self._aim, self._is_lossy = aim, problem.attenuation is not None
        self._i, self._j = np.triu_indices(wiring.antennas)
        self._twice = np.where(self._i == self._j, 1.0, 2.0)

    def __call__(self, response: Response) -> float:
        cost = self._aim.null * np.vdot(response.s[0], response.s[0]).real
        if len(self._aim.band):
            cost += np.log(self._norm(np.linalg.eigvalsh(self._missed(response)))[0] + FLOOR) / 2
        return float(cost)

    def _missed(self, response: Response) -> ComplexArray:
        if self._is_lossy:
            return self.model.undelivered(response)[1:]
        return adjoint(response.s[1:]) @ response.s[1:]

    def _norm(self, powers: np.ndarray) -> tuple[float, FloatArray]:
        """The norm of the missed powers, and each one's share in it."""
        powers = np.maximum(powers, 1e-12)
        largest = powers.max()
        terms = (powers / largest) ** (self._aim.power / 2)
        total = terms.sum()
        return largest * (total / len(powers)) ** (2 / self._aim.power), terms / total

    def quadratic(self, response: Response) -> Quadratic:
        i, j, n = self._i, self._j, self.model.antennas
        basis = np.empty_like(response.s)
        basis[0] = np.eye(n)
        # The curvature of the cost along the real and the imaginary part of each entry of S, in `basis`.
        curvature = np.empty((len(basis), len(i), 2))
        curvature[0] = 2 * self._aim.null
        slopes = np.zeros((len(basis), len(i)), dtype=complex)
        has_band = len(basis) > 1
        if has_band:
            powers, basis[1:] = (
                np.linalg.eigh(self._missed(response)) if self._is_lossy else _takagi(response.s[1:])
            )
            powers = np.maximum(powers, 1e-12)
            norm, shares = self._norm(powers)
            first = shares / powers * (norm / (norm + FLOOR) / 2)
            second = _divided_differences(powers, first, self._aim.power / 2 - 1, i, j)
            curvature[1:] = (first[:, i] + first[:, j])[..., None]
            if not self._is_lossy:
                sigma = np.sqrt(powers)
                curvature[1:, :, 0] += second * (sigma[:, i] + sigma[:, j]) ** 2
                curvature[1:, :, 1] += second * (sigma[:, i] - sigma[:, j]) ** 2
                slopes[1:, i == j] = 2 * first * sigma

        across = self.model.across_branches(response.voltages @ basis)
        by_entry = self.model.chain(response, *(v[..., i] * v[..., j] for v in across))
        tangent = by_entry.reshape(len(by_entry), -1).view(float)  # of -S/2
        weights = np.sqrt(curvature * self._twice[:, None]).ravel()
        rows = tangent * (-2 * weights)
        hessian = rows @ rows.T
        gradient = -2 * (tangent @ slopes.ravel().view(float))
        if has_band and self._is_lossy:
            by_power = self._power_derivatives(response, basis, across)
            gradient = (by_power[..., i == j].real * first).sum(axis=(1, 2))
            more = (by_power * np.sqrt(second * self._twice)).reshape(len(rows), -1).view(float)
            hessian += more @ more.T
        if has_band:  # taking the p-th root flattens the sum of powers along its gradient
            hessian -= np.outer(gradient * ((self._aim.power - 2) * (norm + FLOOR) / norm), gradient)
        at_f0 = (response.s[0, i, j] * self._twice).view(float)
        gradient -= 4 * self._aim.null * (tangent[:, : len(at_f0)] @ at_f0)

        def pull(step: FloatArray, moved: Response) -> FloatArray:
            change = (basis.swapaxes(1, 2) @ (moved.s - response.s) @ basis)[:, i, j]
            return rows @ (change.ravel().view(float) * weights - step @ rows)

        return Quadratic(gradient, hessian, pull)

    def _power_derivatives(
        self, response: Response, basis: ComplexArray, across: tuple[ComplexArray, ComplexArray]
    ) -> ComplexArray:
        """Of the undelivered power's matrix, over the band and in its eigenvectors."""
        i, j = self._i, self._j
        back = self.model.across_branches(self.model.power_adjoint(response) @ basis.conj())
        upper, lower = (
            self.model.chain(response, *(w[..., a] * v[..., b] for w, v in zip(back, across, strict=True)))
            for a, b in ((i, j), (j, i))
        )
        return (upper + lower.conj())[:, 1:]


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
