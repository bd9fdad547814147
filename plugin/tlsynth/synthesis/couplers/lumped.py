"""Quadrature couplers of capacitors with stubs, or with inductors."""

from math import atan, degrees, pi, sqrt

from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Capacitor, Circuit, Inductor, Line
from tlsynth.design import DesignRecord
from tlsynth.lines.buildability import LEAST_FARADS
from tlsynth.synthesis.couplers.coupler_spec import coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS

__all__ = ["lumped_coupler", "quadrature"]


def lumped_coupler(*, coupling_db: float | None = None, f0: float, z0: float = 50.0) -> DesignRecord:
    """Design a quadrature coupler of four capacitors and four stubs.

    The capacitors form a square, and a shorted stub of impedance z0 tunes each corner [1]_.

    Parameters
    ----------
    coupling_db : float, optional
        From the input to the coupled port, 0.1 to 100 dB. The default is the equal split, 3.0103 dB.
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.

    Returns
    -------
    Design
        Its ports are input, through, coupled and isolated.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> import tlsynth
    >>> design = tlsynth.lumped_coupler(coupling_db=10, f0=945e6)
    >>> round(design.circuit.parts[0].element.capacitance * 1e12, 3)
    3.551

    References
    ----------
    .. [1] "Directional Coupler", course notes, "Couplers with lumped elements".
    """
    spec = coupler_spec(coupling_db, f0, z0)
    c, f0, z0 = spec.coupled_fraction, spec.f0, spec.z0
    along, across = sqrt(1 / (1 - c)), sqrt(c / (1 - c))  # susceptances, in units of 1/z0
    farads = 1 / (2 * pi * f0 * z0)

    circuit = Circuit(COUPLER_PORTS, z0)
    circuit.add(Capacitor(along * farads), "input", "through")
    circuit.add(Capacitor(along * farads), "isolated", "coupled")
    circuit.add(Capacitor(across * farads), "input", "isolated")
    circuit.add(Capacitor(across * farads), "through", "coupled")
    for port in COUPLER_PORTS:
        circuit.add_stub(Line.of_degrees(z0, degrees(atan(1 / (along + across))), f0), port, "short")
    warnings = line_warnings([z0], spec, "") + _too_small(across * farads, spec.coupling_db)
    return DesignRecord(circuit, f0, "lumped-coupler", spec.plain(), warnings=warnings)


def quadrature(*, f0: float, z0: float = 50.0) -> DesignRecord:
    """Design an equal-split 90-degree coupler of inductors and capacitors.

    It has two rails of L, C, L whose reactances equal z0, bridged three times by C / 2 [1]_.

    Parameters
    ----------
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.

    Returns
    -------
    Design
        Its ports are input, through, coupled and isolated.

    Raises
    ------
    InputError
        `f0` or `z0` is not a positive number.

    Examples
    --------
    >>> import tlsynth
    >>> abs(tlsynth.quadrature(f0=1e8).s(1e8)[0, :, 0]).round(3).tolist()
    [0.0, 0.707, 0.707, 0.0]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.7.
    """
    spec = coupler_spec(None, f0, z0)
    omega, z0 = 2 * pi * spec.f0, spec.z0
    inductor, farads = Inductor(z0 / omega), 1 / (omega * z0)

    circuit = Circuit(COUPLER_PORTS, z0)
    upper, lower = ("input", "upper", "through"), ("isolated", "lower", "coupled")
    for start, middle, end in (upper, lower):
        circuit.add(inductor, start, middle)
        circuit.add(Capacitor(farads), middle, GROUND)
        circuit.add(inductor, middle, end)
    for top, bottom in zip(upper, lower, strict=True):
        circuit.add(Capacitor(farads / 2), top, bottom)
    return DesignRecord(
        circuit, f0, "quadrature", spec.plain(), warnings=_too_small(farads / 2, spec.coupling_db)
    )


def _too_small(farads: float, coupling_db: float) -> tuple[str, ...]:
    if farads >= LEAST_FARADS:
        return ()
    better = "coupled-line" if coupling_db >= 10 else "branchline"
    return (f"a capacitor of {format_quantity(farads, 'F', 3)} is hard to build among strays; use {better}",)
