"""The band of a DC block, and the notches that break it."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from tlsynth.analysis.bands import Band, band_figure, find_band
from tlsynth.analysis.figures import Figure
from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Circuit, CoupledLines
from tlsynth.design import DesignRecord
from tlsynth.lines.modes import Modes
from tlsynth.solver.nodal import NodalSystem, scattering
from tlsynth.synthesis.multiconductor.strip_spec import DcBlockSpec, PassbandSpec

__all__ = ["asked_band", "band_figures", "band_shortfall", "notches", "passband"]

_REACH = (0.01, 1.99)  # in f0: a block transmits nothing at 0 Hz and near a half wave
_POINTS = 2000
_SLACK = 1e-3  # of the band's width, at each edge


def asked_band(design: DesignRecord) -> tuple[float, float]:
    half = design.f0 * DcBlockSpec.of(design).bandwidth_percent / 200
    return design.f0 - half, design.f0 + half


def passband(design: DesignRecord) -> Band | None:
    """The unbroken band around f0 in which the input reflects no more than the band edge."""
    system, f0, edge = NodalSystem(design.circuit), design.f0, PassbandSpec.of(design).edge

    def reflection(frequencies: FloatArray) -> FloatArray:
        return np.abs(system.sweep(frequencies)[:, 0, 0])

    # The search starts from the known notches, so that it cannot step over one, however narrow.
    ends = [_REACH[0] * f0, _REACH[1] * f0]
    ends += [f for f in notches(design.circuit, *ends) if reflection(np.array([f]))[0] > edge]
    return find_band(reflection, edge, f0, max(f for f in ends if f <= f0), min(f for f in ends if f > f0))


def band_shortfall(design: DesignRecord) -> str | None:
    """How the unbroken band of the lossless lines misses the one asked for, if it does."""
    band, (low, high) = passband(design.lossless()), asked_band(design)
    slack = _SLACK * (high - low)
    if band and band.low <= low + slack and band.high >= high - slack:
        return None
    asked = f"{format_quantity(low, 'Hz', 4)} to {format_quantity(high, 'Hz', 4)}"
    if band is None:
        return f"the reflection at f0 is past the band edge, and {asked} was asked for"
    delivered = f"{format_quantity(band.low, 'Hz', 4)} to {format_quantity(band.high, 'Hz', 4)}"
    return f"the unbroken band is {delivered}, and {asked} was asked for"


def band_figures(design: DesignRecord) -> list[Figure]:
    """Of the lossless lines, since loss lowers the reflection and would flatter the band."""
    band = passband(design.lossless())
    found = notches(design.circuit, *asked_band(design))
    places = ", ".join(format_quantity(frequency, "Hz", 4) for frequency in found)
    return [
        band_figure(
            "passband_percent", f"Unbroken band of |S11| <= {PassbandSpec.of(design).edge:.3g}", band
        ),
        Figure("passband_low_hz", "Lower band edge", band.low if band else None, "Hz"),
        Figure("passband_high_hz", "Upper band edge", band.high if band else None, "Hz"),
        Figure("notches", "Notches in the band asked for", len(found), note=places),
    ]


def notches(circuit: Circuit, low: float, high: float) -> list[float]:
    """Where a two-port of one set of coupled lines, taken as lossless, transmits nothing.

    These are roots of a smooth determinant, so a notch is found whatever its width.
    """
    from scipy.optimize import brentq

    determinant = _dead_output(circuit)
    if determinant is None:
        return []
    grid = np.linspace(low, high, _POINTS)
    crossings = np.flatnonzero(np.diff(np.signbit(determinant(grid))))
    roots = [brentq(lambda f: determinant(np.array([f]))[0], grid[k], grid[k + 1]) for k in crossings]
    if not roots:
        return []
    # A resonance that neither port excites is a root too, and does no harm.
    transmission = np.abs(scattering(circuit.lossless(), roots)[:, 1, 0])
    return [root for root, passed in zip(roots, transmission, strict=True) if passed < 0.1]


def _dead_output(circuit: Circuit) -> Callable[[FloatArray], FloatArray] | None:
    """A function that is zero where the lines can carry a wave that leaves the output without voltage or
    current. Its unknowns are each mode's voltage and current at the near end, which are in quadrature."""
    (_, lines, pins), *others = circuit.parts
    if others or not isinstance(lines, CoupledLines) or len(circuit.ports) != 2:
        return None
    source, output = (port.plus for port in circuit.ports)
    on_pins = np.eye(2 * lines.pins)  # every pin's voltage, then every pin's current
    conditions = [on_pins[pins.index(output)]]
    for net in dict.fromkeys(pins):
        joined = [pin for pin, name in enumerate(pins) if name == net]
        conditions += [on_pins[one] - on_pins[other] for one, other in pairwise(joined)]
        if net != source:
            conditions.append(on_pins[lines.pins :][joined].sum(axis=0))
    modes = Modes.of(lines.inductance, lines.capacitance)
    voltages, currents = modes.voltages, modes.currents * circuit.ports[0].z0

    def determinant(frequencies: FloatArray) -> FloatArray:
        angles = 2 * np.pi * lines.length * frequencies[:, None, None] * modes.delays
        cos, sin, one, zero = np.cos(angles), np.sin(angles), np.ones_like(angles), np.zeros_like(angles)
        at_pins = np.block(
            [
                [voltages * one, voltages * zero],
                [voltages * cos, voltages * sin],
                [currents * zero, currents * one],
                [currents * sin, -currents * cos],
            ]
        )
        return np.linalg.det(np.array(conditions) @ at_pins)

    return determinant
