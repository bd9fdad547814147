"""A symbol as a box with pins on two sides, in grid steps, for each editor to scale and spell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.flattening import Flat

__all__ = ["Outline", "Pin", "outline", "port_sides"]

_LABEL_LENGTH = 16
_CHARACTERS_PER_STEP = 1.8


@dataclass(frozen=True)
class Pin:
    """`number` is its place among the subcircuit's pins, from 1, and `node` its name there.

    `side` is -1 on the left and 1 on the right. `y` grows downwards from the middle of the box.
    """

    number: int
    node: str
    label: str
    side: int
    y: int


@dataclass(frozen=True)
class Outline:
    """Every text in it is safe in any editor's file. Pins end one step outside the box."""

    name: str
    description: str
    half_width: int
    half_height: int
    pins: list[Pin]


def port_sides(design: DesignRecord) -> tuple[list[int], list[int]]:
    """The ports that belong on the left and on the right of a picture, from the top, counted from 0."""
    names = [port.name for port in design.ports]
    if names == ["input", "through", "coupled", "isolated"]:
        return [0, 3], [1, 2]
    left = (len(names) + 1) // 2
    if design.load is not None:
        left = len(names) - design.load.ports
    elif len(names) > 2 and len({name.rstrip("0123456789") for name in names[1:]}) == 1:
        left = left if names[0][-1].isdigit() else 1  # a divider: one common port and numbered others
    return list(range(left)), list(range(left, len(names)))


def outline(design: DesignRecord, flat: Flat) -> Outline:
    labels = dict(zip(flat.pins, _labels(flat), strict=True))
    left, right = ([pin for k in side for pin in flat.ports[k].pins] for side in port_sides(design))
    places = {
        node: (side, 2 * row - len(nodes) + 1)
        for side, nodes in ((-1, left), (1, right))
        for row, node in enumerate(nodes)
    }
    letters = sum(max((len(labels[node]) for node in nodes), default=0) for nodes in (left, right))
    return Outline(
        flat.name,
        f"tlsynth {_plain(design.family)}, f0 = {format_quantity(design.f0, 'Hz', 9)}",
        max(2, ceil(letters / _CHARACTERS_PER_STEP / 2) + 1),
        max(len(left), len(right)),
        [Pin(k, node, labels[node], *places[node]) for k, node in enumerate(flat.pins, 1)],
    )


def _plain(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", text)[:_LABEL_LENGTH]


def _labels(flat: Flat) -> Sequence[str]:
    """The ports' names, unless making them safe would make two alike: an editor may join such pins."""
    labels = [
        _plain(port.name) + sign for port in flat.ports for sign in (("_p", "_n") if port.pins[1:] else ("",))
    ]
    return labels if len({label.lower() for label in labels}) == len(labels) else flat.pins
