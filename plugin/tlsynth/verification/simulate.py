"""A design's S-parameters from ngspice alone, with nothing to compare them to."""

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError
from tlsynth.design import DesignRecord
from tlsynth.runtime.ngspice_process import borrowed_worker
from tlsynth.solver.nodal import as_frequencies
from tlsynth.verification.fixture import Fixture, Subject
from tlsynth.verification.plan import default_time_limit

__all__ = ["simulate"]


def simulate(
    design: DesignRecord, frequencies: ArrayLike, *, loaded: bool = False, lossy: bool = False
) -> ComplexArray:
    """S[frequency, out, in] of the exported netlist, with the antenna array attached if `loaded`.

    Each frequency is an analysis of its own, because a sweep can be silently wrong at single points.
    """
    f = as_frequencies(frequencies)
    if not f.all():
        raise InputError("ngspice has no AC solution for a line at 0 Hz")
    if loaded and design.load is None:
        raise InputError(f"a {design.family} design has no load to attach")
    load, subject = design.load if loaded else None, Subject.of(design, lossy)
    if load is not None:
        load.require_covered(f)
    with borrowed_worker() as worker:
        fixture = Fixture(worker, subject, load, f, default_time_limit(subject.size, 1))
        drives = np.eye(len(fixture.ports))
        columns = [[fixture.reflect(drive, one)[1][0] for drive in drives] for one in f[:, None]]
    return np.array(columns).transpose(0, 2, 1)
