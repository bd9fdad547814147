import networkx as nx
import pytest

from support.circuits import F0, one_line, random_circuit
from tlsynth.base.errors import InputError
from tlsynth.circuit import GROUND, Capacitor, Circuit, Line, Port, Resistor, Sweep
from tlsynth.circuit.topology import is_planar, line_role, nets_without_dc_path

LINE = Line.quarter_wave(50, F0)


def test_the_graph_is_bipartite_with_one_edge_per_pin():
    circuit = random_circuit(3)
    assert nx.is_bipartite(circuit.graph)
    pins = sum(part.element.pins for part in circuit.parts) + 2 * len(circuit.ports)
    assert circuit.graph.number_of_edges() == pins


def test_a_line_is_known_by_its_wiring():
    circuit = Circuit(["a", "b"])
    circuit.add(LINE, "a", "b")
    circuit.add_stub(LINE, "a", "open")
    circuit.add_stub(LINE, "a", "short")
    circuit.add(LINE, "a", GROUND, "b", "c")
    roles = [line_role(circuit, part) for part in circuit.parts]
    assert roles == ["line", "open stub", "shorted stub", "floating line"]


def test_four_ports_all_joined_do_not_fit_one_layer():
    circuit = Circuit(list("abcd"))
    for pair in ("ab", "bc", "cd", "da", "ac"):
        circuit.add(LINE, *pair)
    assert is_planar(circuit)
    circuit.add(LINE, "b", "d")
    assert not is_planar(circuit)


def test_only_the_net_between_capacitors_lacks_a_dc_path():
    circuit = Circuit(["a", "b"])
    circuit.add(Capacitor(1e-12), "a", "island")
    circuit.add(Capacitor(1e-12), "island", "c")
    circuit.add(LINE, "c", "b")
    assert nets_without_dc_path(circuit) == ["island"]


def test_the_network_carries_names_and_references():
    network = one_line(name="section").network([1e9, 2e9])
    assert (network.name, network.port_names, network.z0[0].tolist()) == (
        "section",
        ["input", "output"],
        [50, 50],
    )


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Line(-50, 1e-9), "impedance must be above zero"),
        (lambda: Line(50, float("nan")), "delay must be above zero"),
        (lambda: Resistor("50"), "must be a number"),
        (lambda: Port("p", GROUND), "`plus` on ground"),
        (lambda: Circuit(["a", "a"]), "two ports"),
        (lambda: Circuit([]), "at least one port"),
        (lambda: Circuit(["a"]).add(LINE, "a", "b", "c"), "4 pins"),
        (lambda: Sweep(2e9, 1e9), "`start` must be below"),
        (lambda: Sweep(1e9, 2e9, 10**9), "too many sweep points"),
    ],
)
def test_nonsense_is_refused(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
