"""From a design and its tolerances to its yield."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, SimulatorError, is_whole, require_positive
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import traces
from tlsynth.runtime.workers import in_order, open_executor
from tlsynth.tolerance.criteria import as_measured, nominal_errors
from tlsynth.tolerance.entry_limits import entry_criteria
from tlsynth.tolerance.measures import SolvedSamples
from tlsynth.tolerance.port_criteria import PortCriteria
from tlsynth.tolerance.sampling import MOST_WORST, Tally, YieldStudy
from tlsynth.tolerance.tolerances import LENGTHS, tolerances_for
from tlsynth.tolerance.variation import Variation
from tlsynth.tolerance.yield_estimate import Sensitivity, WorstSample, YieldEstimate
from tlsynth.verification.verdict import Check, Samples, Verdict

__all__ = ["estimate_yield"]

_MOST_SAMPLES = 100_000_000
_BAND_POINTS = 11
_AGREEMENT = 1e-6  # in complex S


def estimate_yield(
    design: DesignRecord,
    *,
    samples: int = 2000,
    seed: int = 0,
    band: Sequence[float] | None = None,
    return_loss_db: float | None = None,
    isolation_db: float | None = None,
    amplitude_error_db: float | None = None,
    phase_error_deg: float | None = None,
    insertion_loss_db: float | None = None,
    delivered_percent: float | None = None,
    amplitude_balance_db: float | None = None,
    phase_balance_deg: float | None = None,
    limits: str | Sequence[str] | None = None,
    etch: float | None = None,
    line_etch: float | None = None,
    er_percent: float | None = None,
    height_percent: float | None = None,
    impedance_percent: float | None = None,
    parts_percent: float | None = None,
    core_percent: float | None = None,
    confirm: int = 3,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> YieldEstimate:
    """Make random boards from a design, and count how many meet a specification.

    The limits that are given make the whole specification. With none, the usual ones for the design's ports
    do. Each deviation is normal, with its tolerance at three standard deviations, and is cut off there.

    Parameters
    ----------
    design : Design
        With or without a board. An antenna array is attached, and does not vary.
    samples : int
        The number of boards.
    seed : int
        The same seed gives the same result, however the work is shared.
    band : (float, float), optional
        The limits hold at 11 points between these edges, in Hz. The default is f0 alone, or the band that
        the design was asked for.
    return_loss_db : float, optional
        The least return loss, in dB, at port 1 and at every port that the design matches.
    isolation_db : float, optional
        The least isolation, in dB: of a coupler's isolated port, between outputs, or between radios.
    amplitude_error_db, phase_error_deg : float, optional
        The most that any output's level (dB), or the phase between outputs (degrees), may move from its
        nominal value at f0.
    insertion_loss_db : float, optional
        The most loss, in dB, from port 1 to all outputs together.
    delivered_percent : float, optional
        The least power that reaches the antennas in the weakest eigenmode, in percent.
    amplitude_balance_db, phase_balance_deg : float, optional
        The most difference in level (dB) between the outputs, and in phase (degrees). For a balun they are
        between the two terminals of its load, and the phase is counted from 180 degrees.
    limits : str or list of str, optional
        Limits on any entries of S, with ports by number or name: "S21 >= -6.5dB", "S(out1,out2) <= -20dB",
        "S21 = -6+-0.3dB", "balance(S(2-5,1)) <= 0.3dB" or "phase(S21,S31) = 90+-3deg".
    etch, line_etch : float, optional
        The tolerance of width, in metres, that all lines share (25 um) and of each line alone (10 um).
    er_percent, height_percent : float, optional
        The tolerances of the board's permittivity and height. The defaults are the laminate's.
    impedance_percent : float, optional
        The tolerance of each line that has no width on a board (5).
    parts_percent : float, optional
        The tolerance of each resistor, inductor and capacitor (2).
    core_percent : float, optional
        The tolerance of each ferrite core's permeability, or of a measured choke's impedance (20).
    confirm : int
        How many of the worst samples to simulate in ngspice, from 0 to 20.
    jobs : int
        The number of processes on this machine.
    scheduler : str, optional
        The address of a Dask scheduler to run on instead.
    progress : callable, optional
        Called with the samples done so far and their total.

    Returns
    -------
    YieldEstimate

    Raises
    ------
    InputError
        If a value is out of range, or a limit or a tolerance does not apply to this design.

    Examples
    --------
    >>> import tlsynth
    >>> divider = tlsynth.wilkinson(f0=1e9)
    >>> tlsynth.estimate_yield(divider, samples=200, isolation_db=25, confirm=0).pass_rate
    1.0
    >>> limits = ["S(output*,common) >= -3.5dB", "phase(S21,S31) <= 2deg"]
    >>> tlsynth.estimate_yield(divider, samples=200, limits=limits, confirm=0).pass_rate
    1.0

    References
    ----------
    The confidence interval is Clopper and Pearson's exact one for a binomial proportion, as in
    `scipy.stats.binomtest`.
    """
    if not isinstance(design, DesignRecord):
        raise InputError(f"`design` must be a Design, such as tlsynth.load gives, not {design!r:.40}")
    samples = _whole("`samples`", samples, 1, _MOST_SAMPLES)
    seed = _whole("`seed`", seed, 0, 2**64 - 1)
    confirm = _whole("`confirm`", confirm, 0, MOST_WORST)
    port_limits = {
        "return_loss_db": return_loss_db,
        "isolation_db": isolation_db,
        "amplitude_error_db": amplitude_error_db,
        "phase_error_deg": phase_error_deg,
        "insertion_loss_db": insertion_loss_db,
        "delivered_percent": delivered_percent,
        "amplitude_balance_db": amplitude_balance_db,
        "phase_balance_deg": phase_balance_deg,
    }
    given = {"etch": etch, "line_etch": line_etch, "er": er_percent, "height": height_percent}
    given |= {"impedance": impedance_percent, "parts": parts_percent, "core": core_percent}
    tolerances, frequencies = tolerances_for(design.board, given), _frequencies(design, band)

    with open_executor(jobs, scheduler) as executor:
        of_ports = PortCriteria(design)
        criteria = of_ports.limited(port_limits) + entry_criteria(design, limits, frequencies)
        criteria = criteria or of_ports.usual(frequencies)
        variation = Variation(design, tolerances)
        _require_effect(variation, [kind for kind, size in given.items() if size])
        split = None
        if any(criterion.is_split for criterion in criteria):
            split = Variation(as_measured(design, is_split=True), tolerances)
        study = YieldStudy(variation, split, design.load, criteria, frequencies, seed)
        tally = _tally(study, samples, executor, progress)
        nominal = nominal_errors(design, criteria, frequencies)
        sensitivities = _sensitivities(study, nominal, executor)
    worst = [_worst_sample(study, number) for _, number in tally.worst[: confirm or 3]]
    verdict = _confirm(design, study, worst) if confirm else Verdict(reason="no confirmation was asked for")
    warnings = _warnings(design, study, nominal, tally)
    return YieldEstimate(design, study, tolerances, tally, nominal, sensitivities, worst, verdict, warnings)


def _whole(what: str, value: object, least: int, most: int) -> int:
    if not is_whole(value) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r:.40}")
    return int(value)


def _frequencies(design: DesignRecord, band: Sequence[float] | None) -> FloatArray:
    edges = design.spec.get("band_hz") if band is None else band
    if edges is None:
        return np.array([design.f0])
    if not isinstance(edges, list | tuple | np.ndarray) or len(edges) != 2:
        raise InputError(f"`band` must be a lower and an upper frequency, not {edges!r:.40}")
    low, high = (require_positive("an edge of `band`", edge) for edge in edges)
    if low > high:
        raise InputError("`band` must have its lower edge first")
    if design.load:
        design.load.require_covered([low, high], "an edge of `band`")
    if low < design.f0 / 1e5:
        raise InputError(f"`band` starts at {low:g} Hz, far below f0; give each edge its unit")
    return np.unique([*np.linspace(low, high, _BAND_POINTS), np.clip(design.f0, low, high)])


def _require_effect(variation: Variation, kinds: list[str]) -> None:
    if not variation.kinds:
        raise InputError("this design has no line or lumped part, so nothing in it has a tolerance")
    for kind in kinds:
        if kind not in variation.kinds:
            needs = {
                "parts": "has no lumped part",
                "impedance": "has no line without a width",
                "core": "has no core",
            }
            reason = needs.get(kind, "has no line on a board; design it on one first")
            argument = kind if kind in LENGTHS else f"{kind}_percent"
            raise InputError(f"`{argument}` would do nothing: this design {reason}")


def _tally(
    study: YieldStudy, samples: int, executor: Executor | None, progress: Callable[[int, int], None] | None
) -> Tally:
    parts = in_order(executor, study.tally, study.tasks(samples))
    total = next(parts)
    for part in parts:
        total = total.then(part)
        if progress:
            progress(total.samples, samples)
    return total


def _sensitivities(study: YieldStudy, nominal: FloatArray, executor: Executor | None) -> list[Sensitivity]:
    """One variable at a time. A slope would not do: the depth of a null has none at its bottom."""
    variables = study.variation.variables
    errors = np.vstack(list(in_order(executor, study.corners, study.tasks(len(variables)))))
    shares = 100 * (errors - nominal) / study.allowances
    found = [
        Sensitivity(variable, study.criteria[k], float(error[k]), max(0.0, round(float(share[k]), 6)))
        for variable, error, share, k in zip(variables, errors, shares, shares.argmax(axis=1), strict=True)
        if variable.kind in study.variation.kinds
    ]
    return sorted(found, key=lambda sensitivity: -sensitivity.percent)


def _worst_sample(study: YieldStudy, number: int) -> WorstSample:
    errors = study.errors(study.draw(range(number, number + 1)))[:, 0]
    point, criterion = np.unravel_index((errors / study.allowances).argmax(), errors.shape)
    frequency = float(study.frequencies[point])
    return WorstSample(number, frequency, study.criteria[criterion], float(errors[point, criterion]))


def _confirm(design: DesignRecord, study: YieldStudy, worst: list[WorstSample]) -> Verdict:
    """Simulate each sample's own netlist at the frequency where it is worst, and note ngspice's figure."""
    from tlsynth.verification.simulate import simulate

    checks = []
    for sample in worst:
        deviations = study.draw(range(sample.number, sample.number + 1))
        variation, measured = study.seen_by(sample.criterion), as_measured(design, sample.criterion.is_split)
        circuit = variation.circuit(measured.circuit, deviations[0])
        frequencies = np.array([sample.frequency])
        # The pads that stand for loss are exact at a design's f0 only.
        built = replace(design, circuit=circuit, f0=sample.frequency)
        try:
            s = simulate(built, frequencies, lossy=circuit.is_lossy)
        except SimulatorError as error:  # the estimate is still worth having
            return Verdict(reason=str(error))
        sample.simulated = float(
            sample.criterion.errors(SolvedSamples.of(s, design.load, sample.frequency))[0]
        )
        expected = next(variation.scattering(variation.values(deviations), frequencies))
        label = f"sample {sample.number}"
        checks.append(Check.of(label.replace(" ", "_"), label, Samples(frequencies, s), expected, _AGREEMENT))
    return Verdict(tuple(checks), "ngspice")


def _warnings(design: DesignRecord, study: YieldStudy, nominal: FloatArray, tally: Tally) -> list[str]:
    warnings = [
        f"the nominal design itself misses the limit on {criterion.label}"
        for criterion, error in zip(study.criteria, nominal, strict=True)
        if error > criterion.allowance
    ]
    if design.shortfall:
        warnings.append(f"the design missed its own specification: {design.shortfall}")
    if flawed := {trace.part for trace in traces(design) if trace.flaw and trace.flaw != "wider than long"}:
        warnings.append(
            f"the table of dimensions flags {len(flawed)} of the lines; the yield assumes that all are made"
        )
    if tally.broken:
        warnings.append(
            f"{tally.broken:,} samples fail because a strip or a gap has lost over 80 % of its size; "
            "widen it, or give a finer `etch` and `line_etch`"
        )
    return warnings
