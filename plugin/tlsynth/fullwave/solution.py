"""The field solver's entry points: S-parameters, their error, and the currents on the copper."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.endless_ports import respond
from tlsynth.fullwave.field_problem import FieldModel
from tlsynth.fullwave.interpolation import adaptive_sweep
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.scope import TooLarge, modelling_notes, range_warnings, require_in_range
from tlsynth.runtime.workers import in_order

__all__ = ["FieldSolution", "SurfaceCurrents", "mesh_error", "solve", "surface_currents"]

_MOST_REFINEMENT = 4
_MOST_GAIN = 1.02


@dataclass(frozen=True)
class FieldSolution:
    """`s` is [frequency, out, in] at the board's edge, for the artwork's ports, referred to their `z0`.

    The frequencies in `solved` were solved, and the others interpolated. `notes` say what is left out.
    """

    frequencies: FloatArray
    s: ComplexArray
    z0: FloatArray
    solved: FloatArray
    cells: int
    unknowns: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class SurfaceCurrents:
    """`corners` is [cell, 4, xy] in metres, and `density` is [cell, xy] in A/m rms."""

    corners: FloatArray
    density: ComplexArray

    @property
    def magnitude(self) -> FloatArray:
        return np.linalg.norm(self.density, axis=1)


def solve(
    artwork: Artwork,
    frequencies: ArrayLike,
    *,
    mesh_frequency: float | None = None,
    refinement: int = 0,
    tolerance: float = 2e-3,
    executor: Executor | None = None,
    progress: Callable[[int], None] | None = None,
) -> FieldSolution:
    """Solve `artwork` at `frequencies` (Hz), in any order.

    The mesh is made for `mesh_frequency`, by default the highest, and serves up to twice that. Up to six
    frequencies are all solved. Of more, only enough for the rest to be interpolated within `tolerance`, and
    the one nearest `mesh_frequency` is among them. `progress` is told the count after each.
    """
    frequencies = _checked(frequencies)
    limits.require_matrices(len(frequencies), len(artwork.ports))
    distinct, positions = np.unique(frequencies, return_inverse=True)
    require_in_range(artwork, distinct[0], distinct[-1])
    model = _model(artwork, distinct[-1] if mesh_frequency is None else mesh_frequency, refinement)
    done = 0

    def solve_all(some: list[float]) -> Iterator[ComplexArray]:
        nonlocal done
        for s in in_order(executor if len(some) > 1 else None, model.scattering, some):
            done += 1
            if progress:
                progress(done)
            yield s

    s, solved = adaptive_sweep(
        solve_all, distinct, require_positive("`tolerance`", tolerance), mesh_frequency
    )
    warnings = range_warnings(artwork, distinct[-1], mesh_frequency)
    # What the copper radiates reaches the reference planes too, and can pass for a little gain.
    u, gains, vh = np.linalg.svd(s)
    if gains.max() > _MOST_GAIN:
        warnings += (f"the field solution showed a gain, so its S errs by {gains.max() - 1:.2f} or more",)
    s = s - (u * np.maximum(gains - 1, 0)[:, None, :]) @ vh
    return FieldSolution(
        frequencies,
        s[positions],
        model.z0,
        solved,
        len(model.structure.cells),
        model.structure.unknowns,
        warnings,
        modelling_notes(artwork),
    )


def mesh_error(artwork: Artwork, frequency: float, s: ComplexArray | None = None) -> float:
    """The largest change in any entry of S at `frequency` when the mesh is refined by one step.

    `s` is the unrefined solution there, if it is at hand. Where the finer mesh would be past the size limit,
    one that is a step coarser stands in for it.
    """
    if s is None:
        s = solve(artwork, frequency).s[0]
    try:
        other = solve(artwork, frequency, refinement=1)
    except TooLarge:
        other = solve(artwork, frequency, mesh_frequency=frequency / 1.5)
    return float(np.abs(other.s[0] - s).max())


def surface_currents(artwork: Artwork, frequency: float, incident: ArrayLike) -> SurfaceCurrents:
    """The currents for the waves `incident` on the ports, in root watts."""
    waves = np.asarray(incident, dtype=complex)
    if waves.shape != (len(artwork.ports),):
        raise InputError(f"`incident` needs one wave for each of the {len(artwork.ports)} ports")
    model = _model(artwork, frequency, 0)
    structure, height = model.structure, artwork.board.height
    currents = respond(structure, model.z0, frequency)[1] @ waves
    cells = structure.cells
    density = (structure.sources @ currents).reshape(len(cells), -1)[:, :2] / cells.areas[:, None]
    is_copper = np.arange(len(cells)) < len(cells) - len(structure.ribbons)
    for launch in structure.launches:
        is_copper &= ~launch.holds(cells.centres)
    return SurfaceCurrents(xy(cells.corners[is_copper]) * height, density[is_copper] / height)


def _model(artwork: Artwork, frequency: float, refinement: int) -> FieldModel:
    if not is_whole(refinement) or not 0 <= refinement <= _MOST_REFINEMENT:
        raise InputError(f"`refinement` must be a whole number from 0 to {_MOST_REFINEMENT}")
    frequency = require_positive("the frequency of the mesh", frequency)
    require_in_range(artwork, frequency, frequency)
    return FieldModel.of(artwork, frequency, refinement)


def _checked(frequencies: ArrayLike) -> FloatArray:
    try:
        values = np.atleast_1d(np.asarray(frequencies, dtype=float))
    except (TypeError, ValueError):
        raise InputError("`frequencies` must be numbers, in Hz") from None
    if values.ndim != 1 or not len(values) or not (np.isfinite(values) & (values > 0)).all():
        raise InputError("the field solver needs one or more `frequencies`, all above 0 Hz")
    return values
