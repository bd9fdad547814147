"""Reading an antenna array and checking that a lossless, reciprocal network can decouple it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone

if TYPE_CHECKING:
    import skrf

__all__ = ["DOUBTFUL", "LEAST_ACCEPTED", "SLIGHT_ASYMMETRY", "Load", "prepare_load", "sampled_at"]

# The largest |S_ij - S_ji| that is taken for measurement or meshing error.
SLIGHT_ASYMMETRY = 0.05
# A mode that accepts less of the incident power than this cannot be told from a total reflection.
LEAST_ACCEPTED = 1e-6
# It ends each warning of a placeholder, and the verdict knows such a design by it.
DOUBTFUL = "If not, no figure of this design holds on the real array"


@dataclass(frozen=True)
class Load:
    """`block` is reciprocal and has a sample at f0, which is `s`."""

    name: str
    block: Block
    s: ComplexArray
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def prepare_load(
    source: str | PathLike[str] | skrf.Network | Block,
    f0: float,
    z0: float,
    ports: Sequence[int] | None = None,
) -> Load:
    reading = read_touchstone(source, z0=z0, ports=ports)
    if reading.is_mixed_mode:
        raise InputError(
            "the load is mixed-mode data; export single-ended S-parameters, one port per antenna"
        )
    for found in reading.placeholders:
        if found.remedy:
            raise InputError(f"the load cannot be used: {found.message}; {found.remedy}")
    measured = reading.block
    limits.require_within("antennas", measured.ports, limits.ANTENNAS)
    sampled, interpolation = sampled_at(measured, f0)
    notes, warnings = [*reading.notes, *interpolation], list(reading.warnings)
    for found in reading.placeholders:
        warnings.append(f"{found.message}. {DOUBTFUL}")
    s = sampled.at(f0)[0]
    asymmetry = _require_reciprocal(s, f0)
    if asymmetry > 0:
        remark = f"the load's non-reciprocity at f0 (|Sij - Sji| up to {asymmetry:.1e}) was averaged out"
        (warnings if asymmetry > 1e-3 else notes).append(remark)
    block = Block(sampled.frequencies, (sampled.s + sampled.s.transpose(0, 2, 1)) / 2, z0)
    s = block.at(f0)[0]
    _require_absorbing(s, f0)
    name = Path(fspath(source)).stem if isinstance(source, str | PathLike) else getattr(source, "name", "")
    return Load(name or "decouple", block, s, tuple(notes), tuple(warnings))


def sampled_at(data: Block, f0: float) -> tuple[Block, list[str]]:
    """The data with a sample at `f0`, and a note if it had to be interpolated."""
    data.require_covered(f0, "f0")
    sampled = data.with_sample(f0)
    if sampled is data:
        return data, []
    doubt = np.abs(sampled.at(f0) - data.at(f0)).max()
    return sampled, [f"f0 lies between samples: S is interpolated (cubic and linear differ by {doubt:.1e})"]


def _require_reciprocal(s: ComplexArray, f0: float) -> float:
    difference = np.abs(s - s.T)
    if difference.max() > SLIGHT_ASYMMETRY:
        i, j = (int(k) + 1 for k in np.unravel_index(difference.argmax(), s.shape))
        raise InputError(
            f"the load is not reciprocal at {format_quantity(f0, 'Hz')}: S({i},{j}) and S({j},{i}) differ by "
            f"{difference.max():.3g}, and up to {SLIGHT_ASYMMETRY} can be averaged out"
        )
    return float(difference.max())


def _require_absorbing(s: ComplexArray, f0: float) -> None:
    largest = float(np.linalg.norm(s, 2))
    figure = f"at {format_quantity(f0, 'Hz')}: the largest singular value of its S-matrix is {largest:.7g}"
    if largest**2 > 1 + LEAST_ACCEPTED:
        raise InputError(f"the load is active {figure}, above 1; check the calibration or choose another f0")
    if largest**2 > 1 - LEAST_ACCEPTED:
        raise InputError(
            f"the load is totally reflecting {figure}, so no lossless network can match that mode"
        )
