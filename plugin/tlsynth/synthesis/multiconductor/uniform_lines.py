"""Any n coupled lines as a 2n-port, from their cross-section or from another solver's figures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Board, Circuit, CoupledLines, Port, Strips
from tlsynth.design import DesignRecord
from tlsynth.lines.coupled_strips import line_matrices
from tlsynth.lines.etching import with_board_warnings
from tlsynth.lines.modes import Modes, physical_matrices
from tlsynth.synthesis.multiconductor.fingers import require_board, with_loss
from tlsynth.synthesis.multiconductor.model_limits import model_notes
from tlsynth.synthesis.multiconductor.strip_spec import UniformLinesSpec

__all__ = ["coupled_lines"]

_WIDEST, _LONGEST_BOARD = 0.1, 2.0  # metres; more than this is a number typed without its unit
_WAVES = (1e-9, 1e3)


def coupled_lines(
    *,
    widths: Sequence[float] | None = None,
    gaps: Sequence[float] = (),
    board: Board | None = None,
    inductance: ArrayLike | None = None,
    capacitance: ArrayLike | None = None,
    modes: Modes | None = None,
    length: float | None = None,
    f0: float | None = None,
    z0: float | Sequence[float] = 50.0,
) -> DesignRecord:
    """Describe any n coupled lines as a network of 2n ports [1]_.

    Give `widths`, `gaps` and `board`; or `inductance` and `capacitance`; or `modes`. With only one of
    `length` and `f0`, the other makes the modes a quarter wave on average.

    Parameters
    ----------
    widths : sequence of float, optional
        Of 1 to 64 strips in order across the board, in metres.
    gaps : sequence of float
        Between the strips, in metres: one fewer than the widths, or one for all.
    board : Board, optional
        The board that the strips lie on.
    inductance : array_like, optional
        The n x n matrix, in H/m.
    capacitance : array_like, optional
        The n x n Maxwell matrix, whose mutual terms are negative, in F/m.
    modes : Modes, optional
        The lines' normal modes.
    length : float, optional
        In metres.
    f0 : float, optional
        The frequency of the figures and the middle of the sweep, in Hz.
    z0 : float or sequence of float
        Impedance of the ports in ohms: one for all, or one for each line.

    Returns
    -------
    Design
        Its ports are the near ends 1 to n, then the far ends in the same order.

    Raises
    ------
    InputError
        The lines are described in no way or in two, the matrices break a physical law, or a size is absurd
        or finer than the board's minimum feature.

    Examples
    --------
    >>> import tlsynth
    >>> board = tlsynth.Board(er=10, height=1e-3)
    >>> tlsynth.coupled_lines(widths=[0.4e-3, 0.11e-3], gaps=[0.08e-3], board=board, f0=1e9).s(1e9).shape
    (1, 4, 4)

    References
    ----------
    .. [1] Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an Inhomogeneous
       Medium", Oregon State University, 1982, chapter II.
    """
    has_matrices = inductance is not None or capacitance is not None
    if [widths is not None, has_matrices, modes is not None].count(True) != 1:
        raise InputError(
            "describe the lines in one way: `widths` and `gaps`, `inductance` and `capacitance`, or `modes`"
        )
    strips = None
    if widths is not None:
        board = require_board(board, "a cross-section")
        strips = _strips(widths, gaps, board)
        matrices = line_matrices(strips, board)
    elif board is not None or _listed(gaps):
        raise InputError("`board` and `gaps` go with `widths`; matrices and modes already include them")
    elif modes is not None:
        if not isinstance(modes, Modes):
            raise InputError("`modes` must be a Modes, such as Modes.from_parameters gives")
        matrices = physical_matrices(*modes.matrices())
    elif inductance is None or capacitance is None:
        raise InputError("the lines need both `inductance` and `capacitance`")
    else:
        matrices = physical_matrices(inductance, capacitance)

    length, f0 = _length_and_f0(length, f0, Modes.of(*matrices).quarter_wave(1.0), board is not None)
    lines = CoupledLines(*matrices, length, strips)

    ohms = [require_positive("`z0`", value) for value in _listed(z0)]
    if len(ohms) not in (1, lines.conductors):
        raise InputError(f"{lines.conductors} lines need one impedance or one each in `z0`, not {len(ohms)}")
    names = [f"{end}{line + 1}" for end in ("near", "far") for line in range(lines.conductors)]
    circuit = Circuit([Port(name, name, z0=ohms[k % len(ohms)]) for k, name in enumerate(names)])
    circuit.add(with_loss(lines, board, f0) if board else lines, *names)
    spec = UniformLinesSpec(lines=lines.conductors, length=length)
    design = DesignRecord(circuit, f0, "lines", spec.plain(), board=board)
    if board is None:
        return design
    return with_board_warnings(replace(design, notes=tuple(model_notes(lines, board))))


def _length_and_f0(
    length: float | None, f0: float | None, hertz_metres: float, is_etched: bool
) -> tuple[float, float]:
    """`hertz_metres` is the product of the two at a quarter wave."""
    if length is None:
        if f0 is None:
            raise InputError("the lines need `length`, or `f0`, at which they are a quarter wave")
        f0 = require_positive("`f0`", f0)
        return hertz_metres / f0, f0
    length = require_positive("`length`", length)
    hertz = hertz_metres / length if f0 is None else require_positive("`f0`", f0)
    waves = hertz * length / (4 * hertz_metres)
    if is_etched and length > _LONGEST_BOARD and (f0 is None or waves > 20):
        raise InputError(f"`length` of {length:g} metres is absurd on a board; did you mean {length:g}mm?")
    if not _WAVES[0] <= waves <= _WAVES[1]:
        raise InputError(f"the lines are {waves:.3g} wavelengths long; check the units of `length` and `f0`")
    return length, hertz


def _listed(values: Any) -> list[float]:
    return list(values) if np.iterable(values) and not isinstance(values, str) else [values]


def _strips(widths: Sequence[float], gaps: Sequence[float], board: Board) -> Strips:
    across = [require_positive("each of `widths`", width) for width in _listed(widths)]
    between = [require_positive("each of `gaps`", gap) for gap in _listed(gaps)]
    if not across:
        raise InputError("`widths` needs at least one width")
    if len(between) == 1 and len(across) > 2:
        between *= len(across) - 1
    if len(between) != len(across) - 1:
        raise InputError(f"{len(across)} `widths` need one gap fewer in `gaps`, not {len(between)}")
    for what, sizes in (("`widths`", across), ("`gaps`", between)):
        for size in sizes:
            if size > _WIDEST:
                raise InputError(f"{what}: {size:g} metres is absurd; did you mean {size:g}mm?")
            if board.min_feature and size < board.min_feature * (1 - 1e-9):
                raise InputError(
                    f"{what}: {size * 1e3:.4g} mm is finer than the minimum feature; "
                    f"the nearest that can be made is {board.min_feature * 1e3:.4g} mm"
                )
    return Strips(tuple(across), tuple(between))
