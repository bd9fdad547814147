"""What the model of coupled strips assumes, and warnings for designs that strain it."""

from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, CoupledLines
from tlsynth.lines.coupled_strips import quasi_static_limit

__all__ = ["band_warnings", "model_notes"]


def model_notes(lines: CoupledLines, board: Board) -> list[str]:
    if lines.strips is None:
        return []
    metal = f"are {board.thickness * 1e6:.4g} um thick" if board.thickness else "have zero thickness"
    return [
        f"The strips {metal}. The field solution is quasi-static, and holds up to about "
        f"{format_quantity(quasi_static_limit(lines.strips, board), 'Hz', 2)}. "
        "Ends and junctions are not modelled."
    ]


def band_warnings(lines: CoupledLines, board: Board, f0: float, top_frequency: float) -> list[str]:
    """For a band that ends past the model's range. The board's own warnings cover an f0 that lies there."""
    if lines.strips is None or not f0 <= (limit := quasi_static_limit(lines.strips, board)) < top_frequency:
        return []
    return [
        f"{format_quantity(top_frequency, 'Hz', 3)} is past the quasi-static limit of about "
        f"{format_quantity(limit, 'Hz', 2)} for these strips: dispersion and higher modes are not "
        "modelled. A thinner board raises the limit."
    ]
