"""Test benches around a subcircuit: the `.cir` that users run, and the fixture that validation drives.

Each port is terminated in its reference resistance beside a current source. With 1 A into port j,
S[k, j] = 2 V_k / sqrt(z_k z_j) - (k == j).
"""

from collections.abc import Iterator, Sequence
from math import sqrt

import numpy as np

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import GROUND, Block
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.flattening import Flat, FlatPort
from tlsynth.formats.spice.ngspice import continued, library_text
from tlsynth.formats.spice.safe_text import comment_lines, number
from tlsynth.formats.spice.table_sources import table_lines

__all__ = ["CLOSING_LINES", "OPENING_COMMANDS", "bench_text", "fixture_lines", "port_voltage"]

OPENING_COMMANDS = (".control", "set noaskquit", "set nobreak", "set width=160")
CLOSING_LINES = ("if $?batchmode", "quit 0", "end", ".endc", ".end")

# ngspice reuses its pivot order along a sweep, which can go wrong exactly at quarter- and half-wave points.
_OFF_GRID = 1 + 1e-6
_MOST_POINTS = 201
# Keeps the printed sweep of a large network to seconds: points x cards squared.
_SWEEP_WORK = 1e6
# Above this many cards ngspice takes minutes for each analysis, so the bench drives port 1 alone.
_MOST_CARDS_FOR_ALL_PORTS = 600


def fixture_lines(
    ports: list[FlatPort], loose_pins: list[str], load: Block | None, frequencies: FloatArray
) -> Iterator[str]:
    """A source `I<k>` and a termination at each open port, and the load for use at `frequencies`."""
    for index, port in enumerate(_open_ports(ports, load), 1):
        yield f"I{index} {port.minus} {port.plus} dc 0 ac 0"
        yield f"Rport{index} {port.plus} {port.minus} {number(port.z0)}"
    for pin in loose_pins:
        yield f"Rtie_{pin} {pin} 0 1"
    if load is not None:
        antennas = [port.plus for port in ports[-load.ports :]]
        yield from table_lines("load", _samples_around(load, frequencies), antennas)


def bench_text(design: DesignRecord, flat: Flat) -> str:
    """A deck for `ngspice -b`. It holds its own copy of the subcircuit, so it runs from any folder."""
    ports = _open_ports(flat.ports, design.load)
    sweep = _printed_sweep(design, flat)
    lines = [
        "tlsynth test bench",
        *comment_lines(
            "Run with ngspice -b. Both are in dB: return_loss_K, and s_K_J from port J to port K."
        ),
        library_text(flat).rstrip(),
        *continued(["X1", *flat.pins, flat.name]),
        *fixture_lines(flat.ports, flat.loose_pins, design.load, np.append(sweep, design.f0)),
        *OPENING_COMMANDS,
    ]
    for driven in range(1, len(ports) + 1) if flat.size <= _MOST_CARDS_FOR_ALL_PORTS else [1]:
        lines += [
            f"echo Return loss and coupling in dB at f0 with port {driven} driven",
            f"alter I{driven} acmag=1",
            f"ac lin 1 {number(design.f0)} {number(design.f0)}",
            *_measurements(ports, driven, "print"),
            f"alter I{driven} acmag=0",
            "destroy all",
        ]
    if len(sweep) > 2:
        start, stop = (number(f * _OFF_GRID) for f in sweep[[0, -1]])
        lines += [
            "echo Return loss and coupling in dB over the sweep with port 1 driven",
            "alter I1 acmag=1",
            f"ac lin {len(sweep)} {start} {stop}",
            *_measurements(ports, 1, "print col"),
        ]
    return "\n".join([*lines, *CLOSING_LINES]) + "\n"


def port_voltage(port: FlatPort) -> str:
    return f"v({port.plus})" if port.minus == GROUND else f"(v({port.plus})-v({port.minus}))"


def _open_ports(ports: list[FlatPort], load: Block | None) -> list[FlatPort]:
    return ports[: -load.ports] if load else ports


def _printed_sweep(design: DesignRecord, flat: Flat) -> FloatArray:
    frequencies = design.frequencies(loaded=design.load is not None)
    frequencies = frequencies[frequencies > 0]
    affordable = max(1, min(_MOST_POINTS, int(_SWEEP_WORK / max(flat.size, 1) ** 2)))
    if affordable < 3 or len(frequencies) < 3:
        return frequencies[:0]
    return np.linspace(frequencies[0], frequencies[-1], min(len(frequencies), affordable))


def _measurements(ports: Sequence[FlatPort], driven: int, verb: str) -> Iterator[str]:
    names = []
    for index, port in enumerate(ports, 1):
        wave = f"{port_voltage(port)}*{number(2 / sqrt(port.z0 * ports[driven - 1].z0))}"
        # The small addend keeps db() defined at a perfect null.
        if index == driven:
            names.append(f"return_loss_{index}")
            yield f"let {names[-1]} = -db(mag({wave}-1)+1e-15)"
        else:
            names.append(f"s_{index}_{driven}")
            yield f"let {names[-1]} = db(mag({wave})+1e-15)"
    for start in range(0, len(names), 8):
        yield f"{verb} {' '.join(names[start : start + 8])}"


def _samples_around(load: Block, frequencies: FloatArray) -> Block:
    """Only the samples that interpolation at `frequencies` uses, since ngspice reads long tables slowly."""
    above = np.searchsorted(load.frequencies, frequencies)
    used = np.unique(np.clip([above - 1, above], 0, len(load.frequencies) - 1))
    return Block(load.frequencies[used], load.s[used], load.z0)
