"""Quadrature couplers of capacitors with stubs, or with inductors."""

from math import atan, degrees, pi, sqrt

from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Capacitor, Circuit, Inductor, Line
from tlsynth.design import DesignRecord
from tlsynth.synthesis.couplers.coupler_spec import coupled_fraction, coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS

__all__ = ["lumped_coupler", "quadrature"]

_LEAST_FARADS = 0.1e-12  # about the stray capacitance of a chip part's own pads


def lumped_coupler(*, coupling_db: float | None = None, f0: float, z0: float = 50.0) -> DesignRecord:
    """A square of four capacitors, tuned by a shorted stub of impedance z0 at each port."""
    spec = coupler_spec(coupling_db, f0, z0)
    c, f0, z0 = coupled_fraction(spec), spec["f0"], spec["z0"]
    along, across = sqrt(1 / (1 - c)), sqrt(c / (1 - c))  # susceptances, in units of 1/z0
    farads = 1 / (2 * pi * f0 * z0)

    circuit = Circuit(COUPLER_PORTS, z0)
    circuit.add(Capacitor(along * farads), "input", "through")
    circuit.add(Capacitor(along * farads), "isolated", "coupled")
    circuit.add(Capacitor(across * farads), "input", "isolated")
    circuit.add(Capacitor(across * farads), "through", "coupled")
    for port in COUPLER_PORTS:
        circuit.add_stub(Line.of_degrees(z0, degrees(atan(1 / (along + across))), f0), port, "short")
    warnings = line_warnings([z0], spec, "") + _too_small(across * farads, spec["coupling_db"])
    return DesignRecord(circuit, f0, "lumped-coupler", spec, warnings=warnings)


def quadrature(*, f0: float, z0: float = 50.0) -> DesignRecord:
    """Equal-split 90-degree coupler without lines: two rails of L, C, L whose reactances equal z0."""
    spec = coupler_spec(None, f0, z0)
    omega, z0 = 2 * pi * spec["f0"], spec["z0"]
    inductor, farads = Inductor(z0 / omega), 1 / (omega * z0)

    circuit = Circuit(COUPLER_PORTS, z0)
    upper, lower = ("input", "upper", "through"), ("isolated", "lower", "coupled")
    for start, middle, end in (upper, lower):
        circuit.add(inductor, start, middle)
        circuit.add(Capacitor(farads), middle, GROUND)
        circuit.add(inductor, middle, end)
    for top, bottom in zip(upper, lower, strict=True):
        circuit.add(Capacitor(farads / 2), top, bottom)
    return DesignRecord(circuit, f0, "quadrature", spec, warnings=_too_small(farads / 2, spec["coupling_db"]))


def _too_small(farads: float, coupling_db: float) -> tuple[str, ...]:
    if farads >= _LEAST_FARADS:
        return ()
    better = "coupled-line" if coupling_db >= 10 else "branchline"
    return (f"a capacitor of {format_quantity(farads, 'F', 3)} is hard to build among strays; use {better}",)
