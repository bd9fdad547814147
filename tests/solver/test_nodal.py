import numpy as np
import pytest
import skrf

from support.circuits import F0, line_s, one_line, random_array, random_circuit
from tlsynth.base import limits
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Capacitor, Circuit, Inductor, Line, Loss, Port, Resistor
from tlsynth.solver.nodal import scattering

LOSSLESS = "line stub floating coupled L C"
NEAR = np.array([0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3])
AWKWARD = F0 * np.concatenate([NEAR, *(centre + sign * NEAR for centre in (1, 2, 4) for sign in (-1, 1))])


@pytest.mark.parametrize("z0", [0.5, 50, 75, 15_000])
def test_a_line_at_and_near_zero_and_half_waves(z0):
    assert np.abs(one_line(z0).s(AWKWARD) - line_s(z0, np.pi / 2 * AWKWARD / F0)).max() < 1e-11


@pytest.mark.parametrize("end", ["open", "short"])
def test_a_stub_reflects_with_twice_its_delay(end):
    circuit = Circuit(["input"])
    circuit.add_stub(Line.quarter_wave(50, F0), "input", end)
    expected = np.exp(-1j * np.pi * AWKWARD / F0) * (1 if end == "open" else -1)
    assert np.abs(scattering(circuit, AWKWARD)[:, 0, 0] - expected).max() < 1e-12


def test_parallel_lines_pass_their_internal_resonance():
    circuit = Circuit(["a", "b"])
    for _ in range(3):
        circuit.add(Line.quarter_wave(180, F0), "a", "b")
    assert np.abs(scattering(circuit, AWKWARD) - line_s(60, np.pi / 2 * AWKWARD / F0)).max() < 1e-11


def test_a_floating_end_crossed_over_inverts():
    circuit = Circuit([Port("single", "a"), Port("balanced", "c", "b")])
    circuit.add(Line.quarter_wave(75, F0), "a", GROUND, "b", "c")
    expected = line_s(75, np.pi / 2 * AWKWARD / F0) * [[1, -1], [-1, 1]]
    assert np.abs(scattering(circuit, AWKWARD) - expected).max() < 1e-12


def test_a_series_resonator_from_zero_hertz_through_resonance():
    omega0 = 2 * np.pi * F0
    circuit = Circuit(["a", "b"])
    circuit.add(Capacitor(2 / (omega0 * 200)), "a", "island")
    circuit.add(Inductor(200 / omega0), "island", "other")
    circuit.add(Capacitor(2 / (omega0 * 200)), "other", "b")
    x = AWKWARD / F0
    assert np.abs(scattering(circuit, AWKWARD)[:, 1, 0] - x / (x + 2j * (x * x - 1))).max() < 1e-12


def test_unequal_references_step_as_theory_says():
    circuit = Circuit([Port("low", "a", z0=50), Port("high", "a", z0=200)])
    assert scattering(circuit, F0)[0] == pytest.approx(np.array([[0.6, 0.8], [0.8, -0.6]]))


def test_loss_follows_its_two_laws():
    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, 1e-9, Loss(F0, conductor=0.02, dielectric=0.01)), "a", "b")
    assert abs(scattering(circuit, 4 * F0)[0, 1, 0]) == pytest.approx(np.exp(-0.04 - 0.04), abs=1e-13)


@pytest.mark.parametrize("commensurate", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_lossless_circuits_are_reciprocal_and_unitary(seed, commensurate):
    s = scattering(random_circuit(seed, commensurate=commensurate, kinds=LOSSLESS), AWKWARD)
    assert np.abs(s - s.transpose(0, 2, 1)).max() < 1e-9
    assert np.abs(s @ s.conj().transpose(0, 2, 1) - np.eye(s.shape[1])).max() < 1e-9


@pytest.mark.parametrize("seed", range(15))
def test_circuits_with_resistors_are_passive(seed):
    s = scattering(random_circuit(seed), np.linspace(0, 3 * F0, 31))
    assert np.linalg.norm(s, 2, axis=(1, 2)).max() < 1 + 1e-10


def scikit_rf_s(circuit, frequencies):
    frequency = skrf.Frequency.from_f(frequencies, unit="Hz")
    medium = skrf.media.DefinedGammaZ0(frequency, z0_port=50, z0=50, gamma=2j * np.pi * frequencies)
    nets = {}
    for port in circuit.ports:
        nets.setdefault(port.plus, []).append((skrf.circuit.Circuit.Port(frequency, port.name, port.z0), 0))
    for name, element, pins in circuit.parts:
        if isinstance(element, Line):
            network, pins = medium.line(element.delay, "m", z0=element.z0), pins[::2]
        elif isinstance(element, Resistor):
            network = medium.resistor(element.resistance)
        elif isinstance(element, Inductor):
            network = medium.inductor(element.inductance)
        else:
            network = medium.capacitor(element.capacitance)
        network.name = name
        for side, net in enumerate(pins):
            if net == GROUND:
                nets[f"{name}-ground"] = [(network, side), (medium.short(name=f"{name}-short"), 0)]
            else:
                nets.setdefault(net, []).append((network, side))
    for net, joined in nets.items():
        if len(joined) == 1:
            joined.append((medium.open(name=f"{net}-open"), 0))
    return skrf.circuit.Circuit(list(nets.values())).network.s


@pytest.mark.parametrize("seed", range(12))
def test_against_scikit_rf(seed):
    circuit, frequencies = random_circuit(seed, kinds="line stub R L C"), np.linspace(0.1 * F0, 3 * F0, 17)
    assert np.abs(scattering(circuit, frequencies) - scikit_rf_s(circuit, frequencies)).max() < 1e-9


def test_a_block_behind_matched_lines_only_turns():
    array = random_array(3)
    circuit = Circuit(["a", "b", "c"])
    for net in "abc":
        circuit.add(Line(50, 1e-10), net, net.upper())
    circuit.add(array, *"ABC")
    expected = array.s * np.exp(-4j * np.pi * array.frequencies * 1e-10)[:, None, None]
    assert np.abs(scattering(circuit, array.frequencies) - expected).max() < 1e-13


def test_small_blocks_of_frequencies_give_the_same(monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 2000)
    frequencies = np.linspace(0, 4 * F0, 101)
    assert np.abs(one_line().s(frequencies) - line_s(75, np.pi / 2 * frequencies / F0)).max() < 1e-12


@pytest.mark.parametrize("frequencies", [[], [-1], [np.nan], [[1, 2]], "1GHz"])
def test_bad_frequencies_are_refused(frequencies):
    with pytest.raises(InputError, match="frequencies"):
        one_line().s(frequencies)
