"""The verdict of openEMS on a field solution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.copper.artwork import Artwork, Point
from tlsynth.fullwave.openems.running import OpenemsModel, find_openems
from tlsynth.fullwave.solution import FieldSolution

__all__ = ["OpenemsCheck", "check_in_openems", "mirror_images", "openems_files"]

_BAND = 0.4  # the pulse serves this far on each side of f0
_SAME = 1e-7  # m


@dataclass(frozen=True)
class OpenemsCheck:
    """`s` is openEMS's result at `frequencies`, and `difference` its largest distance from the solver's.

    Both are None if the verdict is "not checked" for want of a run. `summary` is one sentence.
    """

    verdict: Literal["agrees", "differs", "not checked"]
    summary: str
    frequencies: FloatArray
    s: ComplexArray | None = None
    difference: float | None = None
    notes: tuple[str, ...] = ()


def openems_files(artwork: Artwork, f0: float, refinement: int = 0) -> dict[str, str]:
    """The model with each port driven, by file name. What openEMS cannot model is refused."""
    model = OpenemsModel.of(artwork, f0, refinement)
    return {f"port{index + 1}.xml": model.text(index) for index in range(len(artwork.ports))}


def check_in_openems(
    artwork: Artwork,
    solution: FieldSolution,
    f0: float,
    *,
    tolerance: float = 0.03,
    span: float = 0.1,
    refinement: int = 0,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> OpenemsCheck:
    """Solve `artwork` in openEMS, at the frequencies of `solution` that lie within 40 % of `f0`.

    They agree if no entry of S differs by more than `tolerance` within the fraction `span` of `f0`. Each
    step of `refinement`, from -2 to 3, costs about four times as long. `progress` is told the runs done
    and their number.
    """
    tolerance, f0 = require_positive("`tolerance`", tolerance), require_positive("`f0`", f0)
    if not is_whole(jobs) or jobs < 1:
        raise InputError(f"`jobs` must be a whole number, 1 or more, not {jobs!r:.40}")
    is_served = np.abs(solution.frequencies / f0 - 1) <= _BAND + 1e-9
    frequencies = solution.frequencies[is_served]
    is_judged = np.abs(frequencies / f0 - 1) <= span + 1e-9
    if not is_judged.any():
        raise InputError("the `solution` has no frequency within `span` of `f0`")
    model = OpenemsModel.of(artwork, f0, refinement)
    try:
        model.text(0)
    except InputError as error:
        return OpenemsCheck("not checked", f"Not checked: {error}.", frequencies)
    if not (program := find_openems()):
        advice = "the openEMS program was not found; on Debian or Ubuntu, install the openems package"
        return OpenemsCheck("not checked", f"Not checked: {advice}.", frequencies)

    s, has_rung_down = model.run(program, frequencies, mirror_images(artwork), jobs, progress)
    difference = float(np.abs(s - solution.s[is_served])[is_judged].max())
    notes = []
    if artwork.board.thickness:
        notes.append("In openEMS the metal is perfect, and its loss is added to that of the board.")
    if not has_rung_down:
        summary = "Not checked: the fields in openEMS had not died away when its longest run ended."
        return OpenemsCheck("not checked", summary, frequencies, s, difference, tuple(notes))
    verdict: Literal["agrees", "differs"] = "agrees" if difference <= tolerance else "differs"
    summary = (
        f"openEMS {verdict}: the largest difference in S is {difference:.3f}, and {tolerance:g} is allowed."
    )
    return OpenemsCheck(verdict, summary, frequencies, s, difference, tuple(notes))


def mirror_images(artwork: Artwork) -> list[list[int]]:
    """For each reflection or half turn that leaves the artwork as it is, the port that each port becomes."""
    left, bottom, right, top = artwork.copper.bounds
    centre = np.array([left + right, bottom + top]) / 2
    things: list[tuple[object, tuple[Point, ...]]] = [((port.z0,), (port.at,)) for port in artwork.ports]
    things += [(via.drill, (via.at,)) for via in artwork.vias]
    things += [(part.element, part.pads) for part in artwork.parts]
    things += [((wire.diameter, wire.height), wire.ends) for wire in artwork.wires]
    places = [(kind, shapely.MultiPoint(points)) for kind, points in things]
    found = []
    for signs in ((-1, 1), (1, -1), (-1, -1)):
        copper, *moved = shapely.transform(
            [artwork.copper, *(place for _, place in places)],
            lambda xy, by=signs: centre + by * (xy - centre),
        )
        twins = [
            [
                k
                for k, (other, at) in enumerate(places)
                if other == kind and at.hausdorff_distance(image) < _SAME
            ]
            for (kind, _), image in zip(places, moved, strict=True)
        ]
        if all(twins) and copper.hausdorff_distance(artwork.copper) < _SAME:
            found.append([twin[0] for twin in twins[: len(artwork.ports)]])
    return found
