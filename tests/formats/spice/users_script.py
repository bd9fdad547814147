"""What a user would write with PySpice. `test_pyspice.py` runs it and judges `measured.json`."""

import json
from pathlib import Path

import numpy as np
from PySpice.Spice.Netlist import Circuit

import tlsynth

F0 = 1e9


def place(circuit, label, design, *nets):
    part = design.subcircuit()
    circuit.subcircuit(part)
    circuit.X(label, part.name, *nets)


def driven_coupler(circuit, label, design):
    """Its nets have names that the subcircuit also uses inside. The incident wave is 1 V."""
    nets = [f"{label}{k}" for k in range(1, 5)]
    place(circuit, label, design, *nets)
    circuit.SinusoidalVoltageSource(label, f"{label}0", 0, ac_magnitude=2, amplitude=2, frequency=F0)
    circuit.R(f"{label}1", f"{label}0", nets[0], 50)
    for net in nets[1:]:
        circuit.R(net, net, 0, 50)


def at_f0(circuit):
    return circuit.simulator().ac(variation="lin", number_of_points=1, start_frequency=F0, stop_frequency=F0)


def side_by_side():
    circuit = Circuit("two couplers")
    driven_coupler(circuit, "p", tlsynth.branchline(coupling_db=3, f0=F0))
    driven_coupler(circuit, "n", tlsynth.branchline(coupling_db=10, f0=F0))
    result = at_f0(circuit)
    return {"coupled_db": [20 * np.log10(abs(np.array(result[net])[0])) for net in ("p3", "n3")]}


def with_transistor():
    circuit = Circuit("amplifier")
    circuit.model("fet", "nmos", level=1, vto=1, kp=0.02)
    circuit.V("supply", "vdd", 0, 12)
    circuit.V("gate", "gate", 0, "dc 2 ac 1")
    circuit.MOSFET(1, "drain", "gate", 0, 0, model="fet")
    circuit.R("drain", "vdd", "drain", 50)
    place(circuit, 1, tlsynth.wilkinson(f0=F0), "drain", "left", "right")
    circuit.R("left", "left", 0, 50)
    circuit.R("right", "right", 0, 50)
    output = np.array(at_f0(circuit)["left"])[0]
    return {"transconductance": 0.02 * (2 - 1), "amplified": [output.real, output.imag]}


def in_time():
    circuit = Circuit("coupled lines")
    driven_coupler(circuit, "n", tlsynth.coupled_line(coupling_db=10, f0=F0))
    result = circuit.simulator().transient(step_time=5e-12, end_time=6e-9)
    settled = np.array(result.time) > 4e-9
    return {"amplitudes": [np.abs(np.array(result[net])[settled]).max() for net in ("n2", "n3", "n4")]}


def at_length():
    """A ring of lines, which stalls a plain `T`, for 300 periods with nothing but a step and a length."""
    circuit = Circuit("branch line")
    driven_coupler(circuit, "n", tlsynth.branchline(f0=F0))
    result = circuit.simulator().transient(step_time=1e-11, end_time=300e-9)
    settled = np.array(result.time) > 295e-9
    return {"ring": [np.abs(np.array(result[net])[settled]).max() for net in ("n2", "n3", "n4")]}


if __name__ == "__main__":
    Path("measured.json").write_text(
        json.dumps(side_by_side() | with_transistor() | in_time() | at_length(), default=float)
    )
