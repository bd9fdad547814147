"""The published method, and the checks on a load that both methods share."""

import numpy as np
import pytest
import skrf
from scipy.stats import unitary_group

import tlsynth
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.formats.touchstone import read_touchstone
from validation.cases.decoupling import rows

ARRAYS = ["two_monopoles.s2p", "three_monopoles.s3p", "square_of_four.s4p", "row_of_eight.s8p"]
AWKWARD = {
    "one matched": [[0]],
    "one real": [[0.5]],
    "matched": np.zeros((3, 3)),
    "uncoupled": np.diag([0.3j, -0.5, 0.2 + 0.1j]),
    "real": [[0.2, 0.4], [0.4, 0.2]],
    "coupled only": [[0, 0.6j], [0.6j, 0]],
    "circulant": np.full((4, 4), 0.1 - 0.15j) + 0.2j * np.eye(4),
    "one mode matched": np.full((2, 2), 0.3),
}


def standard(load, f0=1e9, **options):
    return tlsynth.decouple(load, f0, method="standard", **options)


def test_both_published_tables_come_out():
    found = list(rows())
    assert len(found) == 2 * (10 + 21)
    assert [row for row in found if not row.passed] == []


@pytest.mark.parametrize("name", ARRAYS)
def test_the_nec_arrays_are_decoupled(name, antennas, worst_db):
    assert worst_db(standard(antennas / name)) < -80


@pytest.mark.parametrize("kind", AWKWARD)
def test_loads_that_break_the_published_formulas_are_decoupled(kind, loads, worst_db):
    design = standard(loads.constant(AWKWARD[kind]))
    assert worst_db(design) < -80
    assert max(part.element.z0 for part in design.circuit.parts) < 1e9


@pytest.mark.parametrize("seed", range(8))
def test_any_v_and_cosine_give_a_lossless_reciprocal_null(seed, loads):
    random, n = np.random.default_rng(seed), 2 + seed % 4
    cosine = 0 if seed == 0 else random.uniform(-0.95, 0.95)
    v = unitary_group.rvs(n, random_state=seed + 100)
    design = standard(loads.random(random.uniform(0, 0.99, n), seed), v=v, cos_theta=cosine)
    s = design.s([0.8e9, 1e9])
    assert np.allclose(s, s.swapaxes(1, 2), atol=1e-10)
    assert np.allclose(s @ s.conj().swapaxes(1, 2), np.eye(2 * n), atol=1e-10)
    assert np.abs(design.s(1e9, loaded=True)).max() < 1e-8
    through = [part.element for part in design.circuit.parts if part.nets[2] != "0"]
    assert np.allclose([np.cos(np.radians(line.degrees(1e9))) for line in through], cosine)


def test_dropping_lines_shows_its_cost(antennas):
    design = standard(antennas / "three_monopoles.s3p", drop_above=1000)
    assert max(part.element.z0 for part in design.circuit.parts) <= 1000
    worst = 20 * np.log10(np.abs(design.s(1e9, loaded=True)).max())
    assert -80 < worst < -20
    assert f"to {worst:.1f} dB" in design.notes[-1]


def test_another_reference_impedance_is_renormalised(antennas):
    data = read_touchstone(antennas / "two_monopoles.s2p").block
    network = skrf.Network(frequency=skrf.Frequency.from_f(data.frequencies, unit="Hz"), s=data.s, z0=50)
    moved = network.copy()
    moved.renormalize([75, 30])
    design = standard(moved)
    joined = skrf.network.connect(design.network(data.frequencies), 2, network, 0, num=2)
    assert np.abs(joined["1GHz"].s).max() < 1e-8
    assert any("renormalised" in note for note in design.notes)


def test_f0_between_samples_matches_the_true_load(loads):
    fine = loads.resonators([20, 70], [10, 3])
    design = standard(Block(fine.frequencies[1::6], fine.s[1::6]))
    assert any("interpolated" in note for note in design.notes)
    true = tlsynth.Design(design.circuit, 1e9, load=fine)
    assert np.abs(true.s(1e9, loaded=True)).max() < 1e-4


def test_slight_non_reciprocity_is_averaged_and_reported(loads):
    design = standard(loads.constant([[0.2, 0.41j], [0.39j, 0.1]]))
    assert design.load.s[0, 0, 1] == pytest.approx(0.4j)
    assert "2.0e-02" in design.warnings[0]


@pytest.mark.parametrize("method", ["standard", "buildable"])
@pytest.mark.parametrize(
    ("s", "cause"),
    [
        ([[0.7, 0.5], [0.5, 0.7]], r"active.* 1\.2\b"),
        ([[0.1, 0.5], [0.2, 0.1]], r"not reciprocal.* 0\.3\b"),
        ([[0.5, 0.5], [0.5, 0.5]], "totally reflecting"),
        ([[-1]], "totally reflecting"),
    ],
)
def test_loads_that_no_network_can_match_are_refused(s, cause, method, loads):
    with pytest.raises(InputError, match=cause):
        tlsynth.decouple(loads.constant(s), 1e9, method=method)


def test_mixed_mode_data_are_refused():
    frequency = skrf.Frequency.from_f([1e9], unit="Hz")
    network = skrf.Network(frequency=frequency, s=np.full((1, 4, 4), 0.1), z0=50)
    network.se2gmm(p=2)
    with pytest.raises(InputError, match="single-ended"):
        standard(network)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"f0": 2e9}, r"outside the data \(800 MHz to 1.2 GHz"),
        ({"v": [1, 2]}, "not unitary"),
        ({"v": [1, 1, 1]}, "2 x 2"),
        ({"cos_theta": 1}, "must lie between"),
        ({"cos_theta": "wide"}, "must be a number"),
        ({"drop_above": 1}, "every line is above"),
        ({"z_max": 100}, '`z_max` needs `method="buildable"`'),
    ],
)
def test_bad_options_are_refused(options, cause, antennas):
    with pytest.raises(InputError, match=cause):
        standard(antennas / "two_monopoles.s2p", **options)
