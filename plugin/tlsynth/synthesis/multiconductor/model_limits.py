"""What the model of coupled strips assumes, and warnings for designs that strain it."""

from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, CoupledLines, Strips
from tlsynth.lines.coupled_strips import quasi_static_limit

__all__ = ["model_notes", "model_warnings"]

_VERY_FINE = 25e-6  # metres: about the limit of thin film, and a quarter of that of printed boards


def model_notes(lines: CoupledLines, board: Board) -> list[str]:
    if lines.strips is None:
        return []
    metal = f"are {board.thickness * 1e6:.4g} um thick" if board.thickness else "have zero thickness"
    return [
        f"The strips {metal}. The field solution is quasi-static, and holds up to about "
        f"{format_quantity(quasi_static_limit(lines.strips, board), 'Hz', 2)}. "
        "Ends and junctions are not modelled."
    ]


def model_warnings(lines: CoupledLines, board: Board, top_frequency: float) -> list[str]:
    """`top_frequency` is the highest at which the design has to work."""
    if (strips := lines.strips) is None:
        return []
    warnings = _fineness(strips, board) if board.min_feature is None else []
    if top_frequency > (limit := quasi_static_limit(strips, board)):
        warnings.append(
            f"{format_quantity(top_frequency, 'Hz', 3)} is past the quasi-static limit of about "
            f"{format_quantity(limit, 'Hz', 2)} for these strips: dispersion and higher modes are not "
            "modelled. A thinner board raises the limit."
        )
    if (span := sum(strips.widths) + sum(strips.gaps)) > lines.length / 2:
        warnings.append(
            f"The strips span {format_quantity(span, 'm', 3)} and are only "
            f"{format_quantity(lines.length, 'm', 3)} long, so their ends and connections, which are not "
            "modelled, will matter."
        )
    return warnings


def _fineness(strips: Strips, board: Board) -> list[str]:
    finest, kind = min([(width, "strip") for width in strips.widths] + [(gap, "gap") for gap in strips.gaps])
    if finest >= max(_VERY_FINE, board.thickness):
        return []
    reason = "very fine, and finer than the metal is thick" if finest < board.thickness else "very fine"
    return [f"A {kind} of {finest * 1e6:.3g} um is {reason}; give your process's limit as `min_feature`."]
