"""From a deck's bytes to its statements: comments gone, continuation lines joined, commands refused."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from tlsynth.base import limits
from tlsynth.base.encoding import encoding_of
from tlsynth.base.errors import InputError

__all__ = ["Statement", "decode", "statements"]

# Everything by which a deck can make ngspice run a command or read another file.
_COMMAND = re.compile(
    r"\s*(\.(?:control|endc|inc|lib|endl|exec|hdl|load)\w*|\*#|\*ng_script\w*)", re.IGNORECASE
)
_COMMENT = re.compile(r"^\s*\*|;|//|(?<!\S)\$(?!\S)|^\s*\$")
_LOOK_ALIKES = str.maketrans(
    {
        "\N{MICRO SIGN}": "u",
        "\N{GREEK SMALL LETTER MU}": "u",
        "\N{OHM SIGN}": "ohm",
        "\N{GREEK CAPITAL LETTER OMEGA}": "ohm",
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{ZERO WIDTH NO-BREAK SPACE}": "",
        "\x1a": "",
    }
)


class Statement(NamedTuple):
    """`text` is in lower case, and starts on `line` of the file."""

    line: int
    text: str

    @property
    def keyword(self) -> str:
        return self.text.partition(" ")[0].partition("(")[0]

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")


def decode(data: bytes) -> str:
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("latin-1") if encoding == "utf-8" else data.decode(encoding, "replace")
    if "\0" in text.rstrip("\0"):
        raise InputError("binary data, not a SPICE deck")
    return text.rstrip("\0")


def statements(text: str) -> Iterator[Statement]:
    first = 0
    pieces: list[str] = []
    for number, line in enumerate(io.StringIO(text.translate(_LOOK_ALIKES), newline=None), 1):
        limits.require_within("lines", number, limits.NETLIST_LINES)
        for piece in line.splitlines():  # PySpice also breaks lines at form feeds and their like
            if command := _COMMAND.match(piece):
                raise Statement(number, piece).error(
                    f"{command[1][:20]} is a command or an include, so the deck was not run; "
                    "give a file with the subcircuit alone"
                )
        # Plain spaces only, so that no such break survives inside an expression.
        content = " ".join(_COMMENT.split(line, maxsplit=1)[0].lower().split())
        if pieces and pieces[-1].endswith("\\\\"):  # two backslashes also continue a line
            pieces[-1:] = pieces[-1][:-2], content.removeprefix("+")
        elif content.startswith("+"):
            if not pieces:
                raise Statement(number, content).error("a continuation line with nothing to continue")
            pieces.append(content[1:])
        elif content:
            if pieces:
                yield Statement(first, " ".join(" ".join(pieces).split()))
            first, pieces = number, [content]
    if pieces:
        yield Statement(first, " ".join(" ".join(pieces).split()))
