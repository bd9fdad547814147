"""The buildable method: from what the user asks for to a search, and from its result to a design."""

from dataclasses import replace

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Board, Line, Sweep
from tlsynth.copper.decoupler.routing import EDGE_FEED, Routing
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import put_on_board
from tlsynth.lines.single_strip import chart
from tlsynth.synthesis.decoupling.bandwidth import DecoupledArray
from tlsynth.synthesis.decoupling.delivered_power import delivery, with_loss_warning
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED, eigenmodes, single_tuned
from tlsynth.synthesis.decoupling.load import Load
from tlsynth.synthesis.decoupling.options import BuildableOptions, Workers, frequency_span
from tlsynth.synthesis.decoupling.search.free_form import FreeForm
from tlsynth.synthesis.decoupling.search.problem import Attenuation, Curve, Problem
from tlsynth.synthesis.decoupling.search.rounds import Strategy
from tlsynth.synthesis.decoupling.search.scoring import Candidate
from tlsynth.synthesis.decoupling.search.wiring import Wiring
from tlsynth.synthesis.decoupling.searching import INTERRUPTED, best_found
from tlsynth.synthesis.decoupling.specification import PROMISED_NULL_DB, BuildableSpec
from tlsynth.synthesis.decoupling.window import choose_window

__all__ = ["buildable_design", "search_problem"]

_QUICK_EFFORT, _MOST_ANTENNAS_TO_OFFER = 0.1, 3
_WIDEST_FIRST_REACH = 0.15
_WIDEST_LOSSY_REACH = 0.05
_LOSSY_BAND = 0.6  # of one tuning stage's band: at its edges, reflection costs about what the lines lose
# Radios far apart in a wall are joined only through many rungs, and the last decibels of their null are dear.
_WALL_NULL = 10 ** (-54 / 20)


def buildable_design(
    load: Load, f0: float, z0: float, board: Board | None, options: BuildableOptions, workers: Workers
) -> DesignRecord:
    design = _searched(load, f0, z0, board, options, workers)
    is_free = board is None and options.max_lines is None and INTERRUPTED not in design.warnings
    if is_free and delivery(design, load.block).loses_most_of_the_gain:
        return with_loss_warning(design, load.block, _shorter_network(design, load, z0, options))
    return with_loss_warning(design, load.block)


def _searched(
    load: Load, f0: float, z0: float, board: Board | None, options: BuildableOptions, workers: Workers
) -> DesignRecord:
    window, window_notes = choose_window(options.z_min, options.z_max, board, f0)
    spec, pitch = options.checked(load.block, f0, window), options.checked_pitch(board)
    problem = search_problem(load.block, f0, z0, board, spec)
    strategy = FreeForm(problem) if board is None else _brick_wall(problem, board, f0, z0, pitch)
    best, warnings = best_found(strategy, spec.effort, spec.seed, workers)
    wiring = best.wiring
    warnings += _pitch_warnings(pitch, problem.antennas)
    recorded = spec.plain()
    if board is not None:
        recorded |= Routing(antenna_pitch_m=pitch, straight_lines=wiring.straight_lines).plain()
    design = DesignRecord(
        wiring.circuit(f0, z0, window),
        f0,
        "decouple",
        recorded,
        load.name,
        load=load.block,
        notes=(*load.notes, *window_notes, *_notes(problem, spec, f0, board)),
        warnings=(*load.warnings, *warnings),
    )
    if spec.band_hz:
        (low, high), sweep = spec.band_hz, design.sweep
        design = replace(design, sweep=Sweep(min(sweep.start, low), max(sweep.stop, high), sweep.points))
    if board is not None:
        design = put_on_board(design, board)
    return replace(design, shortfall="; ".join(_shortfalls(design, load.block, spec, wiring, pitch)) or None)


def _shorter_network(design: DesignRecord, load: Load, z0: float, options: BuildableOptions) -> str:
    """The options that give fewer lines and more power. For a small array a quick search tries them."""
    n, effort = load.block.ports, min(options.effort, _QUICK_EFFORT)
    most, offer = delivery(design, load.block).fed[0], "`max_lines` gives a shorter network"
    if n > _MOST_ANTENNAS_TO_OFFER:
        return offer
    try:
        for lines in (n * n, n * n + n):
            asked = replace(options, max_lines=lines, effort=effort)
            shorter = _searched(load, design.f0, z0, None, asked, Workers(1, None, None, None))
            if INTERRUPTED in shorter.warnings:
                break
            if shorter.shortfall is None and (power := delivery(shorter, load.block).fed[0]) > most + 1:
                most = power
                offer = (
                    f"`max_lines={lines}` with `effort={effort:g}` gives a shorter network that delivers "
                    f"{power:.0f} %"
                )
    except KeyboardInterrupt:  # the design itself is complete
        pass
    return offer


