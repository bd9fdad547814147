"""The buildable method: from what the user asks for to a search, and from its result to a design."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block, Board, Sweep
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board
from tlsynth.runtime.workers import open_executor
from tlsynth.synthesis.decoupling.bandwidth import DecoupledArray
from tlsynth.synthesis.decoupling.construction import construct
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED, eigenmodes, single_tuned
from tlsynth.synthesis.decoupling.load import Load
from tlsynth.synthesis.decoupling.problem import Attenuation, Problem
from tlsynth.synthesis.decoupling.search import search
from tlsynth.synthesis.decoupling.window import choose_window
from tlsynth.synthesis.decoupling.wiring import Wiring

__all__ = ["Wishes", "buildable_design"]

_MOST_ANTENNAS = 16  # the lines grow as the square of this, and an iteration's time as its sixth power
_MOST_EFFORT = 1000
_LONGEST_FEED = 36_000  # degrees
_PROMISED_NULL_DB = -50
_WIDEST_LOSSY_REACH = 0.05


@dataclass(frozen=True)
class Wishes:
    """The buildable method's options, as `decouple` describes them, not yet checked."""

    z_min: float | None
    z_max: float | None
    band: Sequence[float] | None
    feed_degrees: float | Sequence[float] | None
    max_lines: int | None
    effort: float
    seed: int
    jobs: int
    scheduler: str | None
    executor: Executor | None
    progress: Callable[[int, int], None] | None


def buildable_design(load: Load, f0: float, z0: float, board: Board | None, wishes: Wishes) -> DesignRecord:
    antennas = load.block.ports
    if antennas > _MOST_ANTENNAS:
        raise InputError(
            f"the buildable method's limit is {_MOST_ANTENNAS} antennas, and the load has {antennas}; "
            "pick some with --ports, or use --method standard"
        )
    window, window_notes = choose_window(wishes.z_min, wishes.z_max, board, f0)
    spec: dict[str, Any] = {
        "method": "buildable",
        "z_min": window[0],
        "z_max": window[1],
        "band_hz": _checked_band(wishes.band, load.block, f0),
        "feed_degrees": _checked_feeds(wishes.feed_degrees, antennas),
        "max_lines": None if wishes.max_lines is None else _whole("the most lines", wishes.max_lines, 1),
        "effort": require_positive("the effort", wishes.effort),
        "seed": _whole("the seed", wishes.seed, 0),
    }
    if spec["effort"] > _MOST_EFFORT:
        raise InputError(
            f"the effort is a multiple of the usual one, up to {_MOST_EFFORT}, not {wishes.effort:g}"
        )
    if (spec["max_lines"] or antennas) < antennas:
        raise InputError(f"--max-lines {wishes.max_lines} is too few: each of {antennas} radios needs a line")

    problem = _problem(load.block, f0, z0, board, spec)
    wiring, warnings = _best_wiring(problem, spec, wishes)
    notes = (*load.notes, *window_notes, *_notes(problem, spec, f0))
    design = DesignRecord(wiring.circuit(f0, z0, window), f0, "decouple", spec, load.name, load=load.block)
    design = replace(design, notes=notes, warnings=(*load.warnings, *warnings))
    if band := spec["band_hz"]:
        sweep = design.sweep
        design = replace(
            design, sweep=Sweep(min(sweep.start, band[0]), max(sweep.stop, band[1]), sweep.points)
        )
    if board is not None:
        design = put_on_board(design, board)
    return replace(design, shortfall="; ".join(_shortfalls(design, load.block, wiring)) or None)


def _whole(what: str, value: Any, least: int) -> int:
    if not is_whole(value) or value < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {value!r:.40}")
    return int(value)


def _checked_band(band: Any, load: Block, f0: float) -> list[float] | None:
    if band is None:
        return None
    if isinstance(band, str) or not np.iterable(band) or len(edges := list(band)) != 2:
        raise InputError("the band must be two frequencies in Hz, the lower first")
    low, high = (require_positive("an edge of the band", edge) for edge in edges)
    load.require_covered([low, high], "the band's edge")
    if not high > low * (1 + 1e-7):
        raise InputError(
            "the band must rise from its lower edge to its upper; for one frequency leave it out"
        )
    if not low <= f0 <= high:
        raise InputError(f"f0 ({format_quantity(f0, 'Hz')}) lies outside the band ({_span(low, high)})")
    return [low, high]


