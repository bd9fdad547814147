"""What the field solver leaves out, and where its model stops holding."""

from math import hypot, sqrt

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork

__all__ = [
    "MOST_CELLS",
    "TooLarge",
    "modelling_notes",
    "range_warnings",
    "require_few_cells",
    "require_in_range",
]

MOST_CELLS = 25_000  # the matrices of one frequency then take 5 GB
_MOST_WAVELENGTHS = 40  # across the copper, in free space
_THINNEST = 1e-6  # board, in wavelengths; below it, rounding hides the inductance of small loops
_THICKEST = {"microstrip": 0.06, "stripline": 0.25}  # in wavelengths in the dielectric
_WIDEST_FEED = 0.4
_MESH_RANGE = 2.0


class TooLarge(InputError):
    """The copper is past the field solver's size."""


def require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise TooLarge(
            f"the copper needs {count:,} cells or more, and the field solver takes {MOST_CELLS:,}; "
            "`solve=False` only draws it"
        )


def require_in_range(artwork: Artwork, lowest: float, highest: float) -> None:
    """Refuse frequencies (Hz) that the solver cannot take on this artwork."""
    left, bottom, right, top = artwork.copper.bounds
    wavelengths = hypot(right - left, top - bottom) * highest / SPEED_OF_LIGHT
    if wavelengths > _MOST_WAVELENGTHS:
        raise TooLarge(
            f"the copper is {wavelengths:.3g} wavelengths across at {format_quantity(highest, 'Hz')}, and "
            f"the field solver takes {_MOST_WAVELENGTHS}; `solve=False` only draws it"
        )
    if lowest < (floor := _THINNEST * SPEED_OF_LIGHT / artwork.board.height):
        raise InputError(
            f"on this board the field solver needs `frequencies` above {format_quantity(floor, 'Hz')}"
        )


def modelling_notes(artwork: Artwork) -> tuple[str, ...]:
    notes = ["The board and its ground are taken as endless, with nothing above them."]
    if artwork.board.medium == "stripline":
        notes = ["The board and its two ground planes are taken as endless."]
    if artwork.launches:
        notes.append(
            "Connectors and their ground pads are left out: each port is its feed at the board's edge."
        )
    if artwork.parts:
        notes.append("Chip parts are ideal lumped elements, in series with a flat strip between their pads.")
    if artwork.wires:
        notes.append("Bond wires are lumped: each is a flat ribbon, with the added inductance of its arch.")
    return tuple(notes)


def range_warnings(artwork: Artwork, highest: float, mesh_frequency: float | None) -> tuple[str, ...]:
    board, warnings = artwork.board, []
    wavelength = SPEED_OF_LIGHT / (highest * sqrt(board.er))
    at = format_quantity(highest, "Hz")
    if board.height > _THICKEST[board.medium] * wavelength:
        warnings.append(
            f"the board is {board.height / wavelength:.3f} wavelengths thick at {at}, and the field solver's "
            f"ports hold up to {_THICKEST[board.medium]}; use a thinner board"
        )
    if max(port.width for port in artwork.ports) > _WIDEST_FEED * wavelength:
        warnings.append(f"a feed is wide enough to carry a second mode at {at}, which its port does not take")
    if mesh_frequency is not None and highest > _MESH_RANGE * mesh_frequency * (1 + 1e-9):
        warnings.append(f"the mesh is coarse above {format_quantity(_MESH_RANGE * mesh_frequency, 'Hz')}")
    return tuple(warnings)
