"""Fewer pieces of cable for the same network: each piece is two joints to make."""

import numpy as np

from tlsynth.synthesis.decoupling.search.wiring import LONGEST, Wiring

__all__ = ["contracted", "contractible", "spliced"]


def contractible(wiring: Wiring) -> list[int]:
    """The lines, shortest first, whose ends could be one node: at least one of them is a junction."""
    has_junction = np.maximum(wiring.near, wiring.far) >= 2 * wiring.antennas
    lines = np.flatnonzero(has_junction & (wiring.far >= 0) & ~wiring.is_fixed)
    return lines[np.argsort(wiring.radians[lines], kind="stable")].tolist()


def contracted(wiring: Wiring, line: int) -> Wiring:
    """With that line shrunk to nothing. Lines in parallel with it go too."""
    kept, gone = sorted(wiring.wires[line][:2])
    moved = (
        wire._replace(
            near=kept if wire.near == gone else wire.near, far=kept if wire.far == gone else wire.far
        )
        for wire in wiring.wires
    )
    return Wiring.of(wiring.antennas, [wire for wire in moved if wire.near != wire.far])


def spliced(wiring: Wiring) -> Wiring:
    """Without the matched leads to the radios, and with two pieces of one cable in a row made one."""
    wires = wiring.wires
    for line in contractible(wiring):
        wire = wires[line]
        for node in wire[:2]:
            others = [k for k, other in enumerate(wires) if k != line and node in other[:2]]
            if node < wiring.antennas and not others and wire.admittance == 1:
                return spliced(contracted(wiring, line))
            if node >= 2 * wiring.antennas and len(others) == 1:
                other = wires[others[0]]
                joined = other._replace(radians=other.radians + wire.radians)
                is_loop = {*other[:2]} == {*wire[:2]}
                if (
                    other.admittance == wire.admittance
                    and joined.radians <= LONGEST
                    and not (other.is_fixed or is_loop)
                ):
                    wires[others[0]] = joined
                    return spliced(contracted(Wiring.of(wiring.antennas, wires), line))
    return wiring
