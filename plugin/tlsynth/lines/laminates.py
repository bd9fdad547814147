"""Common laminates, each in one usual height. docs/board.md gives the source of every figure."""

import re

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board

__all__ = ["LAMINATES", "laminate"]

_OUNCE = 35e-6  # the thickness of 1 oz copper
_GOLD = 4.1e7  # S/m

# For RO4003C and RO4350B these are the design permittivities, not the lower process values (3.38, 3.48).
LAMINATES = (
    Board(4.4, 1.6e-3, _OUNCE, 0.02, name="FR-4"),
    Board(3.55, 0.508e-3, _OUNCE, 0.0027, name="RO4003C"),
    Board(3.66, 0.508e-3, _OUNCE, 0.0037, name="RO4350B"),
    Board(3.0, 0.508e-3, _OUNCE, 0.001, name="RO3003"),
    Board(10.2, 0.635e-3, _OUNCE, 0.0022, name="RO3010"),
    Board(2.2, 0.787e-3, _OUNCE, 0.0009, name="RT/duroid 5880"),
    Board(10.2, 0.635e-3, _OUNCE, 0.0023, name="RT/duroid 6010"),
    Board(9.8, 0.635e-3, 5e-6, 0.0001, conductivity=_GOLD, min_feature=25e-6, name="alumina"),
)
_OTHER_NAMES = {"4003": "4003c", "4350": "4350b", "6010lm": "6010", "60102lm": "6010", "al2o3": "alumina"}


def laminate(name: str) -> Board:
    """The board of that name, in any letter case, with or without punctuation and the maker's prefix.

    >>> laminate("Rogers 4003C").er
    3.55
    """
    wanted = _key(name) if isinstance(name, str) else ""
    for board in LAMINATES:
        if _key(board.name) == _OTHER_NAMES.get(wanted, wanted):
            return board
    known = ", ".join(board.name for board in LAMINATES)
    raise InputError(
        f"unknown substrate {name!r:.40}; choose a name from {known}, "
        "or describe the board by `er` and `height`"
    )


def _key(name: str) -> str:
    return re.sub(r"^(rogers)?(ro|rt)?(duroid)?", "", re.sub(r"[\W_]", "", name.casefold()))
