"""What tuning may move. Parts that mirror each other share their knobs, and so stay equal.

A setting is one number for each knob, and zero is the design as drawn. A step of 0.1 changes an impedance, a
width, a gap or a value by a tenth, and a length by about 9 degrees.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import exp, log
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Board, Capacitor, CoupledLines, Element, Inductor, Line, Part, Resistor, Strips
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.decoupler.routing import EDGE_FEED
from tlsynth.design import DesignRecord
from tlsynth.lines.laminates import process_rules
from tlsynth.lines.single_strip import chart, strip
from tlsynth.synthesis.standard_values import nearest_value

__all__ = ["VALUES", "Knob", "Knobs"]

VALUES: dict[type, str] = {Resistor: "resistance", Inductor: "inductance", Capacitor: "capacitance"}
_FARTHEST = log(2.0)  # no quantity moves by more than this factor
_ABOVE_RULE = 1.002  # so that rounding to the grid cannot break the rule
_SHORTEST_DEGREES = 30


class Knob(NamedTuple):
    """A setting x, from `low` to `high`, multiplies `quantity` by exp(`scale` x) in each of `parts`.

    Of coupled strips, `places` are the widths or the gaps that move together.
    """

    parts: tuple[str, ...]
    quantity: str
    low: float = -_FARTHEST
    high: float = _FARTHEST
    scale: float = 1.0
    places: tuple[int, ...] = ()


@dataclass(frozen=True)
class Knobs:
    design: DesignRecord
    each: tuple[Knob, ...]

    @classmethod
    def of(cls, design: DesignRecord, artwork: Artwork) -> "Knobs":
        groups = {name: group for group in artwork.mirrors for name in group}
        knobs: list[Knob] = []
        for name, element, _ in design.circuit.parts:
            if (group := groups.get(name, (name,)))[0] == name:
                knobs += _knobs_of(group, element, artwork.board, design)
        return cls(design, tuple(knobs))

    def __len__(self) -> int:
        return len(self.each)

    @property
    def bounds(self) -> FloatArray:
        return np.array([[knob.low for knob in self.each], [knob.high for knob in self.each]])

    @property
    def are_parts(self) -> np.ndarray:
        """Which of them are the values of chip parts, and not copper."""
        return np.array([knob.quantity in VALUES.values() for knob in self.each])

    @property
    def series(self) -> str | None:
        """The standard values that the design's parts were chosen from."""
        return self.design.spec.get("series")

    def rounded(self, setting: FloatArray) -> FloatArray:
        """With each part at a standard value, if the design was made of those."""
        rounded, elements = setting.copy(), {part.name: part.element for part in self.design.circuit.parts}
        if series := self.series:
            for k in np.flatnonzero(self.are_parts & (setting != 0)):
                value = getattr(elements[self.each[k].parts[0]], self.each[k].quantity)
                rounded[k] = log(nearest_value(series, value * exp(setting[k])) / value)
        return rounded

    def turned(self, setting: FloatArray) -> DesignRecord:
        """The design to draw. Its coupled strips have their new sizes, but not the matrices of those."""
        factors: dict[str, list[tuple[Knob, float]]] = {}
        for knob, x in zip(self.each, setting, strict=True):
            for name in knob.parts:
                factors.setdefault(name, []).append((knob, exp(knob.scale * x)))

        def moved(part: Part) -> Element:
            element = part.element
            for knob, factor in factors.get(part.name, []):
                element = _scaled(element, knob, factor)
            return element

        return replace(self.design, circuit=self.design.circuit.mapped(moved))


def _knobs_of(group: tuple[str, ...], element: Element, board: Board, design: DesignRecord) -> Iterator[Knob]:
    rules, f0 = process_rules(board), design.f0
    if isinstance(element, Line):
        if not group[0].startswith(EDGE_FEED):  # which ends in a port, and so keeps its impedance
            lowest, highest = chart(board, f0).z_range
            highest = min(highest, float(strip(board, _ABOVE_RULE * rules.width, f0).z0))
            lowest, highest = (
                design.spec.get("z_min", lowest),
                min(design.spec.get("z_max", highest), highest),
            )
            low, high = max(-_FARTHEST, log(lowest / element.z0)), min(_FARTHEST, log(highest / element.z0))
            yield Knob(group, "z0", min(low, 0.0), max(high, 0.0))
        scale = 90 / max(element.degrees(f0), _SHORTEST_DEGREES)
        yield Knob(group, "delay", -_FARTHEST / scale, max(_FARTHEST, _FARTHEST / scale), scale)
    elif isinstance(element, CoupledLines):
        assert element.strips is not None
        yield Knob(group, "length")
        for quantity, finest in (("widths", rules.width), ("gaps", rules.gap)):
            sizes = getattr(element.strips, quantity)
            for size in dict.fromkeys(sizes):
                places = tuple(k for k, other in enumerate(sizes) if other == size)
                low = max(-_FARTHEST, min(0.0, log(_ABOVE_RULE * finest / size)))
                yield Knob(group, quantity, low, places=places)
    else:
        farthest = _FARTHEST if isinstance(element, Resistor) else 2 * _FARTHEST  # pads add to small parts
        yield Knob(group, VALUES[type(element)], -farthest, farthest)


def _scaled(element: Element, knob: Knob, factor: float) -> Element:
    if not knob.places:
        return replace(element, **{knob.quantity: getattr(element, knob.quantity) * factor})  # type: ignore[type-var]
    assert isinstance(element, CoupledLines) and isinstance(element.strips, Strips)
    sizes = getattr(element.strips, knob.quantity)
    sizes = tuple(size * factor if k in knob.places else size for k, size in enumerate(sizes))
    return replace(element, strips=replace(element.strips, **{knob.quantity: sizes}))
