"""Designs of every family, and circuits wired in awkward ways, for the tests of exports and reports."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise

import numpy as np

import tlsynth
from support.paths import DATA
from tlsynth import Board, Capacitor, Circuit, Design, Inductor, Line, Port, Resistor
from tlsynth.circuit import GROUND, Block, CoupledLines

F0 = 1e9
ALUMINA = Board(er=9.8, height=0.635e-3)
ANTENNAS = DATA / "antennas"


def standard(file):
    return tlsynth.decouple(ANTENNAS / file, F0, method="standard")


def amplifier_block():
    """Not reciprocal and not symmetric, so that any two ports that change places show."""
    frequencies = np.linspace(0.4e9, 1.6e9, 7)
    turn = np.exp(-1j * frequencies / 1e9)[:, None, None]
    return Block(frequencies, np.array([[0.3j, 0.02], [3.0, -0.2]]) * turn)


def with_block():
    circuit = Circuit(["in", "out"])
    circuit.add(Line.of_degrees(60, 40, F0), "in", "gate")
    circuit.add(amplifier_block(), "gate", "out")
    return Design(circuit, F0, name="amplifier")


def lopsided():
    """Twelve pins, no two alike, with a floating port, a shared net and a loop of inductors."""
    names = [f"tap{k}" for k in range(1, 10)]
    circuit = Circuit([*names, Port("pair", "hot", "cold", 75), Port("twin", "tap3", z0=30)])
    for k, (near, far) in enumerate(pairwise(names)):
        circuit.add(Line.of_degrees(35 + 7 * k, 25 + 11 * k, F0), near, far)
    circuit.add(Line.of_degrees(80, 50, F0), "tap9", "tap8", "hot", "cold")
    circuit.add(Resistor(120), "cold", GROUND)
    circuit.add(Inductor(9e-9), "tap1", "tap4")
    circuit.add(Inductor(14e-9), "tap1", "tap4")
    circuit.add(Capacitor(2e-12), "tap2", "island")
    circuit.add(Capacitor(3e-12), "island", GROUND)
    circuit.add(CoupledLines.of_even_odd(70, 35, 0.2e-9), "tap5", "tap6", "tap7", GROUND)
    circuit.add_stub(Line.of_degrees(45, 33, F0), "tap7", "open")
    return Design(circuit, F0, name="lopsided")


RECIPES = {
    "decouple": lambda: standard("two_monopoles.s2p"),
    "branchline": lambda: tlsynth.branchline(coupling_db=6, f0=F0, sections=2),
    "ratrace": lambda: tlsynth.ratrace(f0=F0),
    "coupled_line": lambda: tlsynth.coupled_line(coupling_db=10, f0=F0, sections=3),
    "lumped_coupler": lambda: tlsynth.lumped_coupler(coupling_db=10, f0=F0),
    "quadrature": lambda: tlsynth.quadrature(f0=F0),
    "interdigital": lambda: tlsynth.interdigital(coupling_db=3, f0=F0, board=ALUMINA),
    "wilkinson": lambda: tlsynth.wilkinson(f0=F0, ways=3, sections=2),
    "gysel": lambda: tlsynth.gysel(f0=F0),
    "divider": lambda: tlsynth.divider(f0=F0, ways=4),
    "combiner": lambda: tlsynth.combiner(f0=F0),
    "guanella": lambda: tlsynth.transformer(source=90, load=250, f0=F0),
    "ruthroff": lambda: tlsynth.transformer(f0=F0, form="ruthroff", choke=1e-6),
    "balun": lambda: tlsynth.balun(f0=F0, load=200),
    "half_wave": lambda: tlsynth.balun(f0=F0, form="half-wave"),
    "quarter_wave": lambda: tlsynth.quarter_wave(source=50, load=100, f0=F0, sections=3),
    "dc_block": lambda: tlsynth.dc_block(bandwidth_percent=60, f0=F0, fingers=3, board=ALUMINA),
    "lines": lambda: tlsynth.coupled_lines(
        widths=[0.3e-3, 0.6e-3, 0.4e-3], gaps=[0.2e-3, 0.3e-3], board=ALUMINA, length=0.02, f0=F0
    ),
    "coupled_strips": lambda: tlsynth.coupled_line(coupling_db=10, f0=F0, board=ALUMINA),
    "connected": lambda: tlsynth.connect(
        {"split": tlsynth.wilkinson(f0=F0), "ring": tlsynth.ratrace(f0=F0)}, [("split.output1", "ring.input")]
    ),
    "lopsided": lopsided,
}

# The others are lumped, or ideal coupled lines, and have no loss on any board.
ETCHED = [name for name in RECIPES if name not in ("quadrature", "coupled_line")]


@cache
def design_of(name):
    return RECIPES[name]()


@cache
def lossy_design_of(name):
    """On rough FR-4. Coupled strips cannot leave their board, so theirs gets the loss tangent of FR-4."""
    design = design_of(name)
    if design.board:
        return design.on_board(replace(design.board, tan_delta=0.02))
    return design.on_board(replace(tlsynth.laminate("FR4"), roughness=1e-6))


def saying(text):
    """A small design with `text` in every place that takes the user's own words."""
    circuit = Circuit([Port(text, text), Port(f"{text}2", "out")])
    circuit.add(Line.of_degrees(70, 50, F0), text, f"{text}3", name=text)
    circuit.add(Resistor(20), f"{text}3", "out", name=f"R{text}")
    board = Board(er=4, height=1e-3, name=text)
    return Design(circuit, F0, text, name=text, board=board, notes=[text], warnings=[text], shortfall=text)


def random_design(dice):
    """Any element on any nets, sensible or not."""
    nets = [f"n{k}" for k in range(dice.randint(2, 9))]
    ports = [
        Port(f"port{k}", *dice.sample(nets, dice.choice([1, 1, 1, 2]))) for k in range(dice.randint(1, 5))
    ]
    pair = CoupledLines.of_even_odd(70, 35, 0.2e-9)
    line = Line.of_degrees(60, 40, F0)
    kinds = [(line, 2), (line, 2), (line, 4), (Resistor(75), 2), (Inductor(2e-6), 2), (Capacitor(1e-12), 2)]
    kinds += [(pair, 4), (amplifier_block(), 2), (Block([F0], np.zeros((1, 1, 1))), 1)]
    circuit = Circuit(ports)
    for element, pins in dice.choices(kinds, k=dice.randint(0, 12)):
        circuit.add(element, *dice.choices([*nets, GROUND, GROUND], k=pins))
    return Design(circuit, F0)


def mesh(dice):
    """Eight junctions, nearly all joined, with feed lines, stubs, cascades and lines side by side."""
    junctions = [f"j{k}" for k in range(8)]
    circuit = Circuit([*junctions[:4], "feed4", "feed5", "feed6"])

    def line():
        return Line.of_degrees(dice.uniform(25, 120), dice.uniform(15, 345), F0)

    def cascade(first, last, count):
        between = [circuit.new_net() for _ in range(count - 1)]
        for near, far in pairwise([first, *between, last]):
            circuit.add(line(), near, far)
        return between

    for k in (4, 5, 6):
        for net in cascade(f"feed{k}", f"j{k}", k - 3):
            circuit.add_stub(line(), net, "open")
    for first, second in combinations(junctions, 2):
        for _ in range(dice.choice([0, 1, 1, 1, 1, 1, 1, 2])):
            cascade(first, second, dice.choice([1] * 12 + [2, 3]))
    for net in junctions + dice.sample(junctions, 2):
        circuit.add_stub(line(), net, dice.choice(["open", "short"]))
    return Design(circuit, F0)
