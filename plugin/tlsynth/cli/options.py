"""Options that several commands share, and quantities with units as option values."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.base.errors import InputError
from tlsynth.base.units import parse_quantity
from tlsynth.circuit import Board

__all__ = ["Folder", "Json", "Lossy", "board_from", "quantities", "quantity"]

_METAVARS = {
    "Hz": "FREQ",
    "m": "LENGTH",
    "": "NUMBER",
    "%": "PERCENT",
    "H": "HENRY",
    "F": "FARAD",
    "s": "TIME",
}


def quantity(flag: str, unit: str, help: str, **settings: Any) -> Any:
    """A float option that takes a unit: `Annotated[float, quantity("--length", "m", "...")]`."""

    def parse(text: str | float) -> float:
        return parse_quantity(text, unit, flag) if isinstance(text, str) else text

    settings.setdefault("metavar", _METAVARS.get(unit, unit.upper()))
    return typer.Option(flag, parser=parse, help=help, **settings)


def quantities(text: str, unit: str, flag: str) -> list[float]:
    """Read a list with commas between its items. A unit on the last item alone would be a trap."""
    items = [item.strip() for item in text.split(",")]
    values = [parse_quantity(item, unit, flag) for item in items]
    if unit in ("m", "Hz") and len({item[-1].isalpha() for item in items}) > 1:
        raise InputError(f"{flag}: give every item of {text!r:.40} its unit, and use a decimal point")
    return values


Folder = Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Folder for the files.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Lossy = Annotated[bool, typer.Option("--lossy", help="Put the board's loss at f0 into the netlist.")]


def board_from(
    substrate: Annotated[
        str | None, typer.Option("--substrate", metavar="NAME", help="A laminate, such as RO4003C or FR4.")
    ] = None,
    er: Annotated[float | None, quantity("--er", "", "Relative permittivity.")] = None,
    height: Annotated[
        float | None, quantity("--height", "m", "Substrate height; for stripline, from ground to ground.")
    ] = None,
    thickness: Annotated[float | None, quantity("--thickness", "m", "Metal thickness.")] = None,
    tan_delta: Annotated[float | None, quantity("--tan-delta", "", "Loss tangent.")] = None,
    medium: Annotated[
        str | None, typer.Option("--medium", metavar="NAME", help="microstrip (the default) or stripline.")
    ] = None,
    min_feature: Annotated[
        float | None, quantity("--min-feature", "m", "Finest width or gap that can be etched.")
    ] = None,
) -> Board | None:
    """The board that these options describe. Figures that are given replace those of the laminate."""
    figures = {"er": er, "height": height, "thickness": thickness, "tan_delta": tan_delta}
    settings: dict[str, Any] = {**figures, "medium": medium and medium.lower(), "min_feature": min_feature}
    given = {name: value for name, value in settings.items() if value is not None}
    if substrate is not None:
        from tlsynth.lines.laminates import laminate

        return replace(laminate(substrate), **given)
    if not given:
        return None
    if missing := [f"--{name}" for name in ("er", "height") if name not in given]:
        flag = "--" + next(iter(given)).replace("_", "-")
        raise InputError(f"{flag} needs a board: add {' and '.join(missing)}, or --substrate NAME")
    return Board(**given)
