"""Validation in time: ngspice's response to a pulse, against the one that follows from the solver's S."""

from collections.abc import Callable
from dataclasses import replace
from math import pi

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import SimulatorMissing
from tlsynth.circuit import GROUND
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.fitted_models import FittedModels, fit_blocks, fit_load
from tlsynth.formats.spice.flattening import FlatPort, flatten_model
from tlsynth.formats.spice.ngspice import continued, library_text
from tlsynth.formats.spice.safe_text import number
from tlsynth.formats.spice.transient_bench import driven_ports, saved_lines
from tlsynth.macromodel import NoPassiveModel
from tlsynth.runtime.ngspice_process import NgspiceWorker, borrowed_worker
from tlsynth.solver.branches import Branches
from tlsynth.solver.transient import Pulse, time_response, transit_time
from tlsynth.verification.comparisons import NetlistChoice
from tlsynth.verification.fixture import Subject, load_deck, refusal
from tlsynth.verification.judging import Effort
from tlsynth.verification.plan import is_undecided, unequal_waves
from tlsynth.verification.verdict import Check, Verdict

__all__ = ["compare_pulses"]

# Of the pulse's height. A pulse reaches beyond the band in which a lossy netlist follows its law closely.
_TOLERANCE, _LOSSY_TOLERANCE = 1e-3, 5e-3
_PERIODS, _TRANSITS = 20, 8  # the run covers whichever is longer
_MOST_WIDTHS = 1000  # a longer run gets a wider pulse
_STEPS_PER_WIDTH = 25
# Work is time steps times lines of the deck.
_MOST_WORK = 3e7
# Above this size, solving the operating point first fills ngspice's matrix and slows every step after it.
_LARGE = 100
_SECONDS_PER_WORK = 3e-5  # a hundred times the usual, for the time limit


def compare_pulses(
    design: DesignRecord,
    candidate: NetlistChoice,
    effort: Effort,
    progress: Callable[[int, int], None] | None,
) -> Verdict:
    """Tabulated data mean nothing in time, so their fitted models stand in on both sides."""
    try:
        alone = fit_blocks(design)
    except NoPassiveModel as failure:
        return Verdict(reason=f"tabulated data need a model in a transient, and {failure}")
    subject, reference, notes = candidate.paired_with(design, alone.blocks)
    cases, remarks = [replace(alone, design=reference)], [*subject.notes, *notes]
    if design.load is not None:
        try:
            cases.append(fit_load(cases[0]))
        except NoPassiveModel as failure:
            remarks.append(f"the network was checked without {failure}")
    remarks += [*cases[-1].notes(), *cases[-1].warnings()]

    trials = [_PulseTrial(subject, models) for models in cases]
    total, done, checks = sum(len(trial.drives) for trial in trials), 0, []

    def worst_of(trial: _PulseTrial, worker: NgspiceWorker) -> Check:
        nonlocal done
        results = []
        for drive in range(len(trial.drives)):
            results.append(trial.check(worker, drive, effort))
            done += 1
            if progress is not None:
                progress(done, total)
        return max(results, key=lambda check: check.error)

    try:
        with borrowed_worker() as worker:
            for k, models in enumerate(cases):
                worst = worst_of(trials[k], worker)
                if is_undecided([worst], trials[k].drives):
                    trials[k] = _PulseTrial(subject, models, port_by_port=True)
                    total += len(trials[k].drives)
                    worst = worst_of(trials[k], worker)
                checks.append(worst)
    except SimulatorMissing as error:
        return Verdict(reason=str(error))
    if not all(trial.is_port_by_port for trial in trials):
        remarks.append("all ports were driven at once, with pulses of unequal heights from 1 to 2")
    return Verdict(tuple(checks), worker.version, tuple(remarks))


