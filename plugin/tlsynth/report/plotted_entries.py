"""Which S-parameters to plot, and at which frequencies. Both are few, however large the design."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.design import DesignRecord

__all__ = ["Trace", "couplings", "plotted_frequencies", "reflections", "transmissions"]

MOST_TRACES = 8
_FEWEST_POINTS, _USUAL_POINTS, _MOST_POINTS = 41, 401, 2001
_WORK = 2_000_000  # points x (ports squared + elements)
_ALIKE = 1e-6

Wave = Callable[[ComplexArray], ComplexArray]


class Trace(NamedTuple):
    """`wave` picks one complex value at each frequency from S[frequency, out, in]."""

    label: str
    wave: Wave


def plotted_frequencies(design: DesignRecord) -> FloatArray:
    """The range of the sweep, with f0. A decoupled array's null is narrow, so half its points crowd there."""
    sweep = design.frequencies(loaded=design.load is not None)
    low, high = sweep[0], sweep[-1]
    affordable = _WORK // (len(design.ports) ** 2 + design.graph.number_of_edges())
    points = max(_FEWEST_POINTS, min(max(len(sweep), _USUAL_POINTS), _MOST_POINTS, affordable))
    extra = np.array([design.f0])
    if design.load is not None:
        points = max(_FEWEST_POINTS, min(points, affordable // 2))
        extra = design.f0 + (high - low) / 2 * np.sinh(np.linspace(-5, 5, points | 1)) / np.sinh(5)
    return np.union1d(np.linspace(low, high, points), extra[(extra >= low) & (extra <= high)])


def reflections(s: ComplexArray, *, magnitudes: bool) -> list[Trace]:
    ports = range(s.shape[1])
    traces = _merged([_entry(k, k) for k in ports], s, magnitudes)
    if magnitudes and len(traces) > MOST_TRACES:
        return [traces[0], _strongest("worst port", np.eye(len(ports), dtype=bool))]
    return traces[:MOST_TRACES]


def transmissions(design: DesignRecord, s: ComplexArray, *, magnitudes: bool) -> list[Trace]:
    """From port 1 to each other port."""
    names = [port.name for port in design.ports]
    traces = _merged([_entry(k, 0, names[k]) for k in range(1, len(names))], s, magnitudes)
    if len(traces) > MOST_TRACES:
        ranked = np.argsort([-np.abs(trace.wave(s)).max() for trace in traces], kind="stable")
        traces = [traces[k] for k in sorted(ranked[:MOST_TRACES])]
    return traces


def couplings(ports: int, first: int = 0) -> list[Trace]:
    """Among the ports from `first` on: each pair if they are few, or else the strongest."""
    among = ~np.eye(ports, dtype=bool)
    among[:first] = among[:, :first] = False
    count = ports - first
    if count <= (2 if first else 3):
        return [_entry(j, k) for k in range(first, ports) for j in range(k + 1, ports)]
    if first or count > MOST_TRACES:
        return [_strongest("worst pair of outputs" if first else "worst pair", among)]
    return [_strongest(f"max from {k + 1}", among & (np.arange(ports) == k)) for k in range(ports)]


def _entry(out: int, into: int, name: str = "") -> Trace:
    label = f"S{out + 1}{',' * (max(out, into) > 8)}{into + 1}"
    # Matplotlib reads some characters as markup, and has no glyph for others.
    is_plain = re.fullmatch(r"[A-Za-z0-9 ._+-]{1,16}", name)
    return Trace(f"{label} {name}" if is_plain else label, lambda s: s[:, out, into])


def _strongest(label: str, among: np.ndarray) -> Trace:
    return Trace(label, lambda s: np.abs(s[:, among]).max(axis=1) + 0j)


def _merged(traces: Sequence[Trace], s: ComplexArray, magnitudes: bool) -> list[Trace]:
    """Curves that would hide each other become one, with a label that names them."""
    groups: list[tuple[np.ndarray, list[Trace]]] = []
    for trace in traces:
        values = np.abs(trace.wave(s)) if magnitudes else trace.wave(s)
        twins = next((group for known, group in groups if np.abs(known - values).max() < _ALIKE), None)
        if twins is None:
            groups.append((values, [trace]))
        else:
            twins.append(trace)
    return [Trace(_joint_label(group), group[0].wave) for _, group in groups]


def _joint_label(group: list[Trace]) -> str:
    names = [trace.label.split()[0] for trace in group]
    if len(names) > 4:
        return f"{names[0]} and {len(names) - 1} more"
    return ", ".join(names) if names[1:] else group[0].label
