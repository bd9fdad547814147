"""From what the user asks for to a design of capacitors and inductors."""

from dataclasses import replace

import numpy as np

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.synthesis.decoupling.ideal import decoupling_s
from tlsynth.synthesis.decoupling.load import Load
from tlsynth.synthesis.decoupling.lumped.lumped_strategy import LumpedStrategy
from tlsynth.synthesis.decoupling.lumped.lumps import Lumps, pi_lumps
from tlsynth.synthesis.decoupling.lumped.stock import HIGHEST_FREQUENCY, Stock
from tlsynth.synthesis.decoupling.options import MOST_ANTENNAS, BuildableOptions, PartOptions, Workers
from tlsynth.synthesis.decoupling.parts_design import parts_design, with_shortfall
from tlsynth.synthesis.decoupling.search.problem import Problem
from tlsynth.synthesis.decoupling.searching import best_found
from tlsynth.synthesis.decoupling.specification import USUAL_Q_CAPACITOR, USUAL_Q_INDUCTOR, LumpedSpec
from tlsynth.synthesis.decoupling.standard import susceptance_of, v_as_pairs

__all__ = ["lumped_design", "lumped_pi_design"]

# The search aims this far inside its promise. Finer values are bought for a deeper null.
_NULL_DB = {None: -60, "E12": -24, "E24": -26, "E96": -32}
_BAND_POINTS = 41
_NOT_MODELLED = (
    "pads, traces and the parts' own resonances are not modelled: each value is the one that the part must "
    "show at f0, once it is mounted"
)


def lumped_design(
    load: Load, f0: float, z0: float, options: BuildableOptions, parts: PartOptions, workers: Workers
) -> DesignRecord:
    _require_few_antennas(load)
    if f0 > HIGHEST_FREQUENCY:
        raise InputError(
            f'`parts="lumped"` goes up to {format_quantity(HIGHEST_FREQUENCY, "Hz")}: at '
            f'{format_quantity(f0, "Hz")} chip parts are too near their own resonance; use `parts="lines"`'
        )
    asked = options.checked(load.block, f0, (z0, z0))
    spec = replace(
        _specification(parts),
        band_hz=asked.band_hz,
        feed_degrees=asked.feed_degrees,
        effort=asked.effort,
        seed=asked.seed,
    )
    stock = Stock(f0, z0, spec.q_inductor, spec.q_capacitor, spec.series)
    strategy = LumpedStrategy(_problem(load.block, f0, spec), stock)
    best, warnings = best_found(strategy, asked.effort, asked.seed, workers)
    design = parts_design(
        best.wiring.circuit(stock, spec.feed_degrees), f0, spec, load, [_NOT_MODELLED], warnings
    )
    finer = "a finer `series`, " if spec.series in ("E12", "E24") else ""
    remedy = f"{finer}more `effort` or another `seed`: parts of {stock.description} are all that it may use"
    return with_shortfall(design, load.block, remedy)


def lumped_pi_design(load: Load, f0: float, z0: float, v: ComplexArray, parts: PartOptions) -> DesignRecord:
    """The generalised pi. Like the standard method's lines, its parts are ideal until a loss is given."""
    _require_few_antennas(load)
    spec = replace(_specification(parts), method="standard", v=v_as_pairs(v))
    notes = [_NOT_MODELLED]
    if parts.q_inductor is None and parts.q_capacitor is None:
        spec = replace(spec, q_inductor=None, q_capacitor=None)
        notes.append("these parts are ideal; `q_inductor` and `q_capacitor` give them loss")
    n, stock = len(v), Stock(f0, z0, spec.q_inductor, spec.q_capacitor)
    lumps = Lumps.of(n, pi_lumps(susceptance_of(decoupling_s(load.s, v)), range(2 * n)))
    return parts_design(lumps.circuit(stock, None, is_exact=True), f0, spec, load, notes)


def _specification(parts: PartOptions) -> LumpedSpec:
    return LumpedSpec(
        q_inductor=parts.q_inductor or USUAL_Q_INDUCTOR,
        q_capacitor=parts.q_capacitor or USUAL_Q_CAPACITOR,
        series=parts.series,
        power_w=parts.power,
    )


def _require_few_antennas(load: Load) -> None:
    if len(load.s) > MOST_ANTENNAS:
        raise InputError(
            f'`parts="lumped"` takes up to {MOST_ANTENNAS} antennas, and the load has {len(load.s)}; '
            "pick some with `ports`"
        )


def _problem(load: Block, f0: float, spec: LumpedSpec) -> Problem:
    """Its load is seen through the user's feeds, and is sampled only where the network is judged."""
    grid = np.array([f0])
    if spec.band_hz:
        grid = np.linspace(spec.band_hz[0], spec.band_hz[1], _BAND_POINTS)
    passage = np.exp(-1j * np.outer(grid / f0, np.radians(spec.feed_degrees or [0] * load.ports)))
    fed = Block(grid / f0, passage[:, :, None] * load.at(grid) * passage[:, None, :])
    band, null = (grid[0] / f0, grid[-1] / f0), 10 ** (_NULL_DB[spec.series] / 20)
    return Problem(fed, weakest=0, strongest=np.inf, reach=0, band=band, has_null=not spec.band_hz, null=null)
