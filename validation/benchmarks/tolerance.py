"""Monte Carlo yield against a loop over scikit-rf's Circuit."""

from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files

import numpy as np
import skrf
from skrf.circuit import Circuit as PeerCircuit

import tlsynth
from tlsynth.base.arrays import ComplexArray
from tlsynth.circuit import GROUND, Block, Circuit, Line
from validation.benchmarks.measure import Result, peak_mebibytes, seconds

F0 = 1e9
SAMPLES, PEER_SAMPLES = 10_000, 100


def run() -> Iterator[Result]:
    array = str(files("tlsynth") / "data" / "three_monopoles.s3p")
    design = tlsynth.decouple(array, f0=F0, board=tlsynth.laminate("RO4003C"))
    assert design.load is not None
    load = design.load

    def estimate(samples: int = SAMPLES) -> "tlsynth.tolerance.YieldEstimate":
        return tlsynth.estimate_yield(design, samples=samples, confirm=0)

    # The peer is handed each sample's lines ready-made, so it is timed on the circuit alone.
    ours = estimate()
    study = ours.study
    circuits = [study.variation.circuit(design.circuit, row) for row in study.draw(range(PEER_SAMPLES))]
    reflections = [np.abs(peer_s(circuit, load).diagonal()).max() for circuit in circuits]
    if not np.allclose(reflections, ours.tally.kept[:PEER_SAMPLES, 0], rtol=0, atol=1e-7):
        raise AssertionError("scikit-rf and tlsynth disagree on the samples")
    peer = seconds(lambda: [peer_s(circuit, load) for circuit in circuits]) * SAMPLES / PEER_SAMPLES
    yield Result(
        f"Yield, {SAMPLES:,} samples of a three-antenna network on RO4003C",
        "a loop over scikit-rf's Circuit",
        seconds(estimate),
        peer,
        at_most=0.01,
        note=f"{len(design.circuit.parts)} lines, at f0; the loop is timed on {PEER_SAMPLES} and scaled",
    )
    yield Result(
        "Memory of a yield run, 500,000 samples",
        "the same run with 50,000",
        peak_mebibytes(lambda: estimate(500_000)),
        peak_mebibytes(lambda: estimate(50_000)),
        at_most=1.2,
        unit="MiB",
    )


def peer_s(circuit: Circuit, load: Block) -> ComplexArray:
    """S at F0 of a network of grounded lines with `load` on its last ports."""
    frequency = skrf.Frequency.from_f([F0], unit="Hz")
    antennas = skrf.Network(frequency=frequency, s=load.at(F0), z0=load.z0[0], name="antennas")
    radios = len(circuit.ports) - load.ports
    nets = defaultdict(list)
    for index, port in enumerate(circuit.ports):
        if index < radios:
            nets[port.plus].append((PeerCircuit.Port(frequency, f"port{index}", port.z0), 0))
        else:
            nets[port.plus].append((antennas, index - radios))
    for name, line, pins in circuit.parts:
        assert isinstance(line, Line)
        through = np.exp(-2j * np.pi * F0 * line.delay - (line.loss.nepers(F0) if line.loss else 0))
        network = skrf.Network(frequency=frequency, s=[[[0, through], [through, 0]]], z0=line.z0, name=name)
        for end, net in enumerate(pins[::2]):
            if net == GROUND:
                nets[f"{name} {end}"] = [(network, end), (PeerCircuit.Ground(frequency, f"{name} {end}"), 0)]
            else:
                nets[net].append((network, end))
    return PeerCircuit(list(nets.values())).s_external[0]
