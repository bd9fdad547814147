"""Quarter-wave transformers: single, binomial and Chebyshev."""

from math import acosh, asin, cosh, pi, sqrt

from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Circuit, Port
from tlsynth.design import DesignRecord
from tlsynth.synthesis.checks import (
    hard_to_build,
    require_bandwidth,
    require_between,
    require_choice,
    require_count,
    require_resistances,
)
from tlsynth.synthesis.stepped import add_steps, band_edge, step_impedances, wide_sweep, worst_reflection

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
    """Quarter-wave steps between two resistances, by default z0 and 2 z0.

    `ripple` is the largest reflection over `bandwidth` percent of f0. Any two of those and `sections` fix
    the third. The `response` is "chebyshev" if either is given, else "binomial" (maximally flat).

    >>> round(quarter_wave(source=50, load=200, f0=1e9).spec["line_ohm"][0])
    100
    """
    f0 = require_positive("f0", f0)
    source, load = require_resistances(source, load, z0, 2)
    if response is None:
        response = "binomial" if bandwidth is None and ripple is None else "chebyshev"
    response = require_choice("the response", response, ("binomial", "chebyshev"))
    ratio, flat = load / source, response == "binomial"
    bandwidth = None if bandwidth is None else require_bandwidth(bandwidth)
    ripple = None if ripple is None else require_between("the ripple, a reflection,", ripple, 1e-6, 0.99)
    if sections is not None:
        sections = require_count("sections", sections, 1, _MOST_SECTIONS)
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
    spec = {"f0": f0, "source": source, "load": load, "sections": sections, "response": response}
    spec |= {"bandwidth": bandwidth, "ripple": reached, "line_ohm": impedances}
    advice = "transformer needs only lines at the geometric mean of the two ends, wound from cable"
    warnings = hard_to_build(impedances, advice, advice)
    sweep = wide_sweep(f0, sections)
    return DesignRecord(
        circuit, f0, "quarter-wave", spec, sweep=sweep, warnings=warnings, shortfall=shortfall
    )


def _bandwidth(ratio: float, sections: int, ripple: float | None, flat: bool) -> float:
    bare = abs(ratio - 1) / (ratio + 1)
    ripple = ripple or min(_USUAL_RIPPLE, bare / 2)
    if ripple >= bare:
        raise InputError(
            f"with no transformer the reflection is only {bare:.3g}; ask for a ripple below that"
        )
    gain = bare / sqrt(1 - bare**2) / (ripple / sqrt(1 - ripple**2))
    edge = gain ** (-1 / sections) if flat else 1 / cosh(acosh(gain) / sections)
    return 400 / pi * asin(edge)
