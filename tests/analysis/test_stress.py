import numpy as np
import pytest

import tlsynth
from tlsynth.analysis.stress import part_responses
from tlsynth.analysis.uses import OPEN, dividing, with_each_output
from tlsynth.circuit import Block, Capacitor, Circuit, Inductor, Line, Loss, Resistor

F0 = 1e8


def test_a_series_resistor_by_ohms_law():
    circuit = Circuit(["a", "b"])
    circuit.add(Resistor(100), "a", "b")
    stress = part_responses(circuit, F0)["R1"].driven_by([10])  # 141.4 V behind 50 ohm, into 150 ohm
    assert np.ravel(stress) == pytest.approx([100 / np.sqrt(2), 1 / np.sqrt(2), 50])


@pytest.mark.parametrize("degrees", [30, 90, 180])
def test_a_matched_line_carries_the_wave(degrees):
    circuit = Circuit(["a", "b"])
    circuit.add(Line.of_degrees(50, degrees, F0), "a", "b")
    stress = part_responses(circuit, F0)["T1"].driven_by([10])
    assert np.ravel(stress) == pytest.approx([np.sqrt(5000), np.sqrt(2), 0])


def test_a_wilkinson_resistor_takes_half_of_a_lone_input_and_all_of_opposed_ones():
    resistor = part_responses(tlsynth.wilkinson(f0=F0).circuit, F0)["R1"]
    assert resistor.driven_by([10]).watts == 0
    assert resistor.driven_by([0, 10]).watts == pytest.approx(50)
    assert resistor.at_worst(100).watts == pytest.approx(100)
    assert resistor.at_worst(100).volts == pytest.approx(100)


def test_an_open_output_sends_a_quarter_of_the_power_to_the_resistor():
    design = tlsynth.wilkinson(f0=F0)
    incident, _ = next(with_each_output(dividing(3), OPEN)).waves(design.s(F0))
    assert part_responses(design.circuit, F0)["R1"].driven_by(10 * incident).watts == pytest.approx(25)


def test_the_parts_heat_is_the_power_that_the_ports_miss():
    rng = np.random.default_rng(1)
    f = np.array([0.7, 1.0, 1.6]) * F0
    turn = np.linalg.qr(rng.normal(size=(2, 2)))[0]
    lossless = Block(f, np.tile(turn @ np.diag([1j, -1]) @ turn.T, (3, 1, 1)), [40, 60])
    circuit = Circuit(["a", tlsynth.Port("b", "b", "c", 75), "d"])
    circuit.add(Line(60, 2e-9, Loss(F0, 0.05, 0.02)), "a", "0", "b", "c")
    circuit.add(Resistor(30), "c", "0")
    circuit.add(Inductor(5e-8), "b", "e")
    circuit.add(Capacitor(2e-11), "a", "d")
    circuit.add(lossless, "e", "d")
    mirror = Block(f, np.full((3, 1, 1), np.exp(0.4j)), [50])
    waves = rng.normal(size=2) + 1j * rng.normal(size=2)
    heat = sum(part.driven_by(waves).watts for part in part_responses(circuit, f, mirror).values())
    out = tlsynth.Design(circuit, f0=F0, load=mirror).s(f, loaded=True) @ waves
    assert heat == pytest.approx(np.sum(np.abs(waves) ** 2) - np.sum(np.abs(out) ** 2, axis=1))
