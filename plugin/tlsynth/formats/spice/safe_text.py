"""Keeping users' text as text. In a netlist a stray character can short two nets or run a command."""

import math
import re
import textwrap
import zlib

from tlsynth.base.errors import InputError

__all__ = ["comment_lines", "identifier", "number", "printable"]

# Words that ngspice reads as something else even where a subcircuit's name belongs.
_RESERVED = {"ac", "dc", "gnd", "hertz", "params", "poly", "table", "temper", "time", "value"}


def printable(text: str) -> str:
    """One line of printable ASCII; any other character becomes `?`."""
    return re.sub(r"[^ -~]", "?", text)


def identifier(name: str) -> str:
    """A name that every simulator takes: a letter, then letters, digits and underscores."""
    word = re.sub(r"[^A-Za-z0-9_]", "_", name)
    if len(word) > 64 or not name.isascii():  # two such names must not become one
        word = f"{word[:52]}_{zlib.crc32(name.encode(errors='surrogatepass')):08x}"
    return word if word[:1].isalpha() and word.lower() not in _RESERVED else f"tl_{word}"


def comment_lines(text: str, marker: str = "*") -> list[str]:
    """`text` as comments. The space after the marker matters: ngspice runs a line that starts `*#`."""
    inert = re.sub(r"[`\\]", "?", printable(text))  # a final backslash would swallow the next line
    return [f"{marker} {line}" for line in textwrap.wrap(inert, 108)]


def number(value: float) -> str:
    """The shortest plain decimal that reads back exactly."""
    if not math.isfinite(value):
        raise InputError(f"cannot write {value} into a netlist")
    return repr(float(value) + 0.0)
