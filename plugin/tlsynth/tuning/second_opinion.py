"""The tuned copper in openEMS, at the frequencies of its sweep and of its goal."""

from dataclasses import replace

import numpy as np

from tlsynth.base.errors import InputError
from tlsynth.fullwave.openems.check import OpenemsCheck, check_in_openems
from tlsynth.tuning.study import CopperStudy, Progress

__all__ = ["second_opinion"]

_AGREEMENT, _DECOUPLER_AGREEMENT = 0.03, 0.05  # in complex S at the board's ports


def second_opinion(study: CopperStudy, jobs: int, progress: Progress, refinement: int = 0) -> OpenemsCheck:
    if (sweep := study.sweep) is None:
        raise InputError("the copper has not been swept")
    frequencies, firsts = np.unique(np.append(study.goal.frequencies, sweep.frequencies), return_index=True)
    s = np.concatenate([study.best.s, sweep.s])[firsts]
    progress("Solving in openEMS, which can take from minutes to hours")
    return check_in_openems(
        study.artwork,
        replace(sweep, frequencies=frequencies, s=s),
        study.design.f0,
        tolerance=_AGREEMENT if study.design.load is None else _DECOUPLER_AGREEMENT,
        refinement=refinement,
        jobs=jobs,
        progress=lambda done, runs: progress(f"openEMS has finished {done} of {runs} runs"),
    )
