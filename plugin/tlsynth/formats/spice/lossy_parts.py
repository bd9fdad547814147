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
    yield replace(element, loss=None), [first, inner]
    if isinstance(element, Inductor):
        for resistance, inductance, elastance in loss.core:
            chain: list[Ideal] = [Resistor(resistance * element.inductance)]
            if inductance:
                chain.append(Inductor(inductance * element.inductance))
            if elastance:
                chain.append(Capacitor(1 / (elastance * element.inductance)))
            joints = [first, *(new_node() for _ in chain[1:]), inner]
            yield from zip(chain, map(list, pairwise(joints)), strict=True)
    if loss.resistance:
        yield Resistor(loss.resistance), [inner, last]
    if loss.capacitance:
        yield Capacitor(loss.capacitance), nodes
