"""What `draw` promises of every family, measured on the polygons."""

from dataclasses import replace
from itertools import combinations
from math import dist

import networkx as nx
import numpy as np
import pytest
import shapely
from shapely.affinity import scale
from skrf import Frequency
from skrf.media import MLine

import tlsynth
from support.etched import RECIPES, RO4003C, STRIPLINE, etched, scaled
from support.gallery import design_of
from tlsynth import Board, Circuit, InputError
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import PACKAGES, DrawingOptions
from tlsynth.copper.rules import check_rules
from tlsynth.fullwave.solution import solve
from tlsynth.lines.single_strip import chart

BARE = DrawingOptions(connector="none")
FR4 = tlsynth.laminate("FR-4")


def microstrip(width, f0=2.4e9):
    """scikit-rf's impedance and quarter wave for a strip on RO4003C."""
    line = MLine(
        Frequency(f0, f0, 1, "Hz"), w=width, h=0.813e-3, t=17e-6, ep_r=3.55, diel="frequencyinvariant"
    )
    return line.z0[0].real, np.pi / 2 / line.beta[0]


def chord(artwork, start, end):
    return (artwork.copper & shapely.LineString([start, end])).length


@pytest.mark.parametrize("board", [RO4003C, STRIPLINE], ids=["microstrip", "stripline"])
@pytest.mark.parametrize("name", RECIPES)
def test_every_family_is_clean_with_its_ports_on_the_edge(name, board):
    design = etched(name, board=board)
    artwork = draw(design)
    assert check_rules(artwork, design.circuit) == []
    assert artwork.copper.is_valid
    assert artwork.outline.bounds[:2] == (0, 0)
    for port in artwork.ports:
        at, out = complex(*port.at), 1j ** (port.direction // 90)
        assert artwork.outline.exterior.distance(shapely.Point(port.at)) < 1e-9
        assert not artwork.outline.intersects(shapely.Point((at + out * 1e-6).real, (at + out * 1e-6).imag))
        for depth in (1e-6, 5e-3):  # straight all along the connector
            ends = [at - out * depth + side * out * port.width for side in (1j, -1j)]
            assert chord(artwork, *((end.real, end.imag) for end in ends)) == pytest.approx(
                port.width, abs=1e-8
            )
    assert min(dist(a.at, b.at) for a, b in combinations(artwork.ports, 2)) > 12.7e-3
    assert len(artwork.launches) == 2 * len(artwork.ports)
    assert not any(a.intersects(b) for a, b in combinations(artwork.launches, 2))


def test_a_branch_line_has_the_impedances_and_lengths_of_theory():
    artwork = draw(etched("branchline"), BARE)
    (ring,) = artwork.copper.geoms
    left, bottom, right, top = ring.interiors[0].bounds
    x, y = (left + right) / 2, (bottom + top) / 2
    series, branch = chord(artwork, (x, y), (x, 1)), chord(artwork, (x, y), (1, y))
    assert microstrip(series) == pytest.approx((50 / 2**0.5, right - left + branch), rel=2e-3)
    assert microstrip(branch) == pytest.approx((50, top - bottom + series), rel=2e-3)
    assert [port.name for port in artwork.ports] == ["input", "through", "coupled", "isolated"]
    assert all(microstrip(port.width)[0] == pytest.approx(50, rel=2e-3) for port in artwork.ports)
    assert artwork.launches == artwork.launch_vias == ()


@pytest.mark.parametrize(
    ("name", "f0"),
    [
        *((name, 0.3e9) for name in ("branchline", "ratrace", "unequal wilkinson", "quarter-wave", "lumped")),
        *((name, 0.8e9) for name in ("two-section branchline", "unequal ratrace", "gysel", "coupled-line")),
    ],
)
def test_on_a_thin_board_the_field_solution_is_the_circuit_behind_its_feeds(name, f0):
    """Junctions are then a degree or two, so a wrong length, width, port or feed would stand out."""
    board = Board(3.55, 0.508e-3)
    design = etched(name, f0, board)
    artwork = draw(design, BARE)
    degree = [chart(board, f0).length(tlsynth.Line.of_degrees(port.z0, 1, f0)) for port in artwork.ports]
    feeds = np.exp(-1j * np.radians([port.feed_length for port in artwork.ports]) / degree)
    expected = design.s(f0)[0] * np.outer(feeds, feeds)
    assert np.abs(solve(artwork, [f0], mesh_frequency=f0).s[0] - expected).max() < 0.1


@pytest.mark.parametrize("f0", [0.2e9, 2.4e9, 8e9])
@pytest.mark.parametrize(
    ("name", "axes"),
    [
        *((name, "xy") for name in ("branchline", "two-section branchline", "lumped", "quadrature", "lines")),
        *((name, "y") for name in ("wilkinson", "three-section wilkinson", "tree of four", "gysel")),
        ("ratrace", "x"),
        ("coupled-line", "xy"),
    ],
)
def test_a_symmetric_design_gives_symmetric_copper(name, axes, f0):
    artwork = draw(etched(name, f0))
    for axis in axes:
        factors = (-1, 1) if axis == "x" else (1, -1)
        image = scale(artwork.copper, *factors, origin=artwork.outline.centroid)
        assert shapely.hausdorff_distance(image, artwork.copper) < 1e-8


@pytest.mark.parametrize(
    "name", ["wilkinson", "unequal wilkinson", "tree of five", "unequal gysel", "ratrace"]
)
def test_the_way_to_each_output_is_longer_than_the_circuits_by_one_amount(name):
    design = etched(name)
    artwork = draw(design)
    drawn, ideal = nx.Graph(), nx.Graph()
    for track in artwork.tracks:
        if track.path:
            drawn.add_edge(track.path[0], track.path[-1], weight=track.length)
    for part in design.circuit.parts:
        if isinstance(part.element, tlsynth.Line):
            ideal.add_edge(*part.nets[::2], weight=chart(RO4003C, design.f0).length(part.element))
    source, *outputs = artwork.ports
    extras = [
        nx.dijkstra_path_length(drawn, source.at, port.at)
        - nx.dijkstra_path_length(ideal, source.name, port.name)
        for port in outputs
    ]
    assert np.ptp(extras) < 2e-6
    assert extras[0] == pytest.approx(source.feed_length + outputs[0].feed_length, abs=2e-6)


@pytest.mark.parametrize("name", ["branchline", "ratrace", "wilkinson", "gysel", "quarter-wave", "balun"])
def test_long_lines_are_folded_five_board_heights_apart(name):
    design = etched(name, 0.15e9, FR4)
    artwork = draw(design, BARE)
    straight = draw(design, BARE, held={key: 0 for key in artwork.choices if key.startswith("turns")})
    assert max(artwork.size) < 0.7 * max(straight.size)
    for track in artwork.tracks:
        if track.part and len(track.path) > 6:
            legs = [shapely.LineString(track.path[k : k + 2]) for k in range(len(track.path) - 1)]
            deep = [leg for leg in legs if leg.length > 0.45 * max(leg.length for leg in legs) + track.width]
            assert min(a.distance(b) for a, b in combinations(deep, 2)) > track.width + 5 * FR4.height - 1e-8


@pytest.mark.parametrize("package", PACKAGES)
def test_chip_parts_stand_on_their_pads_behind_a_solder_dam(package):
    design = etched("gysel", 1e9)
    artwork = draw(design, DrawingOptions(package=package))
    assert check_rules(artwork, design.circuit) == []
    body = int(package[:2]) * 0.254e-3
    for part in artwork.parts:
        along, across = part.pad_size
        assert dist(*part.pads) - along < body < dist(*part.pads) + along
        assert part.element.resistance == 50
        for x, y in part.pads:
            pad = shapely.box(x - across / 2, y - along / 2, x + across / 2, y + along / 2).buffer(-1e-8)
            assert artwork.copper.covers(pad)
            (opening,) = (shape for shape in artwork.mask_openings.geoms if shape.covers(pad))
            assert opening.area < 1.6 * pad.area
            assert all(pad.distance(shapely.Point(via.at)) > via.drill / 2 for via in artwork.vias)


@pytest.mark.parametrize(
    ("height", "drill"), [(0.21e-3, 0.3e-3), (0.33e-3, 0.35e-3), (1.6e-3, 0.4e-3), (3.7e-3, 0.5e-3)]
)
def test_holes_are_of_stock_sizes(height, drill):
    artwork = draw(etched("gysel", 1e9, Board(3.55, height)))
    assert {via.drill for via in (*artwork.vias, *artwork.launch_vias)} == {drill}


def test_the_mask_is_open_over_microstrip_and_stripline_has_no_openings():
    artwork = draw(etched("ratrace"))
    assert artwork.mask_openings.covers(artwork.copper.buffer(0.8e-3) & artwork.outline)
    assert all(artwork.mask_openings.covers(pad) for pad in artwork.launches)
    buried = draw(etched("wilkinson", board=STRIPLINE))
    assert buried.mask_openings.is_empty
    assert any("pocket" in warning for warning in buried.warnings)


@pytest.mark.parametrize(("name", "count"), [("three fingers", 2), ("four fingers", 4), ("dc-block", 1)])
def test_bond_wires_join_each_sides_fingers(name, count):
    assert len(draw(etched(name)).wires) == count


def test_an_unbonded_block_has_no_wires():
    design = tlsynth.dc_block(f0=2.4e9, bandwidth_percent=75, fingers=3, board=RO4003C, bonded=False)
    artwork = draw(design)
    assert (artwork.wires, len(artwork.copper.geoms), check_rules(artwork, design.circuit)) == ((), 2, [])


def test_a_balanced_port_becomes_two_of_half_its_impedance():
    ports = draw(etched("balun")).ports
    assert [(port.name, port.z0) for port in ports] == [("source", 50), ("load+", 100), ("load-", 100)]
    assert ports[1].feed_length == pytest.approx(ports[2].feed_length)


def test_a_feed_that_an_sma_jack_does_not_fit_gets_a_warning():
    assert draw(etched("wilkinson")).warnings == ()
    assert "legs" in draw(etched("wilkinson", 1e9, Board(2.2, 3.2e-3))).warnings[0]
    assert "fine pin" in draw(etched("wilkinson", 1e9, Board(4.4, 0.21e-3))).warnings[0]


@pytest.mark.parametrize("name", RECIPES)
def test_the_copper_follows_the_elements_alone_and_without_jumps(name):
    design = etched(name)
    first = draw(design)
    assert draw(replace(design, spec={})) == first
    assert draw(design, held=first.choices).copper.wkb == first.copper.wkb
    if name == "quadrature":
        return
    steps = [
        draw(scaled(design, first.mirrors, lambda _, k=k: (k, k)), held=first.choices) for k in (1.001, 1.002)
    ]
    moves = [shapely.hausdorff_distance(first.copper, step.copper) for step in steps]
    assert 0 < moves[0] < 0.01 * max(first.size)
    assert moves[1] == pytest.approx(2 * moves[0], rel=0.1)


def test_held_choices_keep_the_number_of_turns():
    design = etched("wilkinson", 0.3e9)
    first = draw(design)
    longer = scaled(design, first.mirrors, lambda _: (1, 1.25))
    free, held = (len(draw(longer, held=held).tracks[0].path) for held in (None, first.choices))
    assert held == len(first.tracks[0].path) < free


@pytest.mark.parametrize(
    ("name", "groups"),
    [
        ("branchline", {("T1", "T2"), ("T3", "T4")}),
        ("two-section branchline", {("T1", "T2", "T3", "T4"), ("T5", "T7")}),
        ("ratrace", {("T1", "T3")}),
        ("wilkinson", {("T1", "T2")}),
        ("unequal wilkinson", set()),
        ("gysel", {("T1", "T2"), ("T3", "T5"), ("T4", "T6"), ("R1", "R2")}),
    ],
)
def test_mirror_images_are_named(name, groups):
    assert set(draw(etched(name)).mirrors) == groups


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("guanella", "wound.*use quarter-wave"),
        ("balun", "wound.*half-wave"),
        ("divider", "wound.*use wilkinson"),
        ("combiner", "wound"),
        ("wilkinson", 'star of 3 ways.*`form="tree"`'),
        ("connected", "footprints"),
        ("lopsided", "custom"),
        ("coupled_line", "again with `board`"),
    ],
)
def test_a_design_with_no_layout_is_told_why_and_what_to_use(name, advice):
    with pytest.raises(InputError, match=advice) as refusal:
        draw(design_of(name).on_board(RO4003C))
    assert "\n" not in str(refusal.value)


