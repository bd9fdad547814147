"""Circuits that several test modules use."""

from itertools import pairwise

import numpy as np

from tlsynth import Design
from tlsynth.circuit import GROUND, Block, Capacitor, Circuit, CoupledLines, Inductor, Line, Port, Resistor

F0 = 1e9


def one_line(z0=75.0, degrees=90.0, **settings):
    circuit = Circuit(["input", "output"])
    circuit.add(Line.of_degrees(z0, degrees, F0), "input", "output")
    return Design(circuit, F0, **settings)


def line_s(z0, radians, reference=50.0):
    """The textbook two-port of one line."""
    radians = np.atleast_1d(radians)
    ratio = z0 / reference
    denominator = 2 * np.cos(radians) + 1j * (ratio + 1 / ratio) * np.sin(radians)
    s11, s21 = 1j * (ratio - 1 / ratio) * np.sin(radians) / denominator, 2 / denominator
    return np.array([[s11, s21], [s21, s11]]).transpose(2, 0, 1)


def random_array(antennas, seed=0, points=21):
    """A passive, reciprocal load that turns with frequency."""
    random = np.random.default_rng(seed)
    s = random.normal(size=(antennas, antennas)) + 1j * random.normal(size=(antennas, antennas))
    s = 0.9 * (s + s.T) / np.linalg.norm(s + s.T, 2)
    frequencies = np.linspace(0.9 * F0, 1.1 * F0, points)
    return Block(frequencies, s * np.exp(-10j * (frequencies / F0 - 1))[:, None, None])


def random_circuit(seed, *, commensurate=False, kinds="line stub floating coupled R L C"):
    """A few of every element between a few nets, with ports of unequal impedance."""
    random = np.random.default_rng(seed)
    kinds = kinds.split()
    nets = [f"n{k}" for k in range(random.integers(3, 7))]
    ports = [Port(f"port{k}", nets[k], z0=random.uniform(20, 150)) for k in range(random.integers(1, 4))]
    if "floating" in kinds and random.random() < 0.4:
        ports.append(Port("balanced", nets[-1], nets[-2], 100))
    circuit = Circuit(ports)

    def line():
        degrees = random.choice([90, 180, 270, 360]) if commensurate else random.uniform(10, 350)
        return Line.of_degrees(random.uniform(15, 200), degrees, F0)

    def pick(count):
        return [str(net) for net in random.permutation([*nets, GROUND])[:count]]

    for first, second in pairwise(nets):
        circuit.add(line(), first, second)
    for kind in random.choice(kinds, random.integers(2, 8)):
        if kind == "line":
            circuit.add(line(), *(str(net) for net in random.permutation(nets)[:2]))
        elif kind == "stub":
            circuit.add_stub(line(), str(random.choice(nets)), str(random.choice(["open", "short"])))
        elif kind == "floating":
            circuit.add(line(), *pick(2), *pick(2))
        elif kind == "coupled":
            circuit.add(CoupledLines.of_even_odd(random.uniform(60, 150), 35, line().delay), *pick(4))
        else:
            element, size = {"R": (Resistor, 100), "L": (Inductor, 1e-8), "C": (Capacitor, 3e-12)}[kind]
            circuit.add(element(size * random.uniform(0.2, 5)), *pick(2))
    return circuit
