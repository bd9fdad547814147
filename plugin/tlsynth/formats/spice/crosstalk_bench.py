"""A transient bench for coupled lines: a step on one line, and the noise at both ends of the others."""

from math import pi

from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import CoupledLines
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.ac_bench import CLOSING_LINES, OPENING_COMMANDS
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import continued, library_text
from tlsynth.formats.spice.safe_text import comment_lines, number

__all__ = ["crosstalk_text"]

_STEPS_IN_EDGE = 50
_TRIPS = 5  # one-way delays simulated after the edge
_EDGES = (1e-3, 1e3)  # rise times in one-way delays; beyond them a run would take too many steps


def crosstalk_text(design: DesignRecord, *, aggressor: int = 1, rise: float | None = None) -> str:
    """A deck for `ngspice -b`, for a design whose ports are the near ends and then the far ends of its lines.

    Every end is terminated in its port's impedance. A 1 V step arrives at the near end of line `aggressor`
    in `rise` seconds, which is half the lines' delay unless given.
    """
    lines = design.circuit.parts[0].element
    if (
        not isinstance(lines, CoupledLines)
        or len(design.ports) != lines.pins
        or len(design.circuit.parts) > 1
    ):
        raise InputError("a crosstalk bench needs plain coupled lines, with a port at each end of each")
    n = lines.conductors
    if not is_whole(aggressor) or not 1 <= aggressor <= n:
        raise InputError(f"`aggressor` must be a line from 1 to {n}, not {aggressor!r:.40}")
    delays = [mode.delay for mode in lines.modes()[1]]
    rise = float(f"{max(delays) / 2:.2g}") if rise is None else require_positive("`rise`", rise)
    if not _EDGES[0] <= rise / max(delays) <= _EDGES[1]:
        raise InputError(
            f"`rise` of {format_quantity(rise, 's')} is out of all proportion to the lines' delay of "
            f"{format_quantity(max(delays), 's', 3)}; check its unit (100ps is 1e-10 s)"
        )
    step, stop = min(rise / _STEPS_IN_EDGE, min(delays) / 4), 1.5 * rise + _TRIPS * max(delays)

    flat = flatten(design)
    ends = [f"{end}{line}" for end in ("near", "far") for line in range(1, n + 1)]
    deck = [
        "tlsynth crosstalk bench",
        *comment_lines(
            f"Run with ngspice -b. A 1 V step with a raised-cosine edge of {format_quantity(rise, 's')} "
            f"arrives at line {aggressor}. Peaks are in volts."
        ),
        library_text(flat).rstrip(),
        *continued(["X1", *ends, flat.name]),
        f"Bstep step 0 V=1-cos({number(pi)}*min(time/{number(rise)},1))",
    ]
    for index, (end, port) in enumerate(zip(ends, flat.ports, strict=True), 1):
        deck.append(f"R{end} {end} {'step' if index == aggressor else 0} {number(port.z0)}")
    deck += [
        *continued([".save", *(f"v({end})" for end in ends)]),
        ".options noinit",
        *OPENING_COMMANDS,
    ]
    deck.append(f"tran {number(step)} {number(stop)} 0 {number(step)}")
    for end in ends:
        deck += [f"let {end}_{peak} = vec{peak}(v({end}))" for peak in ("max", "min")]
        deck.append(f"print {end}_max {end}_min")
    return "\n".join([*deck, *CLOSING_LINES]) + "\n"
