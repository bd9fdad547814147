from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import tlsynth
from tlsynth.base.errors import InputError, SimulatorError
from tlsynth.circuit import Board, Inductor, Resistor
from tlsynth.copper.drawing import draw
from tlsynth.fullwave.openems.check import check_in_openems, mirror_images, openems_files
from tlsynth.fullwave.openems.grid import Edge, Span, fitted, graded
from tlsynth.fullwave.solution import solve
from validation.copper.shapes import MM, bent_line, line, reference, series_chip, shorted_stub

FLAT, F0 = Board(3.55, 0.813 * MM), 7e9
STRIPLINE = Board(2.2, 1.5 * MM, medium="stripline")
CHIP = series_chip(FLAT, Resistor(100))
BAND = F0 * np.array([0.5, 0.9, 1, 1.1])


@pytest.mark.parametrize(
    "drawn",
    [
        shorted_stub(FLAT, 0.5 * MM),
        CHIP,
        bent_line(STRIPLINE, 1.2 * MM, np.array([0, 3, 6 + 3j, 9 + 3j]) * MM),
    ],
    ids=["via", "resistor", "diagonal stripline"],
)
def test_openems_agrees(drawn, tool):
    tool("openEMS")
    runs = []
    check = check_in_openems(
        drawn, solve(drawn, BAND), F0, refinement=-1, progress=lambda *run: runs.append(run)
    )
    assert (check.verdict, runs) == ("agrees", [(1, 1)]), check.summary
    assert check.frequencies.tolist() == BAND[1:].tolist()


def test_openems_tells_the_solution_of_other_copper(tool):
    tool("openEMS")
    drawn, longer = (line(STRIPLINE, 1.2 * MM, length * MM) for length in (5, 5.5))
    lopsided = replace(drawn, ports=(drawn.ports[0], replace(drawn.ports[1], z0=50.01)))
    check = check_in_openems(lopsided, solve(longer, F0), F0, refinement=-1, jobs=2)
    assert check.verdict == "differs"
    assert check.difference == pytest.approx(2 * np.pi * F0 * 2.2**0.5 * 0.5 * MM / 3e8, abs=0.01)


def test_without_the_program_nothing_is_checked_but_the_model_is_written(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    check = check_in_openems(CHIP, solve(CHIP, F0), F0)
    assert (check.verdict, check.s, check.difference) == ("not checked", None, None)
    assert "install the openems package" in check.summary
    files = openems_files(CHIP, F0)
    sources = [
        ElementTree.fromstring(text).find(".//Properties/Excitation").get("Name") for text in files.values()
    ]
    assert (list(files), sources) == (["port1.xml", "port2.xml"], ["source1_1", "source2_1"])


def test_a_program_that_fails_gives_one_line(monkeypatch, tmp_path):
    program = tmp_path / "openEMS"
    program.write_text("#!/bin/sh\necho starting\necho out of memory\nexit 3\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SimulatorError, match=r"^openEMS failed with status 3: out of memory$"):
        check_in_openems(CHIP, solve(CHIP, F0), F0)


def test_what_openems_cannot_model_is_not_checked():
    coil = series_chip(FLAT, Inductor(1e-9))
    check = check_in_openems(coil, solve(coil, F0), F0)
    assert (check.verdict, "X1 is an inductor" in check.summary) == ("not checked", True)
    with pytest.raises(InputError, match="`refinement`"):
        openems_files(CHIP, F0, 9)


def test_only_true_symmetries_save_runs():
    assert mirror_images(reference("branchline").artwork) == [[1, 0, 3, 2], [3, 2, 1, 0], [2, 3, 0, 1]]
    stub = shorted_stub(FLAT, 0.5 * MM)
    assert mirror_images(stub) == [[1, 0]]
    assert mirror_images(replace(stub, vias=(replace(stub.vias[0], at=(6.1 * MM, 3 * MM)),))) == []


def test_every_edge_lies_at_its_part_of_a_cell():
    edges = [Edge(0.0, 0.7, 10), Edge(2.31, 0.3, 10), Edge(2.9, 0.7, 10)]
    lines = fitted(graded(-9, 9, [Span(edge.at, edge.at, 0.2) for edge in edges], 1.3, 1.0), edges)
    parts = np.interp([edge.at for edge in edges], lines, np.arange(len(lines))) % 1
    assert parts == pytest.approx([0.7, 0.3, 0.7], abs=0.02)
    assert 0.1 < np.diff(lines).min() < np.diff(lines).max() < 1.2


@pytest.mark.parametrize("refinement", [-2, -1, 0])
@pytest.mark.parametrize("height", [0.813 * MM, 3.2 * MM])
def test_the_coarsest_grid_keeps_a_parts_pads_apart(height, refinement):
    drawn = draw(tlsynth.wilkinson(f0=1e9).on_board(Board(3.55, height)))
    model = ElementTree.fromstring(openems_files(drawn, 1e9, refinement)["port1.xml"])
    assert float(model.find(".//LumpedElement[@Name='part1']").get("R")) == pytest.approx(100)
