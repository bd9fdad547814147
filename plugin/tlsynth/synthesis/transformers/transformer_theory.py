"""The transformers' closed forms and figures."""

from math import pi

import numpy as np

from tlsynth.analysis.figures import Figure, db, format_value
from tlsynth.analysis.port_figures import common_mode_share, split_balanced_port
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import scattering
from tlsynth.synthesis.compliance import (
    GOOD_DB,
    Requirement,
    at_least,
    band_frequencies,
    judge,
    loss_requirement,
)
from tlsynth.synthesis.family import ClosedForm, Compliance, Family
from tlsynth.synthesis.network_algebra import cascade, chain_s, join, line, radians, renormalise, with_shunt
from tlsynth.synthesis.transformers.ratios import LOAD, SOURCE, series_sides
from tlsynth.synthesis.transformers.transformer_spec import LineTransformerSpec, QuarterWaveSpec
from tlsynth.synthesis.wound.hazards import wound_buildable
from tlsynth.synthesis.wound.tables import wound_figures, wound_tables

__all__ = ["FAMILIES", "wound_requirements"]

_RIPPLE_SLACK = 0.01  # how much more than its design's reflection a transformer with loss may have
_WIRE = np.array([[0, 1], [1, 0]], dtype=complex)
# Three-way junctions of equal lines. In series, the first port spans the other two.
_PARALLEL = np.full((3, 3), 2 / 3, dtype=complex) - np.eye(3)
_SERIES = np.eye(3, dtype=complex) - 2 / 3 * np.outer([1, -1, -1], [1, -1, -1])


def _stack(inner: ComplexArray, added: ComplexArray, series_side: int) -> ComplexArray:
    """Two two-ports, in series on one side and in parallel on the other."""
    junctions = [_SERIES if side == series_side else _PARALLEL for side in (SOURCE, LOAD)]
    return join([inner, added, *junctions], [(0, 5), (2, 6), (1, 8), (3, 9)], [4, 7])


def _wound(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    """Worked in waves on the lines' own impedance, where a line is a pure delay."""
    spec = LineTransformerSpec.of(design)
    z, ends, (near, far) = spec.line_ohm, [spec.source, spec.load], spec.ratio
    delay = np.multiply.outer(np.exp(-1j * radians(frequencies, spec.f0, spec.degrees)), _WIRE)
    if spec.form == "guanella" and spec.choke is None:  # an ideal transformer and one delay
        return ClosedForm(frequencies, renormalise(delay, [z * near / far, z * far / near], ends))

    choke = None
    if spec.choke is not None:
        choke = 1j * np.maximum(2 * pi * frequencies * spec.choke / z, 1e-15)
    sides, is_balun = series_sides((near, far)), design.family == "balun"
    if spec.form == "half-wave":
        s = _stack(_WIRE, -delay, LOAD)
    elif is_balun and spec.form == "ruthroff":
        s = _stack(_WIRE, delay if choke is None else with_shunt(delay, LOAD, choke), LOAD)
    elif is_balun and len(sides) > 1:  # the chokes meet at the floating terminal, across the stacks
        return None
    else:
        s = delay if spec.form == "guanella" or not sides else np.broadcast_to(_WIRE, delay.shape)
        for side in sides:
            # The added line's minus conductor spans what is already stacked on its series side. With a
            # floating load the current returns through the core's choke too.
            if choke is not None:
                s = with_shunt(s, side, 2 * choke if is_balun else choke)
            s = _stack(s, delay, side)
    return ClosedForm(frequencies, renormalise(s, z, ends))


def _wound_figures(design: DesignRecord) -> list[Figure]:
    spec = LineTransformerSpec.of(design)
    near, far = spec.ratio
    figures = [
        Figure("voltage_ratio", "Voltage ratio", f"{near}:{far}", note="source : load"),
        Figure("impedance_ratio", "Impedance ratio", f"{near**2}:{far**2}"),
        Figure("lines", "Lines", spec.lines, note=f"{spec.form.capitalize()} form"),
        Figure("line_impedance_ohm", "Line impedance", spec.line_ohm, "ohm"),
        *wound_figures(design),
    ]
    note = f"the ratio matches the source to a load of {spec.source * (far / near) ** 2:.5g} ohm"
    if spec.mismatch < 1e-11:
        return [*figures, Figure("mismatch", "Mismatch that remains", 0.0, note="the ratio is exact")]
    return [
        *figures,
        Figure("mismatch", "Mismatch that remains", spec.mismatch, note=note),
        Figure("ratio_return_loss_db", "Return loss of the ratio alone", -float(db(spec.mismatch)), "dB"),
    ]


def _quarter_wave(design: DesignRecord, frequencies: FloatArray) -> ClosedForm:
    spec = QuarterWaveSpec.of(design)
    chain = cascade(*(line(z, radians(frequencies, spec.f0)) for z in spec.line_ohm))
    return ClosedForm(frequencies, chain_s(chain, spec.source, spec.load))


def _quarter_wave_figures(design: DesignRecord) -> list[Figure]:
    spec = QuarterWaveSpec.of(design)
    figures = [Figure("sections", "Sections", spec.sections, note=spec.response.capitalize())]
    if spec.ripple is not None:
        note = f"a return loss of {format_value(-float(db(spec.ripple)), 'dB')}"
        figures += [
            Figure("design_bandwidth_percent", "Design bandwidth", spec.bandwidth, "%"),
            Figure("ripple", "Largest reflection in it", spec.ripple, note=note),
        ]
    return figures


def wound_requirements(design: DesignRecord) -> list[Requirement]:
    frequencies = LineTransformerSpec.of(design).judged_frequencies
    s = design.s(frequencies)
    requirements = [at_least("return loss", s[:, 0, 0]), loss_requirement(s)]
    if design.ports[1].is_floating:
        split = scattering(split_balanced_port(design.circuit), frequencies)
        requirements.append(at_least("common-mode rejection", common_mode_share(split)))
    return requirements


def _wound_compliance(design: DesignRecord) -> Compliance:
    return judge(wound_requirements(design), band=LineTransformerSpec.of(design).band_hz)


def _quarter_wave_compliance(design: DesignRecord) -> Compliance:
    spec = QuarterWaveSpec.of(design)
    s = design.s(band_frequencies(design.f0, spec.bandwidth))
    least_db = GOOD_DB if spec.ripple is None else float(-db(spec.ripple + _RIPPLE_SLACK))
    return judge([at_least("return loss", s[:, 0, 0], least_db), loss_requirement(s)], spec.bandwidth)


FAMILIES = {
    "transformer": Family(
        "Line transformer",
        "two_port",
        _wound,
        _wound_figures,
        wound_tables,
        _wound_compliance,
        wound_buildable,
    ),
    "balun": Family(
        "Balun", "balun", _wound, _wound_figures, wound_tables, _wound_compliance, wound_buildable
    ),
    "quarter-wave": Family(
        "Quarter-wave transformer",
        "two_port",
        _quarter_wave,
        _quarter_wave_figures,
        compliance=_quarter_wave_compliance,
    ),
}
