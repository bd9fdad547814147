"""Transformers and baluns of floating lines."""

from math import sqrt
from typing import Any

from tlsynth.analysis.figures import db
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Circuit, Line, Port
from tlsynth.design import DesignRecord
from tlsynth.synthesis.checks import (
    WOUND_OHMS,
    hard_to_build,
    require_choice,
    require_count,
    require_resistances,
)
from tlsynth.synthesis.transformers.ratios import MOST_LINES, best_ratio, exact_ratio, series_sides
from tlsynth.synthesis.windings import Winding, chosen_impedance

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
    """Line transformer between two grounded resistances, by default z0 and 4 z0.

    The Guanella form delays every path equally, so it is matched at every frequency. The Ruthroff form
    has a wire for its innermost line, and works while the others are short.

    >>> transformer(source=90, load=250, f0=1e8).spec["ratio"]
    [3, 5]
    """
    form = require_choice("a transformer's form", form, ("guanella", "ruthroff"))
    winding = Winding.of(f0, degrees, length, velocity_factor, choke)
    spec = _request(*require_resistances(source, load, z0, 4), form, max_lines, line_impedance)
    circuit = _stacked(spec, winding, GROUND)
    return winding.design(circuit, "transformer", spec, "quarter-wave", _poor_match(spec))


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
    """From a grounded source to a floating, balanced load.

    The Guanella (current) balun takes any ratio, by default 1:1. The Ruthroff (voltage) balun and the
    half-wave balun invert the source's voltage with one line, so they are 1:4.
    """
    form = require_choice("a balun's form", form, ("guanella", "ruthroff", "half-wave"))
    source, load = require_resistances(source, load, z0, 1 if form == "guanella" else 4)
    if form == "half-wave" and choke is not None:
        raise InputError("a half-wave balun's line is grounded at both ends, so a choke would do nothing")
    if form == "half-wave" and (degrees, length, velocity_factor) != (None, None, 1):
        raise InputError("a half-wave balun's line is 180 degrees at f0, so its length cannot be chosen")
    winding = Winding.of(f0, degrees, length, velocity_factor, choke)
    spec = _request(source, load, form, max_lines, line_impedance, None if form == "guanella" else (1, 2))
    if form == "guanella":
        return winding.design(_stacked(spec, winding, "minus"), "balun", spec, "ratrace", _poor_match(spec))

    circuit = Circuit([Port("source", "source", z0=source), Port("load", "source", "minus", load)])
    warnings = _poor_match(spec, f"a {form} balun is always 1:4, and the guanella form takes any ratio")
    if form == "ruthroff":
        winding.add(circuit, spec["line_ohm"], ("source", GROUND), (GROUND, "minus"))
        return winding.design(circuit, "balun", spec, "ratrace", warnings)

    circuit.add(Line.of_degrees(spec["line_ohm"], 180, f0), "source", "minus")
    advice = "any impedance works at f0, so give --line-impedance, or use ratrace"
    warnings += hard_to_build([spec["line_ohm"]], advice, advice, WOUND_OHMS)
    return DesignRecord(
        circuit, f0, "balun", spec | {"f0": winding.f0, "degrees": 180.0, "choke": None}, warnings=warnings
    )


def _request(
    source: float,
    load: float,
    form: str,
    max_lines: int | None,
    line_impedance: float | None,
    ratio: tuple[int, int] | None = None,
) -> dict[str, Any]:
    core = int(form == "guanella")
    most = MOST_LINES if max_lines is None else require_count("lines", max_lines, 1, MOST_LINES)
    ratio = ratio or exact_ratio(source, load)
    if ratio is None or core + len(series_sides(ratio)) > most:
        ratio = best_ratio(source, load, (_USUAL_LINES if max_lines is None else most) - core)
    seen = load * (ratio[0] / ratio[1]) ** 2
    return {
        "source": source,
        "load": load,
        "form": form,
        "ratio": list(ratio),
        "lines": max(1, core + len(series_sides(ratio))),
        "line_ohm": chosen_impedance(line_impedance, sqrt(source * load)),
        "mismatch": round(abs(seen - source) / (seen + source), 15),
    }


def _poor_match(
    spec: dict[str, Any], advice: str = "raise --max-lines, or use quarter-wave"
) -> tuple[str, ...]:
    if spec["mismatch"] <= _POOR_MATCH:
        return ()
    ratio, return_loss = "{}:{}".format(*spec["ratio"]), -db(spec["mismatch"])
    return (f"a voltage ratio of {ratio} leaves a return loss of only {return_loss:.1f} dB; {advice}",)


def _stacked(spec: dict[str, Any], winding: Winding, load_minus: str) -> Circuit:
    """From the 1:1 core, each further line goes on top of one side and across the whole of the other."""
    sides = series_sides(spec["ratio"])
    is_wire = spec["form"] == "ruthroff" and bool(sides)
    # Each side's nets from the bottom up, ending at its port.
    stacks = [
        [bottom, *(f"{name}_tap{k + 1}" for k in range(sides.count(side))), name]
        for side, (name, bottom) in enumerate((("source", GROUND), ("load", load_minus)))
    ]
    if is_wire:
        stacks[sides[0]][1] = stacks[1 - sides[0]][1]
    circuit = Circuit(
        [Port("source", "source", z0=spec["source"]), Port("load", "load", load_minus, spec["load"])]
    )
    heights = [1, 1]
    for side in sides if is_wire else [None, *sides]:
        if side is not None:
            heights[side] += 1
        near, far = (
            (stack[height], stack[height - 1 if k == side else 0])
            for k, (stack, height) in enumerate(zip(stacks, heights, strict=True))
        )
        winding.add(circuit, spec["line_ohm"], near, far)
    return circuit
