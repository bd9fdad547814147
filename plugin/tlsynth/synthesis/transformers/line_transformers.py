"""Transformers and baluns of floating lines."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import sqrt
from os import PathLike

from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Circuit, Port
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
from tlsynth.synthesis.transformers.transformer_theory import wound_requirements
from tlsynth.synthesis.wound.choosing_turns import Wound, cable_warnings, wound_design
from tlsynth.synthesis.wound.request import WindingRequest
from tlsynth.synthesis.wound.winding import Winder

__all__ = ["balun", "transformer"]

_USUAL_LINES = 5
_POOR_MATCH = 0.1  # a return loss of 20 dB


def transformer(
    *,
    source: float | None = None,
    load: float | None = None,
    f0: float | None = None,
    z0: float = 50.0,
    form: str = "guanella",
    max_lines: int | None = None,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | str | PathLike[str] | None = None,
    core: str | None = None,
    turns: int | None = None,
    cable: str | None = None,
    wire: float | None = None,
    spacing: float | None = None,
    band: Sequence[float] | None = None,
    power: float | None = None,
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
        The frequency at which lengths and figures are stated, in Hz. It may be left to the middle of `band`.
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
        The cable's speed over that of light, for `length`, `core` or `wire`.
    choke : float or path, optional
        Common-mode inductance of each winding, in henries, or a Touchstone file of one winding as it was
        measured. The default is infinite.
    core : str, optional
        The toroid that each line is wound on, like "FT240-43". It sets the choke and the lines' length.
    turns : int, optional
        Of each line on its core. The default is the fewest that serve over `band`.
    cable : str, optional
        What the lines are cut from: a name like "RG-316", or "OHMS:VELOCITY:LOSS:DIAMETER".
    wire, spacing : float, optional
        In place of `cable`, a pair of wires: their diameter and the distance between centres, in metres.
    band : (float, float), optional
        The edges, in Hz, between which the design is judged. The default is f0 alone.
    power : float, optional
        The continuous power, in watts, for which heat and flux density are worked out.

    Returns
    -------
    Design
        Its ports are source and load. `spec["mismatch"]` is the reflection that an inexact ratio leaves.

    Raises
    ------
    InputError
        An argument is out of range, two of them set the same thing, or the winding does not fit.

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
    ends = require_resistances(source, load, z0, 4)

    def wind(winder: Winder) -> Wound:
        spec = _request(winder, *ends, form, max_lines, line_impedance)
        return Wound(_stacked(spec, winder, GROUND), spec, [sqrt(spec.source * spec.load)], _poor_match(spec))

    request = WindingRequest(
        f0, degrees, length, velocity_factor, choke, core, turns, cable, wire, spacing, band, power
    )
    return wound_design(request, wind, wound_requirements, "transformer", "quarter-wave")


def balun(
    *,
    source: float | None = None,
    load: float | None = None,
    f0: float | None = None,
    z0: float = 50.0,
    form: str = "guanella",
    max_lines: int | None = None,
    line_impedance: float | None = None,
    degrees: float | None = None,
    length: float | None = None,
    velocity_factor: float = 1.0,
    choke: float | str | PathLike[str] | None = None,
    core: str | None = None,
    turns: int | None = None,
    cable: str | None = None,
    wire: float | None = None,
    spacing: float | None = None,
    band: Sequence[float] | None = None,
    power: float | None = None,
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
        The frequency at which lengths and figures are stated, in Hz. It may be left to the middle of `band`.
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
        The cable's speed over that of light, for `length`, `core` or `wire`.
    choke : float or path, optional
        Common-mode inductance of each winding, in henries, or a Touchstone file of one winding as it was
        measured. The default is infinite.
    core : str, optional
        The toroid that each line is wound on, like "FT240-43". It sets the choke and the lines' length.
    turns : int, optional
        Of each line on its core. The default is the fewest that serve over `band`.
    cable : str, optional
        What the lines are cut from: a name like "RG-316", or "OHMS:VELOCITY:LOSS:DIAMETER".
    wire, spacing : float, optional
        In place of `cable`, a pair of wires: their diameter and the distance between centres, in metres.
    band : (float, float), optional
        The edges, in Hz, between which the design is judged. The default is f0 alone.
    power : float, optional
        The continuous power, in watts, for which heat and flux density are worked out.

    Returns
    -------
    Design
        Its ports are source and load. The load floats, so the subcircuit has three pins.

    Raises
    ------
    InputError
        An argument is out of range, two of them set the same thing, or the winding does not fit. Or a
        half-wave balun is given a length, a choke or a core.

    Examples
    --------
    >>> import tlsynth
    >>> [port.is_floating for port in tlsynth.balun(load=200, f0=14e6, choke=20e-6).ports]
    [False, True]
    >>> tlsynth.balun(core="FT240-43", cable="RG-316", band=(1.8e6, 30e6), power=100).spec["turns"]
    10

    References
    ----------
    .. [1] "Transmission Line Transformers", textbook chapter, section 6.5.
    """
    form = require_choice("`form`", form, ("guanella", "ruthroff", "half-wave"))
    ends = require_resistances(source, load, z0, 1 if form == "guanella" else 4)
    wanted_ohm = [sqrt(ends[0] * ends[1])]

    def wind(winder: Winder) -> Wound:
        spec = _request(
            winder, *ends, form, max_lines, line_impedance, None if form == "guanella" else (1, 2)
        )
        if form == "guanella":
            return Wound(_stacked(spec, winder, "minus"), spec, wanted_ohm, _poor_match(spec))
        circuit = Circuit(
            [Port("source", "source", z0=spec.source), Port("load", "source", "minus", spec.load)]
        )
        far = (GROUND, "minus") if form == "ruthroff" else ("minus", GROUND)
        winder.add_line(circuit, spec.line_ohm, ("source", GROUND), far)
        advice = f"a {form} balun is always 1:4, and the guanella form takes any ratio"
        return Wound(circuit, spec, wanted_ohm, _poor_match(spec, advice))

    request = WindingRequest(
        f0, degrees, length, velocity_factor, choke, core, turns, cable, wire, spacing, band, power
    )
    if form == "half-wave":
        return _half_wave(request, wind)
    return wound_design(request, wind, wound_requirements, "balun", "ratrace")


