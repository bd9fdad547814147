"""Transformers and baluns of floating lines."""

from dataclasses import replace
from math import sqrt

from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Circuit, Line, Port
from tlsynth.design import DesignRecord
from tlsynth.synthesis.request_checks import (
    WOUND_OHMS,
    hard_to_build,
    require_choice,
    require_count,
    require_resistances,
)
from tlsynth.synthesis.transformers.ratios import MOST_LINES, best_ratio, exact_ratio, series_sides
from tlsynth.synthesis.transformers.transformer_spec import LineTransformerSpec
from tlsynth.synthesis.windings import Winding, chosen_impedance, chosen_winding, wound_design

__all__ = ["balun", "transformer"]

_USUAL_LINES = 5
_POOR_MATCH = 0.1  # a return loss of 20 dB


def transformer(
    *,
    source: float | None = None,
    load: float | None = None,
    f0: float,
    z0: float = 50.0,
    form: str = "guanella",
    max_lines: int | None = None,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """Design a transformer of wound lines between two grounded resistances.

    Rotholz's synthesis [1]_ starts from 1:1, and adds each line in series on one side and in parallel on
    the other.

    Parameters
    ----------
    source : float, optional
        Source resistance, in ohms. The default is `z0`.
    load : float, optional
        Load resistance, in ohms, within 10,000 times the source. The default is 4 times the source.
    f0 : float
        The frequency at which lengths and figures are stated, in Hz.
    z0 : float
        The source resistance when `source` is not given, in ohms.
    form : {"guanella", "ruthroff"}
        The Guanella form delays every path equally, so it is matched at every frequency. The Ruthroff form
        has a wire for its innermost line, and works while the others are short.
    max_lines : int, optional
        Take the best ratio in this many lines, 1 to 64. Without it an exact ratio gets the lines that it
        needs, and any other the best in 5.
    line_impedance : float, optional
        The cable's impedance, in ohms. The default is sqrt(source * load).
    degrees : float, optional
        Each line's electrical length at f0. The default is 5.
    length : float, optional
        Each line's length in metres, in place of `degrees`.
    velocity_factor : float
        The cable's speed over that of light, for `length`.
    choke : float, optional
        Common-mode inductance of each winding, in henries. The default is infinite.

    Returns
    -------
    Design
        Its ports are source and load. `spec["mismatch"]` is the reflection that an inexact ratio leaves.

    Raises
    ------
    InputError
        An argument is out of range, or both `degrees` and `length` are given.

    Examples
    --------
    >>> import tlsynth
    >>> tlsynth.transformer(source=90, load=250, f0=1e8).spec["ratio"]
    [3, 5]

    References
    ----------
    .. [1] E. Rotholz, "Transmission Line Transformers", IEEE Trans. MTT-29, 1981, as given in
       "Transmission Line Transformers", textbook chapter, sections 6.2 to 6.4.
    """
    form = require_choice("`form`", form, ("guanella", "ruthroff"))
    winding = chosen_winding(f0, degrees, length, velocity_factor, choke)
    spec = _request(winding, *require_resistances(source, load, z0, 4), form, max_lines, line_impedance)
    circuit = _stacked(spec, GROUND)
    return wound_design(circuit, "transformer", spec, "quarter-wave", _poor_match(spec))


def balun(
    *,
    source: float | None = None,
    load: float | None = None,
    f0: float,
    z0: float = 50.0,
    form: str = "guanella",
    max_lines: int | None = None,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | None = None,
) -> DesignRecord:
    """Design a balun, from a grounded source to a floating, balanced load.

    The Guanella form is the line transformer with its load left floating [1]_.

    Parameters
    ----------
    source : float, optional
        Source resistance, in ohms. The default is `z0`.
    load : float, optional
        Load resistance, in ohms, within 10,000 times the source. The default is the source for the Guanella
        form, and 4 times the source for the others.
    f0 : float
        The frequency at which lengths and figures are stated, in Hz.
    z0 : float
        The source resistance when `source` is not given, in ohms.
    form : {"guanella", "ruthroff", "half-wave"}
        The Guanella (current) balun takes any ratio. The Ruthroff (voltage) balun and the half-wave balun
        invert the source's voltage with one line, so they are 1:4.
    max_lines : int, optional
        Take the best ratio in this many lines, 1 to 64. Without it an exact ratio gets the lines that it
        needs, and any other the best in 5.
    line_impedance : float, optional
        The cable's impedance, in ohms. The default is sqrt(source * load).
    degrees : float, optional
        Each line's electrical length at f0. The default is 5.
    length : float, optional
        Each line's length in metres, in place of `degrees`.
    velocity_factor : float
        The cable's speed over that of light, for `length`.
    choke : float, optional
        Common-mode inductance of each winding, in henries. The default is infinite.

    Returns
    -------
    Design
        Its ports are source and load. The load floats, so the subcircuit has three pins.

    Raises
    ------
    InputError
        An argument is out of range, or both `degrees` and `length` are given. Or a half-wave balun is given
        a length or a choke.

    Examples
    --------
    >>> import tlsynth
    >>> [port.is_floating for port in tlsynth.balun(load=200, f0=14e6, choke=20e-6).ports]
    [False, True]

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.5.
    """
    form = require_choice("`form`", form, ("guanella", "ruthroff", "half-wave"))
    source, load = require_resistances(source, load, z0, 1 if form == "guanella" else 4)
    if form == "half-wave" and choke is not None:
        raise InputError("a half-wave balun's line is grounded at both ends, so `choke` would do nothing")
    if form == "half-wave" and (degrees, length, velocity_factor) != (None, None, 1):
        raise InputError(
            "a half-wave balun's line is 180 degrees at f0, so its length cannot be chosen: "
            "leave out `degrees`, `length` and `velocity_factor`"
        )
    winding = chosen_winding(f0, degrees, length, velocity_factor, choke)
    spec = _request(
        winding, source, load, form, max_lines, line_impedance, None if form == "guanella" else (1, 2)
    )
    if form == "guanella":
        return wound_design(_stacked(spec, "minus"), "balun", spec, "ratrace", _poor_match(spec))

    circuit = Circuit([Port("source", "source", z0=source), Port("load", "source", "minus", load)])
    warnings = _poor_match(spec, f"a {form} balun is always 1:4, and the guanella form takes any ratio")
    if form == "ruthroff":
        spec.add_line(circuit, spec.line_ohm, ("source", GROUND), (GROUND, "minus"))
        return wound_design(circuit, "balun", spec, "ratrace", warnings)

    circuit.add(Line.of_degrees(spec.line_ohm, 180, f0), "source", "minus")
    advice = "any impedance works at f0, so give `line_impedance`, or use ratrace"
    warnings += hard_to_build([spec.line_ohm], advice, advice, WOUND_OHMS)
    return DesignRecord(circuit, f0, "balun", replace(spec, degrees=180.0).plain(), warnings=warnings)


def _request(
    winding: Winding,
    source: float,
    load: float,
    form: str,
    max_lines: int | None,
    line_impedance: float | None,
    ratio: tuple[int, int] | None = None,
) -> LineTransformerSpec:
    core = 1 if form == "guanella" else 0  # in the other forms it is a wire
    most = MOST_LINES if max_lines is None else require_count("`max_lines`", max_lines, 1, MOST_LINES)
    ratio = ratio or exact_ratio(source, load)
    if ratio is None or core + len(series_sides(ratio)) > most:
        ratio = best_ratio(source, load, (_USUAL_LINES if max_lines is None else most) - core)
    seen = load * (ratio[0] / ratio[1]) ** 2
    return LineTransformerSpec(
        **winding.plain(),
        source=source,
        load=load,
        form=form,
        ratio=list(ratio),
        lines=max(1, core + len(series_sides(ratio))),
        line_ohm=chosen_impedance("`line_impedance`", line_impedance, sqrt(source * load)),
        mismatch=round(abs(seen - source) / (seen + source), 15),
    )


def _poor_match(
    spec: LineTransformerSpec, advice: str = "raise `max_lines`, or use quarter-wave"
) -> tuple[str, ...]:
    if spec.mismatch <= _POOR_MATCH:
        return ()
    ratio, return_loss = "{}:{}".format(*spec.ratio), -db(spec.mismatch)
    return (f"a voltage ratio of {ratio} leaves a return loss of only {return_loss:.1f} dB; {advice}",)


def _stacked(spec: LineTransformerSpec, load_minus: str) -> Circuit:
    """From the 1:1 core, each further line goes on top of one side and across the whole of the other."""
    sides = series_sides((spec.ratio[0], spec.ratio[1]))
    is_wire = spec.form == "ruthroff" and bool(sides)
    # Each side's nets from the bottom up, ending at its port.
    stacks = [
        [bottom, *(f"{name}_tap{k + 1}" for k in range(sides.count(side))), name]
        for side, (name, bottom) in enumerate((("source", GROUND), ("load", load_minus)))
    ]
    if is_wire:
        stacks[sides[0]][1] = stacks[1 - sides[0]][1]
    circuit = Circuit([Port("source", "source", z0=spec.source), Port("load", "load", load_minus, spec.load)])
    heights = [1, 1]
    for side in sides if is_wire else [None, *sides]:
        if side is not None:
            heights[side] += 1
        near, far = (
            (stack[height], stack[height - 1 if k == side else 0])
            for k, (stack, height) in enumerate(zip(stacks, heights, strict=True))
        )
        spec.add_line(circuit, spec.line_ohm, near, far)
    return circuit
