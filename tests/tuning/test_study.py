"""Tuning in the real field solver."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import tlsynth
from support.etched import RO4003C, etched
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.fullwave.solution import solve
from tlsynth.runtime.workers import open_executor
from tlsynth.tuning.copper_files import copper_model
from tlsynth.tuning.drift import etched as over_etched
from tlsynth.tuning.second_opinion import refined_opinion, second_opinion
from tlsynth.tuning.study import tuned

OPTIONS = DrawingOptions(connector="none")


def tune(design, **keywords):
    return tuned(design, draw(design, OPTIONS), OPTIONS, **keywords)


@pytest.fixture(scope="module")
def branchline():
    return tune(tlsynth.branchline(f0=5.8e9).on_board(tlsynth.Board(3.55, 0.813e-3)))


def test_the_tuned_branch_line_is_symmetric_and_what_is_reported_is_its_own_solution(branchline):
    assert abs(branchline.first.s[1, 3, 0]) > 10 ** (-15 / 20)
    copper = branchline.artwork.copper
    for signs in ((-1, 1), (1, -1)):
        assert shapely.affinity.scale(copper, *signs).hausdorff_distance(copper) < 1e-8
    assert solve(branchline.artwork, 5.8e9).s[0] == pytest.approx(branchline.at_f0, abs=1e-6)
    assert branchline.solutions <= 6


def test_the_tuned_branch_line_keeps_its_promises_in_openems(branchline, tool):
    tool("openEMS")
    branchline.run_sweep(None, lambda line: None)
    check = second_opinion(branchline, 1, lambda line: None, refinement=-1)
    assert check.verdict == "agrees"
    s = check.s[np.abs(check.frequencies - 5.8e9).argmin()]
    assert max(abs(s[0, 0]), abs(s[3, 0])) < 10 ** (-25 / 20)
    assert 20 * np.log10(abs(s[1, 0] / s[2, 0])) == pytest.approx(0, abs=0.2)
    assert np.angle(s[1, 0] / s[2, 0], deg=True) == pytest.approx(90, abs=2)
    assert check.frequencies[np.abs(check.s[:, 3, 0]).argmin()] == pytest.approx(5.8e9, rel=0.01)


@pytest.mark.parametrize("is_patient", [True, False])
def test_a_grid_that_differs_is_refined_unless_the_user_interrupts(is_patient, tool):
    tool("openEMS")
    design = tlsynth.branchline(f0=10e9).on_board(tlsynth.Board(10, 0.38e-3))
    study = tune(design, tune=False)
    study.run_sweep(None, lambda line: None)

    def progress(line):
        if "Ctrl-C" in line and not is_patient:
            raise KeyboardInterrupt

    check, refinement = refined_opinion(study, 1, progress, refinement=-2)
    assert (check.verdict, refinement > -2) == (("agrees", True) if is_patient else ("differs", False))
    assert any("was refined" in note for note in check.notes) is is_patient


def test_workers_find_the_same_copper():
    design = tlsynth.quarter_wave(f0=8e9, source=50, load=20, sections=2).on_board(RO4003C)
    with open_executor(2) as executor:
        shared = tune(design, executor=executor)
    with open_executor(1):
        alone = tune(design)
    assert alone.has_moved
    assert shared.artwork.copper.equals_exact(alone.artwork.copper, 0)


def test_a_baluns_ports_on_one_net_get_a_pin_each():
    model = copper_model(tune(etched("balun"), tune=False))
    assert model.verdict.passed


@pytest.mark.parametrize("change", [-30e-6, 30e-6])
def test_etching_moves_every_edge_but_those_at_the_ports(change):
    artwork = draw(etched("coupled-line"), OPTIONS)
    moved = over_etched(artwork, change)
    gap = shapely.distance(*artwork.copper.geoms)
    assert shapely.distance(*moved.copper.geoms) == pytest.approx(gap - change, abs=1e-8)
    at_edges = moved.copper & artwork.outline.boundary
    assert at_edges.length == pytest.approx(sum(port.width + change for port in artwork.ports), abs=1e-8)
    assert at_edges.length == pytest.approx(sum(port.width for port in moved.ports), abs=1e-8)


def test_a_weak_coupling_does_not_depend_on_what_lies_beyond_the_ports():
    """Matched feeds of any further length must leave it as it is, but for their loss, which is none here."""
    drawn = draw(tlsynth.coupled_line(f0=5.8e9, coupling_db=15, board=tlsynth.Board(3.55, 0.813e-3)), OPTIONS)

    def moved_out(points):
        return points + [0, 20e-3] * ((points[:, 1:] > drawn.size[1] - 1e-7) * 1 - (points[:, 1:] < 1e-7))

    ports = tuple(replace(port, at=tuple(moved_out(np.array([port.at]))[0])) for port in drawn.ports)
    longer = replace(drawn, copper=shapely.transform(drawn.copper, moved_out), ports=ports)
    near, far = (abs(solve(each, 5.8e9).s[0, 2, 0]) for each in (drawn, longer))
    assert 20 * np.log10(near / far) == pytest.approx(0, abs=0.15)
