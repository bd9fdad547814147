"""n coupled lines over a common ground, and their split into independent modes."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base import limits
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, keep_positive, require_positive
from tlsynth.circuit.elements import Line
from tlsynth.circuit.loss import Loss

__all__ = ["CoupledLines", "CoupledLoss", "Strips"]

Matrix = tuple[tuple[float, ...], ...]

SPEED_OF_LIGHT = 299_792_458.0
MU_0 = 1.25663706127e-6
_SAME_SPEED = 1e-12


def _symmetric_matrix(what: str, values: ArrayLike, *, definite: bool) -> Matrix:
    try:
        matrix = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"the {what} matrix must hold real numbers in rows of equal length") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"the {what} matrix must be square")
    limits.require_within("coupled lines", len(matrix), limits.CONDUCTORS)
    size = require_positive(f"the {what} matrix", float(np.abs(matrix).max()), or_zero=not definite)
    if np.abs(matrix - matrix.T).max() > 1e-9 * size:
        raise InputError(f"the {what} matrix is not symmetric, so the lines would not be reciprocal")
    matrix = (matrix + matrix.T) / 2
    if np.linalg.eigvalsh(matrix)[0] < (1e-12 if definite else -1e-9) * size:
        raise InputError(f"the {what} matrix is not positive definite, so the lines would not be passive")
    return tuple(map(tuple, matrix.tolist()))


@dataclass(frozen=True)
class Strips:
    """The cross-section that coupled lines were computed from: n widths and n - 1 gaps, in metres."""

    widths: tuple[float, ...]
    gaps: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "widths", tuple(require_positive("each of `widths`", w) for w in self.widths)
        )
        object.__setattr__(self, "gaps", tuple(require_positive("each of `gaps`", gap) for gap in self.gaps))
        if len(self.gaps) != len(self.widths) - 1:
            raise InputError(f"{len(self.widths)} widths need one gap fewer, not {len(self.gaps)}")


@dataclass(frozen=True, init=False)
class CoupledLoss:
    """Series resistance (ohm/m) and shunt conductance (S/m) at `frequency`.

    They change with frequency as a `Loss` of the same `roughness` does.
    """

    frequency: float
    resistance: Matrix
    conductance: Matrix
    roughness: float = 0.0

    def __init__(
        self, frequency: float, resistance: ArrayLike, conductance: ArrayLike, roughness: float = 0.0
    ) -> None:
        object.__setattr__(self, "frequency", require_positive("the frequency of a loss", frequency))
        object.__setattr__(self, "resistance", _symmetric_matrix("resistance", resistance, definite=False))
        object.__setattr__(self, "conductance", _symmetric_matrix("conductance", conductance, definite=False))
        object.__setattr__(
            self, "roughness", require_positive("the roughness of a loss", roughness, or_zero=True)
        )


@dataclass(frozen=True, init=False)
class CoupledLines:
    """Lines given by inductance (H/m), Maxwell capacitance (F/m) and `length` (m).

    The pins are the near ends 1..n, then the far ends in the same order.
    """

    inductance: Matrix
    capacitance: Matrix
    length: float
    strips: Strips | None
    loss: CoupledLoss | None

    def __init__(
        self,
        inductance: ArrayLike,
        capacitance: ArrayLike,
        length: float,
        strips: Strips | None = None,
        loss: CoupledLoss | None = None,
    ) -> None:
        object.__setattr__(self, "inductance", _symmetric_matrix("inductance", inductance, definite=True))
        object.__setattr__(self, "capacitance", _symmetric_matrix("capacitance", capacitance, definite=True))
        object.__setattr__(self, "length", length)
        object.__setattr__(self, "strips", strips)
        object.__setattr__(self, "loss", loss)
        keep_positive(self, "length", "`length`")
        sizes = {len(self.inductance), len(self.capacitance)}
        sizes |= {len(strips.widths)} if strips else set()
        sizes |= {len(loss.resistance), len(loss.conductance)} if loss else set()
        if len(sizes) > 1:
            raise InputError(f"the data of coupled lines disagree on their number: {sorted(sizes)}")

    @classmethod
    def of_even_odd(cls, z_even: float, z_odd: float, delay: float) -> "CoupledLines":
        """A symmetric TEM pair, described as if in air."""
        even = require_positive("`z_even`", z_even)
        odd = require_positive("`z_odd`", z_odd)
        impedance = np.array([[even + odd, even - odd], [even - odd, even + odd]]) / 2
        speed = SPEED_OF_LIGHT
        return cls(impedance / speed, np.linalg.inv(impedance) / speed, delay * speed)

    @property
    def conductors(self) -> int:
        return len(self.inductance)

    @property
    def pins(self) -> int:
        return 2 * self.conductors

    def modes(self) -> tuple[FloatArray, tuple[Line, ...]]:
        """Voltage eigenvectors M as unit columns, and one line per mode, slowest first.

        Conductor voltages are M times the mode voltages; mode currents are M.T times the conductor
        currents. Loss is first order: each mode is attenuated, and none converts into another.
        """
        capacitance = np.array(self.capacitance)
        root = np.linalg.cholesky(np.array(self.inductance))
        slowness_squared, rotation = np.linalg.eigh(root.T @ capacitance @ root)
        slowness_squared, vectors = slowness_squared[::-1], root @ rotation[:, ::-1]
        self._settle_equal_speeds(slowness_squared, vectors)
        vectors /= np.linalg.norm(vectors, axis=0)
        leading = np.argmax(np.abs(vectors) > 1e-6, axis=0)
        vectors *= np.sign(vectors[leading, range(self.conductors)])

        lines = []
        currents = np.linalg.inv(vectors)
        for voltage, current, squared in zip(vectors.T, currents, slowness_squared, strict=True):
            z0 = sqrt(squared) / (voltage @ capacitance @ voltage)
            loss = None
            if self.loss:
                conductor = current @ np.array(self.loss.resistance) @ current / (2 * z0)
                dielectric = voltage @ np.array(self.loss.conductance) @ voltage * z0 / 2
                copper, board = (max(0.0, part * self.length) for part in (conductor, dielectric))
                loss = Loss(self.loss.frequency, copper, board, self.loss.roughness)
            lines.append(Line(z0, sqrt(squared) * self.length, loss))
        return vectors, tuple(lines)

    def _settle_equal_speeds(self, slowness_squared: FloatArray, vectors: FloatArray) -> None:
        """Modes of one speed may mix freely: pick the mixture that loss leaves uncoupled, else the
        orthogonal one (even and odd for a symmetric pair), so that rounding does not decide."""
        currents = np.linalg.inv(vectors)
        if self.loss and np.any(self.loss.resistance):
            preference = currents @ np.array(self.loss.resistance) @ currents.T
        else:
            preference = -vectors.T @ vectors
        steps = np.flatnonzero(-np.diff(slowness_squared) > _SAME_SPEED * slowness_squared[0]) + 1
        for group in np.split(np.arange(self.conductors), steps):
            vectors[:, group] = vectors[:, group] @ np.linalg.eigh(preference[np.ix_(group, group)])[1]
