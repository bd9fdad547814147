"""The solver beside NumPy, scikit-rf and ngspice, on the standard decoupling networks of 2 to 32 antennas."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import skrf

import tlsynth
from tlsynth import Design
from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import GROUND, Block, Line, Sweep
from tlsynth.formats.spice.ac_bench import fixture_lines
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import continued, library_text
from validation.benchmarks.measure import (
    Result,
    command_cost,
    command_seconds,
    cpu_seconds_in_turn,
    peak_mebibytes,
    seconds,
)

F0 = 1e9
POINTS = 201
# scikit-rf's memory grows as the fourth power of the antennas, and ngspice's time faster still.
MOST_FOR_SCIKIT_RF = 8
PATIENCE_FOR_NGSPICE = 300


def decoupler(antennas: int, points: int = POINTS) -> Design:
    """The network of a seeded random array: every one of its N (2N + 1) lines is there."""
    random = np.random.default_rng(antennas)
    s = random.normal(size=(antennas, antennas)) + 1j * random.normal(size=(antennas, antennas))
    s = 0.9 * (s + s.T) / np.linalg.norm(s + s.T, 2)
    sweep = Sweep(0.9 * F0, 1.1 * F0, POINTS)
    turning = s * np.exp(-10j * (sweep.frequencies / F0 - 1))[:, None, None]
    design = tlsynth.decouple(Block(sweep.frequencies, turning), F0, method="standard")
    return replace(design, sweep=replace(sweep, points=points))


def stamped_admittances(design: Design) -> ComplexArray:
    """Y as a user would write it for this network alone: every net is a port, and no line is a half wave."""
    omega = 2 * np.pi * design.frequencies()
    index = {port.plus: k for k, port in enumerate(design.ports)}
    y = np.zeros((len(omega), len(index), len(index)), dtype=complex)
    for _, line, (near, _, far, _) in design.circuit.parts:
        assert isinstance(line, Line)
        mutual = 1j / (line.z0 * np.sin(omega * line.delay))
        own = -mutual * np.cos(omega * line.delay)
        y[:, index[near], index[near]] += own
        if far != GROUND:
            y[:, index[far], index[far]] += own
            y[:, index[near], index[far]] += mutual
            y[:, index[far], index[near]] += mutual
    return y


def against_numpy(design: Design, work: str) -> Iterator[Result]:
    """A few lines of NumPy are the strongest peer, so no ratio is required of these rows."""
    unit = np.eye(len(design.ports))
    peers: dict[str, Callable[[], np.ndarray]] = {
        "NumPy stamps, `skrf.y2s`": lambda: skrf.network.y2s(stamped_admittances(design), 50),
        "NumPy stamps, `inv`": lambda: 2 * np.linalg.inv(unit + 50 * stamped_admittances(design)) - unit,
    }
    ours, *theirs = cpu_seconds_in_turn([design.network, *peers.values()])
    for (name, peer), peer_time in zip(peers.items(), theirs, strict=True):
        assert np.abs(peer() - design.s()).max() < 1e-8, "the peer solves another network"
        yield Result(work, name, ours, peer_time, note="CPU time")
        yield Result(work, name, peak_mebibytes(design.network), peak_mebibytes(peer), unit="MiB")


def scikit_rf_connections(design: Design) -> list[list[tuple[skrf.Network, int]]]:
    frequency = skrf.Frequency.from_f(design.frequencies(), unit="Hz")
    medium = skrf.media.DefinedGammaZ0(frequency, z0_port=50, gamma=2j * np.pi * frequency.f)
    nets = {p.plus: [(skrf.circuit.Circuit.Port(frequency, p.name, p.z0), 0)] for p in design.ports}
    for name, line, (near, _, far, _) in design.circuit.parts:
        assert isinstance(line, Line)
        network = medium.line(line.delay, "m", z0=line.z0)
        if far == GROUND:
            network = network ** medium.short()
        else:
            nets[far].append((network, 1))
        network.name = name
        nets[near].append((network, 0))
    return list(nets.values())


def _against_scikit_rf(design: Design, work: str, speed: float | None, memory: float | None) -> list[Result]:
    """Building scikit-rf's lines is not counted against it."""
    times: list[float | None] = [None, None]
    if design.load is not None and design.load.ports <= MOST_FOR_SCIKIT_RF:
        connections = scikit_rf_connections(design)

        def peer() -> skrf.Network:
            return skrf.circuit.Circuit(connections, auto_reduce=True).network

        assert np.abs(peer().s - design.s()).max() < 1e-8, "the peer solves another network"
        times = [seconds(peer), peak_mebibytes(peer)]
    return [
        Result(work, "scikit-rf", seconds(design.network, 50, 2), times[0], speed),
        Result(work, "scikit-rf", peak_mebibytes(design.network), times[1], memory, "MiB"),
    ]


