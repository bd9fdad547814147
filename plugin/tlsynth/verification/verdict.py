"""The outcome of a validation."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.units import format_quantity

__all__ = ["Check", "Samples", "Verdict"]

# Below this level a difference in dB says nothing: two perfect nulls can be 20 dB apart.
_NULL_DB = -80.0


class Samples(NamedTuple):
    """S[frequency, out, in] as ngspice computed it."""

    frequencies: FloatArray
    s: ComplexArray


@dataclass(frozen=True)
class Check:
    """The largest difference in complex S between ngspice and an expected result, and where it lies.

    The two dB figures are the largest differences among entries above -80 dB. With no `tolerance`, the
    difference is reported and not judged.

    A check of the pulse response has a `time` in seconds and no `frequency`. Its `error` is a part of the
    pulse's height.
    """

    key: str
    label: str
    error: float
    entry: str
    frequency: float | None
    points: int
    tolerance: float | None
    return_loss_error_db: float | None = None
    coupling_error_db: float | None = None
    time: float | None = None

    @classmethod
    def of(
        cls, key: str, label: str, simulated: Samples, expected: ComplexArray, tolerance: float | None
    ) -> "Check":
        """A single column for several ports holds the waves that leave with all ports driven at once."""
        errors = np.abs(simulated.s - expected)
        point, out, into = np.unravel_index(errors.argmax(), errors.shape)
        where = float(simulated.frequencies[point]), len(errors), tolerance
        if errors.shape[1] != errors.shape[2]:
            return cls(key, label, float(errors.max()), f"row {out + 1} of S", *where)
        levels = [np.maximum(db(s), _NULL_DB) for s in (simulated.s, expected)]
        in_db = np.abs(levels[0] - levels[1]).max(axis=0)
        in_db_errors = float(in_db.diagonal().max()), float((in_db - np.diag(in_db.diagonal())).max())
        return cls(key, label, float(errors.max()), f"S({out + 1},{into + 1})", *where, *in_db_errors)

    @property
    def passed(self) -> bool:
        return self.tolerance is None or self.error <= self.tolerance

    @property
    def place(self) -> str:
        if self.frequency is None:
            return f"{self.entry} at {format_quantity(self.time or 0.0, 's', 4)}"
        return f"{self.entry} at {format_quantity(self.frequency, 'Hz', 9)}"

    def __str__(self) -> str:
        label = f"{self.label}, {self.points} points" if self.points > 1 else self.label
        text = f"{label}: {self.error:.1e}"
        if self.passed and self.tolerance is not None:
            return text
        text += f" in {self.place}"
        if self.return_loss_error_db is not None:
            text += f"; return loss differs by up to {self.return_loss_error_db:.2g} dB"
            text += f", coupling by {self.coupling_error_db:.2g} dB"
        return f"{text} (not judged)" if self.tolerance is None else text


@dataclass(frozen=True)
class Verdict:
    """What `validate` found. It is true when it has passed.

    A pass proves that the netlist is the design. It does not say that the design is a good one.

    Attributes
    ----------
    status : str
        "passed", "failed", or "not validated" when ngspice did not run.
    passed : bool
        Whether every judged check is within its tolerance.
    headline : str
        The outcome in one sentence.
    checks : tuple of Check
        Each comparison, with its largest `error`, its `tolerance`, and the `entry` and `frequency` (Hz) of
        that error. In a transient it has a `time` (s) instead.
    worst : Check or None
        The judged check with the largest error, a failed one first.
    simulator : str
        The name and version of the simulator.
    notes : tuple of str
        What was left out or assumed.
    reason : str
        Why nothing was validated, if so.
    network, loaded : Samples or None
        ngspice's `frequencies` (Hz) and `s`, for the network alone and with its antenna array.
    frequencies : tuple of float
        The frequencies in Hz at which the network was checked.

    Examples
    --------
    >>> import tlsynth
    >>> verdict = tlsynth.validate(tlsynth.wilkinson(f0=1e9), points=3)
    >>> verdict.status, verdict.worst.tolerance
    ('passed', 1e-09)
    """

    checks: tuple[Check, ...] = ()
    simulator: str = ""
    notes: tuple[str, ...] = ()
    reason: str = ""
    network: Samples | None = field(default=None, repr=False, compare=False)
    loaded: Samples | None = field(default=None, repr=False, compare=False)
    frequencies: tuple[float, ...] = field(default=(), repr=False)

    @property
    def worst(self) -> Check | None:
        judged = [check for check in self.checks if check.tolerance is not None]
        return max(judged, key=lambda check: (not check.passed, check.error), default=None)

    @property
    def status(self) -> Literal["passed", "failed", "not validated"]:
        if self.worst is None:
            return "not validated"
        return "passed" if self.worst.passed else "failed"

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    def __bool__(self) -> bool:
        return self.passed

    @property
    def headline(self) -> str:
        if (worst := self.worst) is None:
            return f"Verdict: not validated: {self.reason}"
        limit = f"(limit {worst.tolerance:g})"
        if worst.passed:
            measure = "in complex S" if worst.time is None else "of the pulse's height"
            return f"Verdict: passed. {self.simulator} agrees within {worst.error:.1e} {measure} {limit}."
        return f"Verdict: FAILED. {self.simulator} differs by {worst.error:.1e} in {worst.place} {limit}."

    def as_json(self) -> dict[str, Any]:
        """The verdict as plain values, as the command line prints it."""
        worst = self.worst
        return {
            "status": self.status,
            "passed": self.passed,
            "reason": self.reason or None,
            "simulator": self.simulator or None,
            "max_error": worst and worst.error,
            "worst_entry": worst and worst.entry,
            "worst_frequency_hz": worst and worst.frequency,
            "worst_time_s": worst and worst.time,
            "checks": [
                asdict(check) | {"passed": None if check.tolerance is None else check.passed}
                for check in self.checks
            ],
            "frequencies_hz": list(self.frequencies),
            "notes": list(self.notes),
        }