class _PulseTrial:
    """One subcircuit, with or without its antennas. Each row of `drives` is one run."""

    def __init__(self, subject: Subject, models: FittedModels, port_by_port: bool = False) -> None:
        from scipy.interpolate import CubicSpline

        design, self._subject, self._is_loaded = models.design, subject, models.load is not None
        span = max(_PERIODS / design.f0, _TRANSITS * (transit_time(design.circuit) + models.longest_echo))
        # At f0 the spectrum of this pulse has fallen to 0.6 of its value at 0 Hz.
        self._pulse = Pulse(max(1 / (2 * pi * design.f0), span / _MOST_WIDTHS))
        self._stop, self._step = self._pulse.centre + span, self._pulse.width / _STEPS_PER_WIDTH
        self._tolerance = _LOSSY_TOLERANCE if design.circuit.is_lossy else _TOLERANCE
        self._ports: list[FlatPort] = subject.ports
        self._lines = ["tlsynth validation", subject.text, *continued(["X1", *subject.pins, subject.name])]
        if models.load is not None:
            antennas = flatten_model(models.load, f"{subject.name}_antennas", design.f0)
            self._ports, feeds = subject.ports[: -len(antennas.ports)], subject.ports[-len(antennas.ports) :]
            self._lines += [
                library_text(antennas),
                *continued(["X2", *(p.plus for p in feeds), antennas.name]),
            ]

        # A subcircuit holds the step below the delay of its shortest line.
        step = min([self._step, *(line.delay for line in Branches.of(design.circuit).lines)])
        self._work = self._stop / step * sum(text.count("\n") + 1 for text in self._lines)
        count = len(self._ports)
        self.is_port_by_port = port_by_port or count == 1 or count * self._work <= _MOST_WORK
        self.drives = np.eye(count) if self.is_port_by_port else unequal_waves(count)
        times, waves = time_response(lambda f: models.s(f) @ self.drives.T, self._pulse, self._stop)
        self._expected = CubicSpline(times, waves)

    def check(self, worker: NgspiceWorker, drive: int, effort: Effort) -> Check:
        times, waves = self._simulated(worker, self.drives[drive], effort)
        errors = np.abs(waves - self._expected(times)[:, :, drive])
        point, port = np.unravel_index(errors.argmax(), errors.shape)
        source = f"port {drive + 1}" if self.is_port_by_port else "all ports"
        key, label = (
            ("loaded_pulse", "Pulse response with the antennas")
            if self._is_loaded
            else ("pulse", "Pulse response")
        )
        entry, tolerance = f"the wave from {source} to port {port + 1}", effort.tolerance or self._tolerance
        return Check(
            key, label, float(errors.max()), entry, None, len(times), tolerance, time=float(times[point])
        )

    def _simulated(
        self, worker: NgspiceWorker, drive: FloatArray, effort: Effort
    ) -> tuple[FloatArray, FloatArray]:
        """ngspice's own times, and the waves [time, port] that leave."""
        roots = np.sqrt([port.z0 for port in self._ports])
        offset = f"(time-{number(self._pulse.centre)})/{number(self._pulse.width)}"
        deck = [
            *self._lines,
            f"Bincident incident 0 V=exp(-0.5*min(({offset})*({offset}),200))",
            *driven_ports(
                self._ports,
                {k: drive[k] * roots[k] for k in np.flatnonzero(drive).tolist()},
                self._subject.loose_pins,
            ),
            *saved_lines(self._ports),
            ".end",
        ]
        time_limit = effort.time_limit or 60 + _SECONDS_PER_WORK * self._work
        load_deck(worker, self._subject, "\n".join(deck), time_limit)
        analysis = (
            f"tran {number(self._step)} {number(self._stop)}{' uic' if self._subject.size > _LARGE else ''}"
        )
        vectors, messages = worker.ask("run", analysis, time_limit=time_limit)
        times = np.real(vectors.get("time", []))
        if not times.size or times[-1] < self._stop * (1 - 1e-6):
            raise refusal(self._subject, "did not finish the transient", messages)
        vectors[GROUND] = 0.0
        across = np.transpose([vectors[port.plus] - vectors[port.minus] for port in self._ports])
        # A run that has diverged must fail, and a comparison with NaN would not.
        waves = np.nan_to_num(across / roots - np.outer(vectors["incident"], drive), nan=1e300)
        return times, waves
