"""Interdigital DC blocks: a quarter wave of fingers, fed at one end of one side and the far end of the other.

See Y. K. Chin, 1982, chapter V. With the pair's impedances over the terminations written a (each line's own)
and m (mutual), a TEM block has |S11 / S21| = |m^2 - 1 - (a^2 - m^2) cot^2(theta)| sin(theta) / 2m.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import asin, floor, pi, sin, sqrt, tan

import numpy as np

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, Circuit, CoupledLines, Port, Sweep
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import with_board_warnings
from tlsynth.solver.nodal import scattering
from tlsynth.synthesis.multiconductor.comb_sizing import CombGoal, realise, tightest
from tlsynth.synthesis.multiconductor.fingers import (
    Comb,
    TemPair,
    finger_count,
    require_board,
    require_terminations,
    with_loss,
)
from tlsynth.synthesis.multiconductor.model_limits import band_warnings, model_notes
from tlsynth.synthesis.multiconductor.passband import asked_band, band_shortfall, notches
from tlsynth.synthesis.multiconductor.strip_spec import DcBlockSpec

__all__ = ["block_circuit", "dc_block"]

_RIPPLE_SLACK = 0.01
_MARGIN = 1e-3  # the search aims this much inside the specification, so that its last digits cannot break it


def dc_block(
    *,
    bandwidth_percent: float,
    f0: float,
    fingers: int = 2,
    ripple: float = 0.0,
    edge: float = 1 / 3,
    z0: float = 50.0,
    z_output: float | None = None,
    board: Board | None = None,
    bonded: bool = True,
) -> DesignRecord:
    """Design an interdigital DC block: a quarter wave of fingers with no path for direct current [1]_.

    Parameters
    ----------
    bandwidth_percent : float
        The band in which the reflection stays within `edge`, from 1 to 190 percent of f0.
    f0 : float
        Centre frequency, in Hz.
    fingers : int
        Number of strips, from 2 to 16. More open the gaps, and fewer widen the strips.
    ripple : float
        The reflection |S11| at mid-band, up to `edge`. Zero gives a flat response.
    edge : float
        The reflection |S11| at the band's edges, from 0.001 to 0.9.
    z0 : float
        Impedance of the input, in ohms.
    z_output : float, optional
        Impedance of the output, in ohms. The default is `z0`.
    board : Board, optional
        Without one the result is the ideal TEM pair, which has no dimensions.
    bonded : bool
        Join each side's open ends with wires. Unbonded fingers need a board, and can cut notches in the
        band.

    Returns
    -------
    Design
        Its ports are input and output. `shortfall` says so if the band is narrower than asked.

    Raises
    ------
    InputError
        An argument is out of range, or no such fingers can be made on the board. The message then names the
        nearest request that can be.

    Examples
    --------
    >>> import tlsynth
    >>> design = tlsynth.dc_block(bandwidth_percent=80, f0=1e9)
    >>> abs(design.s([0.6e9, 1e9, 1.4e9])[:, 0, 0]).round(2).tolist()
    [0.33, 0.0, 0.33]

    References
    ----------
    .. [1] Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an Inhomogeneous
       Medium", Oregon State University, 1982, chapter V.
    """
    f0, fingers = require_positive("`f0`", f0), finger_count(fingers)
    ohms = require_terminations(z0, z_output, "`z_output`")
    percent = require_positive("`bandwidth_percent`", bandwidth_percent)
    shape = _BlockShape(require_positive("`ripple`", ripple, or_zero=True), require_positive("`edge`", edge))
    least, most = _BlockGoal.values
    if not least <= percent <= most:
        raise InputError(f"`bandwidth_percent` must be from {least:g} to {most:g} per cent, not {percent:g}")
    if not bonded and board is None:
        raise InputError("unbonded fingers need `board`")
    _require_transformable(shape, percent, ohms)

    if board is None:
        impedance = shape.pair(shape.coupling(percent), ohms).impedance_matrix
        metres = SPEED_OF_LIGHT / (4 * f0)
        lines = CoupledLines(impedance / SPEED_OF_LIGHT, np.linalg.inv(impedance) / SPEED_OF_LIGHT, metres)
        notes, warnings = [_IDEAL + _ANY_COUNT if fingers > 2 else _IDEAL], []
    else:
        comb = Comb(fingers, require_board(board, "a DC block"), f0, ohms[0] == ohms[1])
        goal = _BlockGoal(comb, ohms, percent, shape)
        fit = realise(goal)
        if not bonded and (loose := comb.search(replace(goal, bonded=False).residuals, fit.x)).is_solved:
            fit = loose
        lines = with_loss(fit.lines, board, f0)
        notes, warnings = (
            model_notes(lines, board),
            band_warnings(lines, board, f0, f0 * (1 + percent / 200)),
        )

    spec = DcBlockSpec(
        bandwidth_percent=percent,
        fingers=fingers,
        ripple=shape.ripple,
        edge=shape.edge,
        z0=ohms[0],
        z_output=ohms[1],
        bonded=bool(bonded),
    )
    reach = min(0.98, max(0.5, 0.75 * percent / 100))
    sweep = Sweep(f0 * (1 - reach), f0 * (1 + reach), 201 if bonded else 1001)
    design = DesignRecord(
        block_circuit(lines, ohms, bonded), f0, "dc-block", spec.plain(), sweep=sweep, board=board
    )
    if bonded or fingers == 2:
        if (middle := abs(design.lossless().s(f0)[0, 0, 0])) > shape.ripple + _RIPPLE_SLACK:
            warnings.append(f"The two sides' unequal speeds leave a reflection of {middle:.2g} at f0.")
        shortfall = band_shortfall(design)
    else:
        # Notches come with the unbonded form, so they are a warning. Its outer edges are still a promise.
        edges = np.abs(design.lossless().s(asked_band(design))[:, 0, 0])
        shortfall = band_shortfall(design) if edges.max() > shape.edge * (1 + 2 * _MARGIN) else None
        warnings.append(_notch_warning(design))
    return with_board_warnings(
        replace(design, notes=tuple(notes), warnings=tuple(warnings), shortfall=shortfall)
    )


_IDEAL = "These are ideal TEM lines, described as if in air; give a board for widths and gaps."
_ANY_COUNT = " Any number of bonded TEM fingers acts as this one pair."


def block_circuit(lines: CoupledLines, ohms: tuple[float, float], bonded: bool = True) -> Circuit:
    """Odd fingers start at the input, and even fingers end at the output. Their other ends are open."""
    circuit = Circuit([Port("input", "input", z0=ohms[0]), Port("output", "output", z0=ohms[1])])
    fingers = range(lines.conductors)
    open_ends = [f"open{1 + (finger % 2 if bonded else finger)}" for finger in fingers]
    near = ["input" if finger % 2 == 0 else open_ends[finger] for finger in fingers]
    far = [open_ends[finger] if finger % 2 == 0 else "output" for finger in fingers]
    circuit.add(lines, *near, *far)
    return circuit


@dataclass(frozen=True)
class _BlockShape:
    """The reflection at mid-band and at the band's edges, and the TEM equations that follow from them."""

    ripple: float
    edge: float

    def __post_init__(self) -> None:
        if not 0.001 <= self.edge <= 0.9:
            raise InputError(f"`edge` is a reflection |S11| from 0.001 to 0.9, not {self.edge:g}")
        if self.ripple > self.edge:
            raise InputError(
                f"`ripple` of {self.ripple:g} is above `edge`, {self.edge:.4g}, so it would "
                "split the band; both are reflections |S11|"
            )

    @property
    def hump(self) -> float:
        """|S11 / S21| at mid-band."""
        return _over_transmission(min(self.ripple, self.edge * (1 - 10 * _MARGIN)))

    @property
    def skirt(self) -> float:
        """|S11 / S21| at the edges."""
        return _over_transmission(self.edge * (1 - _MARGIN))

    @property
    def mutual(self) -> float:
        """m, whose square is the standing-wave ratio at mid-band (equation 5-15)."""
        return self.hump + sqrt(1 + self.hump**2)

    def coupling(self, percent: float) -> float:
        """m / a for a band of `percent` (equations 5-16 and 5-19, solved for the lines)."""
        m, theta = self.mutual, pi / 2 * (1 - min(percent, 199) / 200)
        return m / sqrt(m**2 + (m**2 - 1 + 2 * m * self.skirt / sin(theta)) * tan(theta) ** 2)

    def percent(self, coupling: float) -> float:
        """The inverse of `coupling`: a quadratic in the sine of the edge's electrical length."""
        m = self.mutual
        excess = m**2 * (1 / coupling**2 - 1)
        square, linear = excess + m**2 - 1, m * self.skirt
        return 200 * (1 - asin((sqrt(linear**2 + square * excess) - linear) / square) / (pi / 2))

    def pair(self, coupling: float, ohms: tuple[float, float]) -> TemPair:
        """Each line's impedance is in proportion to its termination (equation 5-12)."""
        return TemPair(ohms[0] * self.mutual / coupling, ohms[1] * self.mutual / coupling, coupling)


