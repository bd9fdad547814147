"""A design inside the user's own PySpice circuit and scikit-rf networks."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import skrf

import tlsynth
from support.gallery import F0, design_of, standard
from support.simulators import execute


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    """ngspice runs in a process of its own, as it would in the user's script."""
    folder = tmp_path_factory.mktemp("pyspice")
    execute([sys.executable, Path(__file__).with_name("users_script.py")], folder)
    return json.loads((folder / "measured.json").read_text())


def test_two_designs_of_one_name_work_side_by_side(measured):
    assert measured["coupled_db"] == pytest.approx([-3, -10], abs=1e-9)


def test_a_transistor_drives_a_divider(measured):
    # The drain sees the matched divider beside its own 50 ohm, and each output gets -j / sqrt(2) of that.
    gain = -measured["transconductance"] * 25 * -1j / np.sqrt(2)
    assert complex(*measured["amplified"]) == pytest.approx(gain, rel=1e-3)


def test_a_transient_settles_to_the_couplers_amplitudes(measured):
    assert measured["amplitudes"] == pytest.approx([np.sqrt(0.9), np.sqrt(0.1), 0], abs=2e-3)


def test_a_ring_of_lines_runs_for_300_periods(measured):
    assert measured["ring"] == pytest.approx([np.sqrt(0.5), np.sqrt(0.5), 0], abs=2e-3)


def test_fit_replaces_the_tables_of_a_subcircuit(antennas):
    design = tlsynth.connect({"array": antennas / "two_monopoles.s2p"}, [], f0=F0)
    assert "pwl" in str(design.subcircuit())
    assert "pwl" not in str(design.subcircuit(fit=True))


def test_the_default_name_follows_the_circuit():
    names = [tlsynth.branchline(coupling_db=coupling, f0=F0).subcircuit().name for coupling in (3, 3, 6)]
    assert names[0] == names[1] != names[2]
    assert design_of("balun").subcircuit("mine").name == "mine"
    assert design_of("balun").subcircuit().external_nodes == ("p1", "p2", "p2n")


@pytest.mark.parametrize("name", ["two words", "", "gnd", "a\n.end", 7])
def test_a_name_that_ngspice_cannot_take_is_refused(name):
    with pytest.raises(tlsynth.InputError, match="subcircuit's name"):
        design_of("balun").subcircuit(name)


def test_scikit_rf_connects_a_decoupler_to_its_array(antennas):
    array = skrf.Network(str(antennas / "two_monopoles.s2p"))
    network = standard("two_monopoles.s2p").network(array.f)
    decoupled = skrf.network.connect(network, 2, array, 0, num=2)
    assert np.abs(decoupled.s[np.argmin(np.abs(array.f - F0))]).max() < 1e-4


BANNER_REPLAY = """
import tlsynth
from PySpice.Spice.NgSpice.Shared import NgSpiceShared, ffi

tlsynth.wilkinson(f0=1e9).subcircuit()
spice = NgSpiceShared.new_instance()
banner = b"stderr Using SPARSE 1.3 as Direct Linear Solver"
for lines, is_failure in (([banner], False), ([b"stderr Error: no such node", banner], True)):
    spice.clear_output()
    for line in lines:
        spice._send_char(ffi.new("char[]", line), 0, spice._self_c)
    assert spice._error_in_stderr == is_failure, lines
"""


def test_the_banner_of_ngspice_42_is_no_failure_and_hides_none(tmp_path):
    execute([sys.executable, "-c", BANNER_REPLAY], tmp_path)
