"""`validate`: the way in to a proof in ngspice."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import TYPE_CHECKING

from tlsynth.verification.comparisons import comparisons_of
from tlsynth.verification.judging import Effort, compare

if TYPE_CHECKING:
    import skrf

    from tlsynth.design import DesignRecord
    from tlsynth.verification.verdict import Verdict

__all__ = ["validate"]


def validate(
    expected: DesignRecord | skrf.Network | str | PathLike[str],
    netlist: str | PathLike[str] | None = None,
    *,
    subcircuit: str | None = None,
    pins: str | None = None,
    lossy: bool = False,
    tolerance: float | None = None,
    points: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Verdict:
    """Run a netlist in ngspice and compare its S-parameters with `expected`.

    `expected` is a design, a scikit-rf network, or the path of a design file or Touchstone file. `netlist`
    is the path of a deck; without one, the design's own export is run. `subcircuit` picks one of several in
    the deck, and `pins` names each port's pins, like "in,outp:outn". `points` is how many of the frequencies
    to check. `time_limit` is in seconds, for each analysis.

    Without ngspice the verdict is "not validated". A crashed or hung ngspice raises `SimulatorError`.
    """
    effort = Effort(tolerance, points, time_limit)
    return compare(comparisons_of(expected, netlist, subcircuit, pins, lossy), effort, progress)
