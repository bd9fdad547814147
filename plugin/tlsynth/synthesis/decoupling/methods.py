"""From an antenna array to its decoupling network."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Block, Board
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board
from tlsynth.synthesis.decoupling.ideal import decoupling_s
from tlsynth.synthesis.decoupling.load import Load, prepare_load
from tlsynth.synthesis.decoupling.standard import (
    STANDARD_COSINE,
    checked_unitary,
    pi_branches,
    pi_circuit,
    sound_v,
)

if TYPE_CHECKING:
    import skrf

__all__ = ["decouple"]


def decouple(
    load: str | PathLike[str] | skrf.Network | Block,
    f0: float,
    *,
    z0: float = 50.0,
    method: str = "buildable",
    ports: Sequence[int] | None = None,
    board: Board | None = None,
    z_min: float | None = None,
    z_max: float | None = None,
    band: Sequence[float] | None = None,
    feed_degrees: float | Sequence[float] | None = None,
    max_lines: int | None = None,
    effort: float = 1.0,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    v: ArrayLike | None = None,
    cos_theta: float | None = None,
    drop_above: float | None = None,
) -> DesignRecord:
    """A 2N-port that matches and decouples an N-port `load` at `f0`: ports 1..N radio, N+1..2N antenna.

    `ports` picks antennas from a larger file, counted from 1.

    The buildable method keeps every line from `z_min` to `z_max` ohm (25 and 120, or as `board` allows) and
    widens the band around a null at `f0`. With `band=(low, high)` it gives up the null and lowers the worst
    reflection there. `feed_degrees` are feed lines that exist already: one length, or one per antenna.
    `effort` scales the iterations. The same `seed` gives the same design, whether the work is done here, on
    `jobs` processes, on a Dask `scheduler` or on any `executor`. `progress(done, total)` is called as it
    goes, and Ctrl-C returns the best design so far. A design that misses its aim says so in `shortfall`.

    For the standard method, `v` is the free unitary matrix or its diagonal, `cos_theta` sets the lines'
    length, and lines of more than `drop_above` ohm are left out.
    """
    f0, z0 = require_positive("f0", f0), require_positive("z0", z0)
    if board is not None and not isinstance(board, Board):
        raise InputError(f"a board must be a Board, such as laminate('RO4003C'), not {board!r:.40}")
    if method == "standard":
        _require_unused(
            "buildable", z_min=z_min, z_max=z_max, band=band, feed_length=feed_degrees, max_lines=max_lines
        )
        design = _standard(prepare_load(load, f0, z0, ports), f0, z0, v, cos_theta, drop_above)
        return design if board is None else put_on_board(design, board)
    if method != "buildable":
        raise InputError(f"unknown method {method!r:.40}; choose buildable or standard")
    _require_unused("standard", v=v, cos_theta=cos_theta, drop_above=drop_above)
    from tlsynth.synthesis.decoupling.buildable import Wishes, buildable_design

    wishes = Wishes(
        z_min, z_max, band, feed_degrees, max_lines, effort, seed, jobs, scheduler, executor, progress
    )
    return buildable_design(prepare_load(load, f0, z0, ports), f0, z0, board, wishes)


def _require_unused(method: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} needs --method {method}")


def _standard(
    load: Load, f0: float, z0: float, v: ArrayLike | None, cos_theta: float | None, drop_above: float | None
) -> DesignRecord:
    antennas = len(load.s)
    unitary = sound_v(load.s) if v is None else checked_unitary(v, antennas)
    if not isinstance(cos_theta, Real | None):
        raise InputError(f"cos(theta) must be a number, not {cos_theta!r:.40}")
    cosine = STANDARD_COSINE if cos_theta is None else float(cos_theta)
    branches = pi_branches(decoupling_s(load.s, unitary), z0, cosine)
    ceiling = np.inf if drop_above is None else require_positive("the impedance to drop above", drop_above)
    kept = [branch for branch in branches if branch.z0 <= ceiling]
    if not kept:
        raise InputError(
            f"every line is above {ceiling:g} ohm; the lowest is {min(b.z0 for b in branches):.5g}"
        )

    notes = list(load.notes)
    if v is None and unitary[0, 0] != 1:
        phase = np.angle(unitary[0, 0], deg=True)
        notes.append(f"V = I gives no admittance matrix for this load, so V is turned by {phase:.4g} degrees")
    spec = {
        "method": "standard",
        "cos_theta": cosine,
        "v": np.stack([unitary.real, unitary.imag], axis=-1).tolist(),
        "dropped": len(branches) - len(kept),
    }
    circuit = pi_circuit(kept, antennas, f0, z0)
    design = DesignRecord(circuit, f0, "decouple", spec, load.name, load=load.block, warnings=load.warnings)
    if len(kept) < len(branches):
        whole = replace(design, circuit=pi_circuit(branches, antennas, f0, z0))
        before, after = (db(d.s(f0, loaded=True)).max() for d in (whole, design))
        notes.append(
            f"leaving out {spec['dropped']} of {len(branches)} lines (above {ceiling:g} ohm) raises the "
            f"worst reflection or coupling at f0 from {before:.1f} dB to {after:.1f} dB"
        )
    return replace(design, notes=tuple(notes))
