"""A measured winding, read and fitted."""

from os import PathLike
from typing import NamedTuple

import numpy as np

from tlsynth.base.errors import InputError, inside
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Inductor
from tlsynth.formats.touchstone import read_touchstone
from tlsynth.lines.choke_fit import fit_choke

__all__ = ["MeasuredChoke", "measured_choke"]

_LEAST_POINTS = 5
_DOUBTFUL_ERROR, _MOST_ERROR = 0.05, 0.25
_NEAR_OPEN = 40  # times the reference impedance; S11 is then within 0.05 of an open circuit's


class MeasuredChoke(NamedTuple):
    choke: Inductor
    span: list[float]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def measured_choke(path: str | PathLike[str], needed: list[float]) -> MeasuredChoke:
    """One port has the winding across it. Two have it in series between them.

    The data must cover the `needed` frequencies.
    """
    with inside("`choke`"):
        reading = read_touchstone(path)
    block = reading.block
    if block.ports > 2:
        raise InputError(f"`choke` takes a measurement of one or two ports, not of {block.ports}")
    block.require_covered(needed, "`f0` or `band`, for the measured `choke`,")
    f, s = block.frequencies[block.frequencies > 0], block.s[block.frequencies > 0]
    if len(f) < _LEAST_POINTS:
        raise InputError(f"`choke` needs a measurement at {_LEAST_POINTS} frequencies or more, not {len(f)}")
    with np.errstate(all="ignore"):
        if block.ports == 1:
            y = (1 - s[:, 0, 0]) / (1 + s[:, 0, 0]) / block.z0[0]
        else:  # -Y21, which leaves out the fixture's capacitance to ground
            y = 2 * s[:, 1, 0] / ((1 + s[:, 0, 0]) * (1 + s[:, 1, 1]) - s[:, 0, 1] * s[:, 1, 0]) / block.z0[0]
    if not ((np.abs(y) > 1e-9) & (np.abs(y) < 1e3)).all():
        raise InputError("the measurement in `choke` is of an open or a short circuit, not of a winding")

    choke, error = fit_choke(f, y)
    miss = f"{100 * error:.1f} % rms"
    if error > _MOST_ERROR:
        raise InputError(
            f"no passive winding comes near the measurement in `choke` ({miss} away); check the calibration, "
            "and measure at the winding's own ends"
        )
    warnings = [f"`choke`: {warning}" for warning in reading.warnings]
    if error > _DOUBTFUL_ERROR:
        warnings.append(f"the model of the measured choke is {miss} from the data, which may be noisy")
    notes = [f"The choke is a passive fit to the measurement, within {miss} over {block.span}."]
    if block.ports == 1 and (most := 1 / np.abs(y).min()) > _NEAR_OPEN * block.z0[0]:
        notes.append(
            f"A reflection measures {format_quantity(most, 'ohm', 4)} poorly; `choke` also takes a two-port "
            "measurement, with the winding in series."
        )
    return MeasuredChoke(choke, [float(f[0]), float(f[-1])], tuple(notes), tuple(warnings))
