"""How a wound design does over frequency, for each way that it may be loaded."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import sqrt
from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.analysis.port_figures import split_balanced_port
from tlsynth.analysis.stress import Stress, part_responses
from tlsynth.analysis.uses import OPEN, SHORT, Use, combining, dividing, with_each_input_off, with_each_output
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Circuit
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import scattering
from tlsynth.synthesis.wound.winding import Winding

__all__ = ["Performance", "normal_use", "performances"]

_WHOLE_LOAD = 1 / 3  # the reflection of the whole load on a port of half its resistance
_NULL = 1e-9


@dataclass(frozen=True)
class Performance:
    """Arrays over `frequencies`. Where several ports could fail, each figure is that of the worst.

    The balance is None where it has no meaning, and `stresses` is empty unless a power was given.
    """

    load: str
    is_fault: bool
    frequencies: FloatArray
    return_loss_db: FloatArray
    insertion_loss_db: FloatArray
    amplitude_balance_db: FloatArray | None
    phase_balance_deg: FloatArray | None
    stresses: dict[str, Stress]


class _Loading(NamedTuple):
    name: str
    uses: Iterable[Use]
    is_fault: bool = False


def normal_use(design: DesignRecord) -> Use:
    return combining([1, -1]) if design.family == "combiner" else dividing(len(design.ports))


def performances(
    design: DesignRecord, frequencies: FloatArray, with_faults: bool = True
) -> list[Performance]:
    """The first is that of the design as its ports describe it."""
    power, found = Winding.of(design).power, []
    for circuit, loadings in _loadings(design):
        s = scattering(circuit, frequencies)
        responses = part_responses(circuit, frequencies) if power else {}
        for name, each_use, is_fault in loadings:
            if is_fault and not with_faults:
                continue
            uses = list(each_use)
            a, b = np.swapaxes([use.waves(s) for use in uses], 0, 1)
            returned, delivered = np.swapaxes([*map(_shares, uses, a, b)], 0, 1)
            stresses = {
                part: Stress(*np.max(response.driven_by(sqrt(power or 0) * a), axis=1))
                for part, response in responses.items()
            }
            if design.family == "balun":
                balance = _leg_balance(b[0] - a[0])
            elif len(design.ports) > 2 and not is_fault:
                balance = _output_balance(s[:, 1:, 0] * ([1, -1] if design.family == "combiner" else 1))
            else:
                balance = (None, None)
            back, lost = (-db(np.sqrt(x)).round(12) + 0.0 for x in (returned.max(0), delivered.min(0)))
            found.append(Performance(name, is_fault, frequencies, back, lost, *balance, stresses))
    return found


def _loadings(design: DesignRecord) -> Iterator[tuple[Circuit, list[_Loading]]]:
    circuit, use = design.circuit, normal_use(design)
    if design.family == "balun":
        yield circuit, [_Loading("floating", [use])]
        both = dividing(3)
        ends = {"minus": {1: _WHOLE_LOAD, 2: SHORT}, "plus": {1: SHORT, 2: _WHOLE_LOAD}}
        grounded = [
            _Loading(f"{end} end grounded", [replace(both, reflections=reflections)], is_fault=True)
            for end, reflections in ends.items()
        ]
        yield split_balanced_port(circuit), [_Loading("centre grounded", [both]), *grounded]
    elif design.family == "transformer":
        yield circuit, [_Loading("grounded", [use])]
    else:
        failed, side = (
            (with_each_input_off, "input") if design.family == "combiner" else (with_each_output, "output")
        )
        faults = [
            _Loading(f"one {side} {state}", failed(use, reflection), is_fault=True)
            for state, reflection in (("open", OPEN), ("shorted", SHORT))
        ]
        yield circuit, [_Loading("matched", [use]), *faults]


def _shares(use: Use, a: ComplexArray, b: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """The parts of the drive that return to their sources, and that stay in the outputs."""
    driven = np.sum(np.abs(use.drive) ** 2)
    returned = np.sum(np.abs(b[:, use.drive != 0]) ** 2, axis=1)
    delivered = np.sum((np.abs(b) ** 2 - np.abs(a) ** 2)[:, list(use.outputs)], axis=1)
    return returned / driven, np.maximum(delivered, 0) / driven


def _leg_balance(currents: ComplexArray) -> tuple[FloatArray | None, FloatArray | None]:
    """Of the currents in the load's two leads. A floating load has no choice but to pass one current."""
    if currents.shape[1] == 2:
        return np.zeros(len(currents)), np.zeros(len(currents))
    plus, minus = currents[:, 1], currents[:, 2]
    if np.abs([plus, minus]).min() < _NULL:
        return None, None
    return db(plus) - db(minus), np.angle(-plus / minus, deg=True)


def _output_balance(waves: ComplexArray) -> tuple[FloatArray, FloatArray]:
    return np.ptp(db(waves), axis=1), np.ptp(np.angle(waves * waves[:, :1].conj(), deg=True), axis=1)
