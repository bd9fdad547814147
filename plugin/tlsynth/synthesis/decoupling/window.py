"""The range of impedances that a buildable network's lines may have."""

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Board

__all__ = ["choose_window"]

_USUAL = (25.0, 120.0)
_PLAUSIBLE = (0.1, 1e4)


def choose_window(
    z_min: float | None, z_max: float | None, board: Board | None, f0: float
) -> tuple[tuple[float, float], list[str]]:
    """The window in ohms, and a note if a board had a say.

    A board narrows any window to what can be etched. Its minimum feature, if stated, replaces the usual top.
    """
    low, high = (
        usual if given is None else _plausible(what, given)
        for what, given, usual in zip(("`z_min`", "`z_max`"), (z_min, z_max), _USUAL, strict=True)
    )
    if board is None:
        return _ordered(low, high), []
    from tlsynth.lines.etching import impedance_window

    widest, finest = impedance_window(board, f0)
    if z_max is None and (board.min_feature is not None or widest >= high):
        high = max(finest, low)
    if z_min is None and finest <= low:
        low = min(widest, high)
    _ordered(low, high)
    etchable = f"this board allows lines of {widest:.4g} to {finest:.4g} ohm"
    if low > finest or high < widest:
        raise InputError(
            f"no line from `z_min` to `z_max` ({low:.4g} to {high:.4g} ohm) can be etched: {etchable}"
        )
    low, high = max(low, widest), min(high, finest)
    return (low, high), [f"{etchable}; the window is {low:.4g} to {high:.4g} ohm"]


def _plausible(what: str, ohms: float) -> float:
    ohms = require_positive(what, ohms)
    if not _PLAUSIBLE[0] <= ohms <= _PLAUSIBLE[1]:
        raise InputError(f"{what} must be from {_PLAUSIBLE[0]:g} to {_PLAUSIBLE[1]:g} ohm, not {ohms:g}")
    return ohms


def _ordered(low: float, high: float) -> tuple[float, float]:
    if low > high:
        raise InputError(f"the impedance window is empty: `z_min` is {low:g} ohm and `z_max` is {high:g} ohm")
    return low, high
