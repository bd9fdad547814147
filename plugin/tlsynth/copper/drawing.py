"""`draw`: a design on a board as artwork, or the reason why it has none."""

from collections.abc import Callable, Mapping

from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, CoupledLines, Line
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.chip_couplers import draw_lumped_coupler, draw_quadrature
from tlsynth.copper.combs import draw_coupler, draw_dc_block, draw_lines
from tlsynth.copper.connections import overlaps, part_violations
from tlsynth.copper.decoupler.drawing import draw_decoupler
from tlsynth.copper.decoupler.etched_part import etched_part
from tlsynth.copper.gysel import draw_gysel
from tlsynth.copper.hybrids import draw_branchline, draw_ratrace
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.paths import Crowded
from tlsynth.copper.rules import gap_violations
from tlsynth.copper.sketch import Sketch
from tlsynth.copper.transformers import draw_half_wave_balun, draw_quarter_wave
from tlsynth.copper.wilkinson import draw_wilkinson
from tlsynth.design import DesignRecord

__all__ = ["draw", "why_no_layout"]

_DRAWINGS: dict[str, Callable[[Sketch], Artwork]] = {
    "balun": draw_half_wave_balun,
    "branchline": draw_branchline,
    "coupled-line": draw_coupler,
    "coupled-strips": draw_coupler,
    "dc-block": draw_dc_block,
    "decouple": draw_decoupler,
    "gysel": draw_gysel,
    "interdigital": draw_coupler,
    "lines": draw_lines,
    "lumped-coupler": draw_lumped_coupler,
    "quadrature": draw_quadrature,
    "quarter-wave": draw_quarter_wave,
    "ratrace": draw_ratrace,
    "wilkinson": draw_wilkinson,
    "wilkinson-tree": draw_wilkinson,
}
_NOT_ETCHED = {"decouple-lumped": "of capacitors and inductors", "decouple-coax": "cut from cable"}
_INSTEAD_OF_WOUND = {
    "balun": 'a balun with `form="half-wave"`, or ratrace',
    "combiner": "wilkinson or ratrace",
    "divider": "wilkinson",
    "reflectometer": "coupled-line",
    "transformer": "quarter-wave",
}


def draw(
    design: DesignRecord, options: DrawingOptions | None = None, held: Mapping[str, int] | None = None
) -> Artwork:
    """The copper of a design that is on a board. Every dimension comes from the circuit's own elements.

    With `held`, the `choices` of an earlier artwork, the copper moves continuously with those elements.
    Lines that are too fine for the process are drawn, and left to `check_rules`. Copper that would run into
    itself is refused. Of a decoupler, the `etched_part` is drawn.
    """
    if reason := why_no_layout(design):
        raise InputError(reason)
    design = etched_part(design)
    sketch = Sketch(design, options or DrawingOptions(), held)
    try:
        artwork = _DRAWINGS[design.family](sketch)
        if [port.name for port in artwork.ports] != list(sketch.ports):
            raise NotItsFamily("it has other ports")
        for violation in part_violations(artwork, design.circuit):
            raise NotItsFamily(violation.what)
        for violation in (*overlaps(artwork), *gap_violations(artwork, _finest_gap(sketch))):
            raise Crowded(violation.what)
    except Crowded as error:
        smaller = ", a smaller `package`" if sketch.chips else ""
        raise Crowded(
            f"the copper does not fit: {error}; use a thinner `board`{smaller} or a lower frequency"
        ) from None
    return artwork


def why_no_layout(design: DesignRecord) -> str | None:
    """One line that says why this kind of design cannot be etched and what to use, or None if it can."""
    if design.family in _NOT_ETCHED:
        return (
            f"this decoupler is {_NOT_ETCHED[design.family]}, so it has no layout; to etch one, decouple "
            'with `parts="lines"` and `board`'
        )
    is_floating = any(
        isinstance(part.element, Line) and set(part.nets[1::2]) != {GROUND} for part in design.circuit.parts
    )
    is_cable = is_floating or design.spec.get("cable") or design.spec.get("wire")
    if design.family in _INSTEAD_OF_WOUND and (is_cable or design.family not in _DRAWINGS):
        instead = _INSTEAD_OF_WOUND[design.family]
        return f"this {design.family} is wound from cable, so it has no layout; on a board use {instead}"
    if design.family not in _DRAWINGS or is_floating:
        return (
            "a custom or connected circuit has no layout, as nothing says where its parts go; lay out each "
            "family's design by itself, and join their footprints on your own board"
        )
    if design.family in ("wilkinson", "gysel") and len(design.ports) > 3:
        return (
            f"a star of {len(design.ports) - 1} ways cannot be etched, as its isolation network crosses its "
            'arms; use wilkinson with `form="tree"`'
        )
    return None


def _finest_gap(sketch: Sketch) -> float:
    """The rule's gap, or any finer one that the design or the package itself brings."""
    gaps = [sketch.rules.gap]
    if sketch.chips:
        gaps.append(sketch.package.pitch - sketch.package.along)
    for part in sketch.parts.values():
        if isinstance(part.element, CoupledLines) and part.element.strips:
            gaps += part.element.strips.gaps
    return min(gaps)