def _half_wave(request: WindingRequest, wind: Callable[[Winder], Wound]) -> DesignRecord:
    for name, value in (("choke", request.choke), ("core", request.core)):
        if value is not None:
            raise InputError(
                f"a half-wave balun's line is grounded at both ends, so `{name}` would do nothing"
            )
    if (request.degrees, request.length) != (None, None) or (
        request.velocity_factor != 1 and not request.wire
    ):
        raise InputError(
            "a half-wave balun's line is 180 degrees at f0, so its length cannot be chosen: "
            "leave out `degrees`, `length` and `velocity_factor`"
        )
    (winder,) = replace(request, degrees=180.0).choices().winders
    circuit, spec, _, warnings = wind(winder)
    design = DesignRecord(circuit, spec.f0, "balun", spec.plain())
    advice = "any impedance works at f0, so give `line_impedance`, or use ratrace"
    warnings += hard_to_build([LineTransformerSpec.of(design).line_ohm], advice, advice, WOUND_OHMS)
    return replace(design, warnings=(*warnings, *cable_warnings(design, [])))


def _request(
    winder: Winder,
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
        **winder.spec.plain(),
        source=source,
        load=load,
        form=form,
        ratio=list(ratio),
        lines=max(1, core + len(series_sides(ratio))),
        line_ohm=winder.impedance("`line_impedance`", line_impedance, sqrt(source * load)),
        mismatch=round(abs(seen - source) / (seen + source), 15),
    )


def _poor_match(
    spec: LineTransformerSpec, advice: str = "raise `max_lines`, or use quarter-wave"
) -> tuple[str, ...]:
    if spec.mismatch <= _POOR_MATCH:
        return ()
    ratio, return_loss = "{}:{}".format(*spec.ratio), -db(spec.mismatch)
    return (f"a voltage ratio of {ratio} leaves a return loss of only {return_loss:.1f} dB; {advice}",)


def _stacked(spec: LineTransformerSpec, winder: Winder, load_minus: str) -> Circuit:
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
        winder.add_line(circuit, spec.line_ohm, near, far)
    return circuit