def _checked_feeds(lengths: Any, antennas: int) -> list[float] | None:
    if lengths is None:
        return None
    listed = list(lengths) if np.iterable(lengths) and not isinstance(lengths, str) else [lengths]
    if len(listed) not in (1, antennas):
        raise InputError(f"give one feed length, or one for each of {antennas} antennas, not {len(listed)}")
    degrees = [require_positive("a feed length", length, or_zero=True) for length in listed]
    if odd := [length for length in degrees if length and not 0.01 <= length <= _LONGEST_FEED]:
        raise InputError(f"a feed length is 0, or from 0.01 to {_LONGEST_FEED} degrees at f0, not {odd[0]:g}")
    return degrees * (antennas // len(degrees))


def _problem(load: Block, f0: float, z0: float, board: Board | None, spec: dict[str, Any]) -> Problem:
    weakest, strongest = z0 / spec["z_max"], z0 / spec["z_min"]
    problem = Problem(
        Block(load.frequencies / f0, load.s),
        weakest,
        strongest,
        reach=min(single_tuned(eigenmodes(load, f0).worst_q or 1.0) / 2, 0.15),
        feeds=spec["feed_degrees"] and tuple(np.radians(spec["feed_degrees"]).tolist()),
        max_lines=spec["max_lines"],
    )
    if board is not None and board.is_lossy:
        from tlsynth.lines.etching import attenuation_per_radian

        # The ports' own admittance is there for fixed feeds.
        grid = np.union1d(np.geomspace(weakest / 1.01, strongest * 1.01, 400), [0.9999, 1.0, 1.0001])
        attenuation = Attenuation(grid, attenuation_per_radian(board, z0 / grid, f0))
        # Loss widens every band, so the band is set beforehand and the power in it is what counts.
        band = problem.around_f0(min(problem.reach, _WIDEST_LOSSY_REACH))
        problem = replace(problem, attenuation=attenuation, band=band)
    if spec["band_hz"]:
        problem = replace(problem, band=(spec["band_hz"][0] / f0, spec["band_hz"][1] / f0), has_null=False)
    return problem


def _best_wiring(problem: Problem, spec: dict[str, Any], wishes: Wishes) -> tuple[Wiring, list[str]]:
    """The wiring, and any warning about how it was found."""
    if wishes.executor is not None and (wishes.jobs != 1 or wishes.scheduler is not None):
        raise InputError("give an executor, or jobs or a scheduler, not both")
    best = construct(problem)
    progress = wishes.progress or (lambda done, total: None)
    try:
        with open_executor(wishes.jobs, wishes.scheduler) as own:
            for candidate in search(
                problem, best, spec["effort"], spec["seed"], wishes.executor or own, progress
            ):
                best = candidate.wiring
    except KeyboardInterrupt:
        return best, ["the search was interrupted: this is the best design so far"]
    return best, []


def _notes(problem: Problem, spec: dict[str, Any], f0: float) -> list[str]:
    notes = []
    if problem.wants_shortest:
        notes.append("the data hold one frequency, so this is the shortest network found")
    if problem.attenuation is not None and problem.band is not None:
        low, high = problem.band
        where = "at f0" if low == high else f"from {_span(low * f0, high * f0)}"
        notes.append(
            f"tuned on the lossy lines for the most power into the antennas {where}; "
            "the netlist has that loss, and so this match, only with --lossy"
        )
    if any(spec["feed_degrees"] or ()):
        notes.append(
            "the lines named Tfeed are your own feeds: they are in the netlist, but not in the count"
        )
    return notes


def _shortfalls(design: DesignRecord, load: Block, wiring: Wiring) -> list[str]:
    spec, array, found = design.spec, DecoupledArray(design, load), []
    window = f"lines of {spec['z_min']:.4g} to {spec['z_max']:.4g} ohm"
    if spec["max_lines"] and wiring.count > spec["max_lines"]:
        found.append(
            f"--max-lines {spec['max_lines']} stands in the way: with {window}, "
            f"the fewest found is {wiring.count}"
        )
    if spec["band_hz"]:
        low, high = spec["band_hz"]
        if (worst := array.worst_between(low, high)) > MATCHED:
            band = array.band()
            met = "not met at f0" if band is None else f"met from {_span(band.low, band.high)}"
            found.append(
                f"the worst reflection from {_span(low, high)} is {db(worst):.2f} dB, above -10 dB "
                f"(which is {met}); ask for less band, or allow more than {window}"
            )
    elif (null := db(np.linalg.norm(design.s(design.f0, loaded=True)[0], 2))) > _PROMISED_NULL_DB:
        cause = "the board's loss stands" if design.circuit.is_lossy else f"{window} stand"
        if (accepted := eigenmodes(load, design.f0).efficiency[0]) < 1e-4:
            cause = f"a mode of the load that accepts only {accepted:.1e} of its power stands"
        found.append(f"the null at f0 is {null:.1f} dB, above {_PROMISED_NULL_DB} dB: {cause} in the way")
    return found


def _span(low: float, high: float) -> str:
    return f"{format_quantity(low, 'Hz')} to {format_quantity(high, 'Hz')}"
