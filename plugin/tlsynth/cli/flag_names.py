"""Messages from the library name Python arguments in backticks. The command line shows its flags instead.

A command's parameters are named as the library's arguments are, so the command itself says which flag is
which: `z_min` becomes --z-min, `method="standard"` becomes --method standard and `lossy=True` --lossy.
"""

import re
from collections.abc import Iterable
from contextvars import ContextVar
from typing import Any

__all__ = ["use_flags_of", "with_flags"]

_ARGUMENT = re.compile(r"`([a-z][a-z0-9_]*)(?:=([^`]+))?`")
# Arguments that several flags make up.
_COMPOSITE = {"board": "a board (--substrate, or --er and --height)"}

_flags: ContextVar[dict[str, str]] = ContextVar("flags")


def use_flags_of(parameters: Iterable[Any]) -> None:
    """Take the flags from the Click parameters of the command that is about to run."""
    _flags.set({p.name: p.opts[0] if p.opts[0].startswith("-") else p.metavar for p in parameters})


def with_flags(message: str) -> str:
    flags = _COMPOSITE | _flags.get({})

    def flag(match: re.Match[str]) -> str:
        name, value = match.groups()
        if value is None:
            return flags.get(name, match[0])
        if value == "False":
            return "--no-" + name.replace("_", "-")
        spelled = flags.get(name, "--" + name.replace("_", "-"))
        bare = value.strip('"')
        return spelled if value == "True" else f"{spelled} {bare}"

    return _ARGUMENT.sub(flag, message)
