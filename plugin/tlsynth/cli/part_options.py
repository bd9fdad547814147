"""The options of every command whose design has parts to buy."""

from typing import Annotated

import typer

from tlsynth.cli.options import quantity

__all__ = ["Power", "Series"]

Series = Annotated[
    str | None, typer.Option("--series", metavar="NAME", help="Use standard values: E12, E24 or E96.")
]
Power = Annotated[
    float | None,
    quantity("--power", "W", "Rate the parts for this continuous power, like 100W.", metavar="WATTS"),
]
