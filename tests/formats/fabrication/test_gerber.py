"""The zip for the board house, read back by gerbonara."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
import shapely
from gerbonara import ExcellonFile, GerberFile, LayerStack

from support.fabricated import BOARDS, fabricated
from support.readback import gerber_image, matches
from tlsynth.copper.rules import check_rules
from tlsynth.formats.fabrication.order_note import note_text
from tlsynth.lines.laminates import process_rules


def functions(board):
    found = (GerberFile.from_string(text) for text in board.zipped.values() if "%FS" in text)
    return {",".join(file.file_attrs[".FileFunction"]): file.file_attrs[".FilePolarity"][0] for file in found}


@pytest.mark.parametrize("name", BOARDS)
def test_copper_outline_and_holes_match_the_artwork_within_2_um(name):
    board = fabricated(name)
    artwork = board.artwork
    signal, plane = ("L2", "L3") if artwork.board.medium == "stripline" else ("L1", "L2")
    assert matches(gerber_image(board.gerber(f"Copper,{signal}")), board.copper)
    ground = gerber_image(board.gerber(f"Copper,{plane}"))
    assert ground.buffer(2e-6).covers(board.copper) and artwork.outline.buffer(2e-6).covers(ground)

    assert matches(gerber_image(board.gerber("Profile")), artwork.outline.exterior.buffer(25e-6))

    vias = sorted((*via.at, via.drill) for via in (*artwork.vias, *artwork.launch_vias))
    drills = [ExcellonFile.from_string(text) for file, text in board.zipped.items() if file.endswith(".drl")]
    holes = [(hole.x, hole.y, hole.tool.diameter) for drill in drills for hole in drill.objects]
    assert len(holes) == len(vias)
    assert all(np.abs(np.divide(holes, 1e3) - via).max(axis=1).min() < 2e-6 for via in vias)


def test_the_comparison_sees_3_um():
    board = fabricated("gysel")
    image = gerber_image(board.gerber("Copper,L1"))
    assert not matches(image, shapely.affinity.translate(board.copper, 3e-6))
    assert not matches(image, board.copper.buffer(-3e-6))


def test_mask_paste_and_ink_are_where_they_belong():
    board = fabricated("gysel")
    artwork, launches = board.artwork, shapely.union_all(board.artwork.launches)
    top, bottom = (gerber_image(board.gerber(f"Soldermask,{side}")) for side in ("Top", "Bot"))
    assert matches(top, artwork.mask_openings)
    assert bottom.covers(launches) and matches(bottom, launches, within=0.1e-3)
    paste = gerber_image(board.gerber("Paste,Top"))
    centres = shapely.MultiPoint([pad for chip in artwork.parts for pad in chip.pads])
    assert matches(shapely.MultiPoint(shapely.centroid(paste.geoms)), centres)
    assert paste.area == pytest.approx(4 * 0.54e-3 * 0.64e-3, rel=1e-4)
    ink = gerber_image(board.gerber("Legend,Top"))
    assert ink.area > 5e-6 and ink.distance(top) > 0.15e-3 and artwork.outline.contains(ink)


def test_each_file_says_which_layer_it_is():
    others = {"Soldermask,Top": "Negative", "Soldermask,Bot": "Negative"}
    others |= dict.fromkeys(["Legend,Top", "Profile,NP"], "Positive")
    for name, layers in {
        "branchline": ["L1,Top,Signal", "L2,Bot,Plane"],
        "stripline_gysel": ["L1,Top,Plane", "L2,Inr,Signal", "L3,Bot,Plane"],
        "four_layers": ["L1,Top,Signal", "L2,Inr,Plane", "L3,Inr,Plane", "L4,Bot,Plane"],
    }.items():
        paste = {"Paste,Top": "Positive"} if name == "four_layers" else {}
        assert (
            functions(fabricated(name))
            == {f"Copper,{layer}": "Positive" for layer in layers} | others | paste
        )
        assert f"Plated,1,{len(layers)},PTH" in fabricated(name).gerber("Plated")


def test_a_viewer_recognises_the_layers_in_the_zip(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        stack = LayerStack.open(fabricated("gysel").write(tmp_path)[".zip"])
    assert set(stack.graphic_layers) >= {
        ("top", "copper"),
        ("bottom", "copper"),
        ("top", "mask"),
        ("top", "silk"),
    }
    assert stack.outline is not None and len(stack.drill_pth.objects) == 20


def test_the_note_says_what_to_order():
    note = fabricated("four_layers").zipped["README.txt"]
    assert all(words in note for words in ("JLC04161H-7628", "0.2104 mm from L1 to L2", "35 um", "4 layers"))
    assert "1.575 mm between the planes" in fabricated("stripline_gysel").zipped["README.txt"]
    assert "4 bond wires" in fabricated("interdigital").zipped["README.txt"]


def test_the_note_of_a_broken_board_says_not_to_order_it():
    board = fabricated("interdigital")
    coarse = replace(process_rules(board.artwork.board), gap=1e-3)
    violations = check_rules(board.artwork, board.design.circuit, coarse)
    assert "DO NOT ORDER" in note_text(board.design, board.artwork, violations)
    assert "DO NOT ORDER" not in board.zipped["README.txt"]
