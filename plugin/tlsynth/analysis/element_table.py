"""The element table."""

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.circuit import GROUND, Block, Capacitor, CoupledLines, Inductor, Line, Part, Resistor
from tlsynth.circuit.topology import line_role
from tlsynth.design import DesignRecord

__all__ = ["element_table"]

_COLUMNS = (
    Column("name", "Name"),
    Column("kind", "Kind"),
    Column("from", "From"),
    Column("to", "To"),
    Column("z0_ohm", "Impedance", "ohm"),
    Column("length_deg", "Length", "deg"),
    Column("delay_s", "Delay", "s"),
    Column("resistance_ohm", "Resistance", "ohm"),
    Column("inductance_h", "Inductance", "H"),
    Column("capacitance_f", "Capacitance", "F"),
)


def element_table(design: DesignRecord) -> Table:
    """One row per element, with only the columns that some element uses."""
    rows = [{"name": part.name, **_cells(design, part)} for part in design.circuit.parts]
    columns = [c for c in _COLUMNS if c in _COLUMNS[:4] or any(c.key in row for row in rows)]
    has_floating = any(row["kind"] == "floating line" for row in rows)
    note = "A floating line's ends are given as plus, minus." if has_floating else ""
    return Table("elements", "Elements", columns, [[row.get(c.key) for c in columns] for row in rows], note)


def _cells(design: DesignRecord, part: Part) -> dict[str, Value]:
    nets = ["ground" if net == GROUND else net for net in part.nets]
    half = len(nets) // 2
    cells: dict[str, Value] = {"from": ", ".join(nets[:half]), "to": ", ".join(nets[half:])}
    match part.element:
        case Line() as line:
            role = line_role(design.circuit, part)
            if role != "floating line":
                cells = {"from": nets[0], "to": "open" if role == "open stub" else nets[2]}
            sizes = {"z0_ohm": line.z0, "length_deg": line.degrees(design.f0), "delay_s": line.delay}
            return {**cells, "kind": role, **sizes}
        case CoupledLines() as lines:
            modes = lines.modes()[1]
            delay = sum(mode.delay for mode in modes) / len(modes)
            kind = f"{lines.conductors} coupled lines"
            return {**cells, "kind": kind, "length_deg": 360 * design.f0 * delay, "delay_s": delay}
        case Resistor(resistance):
            return {**cells, "kind": "resistor", "resistance_ohm": resistance}
        case Inductor(inductance, loss) if loss and loss.core:
            return {**cells, "kind": "winding on a core", "inductance_h": inductance}
        case Inductor(inductance):
            return {**cells, "kind": "inductor", "inductance_h": inductance}
        case Capacitor(capacitance):
            return {**cells, "kind": "capacitor", "capacitance_f": capacitance}
        case Block() as block:
            return {"kind": f"tabulated {block.ports}-port", "from": ", ".join(nets), "to": "ground"}
    raise TypeError(f"{part.name} is no known element")
