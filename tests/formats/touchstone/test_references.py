"""Conversion to S at the wanted references, against closed forms and scikit-rf."""

import warnings

import numpy as np
import pytest
import skrf

from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone

# A T of 20+5j and 35-10j ohm in series and 60+15j ohm across, made one-way by a transimpedance.
Z = np.array([[80 + 20j, 60 + 15j], [90 + 15j, 95 + 5j]])


def s_of(z, z0):
    root = np.sqrt(np.broadcast_to(z0, len(z)))
    normalised = z / np.outer(root, root)
    return (normalised - np.eye(len(z))) @ np.linalg.inv(normalised + np.eye(len(z)))


def row(matrix):
    return "1 " + " ".join(map(repr, np.array(matrix, dtype=complex).ravel().view(float).tolist())) + "\n"


def network(s, z0=50, frequencies=(1e9,), **arguments):
    s = np.broadcast_to(s, (len(frequencies), *np.shape(s)[-2:]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # scikit-rf remarks on frequencies that do not rise
        frequency = skrf.Frequency.from_f(frequencies, unit="Hz")
        return skrf.Network(frequency=frequency, s=s, z0=np.broadcast_to(z0, s.shape[:2]), **arguments)


def parameters(kind, z):
    h = np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]
    return {"Z": z, "Y": np.linalg.inv(z), "H": h, "G": np.linalg.inv(h)}[kind]


@pytest.mark.parametrize("kind", "ZYHG")
@pytest.mark.parametrize("r", [(75, 75), (20, 300)])
def test_version_1_is_normalised_and_version_2_is_not(read, kind, r):
    options = f"# GHz {kind} RI R {r[0]} {r[1]}\n"
    first = options + row(parameters(kind, Z / np.sqrt(np.outer(r, r))).T)
    second = f"[Version] 2.0\n{options}[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n"
    for text in (first, second + row(parameters(kind, Z))):
        np.testing.assert_allclose(read(text).block.s[0], s_of(Z, 50), atol=1e-14)
        np.testing.assert_allclose(read(text, z0=None).block.s[0], s_of(Z, r), atol=1e-14)


@pytest.mark.parametrize(
    ("s", "z0", "expected"),
    [
        ([[1]], 50, [[1]]),
        ([[-1]], 50, [[-1]]),
        ([[1, 0], [0, -1]], [10, 300], [[1, 0], [0, -1]]),
        ([[0, 1], [1, 0]], 50, [[0, 1], [1, 0]]),
        ([[0, 1], [1, 0]], [25, 100], [[0.6, 0.8], [0.8, -0.6]]),
        (np.full((3, 3), 2 / 3) - np.eye(3), 1e-3, np.full((3, 3), 2 / 3) - np.eye(3)),
    ],
)
def test_networks_with_no_z_or_y_matrix(s, z0, expected):
    block = read_touchstone(Block([1e9], [s], 75), z0=z0).block
    np.testing.assert_allclose(block.s[0], expected, rtol=0, atol=1e-15 if np.min(z0) > 1 else 1e-11)


def test_singular_z_and_y_matrices(read):
    shunt, series = (read(f"# {kind} RI R 50\n1 1 0 {m} 0 {m} 0 1 0\n") for kind, m in (("Z", 1), ("Y", -1)))
    np.testing.assert_allclose(shunt.block.s[0] * 3, [[-1, 2], [2, -1]], atol=1e-15)
    np.testing.assert_allclose(series.block.s[0] * 3, [[1, 2], [2, 1]], atol=1e-15)


def test_minus_fifty_ohm_has_no_s(refusal):
    assert "line 3: the data are active" in refusal("# Z RI R 50\n1 1 0\n2 -1 0\n3 1 0\n", "a.s1p")


@pytest.mark.parametrize("s_def", ["power", "pseudo", "traveling"])
def test_complex_references_by_each_wave_definition(read, s_def):
    z0 = np.array([[30 + 10j, 70 - 25j], [35 + 5j, 60 - 40j], [50, 50]])
    source = network(skrf.network.z2s(np.array([Z] * 3), z0, s_def), z0, (1e9, 2e9, 3e9), s_def=s_def)
    text = source.write_touchstone("a", return_string=True, write_z0=True)
    for reading in (read_touchstone(source), read(text), read(text, z0=None)):
        np.testing.assert_allclose(reading.block.s, [s_of(Z, 50)] * 3, atol=1e-13)
        assert f"vary with frequency ({s_def} waves)" in reading.notes[0]


def test_a_mode_below_cut_off(read):
    block = read("# S RI\n1 0 0\n! Port Impedance 0 30\n", "a.s1p").block
    assert block.s[0, 0, 0] == pytest.approx((30j - 50) / (30j + 50), abs=1e-15)


def test_own_references_are_kept_port_by_port():
    source = network(np.zeros((3, 3)), [[75, 30, 40 + 1j], [75, 31, 40 + 1j]], (1e9, 2e9))
    assert list(read_touchstone(source, z0=None).block.z0) == [75, 50, 50]


@pytest.mark.parametrize("seed", range(5))
def test_renormalising_keeps_a_lossless_reciprocal_network_so_and_can_be_undone(seed):
    random = np.random.default_rng(seed)
    unitary = np.linalg.qr(random.normal(size=(4, 5, 5, 2)) @ [1, 1j])[0]
    block = Block([1, 2, 3, 4], unitary @ unitary.swapaxes(1, 2), random.uniform(5, 500, 5))
    moved = read_touchstone(block, z0=random.uniform(5, 500, 5)).block
    np.testing.assert_allclose(moved.s @ moved.s.conj(), [np.eye(5)] * 4, atol=1e-13)
    np.testing.assert_allclose(moved.s, moved.s.swapaxes(1, 2), atol=1e-13)
    np.testing.assert_allclose(read_touchstone(moved, z0=block.z0).block.s, block.s, atol=1e-13)
    assert read_touchstone(block, z0=None).block == block


@pytest.mark.parametrize(("z0", "load"), [(30, 30), ([20, 90], 50), (None, 75)])
def test_picked_ports_with_the_rest_terminated(z0, load):
    z = np.random.default_rng(1).uniform(0, 30, (3, 3, 2)) @ [1, 1j] + 60 * np.eye(3)
    loaded = z - np.outer(z[:, 1], z[1]) / (z[1, 1] + load)
    reading = read_touchstone(Block([1e9], [s_of(z, 75)], 75), z0=z0, ports=[3, 1])
    np.testing.assert_allclose(reading.block.s[0], s_of(loaded[np.ix_([2, 0], [2, 0])], z0 or 75), atol=1e-14)
    assert f"port 2 terminated in {load} ohm" in reading.notes


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"ports": [0]}, "no port 0"),
        ({"ports": [3]}, "no port 3: the data have 2 ports"),
        ({"ports": [1, 1]}, "port 1 is picked twice"),
        ({"ports": []}, "whole numbers"),
        ({"ports": "12"}, "whole numbers"),
        ({"ports": 1}, "whole numbers"),
        ({"z0": 0}, "`z0` must be above zero"),
        ({"z0": float("nan")}, "`z0` must be above zero"),
        ({"z0": 50j}, "`z0` must be a number"),
        ({"z0": [50, 50, 50]}, "`z0` has 3 values for 2 ports"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=cause):
        read_touchstone(network(np.eye(2)), **arguments)


