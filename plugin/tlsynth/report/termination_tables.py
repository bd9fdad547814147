"""A study of terminations as tables and as JSON."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from tlsynth.analysis.figures import Column, Table, Value, db
from tlsynth.analysis.terminations import Terminations
from tlsynth.base.arrays import ComplexArray

__all__ = ["termination_json", "termination_tables"]

_LABELS = {
    "given": "Given",
    "non_converting": "Non-converting",
    "one_pass": "One pass",
    "real": "Best real",
    "complex": "Best complex",
    "chosen": "Chosen",
}
_NULL = 1e-6  # a wave this small has no meaningful change in dB or degrees


def termination_tables(study: Terminations, chosen: Sequence[complex] | None = None) -> list[Table]:
    """The sets of terminations, the response in each, and the sensitivity at `chosen` or the given ones."""
    sets = _sets(study, chosen)
    groups = [", ".join(map(str, group)) for group in study.groups]
    entries = list(combinations_with_replacement(range(len(study.s)), 2))
    names = [f"S{out + 1}{',' * (len(study.s) > 9)}{into + 1}" for into, out in entries]

    columns = [Column("ports", "Ports"), *(Column(key, _LABELS[key]) for key in sets)]
    rows: list[list[Value]] = [
        [group, *(_ohms(ohms[k]) for ohms, _ in sets.values())] for k, group in enumerate(groups)
    ]
    note = "No set of terminations keeps the modes apart here." if study.non_converting is None else ""
    tables = [Table("terminations", "Terminations in ohms", columns, rows, note)]

    columns = [Column("entry", "Entry"), *(Column(key, _LABELS[key], "dB") for key in sets)]
    rows = [
        [name, *(float(db(s[out, into])) for _, s in sets.values())]
        for name, (into, out) in zip(names, entries, strict=True)
    ]
    tables.append(Table("response", "Response in those terminations", columns, rows))

    key = "given" if chosen is None else "chosen"
    ohms, s = sets[key]
    columns = [Column("ports", "Ports"), Column("entry", "Entry"), Column("size", "|dS| per ohm")]
    columns += [Column("db", "dB per ohm"), Column("deg", "Degrees per ohm")]
    rows = [
        [group, name, *_changes(slope[out, into], s[out, into])]
        for group, slope in zip(groups, study.sensitivity(ohms), strict=True)
        for name, (into, out) in zip(names, entries, strict=True)
    ]
    return [
        *tables,
        Table("sensitivity", f"Sensitivity to the resistance of each {key} termination", columns, rows),
    ]


def termination_json(study: Terminations, chosen: Sequence[complex] | None = None) -> dict[str, Any]:
    """Complex numbers are [re, im]. A set that does not exist is None."""
    sets = {key: {"ohms": _pairs(ohms), "s": _pairs(s)} for key, (ohms, s) in _sets(study, chosen).items()}
    return {
        "f0_hz": study.f0,
        "groups": study.groups,
        **{key: sets.get(key) for key in _LABELS},
        "sensitivity_per_ohm": _pairs(study.sensitivity(chosen)),
    }


def _sets(
    study: Terminations, chosen: Sequence[complex] | None
) -> dict[str, tuple[ComplexArray, ComplexArray]]:
    listed = {key: chosen if key == "chosen" else getattr(study, key) for key in _LABELS}
    return {
        key: (np.resize(np.array(ohms, dtype=complex), len(study.groups)), study.s_at(ohms))
        for key, ohms in listed.items()
        if ohms is not None
    }


def _changes(slope: complex, value: complex) -> list[Value]:
    size = round(float(abs(slope)), 7)
    if abs(value) < _NULL:
        return [size, None, None]
    relative = complex(slope / value)
    return [
        size,
        *(
            round(float(part), 5) + 0.0
            for part in (20 / np.log(10) * relative.real, np.degrees(relative.imag))
        ),
    ]


def _ohms(value: complex) -> str:
    if abs(value.imag) <= 1e-5 * value.real:
        return f"{value.real:.4g}"
    return f"{value.real:.4g} {'+' if value.imag > 0 else '-'} {abs(value.imag):.4g}j"


def _pairs(values: ComplexArray) -> list:
    return np.stack([values.real, values.imag], axis=-1).tolist()
