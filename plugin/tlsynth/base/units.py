"""Quantities as engineers type and read them. Everything inside tlsynth is SI."""

import math
import re
import unicodedata
from decimal import Decimal

from tlsynth.base.errors import InputError

__all__ = ["format_quantity", "is_bare", "parse_quantity", "parse_range"]

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.ASCII | re.DOTALL)
_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
_PREFIXES = {power: prefix for prefix, power in _POWERS.items()}
_METRES = {"m": "1", "cm": "1e-2", "mm": "1e-3", "um": "1e-6", "u": "1e-6", "nm": "1e-9"}
_METRES |= {"mil": "25.4e-6", "mils": "25.4e-6", "thou": "25.4e-6", "in": "25.4e-3", "inch": "25.4e-3"}
_OUNCE = Decimal("35e-6")  # of copper over a square foot, as board houses round it
_SPELLINGS = {
    "Hz": ("hz",),
    "ohm": ("ohms", "ohm", "\N{GREEK SMALL LETTER OMEGA}", "r"),
    "deg": ("degrees", "deg", "\N{DEGREE SIGN}"),
}
_UNPREFIXED = ("", "dB", "deg", "%")
_EXAMPLES = {"Hz": "2.4GHz", "m": "0.635mm or 20mil", "ohm": "50", "H": "10uH", "F": "3.3pF", "s": "1ns"}
_EXAMPLES |= {"copper": "35um or 1oz", "ratio": "0.02 or 2%", "deg": "90", "%": "10%", "W": "100W"}
_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3}


def parse_quantity(text: str, unit: str = "", what: str = "value", example: str = "") -> float:
    """Read `text` as a quantity of `unit`: Hz, m, ohm, H, F, s, dB, deg, %, W or none.

    Two more units take a second spelling: "copper" is metres or ounces, and "ratio" a number or a percentage.

    >>> parse_quantity("2400 MHz", "Hz"), parse_quantity("20mil", "m")
    (2400000000.0, 0.000508)
    """
    plain = unicodedata.normalize("NFKC", text).strip()
    plain = plain.replace("\N{MINUS SIGN}", "-").replace("\N{GREEK SMALL LETTER MU}", "u")
    match = _NUMBER.fullmatch(plain) if len(plain) < 80 else None
    scale = _scale(match[2], unit) if match else None
    if match is None or scale is None:
        example = example or _EXAMPLES.get(unit, f"3{unit}")
        hint = "use a decimal point" if "," in text else f"write it like {example}"
        raise InputError(f"{what}: cannot read {text!r:.40}; {hint}")
    value = float(Decimal(match[1]) * scale)  # Decimal, so that 1.001GHz is exactly 1001000000
    if not math.isfinite(value):
        raise InputError(f"{what}: {text!r:.40} is too large")
    return value


def _scale(suffix: str, unit: str) -> Decimal | None:
    if not suffix:
        return Decimal(1)
    if unit == "ratio":
        return Decimal("0.01") if suffix == "%" else None
    if unit == "copper" and suffix.lower() == "oz":
        return _OUNCE
    if unit in ("m", "copper"):
        return Decimal(_METRES[suffix.lower()]) if suffix.lower() in _METRES else None
    for spelling in _SPELLINGS.get(unit, (unit.lower(),)):
        if spelling and suffix.lower().endswith(spelling):
            suffix = suffix[: -len(spelling)].strip()
            break
    if unit in _UNPREFIXED:
        return None if suffix else Decimal(1)
    # Nobody means millihertz, so "mhz" is megahertz.
    aliases = {"K": "k", "g": "G", "t": "T", "meg": "M", "Meg": "M", "MEG": "M"}
    aliases |= {"m": "M"} if unit == "Hz" else {"U": "u", "N": "n", "P": "p"}
    power = _POWERS.get(aliases.get(suffix, suffix))
    return None if power is None else Decimal(10) ** power


def is_bare(text: str) -> bool:
    """Whether a quantity was typed without any unit or prefix."""
    return text.strip()[-1:] in set("0123456789.")


def parse_range(text: str, unit: str, what: str) -> tuple[float, float]:
    """Read `LO:HI`."""
    parts = text.split(":")
    if len(parts) != 2:
        raise InputError(f"{what}: expected LO:HI, not {text!r:.40}")
    low, high = (parse_quantity(part, unit, what) for part in parts)
    if unit == "Hz" and (meant := _with_forgotten_unit(parts, low, high)):
        raise InputError(
            f"{what}: each end takes its own unit, and a bare number is Hz; did you mean {meant}?"
        )
    if low > high:
        raise InputError(f"{what}: {text!r:.40} runs downwards; put the lower end first, each with its unit")
    return low, high


def _with_forgotten_unit(parts: list[str], low: float, high: float) -> str | None:
    """The end of a range that lacks the unit of the other, as in 990:1010MHz, with that unit."""
    low_is_bare, high_is_bare = map(is_bare, parts)
    if low_is_bare and not high_is_bare and 0 < low < 1e4:
        # It may be the start of a wide sweep, in hertz, unless a likelier unit keeps it the lower end.
        likelier = ["kHz"] if high < 1e6 else ["GHz", "MHz"]
        return next((f"{low:g}{unit}" for unit in likelier if low * _HERTZ[unit] <= high), None)
    if high_is_bare and not low_is_bare and 0 < high < low:
        fitting = (f"{high:g}{unit}" for unit, scale in reversed(_HERTZ.items()) if high * scale >= low)
        return next(fitting, None)
    return None


def format_quantity(value: float, unit: str, digits: int = 5) -> str:
    """Write `value` with an SI prefix where the unit takes one.

    >>> format_quantity(2.4e9, "Hz"), format_quantity(-3.0103, "dB")
    ('2.4 GHz', '-3.01 dB')
    """
    if unit in ("dB", "deg"):
        return f"{round(value, 2) + 0.0:.2f} {unit}"
    if unit == "m":
        return f"{value * 1e3:.{digits}g} mm"
    if unit not in ("Hz", "H", "F", "s") or value == 0 or not math.isfinite(value):
        return f"{value:.{min(digits, 4) if unit == '%' else digits}g} {unit}".strip()
    rounded = float(f"{value:.{digits}g}")
    power = min(12, max(-15, 3 * math.floor(math.log10(abs(rounded)) / 3)))
    return f"{rounded / 10.0**power:.{digits}g} {_PREFIXES[power]}{unit}"
