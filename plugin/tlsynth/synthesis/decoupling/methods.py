"""From an antenna array to its decoupling network."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Block, Board
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board
from tlsynth.synthesis.decoupling.delivered_power import with_loss_warning
from tlsynth.synthesis.decoupling.ideal import decoupling_s
from tlsynth.synthesis.decoupling.load import Load, prepare_load
from tlsynth.synthesis.decoupling.options import BuildableOptions, PartOptions, Workers
from tlsynth.synthesis.decoupling.specification import StandardSpec
from tlsynth.synthesis.decoupling.standard import (
    STANDARD_COSINE,
    checked_unitary,
    pi_branches,
    pi_circuit,
    sound_v,
    v_as_pairs,
)

if TYPE_CHECKING:
    import skrf

__all__ = ["decouple"]

# The options that only some methods take, or only some kinds of part.
_METHODS_OF = {
    **dict.fromkeys(("z_min", "z_max", "band", "feed_degrees", "max_lines", "antenna_pitch"), ("buildable",)),
    **dict.fromkeys(("series", "cable"), ("buildable",)),
    **dict.fromkeys(("v", "cos_theta", "drop_above"), ("standard",)),
}
_PARTS_OF = {
    **dict.fromkeys(("board", "z_min", "z_max", "antenna_pitch", "cos_theta", "drop_above"), ("lines",)),
    **dict.fromkeys(("q_inductor", "q_capacitor", "series"), ("lumped",)),
    "max_lines": ("lines", "coax"),
    "power": ("lumped", "coax"),
    "cable": ("coax",),
}


def decouple(
    load: str | PathLike[str] | skrf.Network | Block,
    f0: float,
    *,
    z0: float = 50.0,
    method: str = "buildable",
    ports: Sequence[int] | None = None,
    board: Board | None = None,
    z_min: float | None = None,
    z_max: float | None = None,
    band: Sequence[float] | None = None,
    feed_degrees: float | Sequence[float] | None = None,
    max_lines: int | None = None,
    antenna_pitch: float | None = None,
    effort: float = 1.0,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
    v: ArrayLike | None = None,
    cos_theta: float | None = None,
    drop_above: float | None = None,
    parts: str = "lines",
    q_inductor: float | None = None,
    q_capacitor: float | None = None,
    series: str | None = None,
    cable: str | Sequence[str] | None = None,
    power: float | None = None,
) -> DesignRecord:
    """Design a network that matches an antenna array and removes the coupling between its ports.

    Ports 1..N of the result go to the radios, and N+1..2N to the antennas. The buildable method searches
    for lines inside an impedance window. The standard method is the published closed form, with lines of
    any impedance.

    With `parts`, the network is of capacitors and inductors, or is cut from cable. The buildable method then
    seeks few parts and the most power into the array's weakest mode, and every figure includes their loss.

    Parameters
    ----------
    load : path, skrf.Network or Block
        The array's S-parameters.
    f0 : float
        The frequency of the null, in Hz.
    z0 : float
        The ports' impedance, in ohms.
    method : {"buildable", "standard"}
        The options from `z_min` to `progress` are the first's, and those from `v` to `drop_above` the
        second's.
    ports : sequence of int, optional
        The ports of `load` that are the antennas, counted from 1. The rest are terminated in `z0`.
    board : Board, optional
        The board to etch on. The buildable method then returns a network that `layout` can draw on one
        layer, with its feeds to the antenna edge. If the board has loss, it seeks the most power into the
        antennas and not the widest band.
    z_min, z_max : float, optional
        The impedance window, in ohms: 25 and 120, or as `board` allows.
    band : (float, float), optional
        Give up the null, and lower the worst reflection between these frequencies, in Hz.
    feed_degrees : float or sequence of float, optional
        Feed lines of `z0` that exist already and are not in `load`, in degrees at `f0`: one length for all
        antennas, or one for each.
    max_lines : int, optional
        The most lines and stubs. On a board the feeds to the antenna edge are among them.
    antenna_pitch : float, optional
        The distance between the antenna ports on the board's edge, in metres. Without it they are where the
        network puts them, and far enough apart for SMA plugs.
    effort : float
        The search's starts and iterations, as a multiple of the usual number.
    seed : int
        The same seed and effort give the same design, wherever the work is done.
    jobs : int
        The number of processes to search on.
    scheduler : str, optional
        The address of a Dask scheduler to search on.
    executor : concurrent.futures.Executor, optional
        Any executor to search on, in place of `jobs` or `scheduler`.
    progress : callable, optional
        Called as ``progress(done, total)`` during the search. Ctrl-C returns the best design so far.
    v : array_like, optional
        The free unitary matrix V, or its diagonal. The default is the identity.
    cos_theta : float, optional
        The cosine of every line's length. The default, -0.7071, gives 135 and 225 degrees.
    drop_above : float, optional
        Leave out the lines of higher impedance than this, in ohms.
    parts : {"lines", "lumped", "coax"}
        What the network is made of. `board`, `z_min`, `z_max`, `antenna_pitch`, `cos_theta` and `drop_above`
        are for lines alone. The standard method gives lumped parts as a generalised pi, and takes no cable.
    q_inductor, q_capacitor : float, optional
        The lumped parts' quality factors at `f0`: 60 and 500. The standard method's parts are ideal unless
        one of them is given.
    series : {"E12", "E24", "E96"}, optional
        Choose lumped parts of standard values. The null is then promised to -20 dB.
    cable : str or sequence of str, optional
        The cables to cut from: names such as "RG-316", or your own as impedance, velocity factor and loss at
        `f0`, such as "50:0.7:0.3dB/m".
    power : float, optional
        The power from all radios together, in watts, at which to give each part's voltage and current.

    Returns
    -------
    Design
        The network, with the array as its `load`. If it misses its aim, `shortfall` says how.

    Raises
    ------
    InputError
        If the load cannot be read, is active, totally reflecting or not reciprocal at `f0`, or if an option
        is out of range or belongs to another method or kind of part.

    Examples
    --------
    >>> import skrf, tlsynth
    >>> pair = skrf.Network(f=[1], f_unit="GHz", s=[[[0.3, 0.4j], [0.4j, 0.3]]], z0=50)
    >>> design = tlsynth.decouple(pair, f0=1e9, effort=0.02)
    >>> bool(abs(design.s(1e9, loaded=True)).max() < 1e-3)
    True
    >>> lumped = tlsynth.decouple(pair, f0=1e9, parts="lumped", series="E24", effort=0.05)
    >>> bool(abs(lumped.s(1e9, loaded=True)).max() < 0.1)
    True

    References
    ----------
    B. Yang, "Synthesis of General Decoupling Networks Using Transmission Lines", equations 7 to 12, for the
    standard method.
    """
    given = [name for name, value in locals().items() if value is not None]
    f0, z0 = require_positive("`f0`", f0), require_positive("`z0`", z0)
    if board is not None and not isinstance(board, Board):
        raise InputError(f"`board` must be a Board, such as laminate('RO4003C'), not {board!r:.40}")
    if isinstance(load, list | tuple):
        raise InputError(
            "`load` is one array; tlsynth.merge joins two-port measurements of its pairs into one"
        )
    _require_fitting(method, parts, given)
    bought = PartOptions.checked(q_inductor, q_capacitor, series, power, cable)
    array = prepare_load(load, f0, z0, ports)
    if method == "standard":
        array, unitary = _with_unitary(array, v)
        if parts == "lumped":
            from tlsynth.synthesis.decoupling.lumped.lumped_design import lumped_pi_design

            return lumped_pi_design(array, f0, z0, unitary, bought)
        design = _standard(array, f0, z0, unitary, cos_theta, drop_above)
        return with_loss_warning(design if board is None else put_on_board(design, board), array.block)

    options = BuildableOptions(z_min, z_max, band, feed_degrees, max_lines, antenna_pitch, effort, seed)
    workers = Workers(jobs, scheduler, executor, progress)
    if parts == "lumped":
        from tlsynth.synthesis.decoupling.lumped.lumped_design import lumped_design

        return lumped_design(array, f0, z0, options, bought, workers)
    if parts == "coax":
        from tlsynth.synthesis.decoupling.coax.coax_design import coax_design

        return coax_design(array, f0, z0, options, bought, workers)
    from tlsynth.synthesis.decoupling.buildable import buildable_design

    return buildable_design(array, f0, z0, board, options, workers)


def _require_fitting(method: str, parts: str, given: list[str]) -> None:
    """Refuse an option that would have no effect."""
    if method not in ("buildable", "standard"):
        raise InputError(f"unknown `method` {method!r:.40}; choose buildable or standard")
    if parts not in ("lines", "lumped", "coax"):
        raise InputError(f"unknown `parts` {parts!r:.40}; choose lines, lumped or coax")
    if parts == "coax" and method == "standard":
        raise InputError('`parts="coax"` needs `method="buildable"`: no cable has the standard impedances')
    for what, chosen, takers in (("parts", parts, _PARTS_OF), ("method", method, _METHODS_OF)):
        for name in given:
            if chosen not in takers.get(name, (chosen,)):
                needed = " or ".join(f'`{what}="{taker}"`' for taker in takers[name])
                raise InputError(f"`{name}` needs {needed}")
    if parts == "coax" and "cable" not in given:
        raise InputError('`parts="coax"` needs `cable`: a name like RG-316, or your own like 50:0.7:0.3dB/m')


def _with_unitary(load: Load, v: ArrayLike | None) -> tuple[Load, ComplexArray]:
    """The standard method's V. The load gains a note if the identity will not do."""
    unitary = sound_v(load.s) if v is None else checked_unitary(v, len(load.s))
    if v is None and unitary[0, 0] != 1:
        phase = np.angle(unitary[0, 0], deg=True)
        note = f"V = I gives no admittance matrix for this load, so V is turned by {phase:.4g} degrees"
        load = replace(load, notes=(*load.notes, note))
    return load, unitary


