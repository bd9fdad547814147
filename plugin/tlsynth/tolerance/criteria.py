"""What a sample must meet. Every criterion is an error that must stay within its allowance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import attach_load
from tlsynth.synthesis.catalogue import family_of

__all__ = ["KINDS", "Criterion", "Gauge", "criteria_for"]

_MATCHED = 10 ** (-15 / 20)  # a port that is worse than this by design is not judged


class Kind(NamedTuple):
    """`shown` turns an error into the figure that users know, and `error` turns it back."""

    label: str
    unit: str
    is_minimum: bool = False
    shown: Callable[[FloatArray], FloatArray] = lambda error: error
    error: Callable[[float], float] = lambda shown: shown


def _wave(label: str) -> Kind:
    return Kind(label, "dB", True, lambda error: -db(error), lambda shown: 10 ** (-shown / 20))


KINDS = {
    "return_loss_db": _wave("return loss"),
    "isolation_db": _wave("isolation"),
    "amplitude_error_db": Kind("amplitude error", "dB"),
    "phase_error_deg": Kind("phase error", "deg"),
    "insertion_loss_db": Kind("insertion loss", "dB"),
    "delivered_percent": Kind(
        "delivered power", "%", True, lambda error: 100 * (1 - error), lambda shown: 1 - shown / 100
    ),
}


@dataclass(frozen=True)
class Criterion:
    key: str
    limit: float
    is_relaxed: bool = False

    @property
    def kind(self) -> Kind:
        return KINDS[self.key]

    @property
    def allowance(self) -> float:
        return self.kind.error(self.limit)

    def figure(self, error: float) -> float:
        """An error as users know it, without the noise of rounding."""
        return round(float(self.kind.shown(np.asarray(error))), 3) + 0.0


class Gauge:
    """Measures the errors of S-matrices, by what the design's ports mean."""

    def __init__(self, design: DesignRecord) -> None:
        self._load = design.load
        s = design.s(design.f0, loaded=design.load is not None)[0]
        ports = len(s)
        port_roles = "decoupler" if design.load else family_of(design).port_roles
        self._ports = np.flatnonzero((np.abs(s.diagonal()) < _MATCHED) | (np.arange(ports) == 0))
        leaks = np.zeros((ports, ports), dtype=bool)
        waves = np.append(0, np.abs(s[1:, 0]))
        self._outputs = np.flatnonzero(waves > max(0.1 * waves.max(), 1e-6))
        self.usual = {"return_loss_db": 15.0, "isolation_db": 20.0, "amplitude_error_db": 0.5}
        if port_roles == "decoupler":
            self._ports, self._outputs, leaks[:] = np.arange(ports), np.arange(0), True
            self.usual["isolation_db"] = 15.0
        elif port_roles == "coupler" and ports == 4:
            self._outputs, leaks[3, 0] = np.array([1, 2]), True
            self.usual |= {"isolation_db": max(20, round(10 - db(s[2, 0]).item())), "phase_error_deg": 5.0}
        elif port_roles == "divider":
            self._outputs, leaks[1:, 1:] = np.arange(1, ports), True
            self.usual["phase_error_deg"] = 5.0
        np.fill_diagonal(leaks, False)
        self._leaks, self._waves = leaks, s[self._outputs, 0]

        applies = {
            "isolation_db": leaks.any(),
            "amplitude_error_db": len(self._outputs) > 0,
            "phase_error_deg": len(self._outputs) > 1,
            "insertion_loss_db": len(self._outputs) > 0,
            "delivered_percent": design.load is not None,
        }
        self.keys = [key for key in KINDS if applies.get(key, True)]

    def errors(self, keys: list[str], network: ComplexArray, frequency: float) -> FloatArray:
        """[sample, key] for `network[sample, out, in]`, which has no load attached."""
        load = self._load.at(frequency)[0] if self._load else np.empty(0, dtype=complex)
        s = attach_load(network, load) if self._load else network
        outputs = s[:, self._outputs, 0]
        measures = {
            "return_loss_db": lambda: np.abs(s[:, self._ports, self._ports]),
            "isolation_db": lambda: np.abs(s[:, self._leaks]),
            "amplitude_error_db": lambda: np.abs(db(outputs) - db(self._waves)),
            "phase_error_deg": lambda: _phase_spread(outputs * self._waves.conj()),
            "insertion_loss_db": lambda: -db(np.linalg.norm(outputs, axis=1, keepdims=True)),
            "delivered_percent": lambda: 1 - mode_powers(delivered_power(network, load)),
        }
        return np.column_stack([measures[key]().max(axis=1) for key in keys])

    def worst_errors(self, design: DesignRecord, frequencies: FloatArray) -> FloatArray:
        """The design's own error for every key, each at its worst frequency."""
        networks = zip(design.s(frequencies), frequencies, strict=True)
        return np.max([self.errors(self.keys, s[None], frequency)[0] for s, frequency in networks], axis=0)


def criteria_for(gauge: Gauge, limits: Mapping[str, float | None], nominal: FloatArray) -> list[Criterion]:
    """The `limits` that are given or, if none is, the usual ones. `nominal` has an error per gauge key."""
    given = [_checked(key, limit, gauge) for key, limit in limits.items() if limit is not None]
    return given or [
        _within_reach(Criterion(key, float(gauge.usual[key])), float(KINDS[key].shown(error)))
        for key, error in zip(gauge.keys, nominal, strict=True)
        if key in gauge.usual
    ]


def _phase_spread(turned: ComplexArray) -> FloatArray:
    return np.ptp(np.angle(turned * turned[:, :1].conj(), deg=True), axis=1, keepdims=True)


def _checked(key: str, limit: float, gauge: Gauge) -> Criterion:
    kind = KINDS[key]
    if key not in gauge.keys:
        known = ", ".join(KINDS[other].label for other in gauge.keys)
        raise InputError(f"`{key}`: this design has no {kind.label} to limit; it has {known}")
    limit = require_positive(f"`{key}`", limit)
    most = {"%": 100, "deg": 180, "dB": 200}[kind.unit]
    if limit >= most:
        raise InputError(f"`{key}` must be below {most} {kind.unit}, not {limit:g}")
    return Criterion(key, limit)


def _within_reach(usual: Criterion, nominal: float) -> Criterion:
    """A default that the nominal design hardly meets would say nothing about tolerance."""
    if usual.kind.is_minimum and nominal < usual.limit + 1:
        return Criterion(usual.key, floor(10 * max(nominal - 3, nominal / 2, 0)) / 10, is_relaxed=True)
    if not usual.kind.is_minimum and nominal > usual.limit / 2:
        return Criterion(usual.key, ceil(10 * (nominal + usual.limit / 2)) / 10, is_relaxed=True)
    return usual
