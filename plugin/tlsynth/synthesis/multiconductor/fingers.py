"""A comb of fingers: strips that belong in turn to two sides, and the search for their widths and gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import log, sqrt

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, CoupledLines, Strips
from tlsynth.lines.coupled_strips import coupled_lines, line_matrices
from tlsynth.lines.modes import Modes

__all__ = [
    "Comb",
    "CombFit",
    "TemPair",
    "as_pair",
    "finger_count",
    "require_board",
    "require_terminations",
    "with_loss",
]

MOST_FINGERS = 16
_OHMS = (0.1, 1e4)

# Bounds of the search in board heights, when the board names no minimum feature.
_FINEST, _WIDEST, _FARTHEST = 5e-5, 40.0, 60.0
_TALLEST = 50  # no feature is finer than the metal's thickness over this
_SHARPEST = 85_000  # bounds width over gap times fingers^2.5, and so the time that one field solution takes
_SOLVED = 1.5e-3  # the largest residual of a solution: a few times the field solver's error on thick metal

_matrices = lru_cache(maxsize=64)(line_matrices)


def finger_count(fingers: object) -> int:
    if not is_whole(fingers) or not 2 <= int(fingers) <= MOST_FINGERS:
        raise InputError(f"`fingers` must be from 2 to {MOST_FINGERS}, not {fingers!r:.40}")
    return int(fingers)


def require_board(board: object, what: str) -> Board:
    if not isinstance(board, Board):
        raise InputError(f"{what} needs `board`")
    return board


def require_terminations(z0: float, other: float | None, other_name: str) -> tuple[float, float]:
    """The impedances of the two sides. The second is `z0` unless given."""

    def checked(what: str, value: float) -> float:
        ohms = require_positive(what, value)
        if not _OHMS[0] <= ohms <= _OHMS[1]:
            raise InputError(
                f"{what} is {ohms:g} ohm, and coupled fingers work between {_OHMS[0]:g} and {_OHMS[1]:g} ohm"
            )
        return ohms

    first = checked("`z0`", z0)
    return first, first if other is None else checked(other_name, other)


def with_loss(lines: CoupledLines, board: Board, f0: float) -> CoupledLines:
    return coupled_lines(lines.strips, board, lines.length, f0) if lines.strips and board.is_lossy else lines


@dataclass(frozen=True)
class TemPair:
    """Two coupled TEM lines: each one's own term of the impedance matrix, and the voltage coupling factor."""

    first: float
    second: float
    coupling: float

    @classmethod
    def of(cls, modes: Modes) -> "TemPair":
        (first, mutual), (_, second) = modes.characteristic_impedance.tolist()
        return cls(first, second, mutual / sqrt(first * second))

    @property
    def impedance_matrix(self) -> FloatArray:
        mutual = self.coupling * sqrt(self.first * self.second)
        return np.array([[self.first, mutual], [mutual, self.second]])

    def logarithms(self) -> FloatArray:
        """Of the two terminations that match it as a coupler, and of its coupled to through amplitude."""
        coupling = min(max(self.coupling, 1e-12), 1 - 1e-12)
        return np.log([self.first, self.second, coupling]) + np.array([0.5, 0.5, -0.5]) * log(1 - coupling**2)


def as_pair(lines: CoupledLines) -> Modes:
    """The two modes of fingers whose sides each hold one voltage. Exact for two or three fingers."""
    sides = np.resize(np.eye(2), (lines.conductors, 2))
    in_air = sides.T @ np.linalg.solve(lines.inductance, sides)
    return Modes.of(np.linalg.inv(in_air), sides.T @ np.array(lines.capacitance) @ sides)


@dataclass(frozen=True)
class CombFit:
    """Where a search ended, its largest residual, and which of "fingers" and "gaps" are on a bound."""

    x: FloatArray
    lines: CoupledLines
    error: float
    finest: tuple[str, ...]
    widest: tuple[str, ...]

    @property
    def is_solved(self) -> bool:
        return self.error < _SOLVED