def _over_transmission(reflection: float) -> float:
    return reflection / sqrt(1 - reflection**2)


@dataclass(frozen=True)
class _BlockGoal(CombGoal):
    """`value` is the bandwidth in per cent."""

    shape: _BlockShape
    bonded: bool = True

    noun = "DC block"
    unit = "%"
    values = (1.0, 190.0)
    frees_length = True

    def coupling(self) -> float:
        return self.shape.coupling(self.value)

    def value_at(self, coupling: float) -> float:
        return self.shape.percent(coupling)

    def pair(self, coupling: float) -> TemPair:
        return self.shape.pair(coupling, self.ohms)

    def residuals(self, lines: CoupledLines) -> Sequence[float]:
        """S11 / S21 has a real part that measures the two sides' imbalance, and an imaginary part that
        rises from the lower edge to the hump and falls again."""
        offsets = np.array([-1, -0.1, 0, 0.1, 1]) * min(self.value, 199) / 200
        s = scattering(block_circuit(lines, self.ohms, self.bonded), self.comb.f0 * (1 + offsets))
        low, before, centre, after, high = (s[:, 0, 0] / s[:, 1, 0]).tolist()
        hump, skirt = centre.imag, self.shape.skirt
        if self.shape.hump and (bend := 2 * hump - before.imag - after.imag) > 0:
            hump += (after.imag - before.imag) ** 2 / (8 * bend)  # its top may lie a little off f0
        wanted = sqrt(max(self.shape.hump**2 - centre.real**2, 0))
        edges = [np.copysign(abs(ratio), -ratio.imag) for ratio in (low, high)]
        misses = [edges[0] - skirt, edges[1] - skirt, hump - wanted, (low.real - high.real) / 2]
        return np.arcsinh(np.array(misses) / skirt).tolist()


def _require_transformable(shape: _BlockShape, percent: float, ohms: tuple[float, float]) -> None:
    if shape.coupling(percent) >= tightest(ohms):
        raise InputError(
            f"no coupled lines match {ohms[0]:g} to {ohms[1]:g} ohm "
            f"over a `bandwidth_percent` of {percent:g} %; "
            f"in theory the widest band is {floor(10 * shape.percent(tightest(ohms))) / 10:g} %"
        )


def _notch_warning(design: DesignRecord) -> str:
    found = [format_quantity(f, "Hz", 4) for f in notches(design.circuit, *asked_band(design))]
    if broken := band_shortfall(design):
        places = f" at {', '.join(found)}" if found else ""
        return f"The unbonded fingers resonate and cut notches{places}: {broken}. Bonding removes them."
    return (
        "The unbonded fingers resonate near f0. The model shows no notch in the band, but any asymmetry "
        "of the real fingers can cut one. Bonding prevents it."
    )
