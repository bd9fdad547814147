"""What the field solver leaves out, and where its model stops holding."""

from math import sqrt

from tlsynth.base.units import format_quantity
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork

__all__ = ["modelling_notes", "range_warnings"]

_THICKEST = {"microstrip": 0.06, "stripline": 0.25}  # in wavelengths in the dielectric
_WIDEST_FEED = 0.4
_MESH_RANGE = 2.0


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