def test_other_refusals_name_their_cause():
    with pytest.raises(InputError, match="needs `board`"):
        draw(tlsynth.ratrace(f0=1e9))
    with pytest.raises(InputError, match="`package` must be one of 0201"):
        DrawingOptions(package="402")
    with pytest.raises(InputError, match="T1 runs into T2; use a thinner `board`"):
        draw(etched("branchline", 20e9, Board(2.2, 0.787e-3)))
    with pytest.raises(InputError, match=r"ohm, and strips on this board span"):
        draw(tlsynth.branchline(f0=1e9, sections=6).on_board(RO4003C))
    with pytest.raises(InputError, match="T2 is not as long"):
        draw(scaled(etched("branchline"), (), lambda name: (1, 1.1 if name == "T2" else 1)))


@pytest.mark.parametrize("name", RECIPES)
def test_a_circuit_that_is_not_its_familys_is_refused_or_drawn_right(name):
    design = etched(name)
    parts = design.circuit.parts
    extra = ("X", tlsynth.Resistor(50), (design.ports[0].plus, "0"))
    cases = [(design.ports, parts[:k] + parts[k + 1 :]) for k in range(min(len(parts), 8))]
    cases += [(design.ports, [*parts, extra]), (design.ports[:-1], parts), ([*design.ports, "more"], parts)]
    cases += [(other.ports, other.circuit.parts) for other in map(etched, ("gysel", "lines", "dc-block"))]
    refused = 0
    for ports, kept in cases:
        circuit = Circuit(ports)
        for part_name, element, nets in kept:
            circuit.add(element, *nets, name=part_name)
        try:
            artwork = draw(replace(design, circuit=circuit))
        except InputError:
            refused += 1
        else:
            assert check_rules(artwork, circuit) == []
    assert refused > len(cases) / 2
