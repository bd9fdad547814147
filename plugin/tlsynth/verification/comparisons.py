"""What a validation sets against ngspice: the netlist to run, and the results to expect of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.formats.design_file import is_design_file, load
from tlsynth.formats.spice.safe_text import identifier
from tlsynth.formats.spice.user_deck import read_deck
from tlsynth.formats.touchstone import read_touchstone
from tlsynth.synthesis.catalogue import family_of
from tlsynth.synthesis.family import ClosedForm, reading_spec
from tlsynth.verification.fixture import Subject
from tlsynth.verification.pins import subject_of

if TYPE_CHECKING:
    import skrf

__all__ = ["DESIGN_TOLERANCE", "Comparison", "comparisons_of"]

DESIGN_TOLERANCE = 1e-9
# The pads of a lossy netlist are exact at f0, and a fit to the loss law elsewhere.
LOSSY_TOLERANCE = 1e-3
# Six significant digits, as most tools write, leave an angle uncertain by nearly this much.
TOUCHSTONE_TOLERANCE = 1e-5

_DECK_SUFFIXES = (".cir", ".lib", ".sub", ".sp", ".spi", ".spice", ".net", ".ckt", ".subckt", ".mod")

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class Comparison:
    """`subject` with `load` attached should give `expected(frequencies)` over `sweep` and at `f0`.

    `tolerance` is for the sweep. At `f0` every netlist is exact, so `DESIGN_TOLERANCE` holds there.
    """

    key: str
    label: str
    subject: Subject
    sweep: FloatArray
    expected: Callable[[FloatArray], ComplexArray]
    tolerance: float
    f0: float | None = None
    load: Block | None = None
    closed_form: Callable[[FloatArray], ClosedForm | None] = lambda frequencies: None
    notes: tuple[str, ...] = ()


def comparisons_of(
    expected: DesignRecord | skrf.Network | FilePath,
    netlist: FilePath | None,
    subcircuit: str | None,
    pins: str | None,
    lossy: bool,
) -> list[Comparison]:
    if netlist is None and (subcircuit or pins):
        raise InputError("`subcircuit` and `pins` describe a deck; give it with `netlist`")
    if isinstance(expected, str | PathLike):
        if Path(expected).suffix.lower() in _DECK_SUFFIXES:
            raise InputError(
                f"{fspath(expected)} looks like a deck; give the expected result first, a design or a "
                "Touchstone file, and the deck with `netlist`"
            )
        if is_design_file(expected):
            expected = load(expected)
    if isinstance(expected, DesignRecord):
        return _of_design(expected, netlist, subcircuit, pins, lossy)

    reading = read_touchstone(expected, z0=None)
    if netlist is None:
        raise InputError("Touchstone data are an expected result; give the deck to check with `netlist`")
    block = reading.block
    if not block.frequencies.any():
        raise InputError("the Touchstone data hold only 0 Hz, where ngspice has no AC solution for a line")
    subject = subject_of(read_deck(netlist, subcircuit), block.z0.tolist(), None, pins)

    def tabulated(frequencies: FloatArray) -> ComplexArray:
        return block.at(np.clip(frequencies, *block.frequencies[[0, -1]]))

    label, notes = "Against the Touchstone data", reading.notes + reading.warnings
    return [
        Comparison("network", label, subject, block.frequencies, tabulated, TOUCHSTONE_TOLERANCE, notes=notes)
    ]


def _of_design(
    design: DesignRecord, netlist: FilePath | None, subcircuit: str | None, pins: str | None, lossy: bool
) -> list[Comparison]:
    if netlist is None:
        subject = Subject.of(design, lossy)
    else:
        deck = read_deck(netlist, subcircuit, identifier(design.name))
        lossy = design.circuit.is_lossy and (lossy or deck.is_lossy_export)
        ports = design.ports
        subject = subject_of(deck, [port.z0 for port in ports], [port.is_floating for port in ports], pins)
    model = design if lossy else design.lossless()
    notes: tuple[str, ...] = ()
    if design.circuit.is_lossy and not lossy:
        notes = ("the netlist is lossless, and was compared with lossless lines",)

    def closed_form(frequencies: FloatArray) -> ClosedForm | None:
        with reading_spec(design), np.errstate(all="ignore"):
            theory = family_of(design).closed_form(model, frequencies)
            if theory is not None and theory.s.shape[1:] != (len(design.ports),) * 2:
                raise ValueError("the number of ports differs")
            if theory is not None and not np.isfinite(theory.s).all():
                raise ValueError("its closed form is not finite")
        return theory

    def comparison(key: str, label: str, loaded: bool) -> Comparison:
        return Comparison(
            key,
            label,
            subject,
            design.frequencies(loaded=loaded),
            partial(model.s, loaded=loaded),
            LOSSY_TOLERANCE if lossy else DESIGN_TOLERANCE,
            design.f0,
            design.load if loaded else None,
            closed_form if not (loaded or lossy) else lambda frequencies: None,
            notes,
        )

    comparisons = [comparison("network", "Lossy network" if lossy else "Network", False)]
    return (
        comparisons
        if design.load is None
        else [*comparisons, comparison("loaded", "With the antennas", True)]
    )
