"""A whole sweep from a few solved frequencies, by rational interpolation.

The interpolant is a state-space model in Loewner's form (Mayo and Antoulas, 2007). All entries of S share
its poles, so n samples of a network with p ports can place n p / 2 of them.
"""

from collections.abc import Callable, Iterable

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = ["adaptive_sweep"]

_FIRST_SAMPLES = 4
_NOISES = (2e-6, 4e-7, 1e-7)  # parts of the largest singular value below which may lie only rounding
_MOST_PROBES = 400


def adaptive_sweep(
    solve_all: Callable[[list[float]], Iterable[ComplexArray]],
    frequencies: FloatArray,
    tolerance: float,
    exact_at: float | None = None,
) -> tuple[ComplexArray, FloatArray]:
    """S at ascending `frequencies`, and those of them that were solved.

    Samples are added two at a time, where the interpolant is least sure, until it has foreseen both within
    `tolerance`, or they no longer change it by that much. The frequency nearest `exact_at` is among them.
    """
    count = len(frequencies)
    if count <= _FIRST_SAMPLES + 2:
        return np.array(list(solve_all(frequencies.tolist()))), frequencies
    x = np.interp(frequencies, frequencies[[0, -1]], [-1, 1])
    wanted = np.abs(x[:, None] + np.cos(np.linspace(0, np.pi, _FIRST_SAMPLES))).argmin(axis=0)
    if exact_at is not None:
        nearest = np.argmin(np.abs(frequencies - exact_at))
        if nearest not in wanted:
            wanted[1 + np.argmin(np.abs(wanted[1:-1] - nearest))] = nearest
    probes = np.unique(np.linspace(0, count - 1, _MOST_PROBES).round().astype(int))
    samples: dict[int, ComplexArray] = {}
    previous = None
    wanted = np.unique(wanted).tolist()
    while wanted:
        samples.update(zip(wanted, solve_all(frequencies[wanted].tolist()), strict=True))
        known = np.array(sorted(samples))
        values = np.array([samples[index] for index in known])
        current = _interpolated(x[known], values, x[probes], tolerance)
        if previous is None:
            previous = _interpolated(x[known[[0, -1]]], values[[0, -1]], x[probes], tolerance)
        doubt = np.abs(current - previous).max(axis=(1, 2))
        if len(samples) > _FIRST_SAMPLES and doubt.max() < tolerance:
            break
        wanted, previous = _least_sure(probes, doubt, known), current
    s = _interpolated(x[known], values, x, tolerance)
    s[known] = values
    return s, frequencies[known]


def _least_sure(probes: np.ndarray, doubt: FloatArray, known: np.ndarray) -> list[int]:
    """Up to two of the `probes`, in different gaps between the `known` samples."""
    gaps = np.searchsorted(known, probes)
    score = doubt * np.abs(probes[:, None] - known).min(axis=1)
    is_open = ~np.isin(probes, known)
    chosen: list[int] = []
    while is_open.any() and len(chosen) < 2:
        best = np.flatnonzero(is_open)[np.argmax(score[is_open])]
        chosen.append(int(probes[best]))
        is_open &= gaps != gaps[best]
    return chosen


def _interpolated(x: FloatArray, values: ComplexArray, at: FloatArray, tolerance: float) -> ComplexArray:
    """The rational matrix of least degree that passes well within `tolerance` of `values`, made symmetric."""
    left, right = x[::2, None, None, None], x[None, 1::2, None, None]
    rows, columns = values[::2], values[1::2]
    loewner = np.block([list(row) for row in (rows[:, None] - columns) / (left - right)])
    shifted = np.block([list(row) for row in (left * rows[:, None] - right * columns) / (left - right)])
    u, weights, _ = np.linalg.svd(np.hstack([loewner, shifted]), full_matrices=False)
    vh = np.linalg.svd(np.vstack([loewner, shifted]), full_matrices=False)[2]

    def evaluated(order: int, points: FloatArray) -> ComplexArray:
        down, across = u[:, :order].conj().T, vh[:order].conj().T
        inputs, outputs = down @ np.concatenate(rows), np.concatenate(columns, axis=1) @ across
        constant, slope = down @ shifted @ across, down @ loewner @ across
        chunks = np.array_split(points[:, None, None], 1 + len(points) * order**2 // 2**20)
        return np.concatenate([outputs @ np.linalg.solve(constant - c * slope, inputs[None]) for c in chunks])

    for noise in _NOISES:
        order = min(len(vh), int(np.count_nonzero(weights > noise * weights[0])))
        if np.abs(evaluated(order, x) - values).max() < tolerance / 50:
            break
    s = evaluated(order, at)
    return (s + s.transpose(0, 2, 1)) / 2
