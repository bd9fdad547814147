"""The TEM coupled-line coupler, with one section or an odd number of them.

Its coupled wave is the even mode's reflection. For a symmetric run of sections, coupled over through is
an odd polynomial in sin(theta), so the polynomial is chosen first and the impedances are fitted to it.
"""

from math import pi, sqrt

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, Circuit, CoupledLines
from tlsynth.design import DesignRecord
from tlsynth.synthesis import network_algebra
from tlsynth.synthesis.continuation import follow, mirrored
from tlsynth.synthesis.couplers.coupler_spec import CoupledPairSpec, coupler_spec, line_warnings
from tlsynth.synthesis.family import COUPLER_PORTS
from tlsynth.synthesis.multiconductor import coupled_line_on_board
from tlsynth.synthesis.request_checks import require_bandwidth, require_count
from tlsynth.synthesis.stepped import wide_sweep

__all__ = ["coupled_line"]

_MOST_SECTIONS = 9
_TIGHTEST_DB = 10.0  # for two strips side by side


def coupled_line(
    *,
    coupling_db: float | None = None,
    f0: float,
    z0: float = 50.0,
    sections: int = 1,
    bandwidth: float | None = None,
    board: Board | None = None,
) -> DesignRecord:
    """Design a coupler of quarter-wave coupled lines.

    Ideal lines are matched and isolated at every frequency, since Ze Zo = z0^2. One section couples the
    share ((Ze - Zo) / (Ze + Zo))^2 of the power [1]_. Several are fitted exactly to a polynomial
    response.

    Parameters
    ----------
    coupling_db : float, optional
        From the input to the coupled port, 0.1 to 100 dB. The default is the equal split, 3.0103 dB.
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        Impedance of every port, in ohms.
    sections : int
        1, 3, 5, 7 or 9. More flatten the coupling.
    bandwidth : float, optional
        In percent of f0, from 2 to 190. Over this band the coupling ripples equally about `coupling_db`.
        Without it the coupling is maximally flat.
    board : Board, optional
        Make one section of two real strips on this board. Their modes may differ in speed, which limits the
        directivity.

    Returns
    -------
    Design
        Its ports are input, through, coupled and isolated.

    Raises
    ------
    InputError
        An argument is out of range, `board` comes with several sections or a bandwidth, or no two strips on
        it couple so.

    Examples
    --------
    >>> import tlsynth
    >>> spec = tlsynth.coupled_line(coupling_db=20, f0=1e9).spec
    >>> round(spec["even_ohm"][0], 2), round(spec["odd_ohm"][0], 2)
    (55.28, 45.23)

    References
    ----------
    .. [1] "Directional Coupler", course notes, "Coupled TEM lines as directional coupler".
    """
    spec = coupler_spec(coupling_db, f0, z0)
    sections = require_count("`sections`", sections, 1, _MOST_SECTIONS)
    if sections % 2 == 0:
        raise InputError(f"a symmetric coupled-line coupler has an odd number of `sections`, not {sections}")
    if board is not None:
        if sections > 1 or bandwidth is not None:
            raise InputError(
                "on a board, coupled-line makes one section only; leave out the board for the even and odd "
                "impedances of a design with `sections` or `bandwidth`"
            )
        return coupled_line_on_board(**spec.plain(), board=board)

    c, f0, z0 = spec.coupled_fraction, spec.f0, spec.z0
    if bandwidth is None:
        shape, ripple_db = _flat(sections) * sqrt(c / (1 - c)), None
    else:
        bandwidth = require_bandwidth(bandwidth)
        shape, ripple_db = _rippled(sections, bandwidth, c)
    steps = _even_impedances(shape, sections)
    even, odd = (z0 * steps).tolist(), (z0 / steps).tolist()

    circuit = Circuit(COUPLER_PORTS, z0)
    joints = [(circuit.new_net(), circuit.new_net()) for _ in range(sections - 1)]
    ends = [("input", "coupled"), *joints, ("through", "isolated")]
    for k in range(sections):
        circuit.add(CoupledLines.of_even_odd(even[k], odd[k], 1 / (4 * f0)), *ends[k], *ends[k + 1])

    spec = CoupledPairSpec(
        **spec.plain(),
        sections=sections,
        bandwidth=bandwidth,
        ripple_db=ripple_db,
        even_ohm=even,
        odd_ohm=odd,
    )
    warnings = _too_tight(steps.max(), sections) + line_warnings([z0], spec, "")
    sweep = wide_sweep(f0, sections)
    return DesignRecord(circuit, f0, "coupled-line", spec.plain(), sweep=sweep, warnings=warnings)


