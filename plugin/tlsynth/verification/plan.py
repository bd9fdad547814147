"""How much of a network ngspice can check in reasonable time. The plan depends on size, never on a clock."""

from dataclasses import dataclass

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.verification.fixture import even_runs
from tlsynth.verification.verdict import Check

__all__ = ["Plan", "default_time_limit", "is_undecided", "plan", "unequal_waves"]

# Costs are rough seconds, fitted to decoupling networks of 8 to 32 antennas.
_BUDGET = 15.0
_MOST_POINTS = 2001
_FEWEST_POINTS = 11
_AT_ONCE = (
    "all ports were driven at once with unequal waves, which checks each row of S as one sum; "
    "validating with `points=N` drives them one by one"
)


def _analysis_cost(size: int) -> float:
    return 1e-3 + 1e-7 * size**2


def _point_cost(size: int) -> float:
    return 5e-7 * size + 4e-9 * size**2


def default_time_limit(size: int, points: int) -> float:
    return 60 + 100 * (_analysis_cost(size) + points * _point_cost(size))


@dataclass(frozen=True)
class Plan:
    """Each row of `drives` is one set of incident waves: the ports one by one, or all at once."""

    frequencies: FloatArray
    drives: FloatArray
    notes: list[str]

    @property
    def gives_whole_matrix(self) -> bool:
        return self.drives.shape[0] == self.drives.shape[1]

    def port_by_port(self) -> "Plan":
        notes = [note for note in self.notes if note != _AT_ONCE]
        return Plan(self.frequencies, np.eye(self.drives.shape[1]), notes)


def plan(sweep: FloatArray, ports: int, size: int, points: int | None) -> Plan:
    """With `points`, that many are checked port by port, however long it takes."""
    notes = []
    if sweep[0] == 0:
        notes.append("0 Hz was left out: ngspice has no AC solution for a line there")
    sweep = sweep[sweep > 0]
    drives = np.eye(ports)
    if points is not None:
        chosen = _thinned(sweep, points)
    else:
        if _cost(_thinned(sweep, _FEWEST_POINTS), ports, size) > _BUDGET and ports > 1:
            drives = unequal_waves(ports)
            notes.append(_AT_ONCE)
        most = _MOST_POINTS
        while _cost(chosen := _thinned(sweep, most), len(drives), size) > _BUDGET and len(chosen) > 3:
            most = max(3, len(chosen) * 3 // 4)
    if len(chosen) < len(sweep):
        low, high = (format_quantity(f, "Hz", 9) for f in chosen[[0, -1]])
        stride = int(np.searchsorted(sweep, chosen[min(1, len(chosen) - 1)]))
        which = f"one in {stride} from {low}, and {high}" if len(chosen) > 2 else f"{low} and {high}"
        notes.append(f"checked {len(chosen)} of {len(sweep):,} points: {which if len(chosen) > 1 else low}")
    return Plan(chosen, drives, notes)


def unequal_waves(ports: int) -> FloatArray:
    """One row of waves. None is below 1, so an error in any one entry of S shows at its full size or more."""
    random = np.random.default_rng(ports)
    return random.uniform(1, 2, (1, ports)) * random.choice([-1, 1], ports)


def is_undecided(checks: list[Check], drives: FloatArray) -> bool:
    """Whether each failure could be a sum of errors that pass singly. Only a run for each port can tell."""
    growth = np.abs(drives).sum(axis=1).max()
    excess = [check.error / check.tolerance for check in checks if check.tolerance and not check.passed]
    return bool(excess) and all(factor <= growth for factor in excess)


def _thinned(sweep: FloatArray, most: int) -> FloatArray:
    """At most `most` points, at one stride and with both ends."""
    if len(sweep) <= most or most == 1:
        return sweep[:most]
    stride = -(-(len(sweep) - 1) // (most - 1))
    return np.append(sweep[:-1:stride], sweep[-1])


def _cost(frequencies: FloatArray, drives: int, size: int) -> float:
    analyses = 1 + sum(1 for _ in even_runs(frequencies))
    return drives * (analyses * _analysis_cost(size) + len(frequencies) * _point_cost(size))
