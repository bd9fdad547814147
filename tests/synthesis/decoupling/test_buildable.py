"""The buildable method's promises. Most searches run at a part of the usual effort, to be quick."""

from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.circuit.topology import is_planar
from tlsynth.lines.etching import impedance_window, traces
from tlsynth.report.summary import summarise

QUICK = 0.1


def figures(design):
    return {figure.key: figure.value for figure in summarise(design).figures}


@pytest.mark.parametrize(
    ("name", "effort", "percent"),
    [
        ("two_monopoles.s2p", 0.4, 1.4),
        ("three_monopoles.s3p", 0.25, 2.7),
        ("square_of_four.s4p", 0.25, 1.45),
        ("row_of_eight.s8p", 0.2, 0.4),
    ],
)
def test_the_required_band_is_reached(name, effort, percent, antennas, worst_db, assert_buildable):
    design = tlsynth.decouple(antennas / name, 1e9, effort=effort)
    assert_buildable(design)
    assert design.shortfall is None
    assert worst_db(design) < -50
    assert worst_db(design, 1e9 * (1 + np.linspace(-percent, percent, 41) / 200)) < -10
    assert tlsynth.validate(design).passed

    reported = figures(design)
    grid = np.linspace(0.95e9, 1.05e9, 4001)
    failing = grid[np.linalg.norm(design.s(grid, loaded=True), 2, axis=(1, 2)) > 10**-0.5]
    measured = (failing[failing > 1e9].min() - failing[failing < 1e9].max()) / 1e7
    assert reported["band_percent"] == pytest.approx(measured, abs=0.0051)
    inside = failing[failing < 1e9].max() + measured * 1e7 * np.linspace(0.1, 0.9, 81)
    assert worst_db(design, inside) < -10.4  # the ripple keeps clear of the limit
    assert reported["band_percent"] <= reported["return_loss_band_percent"] + 1e-6
    assert reported["band_percent"] < reported["bode_fano_percent"]
    assert reported["line_count"] == len(design.circuit.parts)
    assert reported["planar"] or design.load.ports > 2


@pytest.mark.parametrize(("name", "percent"), [("two_monopoles.s2p", 2.7), ("three_monopoles.s3p", 5.5)])
def test_the_required_band_without_a_null_is_reached(name, percent, antennas, worst_db, assert_buildable):
    band = (1e9 * (1 - percent / 200), 1e9 * (1 + percent / 200))
    design = tlsynth.decouple(antennas / name, 1e9, band=band, effort=0.5)
    assert_buildable(design)
    assert design.shortfall is None
    worst = worst_db(design, np.linspace(*band, 101))
    assert worst < -10
    assert figures(design)["worst_in_band_db"] == pytest.approx(worst, abs=0.02)


@pytest.mark.parametrize(
    ("sigma", "window"),
    [
        ([0], (25, 120)),
        ([0.7], (25, 120)),
        ([0, 0], (25, 120)),
        ([0.9999, 0.01], (25, 120)),
        ([0.8, 0.3], (50, 50)),
        ([0.6, 0.6, 0.2], (150, 200)),
    ],
)
def test_any_load_gets_a_network_in_any_window(sigma, window, loads, worst_db, assert_buildable):
    design = tlsynth.decouple(loads.random(sigma, 1), 1e9, z_min=window[0], z_max=window[1], effort=0.01)
    assert_buildable(design, *window)
    assert worst_db(design) < -50


def test_one_frequency_gets_the_shortest_network(loads):
    # A quarter-wave transformer would match 200 ohm in 90 degrees.
    design = tlsynth.decouple(loads.constant([[0.6]]), 1e9, effort=0.2)
    assert figures(design)["total_length_deg"] < 90.001
    assert figures(design)["band_percent"] is None
    assert abs(design.s(1e9, loaded=True)).max() < 1e-3


def test_a_matched_load_gets_one_line_a_port():
    design = tlsynth.decouple(Block([0.9e9, 1.1e9], np.zeros((2, 2, 2))), 1e9, effort=0.3)
    assert len(design.circuit.parts) == 2
    assert figures(design)["band_percent"] == pytest.approx(20)


def test_feeds_keep_their_length_and_are_alone_on_the_antennas(antennas, worst_db, assert_buildable):
    design = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, feed_degrees=[180, 400], effort=QUICK)
    for port, degrees in ((1, 180), (2, 400)):
        (feed,) = [part for part in design.circuit.parts if f"antenna{port}" in part.nets]
        assert (feed.element.z0, feed.element.degrees(1e9)) == pytest.approx((50, degrees))
    assert_buildable(design)
    assert worst_db(design) < -50
    assert figures(design)["line_count"] == len(design.circuit.parts) - 2


def test_the_limit_on_lines_is_kept_or_named(antennas, worst_db):
    design = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, max_lines=6, effort=QUICK)
    assert (len(design.circuit.parts) <= 6, design.shortfall, is_planar(design.circuit)) == (True, None, True)
    assert worst_db(design) < -50
    # Two lines have four values, and the null sets six conditions.
    design = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, max_lines=2, effort=0.02)
    assert "`max_lines=2` stands in the way" in design.shortfall
    assert worst_db(design) < -50


def test_a_board_sets_the_window_and_power_is_what_counts(antennas, worst_db, assert_buildable):
    path, board = antennas / "two_monopoles.s2p", replace(tlsynth.laminate("FR4"), min_feature=1e-3)
    design = tlsynth.decouple(path, 1e9, board=board, effort=0.15)
    top = impedance_window(board, 1e9)[1]
    assert design.spec["z_max"] == top < 120
    assert_buildable(design, 25, top)
    assert min(trace.width for trace in traces(design)) > 0.9999e-3
    assert worst_db(design, lossy=True) < -50

    def weakest(d):
        return mode_powers(delivered_power(d.s(1e9)[0], d.load.at(1e9)[0]))[0]

    blind = tlsynth.decouple(path, 1e9, z_max=top, effort=QUICK).on_board(board)
    assert weakest(design) > max(weakest(blind) + 0.05, 0.65)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "best"}, "choose buildable or standard"),
        ({"z_min": 130}, "window is empty"),
        ({"z_max": float("nan")}, "`z_max` must be above zero"),
        ({"z_min": 200, "z_max": 300, "board": tlsynth.laminate("FR4")}, "can be etched"),
        ({"board": "FR4"}, "must be a Board"),
        ({"band": (0.9e9, 1.3e9)}, "outside the data"),
        ({"band": (1.01e9, 1.02e9)}, "outside `band`"),
        ({"band": (1.01e9, 0.99e9)}, "must rise"),
        ({"band": 1e9}, "two frequencies"),
        ({"feed_degrees": [1, 2, 3]}, "one for each of 2"),
        ({"feed_degrees": -5}, "zero or more"),
        ({"max_lines": 1}, "too few"),
        ({"effort": 0}, "above zero"),
        ({"effort": 1e9}, "up to 1000"),
        ({"seed": -1}, "whole number"),
        ({"jobs": 0}, "whole number"),
        ({"cos_theta": 0.5}, '`cos_theta` needs `method="standard"`'),
    ],
)
def test_bad_options_are_refused(options, cause, antennas):
    with pytest.raises(InputError, match=cause):
        tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, **options)


def test_too_many_antennas_are_refused_with_the_way_out(loads):
    with pytest.raises(InputError, match=r"limit is 16 antennas.*`method=.standard.`"):
        tlsynth.decouple(loads.constant(np.zeros((17, 17))), 1e9)
