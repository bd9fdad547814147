"""Finding a row of a table by a name as people type it."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from tlsynth.base.errors import InputError

__all__ = ["known_name"]


def known_name(what: str, typed: object, names: Iterable[str], advice: str = "") -> str:
    """The one of `names` that was meant, whatever its letter case and punctuation.

    >>> known_name("`cable`", "rg 316", ["RG-58", "RG-316"])
    'RG-316'
    """
    by_key = {_key(name): name for name in names}
    key = _key(typed) if isinstance(typed, str) else ""
    if key in by_key:
        return by_key[key]
    nearest = [by_key[close] for close in get_close_matches(key[:40], by_key, n=3, cutoff=0)]
    raise InputError(f"unknown {what} {typed!r:.40}; the nearest are {', '.join(nearest)}{advice}")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
