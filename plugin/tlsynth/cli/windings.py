"""The options of every command whose circuit is wound from floating lines."""

import re
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from tlsynth.base.errors import InputError
from tlsynth.base.units import parse_quantity, parse_range
from tlsynth.cli.delivery import Request
from tlsynth.cli.options import quantity
from tlsynth.cli.part_options import Power

__all__ = ["LineImpedance", "WindingOptions", "winding_options"]

LineImpedance = Annotated[
    float | None, quantity("--line-impedance", "ohm", "The cable's impedance, in place of the designed one.")
]


class WindingOptions(NamedTuple):
    values: dict[str, Any]

    def arguments(self, request: Request) -> dict[str, Any]:
        """The keywords that every wound family takes."""
        if isinstance(self.values["choke"], Path):
            request.inputs.append(self.values["choke"])
        f0 = request.optional_f0 if self.values["band"] else request.f0
        return {"f0": f0, "z0": request.z0, **self.values}


def _text(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help)


def winding_options(
    degrees: Annotated[
        float | None, quantity("--degrees", "deg", "Each line's length at f0. Default: 5.")
    ] = None,
    length: Annotated[
        float | None, quantity("--length", "m", "Each line's length, like 4cm, in place of --degrees.")
    ] = None,
    velocity_factor: Annotated[
        float,
        quantity(
            "--velocity-factor", "", "The line's speed over that of light, for --length, --core or --wire."
        ),
    ] = 1.0,
    choke: Annotated[
        str | None,
        _text(
            "--choke",
            "HENRY|FILE",
            "Common-mode inductance of each winding, or its measurement. Default: infinite.",
        ),
    ] = None,
    core: Annotated[str | None, _text("--core", "NAME", "A toroid for each line, like FT240-43.")] = None,
    turns: Annotated[
        int | None, _text("--turns", "N", "On each core. Default: the fewest that serve.")
    ] = None,
    cable: Annotated[
        str | None, _text("--cable", "NAME", "Like RG-316, or your own as OHMS:VELOCITY:LOSS:DIAMETER.")
    ] = None,
    wire: Annotated[
        str | None, _text("--wire", "LENGTH", "A pair of wires of this diameter, like 1.6mm or 14AWG.")
    ] = None,
    spacing: Annotated[
        float | None, quantity("--spacing", "m", "Between the two wires' centres.", "2.4mm")
    ] = None,
    band: Annotated[
        str | None, _text("--band", "LO:HI", "Judge the design across this band. It makes --f0 optional.")
    ] = None,
    power: Power = None,
) -> WindingOptions:
    return WindingOptions(
        {
            "degrees": degrees,
            "length": length,
            "velocity_factor": velocity_factor,
            "choke": None if choke is None else _henries_or_file(choke),
            "core": core,
            "turns": turns,
            "cable": cable,
            "wire": None if wire is None else _diameter(wire),
            "spacing": spacing,
            "band": None if band is None else parse_range(band, "Hz", "--band"),
            "power": power,
        }
    )


def _henries_or_file(text: str) -> float | Path:
    try:
        return parse_quantity(text, "H", "--choke", "10uH, or name a measurement's .s1p file")
    except InputError:
        if re.search(r"\.[a-z]\w*$", text, re.IGNORECASE):
            return Path(text)
        raise


def _diameter(text: str) -> float:
    if gauge := re.fullmatch(r"\s*(?:awg\s*(\d\d?)|(\d\d?)\s*awg)\s*", text, re.IGNORECASE):
        return 0.127e-3 * 92 ** ((36 - int(gauge[1] or gauge[2])) / 39)  # the definition of the gauge
    return parse_quantity(text, "m", "--wire", "1.6mm or 14AWG")
