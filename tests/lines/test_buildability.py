"""What cannot be built is flagged, as a warning that says what would help."""

import re
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth import Circuit, Design, Line, laminate
from tlsynth.lines.buildability import build_obstacles
from tlsynth.lines.etching import board_tables, current_warnings, element_table_on_board, traces

FR4, ROGERS = laminate("FR4"), laminate("RO4003C")
QUIET = ("--no-validate", "--no-report", "--json")


@pytest.mark.parametrize(
    ("words", "flag", "advice"),
    [
        (
            "interdigital --f0 2.4GHz --substrate RO4350B",
            "too close",
            "0.0614 mm .* thicker board .* --fingers",
        ),
        ("ratrace --f0 40GHz --substrate RO4003C", "feeds overlap", "thinner board .* wilkinson"),
        ("ratrace --f0 12GHz --substrate FR4", "feeds overlap", "thinner board"),
        ("branchline --f0 5.8GHz --substrate FR4", "wider than long", "thinner board .* interdigital"),
        ("branchline --f0 14GHz --sections 2 --substrate FR4", "too wide", "thinner board"),
        ("dc-block --f0 2GHz --bandwidth 60 --er 10 --height 0.635mm", "too narrow", "wider band"),
        ("lines --widths 50um,1mm --gaps 1mm --f0 1GHz --substrate FR4", "too narrow", "thicker board"),
        (
            "lines --widths 3mm,3mm --gaps 3mm --f0 4GHz --er 10 --height 0.254mm",
            "too short",
            "thinner board",
        ),
        ("balun --f0 1GHz --substrate FR4", "floating", "--form half-wave"),
    ],
)
def test_a_flag_is_a_warning_with_advice_and_an_obstacle(run, words, flag, advice):
    done = run(*words.split(), "--name", "d", *QUIET)
    assert done.status == 0 and flag in [row["flag"] for row in done.json["dimensions"]]
    assert any(flag in warning and re.search(advice, warning) for warning in done.json["warnings"])
    assert any(flag in obstacle for obstacle in build_obstacles(tlsynth.load("d.json")))


@pytest.mark.parametrize("board", [FR4, ROGERS, laminate("OSHPark4")], ids=lambda board: board.name)
def test_ordinary_designs_get_no_warning(board):
    for make in (tlsynth.branchline, tlsynth.ratrace, tlsynth.wilkinson, tlsynth.gysel, tlsynth.quadrature):
        assert make(f0=2.4e9).on_board(board).warnings == ()


def test_every_flag_is_a_warning_and_every_height_that_is_offered_fits():
    rng, offers = np.random.default_rng(13), 0
    for make in [tlsynth.branchline, tlsynth.ratrace, tlsynth.lumped_coupler] * 10:
        board = replace(rng.choice([FR4, laminate("RO3010")]), height=10 ** rng.uniform(-3.9, -2.5))
        ideal = make(coupling_db=rng.uniform(2, 9), f0=10 ** rng.uniform(9, 10.5))
        design = ideal.on_board(board)
        for row in board_tables(design)[0].records():
            assert not row["flag"] or any(row["flag"] in w and row["name"] in w for w in design.warnings)
        if offer := re.search(r"board of ([\d.]+) mm", " ".join(design.warnings)):
            offers += 1
            better = ideal.on_board(replace(board, height=float(offer[1]) * 1e-3))
            assert not any(trace.flaw for trace in traces(better))
    assert offers > 5


@pytest.mark.parametrize(("degrees", "flag"), [(6, "feeds overlap"), (12, "wider than long"), (15, None)])
def test_a_line_between_two_tees_loses_half_a_width_to_each(degrees, flag):
    """On FR-4 at 1 GHz a 50 ohm line is 3.0 mm wide, and 0.458 mm long for each degree."""
    circuit = Circuit(["a", "b"])
    circuit.add(Line.of_degrees(50, degrees, 1e9), "a", "b")
    straight = Design(circuit, 1e9).on_board(FR4)
    for net in "ab":
        circuit.add_stub(Line.quarter_wave(50, 1e9), net, "short")
    assert next(traces(Design(circuit, 1e9).on_board(FR4))).flaw == flag
    assert next(traces(straight)).flaw == ("wider than long" if degrees == 6 else None)


def test_junctions_without_feeds_can_overlap_too():
    circuit = Circuit(["a", "b"])
    circuit.add(Line.of_degrees(50, 6, 1e9), "left", "right")
    for port, net in (("a", "left"), ("b", "right")):
        circuit.add(Line.quarter_wave(50, 1e9), port, net)
        circuit.add_stub(Line.quarter_wave(50, 1e9), net, "short")
    (obstacle,) = build_obstacles(Design(circuit, 1e9).on_board(FR4))
    assert obstacle.startswith("T1: junctions overlap")


@pytest.mark.parametrize("family", ["wilkinson", "gysel"])
def test_a_star_on_a_board_points_to_the_tree(run, family):
    words = (family, "--ways", 3, "--f0", "1GHz", *QUIET)
    assert not run(*words).json["warnings"]
    (warning,) = run(*words, "--substrate", "FR4").json["warnings"]
    assert "one layer" in warning and "--form tree" in warning


@pytest.mark.parametrize(
    ("design", "words", "is_obstacle"),
    [
        (tlsynth.lumped_coupler(coupling_db=30, f0=2.4e9).on_board(ROGERS), "C3, C4: under 100 fF", True),
        (tlsynth.quarter_wave(f0=30e9).on_board(FR4), "thinner than 1.299 mm", True),  # 0.13 wavelengths
        (tlsynth.quarter_wave(load=200, f0=1e9).on_board(ROGERS), "load: a feed", False),
        (tlsynth.wilkinson(f0=40e9).on_board(replace(ROGERS, height=0.2e-3)), "R1: even a 0201", False),
        (tlsynth.wilkinson(f0=1e9).on_board(replace(laminate("JLC7628"), height=1e-3)), "not sold", False),
    ],
)
def test_parts_feeds_and_boards_are_checked_too(design, words, is_obstacle):
    assert any(words in warning for warning in design.warnings)
    assert any(words in obstacle for obstacle in build_obstacles(design)) == is_obstacle


def test_a_design_saved_with_other_warnings_is_judged_anew():
    design = tlsynth.branchline(f0=5.8e9).on_board(FR4)
    saved = replace(design, warnings=("its own", "board: of an earlier release"))
    assert current_warnings(saved) == ["its own", *design.warnings]
    assert build_obstacles(saved) and not build_obstacles(tlsynth.branchline(f0=5.8e9))


def test_the_element_table_gains_sizes_on_a_board():
    assert "width_m" not in element_table_on_board(tlsynth.wilkinson(f0=1e9)).records()[0]
    stripline = tlsynth.Board(4, 2e-3, medium="stripline")
    arm, _, resistor = element_table_on_board(tlsynth.wilkinson(f0=1e9).on_board(stripline)).records()
    assert arm["length_m"] == pytest.approx(0.299792458 / 8) and arm["width_m"] and not resistor["width_m"]
    pair = tlsynth.coupled_lines(widths=[1e-3, 2e-3], gaps=[3e-4], length=0.04, board=stripline)
    rows = [
        (r["name"], r["width_m"], r["gap_m"], r["length_m"]) for r in element_table_on_board(pair).records()
    ]
    assert rows == [("K1", None, None, 0.04), ("K1.1", 1e-3, 3e-4, 0.04), ("K1.2", 2e-3, None, 0.04)]