def plain_ngspice_cost(design: Design) -> tuple[float, float] | tuple[None, None]:
    """One default sweep for each port of the network alone, with nothing printed."""
    flat, sweep = flatten(design), design.sweep
    lines = ["plain sweep", library_text(flat), *continued(["X1", *flat.pins, flat.name])]
    lines += [*fixture_lines(flat.ports, [], None, sweep.frequencies), ".control"]
    for port in range(1, len(flat.ports) + 1):
        analysis = f"ac lin {sweep.points} {sweep.start} {sweep.stop}"
        lines += [f"alter I{port} acmag=1", analysis, f"alter I{port} acmag=0", "destroy all"]
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "plain.cir")
        deck.write_text("\n".join([*lines, "quit 0", ".endc", ".end", ""]))
        try:
            return command_cost(["ngspice", "-b", str(deck)], PATIENCE_FOR_NGSPICE)
        except subprocess.TimeoutExpired:
            return None, None


def _validation_cost(design: Design) -> tuple[float, float]:
    """The whole command: Python's start, reading the design, the network alone and with its antennas."""
    with tempfile.TemporaryDirectory() as folder:
        design.save(path := Path(folder, "design.json"))
        return min(command_cost([sys.executable, "-m", "tlsynth", "validate", str(path)]) for _ in range(2))


def run() -> Iterator[Result]:
    ngspice_fits = True
    for antennas in (2, 4, 8, 16, 32):
        design = decoupler(antennas)
        size = f"{antennas} antennas, {len(design.circuit.parts)} lines"
        speed, memory = {2: (1 / 5, None), 8: (1 / 100, 1 / 10)}.get(antennas, (None, None))
        yield from against_numpy(design, f"`network()`, {size}")
        yield from _against_scikit_rf(design, f"`network()`, {size}", speed, memory)
        peer = plain_ngspice_cost(design) if ngspice_fits else (None, None)
        ngspice_fits = peer[0] is not None
        ours, work = _validation_cost(design), f"`tlsynth validate`, {size}"
        yield Result(work, "plain ngspice", ours[0], peer[0], 1 / 2 if antennas == 8 else None)
        yield Result(work, "plain ngspice", ours[1], peer[1], unit="MiB")

    for antennas in (2, 8, 32):
        usual, long = decoupler(antennas), decoupler(antennas, 10 * POINTS)
        work = f"`network()`, {antennas} antennas, {10 * POINTS} points"
        times = [seconds(design.network, 20, 3) for design in (long, usual)]
        yield Result(work, f"itself at {POINTS}", times[0], times[1], 12)
        if antennas == 2:
            yield from _against_scikit_rf(long, work, None, None)
        else:
            sizes = [peak_mebibytes(design.network) for design in (long, usual)]
            yield Result(work, f"itself at {POINTS}", sizes[0], sizes[1], unit="MiB")
    usual, long = decoupler(8), decoupler(8, 10 * POINTS)
    times = [seconds(partial(tlsynth.validate, d, points=d.sweep.points), 2, 60) for d in (long, usual)]
    yield Result(
        f"`validate()`, 8 antennas, {10 * POINTS} points", f"itself at {POINTS}", times[0], times[1], 12
    )

    program = [str(Path(sys.executable).with_name("tlsynth")), "--help"]
    importing = [sys.executable, "-c", "import skrf"]
    yield Result("`tlsynth --help`", "`import skrf`", command_seconds(program), command_seconds(importing), 1)
