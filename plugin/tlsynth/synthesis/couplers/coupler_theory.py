"""The couplers' closed forms, from their eigen-networks, and the values that define each design.

Impedances here are in units of z0.
"""

from collections.abc import Callable
from math import atan, log10, sqrt
from typing import Any, TypeVar

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table
from tlsynth.analysis.uses import dividing
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.design import DesignRecord
from tlsynth.synthesis.bought_parts import rating_tables
from tlsynth.synthesis.compliance import coupler_compliance
from tlsynth.synthesis.couplers.coupler_spec import (
    BranchLineSpec,
    CoupledPairSpec,
    CouplerSpec,
    LumpedCouplerSpec,
)
from tlsynth.synthesis.family import ClosedForm, Compliance, Family
from tlsynth.synthesis.network_algebra import (
    WALLS,
    Wall,
    cascade,
    chain_s,
    from_eigenvalues,
    line,
    radians,
    reflection,
    series,
    shunt,
    stub,
)

__all__ = ["FAMILIES"]

Spec = TypeVar("Spec", bound=CouplerSpec)

# The eigenvectors' order is input, through, then the ports beside these on the other rail.
_COUPLED_FAR = (0, 1, 3, 2)


def _eigen_s(quarter: Callable[[Wall, Wall], ComplexArray], order: tuple[int, ...]) -> ComplexArray:
    """`quarter(between, midway)` is the reflection with those walls between the rails and halfway along."""
    s = from_eigenvalues([quarter(between, midway) for between in WALLS for midway in WALLS])
    return s[:, order][:, :, order]


def _branchline(spec: BranchLineSpec, theta: FloatArray) -> ComplexArray:
    sections, z0 = spec.sections, spec.z0

    def quarter(between: Wall, midway: Wall) -> ComplexArray:
        chain = []
        for k in range(sections // 2 + 1):
            halved = 2 if 2 * k == sections else 1  # the wall splits a middle branch lengthwise
            chain.append(stub(line(halved * spec.branch_ohm[k] / z0, theta / 2), between))
            if 2 * k < sections:
                chain.append(line(spec.series_ohm[k] / z0, theta / 2 if 2 * k + 1 == sections else theta))
        return reflection(cascade(*chain), midway)

    return _eigen_s(quarter, _COUPLED_FAR)


def _coupled_line(spec: CoupledPairSpec, theta: FloatArray) -> ComplexArray:
    def quarter(between: Wall, midway: Wall) -> ComplexArray:
        ohms = spec.even_ohm if between == "open" else spec.odd_ohm
        *outer, middle = (z / spec.z0 for z in ohms[: spec.sections // 2 + 1])
        return reflection(cascade(*(line(z, theta) for z in outer), line(middle, theta / 2)), midway)

    return _eigen_s(quarter, (0, 1, 2, 3))


def _lumped_coupler(spec: LumpedCouplerSpec, theta: FloatArray) -> ComplexArray:
    (along, across), ratio = spec.square, theta / (np.pi / 2)

    def quarter(between: Wall, midway: Wall) -> ComplexArray:
        grounded = [b for b, wall in ((along, midway), (across, between)) if wall == "short"]
        capacitors = 2 * ratio * sum(grounded)
        susceptance = capacitors - 1 / np.tan(ratio * atan(1 / (along + across)))
        return reflection(shunt(1j * susceptance), "open")

    return _eigen_s(quarter, _COUPLED_FAR)


def _quadrature(spec: LumpedCouplerSpec, theta: FloatArray) -> ComplexArray:
    (to_ground, across), x = spec.rails, 1j * theta / (np.pi / 2)

    def quarter(between: Wall, midway: Wall) -> ComplexArray:
        bridge = 2 * across * x if between == "short" else np.zeros_like(x)
        return reflection(cascade(shunt(bridge), series(x), shunt((to_ground * x + bridge) / 2)), midway)

    return _eigen_s(quarter, _COUPLED_FAR)


def _ratrace(spec: CouplerSpec, theta: FloatArray) -> ComplexArray:
    """One plane of symmetry: it halves the arm from input to coupled, and the long arm."""
    c = spec.coupled_fraction
    even, odd = (
        chain_s(
            cascade(
                stub(line(1 / sqrt(c), theta / 2), wall),
                line(1 / sqrt(1 - c), theta),
                stub(line(1 / sqrt(c), 3 * theta / 2), wall),
            )
        )
        for wall in WALLS
    )
    return np.block([[even + odd, even - odd], [even - odd, even + odd]]) / 2


def _family(
    title: str, record: type[Spec], theory: Callable[[Spec, FloatArray], ComplexArray], **extras: Any
) -> Family:
    def closed_form(design: DesignRecord, frequencies: FloatArray) -> ClosedForm:
        spec = record.of(design)
        return ClosedForm(frequencies, theory(spec, radians(frequencies, spec.f0)))

    def compliance(design: DesignRecord) -> Compliance:
        spec = record.of(design)
        if isinstance(spec, CoupledPairSpec):
            return coupler_compliance(design, spec.coupling_db, spec.bandwidth, spec.ripple_db or 0.0)
        return coupler_compliance(design, spec.coupling_db)

    return Family(title, "coupler", closed_form, compliance=compliance, **extras)


def _pair_figures(design: DesignRecord) -> list[Figure]:
    spec = CoupledPairSpec.of(design)
    figures = []
    if spec.sections == 1:
        figures += [
            Figure("z_even_ohm", "Even-mode impedance", spec.even_ohm[0], "ohm"),
            Figure("z_odd_ohm", "Odd-mode impedance", spec.odd_ohm[0], "ohm"),
        ]
    if spec.bandwidth is not None:
        note = f"either side of {spec.coupling_db:.4g} dB, over {spec.bandwidth:g} % of f0"
        figures.append(Figure("coupling_ripple_db", "Coupling ripple", spec.ripple_db, "dB", note))
    return figures


def _pair_tables(design: DesignRecord) -> list[Table]:
    spec = CoupledPairSpec.of(design)
    if spec.sections == 1:
        return []
    columns = [
        Column("section", "Section"),
        Column("z_even_ohm", "Even mode", "ohm"),
        Column("z_odd_ohm", "Odd mode", "ohm"),
        Column("coupling_db", "Coupling alone", "dB"),
    ]
    pairs = enumerate(zip(spec.even_ohm, spec.odd_ohm, strict=True), 1)
    rows = [(k, even, odd, -20 * log10(max((even - odd) / (even + odd), 1e-15))) for k, (even, odd) in pairs]
    return [Table("sections", "Quarter-wave sections", columns, rows)]


def _ratings(design: DesignRecord) -> list[Table]:
    return rating_tables(design, np.array([design.f0]), dividing(4, [1, 2]))


FAMILIES = {
    "branchline": _family("Branch-line coupler", BranchLineSpec, _branchline),
    "ratrace": _family("Rat-race coupler", CouplerSpec, _ratrace),
    "coupled-line": _family(
        "Coupled-line coupler", CoupledPairSpec, _coupled_line, figures=_pair_figures, tables=_pair_tables
    ),
    "lumped-coupler": _family(
        "Capacitor-and-stub coupler", LumpedCouplerSpec, _lumped_coupler, tables=_ratings
    ),
    "quadrature": _family("Lumped 90-degree coupler", LumpedCouplerSpec, _quadrature, tables=_ratings),
}