def search_problem(load: Block, f0: float, z0: float, board: Board | None, spec: BuildableSpec) -> Problem:
    weakest, strongest = z0 / spec.z_max, z0 / spec.z_min
    problem = Problem(
        Block(load.frequencies / f0, load.s),
        weakest,
        strongest,
        reach=min(single_tuned(eigenmodes(load, f0).worst_q or 1.0) / 2, _WIDEST_FIRST_REACH),
        feeds=None if spec.feed_degrees is None else tuple(np.radians(spec.feed_degrees).tolist()),
        max_lines=spec.max_lines,
    )
    if board is not None and board.is_lossy:
        attenuation = _attenuation(board, f0, z0, problem.admittance_grid)
        # Loss widens every band, so the band is set beforehand and the power in it is what counts.
        band = problem.around_f0(min(_LOSSY_BAND * problem.reach, _WIDEST_LOSSY_REACH))
        problem = replace(problem, attenuation=attenuation, band=band)
    if spec.band_hz:
        low, high = spec.band_hz
        problem = replace(problem, band=(low / f0, high / f0), has_null=False)
    return problem


def _attenuation(board: Board, f0: float, z0: float, grid: FloatArray) -> Attenuation:
    losses = [chart(board, f0).loss(Line(z0 / admittance, 1 / (2 * np.pi * f0))) for admittance in grid]
    conductor, dielectric = np.array([(loss.conductor, loss.dielectric) for loss in losses]).T
    return Attenuation(Curve(grid, conductor), Curve(grid, dielectric), losses[0].roughness)


def _brick_wall(
    problem: Problem, board: Board, f0: float, z0: float, pitch: float | None
) -> Strategy[Candidate]:
    from tlsynth.copper.decoupler.spacing import spacing_on
    from tlsynth.synthesis.decoupling.search.brick_wall import BrickWall
    from tlsynth.synthesis.decoupling.search.wall_search import Site

    site = Site.of(problem, board, f0, z0, spacing_on(board, f0, z0, pitch))
    return BrickWall(replace(problem, null=_WALL_NULL), site)


def _pitch_warnings(pitch: float | None, antennas: int) -> list[str]:
    if pitch is None or antennas == 1:
        return []
    from tlsynth.copper.launches import SMA_PITCH

    if pitch >= SMA_PITCH:
        return []
    return [f"SMA plugs need an `antenna_pitch` of {SMA_PITCH * 1e3:g} mm, so lay this out with bare feeds"]


def _notes(problem: Problem, spec: BuildableSpec, f0: float, board: Board | None) -> list[str]:
    notes = []
    if problem.wants_shortest:
        notes.append("the data hold one frequency, so this is the shortest network found")
    if problem.attenuation is not None and problem.band is not None:
        low, high = problem.band
        where = "at f0" if low == high else f"from {frequency_span(low * f0, high * f0)}"
        notes.append(
            f"tuned on the lossy lines for the most power into the antennas {where}; "
            "the netlist has that loss, and so this match, only with `lossy=True`"
        )
    if board is not None:
        notes.append(
            f"the lines named {EDGE_FEED} run out to the antenna edge; layout draws it all on one layer"
        )
    if any(spec.feed_degrees or ()):
        notes.append(
            "the lines named Tfeed are your own feeds: they are in the netlist, but not in the count"
        )
    return notes


def _shortfalls(
    design: DesignRecord, load: Block, spec: BuildableSpec, wiring: Wiring, pitch: float | None
) -> list[str]:
    array, found = DecoupledArray(design, load), []
    window = f"lines of {spec.z_min:.4g} to {spec.z_max:.4g} ohm"
    if design.board is not None:
        window += (
            " that have room on this board" if pitch is None else " that have room at this `antenna_pitch`"
        )
    if spec.max_lines and wiring.count > spec.max_lines:
        found.append(
            f"`max_lines={spec.max_lines}` stands in the way: with {window}, "
            f"the fewest found is {wiring.count}"
        )
    if spec.band_hz:
        low, high = spec.band_hz
        if (worst := array.worst_between(low, high)) > MATCHED:
            band = array.band()
            met = "not met at f0" if band is None else f"met from {frequency_span(band.low, band.high)}"
            found.append(
                f"the worst reflection from {frequency_span(low, high)} is {db(worst):.2f} dB, above -10 dB "
                f"(which is {met}); ask for less band, or allow more than {window}"
            )
    elif (null := db(np.linalg.norm(design.s(design.f0, loaded=True)[0], 2))) > PROMISED_NULL_DB:
        cause = f"{window} stand"
        if (accepted := eigenmodes(load, design.f0).efficiency[0]) < 1e-4:
            cause = f"a mode of the load that accepts only {accepted:.1e} of its power stands"
        found.append(f"the null at f0 is {null:.1f} dB, above {PROMISED_NULL_DB} dB: {cause} in the way")
        if design.board is not None:
            found[-1] += "; try more `effort`, another `seed` or a thinner `board`"
    return found
