"""How far each thing may stray from its nominal value."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Board
from tlsynth.lines.laminates import laminate_of, process_rules

__all__ = ["LABELS", "LENGTHS", "Tolerances", "tolerances_for"]

LABELS = {
    "etch": "etch, shared",
    "line_etch": "etch, per line",
    "er": "permittivity",
    "height": "height",
    "impedance": "impedance, per line",
    "parts": "value, per part",
    "core": "permeability, per core",
}
LENGTHS = ("etch", "line_etch")
_MOST_PERCENT = 50
_MOST_ETCH = 1e-3


@dataclass(frozen=True)
class Tolerances:
    """Limits either way, at three standard deviations. An etch is a change of width in metres, and the
    rest are percent. `impedance` is for lines that have no width to etch."""

    etch: float = 25e-6
    line_etch: float = 10e-6
    er: float = 2.0
    height: float = 5.0
    impedance: float = 5.0
    parts: float = 2.0
    core: float = 20.0


def tolerances_for(board: Board | None, given: Mapping[str, float | None]) -> Tolerances:
    """Those that are `given`, and for the rest the laminate's or the usual ones."""
    usual = Tolerances()
    if board is not None:
        etch = min(usual.etch, process_rules(board).width / 4)
        usual = replace(usual, etch=etch, line_etch=etch * usual.line_etch / usual.etch)
        if laminate := laminate_of(board):
            usual = replace(usual, er=laminate.er_percent, height=laminate.height_percent)
    chosen = replace(usual, **{key: _checked(key, v) for key, v in given.items() if v is not None})
    if board is None:
        return chosen
    try:
        replace(board, er=board.er * (1 + chosen.er / 100), height=board.height * (1 - chosen.height / 100))
    except InputError as error:
        raise InputError(f"at the end of `er_percent` and `height_percent`, {error}") from None
    return replace(chosen, er=min(chosen.er, 100 * (1 - 1 / board.er)))  # nothing is less permittive than air


def _checked(key: str, value: float) -> float:
    what = f"`{key}`" if key in LENGTHS else f"`{key}_percent`"
    size = require_positive(what, value, or_zero=True)
    if key in LENGTHS and size > _MOST_ETCH:
        unit = "um" if size >= 1 else "mm"
        raise InputError(f"{what} of {size:g} metres is absurd; did you mean {size:g}{unit}?")
    if size > _MOST_PERCENT:
        raise InputError(f"{what} is {size:g} %, and the most is {_MOST_PERCENT} %")
    return size