def _flat(sections: int) -> Polynomial:
    """The odd polynomial that is 1 at 1, and as flat there as its degree allows."""
    shape = (Polynomial([1, 0, -1]) ** (sections // 2)).integ()
    return shape / shape(1)


def _rippled(sections: int, bandwidth: float, c: float) -> tuple[Polynomial, float]:
    """The odd polynomial whose coupling ripples equally in dB about `c`, and that ripple."""
    shape, error = _nearest_to_one(sections, np.cos(pi / 400 * bandwidth))
    # The power coupled is p / (1 + p), with p = scale * shape^2. Its extremes must average to c in dB.
    low, high = (1 - error) ** 2, (1 + error) ** 2
    scale = float(np.roots([low * high * (1 - c**2), -(c**2) * (low + high), -(c**2)]).real.max())
    strongest = scale * high / (1 + scale * high)
    return shape * sqrt(scale), abs(float(10 * np.log10(strongest / c)))


def _nearest_to_one(degree: int, edge: float) -> tuple[Polynomial, float]:
    """Remez's exchange for the odd polynomial nearest to 1 from `edge` to 1, and its largest error.

    The polynomial is x q(x^2), with q in Chebyshev terms over the band, which keeps narrow bands sound.
    """
    terms, band = degree // 2 + 1, [edge**2, 1.0]
    square = Chebyshev.identity(band)
    points = Chebyshev.basis(terms, band).deriv().roots()
    for _ in range(20):
        at = np.concatenate([band[:1], points, band[1:]])
        columns = [np.sqrt(at) * Chebyshev.basis(k, band)(at) for k in range(terms)]
        *weights, error = np.linalg.solve(np.stack([*columns, (-1.0) ** np.arange(terms + 1)], 1), at**0)
        q = Chebyshev(weights, band)
        if abs(error) < 1e-9:  # too small a ripple to locate, or to tell from flatness
            return _flat(degree), 1 - _flat(degree)(edge)
        points = np.sort((q + 2 * square * q.deriv()).roots().real)
    x = Polynomial.identity()
    return x * q.convert(kind=Polynomial)(x * x), abs(error)


def _even_impedances(shape: Polynomial, sections: int) -> FloatArray:
    """Each section's even-mode impedance over z0, for coupled / through = shape(sin(theta))."""
    half = sections // 2 + 1
    theta = pi / 2 * (np.arange(half) + 1) / half
    wanted = shape(np.sin(theta))
    reach = np.arcsinh(wanted.max())

    def misses(steps: FloatArray, level: float) -> FloatArray:
        chain = network_algebra.cascade(*(network_algebra.line(z, theta) for z in mirrored(steps)))
        goal = wanted * np.sinh(level) / np.sinh(reach)
        return np.arcsinh((chain[:, 0, 1] - chain[:, 1, 0]).imag / 2) - np.arcsinh(goal)

    if sections == 1:
        return np.exp(np.arcsinh(wanted))
    levels = np.linspace(0, reach, 2 + int(4 * reach))[1:]  # from no coupling at all
    return mirrored(follow(misses, np.ones(half), levels, "coupled-line coupler"))


def _too_tight(step: float, sections: int) -> tuple[str, ...]:
    coupling_db = -20 * np.log10((step**2 - 1) / (step**2 + 1))
    if coupling_db > _TIGHTEST_DB - 1e-6:
        return ()
    which = "the pair" if sections == 1 else "the middle section"
    return (
        f"{which} couples by {coupling_db:.3g} dB, and tighter than {_TIGHTEST_DB:g} dB is hard to build "
        "from two strips side by side; use interdigital or branchline",
    )
