"""A network from named columns. What the names leave open is refused or stated, never guessed in silence."""

import re
from collections.abc import Iterable
from itertools import product

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone.named_columns.headings import Heading
from tlsynth.formats.touchstone.numerals import complex_values, in_hertz
from tlsynth.formats.touchstone.raw_network import RawNetwork, require_size
from tlsynth.formats.touchstone.remarks import Remarks, entry_name, listed

__all__ = ["SEVERAL_SETS", "assemble"]

SEVERAL_SETS = "the file holds several data sets"
_USUAL_OHMS = 50.0

Parts = dict[str, FloatArray]


def assemble(
    columns: Iterable[tuple[Heading, FloatArray]],
    lines: np.ndarray,
    remarks: Remarks,
    references: tuple[complex, ...] | None = None,
) -> RawNetwork:
    """Every frequency column's heading must have its unit. `references` are those of an option line."""
    sweeps: list[FloatArray] = []
    found: dict[str, dict[tuple[str, ...], Parts]] = {"S": {}, "Z": {}, "Y": {}, "PortZ": {}}
    for heading, values in columns:
        if heading.quantity == "frequency":
            sweeps.append(in_hertz(values, heading.part))
        elif heading.quantity in found:
            parts = found[heading.quantity].setdefault(heading.ports, {})
            if not heading.part:
                raise InputError(
                    f"the heading {heading.text[:40]!a} does not say which part its column holds"
                )
            if not np.array_equal(parts.setdefault(heading.part, values), values):
                raise InputError(f"{SEVERAL_SETS}: {heading.text[:60]!a} repeats an entry; export one")
    frequencies = _one_sweep(sweeps)
    letter = next((letter for letter in "SZY" if found[letter]), None)
    if letter is None:
        raise InputError("nothing is named as an S-parameter, like S11 or S[1,1]")
    ports = _ports(found[letter], letter, len(frequencies), remarks)
    matrices = np.empty((len(frequencies), len(ports), len(ports)), dtype=complex)
    for (i, to), (j, source) in product(enumerate(ports), repeat=2):
        matrices[:, i, j] = _values(entry_name(to, source, letter), found[letter][to, source], remarks)

    z0 = np.array(references or [_USUAL_OHMS])
    if found["PortZ"]:
        if missing := [f"PortZ[{port}]" for port in ports if (port,) not in found["PortZ"]]:
            raise InputError(f"only some ports have a reference impedance: there is no {listed(missing)}")
        z0 = np.stack([_values(f"PortZ[{port}]", found["PortZ"][port,], remarks) for port in ports], axis=1)
    elif len(z0) not in (1, len(ports)):
        raise InputError(f"the option line has {len(z0)} reference impedances, not one for each port")
    elif references is None and letter == "S":
        remarks.notes.append("the file gives no reference impedance: 50 ohm is assumed")
    return RawNetwork(frequencies, matrices, z0, "power" if letter == "S" else letter, lines=lines)


def _one_sweep(sweeps: list[FloatArray]) -> FloatArray:
    if not sweeps:
        raise InputError("nothing is named as the frequency, like Freq(Hz); export a frequency sweep")
    if any(not np.array_equal(sweep, sweeps[0]) for sweep in sweeps):
        raise InputError(f"{SEVERAL_SETS}: its frequency columns differ; export one sweep")
    if 2 * len(np.unique(sweeps[0])) <= len(sweeps[0]):
        raise InputError(f"{SEVERAL_SETS}: the frequencies repeat, as when a variable is swept; export one")
    return sweeps[0]


def _ports(entries: dict[tuple[str, ...], Parts], letter: str, points: int, remarks: Remarks) -> list[str]:
    """The file's port names in their natural order, with 2 before 10."""
    names = {port for entry in entries for port in entry}
    require_size(points, len(names))
    ports = sorted(names, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(9), name), name))
    if missing := [entry_name(i, j, letter) for i, j in product(ports, repeat=2) if (i, j) not in entries]:
        verb = "is" if len(missing) == 1 else "are"
        raise InputError(f"{ascii(listed(missing))[1:-1]} {verb} missing; export every entry of the matrix")
    if ports != [str(number) for number in range(1, len(ports) + 1)]:
        order = listed([f"{port[:20]!a} as port {number}" for number, port in enumerate(ports, 1)])
        remarks.warnings.append(f"the ports are numbered afresh: {order}")
    return ports


def _values(name: str, parts: Parts, remarks: Remarks) -> ComplexArray:
    if "re" in parts and "im" in parts:
        return complex_values(parts["re"], parts["im"], "ri")
    size = next((part for part in ("db", "mag") if part in parts), None)
    angle = next((part for part in ("deg", "rad", "phase") if part in parts), None)
    if size is None or angle is None:
        fault = "has no phases" if size else "is only partly given"
        raise InputError(f"{name} {fault}; export real and imaginary parts, or magnitudes and phases")
    if size == "mag" and (parts[size] < 0).any():
        raise InputError(f"the magnitude of {name} is negative; if it is in dB, say so in its heading")
    if angle == "phase":
        if 0 < np.abs(parts[angle]).max() <= 2 * np.pi + 0.01:
            raise InputError(
                f"the phase of {name} may be in degrees or radians; add (deg) or (rad) to its heading"
            )
        if (
            assumption := "phases have no unit in their headings: degrees are assumed"
        ) not in remarks.warnings:
            remarks.warnings.append(assumption)
    with np.errstate(all="ignore"):  # an overflow is refused later, with its line
        degrees = np.degrees(parts[angle]) if angle == "rad" else parts[angle]
    return complex_values(parts[size], degrees, "db" if size == "db" else "ma")
