"""What a validation sets against ngspice: the netlist to run, and the results to expect of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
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
from tlsynth.macromodel import Fit
from tlsynth.synthesis.catalogue import family_of
from tlsynth.synthesis.family import ClosedForm, reading_spec
from tlsynth.verification.fixture import Subject
from tlsynth.verification.pins import subject_of

if TYPE_CHECKING:
    import skrf

__all__ = ["DESIGN_TOLERANCE", "Comparison", "FilePath", "NetlistChoice", "comparisons_of", "opened"]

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


@dataclass(frozen=True)
class NetlistChoice:
    """What to run: a user's deck at `netlist`, or else the design's own export."""

    netlist: FilePath | None = None
    subcircuit: str | None = None
    pins: str | None = None
    lossy: bool = False

    def __post_init__(self) -> None:
        if self.netlist is None and (self.subcircuit or self.pins):
            raise InputError("`subcircuit` and `pins` describe a deck; give it with `netlist`")

    def paired_with(
        self, design: DesignRecord, fits: Mapping[str, Fit] | None = None
    ) -> tuple[Subject, DesignRecord, tuple[str, ...]]:
        """The subcircuit; the design that it should equal, with or without its loss; and notes."""
        lossy = self.lossy
        if self.netlist is None:
            subject = Subject.of(design, lossy, fits)
        else:
            deck = read_deck(self.netlist, self.subcircuit, identifier(design.name))
            lossy = lossy or deck.is_lossy_export
            z0, floating = [port.z0 for port in design.ports], [port.is_floating for port in design.ports]
            subject = subject_of(deck, z0, floating, self.pins)
        if design.circuit.is_lossy and not lossy:
            return (
                subject,
                design.lossless(),
                ("the netlist is lossless, and was compared with lossless lines",),
            )
        return subject, design, ()


def opened(expected: DesignRecord | skrf.Network | FilePath) -> DesignRecord | skrf.Network | FilePath:
    """The design, if `expected` names a design file."""
    if not isinstance(expected, str | PathLike):
        return expected
    if Path(expected).suffix.lower() in _DECK_SUFFIXES:
        raise InputError(
            f"{fspath(expected)} looks like a deck; give the expected result first, a design or a "
            "Touchstone file, and the deck with `netlist`"
        )
    return load(expected) if is_design_file(expected) else expected


def comparisons_of(
    expected: DesignRecord | skrf.Network | FilePath, candidate: NetlistChoice
) -> list[Comparison]:
    if isinstance(expected, DesignRecord):
        return _of_design(expected, candidate)

    reading = read_touchstone(expected, z0=None)
    if candidate.netlist is None:
        raise InputError("Touchstone data are an expected result; give the deck to check with `netlist`")
    block = reading.block
    if not block.frequencies.any():
        raise InputError("the Touchstone data hold only 0 Hz, where ngspice has no AC solution for a line")
    subject = subject_of(
        read_deck(candidate.netlist, candidate.subcircuit), block.z0.tolist(), None, candidate.pins
    )

    def tabulated(frequencies: FloatArray) -> ComplexArray:
        return block.at(np.clip(frequencies, *block.frequencies[[0, -1]]))

    label, notes = "Against the Touchstone data", reading.notes + reading.warnings
    return [
        Comparison("network", label, subject, block.frequencies, tabulated, TOUCHSTONE_TOLERANCE, notes=notes)
    ]


def _of_design(design: DesignRecord, candidate: NetlistChoice) -> list[Comparison]:
    subject, model, notes = candidate.paired_with(design)
    lossy = model.circuit.is_lossy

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
