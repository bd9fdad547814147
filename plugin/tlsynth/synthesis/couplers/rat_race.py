"""The rat-race coupler."""

from math import sqrt

from tlsynth.circuit import Circuit, Line
from tlsynth.design import DesignRecord
from tlsynth.synthesis.couplers.coupler_spec import coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS

__all__ = ["ratrace"]


def ratrace(*, coupling_db: float | None = None, f0: float, z0: float = 50.0) -> DesignRecord:
    """Design a rat-race coupler: a ring of one and a half waves.

    The outputs are in phase when the input is driven, and opposed when the isolated port is. With C the
    coupled share of the power, the ring's lines are z0 / sqrt(1 - C) and z0 / sqrt(C) [1]_.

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
        Its ports are input (the sum), through, coupled and isolated (the difference).

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> import tlsynth
    >>> abs(tlsynth.ratrace(f0=1e9).s(1e9)[0, :, 0]).round(3).tolist()
    [0.0, 0.707, 0.707, 0.0]

    References
    ----------
    .. [1] "Directional Coupler", course notes, "Rat-race coupler".
    """
    spec = coupler_spec(coupling_db, f0, z0)
    c, f0, z0 = spec.coupled_fraction, spec.f0, spec.z0
    through, coupled = z0 / sqrt(1 - c), z0 / sqrt(c)

    circuit = Circuit(COUPLER_PORTS, z0)
    circuit.add(Line.quarter_wave(through, f0), "input", "through")
    circuit.add(Line.quarter_wave(coupled, f0), "input", "coupled")
    circuit.add(Line.quarter_wave(through, f0), "coupled", "isolated")
    circuit.add(Line.of_degrees(coupled, 270, f0), "through", "isolated")
    warnings = line_warnings([through, coupled], spec, "branchline has lower impedances")
    return DesignRecord(circuit, f0, "ratrace", spec.plain(), warnings=warnings)
