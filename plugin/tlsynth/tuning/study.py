"""From drawn copper to tuned copper, and all that the field solver can say of it."""

from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import TlsynthError
from tlsynth.base.units import format_quantity
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.options import DrawingOptions
from tlsynth.design import DesignRecord
from tlsynth.fullwave.solution import FieldSolution, SurfaceCurrents, solve, surface_currents
from tlsynth.tuning.drift import Drift, drifts
from tlsynth.tuning.family_targets import goal_of, merged_grids
from tlsynth.tuning.stages import tuning_trials
from tlsynth.tuning.targets import Goal, TargetValue
from tlsynth.tuning.trials import Bench, Trial

__all__ = ["CopperStudy", "Progress", "tuned"]

Progress = Callable[[str], None]

_LOWEST, _HIGHEST = 0.05, 2.0  # the part of a sweep that one mesh serves, in units of f0
_REPORTED = 12  # frequencies between two lines of progress
_SWEEP_ERROR, _SWEEP_ERROR_BEFORE_ARRAY = 1e-3, 5e-4  # an array magnifies any error of its network


@dataclass
class CopperStudy:
    """`first` is the copper as drawn, and `best` the copper to keep. `sweep` is the field solution of that.

    What `examine` has not reached, or an interruption has cut off, is None or empty. `refined` is S at f0 on
    a finer mesh.
    """

    design: DesignRecord
    goal: Goal
    first: Trial
    best: Trial
    solutions: int = 1
    is_interrupted: bool = False
    sweep: FieldSolution | None = None
    drawn_sweep: FieldSolution | None = None
    refined: ComplexArray | None = None
    currents: SurfaceCurrents | None = None
    drifts: list[Drift] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def artwork(self) -> Artwork:
        return self.best.drawn.artwork

    @property
    def has_moved(self) -> bool:
        return self.best is not self.first

    @property
    def readings(self) -> list[TargetValue]:
        return self.goal.read(self.best.s)

    @property
    def at_f0(self) -> ComplexArray:
        return self.best.s[np.abs(self.goal.frequencies - self.design.f0).argmin()]

    @property
    def response(self) -> tuple[FloatArray, ComplexArray]:
        """The frequencies and S of the sweep or, without one, those that tuning solved."""
        if self.sweep is None:
            return self.goal.frequencies, self.best.s
        return self.sweep.frequencies, self.sweep.s

    @property
    def mesh_error(self) -> float | None:
        return None if self.refined is None else float(np.abs(self.refined - self.at_f0).max())

    def run_sweep(self, executor: Executor | None, progress: Progress) -> None:
        frequencies = self._sweep_frequencies()
        try:
            progress(f"Sweeping the copper over {len(frequencies):,} frequencies")
            self.sweep = self._swept(self.artwork, frequencies, executor, progress)
            self.warnings += self.sweep.warnings
        except KeyboardInterrupt:
            self.is_interrupted = True
            self.warnings.append("the sweep was interrupted, so the results hold only the frequencies judged")

    def examine(self, executor: Executor | None, progress: Progress) -> None:
        """What the report shows beyond the sweep. After an interruption the user is not kept waiting."""
        if self.is_interrupted:
            return
        f0 = self.design.f0
        try:
            if self.has_moved:
                progress("Sweeping the copper as it was drawn")
                self.drawn_sweep = self._swept(self.first.drawn.artwork, self.response[0], executor, progress)
            self.currents = surface_currents(self.artwork, f0, self._incident())
            progress("Solving on a finer mesh")
            with suppress(TlsynthError):  # that mesh may be past the solver's limit, as the report then says
                self.refined = solve(self.artwork, f0, refinement=1).s[0]
            progress("Solving at the ends of the tolerances")
            try:
                self.drifts = drifts(self.artwork, self.goal, f0, executor)
            except TlsynthError as error:
                self.warnings.append(f"the copper could not be solved at the ends of its tolerances: {error}")
        except KeyboardInterrupt:
            self.is_interrupted = True

    def _swept(
        self, artwork: Artwork, frequencies: FloatArray, executor: Executor | None, progress: Progress
    ) -> FieldSolution:
        def count(solved: int) -> None:
            if solved % _REPORTED == 0:
                progress(f"Solved {solved} of them; the rest will be interpolated")

        f0, error = self.design.f0, _SWEEP_ERROR if self.design.load is None else _SWEEP_ERROR_BEFORE_ARRAY
        return solve(
            artwork, frequencies, mesh_frequency=f0, tolerance=error, executor=executor, progress=count
        )

    def _sweep_frequencies(self) -> FloatArray:
        f0, asked = self.design.f0, self.design.frequencies()
        kept = asked[(asked >= _LOWEST * f0) & (asked <= _HIGHEST * f0 * (1 + 1e-9))]
        if asked[-1] > _HIGHEST * f0 * (1 + 1e-9):
            highest = format_quantity(_HIGHEST * f0, "Hz")
            self.warnings.append(f"the field solution stops at {highest}, as its mesh is made for f0")
        return merged_grids(kept, np.array([f0]))

    def _incident(self) -> ComplexArray:
        """One watt into the first port, with the waves that an array sends back."""
        s = self.at_f0
        waves = np.eye(len(s), dtype=complex)[0]
        if (load := self.design.load) is not None:
            array, n = load.at(self.design.f0)[0], load.ports
            waves[-n:] = array @ np.linalg.solve(np.eye(n) - s[-n:, -n:] @ array, s[-n:, 0])
        return waves


def tuned(
    design: DesignRecord,
    artwork: Artwork,
    options: DrawingOptions,
    *,
    tune: bool = True,
    executor: Executor | None = None,
    progress: Progress = lambda line: None,
) -> CopperStudy:
    """Solve the `artwork` of `design`, and `tune` it. Once it is solved, an interruption keeps the best."""
    goal = goal_of(design)
    bench = Bench(design, artwork, options, goal, executor)
    (first,) = bench.solve([bench.as_drawn])
    study = CopperStudy(design, goal, first, first)
    try:
        if goal.targets:
            progress(f"As drawn: {', '.join(map(str, study.readings))}")
        for trial in tuning_trials(bench, first) if tune and goal.targets else ():
            study.solutions += 1
            if trial.beats(study.best):
                study.best = trial
                progress(f"Solution {study.solutions}: {', '.join(map(str, study.readings))}")
    except KeyboardInterrupt:
        study.is_interrupted = True
        study.warnings.append("tuning was interrupted, so this is the best copper found until then")
    except TlsynthError as error:
        study.warnings.append(f"tuning stopped early, at copper that could not be solved: {error}")
    return study
