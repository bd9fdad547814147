"""A design on a board: dimensions, flags, loss and delivered power."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import unitary_group

from tlsynth import Design
from tlsynth.analysis.power import accepted_power, delivered_power, mode_powers
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block, Board, Circuit, CoupledLines, Line, Strips
from tlsynth.lines.coupled_strips import coupled_lines
from tlsynth.lines.etching import attenuation_per_radian, board_figures, board_tables, impedance_window
from tlsynth.lines.laminates import laminate
from tlsynth.solver.nodal import attach_load

C, F0 = 299_792_458.0, 1e9
FR4, ROGERS = laminate("FR4"), laminate("RO4003C")
# A TEM line with perfect metal loses tan(delta) / 2 nepers per radian.
STRIPLINE = Board(4, 2e-3, tan_delta=0.02, medium="stripline")


def one_line(z0=50.0, degrees=90.0, nets=("a", "b"), f0=F0, reflection=None):
    circuit = Circuit(["a", "b"])
    circuit.add(Line.of_degrees(z0, degrees, f0), *nets)
    return Design(circuit, f0, load=None if reflection is None else Block([f0], [[[reflection]]]))


def one_section(lines):
    circuit = Circuit("abcd")
    circuit.add(lines, *"abcd")
    return Design(circuit, F0)


def table(design, key="dimensions"):
    return next(t for t in board_tables(design) if t.key == key).records()


def figures(design):
    return {figure.key: figure.value for figure in board_figures(design)}


def test_nothing_is_said_without_a_board():
    assert board_tables(one_line()) == board_figures(one_line()) == []


def test_length_and_loss_of_a_tem_line():
    design = one_line().on_board(STRIPLINE)
    loss_db = 20 * np.log10(np.e) * 0.01 * np.pi / 2
    (row,) = table(design)
    assert (row["length_m"], row["loss_db"]) == pytest.approx((C / 2 / F0 / 4, loss_db))
    assert figures(design)["line_loss_db"] == pytest.approx(loss_db)
    assert figures(design)["feed_width_m"] == row["width_m"]
    assert "junctions, bends" in design.notes[0] and not design.warnings


def test_permittivity_and_height_alone_are_lossless():
    assert one_line().on_board(FR4).on_board(Board(10, 0.635e-3)).circuit == one_line().circuit


def test_a_second_board_replaces_the_first():
    design = replace(one_line(150), warnings=("the user's own",))
    assert len(design.on_board(ROGERS).warnings) == 2
    assert design.on_board(ROGERS).on_board(ROGERS) == design.on_board(ROGERS)
    assert design.on_board(ROGERS).on_board(FR4) == design.on_board(FR4)


@pytest.mark.parametrize(
    ("design", "flag", "has_width"),
    [
        (one_line(150), "too narrow", True),
        (one_line(5000), "no width", False),
        (one_line(0.1), "no width", False),
        (one_line(5, f0=5e9), "too wide", True),
        (one_line(20, degrees=2), "wider than long", True),
        (one_line(nets=("a", "0", "0", "b")), "floating", False),
        (one_section(CoupledLines.of_even_odd(70, 35, 1e-9)), "no cross-section", False),
        (one_section(coupled_lines(Strips((1e-3,) * 2, (5e-5,)), ROGERS, 0.04, F0)), "too close", True),
    ],
)
def test_what_cannot_be_made_is_flagged(design, flag, has_width):
    placed = design.on_board(ROGERS)
    row = table(placed)[0]
    assert (row["flag"], row["width_m"] is not None) == (flag, has_width)
    assert len(placed.warnings) == 1 and placed.circuit.parts[0].name in placed.warnings[0]
    assert np.isfinite(placed.s()).all()


def test_a_board_that_is_too_thick_is_flagged():
    assert "too thick" in one_line(f0=60e9).on_board(FR4).warnings[0]


def test_a_line_that_is_mostly_resistance_is_flagged():
    assert "nepers per radian" in one_line(f0=1e4).on_board(FR4).warnings[0]


def test_coupled_strips_keep_their_size_and_gain_loss():
    strips = Strips((1e-3, 0.8e-3), (0.3e-3,))
    bare = one_section(coupled_lines(strips, replace(STRIPLINE, tan_delta=0), C / 2 / F0 / 4, F0))
    placed = bare.on_board(STRIPLINE)
    assert [(row["width_m"], row["gap_m"]) for row in table(placed)] == [(1e-3, 0.3e-3), (0.8e-3, None)]
    for mode in placed.circuit.parts[0].element.modes()[1]:
        assert mode.loss.nepers(F0) == pytest.approx(0.01 * np.pi / 2, rel=1e-6)
    with pytest.raises(InputError, match="another board"):
        placed.on_board(ROGERS)


@pytest.mark.parametrize("feature", [None, 0.05e-3, 0.2e-3])
def test_the_window_ends_at_the_finest_and_widest_lines(feature):
    board = replace(FR4, min_feature=feature)
    widest, finest = (table(one_line(z0).on_board(board))[0] for z0 in impedance_window(board, F0))
    assert finest["width_m"] == pytest.approx(feature or 0.1e-3, rel=1e-6)
    assert widest["width_m"] == pytest.approx(C / F0 / np.sqrt(4.4) / 8, rel=1e-6)
    assert finest["flag"] is widest["flag"] is None


def test_an_empty_window_is_refused():
    with pytest.raises(InputError, match="no line fits"):
        impedance_window(replace(FR4, min_feature=5e-3), 10e9)


def test_the_optimiser_sees_the_loss_of_the_finished_design():
    impedances = np.array([[20.0, 50.0], [120.0, 900.0]])
    placed = [one_line(z0, 200).on_board(FR4).circuit.parts[0].element for z0 in impedances.flat]
    expected = attenuation_per_radian(FR4, impedances, F0) * np.radians(200)
    assert [line.loss.nepers(F0) for line in placed] == pytest.approx(expected.ravel())


def test_loss_improves_the_match_but_not_the_delivered_power():
    design = one_line(degrees=3600, reflection=0.5).on_board(STRIPLINE)
    one_way = np.exp(-2 * 0.01 * 20 * np.pi)
    assert abs(design.s(F0, loaded=True).item()) == pytest.approx(0.5 * one_way)
    (row,) = table(design, "delivered_power")
    assert (row["without_network_percent"], row["with_network_percent"]) == pytest.approx((75, 75 * one_way))
    accepted = 1 - (0.5 * one_way) ** 2
    assert figures(design)["insertion_loss_db"] == pytest.approx(10 * np.log10(accepted / 0.75 / one_way))
    assert any("worse" in warning for warning in design.warnings)


def test_a_network_that_helps_is_not_warned_of():
    design = one_line(100, reflection=0.6).on_board(ROGERS)  # a quarter wave matches 200 ohm
    assert figures(design)["delivered_mean_before_percent"] == pytest.approx(64)
    assert 95 < figures(design)["delivered_mean_after_percent"] < 100
    assert not design.warnings


@pytest.mark.parametrize(("tan_delta", "is_warned"), [(0.04, False), (0.16, True)])
def test_loss_that_takes_most_of_the_gain_is_warned_of(tan_delta, is_warned):
    """Matched, 200 ohm could gain 36 points on its 64 %. The line loses about 8 % and 27 %."""
    design = one_line(100, reflection=0.6).on_board(replace(STRIPLINE, height=5e-3, tan_delta=tan_delta))
    assert any("most of the gain" in warning for warning in design.warnings) == is_warned


def test_a_lossless_network_delivers_all_that_it_accepts():
    networks, load = unitary_group.rvs(6, 5, random_state=1), 0.7 * unitary_group.rvs(3, random_state=2)
    accepted = accepted_power(attach_load(networks, load))
    assert delivered_power(networks, load) == pytest.approx(accepted)
    lossy = mode_powers(delivered_power(0.9 * networks, load))
    assert (lossy < mode_powers(accepted_power(attach_load(0.9 * networks, load)))).all()
