"""Each rule is broken on purpose, in a known place, on copper that was clean."""

from dataclasses import replace
from math import dist

import pytest
import shapely
from shapely import MultiPolygon, box
from shapely.affinity import rotate

from support.etched import RO4003C, etched
from tlsynth import Circuit
from tlsynth.copper.artwork import BondWire
from tlsynth.copper.drawing import draw
from tlsynth.copper.narrows import narrows
from tlsynth.copper.rules import check_rules

MM = 1e-3


def broken(name, change):
    design = etched(name)
    artwork = draw(design)
    return artwork, check_rules(change(artwork), design.circuit)


def with_copper(artwork, copper):
    return replace(artwork, copper=MultiPolygon(list(shapely.get_parts(copper))))


def track(artwork, name):
    return next(track for track in artwork.tracks if track.name == name)


def only(violations, rule):
    (found,) = (violation for violation in violations if violation.rule == rule)
    return found


@pytest.mark.parametrize("degrees", [0, 30, 45])
def test_narrow_places_are_measured_at_any_angle(degrees):
    shapes = [box(0, 0, 5 * MM, 0.08 * MM), box(2 * MM, 0.13 * MM, 3 * MM, 1 * MM)]
    shapes = [rotate(shape, degrees, (0, 0)) for shape in shapes]
    (width,), (gap,) = (narrows(shapes, 0.1 * MM, in_copper=inside) for inside in (True, False))
    assert (width.size, gap.size) == pytest.approx((0.08 * MM, 0.05 * MM))
    assert dist(gap.at, rotate(shapely.Point(2.5 * MM, 0.105 * MM), degrees, (0, 0)).coords[0]) < 1e-7
    assert narrows(shapes, 0.08 * MM, in_copper=True) == narrows(shapes, 0.05 * MM, in_copper=False) == []


def test_corners_that_face_each_other_are_a_gap_and_a_sharp_corner_is_none():
    diagonal = [box(0, 0, MM, MM), box(1.03 * MM, 1.04 * MM, 2 * MM, 2 * MM)]
    assert narrows(diagonal, 0.1 * MM, in_copper=False)[0].size == pytest.approx(0.05 * MM)
    block = box(0, 0, 4 * MM, 2 * MM)
    for tip in ([(2, 1)], [(1.99, 1), (2.01, 1)]):
        wedge = shapely.Polygon([(x * MM, y * MM) for x, y in [(1.5, 2), *tip, (2.5, 2)]])
        assert narrows([block - wedge], 0.1 * MM, in_copper=False) == []
    slit = block - box(1.99 * MM, MM, 2.01 * MM, 2 * MM)
    assert narrows([slit], 0.1 * MM, in_copper=False)[0].size == pytest.approx(0.02 * MM)


def test_lines_too_fine_for_the_process_are_drawn_and_named():
    design = etched("two-section branchline", board=replace(RO4003C, min_feature=0.5 * MM))
    artwork = draw(design)
    violations = check_rules(artwork, design.circuit)
    assert sorted((found.rule, found.what[:5]) for found in violations) == [
        ("width", "T5 is"),
        ("width", "T7 is"),
    ]
    for found in violations:
        assert track(artwork, found.what[:2]).shape.contains(shapely.Point(found.at))
        assert "under 0.5 mm, at (" in str(found)


def test_a_gap_too_fine_for_the_process_is_named():
    design = etched("coupled-line")
    artwork = draw(replace(design, board=replace(RO4003C, min_feature=0.6 * MM)))
    found = only(check_rules(artwork, design.circuit), "gap")
    gap = design.circuit.parts[0].element.strips.gaps[0]
    assert found.what == f"K1.1 and K1.2 are {gap / MM:.3g} mm apart, under 0.6 mm"
    assert dist(found.at, artwork.outline.centroid.coords[0]) < 1e-7


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (lambda via: replace(via, drill=0.2 * MM), "drill"),
        (lambda via: replace(via, drill=0.6 * MM), "ring"),
        (lambda via: replace(via, at=(via.at[0] + 0.1 * MM, via.at[1])), "ring"),
    ],
)
def test_a_bad_via_is_found(change, rule):
    artwork, (found,) = broken("gysel", lambda a: replace(a, vias=(change(a.vias[0]), *a.vias[1:])))
    assert (found.rule, found.at) == (rule, change(artwork.vias[0]).at)


