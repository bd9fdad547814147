"""A family's resistors and capacitors: their standard values, and what they must stand at a given power."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from math import sqrt
from typing import Any

import numpy as np

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.analysis.stress import part_responses, require_power
from tlsynth.analysis.uses import OPEN, SHORT, Use, with_each_input_off, with_each_output
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Capacitor, Inductor, Resistor
from tlsynth.design import DesignRecord, Specification
from tlsynth.synthesis.standard_values import nearest_value, require_series

__all__ = ["PartsSpec", "parts_spec", "rating_tables"]


@dataclass(frozen=True, kw_only=True)
class PartsSpec(Specification):
    """`series` names the standard values, and `power` is in watts."""

    series: str | None = None
    power: float | None = None

    def plain(self) -> dict[str, Any]:
        """What was not asked for is left out."""
        unused = {f.name for f in fields(self) if f.default is None and getattr(self, f.name) is None}
        return {key: value for key, value in super().plain().items() if key not in unused}

    def bought(self, value: float) -> float:
        return value if self.series is None else nearest_value(self.series, value)

    def series_notes(self, parts: str) -> tuple[str, ...]:
        if self.series is None:
            return ()
        return (f"The {parts} have {self.series} values, and every figure is that of the values chosen.",)


def parts_spec(series: str | None, power: float | None) -> PartsSpec:
    return PartsSpec(
        series=None if series is None else require_series(series),
        power=None if power is None else require_power(power),
    )


def rating_tables(
    design: DesignRecord, frequencies: FloatArray, normal: Use, as_combiner: Use | None = None
) -> list[Table]:
    """The worst over `frequencies` for each resistor or, if there is none, each coil and capacitor."""
    power = PartsSpec.of(design).power
    if power is None:
        return []
    s, responses = design.s(frequencies), part_responses(design.circuit, frequencies)
    groups: dict[tuple[str, str], Iterable[Use]] = {
        ("", "normal"): [normal],
        ("output_failed_", "output failed"): with_each_output(normal, OPEN, SHORT),
    }
    note = "A failed output is open or shorted, whichever is worse."
    if as_combiner is not None:
        groups["input_failed_", "input failed"] = with_each_input_off(as_combiner, 0, OPEN, SHORT)
        note += " For a failed input the design combines, and the other inputs keep their share of the power."
    waves = [np.array([sqrt(power) * use.waves(s)[0] for use in uses]) for uses in groups.values()]

    names = [name for name, element, _ in design.circuit.parts if isinstance(element, Resistor)]
    shown = {"watts": ("dissipation_w", "Heat", "W")}
    if not names:
        names = [
            name for name, element, _ in design.circuit.parts if isinstance(element, Inductor | Capacitor)
        ]
        shown = {"volts": ("voltage_v", "Rms voltage", "V"), "amperes": ("current_a", "Rms current", "A")}
    columns = [
        Column(prefix + key, f"{label}, {case}", unit)
        for prefix, case in groups
        for key, label, unit in shown.values()
    ]
    rows: list[list[Value]] = []
    for name in names:
        stresses = [responses[name].driven_by(of_group) for of_group in waves]
        rows.append([name, *(float(getattr(stress, what).max()) for stress in stresses for what in shown)])
    return [Table("ratings", f"Parts at {power:g} W", [Column("name", "Name"), *columns], rows, note)]
