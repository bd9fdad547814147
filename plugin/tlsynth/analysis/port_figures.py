"""The figures of merit that follow from what a design's ports mean.

Losses, coupling and isolation are positive dB at f0. A bandwidth is the unbroken band around f0.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from tlsynth.analysis.bands import band_figure, find_band
from tlsynth.analysis.figures import Figure, db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import GROUND, Block, Circuit, Line, Port
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import NodalSystem

__all__ = ["common_mode_share", "output_leak", "port_figures", "split_balanced_port"]

_BAND_DB = 20  # the return loss, isolation or rejection at the edge of a band
_FLATNESS_DB = 0.5
_NULL = 1e-12  # a wave this small is rounding error, and has no phase


def port_figures(design: DesignRecord, port_roles: str) -> list[Figure]:
    """Figures for a coupler, divider, two_port, balun or multiport. A decoupler has its own."""
    if port_roles == "decoupler":
        return []
    ports = len(design.ports)
    response = _PortResponse(design.circuit, design.f0)
    if port_roles == "coupler" and ports == 4:
        return _coupler(response)
    if port_roles == "divider" and ports > 2:
        return _divider(response)
    if port_roles == "balun" and ports == 2 and design.ports[1].is_floating:
        return _two_port(response) + _balance(_PortResponse(split_balanced_port(design.circuit), design.f0))
    if port_roles in ("two_port", "balun") and ports == 2:
        return _two_port(response)
    return _multiport(response)


def split_balanced_port(circuit: Circuit) -> Circuit:
    """The same circuit with its last, floating port as two grounded ports of half the impedance."""
    *others, balanced = circuit.ports
    halves = [
        Port(balanced.name + sign, net, GROUND, balanced.z0 / 2)
        for sign, net in zip("+-", balanced.nets, strict=True)
    ]
    split = Circuit([*others, *halves])
    for part in circuit.parts:
        split.add(part.element, *part.nets, name=part.name)
    return split


class _PortResponse:
    """A circuit's S at f0, and its bands. Searches walk the same grid, so they share their solutions."""

    def __init__(self, circuit: Circuit, f0: float) -> None:
        self._system, self._f0 = NodalSystem(circuit), f0
        self._solved: dict[bytes, ComplexArray] = {}
        self._points = 1000 if self._system.branches.nodes <= 32 else 200
        elements = [part.element for part in circuit.parts]
        # Short lines work far above f0, so the search goes on until the longest is a half wave.
        longest = max((e.delay for e in elements if isinstance(e, Line)), default=np.inf)
        self._low, self._high = 0.0, float(np.clip(0.5 / longest, 2 * f0, 1000 * f0))
        for block in (e for e in elements if isinstance(e, Block)):
            self._low = max(self._low, float(block.frequencies[0]))
            self._high = min(self._high, float(block.frequencies[-1]))
        self.s: ComplexArray = self._at(np.array([f0]))[0]

    def _at(self, frequencies: FloatArray) -> ComplexArray:
        key = frequencies.tobytes()
        if key not in self._solved:
            self._solved[key] = self._system.sweep(frequencies)
        return self._solved[key]

    def band(
        self, key: str, label: str, measure: Callable[[ComplexArray], FloatArray], limit: float
    ) -> Figure:
        band = find_band(lambda f: measure(self._at(f)), limit, self._f0, self._low, self._high, self._points)
        if band is not None and band.low == 0 and band.high < self._high:  # DC is a true edge
            band = replace(band, is_clipped=False)
        return band_figure(f"{key}_bandwidth_percent", f"Bandwidth, {label}", band)

    def band_below(
        self, key: str, what: str, wave: Callable[[ComplexArray], FloatArray], level_db: int = _BAND_DB
    ) -> Figure:
        return self.band(key, f"{level_db} dB {what}", wave, 10 ** (-level_db / 20))

    def match_band(self, key: str = "return_loss", level_db: int = _BAND_DB) -> Figure:
        return self.band_below(key, "return loss", lambda s: np.abs(s[:, 0, 0]), level_db)


def _loss(key: str, label: str, wave: complex | float, note: str = "") -> Figure:
    return Figure(f"{key}_db", label, _tidy(-db(wave)), "dB", note)


def _tidy(value: float | FloatArray) -> float:
    return round(float(value), 12) + 0.0


def _degrees(wave: complex, reference: complex = 1) -> float | None:
    """How far `wave` leads `reference`, above -180 and up to 180."""
    if min(abs(wave), abs(reference)) < _NULL:
        return None
    lead = round(float(np.angle(wave / reference, deg=True)), 9) + 0.0
    return 180.0 if lead == -180 else lead


