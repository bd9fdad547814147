"""Two-ports cut from a known array merge into that array."""

from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pytest
import skrf

import tlsynth
from support.paths import DATA
from tlsynth.circuit import Block
from tlsynth.formats.merging.pairs import pairs_in_names
from tlsynth.formats.touchstone import read_touchstone

CASES = DATA / "cases"
FILES = [CASES / f"p{pair}.s2p" for pair in (12, 13, 23)]
TRUE = read_touchstone(CASES / "strong_true.s3p").block
THREE = [(1, 2), (1, 3), (2, 3)]
F = np.linspace(1e9, 2e9, 11)


def whole(ports, f=F):
    """Not reciprocal, so that a transposed entry shows. Each entry turns with a delay of its own."""
    random = np.random.default_rng(ports)
    size, delay = random.uniform(0.05, 0.2, (ports, ports)), random.uniform(0.1e-9, 0.5e-9, (ports, ports))
    return size * np.exp(-2j * np.pi * f[:, None, None] * delay)


def cut(s, pair, f=F, z0=50):
    index = np.array(pair) - 1
    return Block(f, s[:, index[:, None], index], z0)


@pytest.mark.parametrize("pairs", [("--pairs", "1-2,1-3,2-3"), ()])
def test_the_command(run, pairs):
    result = run("merge", *FILES, *pairs, "--name", "array", "-o", "out", "--json").json
    assert (result["files"], result["warnings"]) == ([str(Path("out/array.s3p"))], [])
    assert [(found["entry"], found["difference"]) for found in result["disagreements"]] == [
        ("S11", 0),
        ("S22", 0),
        ("S33", 0),
    ]
    assert read_touchstone("out/array.s3p").block == TRUE
    assert (skrf.Network("out/array.s3p").s == TRUE.s).all()


def test_refusals_name_flags_and_write_nothing(run):
    assert "pair 1-3 is missing" in run("merge", FILES[0], FILES[2]).refusal
    assert "--pairs has 2 pairs for 3 files" in run("merge", *FILES, "--pairs", "1-2,1-3").refusal
    assert "has 3 ports" in run("merge", CASES / "strong_true.s3p", "--pairs", "1-2").refusal
    assert not list(Path().iterdir())
    Path("p12.s2p").write_bytes(FILES[0].read_bytes())
    assert "is an input" in run("merge", "p12.s2p", "--name", "p12").refusal


def test_a_pair_given_the_wrong_way_round_shows(run):
    printed = run("merge", *FILES, "--pairs", "2-1,1-3,2-3").stdout
    gap = np.abs(TRUE.s[:, 0, 0] - TRUE.s[:, 1, 1]).max()
    assert f"{gap:.4f}" in printed


def test_the_result_stands_for_a_file():
    array = tlsynth.merge(FILES)
    assert array.path is None
    assert (array.network().s == TRUE.s).all()
    assert tlsynth.decouple(array, 1e9, method="standard").load == TRUE


@pytest.mark.parametrize("ports", [2, 3, 4, 7])
def test_any_order_and_direction(ports):
    random, s = np.random.default_rng(ports), whole(ports)
    pairs = random.permuted(random.permutation(list(combinations(range(1, ports + 1), 2))), axis=1)
    array = tlsynth.merge([cut(s, pair, z0=75) for pair in pairs], pairs)
    np.testing.assert_allclose(array.s, s, atol=1e-16)
    assert (set(array.z0), array.warnings) == ({75}, ())


def test_repeated_reflections_are_averaged_and_their_difference_reported():
    s = whole(3)
    drifted = s.copy()
    drifted[4, 0, 0] += 0.06j
    array = tlsynth.merge([cut(s, (1, 2)), cut(drifted, (1, 3)), cut(s, (2, 3))], THREE)
    assert array.s[4, 0, 0] == pytest.approx(s[4, 0, 0] + 0.03j)
    worst = array.disagreements[0]
    assert (worst.entry, worst.difference, worst.frequency_hz) == ("S11", pytest.approx(0.06), F[4])
    assert [warning[:19] for warning in array.warnings] == ["S11 differs by 0.06"]


