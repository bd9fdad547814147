"""The tuned copper in openEMS, at the frequencies of its sweep and of its goal."""

from dataclasses import replace

import numpy as np

from tlsynth.base.errors import InputError
from tlsynth.fullwave.openems.check import OpenemsCheck, check_in_openems
from tlsynth.fullwave.openems.running import OpenemsModel
from tlsynth.tuning.study import CopperStudy, Progress

__all__ = ["refined_opinion", "second_opinion"]

_AGREEMENT, _DECOUPLER_AGREEMENT = 0.03, 0.05  # in complex S at the board's ports
_FINEST, _MOST_REFINED_CELLS = 2, 1_500_000  # past that, a finer grid takes hours


def refined_opinion(
    study: CopperStudy, jobs: int, progress: Progress, refinement: int = 0
) -> tuple[OpenemsCheck, int]:
    """The verdict, and the refinement of its grid. A grid has errors too, so one that differs is refined."""
    check, earlier = second_opinion(study, jobs, progress, refinement), []
    while check.verdict == "differs" and refinement < _FINEST:
        if OpenemsModel.of(study.artwork, study.design.f0, refinement + 1).scene.cells > _MOST_REFINED_CELLS:
            break
        try:
            progress(f"openEMS differs by {check.difference:.3f}, so its grid is refined; Ctrl-C skips that")
            finer = second_opinion(study, jobs, progress, refinement + 1)
        except KeyboardInterrupt:
            break
        if finer.verdict == "not checked":
            break
        earlier.append(f"{check.difference:.3f}")
        check, refinement = finer, refinement + 1
    if earlier:
        note = f"The grid was refined. Before that, the difference was {', then '.join(earlier)}."
        check = replace(check, notes=(*check.notes, note))
    return check, refinement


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
