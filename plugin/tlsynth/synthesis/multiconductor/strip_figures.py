"""The figures, tables and closed form of each family of coupled strips.

They are read from the circuit, so they stay true of a design file that has been edited.
"""

from tlsynth.analysis.figures import Figure, Table, db
from tlsynth.circuit import CoupledLines, Part
from tlsynth.design import DesignRecord
from tlsynth.lines.coupled_strips import quasi_static_limit
from tlsynth.synthesis.compliance import (
    at_least,
    band_frequencies,
    coupler_compliance,
    judge,
    loss_requirement,
)
from tlsynth.synthesis.family import Compliance, Family
from tlsynth.synthesis.multiconductor.passband import band_figures, band_shortfall
from tlsynth.synthesis.multiconductor.strip_spec import DcBlockSpec, InterdigitalSpec
from tlsynth.synthesis.multiconductor.strip_tables import bond_table, matrix_table, mode_tables, strip_table
from tlsynth.synthesis.multiconductor.telegrapher import closed_form

__all__ = ["FAMILIES"]

_EDGE_SLACK = 0.01  # loss moves the reflection at the edges a little


def _sections(design: DesignRecord) -> list[tuple[Part, CoupledLines]]:
    return [(part, part.element) for part in design.circuit.parts if isinstance(part.element, CoupledLines)]


def _size_figures(design: DesignRecord) -> list[Figure]:
    figures = []
    for _, lines in _sections(design)[:1]:
        if lines.strips and design.board:
            finest = min(lines.strips.widths + lines.strips.gaps)
            limit = quasi_static_limit(lines.strips, design.board)
            figures += [
                Figure("length_m", "Length", lines.length, "m"),
                Figure("finest_feature_m", "Finest width or gap", finest, "m"),
                Figure("quasi_static_limit_hz", "Quasi-static limit", float(f"{limit:.2g}"), "Hz"),
            ]
    return figures


def _line_tables(design: DesignRecord) -> list[Table]:
    tables = []
    for part, lines in _sections(design)[:1]:
        tables += (
            strip_table(part, lines) + matrix_table(lines) + mode_tables(lines, design.f0, per_line=True)
        )
    return tables


def _finger_tables(design: DesignRecord) -> list[Table]:
    tables = []
    for part, lines in _sections(design)[:1]:
        tables += strip_table(part, lines) + bond_table(part, lines, {port.plus for port in design.ports})
        tables += mode_tables(lines, design.f0, per_line=lines.conductors == 2)
    return tables


def _block_figures(design: DesignRecord) -> list[Figure]:
    return band_figures(design) + _size_figures(design)


def _coupler_compliance(design: DesignRecord) -> Compliance:
    return coupler_compliance(design, InterdigitalSpec.of(design).coupling_db)


def _block_compliance(design: DesignRecord) -> Compliance:
    if missed := band_shortfall(design):  # it finds the notches that samples would step over
        return Compliance(False, missed)
    spec = DcBlockSpec.of(design)
    s = design.s(band_frequencies(design.f0, spec.bandwidth_percent))
    match = at_least("return loss", s[:, 0, 0], float(-db(spec.edge + _EDGE_SLACK)))
    return judge([match, loss_requirement(s)], spec.bandwidth_percent)


FAMILIES = {
    "lines": Family("Coupled lines", "multiport", closed_form, _size_figures, _line_tables),
    "interdigital": Family(
        "Interdigital coupler", "coupler", closed_form, _size_figures, _finger_tables, _coupler_compliance
    ),
    "coupled-strips": Family(
        "Coupled-line coupler", "coupler", closed_form, _size_figures, _finger_tables, _coupler_compliance
    ),
    "dc-block": Family(
        "Interdigital DC block", "two_port", closed_form, _block_figures, _finger_tables, _block_compliance
    ),
}
