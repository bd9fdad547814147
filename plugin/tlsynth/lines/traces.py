"""The strips of a design on a board: each one's size, and what is wrong with it."""

from collections import defaultdict
from collections.abc import Iterator
from math import sqrt
from typing import NamedTuple

from tlsynth.circuit import GROUND, Board, CoupledLines, Line, Part
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.design import DesignRecord
from tlsynth.lines.coupled_strips import quasi_static_limit
from tlsynth.lines.laminates import process_rules
from tlsynth.lines.single_strip import chart

__all__ = ["EtchedLine", "finest_width", "traces", "wavelength", "width_flaws"]

_ON_THE_LIMIT = 1 - 1e-6  # an optimiser's line may sit there


class EtchedLine(NamedTuple):
    """One strip in metres, with the gap to the next of its section. A size is None if none exists."""

    part: str
    label: str
    z0: float | None
    width: float | None
    gap: float | None
    length: float | None
    nepers: float | None
    flaws: tuple[str, ...]

    @property
    def flaw(self) -> str | None:
        """The gravest."""
        return self.flaws[0] if self.flaws else None


def finest_width(board: Board) -> float:
    return process_rules(board).width


def wavelength(board: Board, f0: float) -> float:
    """In the dielectric."""
    return SPEED_OF_LIGHT / (f0 * sqrt(board.er))


def width_flaws(width: float, board: Board, f0: float) -> list[str]:
    if width < finest_width(board) * _ON_THE_LIMIT:
        return ["too narrow"]
    return ["too wide"] if width > wavelength(board, f0) / 4 else []


def traces(design: DesignRecord) -> Iterator[EtchedLine]:
    """Every strip of a design that is on a board, in the order of its parts."""
    if design.board is None:
        return
    junctions = _Junctions(design, design.board)
    for part in design.circuit.parts:
        if isinstance(part.element, Line):
            yield _single_trace(part, part.element, design.board, design.f0, junctions)
        elif isinstance(part.element, CoupledLines):
            yield from _coupled_traces(part.name, part.element, design.board, design.f0)


class _Junctions:
    """The strips that meet at each net. A port counts as a feed of its own impedance."""

    def __init__(self, design: DesignRecord, board: Board) -> None:
        strips = chart(board, design.f0)
        ends = [(port.plus, port.z0) for port in design.ports if not port.is_floating]
        self.fed = {net for net, _ in ends}
        for _, line, nets in design.circuit.parts:
            if isinstance(line, Line) and not _is_floating(nets):
                ends += [(net, line.z0) for net in nets if net != GROUND]
        self._widths: dict[str, list[float]] = defaultdict(list)
        for (net, _), width in zip(ends, strips.width([z0 for _, z0 in ends]).tolist(), strict=True):
            self._widths[net].append(width)

    def covered(self, net: str, own_width: float) -> float:
        """How much of a strip's length lies under the others at `net`. Two strips alone run straight on."""
        if len(self._widths[net]) < 3:
            return 0.0
        widest, second = sorted(self._widths[net], reverse=True)[:2]
        return (second if own_width >= widest * _ON_THE_LIMIT else widest) / 2


def _is_floating(nets: tuple[str, ...]) -> bool:
    return nets[1] != GROUND or nets[3] != GROUND


def _single_trace(part: Part, line: Line, board: Board, f0: float, junctions: _Junctions) -> EtchedLine:
    strips = chart(board, f0)
    nepers = float(line.loss.nepers(f0)) if line.loss else 0.0
    if _is_floating(part.nets) or not strips.covers(line.z0):
        flaw = "floating" if _is_floating(part.nets) else "no width"
        return EtchedLine(part.name, part.name, line.z0, None, None, None, nepers, (flaw,))

    width, length = float(strips.width(line.z0)), strips.length(line)
    flaws = width_flaws(width, board, f0)
    ends = part.nets[::2]
    covered = [junctions.covered(net, width) for net in ends]
    clear = length - sum(covered)
    if all(covered) and clear < process_rules(board).gap:
        flaws.append("feeds overlap" if junctions.fed.issuperset(ends) else "junctions overlap")
    elif clear < width and "too wide" not in flaws:
        flaws.append("wider than long")
    return EtchedLine(part.name, part.name, line.z0, width, None, length, nepers, tuple(flaws))


def _coupled_traces(name: str, lines: CoupledLines, board: Board, f0: float) -> Iterator[EtchedLine]:
    if (strips := lines.strips) is None:
        yield EtchedLine(name, name, None, None, None, None, None, ("no cross-section",))
        return
    nepers = max(float(mode.loss.nepers(f0)) if mode.loss else 0.0 for mode in lines.modes()[1])
    shared = []
    if sum(strips.widths) + sum(strips.gaps) > lines.length / 2:
        shared.append("too short")
    if f0 > quasi_static_limit(strips, board):
        shared.append("dispersive")
    gaps: list[float | None] = [*strips.gaps, None]
    for index, (width, gap) in enumerate(zip(strips.widths, gaps, strict=True), 1):
        flaws = width_flaws(width, board, f0)
        if gap is not None and gap < process_rules(board).gap * _ON_THE_LIMIT:
            flaws.append("too close")
        yield EtchedLine(name, f"{name}.{index}", None, width, gap, lines.length, nepers, (*flaws, *shared))
