"""The figures and tables of a wound design."""

from collections.abc import Iterator

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, Value
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Inductor
from tlsynth.design import DesignRecord
from tlsynth.lines.choke_fit import choke_admittance
from tlsynth.synthesis.wound.hazards import CoreState, core_states
from tlsynth.synthesis.wound.performance import performances
from tlsynth.synthesis.wound.winding import Winding, wound_lines

__all__ = ["choke_impedance", "conductor_names", "hottest", "terminal_name", "wound_figures", "wound_tables"]

_ROWS = 5
_FREQUENCY, _LOAD = Column("frequency_hz", "Frequency", "Hz"), Column("load", "Load")
_OF_CORE = [
    Column("core_loss_w", "Core heat", "W"),
    Column("flux_density_t", "Peak flux", "T"),
    Column("temperature_rise_k", "Core warms by", "K"),
]


def choke_impedance(design: DesignRecord, frequencies: FloatArray) -> ComplexArray | None:
    """Of each winding to common-mode current. They are all alike."""
    for _, choke in wound_lines(design.circuit):
        if choke and isinstance(choke.element, Inductor):
            return 1 / choke_admittance(choke.element, frequencies)
    return None


def conductor_names(spec: Winding) -> tuple[str, str]:
    """Of a line's plus and minus conductors."""
    return ("wire A", "wire B") if spec.wire else ("centre", "shield")


def terminal_name(design: DesignRecord, net: str) -> str:
    """What a builder would call `net`."""
    if net == GROUND:
        return "ground"
    names = [
        port.name + (sign if port.is_floating else "")
        for port in design.ports
        for own, sign in zip(port.nets, (" plus", " minus"), strict=False)
        if own == net
    ]
    return " and ".join(names) or f"joint {net}"


def hottest(states: list[CoreState]) -> list[FloatArray | None]:
    """Watts, flux density and rise of whichever core has the most at each frequency."""
    columns = zip(*(state[1:] for state in states), strict=True)
    return [None if values[0] is None else np.max(values, axis=0) for values in columns] or [None] * 3


def wound_figures(design: DesignRecord) -> list[Figure]:
    spec = Winding.of(design)
    figures = []
    if spec.core:
        figures += [Figure("core", "Core", spec.core), Figure("turns", "Turns", spec.turns)]
    if spec.length:
        figures.append(Figure("line_length_m", "Length of each line", _rounded(spec.length), "m"))
    z = choke_impedance(design, np.array([design.f0]))
    if z is None:
        return figures
    if not spec.has_real_choke:
        return [
            *figures,
            Figure("choke_inductance_h", "Choke", spec.choke, "H", "ideal, as there is no core"),
        ]
    if not spec.measured_hz:
        figures.append(Figure("choke_inductance_h", "Choke", spec.choke, "H", "at low frequency"))
    note = f"{z[0].real:.4g} of resistance and {z[0].imag:.4g} of reactance"
    figures.append(
        Figure("common_mode_impedance_ohm", "Common-mode impedance", _rounded(abs(z[0])), "ohm", note)
    )
    cores = _without_empty_columns(_cores(design, spec)).records()
    for column in _OF_CORE:
        if cores and column.key in cores[0]:
            worst = max(cores, key=lambda row: float(row[column.key] or 0))
            note = f"the most at {spec.power:g} W: {worst['line']}, load: {worst['load']}"
            figures.append(Figure(column.key, column.label, worst[column.key], column.unit, note))
    return figures


def wound_tables(design: DesignRecord) -> list[Table]:
    spec = Winding.of(design)
    if not (spec.has_real_parts or spec.band_hz or spec.power):
        return []
    frequencies = np.geomspace(*spec.shown_span, _ROWS)
    frequencies[1:-1] = [
        float(f"{f:.3g}") if frequencies[-1] > 1.2 * frequencies[0] else f for f in frequencies[1:-1]
    ]
    tables = [
        _windings(design, spec),
        _choke(design, frequencies),
        _band(design, frequencies),
        _cores(design, spec),
    ]
    return [_without_empty_columns(table) for table in tables if table.rows]


