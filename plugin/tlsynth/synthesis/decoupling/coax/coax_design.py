"""From what the user asks for to a design that is cut from cable."""

from dataclasses import asdict, replace
from math import pi

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Circuit, Element, Line, Loss, Part
from tlsynth.copper.decoupler.routing import OWN_FEED
from tlsynth.design import DesignRecord
from tlsynth.lines.cables import Cable
from tlsynth.synthesis.decoupling.buildable import search_problem
from tlsynth.synthesis.decoupling.coax.cable_search import CableStrategy
from tlsynth.synthesis.decoupling.coax.cable_set import cables_at, nearest_cable, shortest_piece
from tlsynth.synthesis.decoupling.compliance import worst_reflection_db
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.decoupling.load import Load
from tlsynth.synthesis.decoupling.options import BuildableOptions, PartOptions, Workers
from tlsynth.synthesis.decoupling.parts_design import parts_design, with_shortfall
from tlsynth.synthesis.decoupling.search.problem import Attenuation, Curve
from tlsynth.synthesis.decoupling.search.wiring import LONGEST
from tlsynth.synthesis.decoupling.searching import best_found
from tlsynth.synthesis.decoupling.specification import CoaxSpec

__all__ = ["coax_design"]

_NULL = 10 ** (-54 / 20)
_DECIMALS = (0, 1, 2, 3)  # of a millimetre
_SPARE_DB = 3  # what rounding the lengths must leave of the margin to the promised null
_HARMLESS_DB = 0.05
_NOT_MODELLED = (
    "joints, connectors and the fringing at open ends are not modelled: a length is that of the intact "
    "shield, and the cable's own velocity factor should be measured before it is cut"
)


def coax_design(
    load: Load, f0: float, z0: float, options: BuildableOptions, parts: PartOptions, workers: Workers
) -> DesignRecord:
    cables = cables_at(parts.cables, f0)
    window = (cables[0].z0, cables[-1].z0)
    asked = options.checked(load.block, f0, window)
    spec = CoaxSpec(**asdict(asked), cables=parts.cables, power_w=parts.power)
    best, warnings = best_found(_strategy(load.block, f0, z0, spec, cables), spec.effort, spec.seed, workers)
    # A piece of cable may be shorter than the least that `circuit` allows an etched line.
    delays = dict(zip(best.wiring.names, best.wiring.radians / (2 * pi * f0), strict=True))
    ideal = best.wiring.circuit(f0, z0, window).mapped(lambda part: _with_delay(part, delays[part.name]))

    notes = [_NOT_MODELLED]
    if any(spec.feed_degrees or ()):
        notes.append(f"your feeds are taken to lose as much as {nearest_cable(cables, z0).name} per degree")
    if len(cables) < len(set(parts.cables)):
        notes.append("of cables with the same impedance, only the one with the least loss per degree is used")
    design = parts_design(_cut(ideal, cables, None), f0, spec, load, notes, warnings)
    design = _with_round_lengths(design, load.block, ideal, cables, spec)
    if spec.max_lines and best.wiring.count > spec.max_lines:
        shortfall = (
            f"`max_lines={spec.max_lines}` stands in the way: the fewest pieces found is {best.wiring.count}"
        )
        return replace(design, shortfall=shortfall)
    return with_shortfall(design, load.block, "more `effort`, another `seed`, or a `cable` of less loss")


def _strategy(load: Block, f0: float, z0: float, spec: CoaxSpec, cables: list[Cable]) -> CableStrategy:
    problem, admittances = search_problem(load, f0, z0, None, spec), [z0 / cable.z0 for cable in cables]
    problem = replace(problem, attenuation=_attenuation(cables, z0), band=problem.band or (1, 1), null=_NULL)
    shortest = max(2 * pi * f0 * shortest_piece(cable) / cable.speed for cable in cables)
    # Half a wave of choice must remain, or no match could be found at all.
    return CableStrategy(problem, tuple(admittances), min(shortest, LONGEST - pi))


def _attenuation(cables: list[Cable], z0: float) -> Attenuation:
    """Each cable's own at its admittance, with straight lines between. Feeds have the nearest one's."""
    at = {1.0: nearest_cable(cables, z0)} | {z0 / cable.z0: cable for cable in cables}
    knots = sorted(at)
    losses = [at[y].line(at[y].speed / (2 * pi * at[y].frequency)).loss or Loss(1.0) for y in knots]
    grid = np.union1d(knots, np.linspace(knots[0] / 1.01, knots[-1] * 1.01, 100))

    def curve(values: list[float]) -> Curve:
        tabulated: FloatArray = np.interp(grid, knots, values)
        return Curve(grid, tabulated)

    return Attenuation(
        curve([loss.conductor for loss in losses]), curve([loss.dielectric for loss in losses])
    )


def _with_delay(part: Part, delay: float) -> Line:
    assert isinstance(part.element, Line)
    return Line(part.element.z0, delay)


def _cut(ideal: Circuit, cables: list[Cable], decimals: int | None) -> Circuit:
    """Each line as a piece of its cable, a round number of millimetres long."""

    def piece(part: Part) -> Element:
        line = part.element
        assert isinstance(line, Line)
        cable = nearest_cable(cables, line.z0)
        metres = line.delay * cable.speed
        if part.name.startswith(OWN_FEED):
            return replace(line, loss=cable.line(metres).loss)
        if decimals is not None:  # and to no more digits than are printed
            metres = float(f"{round(1e3 * metres, decimals):.5g}") / 1e3 or metres
        return cable.line(metres)

    return ideal.mapped(piece)


def _with_round_lengths(
    design: DesignRecord, load: Block, ideal: Circuit, cables: list[Cable], spec: CoaxSpec
) -> DesignRecord:
    """To the coarsest fraction of a millimetre that keeps the match."""
    exact = worst_reflection_db(design, load)
    limit = max(exact + _HARMLESS_DB, spec.promised_null_db - _SPARE_DB)
    if exact <= db(MATCHED):
        limit = min(limit, float(db(MATCHED)))
    for decimals in _DECIMALS:
        design = replace(design, circuit=_cut(ideal, cables, decimals))
        if worst_reflection_db(design, load) <= limit:
            break
    return design