def test_holes_too_close_together_are_found():
    _, (found,) = broken("gysel", lambda a: replace(a, launch_vias=(*a.launch_vias, a.launch_vias[0])))
    assert "two holes" in found.what


def test_copper_near_the_edge_is_found():
    def cropped(artwork):
        return replace(artwork, outline=box(0, artwork.copper.bounds[1] - 0.2 * MM, *artwork.size))

    artwork, (found,) = broken("ratrace", cropped)
    assert (found.rule, found.what) == ("edge", "T4 is within 0.3 mm of the edge")
    assert found.at[1] < artwork.copper.bounds[1] + 0.1 * MM


def test_a_cut_is_found_though_the_ring_is_still_one_piece():
    def cut(artwork):
        return with_copper(artwork, artwork.copper - track(artwork, "T3").shape.centroid.buffer(1.5 * MM))

    artwork, violations = broken("branchline", cut)
    found = only(violations, "connection")
    assert found.what == "T3 is cut"
    assert dist(found.at, track(artwork, "T3").shape.centroid.coords[0]) < 1.5 * MM


def test_a_bridge_is_found_though_it_joins_what_is_already_joined():
    def bridged(artwork):
        bridge = shapely.LineString([track(artwork, name).shape.centroid for name in ("T3", "T4")])
        return with_copper(artwork, artwork.copper | bridge.buffer(0.2 * MM))

    assert "does not have" in only(broken("branchline", bridged)[1], "connection").what


@pytest.mark.parametrize("reached", ["T2", "T3"])  # T1 has a junction with T3, but at its far end
def test_a_line_that_runs_into_another_is_found(reached):
    def strayed(artwork):
        line, other = track(artwork, "T1"), track(artwork, reached)
        spur = shapely.LineString([line.shape.centroid, other.shape.centroid]).buffer(0.2 * MM)
        tracks = tuple(replace(t, shape=t.shape | spur) if t is line else t for t in artwork.tracks)
        return replace(with_copper(artwork, artwork.copper | spur), tracks=tracks)

    artwork, violations = broken("branchline", strayed)
    found = only(violations, "overlap")
    assert found.what == f"T1 runs into {reached}"
    assert dist(found.at, track(artwork, reached).shape.centroid.coords[0]) < 2 * MM


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("lumped", lambda a: replace(a, vias=a.vias[2:]), "does not reach the ground plane"),
        ("four fingers", lambda a: replace(a, wires=a.wires[1:]), "does not reach"),
        ("wilkinson", lambda a: replace(a, parts=()), "R1 is not on the copper"),
        (
            "ratrace",
            lambda a: replace(a, ports=(replace(a.ports[1], name="input"), *a.ports[1:])),
            "port input",
        ),
        (
            "gysel",
            lambda a: replace(a, vias=(*a.vias, replace(a.vias[0], at=a.tracks[0].path[0]))),
            "a via is not",
        ),
        ("gysel", lambda a: replace(a, launches=(a.tracks[0].shape,)), "ground pad touches"),
        (
            "coupled-line",
            lambda a: replace(a, wires=(BondWire((a.tracks[0].path[0], a.tracks[1].path[0]), 25e-6, 1e-4),)),
            "bond wire",
        ),
    ],
)
def test_a_wrong_connection_is_found(name, change, words):
    assert any(words in violation.what for violation in broken(name, change)[1])


def test_copper_is_not_taken_for_that_of_another_circuit():
    design = etched("branchline")
    swapped = Circuit(design.ports)
    for name, element, nets in design.circuit.parts:
        swapped.add(element, *(("input", "coupled") if name == "T1" else nets), name=name)
    (found,) = check_rules(draw(design), swapped)
    assert found.what == "T1 is not drawn between its nets"
