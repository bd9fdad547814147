"""What is mounted on the board, as tables: the bill of materials and the bond wires."""

from math import dist

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Inductor, Resistor
from tlsynth.copper.artwork import Artwork, ChipPart

__all__ = ["bill_of_materials", "kind_and_value", "marking", "wire_table"]

_UNITS = {"resistor": "ohm", "inductor": "H", "capacitor": "F"}


def kind_and_value(chip: ChipPart) -> tuple[str, float]:
    """The value is in ohms, henries or farads."""
    if isinstance(chip.element, Resistor):
        return "resistor", chip.element.resistance
    if isinstance(chip.element, Inductor):
        return "inductor", chip.element.inductance
    return "capacitor", chip.element.capacitance


def marking(chip: ChipPart) -> str:
    """The value as people write it, such as `1.5 pF`."""
    kind, value = kind_and_value(chip)
    return format_quantity(value, _UNITS[kind], 4)


def bill_of_materials(artwork: Artwork) -> Table:
    """One row for each chip part, with the place of its middle."""
    columns = [Column(key, key) for key in ("name", "kind", "value", "unit", "text", "package", "x_m", "y_m")]
    rows: list[list[Value]] = []
    for chip in artwork.parts:
        kind, value = kind_and_value(chip)
        middle = (round((first + second) / 2, 9) for first, second in zip(*chip.pads, strict=True))
        rows.append([chip.name, kind, value, _UNITS[kind], marking(chip), chip.package, *middle])
    return Table("parts", "Parts", columns, rows)


def wire_table(artwork: Artwork) -> Table:
    labels = {"x1": "From x", "y1": "From y", "x2": "To x", "y2": "To y", "span": "Span"}
    labels |= {"diameter": "Diameter", "height": "Loop height"}
    columns = [Column("wire", "Wire"), *(Column(f"{key}_m", label, "m") for key, label in labels.items())]
    rows = [
        [number, *wire.ends[0], *wire.ends[1], dist(*wire.ends), wire.diameter, wire.height]
        for number, wire in enumerate(artwork.wires, 1)
    ]
    return Table("bond_wires", "Bond wires", columns, rows)
