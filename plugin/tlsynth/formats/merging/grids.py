"""One frequency grid for files that were swept differently."""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.formats.touchstone.remarks import Remarks, counted

__all__ = ["resampled", "shared_frequencies"]

_INTERPOLATION_DOUBT = 0.005
_SAME_FREQUENCY = 1e-9


def shared_frequencies(blocks: list[Block], labels: list[str], remarks: Remarks) -> FloatArray:
    """The coarsest grid within the range of every file, so that no detail is invented."""
    if all(
        _has_samples_at(block, blocks[0].frequencies) and len(block.s) == len(blocks[0].s) for block in blocks
    ):
        return blocks[0].frequencies
    latest = max(range(len(blocks)), key=lambda k: blocks[k].frequencies[0])
    earliest = min(range(len(blocks)), key=lambda k: blocks[k].frequencies[-1])
    grids = [
        f[blocks[latest].covers(f) & blocks[earliest].covers(f)] for f in (b.frequencies for b in blocks)
    ]
    if not len(grids[latest]):
        spans = " and ".join(f"{labels[k]} ({blocks[k].span})" for k in (earliest, latest))
        raise InputError(f"{spans} share no frequencies")
    coarsest = min((k for k, grid in enumerate(grids) if len(grid)), key=lambda k: len(grids[k]))
    low, high = (format_quantity(f, "Hz", 9) for f in grids[coarsest][[0, -1]])
    remarks.notes.append(
        f"the frequencies differ: the result has the {counted(len(grids[coarsest]), 'point')} "
        f"of {labels[coarsest]} from {low} to {high}, which every file covers"
    )
    return grids[coarsest]


def _has_samples_at(block: Block, frequencies: FloatArray) -> bool:
    after = np.searchsorted(block.frequencies, frequencies * (1 - _SAME_FREQUENCY)).clip(max=len(block.s) - 1)
    return np.allclose(block.frequencies[after], frequencies, rtol=_SAME_FREQUENCY, atol=0)


def resampled(block: Block, frequencies: FloatArray, label: str, remarks: Remarks) -> ComplexArray:
    """By a cubic spline, since a chord cuts inside a turning reflection and invents loss."""
    inside = frequencies.clip(block.frequencies[0], block.frequencies[-1])
    chords = block.at(inside)
    if _has_samples_at(block, frequencies):
        return chords
    from scipy.interpolate import CubicSpline

    s = CubicSpline(block.frequencies, block.s)(inside)
    doubt = np.abs(s - chords).max()
    if len(block.s) < 4:
        remarks.warnings.append(f"{label}: S is interpolated from only {len(block.s)} samples")
    else:
        remark = f"{label}: S is interpolated (cubic and linear differ by {doubt:.1e})"
        (remarks.warnings if doubt > _INTERPOLATION_DOUBT else remarks.notes).append(remark)
    return s