def _standard(
    load: Load, f0: float, z0: float, unitary: ComplexArray, cos_theta: float | None, drop_above: float | None
) -> DesignRecord:
    antennas = len(load.s)
    if not isinstance(cos_theta, Real | None):
        raise InputError(f"`cos_theta` must be a number, not {cos_theta!r:.40}")
    cosine = STANDARD_COSINE if cos_theta is None else float(cos_theta)
    branches = pi_branches(decoupling_s(load.s, unitary), z0, cosine)
    ceiling = np.inf if drop_above is None else require_positive("`drop_above`", drop_above)
    kept = [branch for branch in branches if branch.z0 <= ceiling]
    if not kept:
        raise InputError(
            f"every line is above `drop_above`; the lowest is {min(b.z0 for b in branches):.5g} ohm"
        )

    notes = list(load.notes)
    spec = StandardSpec(cos_theta=cosine, v=v_as_pairs(unitary), dropped=len(branches) - len(kept))
    circuit = pi_circuit(kept, antennas, f0, z0)
    design = DesignRecord(
        circuit, f0, "decouple", spec.plain(), load.name, load=load.block, warnings=load.warnings
    )
    if len(kept) < len(branches):
        whole = replace(design, circuit=pi_circuit(branches, antennas, f0, z0))
        before, after = (db(d.s(f0, loaded=True)).max() for d in (whole, design))
        notes.append(
            f"leaving out {spec.dropped} of {len(branches)} lines (above {ceiling:g} ohm) raises the "
            f"worst reflection or coupling at f0 from {before:.1f} dB to {after:.1f} dB"
        )
    return replace(design, notes=tuple(notes))
