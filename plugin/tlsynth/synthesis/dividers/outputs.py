"""The number and names of a divider's outputs."""

from numbers import Integral

from tlsynth.base.errors import InputError
from tlsynth.synthesis.request_checks import require_count

__all__ = ["output_names", "require_ways"]

_MOST_WAYS = 64


def require_ways(ways: object) -> int:
    if isinstance(ways, Integral) and ways == 1:
        raise InputError("one way divides nothing: `ways` must be 2 or more")
    return require_count("`ways`", ways, 2, _MOST_WAYS)


def output_names(ways: int) -> list[str]:
    return [f"output{k}" for k in range(1, ways + 1)]
