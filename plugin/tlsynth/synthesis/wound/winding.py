"""The short floating lines that transformers, baluns and line dividers are wound from."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Circuit, Inductor, Line, Part
from tlsynth.design import DesignRecord
from tlsynth.lines.cables import Cable, cable_at, wire_pair
from tlsynth.lines.cores import Core, core_named
from tlsynth.synthesis.bought_parts import PartsSpec
from tlsynth.synthesis.request_checks import require_between

__all__ = ["Winder", "Winding", "WoundLine", "winding_of", "wound_lines"]

_FAMILIES = ("transformer", "balun", "divider", "combiner")
_BAND_POINTS = 25
_USUAL_THICKNESS = 2.5e-3  # that of RG-316


@dataclass(frozen=True, kw_only=True)
class Winding(PartsSpec):
    """The length of every line at f0, and the inductance (H) that it offers to common-mode current.

    Each wound family's specification extends this. The other fields are there once they were asked for:
    `length` is in metres, and `measured_hz` is the span of a measured choke.
    """

    f0: float
    degrees: float
    choke: float | None
    core: str | None = None
    turns: int | None = None
    cable: str | None = None
    wire: float | None = None
    spacing: float | None = None
    velocity_factor: float | None = None
    length: float | None = None
    band_hz: list[float] | None = None
    measured_hz: list[float] | None = None

    @property
    def toroid(self) -> Core | None:
        return None if self.core is None else core_named(self.core)

    @property
    def stock(self) -> Cable | None:
        """The cable or the pair that the lines are cut from."""
        if self.wire and self.spacing:
            return wire_pair(self.wire, self.spacing, self.velocity_factor or 1.0, self.f0)
        return None if self.cable is None else cable_at(self.cable, self.f0)

    @property
    def has_real_choke(self) -> bool:
        return self.core is not None or self.measured_hz is not None

    @property
    def has_real_parts(self) -> bool:
        return self.has_real_choke or self.stock is not None

    @property
    def judged_frequencies(self) -> FloatArray:
        """The band, or else f0 alone."""
        if self.band_hz is None:
            return np.array([self.f0])
        return np.union1d(np.geomspace(self.band_hz[0], self.band_hz[1], _BAND_POINTS), self.f0)

    @property
    def shown_span(self) -> tuple[float, float]:
        """The band, or else four octaves about f0."""
        low, high = self.band_hz or (self.f0 / 8, 2 * self.f0)
        first, last = self.measured_hz or (low, high)
        return max(low, first), min(high, last)

    def section(self, core: Core) -> tuple[float, float]:
        """The line's width and thickness. One of unknown size is taken to be thin, and to suit the core."""
        cable, assumed = self.stock, min(_USUAL_THICKNESS, core.inner / 6)
        return (
            (cable.width, cable.thickness)
            if cable and cable.width and cable.thickness
            else (assumed, assumed)
        )


@dataclass(frozen=True)
class Winder:
    """Places the lines that `spec` describes, each with `choke`."""

    spec: Winding
    choke: Inductor | None

    def impedance(self, what: str, given: float | None, usual: float) -> float:
        """A line's impedance: the cable's or the user's, if there is one."""
        if given is not None:
            given = require_between(what, given, usual / 1000, usual * 1000, "ohm")
        if (cable := self.spec.stock) is None:
            return given or usual
        if given is not None:
            raise InputError(f"{cable.name} has its own impedance, {cable.z0:.4g} ohm: leave out {what}")
        return cable.z0

    def add_line(self, circuit: Circuit, z: float, near: tuple[str, str], far: tuple[str, str]) -> None:
        """Place one line between two (plus, minus) pairs, with its choke across the minus conductor."""
        spec, cable = self.spec, self.spec.stock
        line = cable.line(spec.length) if cable and spec.length else Line.of_degrees(z, spec.degrees, spec.f0)
        circuit.add(line, *near, *far)
        if self.choke is not None and near[1] != far[1]:
            circuit.add(self.choke, near[1], far[1])


class WoundLine(NamedTuple):
    """`choke` is None for a line that has none."""

    line: Part
    choke: Part | None

    @property
    def needs_core(self) -> bool:
        """Whether a voltage can lie along its minus conductor."""
        return self.line.nets[1] != self.line.nets[3]


def winding_of(design: DesignRecord) -> Winding | None:
    """None for a design of another family."""
    return Winding.of(design) if design.family in _FAMILIES else None


def wound_lines(circuit: Circuit) -> list[WoundLine]:
    """Each line, with the inductor that was placed next and lies across its minus conductor."""
    lines = []
    for part, after in pairwise([*circuit.parts, None]):
        if part and isinstance(part.element, Line):
            is_choke = after and isinstance(after.element, Inductor) and after.nets == part.nets[1::2]
            lines.append(WoundLine(part, after if is_choke else None))
    return lines
