from dataclasses import replace

import numpy as np
import pytest

from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, Resistor
from tlsynth.fullwave import scope
from tlsynth.fullwave.solution import mesh_error, solve, surface_currents
from tlsynth.runtime.workers import open_executor
from validation.copper.shapes import MM, line, series_chip, shorted_stub

FLAT = Board(3.55, 0.813 * MM)
LINE = line(FLAT, 1.82 * MM, 20 * MM)
STUB = shorted_stub(FLAT, 0.5 * MM)


def test_a_sweep_from_few_frequencies_matches_those_it_skipped():
    frequencies, counts = np.linspace(1e9, 5e9, 201), []
    sweep = solve(STUB, frequencies, mesh_frequency=3.2e9, progress=counts.append)
    assert counts == list(range(1, len(sweep.solved) + 1))
    assert len(sweep.solved) <= 10
    assert 3.2e9 in sweep.solved
    skipped = np.flatnonzero(~np.isin(frequencies, sweep.solved))[[20, 150]]
    direct = solve(STUB, frequencies[skipped], mesh_frequency=3.2e9)
    assert np.abs(direct.s - sweep.s[skipped]).max() < 2e-3
    assert np.linalg.norm(sweep.s, 2, axis=(1, 2)).max() <= 1 + 1e-12


def test_workers_give_the_same_result_in_the_order_asked():
    with open_executor(2) as executor:
        shared = solve(LINE, [3e9, 1e9, 3e9], executor=executor)
    assert shared.s == pytest.approx(solve(LINE, [1e9, 3e9]).s[[1, 0, 1]], abs=1e-6)


def test_each_port_is_referred_to_its_own_impedance():
    first, second = LINE.ports
    s = solve(replace(LINE, ports=(first, replace(second, z0=200))), 1e6).s[0]
    assert s == pytest.approx(np.array([[0.6, 0.8], [0.8, -0.6]]), abs=2e-3)


def test_the_error_estimate_is_near_the_distance_to_a_much_finer_mesh():
    s = solve(STUB, 3e9).s[0]
    distance = np.abs(s - solve(STUB, 3e9, refinement=3).s[0]).max()
    assert distance / 3 < mesh_error(STUB, 3e9, s) < 3 * distance


def test_a_coarser_mesh_gives_the_estimate_where_a_finer_is_too_large(monkeypatch):
    monkeypatch.setattr(scope, "MOST_CELLS", solve(STUB, 3e9).cells)
    assert 0 < mesh_error(STUB, 3e9) < 0.03


def test_a_watt_on_a_matched_line_is_its_current_crowded_to_the_edges():
    currents = surface_currents(LINE, 1e9, [1, 0])
    x, y = np.moveaxis(currents.corners, 2, 0)
    areas = (x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1)).sum(axis=1) / 2
    assert areas.sum() == pytest.approx(LINE.copper.area)
    assert currents.magnitude @ areas / (20 * MM) == pytest.approx(50**-0.5, rel=0.02)
    is_edge = (y.min(axis=1) < 1e-9) | (y.max(axis=1) > 1.819 * MM)
    assert currents.magnitude[is_edge].min() > 1.5 * currents.magnitude[~is_edge].max()


def test_a_thick_board_gets_a_warning_and_lumped_parts_a_note():
    assert solve(LINE, 7e9).warnings == ()
    assert "0.077 wavelengths thick" in solve(line(FLAT, 1.82 * MM, 3 * MM), 15e9).warnings[0]
    assert "the mesh is coarse above 2 GHz" in solve(LINE, 3e9, mesh_frequency=1e9).warnings
    assert any("lumped" in note for note in solve(series_chip(FLAT, Resistor(50)), 1e9).notes)


@pytest.mark.parametrize("large", [line(FLAT, 1.8 * MM, 5.0), line(FLAT, 0.4, 0.4)])
def test_a_board_past_the_size_limit_is_refused_before_it_is_meshed(large, monkeypatch):
    monkeypatch.delattr("tlsynth.fullwave.field_problem.make_mesh")
    with pytest.raises(InputError, match="`solve=False` only draws it"):
        solve(large, 1e10)


@pytest.mark.parametrize("frequencies", [[], [0, 1e9], [np.nan], "high", [[1e9]], [1e3]])
def test_bad_frequencies_are_refused(frequencies):
    with pytest.raises(InputError, match="`frequencies`"):
        solve(LINE, frequencies)


def test_bad_artwork_is_refused():
    first, second = LINE.ports
    chip = series_chip(FLAT, Resistor(50))
    astray = replace(chip.parts[0], pads=((0, 5 * MM), (1 * MM, 5 * MM)))
    for drawn, cause in [
        (replace(LINE, ports=()), "no ports"),
        (
            replace(LINE, ports=(first, replace(second, at=(15 * MM, 0.91 * MM)))),
            "port 2 is not at the square end",
        ),
        (replace(LINE, ports=(first, replace(second, direction=180))), "port 2 does not point out"),
        (replace(chip, parts=(astray,)), "part X1 does not land on copper"),
    ]:
        with pytest.raises(InputError, match=cause):
            solve(drawn, 1e9)
