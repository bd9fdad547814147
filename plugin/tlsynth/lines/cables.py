"""Coaxial cables by name, from `data/cables.toml`; a user's own cable; and a pair of wires."""

import re
import tomllib
from dataclasses import dataclass
from importlib.resources import files
from math import acosh, log, pi, sqrt

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.names import known_name
from tlsynth.base.units import format_quantity, parse_quantity
from tlsynth.circuit import Line, Loss
from tlsynth.circuit.coupled import SPEED_OF_LIGHT

__all__ = ["CABLE_NAMES", "Cable", "cable_at", "wire_pair"]

_TABLE = tomllib.loads(files("tlsynth").joinpath("data/cables.toml").read_text("utf-8"))
CABLE_NAMES = tuple(_TABLE)

_INCH, _HUNDRED_FEET = 0.0254, 30.48
_DB_PER_NEPER = 20 / log(10)
_MU_0, _COPPER = 4e-7 * pi, 5.8e7
_OWN = "OHMS:VELOCITY:LOSS, like 50:0.7:0.3dB/m"
_LOSS_LENGTHS = {"db/m": 1.0, "db/100m": 100.0, "db/100ft": _HUNDRED_FEET}


@dataclass(frozen=True)
class Cable:
    """A cable as it is at `frequency`. Its two losses are in dB per metre there.

    `width` is the room that it takes on a core and `thickness` how far it stands off, in metres: for coaxial
    cable both are its diameter. They and `volts`, the rms working voltage, are None when unknown.
    """

    name: str
    z0: float
    velocity_factor: float
    frequency: float
    conductor_db: float
    dielectric_db: float = 0.0
    width: float | None = None
    thickness: float | None = None
    volts: float | None = None
    is_pair: bool = False

    @property
    def speed(self) -> float:
        return self.velocity_factor * SPEED_OF_LIGHT

    @property
    def db_per_metre(self) -> float:
        return self.conductor_db + self.dielectric_db

    def line(self, metres: float) -> Line:
        """A piece of it, with its loss."""
        nepers = [db * metres / _DB_PER_NEPER for db in (self.conductor_db, self.dielectric_db)]
        return Line(self.z0, metres / self.speed, Loss(self.frequency, *nepers) if any(nepers) else None)


def cable_at(text: str, frequency: float) -> Cable:
    """A cable of the table, or the user's own as OHMS:VELOCITY:LOSS[@FREQUENCY][:DIAMETER].

    >>> round(cable_at("rg316", 100e6).db_per_metre, 2), cable_at("75:70%:30dB/100m", 100e6).db_per_metre
    (0.28, 0.3)
    """
    if isinstance(text, str) and ":" in text:
        return _own_cable(text, frequency)
    # The /U and the revision letter, as in RG-58C/U, make no difference here.
    typed = re.sub(r"(?i)(?<=\d)\s*[a-d]?\s*/\s*u$", "", text) if isinstance(text, str) else text
    name = known_name("`cable`", typed, _TABLE, f"; or give your own as {_OWN}")
    row, megahertz = _TABLE[name], frequency / 1e6
    at_dc, skin, dielectric = (k / _HUNDRED_FEET for k in row["k"])
    conductor = (complex(at_dc**2, 2 * skin**2 * megahertz) ** 0.5).real
    diameter = row["inches"] * _INCH
    return Cable(
        name,
        row["z0"],
        row["velocity_factor"],
        frequency,
        conductor,
        dielectric * megahertz,
        diameter,
        diameter,
        row["volts"],
    )


def wire_pair(diameter: float, spacing: float, velocity_factor: float, frequency: float) -> Cable:
    """Two round copper wires of `diameter`, `spacing` apart between centres, with their skin loss."""
    diameter, spacing = require_positive("`wire`", diameter), require_positive("`spacing`", spacing)
    if not 1e-5 <= diameter <= 0.02:
        raise InputError(f"`wire` of {diameter:g} metres is no wire's diameter; check the units, as in 1.6mm")
    if not 1.01 * diameter <= spacing <= 50 * diameter:
        raise InputError(
            f"`spacing` is between the wires' centres, so it must be 1.01 to 50 times `wire`, not "
            f"{spacing / diameter:.3g} times"
        )
    ratio = spacing / diameter
    z0 = _MU_0 * SPEED_OF_LIGHT / pi * velocity_factor * acosh(ratio)
    crowding = ratio / sqrt(ratio**2 - 1)  # the currents draw toward each other
    skin = 2 * sqrt(pi * frequency * _MU_0 / _COPPER) / (pi * diameter) * crowding
    ohms_per_metre = max(skin, 8 / (_COPPER * pi * diameter**2))
    name = (
        f"a pair of {format_quantity(diameter, 'm', 3)} wires on {format_quantity(spacing, 'm', 3)} centres"
    )
    loss_db = _DB_PER_NEPER * ohms_per_metre / (2 * z0)
    # Insulation is taken to fill the gap between the wires, and to be as thick on their other sides.
    return Cable(name, z0, velocity_factor, frequency, loss_db, 0.0, 2 * spacing, spacing, is_pair=True)


def _own_cable(text: str, frequency: float) -> Cable:
    fields = [field.strip() for field in text.split(":")]
    if len(fields) not in (3, 4):
        raise InputError(f"write your own `cable` as {_OWN}, not {text!r:.40}")
    z0 = parse_quantity(fields[0], "ohm", "the impedance of `cable`")
    velocity = parse_quantity(fields[1], "ratio", "the velocity factor of `cable`", "0.7 or 70%")
    loss_db = _own_loss(fields[2], frequency)
    diameter = parse_quantity(fields[3], "m", "the diameter of `cable`") if fields[3:] else None
    for what, value, low, high, unit in (
        ("impedance", z0, 1, 1000, " ohm"),
        ("velocity factor", velocity, 0.1, 1, ""),
        ("loss", loss_db, 0, 20, " dB/m"),
        ("diameter", diameter, 1e-4, 0.1, " m"),
    ):
        if value is not None and not low <= value <= high:
            raise InputError(f"the {what} of `cable` must be from {low:g} to {high:g}{unit}, not {value:g}")
    return Cable(f"{z0:g} ohm cable", z0, velocity, frequency, loss_db, 0.0, diameter, diameter)


def _own_loss(text: str, frequency: float) -> float:
    """In dB per metre at `frequency`. It is all taken to be the copper's, and so to rise as its root."""
    amount, _, stated = (part.strip() for part in text.partition("@"))
    unit = next((unit for unit in _LOSS_LENGTHS if amount.lower().endswith(unit)), "")
    what = "the loss of `cable`"
    number = parse_quantity(amount[: len(amount) - len(unit)], "", what, "0.3dB/m or 8dB/100ft@100MHz")
    stated_at = (
        require_positive(f"the frequency of {what}", parse_quantity(stated, "Hz", what)) if stated else 0
    )
    return number / _LOSS_LENGTHS.get(unit, 1.0) * sqrt(frequency / (stated_at or frequency))
