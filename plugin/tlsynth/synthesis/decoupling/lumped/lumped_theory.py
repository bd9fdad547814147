"""The figures and tables of a decoupler of capacitors and inductors, and whether its parts can be bought."""

from collections import defaultdict
from typing import NamedTuple

from tlsynth.analysis.figures import Column, Figure, Table, Value
from tlsynth.analysis.stress import part_responses
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block, Capacitor, Inductor
from tlsynth.design import DesignRecord
from tlsynth.synthesis.decoupling.lumped.stock import Stock, value_text
from tlsynth.synthesis.decoupling.lumped.trimming import TOLERANCE_PERCENT, Trimming, plan_trimming
from tlsynth.synthesis.decoupling.parts_design import (
    STRESS_COLUMNS,
    power_figures,
    stress_cells,
    stress_frequencies,
    stress_note,
)
from tlsynth.synthesis.decoupling.specification import LumpedSpec
from tlsynth.synthesis.family import Compliance

__all__ = ["bill_of_materials", "lumped_buildable", "lumped_figures", "lumped_tables"]

_MOST_NAMED = 4


class _Value(NamedTuple):
    is_inductor: bool
    number: float

    @property
    def kind(self) -> str:
        return "inductor" if self.is_inductor else "capacitor"

    def text(self, share: float = 1.0, digits: int = 5) -> str:
        return value_text(self.is_inductor, share * self.number, digits)


def lumped_figures(design: DesignRecord, load: Block) -> list[Figure]:
    spec, values = LumpedSpec.of(design), _values(design)
    inductors = sum(value.is_inductor for value in values.values())
    kinds = f"{len(values) - inductors} C and {inductors} L"
    ideal = "the parts are ideal" if spec.q_inductor is None else "at f0"
    return [
        *power_figures(design, load),
        Figure(
            "part_count", "Parts", len(values), "", f"{kinds}, from {spec.series}" if spec.series else kinds
        ),
        Figure("q_inductor", "Q of the inductors", spec.q_inductor, "", ideal),
        Figure("q_capacitor", "Q of the capacitors", spec.q_capacitor, "", ideal),
    ]


def lumped_tables(design: DesignRecord, load: Block) -> list[Table]:
    spec, values = LumpedSpec.of(design), _values(design)
    responses = part_responses(design.circuit, design.f0, load)
    inductors = {name for name, value in values.items() if value.is_inductor}
    trimming = plan_trimming({name: responses[name] for name in values}, inductors)
    tables = [bill_of_materials(design), _trim_table(trimming, values)]
    if stresses := _stresses(design, spec):
        columns = [Column("name", "Name"), Column("value", "Value"), *STRESS_COLUMNS]
        rows: list[list[Value]] = [[name, values[name].text(), *cells] for name, cells in stresses.items()]
        tables.append(Table("stress", f"Each part at {spec.power_w:g} W", columns, rows, stress_note(spec)))
    return tables


def bill_of_materials(design: DesignRecord) -> Table:
    """One row for each value. With a power, it has the ratings that the most stressed such part needs."""
    spec, names = LumpedSpec.of(design), defaultdict(list)
    for name, value in _values(design).items():
        names[value.is_inductor, float(f"{value.number:.5g}")].append(name)
    columns = [
        Column("kind", "Kind"),
        Column("value", "Value"),
        Column("quantity", "Quantity"),
        Column("references", "References"),
        Column("q", "Q"),
    ]
    stresses, rows = _stresses(design, spec), []
    for value in sorted(_Value(*key) for key in names):
        q = spec.q_inductor if value.is_inductor else spec.q_capacitor
        row: list[Value] = [value.kind, value.text(), len(names[value]), " ".join(names[value]), q]
        if stresses:
            row += [max(stresses[name][column] for name in names[value]) for column in (0, 2)]
        rows.append(row)
    if stresses:
        columns += [STRESS_COLUMNS[0], STRESS_COLUMNS[2]]
    return Table("bill_of_materials", "Bill of materials", columns, rows)


def lumped_buildable(design: DesignRecord) -> Compliance:
    spec, values = LumpedSpec.of(design), _values(design)
    stock = Stock(design.f0, design.ports[0].z0, None, None)
    outside = []
    for name, value in values.items():
        low, high = stock.value_range(value.is_inductor)
        if not low * (1 - 1e-9) <= value.number <= high * (1 + 1e-9):
            outside.append(f"{name} ({value.text(digits=3)})")
    span = f"the range that serves at {format_quantity(design.f0, 'Hz')}, {stock.description}"
    if outside:
        more = f" and {len(outside) - _MOST_NAMED} more" if len(outside) > _MOST_NAMED else ""
        advice = '; `method="buildable"` keeps to it' if spec.method == "standard" else ""
        return Compliance(False, f"outside {span}: {', '.join(outside[:_MOST_NAMED])}{more}{advice}")
    if spec.series:
        bought = f"all {len(values)} parts are {spec.series} values inside {span}"
    else:
        search = "`series`" if spec.method == "buildable" else "the buildable method with `series`"
        bought = (
            f"all {len(values)} parts lie inside {span}, but are not standard values ({search} picks those)"
        )
    left_out = "no part is held to a rating, and pads and traces are not modelled, so expect to trim"
    return Compliance(True, f"{bought}; {left_out}")


def _values(design: DesignRecord) -> dict[str, _Value]:
    values = {}
    for name, element, _ in design.circuit.parts:
        if isinstance(element, Inductor):
            values[name] = _Value(True, element.inductance)
        elif isinstance(element, Capacitor):
            values[name] = _Value(False, element.capacitance)
    return values


def _stresses(design: DesignRecord, spec: LumpedSpec) -> dict[str, list[float]]:
    if spec.power_w is None:
        return {}
    responses = part_responses(design.circuit, stress_frequencies(design, spec), design.load)
    return {name: stress_cells(responses[name], spec.power_w) for name in _values(design)}


def _trim_table(trimming: Trimming, values: dict[str, _Value]) -> Table:
    columns = [
        Column("name", "Name"),
        Column("value", "Value"),
        Column("reach", "Either way"),
        Column("error_db", "Error left", "dB"),
    ]
    rows = [
        (name, values[name].text(), values[name].text(reach, 2), level)
        for name, reach, level in trimming.trimmers
    ]
    note = (
        f"Parts of {TOLERANCE_PERCENT} % add a reflection of up to {trimming.untrimmed_db:.1f} dB at f0, "
        "in nine builds of ten. Each row has what is left of it with the parts so far trimmed. Both are "
        "first-order estimates."
    )
    return Table("trim", "Parts to trim, most useful first", columns, rows, note)
