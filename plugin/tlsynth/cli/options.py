"""Options that several commands share, and quantities with units as option values."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tlsynth.base.errors import InputError, UnreadableOption
from tlsynth.base.units import parse_quantity
from tlsynth.circuit import Board

__all__ = ["Folder", "Json", "Lossy", "NoValidate", "board_from", "quantities", "quantity"]

_METAVARS = {
    "Hz": "FREQ",
    "m": "LENGTH",
    "copper": "LENGTH",
    "": "NUMBER",
    "ratio": "NUMBER",
    "%": "PERCENT",
    "H": "HENRY",
    "F": "FARAD",
    "s": "TIME",
}
# What to show when a value cannot be read, where the usual example for its unit would be a poor value.
_EXAMPLES = {
    "--amplitude-error": "0.5dB",
    "--antenna-pitch": "30mm",
    "--balun-impedance": "70.7",
    "--bandwidth": "40%",
    "--cos-theta": "-0.7071",
    "--degrees": "5",
    "--delivered": "80%",
    "--drop-above": "1000",
    "--edge": "0.33",
    "--effort": "2",
    "--er": "4.4",
    "--er-tolerance": "2%",
    "--etch": "25um",
    "--gaps": "0.2mm",
    "--hybrid-impedance": "35.4",
    "--insertion-loss": "0.5dB",
    "--isolation": "20dB",
    "--length": "40mm",
    "--line-etch": "10um",
    "--load": "200",
    "--min-feature": "0.1mm or 4mil",
    "--min-yield": "90%",
    "--part-tolerance": "2%",
    "--phase-error": "2",
    "--return-loss": "20dB",
    "--ripple": "0.05",
    "--rise": "100ps",
    "--roughness": "1um",
    "--time-limit": "60s",
    "--tolerance": "1e-6",
    "--velocity-factor": "0.7",
    "--z-max": "120",
    "--z-min": "25",
}


def quantity(flag: str, unit: str, help: str, example: str = "", **settings: Any) -> Any:
    """A float option that takes a unit: `Annotated[float, quantity("--length", "m", "...")]`."""

    def parse(text: str | float) -> float:
        if not isinstance(text, str):
            return text
        try:
            return parse_quantity(text, unit, flag, example or _EXAMPLES.get(flag, ""))
        except InputError as error:
            raise UnreadableOption(str(error)) from None

    settings.setdefault("metavar", _METAVARS.get(unit, unit.upper()))
    return typer.Option(flag, parser=parse, help=help, **settings)


def quantities(text: str, unit: str, flag: str) -> list[float]:
    """Read a list with commas between its items. A unit on the last item alone would be a trap."""
    items = [item.strip() for item in text.split(",")]
    values = [parse_quantity(item, unit, flag, _EXAMPLES.get(flag, "")) for item in items]
    if unit in ("m", "Hz") and len({item[-1].isalpha() for item in items}) > 1:
        raise InputError(f"{flag}: give every item of {text!r:.40} its unit, and use a decimal point")
    return values


Folder = Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Folder for the files.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
NoValidate = Annotated[bool, typer.Option("--no-validate", help="Do not run ngspice.")]
Lossy = Annotated[bool, typer.Option("--lossy", help="Put the loss of lines and parts into the netlist.")]


def board_from(
    substrate: Annotated[
        str | None, typer.Option("--substrate", metavar="NAME", help="A laminate, such as RO4003C or FR4.")
    ] = None,
    er: Annotated[float | None, quantity("--er", "", "Relative permittivity.")] = None,
    height: Annotated[
        float | None, quantity("--height", "m", "Substrate height; for stripline, from ground to ground.")
    ] = None,
    thickness: Annotated[
        float | None, quantity("--thickness", "copper", "Metal thickness, like 35um or 1oz.")
    ] = None,
    tan_delta: Annotated[
        float | None, quantity("--tan-delta", "ratio", "Loss tangent, like 0.02 or 2%.")
    ] = None,
    roughness: Annotated[
        float | None, quantity("--roughness", "m", "Rms roughness of the copper. Default: none.")
    ] = None,
    medium: Annotated[
        str | None, typer.Option("--medium", metavar="NAME", help="microstrip (the default) or stripline.")
    ] = None,
    min_feature: Annotated[
        float | None, quantity("--min-feature", "m", "Finest width or gap that can be etched.")
    ] = None,
) -> Board | None:
    """The board that these options describe. Figures that are given replace those of the laminate."""
    figures = {"er": er, "height": height, "thickness": thickness, "tan_delta": tan_delta}
    figures["roughness"] = roughness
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
