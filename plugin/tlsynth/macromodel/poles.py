"""Placing the poles: vector fitting to find them, then least squares to polish them and the delays.

Frequencies are in units of the highest sample's. The methods are those of B. Gustavsen and A. Semlyen (vector
fitting, in its relaxed form) and of G. Golub and V. Pereyra (variable projection).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.macromodel.delays import worth_a_line
from tlsynth.macromodel.fractions import order_of, real_rows, state_matrices, term_slopes, terms
from tlsynth.macromodel.rational_model import delay_factors

__all__ = ["Projection", "Targets", "blunted", "polished", "vector_fitted"]

_RIDGE = 3e-5  # the error that a coefficient of 1 is worth, so that no two large terms cancel
_FASTEST = 30.0
_PASSES = 5
_RESPONSES = 6  # mixtures of the entries that vector fitting looks at


@dataclass(frozen=True)
class Targets:
    """The S wanted at each frequency, and how much each matters.

    The first `samples` are the data, which lie behind the cables. The rest apply to the rational part alone.
    No pole's damping may be less than `sharpest` times the spacing of the samples there.
    """

    frequencies: FloatArray
    s: ComplexArray
    weights: FloatArray
    samples: int
    sharpest: float = 0.02

    @property
    def band(self) -> FloatArray:
        return self.frequencies[: self.samples]

    def without_cables(self, delays: FloatArray) -> ComplexArray:
        """The weighted entries that the rational part must have, a row for each frequency."""
        s = self.s * self.weights[:, None, None]
        if delays.any():
            s[: self.samples] *= delay_factors(-delays, self.band)
        return s.reshape(len(s), -1)


class Projection:
    """The best coefficients for given poles and delays, and what they leave of the targets."""

    def __init__(self, targets: Targets, poles: ComplexArray, delays: FloatArray) -> None:
        self.targets, self.poles, self.delays = targets, poles, delays
        self.terms = terms(poles, targets.frequencies)
        rows = real_rows(self.terms * targets.weights[:, None])
        q, self.triangle = np.linalg.qr(np.vstack([rows, _RIDGE * np.eye(rows.shape[1])]))
        self.span = q[: len(rows)]
        self.wanted = targets.without_cables(delays)
        wanted = real_rows(self.wanted)
        inside = self.span.T @ wanted
        self.columns = np.linalg.solve(self.triangle, inside)
        self.misses = wanted - self.span @ inside
        self.cost = float(np.sum(self.misses**2) + np.sum((_RIDGE * self.columns) ** 2))

    @property
    def coefficients(self) -> FloatArray:
        return self.columns.reshape(-1, *self.targets.s.shape[1:])

    @cached_property
    def residual(self) -> ComplexArray:
        """What the fit leaves of the data, seen behind the cables."""
        real, imaginary = np.split(self.misses, 2)
        rest = (real + 1j * imaginary) / self.targets.weights[:, None]
        return rest.reshape(self.targets.s.shape)[: self.targets.samples]


def vector_fitted(targets: Targets, delays: FloatArray, order: int) -> Projection:
    """A fit with `order` poles, from a start that is spread as the samples are."""
    band, pairs = targets.band, order // 2
    edges = np.quantile(band, np.linspace(0, 1, pairs + 1))
    spread = -np.diff(edges) / 2 + 1j * (edges[:-1] + edges[1:]) / 2
    poles = _tamed(np.append(spread, [-band.mean()] if order % 2 else []), targets)
    wanted = targets.without_cables(delays)
    stacked = real_rows(wanted)
    responses = wanted @ np.linalg.eigh(stacked.T @ stacked)[1][:, -_RESPONSES:]
    for _ in range(_PASSES if order else 0):
        poles = _tamed(_relocated(targets, responses, poles), targets)
    return Projection(targets, poles, delays)


def _relocated(targets: Targets, responses: ComplexArray, poles: ComplexArray) -> ComplexArray:
    """The zeros of the rational weight that, times each response, is best fitted by the same poles."""
    basis = terms(poles, targets.frequencies)
    span = np.linalg.qr(real_rows(basis * targets.weights[:, None]))[0]
    triangles = []
    for response in responses.T:
        rows = real_rows(basis * response[:, None])
        triangles.append(np.linalg.qr(rows - span @ (span.T @ rows), mode="r"))
    size = np.linalg.norm(responses) + _RIDGE
    mean = basis[: targets.samples].real.mean(axis=0)  # the weight's mean is held at 1
    system = np.vstack([*triangles, 1e-9 * size * np.eye(len(mean))[1:], size * mean])
    weight = np.linalg.lstsq(system, size * np.eye(1, len(system), len(system) - 1)[0], rcond=None)[0]
    a, b = state_matrices(poles)
    zeros = np.linalg.eigvals(a - np.outer(b, weight[1:]) / (weight[0] if abs(weight[0]) > 1e-8 else 1e-8))
    return zeros[zeros.imag >= 0].astype(complex)


def _tamed(poles: ComplexArray, targets: Targets) -> ComplexArray:
    """Stable poles that ring no longer, and move no faster, than the samples can vouch for."""
    band = targets.band
    centres = np.where(poles.imag == 0, 0, np.abs(poles.imag).clip(1e-12, _FASTEST))
    outside = np.maximum(band[0] - centres, centres - band[-1]).clip(0)
    spacing = np.interp(centres, band, np.gradient(band)) if len(band) > 1 else 0.1
    least = np.maximum(0.1 * outside, targets.sharpest * spacing)
    return -np.abs(poles.real).clip(least, _FASTEST) + 1j * centres


def blunted(fit: Projection, negligible: float) -> Projection:
    """The fit without resonances narrower than the samples' spacing, unless the data insist on them.

    Such a pole can follow one sample's noise, and then makes a spike between samples that nobody measured.
    It also rings for long. An error that is `negligible` never insists.
    """
    targets = replace(fit.targets, sharpest=0.5)
    poles = _tamed(fit.poles, targets)
    blunt = Projection(targets, poles, fit.delays)
    if not np.array_equal(poles, fit.poles):
        blunt = polished(blunt, steps=8)
    if np.abs(blunt.residual).max() < negligible:  # passivity may yet need narrower poles
        return Projection(fit.targets, blunt.poles, blunt.delays)
    return blunt if np.linalg.norm(blunt.residual) < 1.4 * np.linalg.norm(fit.residual) else fit


def polished(best: Projection, steps: int) -> Projection:
    """Levenberg-Marquardt steps on the poles, and on the delays if there are any."""
    damping = 1e-3
    for _ in range(steps):
        normal, gradient = _normal_equations(best)
        if not gradient.any():
            break
        scale = np.diag(np.diag(normal) + 0.1 * best.cost + 1e-12 * normal.max())
        for _ in range(6):
            trial = _moved(best, np.linalg.solve(normal + damping * scale, gradient))
            if trial.cost < best.cost:
                break
            damping *= 8
        else:
            break
        gain, best, damping = 1 - trial.cost / best.cost, trial, damping / 6
        if gain < 0.02:
            break
    return best


def _normal_equations(at: Projection) -> tuple[FloatArray, FloatArray]:
    """For each pole's damping, each pair's frequency, both in units of that damping, and then each delay."""
    targets, count, ports = at.targets, len(at.poles), len(at.delays)

    def unfitted(values: ComplexArray) -> FloatArray:
        rows = real_rows(values)
        return rows - at.span @ (at.span.T @ rows)

    # Moving a pole adds its slopes times its coefficients; moving it upwards, times j times them.
    slopes = unfitted(term_slopes(at.poles, targets.frequencies) * targets.weights[:, None])
    pairs, x = np.flatnonzero(at.poles.imag), at.columns[1:]
    seconds = count + np.arange(len(pairs))
    which = np.concatenate([np.arange(len(x)), pairs, seconds])
    factors = np.vstack([x, -x[seconds], x[pairs]])
    owners = np.eye(len(x))[:, np.concatenate([np.arange(count), pairs, seconds, seconds])]
    normal = owners @ ((slopes.T @ slopes)[np.ix_(which, which)] * (factors @ factors.T)) @ owners.T
    gradient = owners @ np.sum((slopes.T @ at.misses)[which] * factors, axis=1)
    if not at.delays.any():
        return normal, gradient

    turning = np.zeros(len(targets.frequencies), complex)
    turning[: targets.samples] = -2j * np.pi * targets.band
    turns = unfitted(turning[:, None] * at.wanted)
    passes = (np.eye(ports)[:, :, None] + np.eye(ports)[:, None, :]).reshape(ports, -1)
    mixed = owners @ ((slopes.T @ turns)[which] * factors) @ passes.T
    own = passes * np.sum(turns**2, axis=0) @ passes.T
    return np.block([[normal, mixed], [mixed.T, own]]), np.append(
        gradient, passes @ np.sum(turns * at.misses, axis=0)
    )


def _moved(start: Projection, step: FloatArray) -> Projection:
    poles = start.poles
    right, up, longer = np.split(step, [len(poles), order_of(poles)])
    centres = poles.imag.copy()
    centres[centres > 0] -= poles.real[centres > 0] * up.clip(-2, 2)
    moved = _tamed(poles.real * np.exp(-right.clip(-1.5, 1.5)) + 1j * centres, start.targets)
    delays = worth_a_line(start.delays + longer) if len(longer) else start.delays
    return Projection(start.targets, moved, delays)
