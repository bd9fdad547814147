"""Why a design cannot be built on its board as listed, what else to beware of, and what would help.

It all follows from the circuit and the board, so it holds for saved and connected designs too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, Capacitor, Inductor, Resistor
from tlsynth.circuit.topology import is_planar
from tlsynth.design import DesignRecord
from tlsynth.lines.laminates import STACK_UPS, laminate_of
from tlsynth.lines.single_strip import chart, dispersion_limit
from tlsynth.lines.traces import EtchedLine, finest_width, traces, wavelength, width_flaws

__all__ = ["LEAST_FARADS", "build_cautions", "build_obstacles"]

LEAST_FARADS = 0.1e-12  # about the stray capacitance of a chip part's own pads
_CHIP = 0.6e-3  # the length of a 0201 part, in metres
_PANEL = 0.6  # metres
_LOW_LOSS = 0.1  # nepers per radian
_SOLD_HEIGHTS = (3.175e-3, 1.524e-3, 0.813e-3, 0.508e-3, 0.305e-3, 0.203e-3, 0.127e-3)

_THINNER, _THICKER = "a thinner board narrows every strip", "a thicker board widens every strip and gap"
# What each flag of the table of dimensions means, and what helps in any family.
_FLAWS = {
    "too narrow": ("{width} is under {finest}", _THICKER),
    "too close": ("a gap of {gap} is under {finest}", _THICKER),
    "too wide": ("over a quarter wave wide, so no longer a simple line", _THINNER),
    "feeds overlap": ("those at its two ends leave no gap to etch between them", _THINNER),
    "junctions overlap": ("those at its two ends leave no gap to etch between them", _THINNER),
    "wider than long": ("between the junctions, which will matter more than the line", _THINNER),
    "too short": ("the strips span over half their length, so their ends will matter", _THINNER),
    "no width": (
        "the board's strips span {z_range}, and the nearest one's loss stands in",
        "a lower permittivity raises that range, and a higher one lowers it",
    ),
    "floating": (
        "such lines cannot be etched over a ground plane, and an etched line's loss stands in",
        "wind them from coax or twisted pair",
    ),
    "no cross-section": (
        "ideal coupled lines cannot be etched, and stay lossless",
        "design them with `board`, in one section",
    ),
}
_TREE = 'use wilkinson with `form="tree"`'
_NO_JUNCTIONS = "or use interdigital or coupled-line, which have no junctions"
_CROWDED = ("too wide", "feeds overlap", "junctions overlap", "wider than long")
# What else helps, by family and flaw.
_FAMILY_ADVICE = {
    **{("branchline", flaw): _NO_JUNCTIONS for flaw in _CROWDED},
    **{
        (family, flaw): "or use wilkinson for a split in phase"
        for family in ("ratrace", "gysel")
        for flaw in _CROWDED
    },
    ("branchline", "too narrow"): "or use fewer `sections`, or coupled-line for a weak coupling",
    ("ratrace", "too narrow"): "or use coupled-line for a weak coupling",
    ("coupled-strips", "too close"): "or use interdigital or branchline",
    ("interdigital", "too close"): "or use more `fingers`, or branchline",
    ("interdigital", "too narrow"): "or use fewer `fingers`, or branchline",
    ("dc-block", "too close"): "or use more `fingers`, or a narrower band",
    ("dc-block", "too narrow"): "or use fewer `fingers`, or a wider band",
    ("transformer", "floating"): "or use quarter-wave",
    ("balun", "floating"): 'or use balun with `form="half-wave"`',
    ("divider", "floating"): "or use wilkinson",
    ("combiner", "floating"): "or use ratrace",
    ("wilkinson", "crossing"): _TREE,
    ("gysel", "crossing"): _TREE,
    ("decouple", "crossing"): "decouple the array again with `board`, by the default method",
}


def build_obstacles(design: DesignRecord) -> list[str]:
    """Each reason why the design cannot be built as listed, with what would help. Empty without a board."""
    if (board := design.board) is None:
        return []
    obstacles = []
    if design.f0 > (limit := dispersion_limit(board)):
        obstacles.append(
            f"too thick for {format_quantity(design.f0, 'Hz')}: other waves travel in it above "
            f"{format_quantity(limit, 'Hz', 3)}, and the dimensions cannot be trusted; "
            f"use a board thinner than {_mm(board.height * limit / design.f0)}"
        )
    flawed = _by_flaw(design)
    obstacles += _flaw_obstacles(design, board, flawed)
    if "floating" not in flawed and not is_planar(design.circuit):
        advice = _FAMILY_ADVICE.get((design.family, "crossing"), "it needs jumpers or a second layer")
        obstacles.append(f"its connections cross, so it cannot be etched on one layer; {advice}")
    parts = design.circuit.parts
    if tiny := [
        p.name for p in parts if isinstance(p.element, Capacitor) and p.element.capacitance < LEAST_FARADS
    ]:
        obstacles.append(
            f"{_listed(tiny)}: under {format_quantity(LEAST_FARADS, 'F')}, which a chip's own pads have; "
            "use a family of lines alone"
        )
    return obstacles


def build_cautions(design: DesignRecord) -> Iterator[str]:
    """What strains the model or the process, though the design can be built."""
    if (board := design.board) is None:
        return
    strips, lines = chart(board, design.f0), list(traces(design))
    if dispersive := [line.part for line in lines if "dispersive" in line.flaws]:
        yield (
            f"{_listed(dispersive)}: dispersive (f0 is past the quasi-static limit of these strips, and "
            "dispersion and higher modes are not modelled); a thinner board raises the limit"
        )
    lossiest = strips.attenuation([line.z0 for line in lines if line.z0]).max(initial=0)
    if lossiest > _LOW_LOSS:
        yield f"a line loses {lossiest:.2g} nepers per radian, which is past the low-loss model"
    if (longest := max((line.length or 0 for line in lines), default=0)) > _PANEL:
        yield f"the longest line is {longest:.3g} m, which is more than a usual panel unless it is folded"

    def has_feed(z0: float) -> bool:
        return strips.covers(z0) and not width_flaws(float(strips.width(z0)), board, design.f0)

    if unfed := [port.name for port in design.ports if not port.is_floating and not has_feed(port.z0)]:
        yield (
            f"{_listed(unfed)}: a feed of the port's impedance would be too narrow or too wide; "
            "connect to it directly, or change the board's height"
        )
    chips = [p.name for p in design.circuit.parts if isinstance(p.element, Resistor | Inductor | Capacitor)]
    if chips and wavelength(board, design.f0) < 8 * _CHIP:
        yield (
            f"{_listed(chips)}: even a 0201 chip is over an eighth of a wavelength long, so it is no lumped "
            "part; use thin film, or a family of lines alone"
        )
    if board.name in (stack.name for stack in STACK_UPS) and laminate_of(board) is None:
        yield f"{board.name} is not sold in this height and medium; check the figures with the board house"


def _by_flaw(design: DesignRecord) -> dict[str, list[EtchedLine]]:
    flawed = defaultdict(list)
    for line in traces(design):
        for flaw in line.flaws:
            if flaw in _FLAWS:
                flawed[flaw].append(line)
    return flawed


def _flaw_obstacles(design: DesignRecord, board: Board, flawed: dict[str, list[EtchedLine]]) -> Iterator[str]:
    """Each flaw once, for all the lines that have it."""
    better_height = _height_that_fits(design, board) if flawed else None
    for flaw, lines in flawed.items():
        meaning, advice = _FLAWS[flaw]
        meaning = meaning.format(
            width=format_quantity(min(line.width or 0 for line in lines), "m", 3),
            gap=format_quantity(min(line.gap or 0 for line in lines), "m", 3),
            finest=_finest_and_why(board),
            z_range="{:.3g} to {:.3g} ohm".format(*chart(board, design.f0).z_range),
        )
        if better_height:
            change = "thinner" if better_height < board.height else "thicker"
            advice = f"every line fits on a {change} board of {_mm(better_height)}"
        if other := _FAMILY_ADVICE.get((design.family, flaw)):
            advice += f", {other}"
        yield f"{_listed(line.part for line in lines)}: {flaw} ({meaning}); {advice}"


def _height_that_fits(design: DesignRecord, board: Board) -> float | None:
    """The nearest height that is sold and leaves no flaw. Coupled strips would need a new design to tell."""
    if any(line.z0 is None or "floating" in line.flaws for line in traces(design)):
        return None
    for height in sorted(_SOLD_HEIGHTS, key=lambda height: max(height / board.height, board.height / height)):
        if height > 2 * board.thickness:
            other = replace(board, height=height)
            is_single_mode = design.f0 <= dispersion_limit(other)
            if is_single_mode and not any(line.flaws for line in traces(replace(design, board=other))):
                return height
    return None


def _finest_and_why(board: Board) -> str:
    finest = finest_width(board)
    if finest == board.thickness:
        return f"{_mm(finest)}, the thickness of the metal"
    if board.min_feature:
        return f"{_mm(finest)}, the minimum feature"
    return f"{_mm(finest)}, the finest that is assumed without `min_feature`"


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:6]) + (f" and {len(distinct) - 6} more" if len(distinct) > 6 else "")


def _mm(metres: float) -> str:
    return format_quantity(metres, "m", 4)
