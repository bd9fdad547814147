"""Checking what was asked of the windings, and listing the ways to wind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import pi, sqrt
from os import PathLike
from typing import NamedTuple

import numpy as np

from tlsynth.base.errors import InputError, require_positive
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Inductor
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.lines.cores import Core, core_named
from tlsynth.synthesis.bought_parts import parts_spec
from tlsynth.synthesis.request_checks import require_between, require_count
from tlsynth.synthesis.wound.measured_choke import measured_choke
from tlsynth.synthesis.wound.winding import Winder, Winding

__all__ = ["Choices", "WindingRequest"]

_SHORT_DEGREES = 5.0
_DEGREES = (1e-3, 3600.0)
_CHOKE_OHMS = (1e-3, 1e9)  # reactance at f0
_USUAL_VELOCITY = 0.7  # of a line on a core, when nothing says what it is
_MOST_TURNS, _MOST_TURNS_TRIED = 1000, 40
_WIDEST_BAND = 1e4
_FERRITE_HERTZ = 5e8


class Choices(NamedTuple):
    """There is one winder, unless the turns are still to be chosen."""

    winders: list[Winder]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class WindingRequest:
    """The arguments that all wound families share, as they were given."""

    f0: float | None
    degrees: float | None
    length: float | None
    velocity_factor: float
    choke: float | str | PathLike[str] | None
    core: str | None
    turns: int | None
    cable: str | None
    wire: float | None
    spacing: float | None
    band: Sequence[float] | None
    power: float | None
    series: str | None = None

    def choices(self) -> Choices:
        spec = self._unwound()
        choke = None
        notes: tuple[str, ...] = ()
        warnings: tuple[str, ...] = ()
        if isinstance(self.choke, str | PathLike):
            choke, span, notes, warnings = measured_choke(self.choke, spec.band_hz or [spec.f0])
            spec = replace(spec, measured_hz=span)
        elif self.choke is not None:
            choke = Inductor(_checked_henries(self.choke, spec.f0))

        if self.core is None:
            if self.turns is not None:
                raise InputError("`turns` needs a `core` to wind them on, like FT240-43")
            return Choices([_winder(self._of_given_length(spec), choke)], notes, warnings)
        core = core_named(self.core)
        winders = [
            _winder(self._on_core(spec, core, turns), choke or core.choke(turns))
            for turns in self._turns_to_try(spec, core)
        ]
        return Choices(winders, notes, warnings)

    def _unwound(self) -> Winding:
        """All but the length and the choke."""
        f0, band = _checked_frequencies(self.f0, self.band)
        velocity = require_between("`velocity_factor`", self.velocity_factor, 0.01, 1)
        parts = parts_spec(self.series, self.power)
        spec = Winding(**parts.plain(), f0=f0, degrees=_SHORT_DEGREES, choke=None, band_hz=band)
        if self.wire is not None or self.spacing is not None:
            if self.cable is not None or self.wire is None or self.spacing is None:
                raise InputError("give either `cable`, or a pair's `wire` and `spacing` together")
            wire, spacing = require_positive("`wire`", self.wire), require_positive("`spacing`", self.spacing)
            return replace(spec, wire=wire, spacing=spacing, velocity_factor=velocity)
        if self.cable is not None and velocity != 1:
            raise InputError("`cable` has its own speed: leave out `velocity_factor`")
        return replace(spec, cable=self.cable)

    def _of_given_length(self, spec: Winding) -> Winding:
        cable = spec.stock
        speed = cable.speed if cable else SPEED_OF_LIGHT * self.velocity_factor
        degrees = _SHORT_DEGREES if self.degrees is None else self.degrees
        if self.length is not None:
            if self.degrees is not None:
                raise InputError("give the lines' length as `degrees` or as `length`, not both")
            degrees = 360 * spec.f0 * require_positive("`length`", self.length) / speed
            if not _DEGREES[0] <= degrees <= _DEGREES[1]:
                raise InputError(
                    f"`length` of {self.length:g} metres is {degrees / 360:.3g} wavelengths at "
                    f"{format_quantity(spec.f0, 'Hz')}; check the units, as in 4cm"
                )
        elif self.velocity_factor != 1 and cable is None:
            raise InputError("`velocity_factor` only converts a length in metres: give `length` too")
        degrees = require_between("`degrees`", degrees, *_DEGREES, "degrees")
        return replace(spec, degrees=degrees, length=degrees / 360 * speed / spec.f0 if cable else None)

    def _turns_to_try(self, spec: Winding, core: Core) -> Sequence[int]:
        if self.degrees is not None or self.length is not None:
            raise InputError(
                "the lines' length follows from `core` and `turns`: leave out `degrees` and `length`"
            )
        if (top := spec.judged_frequencies[-1]) > _FERRITE_HERTZ:
            raise InputError(
                f"a `core` is modelled up to 500 MHz, and `f0` or `band` reaches {format_quantity(top, 'Hz')}"
            )
        if self.choke is not None and spec.measured_hz is None:
            raise InputError("`core` sets the choke: leave out `choke`, or give it a measurement's file")
        if self.choke is not None and self.turns is None:
            raise InputError("a measured `choke` on a `core` needs the `turns` that it was wound with")
        turns = None if self.turns is None else require_count("`turns`", self.turns, 1, _MOST_TURNS)
        width, thickness = spec.section(core)
        most = core.most_turns(width, thickness)
        if (turns or 1) > most:
            line = f"{spec.stock.name if spec.stock else 'a line'}, {format_quantity(width, 'm', 3)} wide,"
            raise InputError(
                f"the winding does not fit: the {format_quantity(core.inner, 'm', 3)} hole of an "
                f"{core.name} takes {line} {most} times in one layer; use fewer `turns`, a larger `core`, "
                "or a thinner `cable` or `wire`"
            )
        return [turns] if turns else range(1, min(most, _MOST_TURNS_TRIED) + 1)

    def _on_core(self, spec: Winding, core: Core, turns: int) -> Winding:
        if cable := spec.stock:
            velocity = cable.velocity_factor
        else:
            velocity = _USUAL_VELOCITY if self.velocity_factor == 1 else float(self.velocity_factor)
        length = core.line_length(turns, spec.section(core)[1])
        degrees = 360 * spec.f0 * length / (velocity * SPEED_OF_LIGHT)
        return replace(
            spec, core=core.name, turns=turns, velocity_factor=velocity, length=length, degrees=degrees
        )


def _winder(spec: Winding, choke: Inductor | None) -> Winder:
    return Winder(replace(spec, choke=choke.inductance if choke else None), choke)


def _checked_frequencies(f0: float | None, band: Sequence[float] | None) -> tuple[float, list[float] | None]:
    if band is None:
        if f0 is None:
            raise InputError("`f0` is missing: give the frequency, like 14MHz, or a `band`")
        return require_positive("`f0`", f0), None
    if not isinstance(band, list | tuple | np.ndarray) or len(band) != 2:
        raise InputError(f"`band` must be a lower and an upper frequency, not {band!r:.40}")
    low, high = (require_positive("an edge of `band`", edge) for edge in band)
    if not low < high <= _WIDEST_BAND * low:
        raise InputError(f"`band` must rise, by {_WIDEST_BAND:,.0f} times at most; give each edge its unit")
    f0 = min(max(float(f"{sqrt(low * high):.3g}"), low), high) if f0 is None else require_positive("`f0`", f0)
    if not low <= f0 <= high:
        raise InputError(f"`f0` of {format_quantity(f0, 'Hz')} lies outside `band`")
    return f0, [low, high]


def _checked_henries(choke: float, f0: float) -> float:
    choke = require_positive("`choke`", choke)
    if not _CHOKE_OHMS[0] <= (reactance := 2 * pi * f0 * choke) <= _CHOKE_OHMS[1]:
        raise InputError(
            f"`choke` of {choke:g} henry is {reactance:.3g} ohm at {format_quantity(f0, 'Hz')}; "
            "check the units, as in 10uH"
        )
    return choke