@dataclass(frozen=True)
class Comb:
    """Equal gaps, one width for the odd fingers and one for the even, and a length near a quarter wave.

    The unknowns are logarithms: of each width, of the gap over its least value, and of the length over a
    quarter wave. A mirrored comb (an even count between equal terminations) has a single width.
    """

    fingers: int
    board: Board
    f0: float
    has_equal_sides: bool

    @property
    def is_mirrored(self) -> bool:
        return self.has_equal_sides and self.fingers % 2 == 0

    def lines(self, x: FloatArray) -> CoupledLines:
        """The lossless lines at a point of the search."""
        count = 1 if self.is_mirrored else 2
        widths = np.maximum(np.resize(np.exp(x[:count]) * self._finest, self.fingers), self._finest)
        gap = self._least_gap(float(widths.max())) * float(np.exp(x[count]))
        strips = Strips(tuple(widths.tolist()), (gap,) * (self.fingers - 1))
        metre = CoupledLines(*_matrices(strips, self.board), 1.0, strips)
        stretch = float(np.exp(x[count + 1 :].sum()))
        return replace(metre, length=as_pair(metre).quarter_wave(self.f0) * stretch)

    def first_guess(self) -> FloatArray:
        width = max(0.6 * self.board.height / (self.fingers - 1), 2 * self._finest)
        gap = max(0.2 * self.board.height / self._least_gap(width), 2)
        return np.log([width / self._finest] * (1 if self.is_mirrored else 2) + [gap])

    def search(
        self, residuals: Callable[[CoupledLines], Sequence[float]], start: FloatArray, precision: float = 1e-9
    ) -> CombFit:
        """Bring `residuals` to zero. One more unknown in `start` frees the length."""
        from scipy.optimize import least_squares

        count = 1 if self.is_mirrored else 2
        spans = [_WIDEST] * count + [_FARTHEST]
        upper = np.array([log(max(span * self.board.height / self._finest, 10)) for span in spans] + [0.5])
        lower = np.array([0.0] * (count + 1) + [-0.5])
        lower, upper = lower[: len(start)], upper[: len(start)]
        # The first step is as long as the start is far from the origin, so the origin is put one unit away.
        origin = np.clip(start, lower, upper) - 1 / sqrt(len(start))
        result = least_squares(
            lambda step: residuals(self.lines(origin + step)),
            np.clip(start, lower, upper) - origin,
            bounds=(lower - origin, upper - origin),
            xtol=precision,
            ftol=1e-5,
            gtol=1e-14,
            max_nfev=40,
        )
        x = np.clip(origin + result.x, lower, upper)
        finest, widest = (_on_bound(room[: count + 1]) for room in (x - lower, upper - x))
        return CombFit(x, self.lines(x), float(np.abs(result.fun).max()), finest, widest)

    def is_held_by_process(self, fit: CombFit) -> bool:
        """Whether the board's minimum feature is what stopped the search."""
        return bool(fit.finest) and self._finest == self.board.min_feature

    def obstacle(self, fit: CombFit) -> str:
        """Why `fit` is no solution, as the end of a sentence."""
        if self.is_held_by_process(fit):
            least = format_quantity(self._finest, "m")
            return f"needs {' and '.join(fit.finest)} finer than the minimum feature of {least}"
        if fit.finest:
            return f"needs {' and '.join(fit.finest)} too fine for any process"
        if fit.widest:
            return f"needs {' and '.join(fit.widest)} too wide for the board"
        return "has no cross-section on this board"

    @property
    def _finest(self) -> float:
        return max(self.board.min_feature or 0, _FINEST * self.board.height, self.board.thickness / _TALLEST)

    def _least_gap(self, width: float) -> float:
        return max(self._finest, width * self.fingers**2.5 / _SHARPEST)


def _on_bound(room: FloatArray) -> tuple[str, ...]:
    """`room` is how far the widths, then the gap, are from a bound."""
    return tuple(name for name, left in (("fingers", room[:-1].min()), ("gaps", room[-1])) if left < 0.02)
