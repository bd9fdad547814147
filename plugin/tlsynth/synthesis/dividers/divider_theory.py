"""The dividers' figures, and their closed forms from one even-mode two-port and one odd-mode reflection."""

from math import sqrt

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, db
from tlsynth.analysis.port_figures import output_leak
from tlsynth.analysis.uses import combining
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.design import DesignRecord
from tlsynth.synthesis.bought_parts import rating_tables
from tlsynth.synthesis.compliance import (
    Requirement,
    at_least,
    band_frequencies,
    judge,
    loss_requirement,
    near,
)
from tlsynth.synthesis.dividers.divider_spec import (
    ArmsSpec,
    CombinerSpec,
    GyselSpec,
    LineDividerSpec,
    TreeSpec,
    TreeStage,
    WilkinsonSpec,
)
from tlsynth.synthesis.family import ClosedForm, Compliance, Family
from tlsynth.synthesis.network_algebra import (
    cascade,
    chain_s,
    join,
    line,
    radians,
    reflection,
    series,
    shunt,
    star_s,
    stub,
)
from tlsynth.synthesis.wound.hazards import wound_buildable
from tlsynth.synthesis.wound.performance import normal_use
from tlsynth.synthesis.wound.tables import wound_figures, wound_tables
from tlsynth.synthesis.wound.winding import Winding

__all__ = ["FAMILIES", "wound_requirements"]

_SPLIT_SLACK_DB = 0.5
_RATING_STRIDE = 20  # heat changes slowly, so few of a band's frequencies will do


def _with_output_steps(
    spec: ArmsSpec, theta: FloatArray, even: ComplexArray, odd: ComplexArray
) -> ComplexArray:
    """From the prototype arm's even chain (common end first) and odd chain (output end first)."""
    level, shares = spec.level_ohm, spec.shares
    s = star_s(chain_s(even, spec.z0, level), reflection(odd, "short", level), np.sqrt(shares))
    if not spec.output_ohm:
        return s
    steps = [
        chain_s(cascade(*(line(z, theta) for z in ohms)), level / share, spec.z0)
        for ohms, share in zip(spec.output_ohm, shares, strict=True)
    ]
    return join([s, *steps], [(1, 3), (2, 5)], [0, 4, 6])


def _wilkinson_s(spec: WilkinsonSpec, frequencies: FloatArray) -> ComplexArray:
    theta = radians(frequencies, spec.f0)
    lines = [line(z, theta) for z in spec.arm_ohm]
    loaded = [shunt(1 / r) @ section for r, section in zip(spec.isolation_ohm, lines, strict=True)]
    return _with_output_steps(spec, theta, cascade(*lines), cascade(*loaded[::-1]))


def _wilkinson(design: DesignRecord, frequencies: FloatArray) -> ClosedForm:
    return ClosedForm(frequencies, _wilkinson_s(WilkinsonSpec.of(design), frequencies))


def _tree(design: DesignRecord, frequencies: FloatArray) -> ClosedForm:
    spec = TreeSpec.of(design)
    stages = iter(spec.stages)

    def from_stage(stage: TreeStage) -> ComplexArray:
        s = _wilkinson_s(stage.divider, frequencies)
        for ways, degrees in zip(stage.ways, stage.join_degrees, strict=True):
            branch = chain_s(line(1, radians(frequencies, spec.f0, degrees)))
            if ways > 1:
                branch = _behind_second_port(branch, from_stage(next(stages)))
            s = _behind_second_port(s, branch)
        return s

    return ClosedForm(frequencies, from_stage(next(stages)))


def _behind_second_port(front: ComplexArray, back: ComplexArray) -> ComplexArray:
    """`back` fed from the second port of `front`. Its outputs come after those that `front` has left."""
    joint, ports = front.shape[-1], front.shape[-1] + back.shape[-1]
    return join([front, back], [(1, joint)], [port for port in range(ports) if port not in (1, joint)])


