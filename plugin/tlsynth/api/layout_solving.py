"""The solved part of a layout: tuning, the copper's files, and the checks in ngspice and openEMS."""

import numpy as np

from tlsynth.analysis.figures import Figure
from tlsynth.api.layout_steps import Outcome, Solving
from tlsynth.base.errors import InputError, SimulatorError
from tlsynth.circuit import Block
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.options import DrawingOptions
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import file_stem
from tlsynth.fullwave.openems.check import OpenemsCheck, openems_files
from tlsynth.fullwave.scope import modelling_notes
from tlsynth.macromodel import NoPassiveModel
from tlsynth.report import tuning_tables as shown
from tlsynth.report.tuning_sections import tuning_sections
from tlsynth.runtime.workers import open_executor
from tlsynth.synthesis.catalogue import check_specification
from tlsynth.tuning.copper_files import copper_model, touchstone_files
from tlsynth.tuning.second_opinion import refined_opinion
from tlsynth.tuning.study import CopperStudy, Progress, tuned

__all__ = ["solve_layout"]


def solve_layout(
    design: DesignRecord, artwork: Artwork, options: DrawingOptions, solving: Solving
) -> Outcome:
    """Once the copper has been solved, an interruption only ends the step that is running."""
    progress = solving.progress or (lambda line: None)
    study = None
    try:
        with open_executor(solving.jobs, solving.scheduler) as executor:
            study = tuned(design, artwork, options, tune=solving.tune, executor=executor, progress=progress)
            study.run_sweep(executor, progress)
            study.examine(executor, progress)
    except KeyboardInterrupt:
        if study is None:
            return Outcome.unsolved("It was interrupted before it was solved", is_abandoned=True)
        study.is_interrupted = True
    outcome = _outcome(study, solving.tune)
    try:
        _add_model(outcome, study, progress)
        check = _add_openems(outcome, study, solving.jobs, progress) if solving.check else None
        outcome.sections = list(tuning_sections(study, check))
    except KeyboardInterrupt:
        outcome.warnings.append("the report was interrupted, so it does not show the field solution")
    return outcome


def _outcome(study: CopperStudy, was_tuned: bool) -> Outcome:
    design, warnings = study.design, list(study.warnings)
    met, sentence = check_specification(design)
    if met is False and not design.shortfall and not study.goal.is_eased:
        warnings.append(f"the circuit falls short in a figure that tuning cannot mend: {sentence}")
    readings = [Figure(each.key, each.label, each.value, each.unit) for each in study.readings]
    return Outcome(
        [shown.copper_answer(study, was_tuned)],
        drawn=(study.best.drawn.design, study.artwork),
        response=Block(*study.response, [port.z0 for port in study.artwork.ports]),
        figures=[*readings, *shown.copper_figures(study)],
        tables=[shown.readings_table(study), shown.moves_table(study), shown.drift_table(study)],
        files=touchstone_files(study),
        notes=list(modelling_notes(study.artwork)),
        warnings=warnings,
    )


def _add_model(outcome: Outcome, study: CopperStudy, progress: Progress) -> None:
    try:
        progress("Fitting a passive model, and checking it in ngspice")
        model = copper_model(study)
        outcome.files |= model.files
        outcome.answers.append(shown.model_answer(model))
    except NoPassiveModel as failure:
        outcome.answers.append(shown.model_answer(str(failure)))
    except KeyboardInterrupt:
        study.is_interrupted = True
        outcome.answers.append(shown.model_answer("the fit was interrupted"))


def _add_openems(outcome: Outcome, study: CopperStudy, jobs: int, progress: Progress) -> OpenemsCheck:
    """The model is written whether or not it can be run."""
    check, reason = None, "the run was interrupted"
    try:
        outcome.files |= _openems_models(study, 0)
        if not study.is_interrupted:
            check, refinement = refined_opinion(study, jobs, progress)
            if refinement:
                outcome.files |= _openems_models(study, refinement)
    except (InputError, SimulatorError) as failure:  # the board is still worth keeping
        reason = str(failure)
    except KeyboardInterrupt:
        pass
    check = check or OpenemsCheck("not checked", f"Not checked: {reason}.", np.array([]))
    outcome.answers.append(shown.openems_answer(study, check))
    return check


def _openems_models(study: CopperStudy, refinement: int) -> dict[str, str]:
    texts = openems_files(study.artwork, study.design.f0, refinement)
    return {f"{file_stem(study.design.name)}_openems_{name}": text for name, text in texts.items()}
