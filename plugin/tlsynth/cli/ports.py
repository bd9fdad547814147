"""`--ports`, for the commands that read a Touchstone file."""

import re
from typing import Annotated

import typer

from tlsynth.base.errors import InputError

__all__ = ["Ports", "port_numbers"]

Ports = Annotated[
    str | None,
    typer.Option(
        "--ports", metavar="LIST", help="Ports of the file to use, like 1,3 or 1-4; the rest are terminated."
    ),
]


def port_numbers(text: str | None) -> list[int] | None:
    if text is None:
        return None
    numbers: list[int] = []
    for item in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:-\s*([0-9]{1,4})\s*)?", item)
        if match is None or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f"--ports: cannot read {text!r:.40}; write it like 1,3 or 1-4")
        numbers += range(int(match[1]), int(match[2] or match[1]) + 1)
    return numbers
