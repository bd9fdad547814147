import json
from pathlib import Path

import numpy as np
import pytest
import skrf

import tlsynth
from tlsynth.analysis.terminations import renormalise
from tlsynth.base.errors import InputError
from validation import chin


@pytest.fixture(scope="module")
def study():
    return tlsynth.terminations(chin.coupler(chin.two_lines(), (50, 50)))


@pytest.mark.parametrize("seed", range(4))
def test_renormalisation_matches_scikit_rf_and_comes_back(seed):
    random = np.random.default_rng(seed)
    s = 0.2 * (random.normal(size=(2, 3, 3)) + 1j * random.normal(size=(2, 3, 3)))
    old, new = random.uniform(20, 120, (2, 3)) + 1j * (seed % 2) * random.uniform(-40, 40, (2, 3))
    expected = skrf.network.renormalize_s(s, np.tile(old, (2, 1)), np.tile(new, (2, 1)), "power", "power")
    np.testing.assert_allclose(renormalise(s, old, new), expected, atol=1e-10)
    np.testing.assert_allclose(renormalise(expected, new, old), s, atol=1e-10)


def test_the_non_converting_set_reflects_each_mode_into_itself(study):
    assert study.non_converting == pytest.approx(np.sqrt([92.45 * 26.94, 190.86 * 55.61]), rel=1e-4)
    waves = tlsynth.Modes.of(*chin.two_lines().matrices()).voltages / np.sqrt(study.non_converting)[:, None]
    modal = np.linalg.solve(waves, study.s_at(study.non_converting)[::2, ::2] @ waves)
    assert max(abs(modal[0, 1]), abs(modal[1, 0])) < 1e-9 < 0.3 < abs(modal.diagonal()).min()


def test_one_pass_follows_equation_3_4(study):
    ohms = study.non_converting.copy()
    for side in range(2):
        reflected, through = study.s_at(ohms)[2 * side, 2 * side : 2 * side + 2]
        k = (through**2 - reflected**2 - 1) / reflected
        ohms[side] *= abs(np.sqrt((k / 2 - 1) / (k / 2 + 1)))
    assert study.one_pass == pytest.approx(ohms, rel=1e-4)


def test_no_real_pair_reflects_less_than_the_best(study):
    def reflected(ohms):
        return (abs(study.s_at(ohms).diagonal()) ** 2).sum()

    others = study.real * np.exp(np.random.default_rng(0).normal(0, 0.03, (100, 2)))
    assert reflected(study.real) < min(map(reflected, [study.one_pass, *others]))


def test_the_best_complex_pair_matches_and_isolates_perfectly(study):
    modes = chin.two_lines()
    s = modes.scattering(modes.quarter_wave(chin.F0), chin.F0, study.complex)[0]
    assert abs(s.diagonal()).max() < 1e-4 and abs(s[3, 0]) < 1e-4


@pytest.mark.parametrize("ohms", [(50, 100), (60 + 9j, 80 - 20j)])
def test_sensitivity_is_the_slope_of_the_solved_circuit(study, ohms):
    lines = chin.quarter_wave(chin.two_lines())
    modes, order = tlsynth.Modes.of(lines.inductance, lines.capacitance), np.ix_([0, 2, 1, 3], [0, 2, 1, 3])

    def slopes(step):
        s = [
            modes.scattering(lines.length, chin.F0, ohms + move)[0][order] for move in step * np.eye(3)[:, :2]
        ]
        return (np.array(s[:2]) - s[2]) / step

    np.testing.assert_allclose(study.sensitivity(ohms), slopes(1e-5), atol=1e-8)
    np.testing.assert_allclose(study.sensitivity(ohms, change=5), slopes(5), atol=1e-12)


def test_lines_with_no_non_converting_set_say_so(alumina):
    design = tlsynth.coupled_lines(widths=[1e-4, 9e-4, 3e-4, 5e-4], gaps=[1e-4], board=alumina, f0=1e9)
    found = tlsynth.terminations(design)
    assert found.non_converting is None and found.groups == ((1, 5), (2, 6), (3, 7), (4, 8))


def test_the_commands_reproduce_section_3_3(run):
    Path("modes.json").write_text(json.dumps(chin.THESIS["two_lines"]))
    assert run("lines", "--from", "modes.json", "--f0", "1GHz", "--no-report").status == 0
    found = run("terminations", "lines.json", "--at", "62.9,103.2", "--json").json
    assert found["groups"] == [[1, 3], [2, 4]]
    assert np.array(found["non_converting"]["ohms"])[:, 0] == pytest.approx([49.9, 103.2], rel=0.002)
    assert np.array(found["one_pass"]["ohms"])[:, 0] == pytest.approx([62.9, 85.17], rel=0.005)
    assert np.hypot(*found["chosen"]["s"][1][1]) == pytest.approx(0.1663, abs=0.001)

    tabulated = run(
        "terminations", "lines.s4p", "--f0", "1GHz", "--group", "1,3", "--group", "2,4", "--json"
    ).json
    np.testing.assert_allclose(tabulated["complex"]["ohms"], found["complex"]["ohms"], rtol=1e-4)
    assert "Non-converting" in run("terminations", "lines.json").stdout
    for words, cause in [
        (("lines.s4p",), "need --f0"),
        (("lines.json", "--group", "1,9"), "no port 9"),
        (("lines.json", "--group", "1,x"), "port numbers"),
        (("lines.json", "--group", "1,2", "--group", "2,3"), "twice"),
        (("lines.json", "--at", "50,-5"), "above zero"),
        (("lines.json", "--at", "nan"), "finite"),
        (("lines.json", "--at", "1,2,3"), "not 3"),
        (("lines.json", "--f0", "1"), "did you mean 1GHz"),
    ]:
        assert cause in run("terminations", *words).refusal


def test_a_one_port_is_conjugately_matched_and_an_active_one_refused():
    def one_port(reflection):
        return skrf.Network(frequency=skrf.Frequency(1, 1, 1, "GHz"), s=[[[reflection]]], z0=50)

    found = tlsynth.terminations(one_port((30 + 40j - 50) / (30 + 40j + 50)))
    assert (found.real[0], found.complex[0]) == pytest.approx((50, 30 - 40j), abs=1e-3)
    with pytest.raises(InputError, match="not passive"):
        tlsynth.terminations(one_port(2))
