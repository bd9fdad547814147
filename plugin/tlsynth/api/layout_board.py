"""Putting a design on the board that it is to be laid out on."""

from dataclasses import replace

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, CoupledLines
from tlsynth.copper.drawing import why_no_layout
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board
from tlsynth.synthesis.couplers import coupled_line
from tlsynth.synthesis.couplers.coupler_spec import CoupledPairSpec
from tlsynth.synthesis.multiconductor import dc_block
from tlsynth.synthesis.multiconductor.strip_spec import DcBlockSpec

__all__ = ["on_its_board"]


def on_its_board(design: DesignRecord, board: Board | None) -> DesignRecord:
    """`design` on `board`, or else on its own. One that has no layout on any board is told so first."""
    if reason := why_no_layout(design):
        raise InputError(reason)
    if board is None and design.board is None:
        raise InputError("this design was made without a board, so its layout needs `board`")
    board = design.board if board is None else board
    assert board is not None
    is_ideal = any(
        isinstance(part.element, CoupledLines) and part.element.strips is None
        for part in design.circuit.parts
    )
    if is_ideal and design.family in ("coupled-line", "dc-block"):
        return replace(put_on_board(_made_again(design, board), board), name=design.name, sweep=design.sweep)
    return design if board == design.board else put_on_board(design, board)


def _made_again(design: DesignRecord, board: Board) -> DesignRecord:
    """Ideal coupled lines have no widths and gaps. Their specification gives real strips on a board."""
    if design.family == "dc-block":
        return dc_block(**DcBlockSpec.of(design).plain(), f0=design.f0, board=board)
    pair = CoupledPairSpec.of(design)
    if pair.sections > 1:
        raise InputError(
            f"a coupled-line coupler of {pair.sections} sections has no layout; on a board use one section, "
            "or branchline with several"
        )
    # One section that ripples about its coupling is simply a tighter one.
    coupling_db = pair.coupling_db - (pair.ripple_db or 0.0)
    return coupled_line(coupling_db=coupling_db, f0=design.f0, z0=pair.z0, board=board)
