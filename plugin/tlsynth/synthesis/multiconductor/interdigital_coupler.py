"""Interdigital (Lange) couplers, from the field solution of their cross-section.

Odd fingers run from input to through, and even fingers from coupled to isolated. Bond wires join each side's
fingers at both ends. See Y. K. Chin, 1982, chapter IV.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log, log10, sqrt

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Board, Circuit, CoupledLines, Port
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import with_board_warnings
from tlsynth.solver.nodal import scattering
from tlsynth.synthesis.compliance import LEAST_DIRECTIVITY_DB
from tlsynth.synthesis.family import COUPLER_PORTS
from tlsynth.synthesis.multiconductor.comb_sizing import CombGoal, realise, tightest
from tlsynth.synthesis.multiconductor.fingers import (
    Comb,
    CombFit,
    TemPair,
    finger_count,
    require_board,
    require_terminations,
    with_loss,
)
from tlsynth.synthesis.multiconductor.model_limits import model_notes
from tlsynth.synthesis.multiconductor.strip_spec import InterdigitalSpec

__all__ = ["coupled_line_on_board", "coupler_circuit", "interdigital"]

_GOOD_MATCH_DB = 22.0
_COUPLING_SLACK_DB = 0.048
_MATCH_WEIGHT = 0.01  # beside the coupling, when both cannot be had
_MISTUNED = 2e-3  # an in-phase reflection above this is not the search's rounding


def interdigital(
    *,
    coupling_db: float,
    f0: float,
    board: Board,
    fingers: int = 4,
    z0: float = 50.0,
    z_coupled: float | None = None,
) -> DesignRecord:
    """Design an interdigital (Lange) coupler on a board.

    The widths and the gap start from the TEM design [1]_, and are adjusted on the field solver until the
    exact response is the one asked for.

    Parameters
    ----------
    coupling_db : float
        Of the lossless lines at f0, from 0.1 to 60 dB.
    f0 : float
        Centre frequency, in Hz.
    board : Board
        Its `min_feature`, if any, bounds every width and gap.
    fingers : int
        Number of strips, from 2 to 16. More open the gaps, and fewer widen the strips.
    z0 : float
        Impedance of the input and through ports, in ohms.
    z_coupled : float, optional
        Impedance of the coupled and isolated ports, in ohms. The default is `z0`.

    Returns
    -------
    Design
        Its ports are input, through, coupled and isolated.

    Raises
    ------
    InputError
        An argument is out of range, or no such fingers can be made on the board. The message then names the
        nearest request that can be.

    Examples
    --------
    >>> import tlsynth
    >>> board = tlsynth.Board(er=10, height=0.635e-3)
    >>> design = tlsynth.interdigital(coupling_db=3, f0=4e9, board=board)
    >>> round(design.circuit.parts[0].element.strips.gaps[0] * 1e6)
    48

    References
    ----------
    .. [1] Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an Inhomogeneous
       Medium", Oregon State University, 1982, chapter IV.
    """
    coupling_db, f0 = require_positive("`coupling_db`", coupling_db), require_positive("`f0`", f0)
    ohms = require_terminations(z0, z_coupled, "`z_coupled`")
    board, fingers = require_board(board, "an interdigital coupler"), finger_count(fingers)
    _require_possible(coupling_db, ohms)
    goal = _CouplerGoal(Comb(fingers, board, f0, ohms[0] == ohms[1]), ohms, coupling_db)
    fit = realise(goal)

    notes = model_notes(fit.lines, board)
    if board.is_lossy:
        notes.append("The dimensions give the coupling on lossless lines; the board's loss comes on top.")
    spec = InterdigitalSpec(coupling_db=coupling_db, fingers=fingers, z0=ohms[0], z_coupled=ohms[1])
    circuit = coupler_circuit(with_loss(fit.lines, board, f0), ohms)
    design = DesignRecord(circuit, f0, "interdigital", spec.plain(), board=board, notes=tuple(notes))
    return with_board_warnings(replace(design, warnings=tuple(_response_warnings(goal, fit))))


def coupled_line_on_board(*, coupling_db: float, f0: float, z0: float, board: Board) -> DesignRecord:
    """The coupled-line coupler as two real strips, whose unequal mode speeds limit its directivity."""
    design = interdigital(coupling_db=coupling_db, f0=f0, z0=z0, board=board, fingers=2)
    return with_board_warnings(replace(design, family="coupled-strips", name="coupled_line"))


def coupler_circuit(lines: CoupledLines, ohms: tuple[float, float]) -> Circuit:
    """Each side's fingers are joined at both ends."""
    circuit = Circuit([Port(name, name, z0=ohms[k // 2]) for k, name in enumerate(COUPLER_PORTS)])
    ends = (("input", "coupled"), ("through", "isolated"))
    circuit.add(lines, *(end[finger % 2] for end in ends for finger in range(lines.conductors)))
    return circuit


@dataclass(frozen=True)
class _CouplerGoal(CombGoal):
    """`value` is the coupling in dB."""

    noun = "coupler"
    unit = "dB"
    values = (0.1, 60.0)

    def coupling(self) -> float:
        return 10 ** (-self.value / 20)

    def value_at(self, coupling: float) -> float:
        return -20 * log10(coupling)

    def pair(self, coupling: float) -> TemPair:
        """Cristal's condition, under which a TEM pair is matched and isolated at every frequency."""
        through = sqrt(1 - coupling**2)
        return TemPair(self.ohms[0] / through, self.ohms[1] / through, coupling)

    def residuals(self, lines: CoupledLines) -> Sequence[float]:
        """At a quarter wave a wrong impedance reflects in phase. Unequal mode speeds reflect in quadrature,
        which no choice of widths removes."""
        s = _response(lines, self.ohms, self.comb.f0)
        return [s[0, 0].real, s[2, 2].real, log(max(abs(s[2, 0]), 1e-12) / self.coupling())]

    def compromise(self, failed: CombFit) -> CombFit:
        """Hold the coupling and give up some of the match, as long as both stay within what is promised."""
        for value in (self.value, self.value + 0.9 * _COUPLING_SLACK_DB):
            fit = self.comb.search(replace(self, value=value)._coupling_first, failed.x)
            levels = -db(_response(fit.lines, self.ohms, self.comb.f0))
            if (
                abs(levels[2, 0] - self.value) < _COUPLING_SLACK_DB
                and levels.diagonal().min() > _GOOD_MATCH_DB
            ):
                return replace(fit, error=0.0)
            if "gaps" not in fit.finest:
                break
        return failed

    def _coupling_first(self, lines: CoupledLines) -> Sequence[float]:
        first, second, coupling = self.residuals(lines)
        return [_MATCH_WEIGHT * first, _MATCH_WEIGHT * second, coupling]


def _response(lines: CoupledLines, ohms: tuple[float, float], f0: float) -> ComplexArray:
    return scattering(coupler_circuit(lines, ohms), f0)[0]


def _require_possible(coupling_db: float, ohms: tuple[float, float]) -> None:
    least, most = _CouplerGoal.values
    if not least <= coupling_db <= most:
        raise InputError(
            f"`coupling_db` is {coupling_db:g} dB, and strips can couple by {least:g} to {most:g} dB"
        )
    if coupling_db <= (least := -20 * log10(tightest(ohms))):
        raise InputError(
            f"no matched lines of {ohms[0]:g} and {ohms[1]:g} ohm "
            f"reach a `coupling_db` of {coupling_db:g} dB; "
            f"in theory the tightest coupling is {least:.3g} dB"
        )


def _response_warnings(goal: CombGoal, fit: CombFit) -> list[str]:
    s = _response(fit.lines, goal.ohms, goal.comb.f0)
    levels = -db(s)
    match, directivity = levels.diagonal().min(), levels[3, 0] - levels[2, 0]
    warnings = []
    is_off = np.abs(s.diagonal().real).max() > _MISTUNED or abs(levels[2, 0] - goal.value) > 0.01
    if fit.finest and goal.comb.board.min_feature and is_off:
        warnings.append(
            f"The {' and '.join(fit.finest)} are at the minimum feature, a little off the ideal: at f0 the "
            f"coupling is {levels[2, 0]:.2f} dB and the return loss is {match:.1f} dB."
        )
    elif match < _GOOD_MATCH_DB:
        warnings.append(f"The modes' unequal speeds limit the return loss at f0 to {match:.1f} dB.")
    if directivity < LEAST_DIRECTIVITY_DB:
        warning = f"The directivity at f0 is only {directivity:.1f} dB."
        if goal.comb.board.medium != "stripline":
            warning += " The modes' speeds differ on microstrip; in stripline they are equal."
        warnings.append(warning)
    return warnings
