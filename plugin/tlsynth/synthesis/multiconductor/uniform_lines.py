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
from tlsynth.lines.modes import Modes, physical_matrices
from tlsynth.synthesis.multiconductor.fingers import require_board, with_loss
from tlsynth.synthesis.multiconductor.model_limits import model_notes, model_warnings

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
    """Coupled lines whose ports are the near ends 1..n, then the far ends in the same order.

    Describe them by `widths`, `gaps` and `board`; or by `inductance` (H/m) and Maxwell `capacitance` (F/m);
    or by `modes`. With only one of `length` and `f0`, the other makes a quarter wave. `z0` is one impedance,
    or one per line.

    >>> board = Board(er=10, height=1e-3)
    >>> coupled_lines(widths=[0.4e-3, 0.11e-3], gaps=[0.08e-3], board=board, f0=1e9).s(1e9).shape
    (1, 4, 4)
    """
    has_matrices = inductance is not None or capacitance is not None
    if (widths is not None) + has_matrices + (modes is not None) != 1:
        raise InputError("describe the lines in one way: widths and gaps, L and C matrices, or modes")
    strips = None
    if widths is not None:
        board = require_board(board, "a cross-section")
        strips = _strips(widths, gaps, board)
        matrices = line_matrices(strips, board)
    elif board is not None or _listed(gaps):
        raise InputError("a board and gaps go with widths; matrices and modes already include them")
    elif modes is not None:
        if not isinstance(modes, Modes):
            raise InputError("modes must be a Modes, such as Modes.from_parameters gives")
        matrices = physical_matrices(*modes.matrices())
    elif inductance is None or capacitance is None:
        raise InputError("the lines need both an inductance and a capacitance matrix")
    else:
        matrices = physical_matrices(inductance, capacitance)

    length, f0 = _length_and_f0(length, f0, Modes.of(*matrices).quarter_wave(1.0), board is not None)
    lines = CoupledLines(*matrices, length, strips)

    ohms = [require_positive("z0", value) for value in _listed(z0)]
    if len(ohms) not in (1, lines.conductors):
        raise InputError(f"{lines.conductors} lines need one impedance or one each, not {len(ohms)}")
    names = [f"{end}{line + 1}" for end in ("near", "far") for line in range(lines.conductors)]
    circuit = Circuit([Port(name, name, z0=ohms[k % len(ohms)]) for k, name in enumerate(names)])
    circuit.add(with_loss(lines, board, f0) if board else lines, *names)
    design = DesignRecord(circuit, f0, "lines", {"lines": lines.conductors, "length": length}, board=board)
    if board is None:
        return design
    return replace(
        design, notes=tuple(model_notes(lines, board)), warnings=tuple(model_warnings(lines, board, f0))
    )


def _length_and_f0(
    length: float | None, f0: float | None, hertz_metres: float, is_etched: bool
) -> tuple[float, float]:
    """`hertz_metres` is the product of the two at a quarter wave."""
    if length is None:
        if f0 is None:
            raise InputError("the lines need a length, or an f0 at which they are a quarter wave")
        f0 = require_positive("f0", f0)
        return hertz_metres / f0, f0
    length = require_positive("the length", length)
    hertz = hertz_metres / length if f0 is None else require_positive("f0", f0)
    waves = hertz * length / (4 * hertz_metres)
    if is_etched and length > _LONGEST_BOARD and (f0 is None or waves > 20):
        raise InputError(f"a board {length:g} metres long is absurd; did you mean {length:g}mm?")
    if not _WAVES[0] <= waves <= _WAVES[1]:
        raise InputError(f"the lines are {waves:.3g} wavelengths long at f0; check the units of both")
    return length, hertz


def _listed(values: Any) -> list[float]:
    return list(values) if np.iterable(values) and not isinstance(values, str) else [values]


def _strips(widths: Sequence[float], gaps: Sequence[float], board: Board) -> Strips:
    across, between = _listed(widths), _listed(gaps)
    if not across:
        raise InputError("the lines need at least one width")
    if len(between) == 1 and len(across) > 2:
        between *= len(across) - 1
    strips = Strips(tuple(across), tuple(between))
    if (widest := max(strips.widths + strips.gaps)) > _WIDEST:
        raise InputError(f"a width or gap of {widest:g} metres is absurd; did you mean {widest:g}mm?")
    finest = min(strips.widths + strips.gaps)
    if board.min_feature and finest < board.min_feature * (1 - 1e-9):
        raise InputError(
            f"a width or gap of {finest * 1e3:.4g} mm is finer than the minimum feature; "
            f"the nearest that can be made is {board.min_feature * 1e3:.4g} mm"
        )
    return strips
