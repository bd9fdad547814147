from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.circuit import Capacitor, Circuit, Inductor, LumpedLoss

F0 = 1e8
CORE = LumpedLoss(0.5, [(2e9, 0, 0), (1e9, 2, 0), (3e9, 1, 1e18), (1e9, 0, 1e18)], 1e-12)


def _impedance(element, frequency):
    circuit = Circuit(["a"])
    circuit.add(element, "a", "0")
    s = tlsynth.Design(circuit, f0=F0).s(frequency)[0, 0, 0]
    return 50 * (1 + s) / (1 - s)


def _ladder():
    circuit = Circuit(["a", "b"])
    circuit.add(Inductor.with_q(8e-8, 20, F0), "a", "b")
    circuit.add(Capacitor.with_q(3e-11, 1e5, F0), "a", "0")
    circuit.add(Inductor(4e-7, CORE), "b", "0")
    circuit.add(Inductor(3e-7, replace(CORE, resistance=0)), "b", "0")
    return tlsynth.Design(circuit, f0=F0)


def test_q_is_reactance_over_resistance():
    coil, capacitor = (
        _impedance(Inductor.with_q(1e-7, 80, F0), F0),
        _impedance(Capacitor.with_q(1e-11, 500, F0), F0),
    )
    assert (coil.imag, coil.imag / coil.real) == pytest.approx((2 * np.pi * 10, 80))
    assert (capacitor.imag, capacitor.imag / capacitor.real) == pytest.approx((-500 / np.pi, -500))


def test_a_branch_of_a_core_is_a_resistor_at_its_resonance():
    choke = Inductor(1e-6, LumpedLoss(core=[(1e8, 4, 4e16)]))
    assert _impedance(choke, 1e8 / (2 * np.pi)) == pytest.approx(1 / (1 / 100 + 1 / 100j))


def test_lossless_strips_it():
    design = _ladder()
    s = design.lossless().s(F0)[0]
    assert design.circuit.is_lossy and not design.lossless().circuit.is_lossy
    assert s.conj().T @ s == pytest.approx(np.eye(2))


def test_it_is_saved_and_ngspice_agrees(tmp_path):
    design = _ladder()
    design.save(tmp_path / "d.json")
    assert tlsynth.load(tmp_path / "d.json").circuit == design.circuit
    assert tlsynth.validate(design, lossy=True).passed


@pytest.mark.parametrize(
    "make",
    [
        lambda: LumpedLoss(-1),
        lambda: LumpedLoss(core=[(0, 1, 0)]),
        lambda: LumpedLoss(core=[(1, -1e-9, 0)]),
        lambda: LumpedLoss(core=[(1, 1e-9)]),
        lambda: Capacitor(1e-12, CORE),
        lambda: Inductor.with_q(1e-9, 0, F0),
    ],
)
def test_nothing_active_or_meaningless_can_be_made(make):
    with pytest.raises(tlsynth.InputError):
        make()
