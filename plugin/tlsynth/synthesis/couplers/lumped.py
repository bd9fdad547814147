"""Quadrature couplers of capacitors with stubs, or with inductors."""

from math import atan, degrees, pi

from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Capacitor, Circuit, Inductor, Line
from tlsynth.design import DesignRecord
from tlsynth.lines.buildability import LEAST_FARADS
from tlsynth.synthesis.bought_parts import parts_spec
from tlsynth.synthesis.couplers.coupler_spec import LumpedCouplerSpec, coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS

__all__ = ["lumped_coupler", "quadrature"]


def lumped_coupler(
    *,
    coupling_db: float | None = None,
    f0: float,
    z0: float = 50.0,
    series: str | None = None,
    power: float | None = None,
) -> DesignRecord:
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
    series : {"E12", "E24", "E96"}, optional
        Give the capacitors standard values.
    power : float, optional
        In watts. Each part's voltage and current are then listed, in normal use and with one output failed.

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
    spec = LumpedCouplerSpec(**coupler_spec(coupling_db, f0, z0).plain(), **parts_spec(series, power).plain())
    f0, z0, farads = spec.f0, spec.z0, spec.unit_farads
    along, across = spec.square

    circuit = Circuit(COUPLER_PORTS, z0)
    circuit.add(Capacitor(spec.bought(along * farads)), "input", "through")
    circuit.add(Capacitor(spec.bought(along * farads)), "isolated", "coupled")
    circuit.add(Capacitor(spec.bought(across * farads)), "input", "isolated")
    circuit.add(Capacitor(spec.bought(across * farads)), "through", "coupled")
    for port in COUPLER_PORTS:
        circuit.add_stub(Line.of_degrees(z0, degrees(atan(1 / (along + across))), f0), port, "short")
    warnings = line_warnings([z0], spec, "") + _too_small(across * farads, spec.coupling_db)
    return DesignRecord(
        circuit, f0, "lumped-coupler", spec.plain(), notes=spec.series_notes("capacitors"), warnings=warnings
    )


def quadrature(
    *, f0: float, z0: float = 50.0, series: str | None = None, power: float | None = None
) -> DesignRecord:
    """Design an equal-split 90-degree coupler of inductors and capacitors.

    It has two rails of L, C, L whose reactances equal z0, bridged three times by C / 2 [1]_.

    Parameters
    ----------
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.
    series : {"E12", "E24", "E96"}, optional
        Give the capacitors standard values.
    power : float, optional
        In watts. Each part's voltage and current are then listed, in normal use and with one output failed.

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
    >>> abs(tlsynth.quadrature(f0=1e8).s(1e8)[0, :, 0]).round(3).tolist()
    [0.0, 0.707, 0.707, 0.0]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.7.
    """
    spec = LumpedCouplerSpec(**coupler_spec(None, f0, z0).plain(), **parts_spec(series, power).plain())
    omega, z0 = 2 * pi * spec.f0, spec.z0
    inductor, farads = Inductor(z0 / omega), 1 / (omega * z0)

    circuit = Circuit(COUPLER_PORTS, z0)
    upper, lower = ("input", "upper", "through"), ("isolated", "lower", "coupled")
    for start, middle, end in (upper, lower):
        circuit.add(inductor, start, middle)
        circuit.add(Capacitor(spec.bought(farads)), middle, GROUND)
        circuit.add(inductor, middle, end)
    for top, bottom in zip(upper, lower, strict=True):
        circuit.add(Capacitor(spec.bought(farads / 2)), top, bottom)
    return DesignRecord(
        circuit,
        f0,
        "quadrature",
        spec.plain(),
        notes=spec.series_notes("capacitors"),
        warnings=_too_small(farads / 2, spec.coupling_db),
    )


def _too_small(farads: float, coupling_db: float) -> tuple[str, ...]:
    if farads >= LEAST_FARADS:
        return ()
    better = "coupled-line" if coupling_db >= 10 else "branchline"
    return (f"a capacitor of {format_quantity(farads, 'F', 3)} is hard to build among strays; use {better}",)
