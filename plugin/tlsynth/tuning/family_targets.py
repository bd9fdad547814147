"""Each family's specification as targets for its copper.

Copper is never asked for more than its circuit gives: where that comes near a limit, the limit yields.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.analysis.port_figures import split_balanced_port
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.design import DesignRecord
from tlsynth.synthesis.compliance import GOOD_DB, LEAST_DIRECTIVITY_DB
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.family import reading_spec
from tlsynth.synthesis.multiconductor.strip_spec import DcBlockSpec
from tlsynth.synthesis.transformers.transformer_spec import QuarterWaveSpec
from tlsynth.tuning.targets import Below, Goal, Near, Target

__all__ = ["at_board_ports", "goal_of", "isolated_entries", "merged_grids"]

_NULL_DB = 25.0  # of return loss and isolation at f0, for the hybrids and the two-way dividers
_DECOUPLED_DB = 30.0
_SPLIT_DB, _PHASE_DEG, _CENTRE_PERCENT, _COUPLING_DB = 0.2, 2.0, 1.0, 0.3
_BAND_SPLIT_DB, _BAND_PHASE_DEG = 0.5, 5.0
_RIPPLE_SLACK = 0.01
_YIELD = 1.12  # a limit stays this much, 1 dB, beyond what the circuit itself reaches
_BESIDE = 0.03  # of f0: where the two frequencies lie that locate the centre
_BAND_POINTS = 41

Entries = list[tuple[int, int]]


def at_board_ports(design: DesignRecord) -> DesignRecord:
    """The design with a balanced port as the two grounded ones that its board has."""
    if design.ports[-1].is_floating:
        return replace(design, circuit=split_balanced_port(design.circuit))
    return design


def goal_of(design: DesignRecord) -> Goal:
    """For the etched part of a design. Plain coupled lines have no specification, and so no targets."""
    if design.family not in _GOALS:
        return Goal(np.array([design.f0]), [])
    with reading_spec(design):
        goal = _GOALS[design.family](at_board_ports(design))
    own = at_board_ports(design).s(goal.frequencies)
    targets = [_yielding(target, goal.loaded(own)) for target in goal.targets]
    return replace(goal, targets=targets, is_eased=goal.strain(own) > 1)


def isolated_entries(design: DesignRecord) -> Entries:
    """The pairs of ports, as (out, in), between which nothing should pass."""
    if design.load is not None:
        return _pairs(0, design.load.ports)
    if _is_coupler(design):
        return [(3, 0), (2, 1)]
    return _pairs(1, len(design.ports)) if design.ports[0].name == "common" else []


def merged_grids(frequencies: FloatArray, exact: FloatArray) -> FloatArray:
    """Both in order, without those of `frequencies` that only rounding tells from one of the `exact`."""
    is_twin = np.isclose(frequencies[:, None], exact, rtol=1e-9, atol=0).any(axis=1)
    return np.union1d(frequencies[~is_twin], exact)


def _yielding(target: Target, own: ComplexArray) -> Target:
    worst = float(np.abs(target.measure(own)).max())
    if isinstance(target, Near) and worst > target.limit / 2:
        return replace(target, limit=worst + target.limit / 2)
    return replace(target, limit=max(target.limit, _YIELD * worst))


@dataclass(frozen=True)
class _Span:
    """The frequencies that are solved, and those of them at which the specification holds."""

    frequencies: FloatArray
    judged: slice

    @classmethod
    def of(cls, f0: float, percent: float | None, beside: float = 0.0) -> "_Span":
        """The band that was asked for. Without one, f0, and a frequency `beside` it on either side."""
        if percent is not None:
            return cls(f0 * (1 + percent / 200 * np.linspace(-1, 1, _BAND_POINTS)), slice(None))
        if beside:
            return cls(f0 * np.array([1 - beside, 1, 1 + beside]), slice(1, 2))
        return cls(np.array([f0]), slice(None))

    def below(self, label: str, entries: Entries, level_db: float) -> Target:
        key = f"{label.replace(' ', '_')}_db"
        return Below(key, label, lambda s: _waves(s, entries, self.judged), 10 ** (-level_db / 20))

    def balance(self, design: DesignRecord, split_db: float, phase_deg: float) -> list[Target]:
        """Each output against the first, as on ideal lines."""
        ideal = design.lossless().s(self.frequencies)
        outputs = [(k, 0) for k in range(1, 3 if _is_coupler(design) else len(design.ports))]

        def ratios(s: ComplexArray) -> ComplexArray:
            firsts = [outputs[0]] * (len(outputs) - 1)
            return _waves(s, outputs[1:], self.judged) / _waves(s, firsts, self.judged)

        wanted = ratios(ideal)
        return [
            Near("split_error_db", "split error", lambda s: db(ratios(s) / wanted), split_db),
            Near(
                "phase_error_deg",
                "phase error",
                lambda s: np.angle(ratios(s) / wanted, deg=True),
                phase_deg,
                unit="deg",
            ),
        ]


def _waves(s: ComplexArray, entries: Entries, frequencies: slice = slice(None)) -> ComplexArray:
    rows, columns = zip(*entries, strict=True)
    return s[..., frequencies, rows, columns].reshape(*s.shape[:-3], -1)


def _diagonal(ports: int) -> Entries:
    return [(k, k) for k in range(ports)]


def _pairs(first: int, last: int) -> Entries:
    return [(j, k) for j in range(first, last) for k in range(first, j)]


def _is_coupler(design: DesignRecord) -> bool:
    return design.ports[-1].name == "isolated"


def _centre(what: str, entry: tuple[int, int]) -> Target:
    """How far from f0 a wave is least. Near its null it runs along a line, which three frequencies give."""

    def offset(s: ComplexArray) -> FloatArray:
        low, middle, high = (_waves(s, [entry], slice(k, k + 1)) for k in range(3))
        return -200 * _BESIDE * (middle / (high - low)).real

    return Near(f"{what}_offset_percent", f"offset of best {what}", offset, _CENTRE_PERCENT, 0.5, unit="%")


def _skirts(design: DesignRecord, span: _Span, entries: Entries) -> Target:
    """More sections are there to widen the band, so it is kept even where none was asked for."""
    label = f"return loss and isolation at {100 * (span.frequencies[-1] / design.f0 - 1):.0f} % from f0"
    limit = 10 ** (-GOOD_DB / 20)
    return Below("skirts_db", label, lambda s: _waves(s, entries, slice(None, None, 2)), limit, 0.7, False)


def _reach(design: DesignRecord, entries: Entries) -> float:
    """How far from f0, as a part of it, the circuit keeps `entries` as low as a null must be."""
    offsets = np.linspace(_BESIDE, 0.6, 58)
    waves = np.abs(_waves(design.s(design.f0 * (1 + offsets))[:, None], entries)).max(axis=1)
    return float(offsets[np.argmax(np.append(waves[1:] > 10 ** (-_NULL_DB / 20), True))])


def _splitter(design: DesignRecord, level_db: float) -> Goal:
    """A hybrid or a divider: matched, isolated, and with its outputs in the ratio and phase of the ideal."""
    matches, leaks = _diagonal(len(design.ports)), isolated_entries(design)
    band, is_wide = design.spec.get("bandwidth"), design.spec.get("sections", 1) > 1
    has_centre = level_db == _NULL_DB and not is_wide
    beside = _reach(design, matches + leaks) if is_wide else _BESIDE if has_centre else 0.0
    span = _Span.of(design.f0, band, beside)
    level_db, *slack = (
        (GOOD_DB, _BAND_SPLIT_DB, _BAND_PHASE_DEG) if band else (level_db, _SPLIT_DB, _PHASE_DEG)
    )
    targets = [
        span.below("return loss", matches, level_db),
        span.below("isolation", leaks, level_db),
        *span.balance(design, *slack),
    ]
    if is_wide and not band:
        targets.append(_skirts(design, span, matches + leaks))
    if has_centre and not band:
        targets += [_centre("match", matches[0]), _centre("isolation", leaks[0])]
    return Goal(span.frequencies, targets)


def _strip_coupler(design: DesignRecord) -> Goal:
    """No width or gap mends the modes' unequal speeds, so directivity is sought but not required."""
    span, wanted = _Span.of(design.f0, None, 0.1), float(design.spec["coupling_db"])

    def coupling(s: ComplexArray) -> FloatArray:
        return -db(s[..., 2, 0])

    def leak(s: ComplexArray) -> ComplexArray:
        return s[..., 1:2, 3, 0] / np.abs(s[..., 1:2, 2, 0])

    def tilt(s: ComplexArray) -> FloatArray:
        return coupling(s)[..., 2:] - coupling(s)[..., :1]

    targets = [
        Near(
            "coupling_db",
            "coupling",
            lambda s: coupling(s)[..., 1:2] - wanted,
            _COUPLING_DB,
            3,
            wanted=wanted,
        ),
        span.below("return loss", _diagonal(4), GOOD_DB),
        Below("directivity_db", "directivity", leak, 10 ** (-LEAST_DIRECTIVITY_DB / 20), 0.3, False),
        Near("coupling_tilt_db", "tilt of the coupling over 20 % of f0", tilt, 0.1, 1.0, False),
    ]
    return Goal(span.frequencies, targets)