def _gysel(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    spec = GyselSpec.of(design)
    if spec.series and spec.split_db:  # the two loads are rounded by different factors
        return None
    load = spec.bought(spec.level_ohm * spec.ways) / spec.ways if spec.series else spec.level_ohm
    theta, level = radians(frequencies, spec.f0), spec.level_ohm
    arm = line(spec.arm_ohm[0], theta)
    to_star = cascade(line(level, theta), shunt(1 / load), line(spec.star_ohm, theta))
    even, odd = arm @ stub(to_star, "open"), stub(to_star, "short") @ arm
    return ClosedForm(frequencies, _with_output_steps(spec, theta, even, odd))


def _divider(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    spec = LineDividerSpec.of(design)
    if spec.choke is not None:  # a choke on one conductor spoils the symmetry
        return None
    ways, theta = spec.ways, radians(frequencies, spec.f0, spec.degrees)
    load = ways * spec.z0
    z = spec.line_ohm / load
    if ways == 2:  # the one line is driven from both ends, so each output sees half of it
        theta = theta / 2
        odd = stub(line(z, theta), "open") @ shunt(2 * load / spec.bought(2 * load))
    else:
        odd = line(z, theta) @ shunt(load / spec.bought(load))
    even = chain_s(series(1j * z * np.tan(theta)))
    return ClosedForm(frequencies, star_s(even, reflection(odd, "open"), np.full(ways, 1 / sqrt(ways))))


def _combiner(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    spec = CombinerSpec.of(design)
    if spec.choke is not None:
        return None
    theta = radians(frequencies, spec.f0, spec.degrees)
    half_hybrid = line(spec.hybrid_ohm / spec.z0, theta / 2)
    opposed = chain_s(line(spec.balun_ohm / (2 * spec.z0), theta) @ stub(half_hybrid, "open"))
    resistor = 2 * spec.bought(spec.z0 / 2) / spec.z0
    alike = reflection(series(half_hybrid[:, 0, 1] / half_hybrid[:, 1, 1] + resistor), "short")
    return ClosedForm(frequencies, star_s(opposed, alike, np.array([1, -1]) / sqrt(2)))


def _wound_figures(design: DesignRecord) -> list[Figure]:
    common, branch = design.ports[:2]
    return [
        Figure("common_impedance_ohm", "Common port", common.z0, "ohm"),
        Figure("branch_impedance_ohm", "Each other port", branch.z0, "ohm"),
        *wound_figures(design),
    ]


def _tree_figures(design: DesignRecord) -> list[Figure]:
    spec = TreeSpec.of(design)
    return [
        Figure("stage_count", "Two-way stages", len(spec.stages)),
        Figure("path_length_deg", "Path to each output", spec.path_degrees, "deg"),
    ]


def _tree_tables(design: DesignRecord) -> list[Table]:
    columns = [
        Column("input", "From"),
        Column("split", "Power split"),
        Column("parts", "Parts"),
        Column("joins", "Joining lines"),
    ]
    rows = [
        (
            stage.input,
            "{}:{}".format(*stage.ways),
            ", ".join(stage.parts),
            ", ".join(filter(None, stage.joins)) or None,
        )
        for stage in TreeSpec.of(design).stages
    ]
    return [Table("stages", "Stages", columns, rows), *_ratings(design)]


def _ratings(design: DesignRecord, frequencies: FloatArray | None = None) -> list[Table]:
    normal = normal_use(design)
    as_combiner = normal if design.family == "combiner" else combining(design.s(design.f0)[0, 1:, 0].conj())
    if frequencies is None:
        frequencies = band_frequencies(design.f0, design.spec.get("bandwidth"))[::_RATING_STRIDE]
    return rating_tables(design, frequencies, normal, as_combiner)


def _wound_tables(design: DesignRecord) -> list[Table]:
    return [*wound_tables(design), *_ratings(design, Winding.of(design).judged_frequencies)]


def _requirements(s: ComplexArray, split_db: float = 0.0) -> list[Requirement]:
    outputs = db(s[:, 1:, 0])
    split = outputs[:, 0] - outputs[:, 1] if split_db else np.ptp(outputs, axis=1)
    return [
        near("split" if split_db else "imbalance", split, split_db, _SPLIT_SLACK_DB),
        at_least("return loss", s.diagonal(axis1=1, axis2=2)),
        at_least("isolation", output_leak(s)),
        loss_requirement(s),
    ]


def _judged(design: DesignRecord, split_db: float = 0.0, bandwidth: float | None = None) -> Compliance:
    return judge(_requirements(design.s(band_frequencies(design.f0, bandwidth)), split_db), bandwidth)


def wound_requirements(design: DesignRecord) -> list[Requirement]:
    return _requirements(design.s(Winding.of(design).judged_frequencies))


def _wound_compliance(design: DesignRecord) -> Compliance:
    return judge(wound_requirements(design), band=Winding.of(design).band_hz)


def _wilkinson_compliance(design: DesignRecord) -> Compliance:
    spec = WilkinsonSpec.of(design)
    return _judged(design, spec.split_db, spec.bandwidth)


def _tree_compliance(design: DesignRecord) -> Compliance:
    return _judged(design, bandwidth=TreeSpec.of(design).bandwidth)


def _gysel_compliance(design: DesignRecord) -> Compliance:
    return _judged(design, GyselSpec.of(design).split_db)


FAMILIES = {
    "wilkinson": Family(
        "Wilkinson divider", "divider", _wilkinson, tables=_ratings, compliance=_wilkinson_compliance
    ),
    "wilkinson-tree": Family(
        "Wilkinson tree", "divider", _tree, _tree_figures, _tree_tables, _tree_compliance
    ),
    "gysel": Family("Gysel divider", "divider", _gysel, tables=_ratings, compliance=_gysel_compliance),
    "divider": Family(
        "Line divider", "divider", _divider, _wound_figures, _wound_tables, _wound_compliance, wound_buildable
    ),
    "combiner": Family(
        "180-degree line combiner",
        "divider",
        _combiner,
        _wound_figures,
        _wound_tables,
        _wound_compliance,
        wound_buildable,
    ),
}