def test_differing_grids():
    grids = [np.linspace(0.5e9, 1.85e9, 60), F, np.linspace(1.15e9, 3e9, 77)]
    array = tlsynth.merge([cut(whole(3, f), pair, f) for pair, f in zip(THREE, grids, strict=True)], THREE)
    assert list(array.frequencies) == list(F[2:9])
    np.testing.assert_allclose(array.s, whole(3)[2:9], atol=1e-6)  # chords would be 1e-4 off
    assert array.warnings == ()


def test_coarse_and_disjoint_grids():
    def merged(f):
        return tlsynth.merge([cut(whole(2), (1, 2)), cut(whole(2, f), (2, 1), f)], "1-2,2-1")

    assert any("interpolated" in warning for warning in merged(np.array([0.1e9, 0.9e9, 2.1e9, 3e9])).warnings)
    with pytest.raises(tlsynth.InputError, match=r"\(1 GHz to 2 GHz\) and .* share no frequencies"):
        merged(F + 2e9)


def test_differing_references():
    blocks = [cut(whole(3), pair) for pair in THREE]
    blocks[1] = read_touchstone(blocks[1], z0=75).block
    array = tlsynth.merge(blocks, THREE)
    np.testing.assert_allclose(array.s, whole(3), atol=1e-15)
    assert "reference impedances differ" in array.warnings[0]


@pytest.mark.parametrize("blank", [0, 1])
def test_a_one_path_analyser(blank):
    def merged(s, pairs):
        return tlsynth.merge([Block(F, np.where([True, False], cut(s, p).s, blank)) for p in pairs], pairs)

    s = whole(3)
    both_ways = merged(s, list(permutations((1, 2, 3), 2)))
    assert (both_ways.s == s).all()
    assert both_ways.warnings == ()
    reciprocal = s + s.swapaxes(1, 2)
    assert (merged(reciprocal, [(1, 2), (2, 3), (3, 1)]).s == reciprocal).all()
    with pytest.raises(tlsynth.InputError, match="no file has measured S33"):
        merged(s, THREE)


def test_placeholders_are_not_averaged_in():
    blank, true = CASES / "pair_s22_blank.s2p", CASES / "pair_true.s2p"
    assert tlsynth.merge([blank, true], "1-2,1-2") == read_touchstone(true).block
    assert tlsynth.merge([blank], "1-2").warnings[0].startswith("S22 is zero")
    with pytest.raises(tlsynth.InputError, match="no phases"):
        tlsynth.merge([CASES / "pair_no_phase.s2p", true], "1-2,1-2")


@pytest.mark.parametrize(
    ("names", "pairs"),
    [
        ("ant3_ant1.csv ant1_ant2.csv ant2_ant3.csv", [(3, 1), (1, 2), (2, 3)]),
        ("run2_12.s2p run2_13.s2p run2_23.s2p", THREE),
        ("2024-05-12_1-2.s2p 2024-05-13_1-3.s2p 2024-05-14_2-3.s2p", THREE),
        ("2.4GHz_S12.S2P 2.4GHz_S13.s2p.txt 2.4GHz_S23.s2p", THREE),
        ("a_1-10.s2p a_9to11.s2p", [(1, 10), (9, 11)]),
    ],
)
def test_pairs_in_names(names, pairs):
    assert pairs_in_names(names.split()) == pairs


@pytest.mark.parametrize(
    "names",
    ["a.s2p b.s2p c.s2p", "m1.s2p m2.s2p m3.s2p", "12_21.s2p 13_31.s2p 23_32.s2p", "S21.s2p S31.s2p S32.s2p"],
)
def test_names_that_do_not_say(names):
    with pytest.raises(tlsynth.InputError, match="give `pairs`"):
        pairs_in_names(names.split())


@pytest.mark.parametrize(
    ("files", "pairs", "cause"),
    [
        (FILES[0], None, "`files` must be a list"),
        ([], None, "`files` must be a list"),
        (FILES, "12,13,23", "`pairs`: cannot read"),
        (FILES, [1, 2, 3], "`pairs`: cannot read"),
        (FILES, "0-1,0-2,1-2", "counted from 1"),
        (FILES, "1-1,1-2,1-3", "two different antennas"),
        (FILES, "1-2,1-3,1-999999", "at most 256"),
        (FILES, "1-2,1-3,1-4", "pairs 2-3, 2-4 and 3-4 are missing"),
    ],
)
def test_bad_arguments(files, pairs, cause):
    with pytest.raises(tlsynth.InputError, match=cause):
        tlsynth.merge(files, pairs)