def _quarter_wave(design: DesignRecord) -> Goal:
    spec = QuarterWaveSpec.of(design)
    band, ripple, is_wide = spec.bandwidth, spec.ripple, spec.sections > 1
    span = _Span.of(design.f0, band, _reach(design, [(0, 0)]) if is_wide else 0.0)
    level_db = _NULL_DB if ripple is None else float(-db(ripple + _RIPPLE_SLACK))
    targets = [span.below("return loss", [(0, 0)], level_db)]
    if is_wide and not band:
        skirts = _skirts(design, span, [(0, 0)])
        targets.append(replace(skirts, label=skirts.label.replace(" and isolation", "")))
    return Goal(span.frequencies, targets)


def _balun(design: DesignRecord) -> Goal:
    span = _Span.of(design.f0, None)
    balance = span.balance(design, _BAND_SPLIT_DB, _BAND_PHASE_DEG)
    return Goal(span.frequencies, [span.below("return loss", [(0, 0)], GOOD_DB), *balance])


def _dc_block(design: DesignRecord) -> Goal:
    spec = DcBlockSpec.of(design)
    span = _Span.of(design.f0, spec.bandwidth_percent)
    level_db = float(-db(spec.edge + _RIPPLE_SLACK))
    middle = slice(_BAND_POINTS // 2, _BAND_POINTS // 2 + 1)
    at_f0 = Below(
        "return_loss_at_f0_db",
        "return loss at f0",
        lambda s: _waves(s, [(0, 0)], middle),
        max(10 ** (-GOOD_DB / 20), spec.ripple + _RIPPLE_SLACK),
        is_required=False,
    )
    return Goal(span.frequencies, [span.below("return loss", [(0, 0)], level_db), at_f0])


def _decoupler(design: DesignRecord) -> Goal:
    if (load := design.load) is None:
        return Goal(np.array([design.f0]), [])
    if band := design.spec.get("band_hz"):
        kinks = load.frequencies[(load.frequencies > band[0]) & (load.frequencies < band[1])]
        grid = merged_grids(
            np.linspace(band[0], band[1], _BAND_POINTS), kinks[:: 1 + len(kinks) // _BAND_POINTS]
        )
        frequencies = merged_grids(grid, np.array([design.f0]))
        inside = (frequencies >= band[0]) & (frequencies <= band[1])

        def reflections(s: ComplexArray) -> np.ndarray:
            return np.linalg.svd(s[..., inside, :, :], compute_uv=False).reshape(*s.shape[:-3], -1)

        label = "return loss of the worst excitation"
        target = Below("worst_return_loss_db", label, reflections, MATCHED)
        return Goal(frequencies, [target], load.at(frequencies))
    span = _Span.of(design.f0, None)
    targets = [span.below("return loss", _diagonal(load.ports), _DECOUPLED_DB)]
    if leaks := isolated_entries(design):
        targets.append(span.below("isolation", leaks, _DECOUPLED_DB))
    return Goal(span.frequencies, targets, load.at(span.frequencies))


_GOALS: dict[str, Callable[[DesignRecord], Goal]] = {
    **dict.fromkeys(("branchline", "ratrace", "wilkinson", "gysel"), lambda d: _splitter(d, _NULL_DB)),
    **dict.fromkeys(("wilkinson-tree", "lumped-coupler", "quadrature"), lambda d: _splitter(d, GOOD_DB)),
    **dict.fromkeys(("coupled-line", "coupled-strips", "interdigital"), _strip_coupler),
    "balun": _balun,
    "dc-block": _dc_block,
    "decouple": _decoupler,
    "quarter-wave": _quarter_wave,
}
