"""The Green's functions of a grounded slab and of a stripline, for the mixed-potential integral equation.

Lengths are in board heights. A kernel G(rho) is the integral of g(k) J0(k rho) k dk / (2 pi). Its static
part is a short sum of images, c / (2 pi sqrt(rho^2 + depth^2)), which can be integrated over cells exactly.
The rest is smooth, and is tabulated for each frequency.

Metal of some thickness is two sheets at one potential. They act as one sheet whose admittance is that of
the space above, the board below and the layer between them.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import ceil, log, pi, sqrt

import numpy as np
from scipy.interpolate import CubicSpline, PPoly
from scipy.special import erfc, j0, jv

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Board
from tlsynth.circuit.coupled import SPEED_OF_LIGHT

__all__ = ["NEAREST", "Images", "Remainder", "images", "remainder", "spectra", "wavenumber"]

NEAREST = 1e-3  # tables of kernels start at this distance


def wavenumber(board: Board, frequency: float) -> float:
    """In free space, per board height."""
    return 2 * pi * frequency * board.height / SPEED_OF_LIGHT


@dataclass(frozen=True)
class Images:
    """The columns of `weights` are the vector kernel, the scalar one, and the kernel of resistance.

    The last is the growth of the first as every flat metal surface recedes (Wheeler's rule).
    """

    depths: FloatArray
    weights: ComplexArray

    def at(self, distances: FloatArray) -> ComplexArray:
        return 1 / (2 * pi * np.hypot(distances[:, None], self.depths)) @ self.weights


@lru_cache(maxsize=16)
def images(board: Board) -> Images:
    thickness = board.thickness / board.height
    depths = np.array([0.0, 2, 4, 6.5, 12, 28]) * (0.5 - thickness / 2 if _is_stripline(board) else 1)
    if _is_stripline(board):
        depths = np.array([0.0, 1, 1.7, 2.5, 3.6, 5.5, 9]) * (1 - thickness)
    if thickness:
        shallowest = max(thickness, 1e-3)
        count = max(1, ceil(log(depths[1] / shallowest, 2.3)))
        depths = np.concatenate([[0], np.geomspace(shallowest, depths[1], count + 1)[:-1], depths[1:]])
    k = np.geomspace(1e-3, 30 / depths[1], 400)
    step = 1e-4 * thickness
    growth = np.zeros(len(k))
    if thickness:
        growth = (_static(board, 1, k, step) - _static(board, 1, k, -step)).real / (2 * step)
    spectra = k[:, None] * np.column_stack(
        [_static(board, 1, k), _static(board, _permittivity(board), k), growth]
    )
    emphasis = 1 / spectra[:, :1].real
    return Images(
        depths, np.linalg.lstsq(np.exp(-np.outer(k, depths)) * emphasis, spectra * emphasis, rcond=None)[0]
    )


@dataclass(frozen=True)
class Remainder:
    """What the frequency adds to the two static kernels, and the two kernels of vertical currents.

    The columns are: vector, scalar, charge to post, and post to post. A post is a uniform current from the
    ground to the copper. Its kernels are in the units of the vector kernel.
    """

    farthest: float
    _spline: CubicSpline

    def at(self, distances: FloatArray, columns: int | slice) -> ComplexArray:
        chosen = PPoly.construct_fast(np.ascontiguousarray(self._spline.c[..., columns]), self._spline.x)
        return chosen(np.log(np.maximum(distances, NEAREST)))


def remainder(board: Board, frequency: float, farthest: float) -> Remainder:
    """Valid up to the distance `farthest`."""
    return _remainder(board, frequency, 2.0 ** max(5, ceil(log(farthest, 2))))


@lru_cache(maxsize=128)
def _remainder(board: Board, frequency: float, farthest: float) -> Remainder:
    k0 = wavenumber(board, frequency)
    distances = [NEAREST]
    while distances[-1] < farthest:
        is_close = distances[-1] < 0.1
        distances.append(distances[-1] + min(distances[-1] * (1 if is_close else 0.25), 0.45 / k0))
    rho = np.array(distances)[:, None]

    # Over the branch point and the surface-wave poles, on a path that is too low for J0 to grow.
    turning = k0 * (sqrt(board.er) + 0.5)
    lift = min(0.4 * k0, 2 / farthest)
    t, weights = _gauss(24 + 8 * ceil(0.4 * turning / lift))
    k = turning * t + 4j * lift * t * (1 - t)
    weights = weights * k * (turning + 4j * lift * (1 - 2 * t))
    table = jv(0, k * rho) @ (_dynamic(board, k0, k) * weights[:, None])

    # Along the real axis, in steps that start geometric and end even, with the oscillating tail faded out.
    tau = np.arange(-19, 52, 0.7)
    x = np.logaddexp(0, tau)
    k = turning + x / rho
    weights = 0.7 / (1 + np.exp(-tau)) * erfc((x - 28) / 7) / 2 * k * j0(k * rho) / rho
    table += np.einsum("rk,rkc->rc", weights, _dynamic(board, k0, k))
    return Remainder(farthest, CubicSpline(np.log(distances), table / (2 * pi)))


def spectra(board: Board, k0: float, k: FloatArray) -> ComplexArray:
    """The whole g(k) of the vector, the scalar and the charge-to-post kernel, along a last axis."""
    static = [_static(board, 1, k), _static(board, _permittivity(board), k), 0 * k]
    return np.stack(static, axis=-1) + _dynamic(board, k0, k)[..., :3]


@cache
def _gauss(count: int) -> tuple[FloatArray, FloatArray]:
    from scipy.special import roots_legendre

    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


def _is_stripline(board: Board) -> bool:
    return board.medium == "stripline"


def _permittivity(board: Board) -> complex:
    return board.er * complex(1, -board.tan_delta)


def _static(board: Board, er: complex, k: FloatArray, recess: float = 0.0) -> np.ndarray:
    """g(k) at 0 Hz, with every flat metal surface moved `recess` into the metal."""
    thickness = board.thickness / board.height
    between = 2 * np.tanh(k * (thickness / 2 - recess))
    if _is_stripline(board):
        return 1 / (er * k * (2 / np.tanh(k * ((1 - thickness) / 2 + 2 * recess)) + between))
    return 1 / (k * (1 + er / np.tanh(k * (1 + 2 * recess)) + between))


def _dynamic(board: Board, k0: float, k: np.ndarray) -> ComplexArray:
    """The four g(k) of `Remainder`, along a last axis."""
    er, square = _permittivity(board), k * k
    u = np.sqrt(square - er * k0**2)
    if _is_stripline(board):
        half = (1 - board.thickness / board.height) / 2
        vector = np.tanh(u * half) / (2 * u)
        added = vector - np.tanh(k * half) / (2 * k)
        return np.stack([added, added / er, 0 * added, (half / 2 - vector) / u**2], axis=-1)
    u0, tanh, static_coth = np.sqrt(square - k0**2), np.tanh(u), 1 / np.tanh(k)
    te, tm = u0 + u / tanh, er * u0 + u * tanh
    vector, scalar = 1 / te, (u0 + u * tanh) / (te * tm)
    # A post drives the slab's TM wave as a horizontal current of divergence k^2 / u^2 would.
    driven = u0 * tanh / (u * tm)
    to_charge = (driven - scalar) / k0**2
    to_post = 1 / u**2 - (scalar - 2 * driven + driven * square / u**2) / k0**2
    added = [vector - 1 / (k * (1 + static_coth)), scalar - 1 / (k * (1 + er * static_coth))]
    return np.stack([*added, to_charge, to_post], axis=-1)
