"""The criteria that follow from what a design's ports mean, by the names of their arguments."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import permutations
from math import ceil, floor

import numpy as np

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.design import DesignRecord
from tlsynth.synthesis.catalogue import family_of
from tlsynth.synthesis.wound.winding import winding_of
from tlsynth.tolerance import measures
from tlsynth.tolerance.criteria import Criterion, as_measured, nominal_errors
from tlsynth.tolerance.measures import Entries

__all__ = ["PortCriteria", "require_limit"]

_MATCHED = 10 ** (-15 / 20)  # a port that is worse than this by design is not judged
_ISOLATED = 10 ** (-20 / 20)
_MOST = {"%": 100, "deg": 180, "dB": 200}
_IDEAL_BALUN = (
    "these lines are ideal, so the balance is perfect whatever the tolerances; "
    "to judge it, design the balun on a core, or with the inductance of its choke"
)


def require_limit(what: str, limit: float, unit: str) -> float:
    limit = require_positive(what, limit)
    if limit >= _MOST[unit]:
        raise InputError(f"{what} must be below {_MOST[unit]} {unit}, not {limit:g}")
    return limit


class PortCriteria:
    """Port 1 is the input, and the outputs are the ports that it reaches by design."""

    def __init__(self, design: DesignRecord) -> None:
        self._design = design
        self._s = design.s(design.f0, loaded=design.load is not None)[0]
        self._roles = "decoupler" if design.load else family_of(design).port_roles
        if self._roles == "coupler" and len(self._s) != 4:
            self._roles = "multiport"
        self._outputs = self._output_ports()
        self._criteria = {**self._of_reflections_and_leaks(), **self._of_outputs()}
        if design.load is not None:
            self._criteria["delivered_percent"] = Criterion(
                "delivered power", "%", measures.delivered_percent, is_minimum=True, origin=100
            )
        elif [port.is_floating for port in design.ports] == [False, True]:
            self._criteria |= self._of_balanced_port()

    def limited(self, limits: Mapping[str, float | None]) -> list[Criterion]:
        """A criterion for each limit that is given."""
        given = []
        for argument, limit in limits.items():
            if limit is None:
                continue
            if argument not in self._criteria:
                missing = " ".join(argument.split("_")[:-1]).replace("delivered", "delivered power")
                known = ", ".join(criterion.label for criterion in self._criteria.values())
                raise InputError(
                    f"`{argument}`: this design has no {missing} to limit; it has {known}, "
                    "and `limits` takes any entry of S"
                )
            criterion = self._criteria[argument]
            given.append(replace(criterion, limit=require_limit(f"`{argument}`", limit, criterion.unit)))
        return given

    def usual(self, frequencies: FloatArray) -> list[Criterion]:
        """The specification for a user who gives none."""
        limits = {key: limit for key, limit in self._usual_limits().items() if key in self._criteria}
        criteria = self.limited(limits)
        errors = nominal_errors(self._design, criteria, frequencies)
        return [_within_reach(c, float(c.shown(error))) for c, error in zip(criteria, errors, strict=True)]

    def _usual_limits(self) -> dict[str, float]:
        limits = {
            "return_loss_db": 15.0,
            "isolation_db": 20.0,
            "amplitude_error_db": 0.5,
            "phase_error_deg": 5.0,
        }
        if self._roles == "decoupler":
            limits["isolation_db"] = 15.0
        elif self._roles == "coupler":
            limits["isolation_db"] = min(max(20, round(10 - db(self._s[2, 0]).item())), _MOST["dB"] - 1)
        elif self._roles != "divider" and not self._is_connected_divider():
            del limits["isolation_db"], limits["phase_error_deg"]
        is_balun = self._roles == "balun" and "phase_balance_deg" in self._criteria
        winding = winding_of(self._design)
        if (is_balun and not self._is_ideal_balun()) or (winding and winding.has_real_choke):
            limits |= {"amplitude_balance_db": 0.5, "phase_balance_deg": 5.0}
        return limits

    def _is_connected_divider(self) -> bool:
        return self._design.family == "connected" and all(abs(self._s[e]) < _ISOLATED for e in self._leaks())

    def _is_ideal_balun(self) -> bool:
        """Whether the balanced port is an open circuit to the common mode."""
        split = as_measured(self._design, is_split=True).s(self._design.f0)[0]
        return bool(abs(split[1:, 1:].sum() / 2 - 1) < 1e-9)

    def _output_ports(self) -> list[int]:
        if self._roles == "decoupler":
            return []
        if self._roles == "coupler":
            return [1, 2]
        waves = dict(enumerate(np.abs(self._s[1:, 0]), 1))
        least = max(0.1 * max(waves.values(), default=0), 1e-6)
        return [port for port, wave in waves.items() if wave > least or self._roles == "divider"]

    def _leaks(self) -> Entries:
        if self._roles == "coupler":
            return [(3, 0)]
        return list(permutations(range(len(self._s)) if self._roles == "decoupler" else self._outputs, 2))

    def _of_reflections_and_leaks(self) -> dict[str, Criterion]:
        def least_loss(label: str, entries: Entries, note: str = "") -> Criterion:
            return Criterion(
                label, "dB", partial(measures.losses, entries), is_minimum=True, wave_sign=-1, note=note
            )

        matched = [
            (port, port)
            for port, reflection in enumerate(np.abs(self._s.diagonal()))
            if port == 0 or reflection < _MATCHED or self._roles == "decoupler"
        ]
        criteria = {"return_loss_db": least_loss("return loss", matched)}
        if leaks := self._leaks():
            criteria["isolation_db"] = least_loss("isolation", leaks, self._outputs_note())
        return criteria

    def _of_outputs(self) -> dict[str, Criterion]:
        if not self._outputs:
            return {}
        paths, waves = [(port, 0) for port in self._outputs], self._s[self._outputs, 0]
        on_outputs = partial(Criterion, note=self._outputs_note())
        criteria = {
            "amplitude_error_db": on_outputs(
                "amplitude error", "dB", partial(measures.level_errors, paths, db(waves))
            ),
            "insertion_loss_db": on_outputs("insertion loss", "dB", partial(measures.total_loss, paths)),
        }
        if len(paths) > 1:
            moved = partial(measures.phase_spread, paths, np.angle(waves, deg=True))
            criteria["phase_error_deg"] = on_outputs("phase error", "deg", moved)
            criteria |= _balance(paths, self._aims(len(paths)), self._outputs_note(), is_split=False)
        return criteria

    def _aims(self, outputs: int) -> list[int]:
        """The phase that each output should have. A combiner's two are opposed."""
        return [0, 180] if self._design.family == "combiner" and outputs == 2 else [0] * outputs

    def _of_balanced_port(self) -> dict[str, Criterion]:
        note = _IDEAL_BALUN if self._is_ideal_balun() else "the balance is into a load with a grounded centre"
        return _balance([(1, 0), (2, 0)], [0, 180], note, is_split=True)

    def _outputs_note(self) -> str:
        """Only where no family says which ports are outputs."""
        if self._roles != "multiport" or len(self._s) < 3:
            return ""
        numbers = ", ".join(str(port + 1) for port in self._outputs)
        return f"the outputs are the ports that port 1 reaches within 20 dB of the strongest: {numbers}"


def _balance(paths: Entries, aim_deg: list[int], note: str, is_split: bool) -> dict[str, Criterion]:
    balance = partial(Criterion, is_split=is_split, note=note)
    return {
        "amplitude_balance_db": balance("amplitude balance", "dB", partial(measures.level_spread, paths, 0)),
        "phase_balance_deg": balance("phase balance", "deg", partial(measures.phase_spread, paths, aim_deg)),
    }


def _within_reach(usual: Criterion, nominal: float) -> Criterion:
    """A default that the nominal design hardly meets would say nothing about tolerance."""
    if usual.is_minimum and nominal < usual.limit + 1:
        return replace(usual, limit=floor(10 * max(nominal - 3, nominal / 2, 0)) / 10, is_eased=True)
    if not usual.is_minimum and nominal > usual.limit / 2:
        return replace(usual, limit=ceil(10 * (nominal + usual.limit / 2)) / 10, is_eased=True)
    return usual