def test_mixed_mode_ports_and_references(read):
    # Ports 1 and 3 each see 100 ohm to ground, so 200 ohm between them and 50 ohm together; port 2 sees 25.
    text = (
        "[Version] 2.0\n# S RI R 50\n[Number of Ports] 3\n[Mixed-Mode Order] C1,3\nS2 D1,3\n[Network Data]\n"
    )
    text += row(np.diag([1 / 3, -1 / 3, 1 / 3]))
    reading = read(text, "a.ts")
    assert reading.is_mixed_mode
    assert reading.warnings == (
        "mixed-mode data: port 1 is differential 1,3; port 2 is single-ended; port 3 is common 1,3",
    )
    np.testing.assert_allclose(reading.block.s[0], np.diag([0.6, -1 / 3, 0]), atol=1e-15)
    assert list(read(text, "a.ts", z0=None).block.z0) == [100, 50, 25]


def test_single_ended_ports_in_another_order_are_not_mixed_mode(read):
    text = "[Version] 2.0\n# S RI\n[Number of Ports] 3\n[Mixed-Mode Order] S2 S3 S1\n[Network Data]\n"
    reading = read(text + row(np.array([[22, 23, 21], [32, 33, 31], [12, 13, 11]])), "a.ts")
    assert not reading.is_mixed_mode
    assert (reading.block.s[0] == [[11, 12, 13], [21, 22, 23], [31, 32, 33]]).all()


def test_a_mixed_mode_network_is_recognised():
    source = network(np.eye(4) / 3)
    source.se2gmm(2)
    reading = read_touchstone(source)
    assert reading.is_mixed_mode
    assert "port 2 is differential; port 3 is common" in reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "ports", "is_one_path"),
    [
        ("# RI R 75\n1 0.1 0 0.2 0 0 0 0 0\n", None, True),
        ("# RI\n1 0 0 0 0 0.2 0 0.1 0\n", None, True),
        ("# DB\n1 -9 0 -20 0 -200 0 -200 0\n", None, True),
        ("# DB\n1 -9 0 -20 0 0 0 0 0\n", None, True),
        ("# RI\n1 0.1 0 0.2 0 0 0 0 0\n", [2], True),
        ("# RI\n1 0.1 0 0.2 0 0 0 0 0\n", [1], False),
        ("# RI\n1 0.1 0 0 0 0 0 0 0\n", None, False),
        ("# RI\n1 0.1 0 0.2 0 0 0 0 0\n2 0.1 0 0.2 0 0.2 0 0 0\n", None, False),
    ],
)
def test_one_path(read, text, ports, is_one_path):
    assert read(text, ports=ports).is_one_path == is_one_path


def test_a_network_is_sorted_and_left_as_it_was():
    source = network(np.array([0.3, 0.1, 0.3]).reshape(3, 1, 1), 75, (3e9, 1e9, 3e9))
    before = source.f.copy(), source.s.copy(), source.z0.copy()
    assert list(read_touchstone(source, z0=75).block.s.ravel()) == [0.1, 0.3]
    read_touchstone(source)
    assert all(map(np.array_equal, before, (source.f, source.s, source.z0)))
    assert source.s.flags.writeable


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (network([[[0]], [[np.nan]]], 50, (1, 2)), "point 2: value is not a number"),
        (network([[np.inf]]), "point 1: value is too large"),
        (network([[0]], np.nan), "reference impedance is not a number"),
        (network([[0]], 30j), "real part above zero"),
        (network([[0]], 50, (-1,)), "frequency is negative"),
        (skrf.Network(), "no data rows"),
        (np.eye(2), "expected a path or a skrf.Network, not ndarray"),
        (3, "not int"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_networks(source, cause):
    with pytest.raises(InputError, match=cause):
        read_touchstone(source)
