"""On a board, the search returns only what can be drawn; and the drawing is that network."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

import tlsynth
from tlsynth.analysis.power import delivered_power, mode_powers
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block, Circuit, Line
from tlsynth.copper.decoupler.etched_part import etched_part
from tlsynth.copper.decoupler.rails_and_rungs import find_ladder
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.rules import check_rules
from tlsynth.copper.sketch import clearance
from tlsynth.lines.buildability import build_obstacles
from tlsynth.lines.single_strip import chart
from tlsynth.synthesis.decoupling.search.response import LoadedNetwork

ROGERS = replace(tlsynth.laminate("RO4003C"), height=0.813e-3)


def weakest(design):
    return mode_powers(delivered_power(design.s(design.f0)[0], design.load.at(design.f0)[0]))[0]


def assert_drawn(design, connector="sma"):
    """Clean copper, with each line at its own size and the ports in order on opposite edges."""
    design = etched_part(design)
    artwork, strips = draw(design, DrawingOptions(connector=connector)), chart(design.board, design.f0)
    assert check_rules(artwork, design.circuit) == []
    tracks = {track.part: track for track in artwork.tracks}
    for name, line, _ in design.circuit.parts:
        assert tracks[name].width == pytest.approx(strips.width(line.z0))
        assert tracks[name].length == pytest.approx(strips.length(line), abs=1e-6)
    gap = 0.99 * clearance(design.board)
    nets = {name: set(nets[::2]) - {"0"} for name, _, nets in design.circuit.parts}
    short = [nets[name] for name in nets if tracks[name].length < 4 * gap]
    for first, second in combinations(nets, 2):  # lines that meet, or nearly, cannot keep apart
        if not any(link & nets[first] and link & nets[second] for link in (nets[first], *short)):
            assert tracks[first].shape.distance(tracks[second].shape) > gap
    count = len(artwork.ports) // 2
    for ports, direction in ((artwork.ports[:count], 180), (artwork.ports[count:], 0)):
        assert {port.direction for port in ports} == {direction}
        assert all(upper.at[1] > lower.at[1] for upper, lower in pairwise(ports))
    return artwork


@pytest.fixture(scope="module")
def three(antennas):
    return tlsynth.decouple(antennas / "three_monopoles.s3p", 1e9, board=ROGERS, effort=0.25)


def test_three_monopoles_deliver_their_power_through_a_drawn_network(three, worst_db, assert_buildable):
    assert_buildable(three)
    assert (three.shortfall, build_obstacles(three)) == (None, [])
    assert worst_db(three, lossy=True) < -50
    assert weakest(three) > 0.88
    for port in assert_drawn(three).ports[3:]:
        (feed,) = [part for part in three.circuit.parts if port.name in part.nets]
        assert feed.element.z0 == 50


def test_the_copper_follows_a_tuner(three):
    artwork, random = draw(three), np.random.default_rng(0)

    def changed(degrees):
        lines = three.circuit.mapped(
            lambda p: replace(p.element, delay=p.element.delay + random.uniform(-0.5, 1) * degrees / 360e9)
        )
        return replace(three, circuit=lines)

    nudged = draw(changed(0.01), held=artwork.choices)  # 5 um at the most
    assert nudged.choices == artwork.choices
    assert 0 < shapely.hausdorff_distance(nudged.copper, artwork.copper) < 50e-6
    for design in (changed(10) for _ in range(3)):
        assert check_rules(draw(design, held=artwork.choices), design.circuit) == []


@pytest.mark.parametrize(
    ("count", "f0", "board", "options"),
    [
        (1, 0.9e9, tlsynth.Board(10.2, 0.635e-3), {}),
        (2, 0.4e9, tlsynth.Board(4.4, 0.2e-3, 35e-6, 0.02), {"antenna_pitch": 0.1, "feed_degrees": [0, 200]}),
        (2, 2.4e9, tlsynth.Board(4.4, 1.6e-3, 35e-6, 0.02), {"max_lines": 6, "z_min": 35}),
        (2, 6e9, tlsynth.Board(2.2, 1e-3, 17e-6, 0.001, "stripline"), {"band": (5.98e9, 6.02e9)}),
        (4, 1.5e9, ROGERS, {"antenna_pitch": 0.02}),
    ],
)
def test_any_array_on_any_board_is_drawn(count, f0, board, options, loads):
    random = np.random.default_rng(count)
    load = loads.resonators(random.uniform(12, 110, count), random.uniform(2, 12, count))
    load = Block(load.frequencies * f0 / 1e9, load.s)
    design = tlsynth.decouple(load, f0, board=board, effort=0.08, **options)
    assert (design.shortfall, build_obstacles(design)) == (None, [])
    assert np.allclose(etched_part(design).s(f0, loaded=True), design.s(f0, loaded=True), atol=1e-9)
    assert_drawn(design, "none")
    ports = assert_drawn(design).ports[count:]
    if pitch := options.get("antenna_pitch"):
        assert np.diff([port.at[1] for port in ports]) == pytest.approx([-pitch] * (count - 1), abs=1e-8)


def test_an_interrupt_before_any_result_still_draws(antennas):
    def interrupt(*task):
        raise KeyboardInterrupt

    class Interrupted:
        submit = staticmethod(interrupt)

    design = tlsynth.decouple(antennas / "square_of_four.s4p", 1e9, board=ROGERS, executor=Interrupted())
    assert "null" in design.shortfall
    assert_drawn(design)


def test_a_seed_gives_one_wall_on_any_workers(antennas):
    path = antennas / "two_monopoles.s2p"
    alone, shared = (tlsynth.decouple(path, 1e9, board=ROGERS, effort=0.05, jobs=jobs) for jobs in (1, 2))
    assert (alone.circuit, alone.spec) == (shared.circuit, shared.spec)


def test_the_search_sees_the_loss_that_the_solver_does(three):
    from tlsynth.synthesis.decoupling.buildable import search_problem
    from tlsynth.synthesis.decoupling.search.construction import construct
    from tlsynth.synthesis.decoupling.specification import BuildableSpec

    board, ratios = replace(tlsynth.laminate("FR4"), roughness=2e-6), np.array([0.85, 1, 1.15])
    problem = search_problem(three.load, 1e9, 50, board, BuildableSpec.of(three))
    wiring = construct(problem)
    design = tlsynth.Design(wiring.circuit(1e9, 50, (25, 120)), 1e9, load=three.load).on_board(board)
    s = LoadedNetwork(problem, wiring, ratios).solve(wiring.values).s
    assert np.allclose(s, design.s(ratios * 1e9, loaded=True), atol=1e-6)


def test_a_network_that_must_cross_is_refused_with_a_command_that_works(antennas, run):
    path = antennas / "three_monopoles.s3p"
    with pytest.raises(InputError, match="must cross") as refusal:
        draw(tlsynth.decouple(path, 1e9, method="standard", board=ROGERS))
    _, command, _, *options = str(refusal.value).split("with: ")[1].split()
    run(command, path, *options, "--ports", "1", "--effort", "0.02", "--no-validate", "--no-report")
    design = tlsynth.load("three_monopoles.json")
    assert (design.f0, design.board.er, design.board.height) == pytest.approx((1e9, 3.55, 0.813e-3))
    assert_drawn(design)


def test_a_network_without_feeds_gets_half_waves(loads):
    circuit = Circuit(["radio1", "radio2", "antenna1", "antenna2"])
    for degrees, *nets in [
        (70, "radio1", "antenna1"),
        (200, "antenna2", "radio2"),
        (90, "radio1", "radio2"),
        (130, "antenna1", "antenna2"),
        (60, "radio1", "0"),
        (150, "antenna2", "open1"),
    ]:
        circuit.add(Line.of_degrees(70, degrees, 1e9), *nets)
    load = loads.random([0.7, 0.2], 1)
    design = tlsynth.Design(circuit, 1e9, "decouple", load=load).on_board(tlsynth.Board(3.55, 0.813e-3))
    etched = etched_part(design)
    assert np.allclose(etched.s(1e9, loaded=True), design.s(1e9, loaded=True), atol=1e-8)
    assert "half-wave feeds were added" in etched.warnings[-1]
    assert assert_drawn(design).vias


@pytest.mark.parametrize(
    "extra",
    [
        [("a", "f"), ("b", "e")],  # rungs that cross
        [("a", "i")],  # a rung past a rail
        [("a", "e"), ("a", "f")],  # two rungs from one junction
        [("a", "z"), ("z", "e")],  # a junction on no rail
    ],
)
def test_other_shapes_are_no_ladder(extra):
    rails = [ends for rail in ("abc", "efg", "ijk") for ends in pairwise(rail)]
    assert find_ladder([*rails, ("a", "e"), ("f", "j")], "aei", "cgk") is not None
    assert find_ladder([*rails, *extra], "aei", "cgk") is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"antenna_pitch": 0.02}, "needs `board`"),
        ({"antenna_pitch": 30, "board": ROGERS}, "did you mean 30mm"),
        ({"antenna_pitch": 0.003, "board": ROGERS}, "too small"),
        ({"antenna_pitch": 0.02, "board": ROGERS, "method": "standard"}, "needs `method"),
    ],
)
def test_a_bad_pitch_is_refused(options, cause, antennas):
    with pytest.raises(InputError, match=f"`antenna_pitch`.*{cause}"):
        tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, **options)


def test_a_pitch_too_fine_for_plugs_needs_bare_feeds(antennas):
    path = antennas / "two_monopoles.s2p"
    design = tlsynth.decouple(path, 1e9, board=ROGERS, antenna_pitch=0.008, effort=0.05)
    assert any("SMA" in warning for warning in design.warnings)
    assert_drawn(design, "none")
    with pytest.raises(InputError, match='connector="none"'):
        draw(design)