def _windings(design: DesignRecord, spec: Winding) -> Table:
    columns = [Column("line", "Line"), Column("cable", "Of"), Column("length_m", "Length", "m")]
    columns += [Column("core", "Core"), Column("turns", "Turns")]
    for end in ("start", "finish"):
        for sign, conductor in zip(("plus", "minus"), conductor_names(spec), strict=True):
            columns.append(Column(f"{end}_{sign}", f"{end.capitalize()}: {conductor}"))
    rows = [
        (
            line.name,
            spec.stock.name if spec.stock else None,
            _rounded(spec.length),
            *((spec.core, spec.turns) if choke else (None, None)),
            *(terminal_name(design, net) for net in line.nets),
        )
        for line, choke in wound_lines(design.circuit)
    ]
    note = ""
    if spec.core:
        note = "Each line has its own core. Every pass through the hole is a turn. Lengths include leads."
    return Table("windings", "Windings and their connections", columns, rows, note)


def _choke(design: DesignRecord, frequencies: FloatArray) -> Table:
    z = choke_impedance(design, frequencies)
    rows = [] if z is None else list(_rows(frequencies, np.abs(z), z.real + 0.0, z.imag))
    columns = [
        Column(f"{name.lower()}_ohm", name, "ohm") for name in ("Impedance", "Resistance", "Reactance")
    ]
    return Table("common_mode", "Common-mode impedance of each winding", [_FREQUENCY, *columns], rows)


def _band(design: DesignRecord, frequencies: FloatArray) -> Table:
    columns = [_LOAD, _FREQUENCY, Column("return_loss_db", "Return loss", "dB")]
    columns += [
        Column("insertion_loss_db", "Insertion loss", "dB"),
        Column("amplitude_balance_db", "Balance", "dB"),
    ]
    columns += [Column("phase_balance_deg", "Phase balance", "deg"), *_OF_CORE]
    rows = []
    for p in performances(design, frequencies):
        figures = (p.return_loss_db, p.insertion_loss_db, p.amplitude_balance_db, p.phase_balance_deg)
        rows += [(p.load, *row) for row in _rows(frequencies, *figures, *hottest(core_states(design, p)))]
    notes = ["Balance is that of the currents in the load's two leads."] if design.family == "balun" else []
    if len(design.ports) > 2:
        notes.append("Insertion loss is to all working outputs together.")
    if (power := Winding.of(design).power) and rows[0][-3] is not None:
        notes.append(f"The last columns are of the hottest core, at {power:g} W.")
    return Table("band", "Across the band", columns, rows, " ".join(notes))


def _cores(design: DesignRecord, spec: Winding) -> Table:
    rows: list[tuple[Value, ...]] = []
    for performance in performances(design, spec.judged_frequencies) if spec.power else []:
        for line, *values in core_states(design, performance):
            worst = (None if value is None else _rounded(value.max()) for value in values)
            rows.append((line, performance.load, *worst))
    low, high = (format_quantity(f, "Hz") for f in spec.judged_frequencies[[0, -1]])
    title = f"Each core at {spec.power or 0:g} W, " + (
        f"at {low}" if low == high else f"at worst from {low} to {high}"
    )
    return Table(
        "cores",
        title,
        [Column("line", "Line"), _LOAD, *_OF_CORE],
        rows,
    )


def _rows(frequencies: FloatArray, *columns: FloatArray | None) -> Iterator[tuple[Value, ...]]:
    for k, frequency in enumerate(frequencies):
        yield float(frequency), *(None if column is None else _rounded(column[k]) for column in columns)


def _rounded(value: float | None) -> float | None:
    """No estimate here deserves more digits."""
    return None if value is None else float(f"{round(value, 12) + 0.0:.4g}")


def _without_empty_columns(table: Table) -> Table:
    kept = [k for k in range(len(table.columns)) if any(row[k] is not None for row in table.rows)]
    rows = [[row[k] for k in kept] for row in table.rows]
    return Table(table.key, table.title, [table.columns[k] for k in kept], rows, table.note)
