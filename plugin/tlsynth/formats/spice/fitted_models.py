"""Which rational models stand in for a design's tabulated data, and what they change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.macromodel import Fit, NoPassiveModel, fit_model
from tlsynth.solver.nodal import NodalSystem

__all__ = ["FittedModels", "fit_blocks", "fit_load"]

# A narrow-band network magnifies the error of its load, so a closer fit than usual is tried first.
_LOAD_TOLERANCE = 5e-4
_USUAL_TOLERANCE = 5e-3
_POINTS_COMPARED = 41


@dataclass(frozen=True)
class FittedModels:
    """The fit of each tabulated block by its name in the circuit, and that of the antenna array."""

    design: DesignRecord
    blocks: dict[str, Fit] = field(default_factory=dict)
    load: Fit | None = None

    @property
    def named(self) -> dict[str, Fit]:
        return self.blocks | ({"the antenna array": self.load} if self.load else {})

    @property
    def longest_echo(self) -> float:
        """Seconds that the models' cables can add to a wave's way through the circuit."""
        return float(sum(2 * fit.model.delays.max() for fit in self.named.values()))

    def s(self, frequencies: np.ndarray) -> ComplexArray:
        """S with the models in place of the data, and with the antennas if they have one."""
        system = NodalSystem(self.design.circuit, {fit.data: fit.model for fit in self.blocks.values()})
        return system.sweep(frequencies, self.load.model if self.load else None)

    def notes(self) -> Iterator[str]:
        for name, fit in self.named.items():
            yield f"the model of {name} has {fit.summary()}"
        if self.load or (self.blocks and len(self.design.circuit.parts) > 1):
            yield f"with the models in place of the data, S moves by up to {self._shift():.2g} over the sweep"

    def warnings(self) -> Iterator[str]:
        for name, fit in self.named.items():
            yield from (f"{name}: {warning}" for warning in fit.warnings)

    def _shift(self) -> float:
        loaded = self.load is not None
        sweep = self.design.frequencies(loaded=loaded)
        frequencies = np.append(sweep[:: -(-len(sweep) // _POINTS_COMPARED)], self.design.f0)
        for fit in self.blocks.values():
            frequencies = frequencies[fit.data.covers(frequencies)]
        return float(np.abs(self.s(frequencies) - self.design.s(frequencies, loaded=loaded)).max())


def fit_blocks(design: DesignRecord, *, quick: bool = False) -> FittedModels:
    """Raises `NoPassiveModel`. A `quick` search gives up where it would take more than about a second."""
    fits = {}
    for name, element, _ in design.circuit.parts:
        if isinstance(element, Block):
            outcome = _attempt(element, _USUAL_TOLERANCE, quick)
            if isinstance(outcome, str):
                raise NoPassiveModel(f"{name}: {outcome}" if len(design.circuit.parts) > 1 else outcome)
            fits[name] = outcome
    return FittedModels(design, fits)


def fit_load(models: FittedModels, *, quick: bool = False) -> FittedModels:
    """`models`, with that of the antenna array if the design has one. Raises `NoPassiveModel`."""
    if (load := models.design.load) is None:
        return models
    outcome = _attempt(load, _LOAD_TOLERANCE, True)
    if isinstance(outcome, str):
        outcome = _attempt(load, _USUAL_TOLERANCE, quick)
    if isinstance(outcome, str):
        raise NoPassiveModel(f"the antenna array: {outcome}")
    return FittedModels(models.design, models.blocks, outcome)


@lru_cache(maxsize=16)
def _attempt(data: Block, tolerance: float, quick: bool) -> Fit | str:
    """The fit, or why there is none: a failure is the slow outcome, so it is the one most worth keeping."""
    try:
        return fit_model(data, tolerance, quick=quick)
    except NoPassiveModel as failure:
        return str(failure)
