"""What to etch and bond, and the matrices and modes that result."""

from collections import defaultdict
from itertools import combinations_with_replacement, pairwise

import numpy as np

from tlsynth.analysis.figures import Column, Table, Value
from tlsynth.circuit import CoupledLines, Part
from tlsynth.lines.etching import UNTUNED
from tlsynth.lines.modes import Modes

__all__ = ["bond_table", "matrix_table", "mode_tables", "strip_table"]


def strip_table(part: Part, lines: CoupledLines) -> list[Table]:
    if lines.strips is None:
        return []
    columns = [Column("strip", "Strip"), Column("width_m", "Width", "m"), Column("gap_m", "Gap to next", "m")]
    columns += [Column("length_m", "Length", "m"), Column("near", "Near end"), Column("far", "Far end")]
    gaps, n = [*lines.strips.gaps, None], lines.conductors
    rows = [
        (k + 1, width, gaps[k], lines.length, part.nets[k], part.nets[n + k])
        for k, width in enumerate(lines.strips.widths)
    ]
    return [Table("strips", "Strips, in order across the board", columns, rows, UNTUNED)]


def bond_table(part: Part, lines: CoupledLines, fed: set[str]) -> list[Table]:
    """A link between each two strips that share a net at one end. `fed` are the ports' nets.

    Where the other side is open at that end, the fed side's strips are joined by etched metal instead.
    """
    if lines.strips is None:
        return []
    widths, gaps, n = lines.strips.widths, lines.strips.gaps, lines.conductors
    centres = np.cumsum([0, *(np.add(widths[:-1], gaps))]) + np.array(widths) / 2
    rows: list[tuple[Value, ...]] = []
    for end, nets in (("near", part.nets[:n]), ("far", part.nets[n:])):
        joined = defaultdict(list)
        for strip, net in enumerate(nets):
            joined[net].append(strip)
        for net, strips in joined.items():
            if net not in fed or set(nets) <= fed:
                rows += [
                    (end, a + 1, b + 1, float(centres[b] - centres[a]), net) for a, b in pairwise(strips)
                ]
    columns = [Column("end", "End"), Column("from_strip", "From strip"), Column("to_strip", "To strip")]
    columns += [Column("span_m", "Span", "m"), Column("net", "Net")]
    note = "Spans are from centre to centre. The model takes each wire as a short circuit."
    return [Table("bond_wires", "Bond wires", columns, rows, note)] if rows else []


def matrix_table(lines: CoupledLines) -> list[Table]:
    columns = [Column("row", "Row"), Column("column", "Column")]
    columns += [
        Column("inductance_h_per_m", "L per metre", "H"),
        Column("capacitance_f_per_m", "C per metre", "F"),
    ]
    rows = [
        (row + 1, column + 1, lines.inductance[row][column], lines.capacitance[row][column])
        for row, column in combinations_with_replacement(range(lines.conductors), 2)
    ]
    return [Table("matrices", "Inductance and Maxwell capacitance", columns, rows, "Both are symmetric.")]


def mode_tables(lines: CoupledLines, f0: float, *, per_line: bool) -> list[Table]:
    modes = Modes.of(lines.inductance, lines.capacitance)
    columns = [Column("mode", "Mode"), Column("eps_eff", "Effective permittivity")]
    columns += [Column("delay_s", "Delay", "s"), Column("length_deg", "Length at f0", "deg")]
    delays = (modes.delays * lines.length).tolist()
    rows = [(k + 1, float(modes.eps_eff[k]), delay, 360 * f0 * delay) for k, delay in enumerate(delays)]
    tables = [Table("modes", "Modes, slowest first", columns, rows)]
    if per_line:
        columns = [Column("mode", "Mode"), Column("line", "Line"), Column("voltage_v", "Voltage", "V")]
        columns += [Column("current_a", "Current", "A"), Column("impedance_ohm", "Impedance", "ohm")]
        volts, amps, ohms = (array.T.tolist() for array in (modes.voltages, modes.currents, modes.impedances))
        entries = [
            (mode + 1, line + 1, round(volts[mode][line], 9) + 0.0, round(amps[mode][line], 12) + 0.0, z)
            for mode, row in enumerate(ohms)
            for line, z in enumerate(row)
        ]
        note = "A mode has no impedance on a line where it has no voltage or no current."
        tables.append(Table("mode_lines", "Each mode on each line", columns, entries, note))
    return tables
