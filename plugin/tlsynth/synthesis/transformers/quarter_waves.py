"""Quarter-wave transformers: single, binomial and Chebyshev."""

from math import acosh, asin, cosh, pi, sqrt

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Circuit, Port
from tlsynth.design import DesignRecord
from tlsynth.synthesis.request_checks import (
    hard_to_build,
    require_bandwidth,
    require_between,
    require_choice,
    require_count,
    require_resistances,
)
from tlsynth.synthesis.stepped import add_steps, band_edge, step_impedances, wide_sweep, worst_reflection
from tlsynth.synthesis.transformers.transformer_spec import QuarterWaveSpec

__all__ = ["quarter_wave"]

_MOST_SECTIONS = 16
_USUAL_RIPPLE = 0.05


def quarter_wave(
    *,
    source: float | None = None,
    load: float | None = None,
    f0: float,
    z0: float = 50.0,
    sections: int | None = None,
    response: str | None = None,
    bandwidth: float | None = None,
    ripple: float | None = None,
) -> DesignRecord:
    """Design a transformer of quarter-wave steps between two resistances.

    Any two of `sections`, `bandwidth` and `ripple` fix the third. The synthesis is exact at any ratio: n
    sections reflect |S11 / S21| = k F(cos theta), where k belongs to the bare step, and F is x^n or a
    Chebyshev polynomial scaled to F(1) = 1. The steps are then peeled from S11 one at a time [1]_.

    Parameters
    ----------
    source : float, optional
        Source resistance, in ohms. The default is `z0`.
    load : float, optional
        Load resistance, in ohms, within 10,000 times the source. The default is twice the source.
    f0 : float
        Centre frequency, in Hz.
    z0 : float
        The source resistance when `source` is not given, in ohms.
    sections : int, optional
        From 1 to 16. The default is 1, or the fewest that meet `bandwidth`.
    response : {"binomial", "chebyshev"}, optional
        Maximally flat, or of equal ripple. The default is Chebyshev once `bandwidth` or `ripple` is given.
    bandwidth : float, optional
        In percent of f0, from 2 to 190.
    ripple : float, optional
        The largest reflection |S11| in the band. Where one is needed, the default is 0.05.

    Returns
    -------
    Design
        Its ports are source and load. `shortfall` says so if the sections cannot give both the band and the
        ripple.

    Raises
    ------
    InputError
        An argument is out of range, or `ripple` is no less than the reflection with no transformer.

    Examples
    --------
    >>> import tlsynth
    >>> round(tlsynth.quarter_wave(source=50, load=200, f0=1e9).spec["line_ohm"][0])
    100

    References
    ----------
    .. [1] The design of Collin and Riblet, as described for `chebtr` in Scilab's EMTTOOL toolbox,
       https://atoms.scilab.org/toolboxes/EMTTOOL.
    """
    f0 = require_positive("`f0`", f0)
    source, load = require_resistances(source, load, z0, 2)
    if response is None:
        response = "binomial" if bandwidth is None and ripple is None else "chebyshev"
    response = require_choice("`response`", response, ("binomial", "chebyshev"))
    ratio, flat = load / source, response == "binomial"
    bandwidth = None if bandwidth is None else require_bandwidth(bandwidth)
    ripple = None if ripple is None else require_between("`ripple`, a reflection,", ripple, 1e-6, 0.99)
    if sections is not None:
        sections = require_count("`sections`", sections, 1, _MOST_SECTIONS)
    elif bandwidth is None:
        sections = 1
    else:
        ripple = ripple or _USUAL_RIPPLE
        counts = range(1, _MOST_SECTIONS + 1)
        enough = (n for n in counts if worst_reflection(ratio, n, band_edge(bandwidth), flat=flat) <= ripple)
        sections = next(enough, _MOST_SECTIONS)

    if bandwidth is None and ratio != 1 and (ripple is not None or not flat):
        bandwidth = _bandwidth(ratio, sections, ripple, flat)
    edge = band_edge(bandwidth)
    reached = worst_reflection(ratio, sections, edge, flat=flat) if edge else None
    shortfall = None
    if reached is not None and ripple is not None and reached > ripple * (1 + 1e-9):
        remedy = "use more sections" if sections < _MOST_SECTIONS else "ask for less"
        shortfall = f"the reflection reaches {reached:.3g} over {bandwidth:g} %, not {ripple:g}; {remedy}"

    impedances = step_impedances(source, load, sections, 0.0 if flat else edge)
    circuit = Circuit([Port("source", "source", z0=source), Port("load", "load", z0=load)])
    add_steps(circuit, impedances, f0, "source", "load")
    spec = QuarterWaveSpec(
        f0=f0,
        source=source,
        load=load,
        sections=sections,
        response=response,
        bandwidth=bandwidth,
        ripple=reached,
        line_ohm=impedances,
    )
    advice = "transformer needs only lines at the geometric mean of the two ends, wound from cable"
    warnings = hard_to_build(impedances, advice, advice)
    sweep = wide_sweep(f0, sections)
    return DesignRecord(
        circuit, f0, "quarter-wave", spec.plain(), sweep=sweep, warnings=warnings, shortfall=shortfall
    )


def _bandwidth(ratio: float, sections: int, ripple: float | None, flat: bool) -> float:
    bare = abs(ratio - 1) / (ratio + 1)
    ripple = ripple or min(_USUAL_RIPPLE, bare / 2)
    if ripple >= bare:
        raise InputError(
            f"with no transformer the reflection is only {bare:.3g}; ask for a `ripple` below that"
        )
    gain = bare / sqrt(1 - bare**2) / (ripple / sqrt(1 - ripple**2))
    edge = gain ** (-1 / sections) if flat else 1 / cosh(acosh(gain) / sections)
    return 400 / pi * asin(edge)
