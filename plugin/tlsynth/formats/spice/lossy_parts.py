"""A lossy inductor or capacitor as ordinary resistors, inductors and capacitors. Nothing is fitted."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from tlsynth.circuit import Capacitor, Inductor, Resistor

__all__ = ["ideal_parts"]

Ideal = Resistor | Inductor | Capacitor


def ideal_parts(
    element: Inductor | Capacitor, nodes: list[str], new_node: Callable[[], str]
) -> Iterator[tuple[Ideal, list[str]]]:
    """Each with its two nodes. The first is of the same kind as `element`, and may take its name."""
    if (loss := element.loss) is None:
        yield element, nodes
        return
    first, last = nodes
    inner = new_node() if loss.resistance else last
    if isinstance(element, Inductor) and loss.core:
        chain = [first, *(new_node() for _ in loss.core[1:]), inner]
        for (share, lag, swing), ends in zip(loss.core, pairwise(chain), strict=True):
            henries = share * element.inductance
            yield Inductor(henries), list(ends)
            yield Resistor(henries / lag), list(ends)
            if swing:
                yield Capacitor(swing**2 / henries), list(ends)
    else:
        yield replace(element, loss=None), [first, inner]
    if loss.resistance:
        yield Resistor(loss.resistance), [inner, last]
    if loss.capacitance:
        yield Capacitor(loss.capacitance), nodes