def _return_loss(s: ComplexArray) -> Figure:
    return _loss("return_loss", "Return loss", s[0, 0], "at port 1")


def _coupler(response: _PortResponse) -> list[Figure]:
    _, through, coupled, isolated = response.s[:, 0]
    return [
        _return_loss(response.s),
        _loss("insertion_loss", "Insertion loss", through, "input to through"),
        _loss("coupling", "Coupling", coupled),
        _loss("isolation", "Isolation", isolated),
        Figure("directivity_db", "Directivity", _tidy(db(coupled) - db(isolated)), "dB"),
        Figure(
            "phase_difference_deg", "Phase difference", _degrees(through, coupled), "deg", "through - coupled"
        ),
        response.match_band(),
        response.band_below("isolation", "isolation", lambda s: np.abs(s[:, 3, 0])),
        response.band(
            "coupling",
            f"coupling within {_FLATNESS_DB} dB",
            lambda s: np.abs(db(s[:, 2, 0]) - db(coupled)),
            _FLATNESS_DB,
        ),
    ]


def output_leak(s: ComplexArray) -> FloatArray:
    """The strongest wave from one output to another."""
    return np.abs(s[..., 1:, 1:] * (1 - np.eye(s.shape[-1] - 1))).max(axis=(-2, -1))


def _divider(response: _PortResponse) -> list[Figure]:
    s = response.s
    outputs = s[1:, 0]
    leads = [lead for wave in outputs[1:] if (lead := _degrees(outputs[0], wave)) is not None]
    return [
        _return_loss(s),
        _loss("output_return_loss", "Output return loss", np.abs(s.diagonal()[1:]).max(), "the worst"),
        _loss("insertion_loss", "Insertion loss", np.abs(outputs).max(), "to the strongest output"),
        _loss("coupling", "Coupling", np.abs(outputs).min(), "to the weakest output"),
        _loss("excess_loss", "Excess loss", float(np.linalg.norm(outputs)), "all outputs together"),
        _loss("isolation", "Isolation", float(output_leak(s)), "the worst pair of outputs"),
        Figure("amplitude_balance_db", "Amplitude difference", _tidy(np.ptp(db(outputs))), "dB"),
        Figure("phase_difference_deg", "Phase difference", max(leads, key=abs, default=None), "deg"),
        response.match_band(),
        response.band_below("isolation", "isolation", output_leak),
    ]


def _two_port(response: _PortResponse) -> list[Figure]:
    s = response.s
    return [
        _return_loss(s),
        _loss("insertion_loss", "Insertion loss", s[1, 0]),
        Figure("phase_deg", "Transmission phase", _degrees(s[1, 0]), "deg"),
        response.match_band(),
        response.match_band("return_loss_10db", 10),
    ]


def common_mode_share(s: ComplexArray) -> FloatArray:
    """Common-mode over differential output of a split balun."""
    plus, minus = s[..., 1, 0], s[..., 2, 0]
    return np.maximum(np.abs(plus + minus), _NULL**2) / np.maximum(np.abs(plus - minus), _NULL**2)


def _balance(split: _PortResponse) -> list[Figure]:
    _, plus, minus = split.s[:, 0]
    rejection = _loss("common_mode_rejection", "Common-mode rejection", float(common_mode_share(split.s)))
    return [
        Figure(
            "amplitude_balance_db", "Amplitude balance", _tidy(db(plus) - db(minus)), "dB", "plus - minus"
        ),
        Figure("phase_difference_deg", "Phase difference", _degrees(plus, minus), "deg", "plus - minus"),
        Figure("phase_balance_deg", "Phase balance", _degrees(plus, -minus), "deg", "away from 180"),
        replace(rejection, note="into a load with a grounded centre"),
        split.band_below("common_mode_rejection", "common-mode rejection", common_mode_share),
    ]


def _multiport(response: _PortResponse) -> list[Figure]:
    s = response.s
    figures = [_return_loss(s)]
    if len(s) > 1:
        strongest = 1 + int(np.argmax(np.abs(s[1:, 0]).round(12)))
        figures += [
            _loss("worst_return_loss", "Worst return loss", np.abs(s.diagonal()).max(), "of all ports"),
            _loss("insertion_loss", "Insertion loss", s[strongest, 0], f"port 1 to port {strongest + 1}"),
        ]
    return [*figures, response.match_band()]
