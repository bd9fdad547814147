"""Every family's board and footprint in KiCad itself, all in one process."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from kiutils.board import Board
from shapely import affinity

import tlsynth
from support.editors import read_kicad
from support.fabricated import BOARDS, awkwardly_named, fabricate, fabricated
from support.kicad import errors, run_in_kicad
from support.readback import gerber_image, matches
from tlsynth.copper.polygons import merged

# The copper of any footprint is the board's, so these cover what differs: vias, chips, wires and layers.
FOOTPRINTS = ["branchline", "gysel", "lumped", "balun", "interdigital", "decoupler", "stripline_gysel"]


def signal_layer(board):
    return "In1.Cu" if board.artwork.board.medium == "stripline" else "F.Cu"


def broken_boards():
    """Each with the error that KiCad must find in it."""
    coupler, gysel = fabricated("interdigital"), fabricated("gysel")
    coarse = replace(coupler.artwork, board=replace(coupler.artwork.board, min_feature=0.5e-3))
    fine_drill = tuple(replace(via, drill=0.1e-3) for via in gysel.artwork.vias)
    overhanging = merged([affinity.translate(gysel.artwork.copper, -0.1e-3)])
    return {
        "clearance": fabricate(coupler.design, coarse),
        "drill_out_of_range": fabricate(gysel.design, replace(gysel.artwork, vias=fine_drill)),
        "copper_edge_clearance": fabricate(gysel.design, replace(gysel.artwork, copper=overhanging)),
        "unconnected_items": fabricate(gysel.design, replace(gysel.artwork, launch_vias=())),
    }


@pytest.fixture(scope="module")
def kicad(tool, tmp_path_factory):
    program, folder = tool("kicad"), tmp_path_factory.mktemp("kicad")
    boards = {name: fabricated(name) for name in BOARDS} | broken_boards() | {"awkward": awkwardly_named()}
    paths = {name: board.write(folder / name) for name, board in boards.items()}
    paths["no net tie"], boards["no net tie"] = boards["gysel"].write(folder / "untied"), boards["gysel"]
    untied = paths["no net tie"][".kicad_mod"]
    untied.write_text(untied.read_text().replace("net tie", "divider"))

    def placing(name):
        return [
            paths[name][".kicad_mod"],
            signal_layer(boards[name]),
            str(len(boards[name].artwork.ports) + 1),
        ]

    jobs = {("board", name): [paths[name][".kicad_pcb"]] for name in boards if name != "no net tie"}
    jobs |= {("footprint", name): placing(name) for name in [*FOOTPRINTS, "awkward", "no net tie"]}
    jobs["footprint", "stray track"] = [*placing("branchline"), True]
    return run_in_kicad(program, jobs, folder)


def plotted(result, layer):
    return gerber_image(Path(result["plots"][layer]).read_text())


@pytest.mark.parametrize("name", BOARDS)
def test_a_board_has_no_error_and_no_warning(kicad, name):
    assert kicad["board", name]["findings"] == []


@pytest.mark.parametrize(
    "kind", ["clearance", "drill_out_of_range", "copper_edge_clearance", "unconnected_items"]
)
def test_the_check_finds_a_fault_that_is_put_in(kicad, kind):
    assert kind in dict(errors(kicad["board", kind]))


@pytest.mark.parametrize("name", BOARDS)
def test_kicad_plots_the_same_copper(kicad, name):
    board = fabricated(name)
    assert matches(plotted(kicad["board", name], signal_layer(board)), board.copper)


def test_kicad_plots_the_same_plane_mask_and_paste(kicad):
    pairs = {"B.Cu": "Copper,L2", "F.Mask": "Soldermask,Top", "B.Mask": "Soldermask,Bot", "F.Paste": "Paste"}
    for layer, function in pairs.items():
        assert matches(
            plotted(kicad["board", "gysel"], layer), gerber_image(fabricated("gysel").gerber(function))
        )


def test_ports_and_parts_are_labelled(kicad):
    result = kicad["board", "gysel"]
    assert result["values"] == {
        **{"U1": "gysel", "J1": "common", "J2": "output1", "J3": "output2"},
        **{"R1": "50 ohm", "R2": "50 ohm"},
    }
    assert set(result["texts"]) == {"1 common", "2 output1", "3 output2", "R1", "R2", "gysel 2.4 GHz"}


def test_kicad_reads_awkward_names_as_text(kicad):
    board = kicad["board", "awkward"]
    assert errors(board) == errors(kicad["footprint", "awkward"]) == []
    assert (board["values"]["J1"], board["values"]["J2"]) == ('"$(X)\\', "$\\d$")


@pytest.mark.parametrize("name", FOOTPRINTS)
def test_the_footprint_has_no_error_on_a_board_with_default_rules(kicad, name):
    assert errors(kicad["footprint", name]) == []


def test_the_footprint_needs_its_net_tie_and_keeps_tracks_out(kicad):
    assert "clearance" in dict(errors(kicad["footprint", "no net tie"]))
    assert "items_not_allowed" in dict(errors(kicad["footprint", "stray track"]))


@pytest.mark.parametrize("name", FOOTPRINTS)
def test_the_footprint_is_the_network_and_the_users_pour_keeps_away(kicad, name):
    board, result = fabricated(name), kicad["footprint", name]
    artwork, (x, y) = board.artwork, board.artwork.outline.centroid.coords[0]
    placed = affinity.translate(plotted(result, signal_layer(board)), x - 0.3, y + 0.3)
    near = artwork.copper.buffer(artwork.board.height) & artwork.outline.buffer(-10e-6)
    assert matches(placed & near, artwork.copper & near)


@pytest.mark.parametrize("name", FOOTPRINTS)
def test_the_symbol_names_the_footprint_and_has_a_pin_for_each_pad(kicad, name, tmp_path):
    board, pads = fabricated(name), kicad["footprint", name]["pads"]
    tlsynth.export(board.design, "kicad", tmp_path)
    fields, pins = read_kicad(tmp_path / f"{name}.kicad_sym")
    assert fields["Footprint"] == f"{name}:{name}"
    assert {pin.number for pin in pins} == {number for number, _, _ in pads}
    places = {port.name.replace("+", "_p").replace("-", "_n"): [port.at] for port in board.artwork.ports}
    places["GND"] = [via.at for via in board.artwork.vias]
    centre = board.artwork.outline.centroid.coords[0]
    for number, *at in pads:
        (pin,) = (pin for pin in pins if pin.number == number)
        assert shapely.MultiPoint(places[pin.name]).distance(shapely.Point(np.add(at, centre))) < 2e-3


def test_the_stack_up_and_rules_are_the_boards(tmp_path):
    paths = fabricated("four_layers").write(tmp_path)
    layers = Board.from_file(str(paths[".kicad_pcb"])).setup.stackup.layers
    prepreg = next(layer for layer in layers if layer.name == "dielectric 1")
    assert (prepreg.thickness, prepreg.epsilonR, prepreg.lossTangent) == (0.2104, 4.4, 0.017)
    assert [layer.thickness for layer in layers if layer.type == "copper"] == [0.035] * 4
    rules = json.loads(paths[".kicad_pro"].read_text())["board"]["design_settings"]["rules"]
    assert (rules["min_clearance"], rules["min_through_hole_diameter"]) == (0.09, 0.2)
