"""The cut list and the figures of a decoupler of cable, and whether it can be built."""

from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, Value, db
from tlsynth.analysis.stress import PartResponse, part_responses
from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import GROUND, Block, Line, Part
from tlsynth.circuit.topology import line_role
from tlsynth.copper.decoupler.routing import OWN_FEED
from tlsynth.design import DesignRecord
from tlsynth.lines.cables import Cable
from tlsynth.synthesis.decoupling.coax.cable_set import cables_at, nearest_cable, shortest_piece
from tlsynth.synthesis.decoupling.parts_design import (
    STRESS_COLUMNS,
    power_figures,
    stress_cells,
    stress_frequencies,
    stress_note,
)
from tlsynth.synthesis.decoupling.specification import CoaxSpec
from tlsynth.synthesis.family import Compliance

__all__ = ["coax_buildable", "coax_figures", "coax_tables", "cut_list"]

_PLACES = np.linspace(0, 1, 181)  # along a piece, where its standing wave is sampled
_ENDS = {"open stub": "open", "shorted stub": "short"}


class _Piece(NamedTuple):
    part: Part
    line: Line
    cable: Cable

    @property
    def metres(self) -> float:
        return self.line.delay * self.cable.speed


def coax_figures(design: DesignRecord, load: Block) -> list[Figure]:
    pieces = _pieces(design)
    metres = sum(piece.metres for piece in pieces)
    return [
        *power_figures(design, load),
        Figure("line_count", "Pieces of cable", len(pieces)),
        Figure("total_length_m", "Total length", round(metres, 6), "m"),
    ]


def coax_tables(design: DesignRecord, load: Block) -> list[Table]:
    spec, tables = CoaxSpec.of(design), [cut_list(design), _cable_table(design)]
    if stresses := _stresses(design, spec):
        columns = [Column("name", "Name"), *STRESS_COLUMNS]
        rows: list[list[Value]] = [[name, *cells] for name, cells in stresses.items()]
        note = f"{stress_note(spec)} Voltage and current are at the crests of the standing wave."
        tables.append(Table("stress", f"Each piece at {spec.power_w:g} W", columns, rows, note))
    return tables


def cut_list(design: DesignRecord) -> Table:
    columns = [
        Column("name", "Name"),
        Column("cable", "Cable"),
        Column("length_mm", "Length", "mm"),
        Column("from", "From"),
        Column("to", "To"),
        Column("error_per_mm_db", "1 mm off reflects", "dB"),
    ]
    responses, rows = part_responses(design.circuit, design.f0, design.load), []
    for piece in _pieces(design):
        name, _, (near, _, far, _) = piece.part
        far = _ENDS.get(line_role(design.circuit, piece.part), "ground" if far == GROUND else far)
        error = _error_per_millimetre(piece, responses[name], design.f0)
        rows.append((name, piece.cable.name, round(1e3 * piece.metres, 3), near, far, round(error, 1)))
    note = (
        "Centre conductors with the same name are joined, and so are their shields. The last column is at f0."
    )
    return Table("cut_list", "Cut list", columns, rows, note)


def coax_buildable(design: DesignRecord) -> Compliance:
    spec, pieces = CoaxSpec.of(design), _pieces(design)
    stresses, obstacles = _stresses(design, spec), []
    for piece in pieces:
        name, cable = piece.part.name, piece.cable
        if piece.metres < shortest_piece(cable) * (1 - 1e-6):
            least = f"{1e3 * shortest_piece(cable):g} mm"
            obstacles.append(
                f"{name} is {1e3 * piece.metres:.3g} mm long, and {cable.name} needs {least} for its joints"
            )
        if stresses and cable.volts and (volts := stresses[name][1]) > cable.volts:
            obstacles.append(
                f"{name} carries {volts:g} V rms, and {cable.name} is rated for {cable.volts:g} V"
            )
    if obstacles:
        more = f"; and {len(obstacles) - 3} more" if len(obstacles) > 3 else ""
        return Compliance(False, "; ".join(obstacles[:3]) + more)
    shortest = 1e3 * min(piece.metres for piece in pieces)
    sentence = f"each of the {len(pieces)} pieces is long enough to joint, the shortest at {shortest:.4g} mm"
    if stresses and all(piece.cable.volts for piece in pieces):
        sentence += f", and within its voltage rating at {spec.power_w:g} W (heating is not judged)"
    return Compliance(True, f"{sentence}; joints are not modelled, so cut long and trim")


def _pieces(design: DesignRecord) -> list[_Piece]:
    cables = cables_at(CoaxSpec.of(design).cables, design.f0)
    return [
        _Piece(part, part.element, nearest_cable(cables, part.element.z0))
        for part in design.circuit.parts
        if isinstance(part.element, Line) and not part.name.startswith(OWN_FEED)
    ]


def _cable_table(design: DesignRecord) -> Table:
    columns = [
        Column("cable", "Cable"),
        Column("z0_ohm", "Impedance", "ohm"),
        Column("velocity_factor", "Velocity factor"),
        Column("loss_db_per_m", "Loss at f0", "dB/m"),
        Column("length_mm", "Needed", "mm"),
    ]
    pieces, rows = _pieces(design), []
    for cable in cables_at(CoaxSpec.of(design).cables, design.f0):
        metres = sum(piece.metres for piece in pieces if piece.cable == cable)
        rows.append(
            (cable.name, cable.z0, cable.velocity_factor, round(cable.db_per_metre, 4), round(1e3 * metres))
        )
    return Table("cables", "Cables", columns, rows)


def _propagation(line: Line, frequencies: list[float]) -> ComplexArray:
    """Of the whole line, at each frequency."""
    nepers = line.loss.complex_nepers(frequencies) if line.loss else 0
    return 2j * np.pi * np.array(frequencies) * line.delay + nepers


def _error_per_millimetre(piece: _Piece, response: PartResponse, f0: float) -> float:
    """In dB. A little more line adds a series impedance and a shunt admittance, wherever it is put."""
    v, i, z0 = response.voltage[0, 0], response.current[0, 0], piece.line.z0
    propagation = _propagation(piece.line, [f0])[0] * 1e-3 / piece.metres
    return float(db(np.linalg.norm(propagation / 2 * (np.outer(v, v) / z0 - np.outer(i, i) * z0), 2)))


def _stresses(design: DesignRecord, spec: CoaxSpec) -> dict[str, list[float]]:
    if spec.power_w is None:
        return {}
    frequencies, stresses = stress_frequencies(design, spec), {}
    responses = part_responses(design.circuit, frequencies, design.load)
    for (name, *_), line, _ in _pieces(design):
        v, i = responses[name].voltage[:, :1], responses[name].current[:, :1]
        turn = np.multiply.outer(_propagation(line, frequencies), _PLACES)[..., None]
        cosh, sinh = np.cosh(turn), np.sinh(turn)
        along = PartResponse(v * cosh - i * line.z0 * sinh, i * cosh - v / line.z0 * sinh)
        # The crests may lie inside the piece; its heat is what enters at both ends.
        stresses[name] = [
            *stress_cells(along, spec.power_w)[:3],
            stress_cells(responses[name], spec.power_w)[3],
        ]
    return stresses
