"""The branch-line coupler, with one section or several."""

from math import comb, pi, sqrt

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Circuit, Line
from tlsynth.design import DesignRecord
from tlsynth.synthesis import network_algebra
from tlsynth.synthesis.continuation import follow, mirrored
from tlsynth.synthesis.couplers.coupler_spec import BranchLineSpec, coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS
from tlsynth.synthesis.request_checks import require_count
from tlsynth.synthesis.stepped import add_steps, wide_sweep

__all__ = ["branchline"]

_MOST_SECTIONS = 6


def branchline(
    *, coupling_db: float | None = None, f0: float, z0: float = 50.0, sections: int = 1
) -> DesignRecord:
    """Design a branch-line coupler: a quadrature coupler of quarter-wave lines.

    With C the coupled share of the power, one section has lines of z0 sqrt(1 - C) along it and z0 sqrt((1
    - C) / C) across [1]_. Several sections are solved exactly for a maximally flat match.

    Parameters
    ----------
    coupling_db : float, optional
        From the input to the coupled port, 0.1 to 100 dB. The default is the equal split, 3.0103 dB.
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.
    sections : int
        From 1 to 6. More widen the match and the isolation, and need thinner outer branches.

    Returns
    -------
    Design
        Its ports are input, through, coupled and isolated.

    Raises
    ------
    InputError
        An argument is out of range, or no coupler of so many sections has this coupling.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.branchline(f0=1e9).spec["branch_ohm"]
    [50.0, 50.0]

    References
    ----------
    .. [1] "Directional Coupler", course notes, "Branch-line".
    """
    spec = coupler_spec(coupling_db, f0, z0)
    sections = require_count("`sections`", sections, 1, _MOST_SECTIONS)
    c, f0, z0 = spec.coupled_fraction, spec.f0, spec.z0
    if sections == 1:
        series, branches = [z0 * sqrt(1 - c)], [z0 * sqrt((1 - c) / c)] * 2
    else:
        impedances = (z0 / _flat_admittances(c, sections)).tolist()
        series, branches = impedances[1::2], impedances[::2]

    circuit = Circuit(COUPLER_PORTS, z0)
    upper = ["input", *add_steps(circuit, series, f0, "input", "through")]
    lower = ["isolated", *add_steps(circuit, series, f0, "isolated", "coupled")]
    for z, top, bottom in zip(branches, upper, lower, strict=True):
        circuit.add(Line.quarter_wave(z, f0), top, bottom)

    spec = BranchLineSpec(**spec.plain(), sections=sections, series_ohm=series, branch_ohm=branches)
    better = "use lumped-coupler" if sections == 1 else "use fewer sections, or interdigital for a wide band"
    warnings = line_warnings(series + branches, spec, better)
    return DesignRecord(
        circuit, f0, "branchline", spec.plain(), sweep=wide_sweep(f0, sections), warnings=warnings
    )


def _flat_admittances(c: float, sections: int) -> FloatArray:
    """Branch, series line, branch, ... in units of 1/z0, for the maximally flat response.

    The even-mode half circuit must have B - C in proportion to tan(theta/2) cos(theta)^sections, which
    puts all its reflection zeros at f0. The odd mode is its mirror image about f0. A weak coupler has
    binomial branches, and the solution is followed from there to the coupling asked for.
    """
    theta = np.append(pi / 2 * (np.arange(sections + 1) + 0.5) / (sections + 1), pi / 2)
    shape = np.cos(theta[:-1]) ** sections

    def misses(half: FloatArray, angle: float) -> FloatArray:
        chain = network_algebra.cascade(
            *(
                network_algebra.line(1 / y, theta)
                if k % 2
                else network_algebra.shunt(1j * y * np.tan(theta / 2))
                for k, y in enumerate(mirrored(half))
            )
        )
        mismatch = (chain[:-1, 0, 1] - chain[:-1, 1, 0]).imag / np.tan(theta[:-1] / 2)
        uneven = mismatch[1:] - mismatch[0] * shape[1:] / shape[0]
        # At f0 the even mode is delayed by the coupling angle, beyond the series lines' own delay.
        delay = np.angle((chain[-1, 0, 0] + chain[-1, 0, 1]) / 1j**sections)
        return np.append(uneven, delay - angle)

    goal = np.arcsin(sqrt(c))
    angles = np.arctan(np.sinh(np.linspace(0, np.arcsinh(np.tan(goal)), 2 + int(10 * goal))[1:]))
    weak = [1 if k % 2 else 2 * angles[0] * comb(sections, k // 2) / 2**sections for k in range(sections + 1)]
    return mirrored(follow(misses, np.array(weak), angles, "branch-line coupler"))
