"""`validate`: the way in to a proof in ngspice."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import TYPE_CHECKING

from tlsynth.base.errors import InputError
from tlsynth.design import DesignRecord
from tlsynth.verification.comparisons import NetlistChoice, comparisons_of, opened
from tlsynth.verification.judging import Effort, compare
from tlsynth.verification.pulse_check import compare_pulses

if TYPE_CHECKING:
    import skrf

    from tlsynth.verification.verdict import Verdict

__all__ = ["validate"]


def validate(
    expected: DesignRecord | skrf.Network | str | PathLike[str],
    netlist: str | PathLike[str] | None = None,
    *,
    subcircuit: str | None = None,
    pins: str | None = None,
    lossy: bool = False,
    transient: bool = False,
    tolerance: float | None = None,
    points: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Verdict:
    """Run a netlist in ngspice and compare its S-parameters with `expected`.

    Parameters
    ----------
    expected : Design, skrf.Network or path
        The result to expect. A path names a design file or a Touchstone file.
    netlist : path, optional
        The deck to run. Without it, the design's own export is run.
    subcircuit : str, optional
        Which of the deck's subcircuits to run, if it has several.
    pins : str, optional
        Each port's pins in that subcircuit, like "in,outp:outn".
    lossy : bool
        Run the netlist that has the loss of its lines and parts.
    transient : bool
        Compare the response to a pulse instead, with the one computed from S. It needs a design.
    tolerance : float, optional
        The largest difference that passes. In complex S the default is 1e-9 for a design, 1e-3 over the sweep
        of a lossy netlist, and 1e-5 for Touchstone data. In a transient it is 1e-3 of the pulse's
        height, or 5e-3 with loss.
    points : int, optional
        Check up to this many frequencies, port by port, however long that takes.
    time_limit : float, optional
        Seconds for each analysis. The default is a minute, and more for a large network.
    progress : callable, optional
        Called with the work done so far and its total.

    Returns
    -------
    Verdict
        Its status is "not validated" if libngspice is missing.

    Raises
    ------
    InputError
        If a file cannot be read, or the deck and the expected result do not belong together.
    SimulatorError
        If ngspice crashes or passes its time limit.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.validate(tlsynth.branchline(f0=1e9), points=3).passed
    True
    """
    effort = Effort(tolerance, points, time_limit)
    candidate = NetlistChoice(netlist, subcircuit, pins, lossy)
    expected = opened(expected)
    if not transient:
        return compare(comparisons_of(expected, candidate), effort, progress)
    if not isinstance(expected, DesignRecord):
        raise InputError(
            "`transient=True` needs a design: Touchstone data do not fix the response to a pulse"
        )
    if points is not None:
        raise InputError("`points` counts frequencies, and `transient=True` checks none")
    return compare_pulses(expected, candidate, effort, progress)
