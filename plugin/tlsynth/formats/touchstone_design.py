"""Touchstone data as a design of one block, which then exports like any other."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from tlsynth.base.errors import InputError
from tlsynth.circuit import Circuit, Port, Sweep
from tlsynth.design import DesignRecord
from tlsynth.formats.touchstone import read_touchstone

if TYPE_CHECKING:
    import skrf

__all__ = ["wrap_touchstone"]


def wrap_touchstone(source: str | PathLike[str] | skrf.Network) -> DesignRecord:
    """Ports keep their references where those are real. The test bench's f0 is the middle sample."""
    reading = read_touchstone(source, z0=None)
    block = reading.block
    low, high = block.frequencies[[0, -1]]
    if high == 0:
        raise InputError("the data are at 0 Hz alone, and the subcircuit is for AC analysis")
    nets = [f"port{number}" for number in range(1, block.ports + 1)]
    circuit = Circuit(Port(net, net, z0=float(z0)) for net, z0 in zip(nets, block.z0, strict=True))
    circuit.add(block, *nets)
    return DesignRecord(
        circuit,
        float(block.frequencies[len(block.frequencies) // 2]),
        "touchstone",
        name=Path(source).stem
        if isinstance(source, str | PathLike)
        else str(getattr(source, "name", "") or ""),
        sweep=Sweep(low, high) if high - low > 1e-7 * high else Sweep(high, high, 1),
        notes=reading.notes,
        warnings=reading.warnings,
    )
