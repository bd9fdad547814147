"""What holds for the files together: their names, their bytes, and users' text in them."""

import csv
import hashlib
import io
import json
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import shapely

import tlsynth
from support.etched import etched
from support.fabricated import AWKWARD, awkwardly_named, fabricated
from support.readback import gerber_image, matches
from tlsynth.copper.drawing import draw
from tlsynth.formats.fabrication.board_files import board_warnings

SVG = "{http://www.w3.org/2000/svg}"
DIGESTS = """
import hashlib, json, sys, tlsynth
result = tlsynth.layout(sys.argv[1], sys.argv[2], solve=False)
print(json.dumps({path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in result.files}))
"""


def test_there_is_a_bill_of_materials_only_if_there_are_parts():
    common = [
        "{0}.kicad_pcb",
        "{0}.kicad_pro",
        "{0}.pretty/{0}.kicad_mod",
        "{0}_gerber.zip",
        "{0}.dxf",
        "{0}.svg",
    ]
    assert list(fabricated("ratrace").files) == [name.format("ratrace") for name in common]
    assert list(fabricated("gysel").files) == [name.format("gysel") for name in [*common, "{0}_bom.csv"]]


def test_the_bill_of_materials_has_values_in_si_units():
    rows = list(csv.DictReader(io.StringIO(fabricated("quadrature").files["quadrature_bom.csv"])))
    parts = fabricated("quadrature").design.circuit.parts
    assert [row["name"] for row in rows] == [part.name for part in parts]
    for row, (_, element, _) in zip(rows, parts, strict=True):
        wanted = {"capacitor": ("capacitance", "F"), "inductor": ("inductance", "H")}[row["kind"]]
        assert (float(row["value"]), row["unit"], row["package"]) == (
            getattr(element, wanted[0]),
            wanted[1],
            "0402",
        )


def test_the_picture_is_to_scale():
    board = fabricated("branchline")
    root = ElementTree.fromstring(board.files["branchline.svg"])
    size = [float(root.get(side).removesuffix("mm")) for side in ("width", "height")]
    assert size == [float(number) for number in root.get("viewBox").split()[2:]]
    assert size == pytest.approx([side * 1e3 for side in board.artwork.size], abs=1e-3)
    drawn = shapely.Polygon()
    for ring in root.find(f"{SVG}path[@class='copper']").get("d").split("Z")[:-1]:
        points = re.findall(r"([-\d.]+) ([-\d.]+)", ring)
        drawn ^= shapely.Polygon([(float(x) / 1e3, -float(y) / 1e3) for x, y in points])
    assert matches(drawn, board.copper)


def test_another_process_at_another_time_writes_the_same_bytes(tmp_path):

    fabricated("gysel").design.save(tmp_path / "saved.json")
    here = tlsynth.layout(tmp_path / "saved.json", tmp_path / "here", solve=False).files
    words = [sys.executable, "-c", DIGESTS, tmp_path / "saved.json", tmp_path / "there"]
    elsewhere = {**os.environ, "PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo"}
    there = json.loads(subprocess.run(words, env=elsewhere, capture_output=True, check=True).stdout)
    assert there == {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in here}
    with zipfile.ZipFile(tmp_path / "here" / "gysel_gerber.zip") as archive:  # whose clock ticks every 2 s
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_users_names_stay_text(tmp_path):
    """KiCad's own reading of the same board is in the tests of its files."""
    board = awkwardly_named()
    paths = board.write(tmp_path / "out")
    assert all((tmp_path / "out") in path.resolve().parents for path in paths.values())
    assert all(re.fullmatch(r"\w[\w.+-]*", name) for name in board.zipped)

    picture = ElementTree.parse(paths[".svg"]).getroot()
    assert picture.find(f"{SVG}title").text == AWKWARD.replace("\n", r"\n")
    assert {item.tag for item in picture.iter()} <= {
        SVG + tag for tag in ("svg", "title", "path", "circle", "text")
    }
    (row,) = csv.DictReader(io.StringIO(paths[".csv"].read_text()))
    assert row["name"].startswith("'=") and row["kind"] == "resistor"
    assert json.loads(paths[".kicad_pro"].read_text())["meta"]["filename"] == paths[".kicad_pro"].name
    assert matches(gerber_image(board.gerber("Copper,L1")), board.copper)
    assert not gerber_image(board.gerber("Legend,Top")).is_empty
    assert not any(line.startswith("M02") for line in board.zipped["README.txt"].splitlines())


@pytest.mark.parametrize("name", [AWKWARD, "\u5929\u7dda" * 200, "\udc80<i>", "\u0301"])
def test_any_name_gives_files_in_the_folder_and_stays_text_in_the_report(name, tmp_path):
    result = tlsynth.layout(replace(awkwardly_named().design, name=name), tmp_path, solve=False)
    assert sorted(result.files) == sorted(path for path in tmp_path.rglob("*") if path.is_file())
    (page,) = tmp_path.glob("*_layout.html")
    assert "<i>" not in page.read_text() and "&lt;i&gt;" in page.read_text()


def test_warnings_say_where_the_board_differs_from_its_model():
    assert list(board_warnings(fabricated("gysel").artwork)) == []
    (planes,) = board_warnings(fabricated("stripline_coupler").artwork)
    assert "no via joins the ground planes" in planes
    flat = replace(fabricated("gysel").artwork.board, thickness=0)
    (metal,) = board_warnings(draw(etched("branchline", board=flat)))
    assert "18 um" in metal
