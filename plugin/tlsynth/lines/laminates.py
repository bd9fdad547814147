"""Laminates and stack-ups by name, with their tolerances and rules, from `data/laminates.toml`."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.resources import files
from math import isclose
from typing import Any

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board

__all__ = ["LAMINATES", "STACK_UPS", "Laminate", "ProcessRules", "laminate", "laminate_of", "process_rules"]


@dataclass(frozen=True)
class ProcessRules:
    """The least that can be made, in metres. `ring` is around a hole, and `edge` from copper to the outline.

    The width and gap of a binding process are its board's minimum feature. Those of another are assumed.
    """

    width: float
    gap: float
    drill: float
    ring: float
    edge: float
    is_binding: bool = False


@dataclass(frozen=True)
class Laminate:
    """A board that can be ordered. The percentages are tolerances either way.

    In a stack-up of more than two layers, `board` is only the top layer over the plane on the second.
    """

    board: Board
    rules: ProcessRules
    order_as: str
    er_percent: float
    height_percent: float
    other_names: Sequence[str] = ()
    layers: int = 2
    finished_height: float | None = None


def _read_row(name: str, board: dict[str, Any], process: str = "usual", **rest: Any) -> Laminate:
    rules = _PROCESSES[process]
    min_feature = max(rules.width, rules.gap) if rules.is_binding else None
    rest.setdefault("order_as", name)
    return Laminate(Board(**board, min_feature=min_feature, name=name), rules, **rest)


_TABLE = tomllib.loads(files("tlsynth").joinpath("data/laminates.toml").read_text("utf-8"))
_PROCESSES = {name: ProcessRules(**rules) for name, rules in _TABLE["process"].items()}
_ROWS = {name: _read_row(name, **row) for name, row in _TABLE["laminate"].items()}

LAMINATES = tuple(row.board for row in _ROWS.values() if row.layers == 2)
STACK_UPS = tuple(row.board for row in _ROWS.values() if row.layers > 2)


def laminate(name: str) -> Board:
    """Look up a laminate, or a board house's stack-up, by name.

    Parameters
    ----------
    name : str
        FR-4, RO4003C, RO4350B, RO3003, RO3010, RT/duroid 5880, RT/duroid 6010 or alumina; or one of the
        four-layer stack-ups JLC7628, JLC3313 and OSHPark4. Letter case, punctuation and the maker's
        prefix do not matter.

    Returns
    -------
    Board
        Microstrip in one usual height, with the design value of the permittivity. Change any figure with
        `dataclasses.replace`. The manual's page on boards gives the source of each.

    Raises
    ------
    InputError
        The name is unknown. The message lists the known ones.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.laminate("Rogers 4003C").er
    3.55
    """
    wanted = _key(name) if isinstance(name, str) else ""
    for own_name, row in _ROWS.items():
        if wanted in map(_key, (own_name, *row.other_names)):
            return row.board
    raise InputError(
        f"unknown substrate {name!r:.40}; choose a name from {', '.join(_ROWS)}, "
        "or describe the board by `er` and `height`"
    )


def laminate_of(board: Board) -> Laminate | None:
    """The row that `board` came from. A laminate is sold in any height, but a stack-up only as it is."""
    row = _ROWS.get(board.name)
    if row is None or row.layers == 2:
        return row
    is_as_sold = board.medium == row.board.medium and isclose(board.height, row.board.height, rel_tol=0.1)
    return row if is_as_sold else None


def process_rules(board: Board) -> ProcessRules:
    """The rules for any board. Its minimum feature replaces the width and the gap of its process.

    Nothing is etched finer than its metal is thick.
    """
    row = laminate_of(board)
    rules = row.rules if row else _PROCESSES["usual"]
    width, gap = (
        max(board.min_feature or min(size, board.height), board.thickness)
        for size in (rules.width, rules.gap)
    )
    return replace(rules, width=width, gap=gap)


def _key(name: str) -> str:
    return re.sub(r"^(rogers)?(ro|rt)?(duroid)?", "", re.sub(r"[\W_]", "", name.casefold()))
