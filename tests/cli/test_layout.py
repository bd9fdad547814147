"""`tlsynth layout`, as far as it draws. The files' contents are tested with their formats."""

import re
from dataclasses import replace
from math import dist
from pathlib import Path

import pytest

import tlsynth

BOARD = tlsynth.laminate("RO4003C")


@pytest.fixture
def layout(run):
    def command(design, *words):
        design.save("saved.json")
        return run("layout", "saved.json", "-o", "out", "--no-solve", *words)

    return command


def test_json_gives_ports_on_the_edge_and_parts_with_their_pads(layout):
    design = tlsynth.wilkinson(f0=2.4e9).on_board(BOARD)
    outcome = layout(design, "--json", "--package", "0603")
    result = outcome.json
    assert (outcome.status, result["warnings"], result["violations"]) == (0, [], [])
    assert [port["name"] for port in result["ports"]] == [port.name for port in design.ports]
    width, height = result["size_m"]
    for port in result["ports"]:
        edges = {0: width - port["x_m"], 90: height - port["y_m"], 180: port["x_m"], 270: port["y_m"]}
        assert edges[port["direction_deg"]] == pytest.approx(0, abs=1e-9)
        assert port["width_m"] == pytest.approx(1.1e-3, rel=0.03)  # 50 ohm on 20 mil of RO4003C
    (part,) = result["parts"]
    assert (part["name"], part["kind"], part["value"]) == ("R1", "resistor", pytest.approx(100))
    assert dist(*part["pads_m"]) == pytest.approx(1.65e-3)
    assert sorted(result["files"]) == sorted(str(path) for path in Path("out").rglob("*") if path.is_file())


def test_a_broken_rule_is_named_and_marked_and_exits_1(layout):
    design = tlsynth.branchline(f0=2.4e9, sections=2).on_board(replace(BOARD, min_feature=0.5e-3))
    outcome = layout(design)
    assert outcome.status == 1
    assert re.search(
        r"1\. width: T\d is 0\.\d+ mm wide, under 0.5 mm, at \([\d.]+, [\d.]+\) mm", outcome.stdout
    )
    for name in ("branchline.svg", "branchline_layout.html"):
        assert 'class="violation"' in Path("out", name).read_text()

    assert layout(design, "--min-feature", "0.1mm").status == 0
    for name in ("branchline.svg", "branchline_layout.html"):
        assert 'class="violation"' not in Path("out", name).read_text()


def test_board_options_give_a_board_or_change_the_designs_own(layout):
    def feed_width(design, *words):
        return layout(design, "--json", *words).json["ports"][0]["width_m"]

    ideal = tlsynth.ratrace(f0=3e9)
    assert "--substrate" in layout(ideal).refusal
    thin = feed_width(ideal, "--substrate", "RO4003C")
    assert feed_width(ideal.on_board(BOARD)) == thin
    assert feed_width(ideal.on_board(BOARD), "--height", "1.016mm") == pytest.approx(2 * thin, rel=0.03)
    assert feed_width(ideal.on_board(BOARD), "--substrate", "FR4") == pytest.approx(3e-3, rel=0.03)


@pytest.mark.parametrize(
    "design, words, cause",
    [
        (lambda: tlsynth.transformer(f0=1e7), (), "wound from cable"),
        (lambda: tlsynth.wilkinson(f0=1e9, ways=3), (), "--form tree"),
        (
            lambda: tlsynth.coupled_line(f0=1e9, coupling_db=15, sections=3),
            ("--substrate", "FR4"),
            "one section",
        ),
        (lambda: tlsynth.wilkinson(f0=1e9).on_board(BOARD), ("--package", "402"), "--package must be"),
        (lambda: tlsynth.wilkinson(f0=1e9).on_board(BOARD), ("--connector", "bnc"), "--connector must be"),
        (lambda: tlsynth.wilkinson(f0=1e9).on_board(BOARD), ("-o", "saved.json"), "is a file"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(layout, design, words, cause):
    assert cause in layout(design(), *words).refusal
    assert not Path("out").exists()


def test_no_file_is_written_if_one_cannot_be(layout):
    Path("out/wilkinson_layout.html").mkdir(parents=True)
    assert "wilkinson_layout.html" in layout(tlsynth.wilkinson(f0=2e9).on_board(BOARD)).refusal
    assert [path.name for path in Path("out").iterdir()] == ["wilkinson_layout.html"]


def test_ideal_coupled_lines_are_made_again_on_the_board(tmp_path, stripline):
    coupler = replace(tlsynth.coupled_line(f0=2e9, coupling_db=15, z0=60), name="tap")
    made = tlsynth.layout(coupler, tmp_path, board=stripline, solve=False).design
    assert (made.name, made.ports[0].z0) == ("tap", 60)
    assert abs(made.s(2e9)[0, 2, 0]) == pytest.approx(10 ** (-15 / 20), rel=1e-3)

    block = tlsynth.dc_block(f0=2e9, bandwidth_percent=40)
    made = tlsynth.layout(block, tmp_path, board=stripline, solve=False).design
    assert abs(made.s([1.6e9, 2.4e9])[:, 0, 0]) == pytest.approx(1 / 3, abs=0.005)


def test_the_report_lists_and_draws_the_bond_wires(tmp_path, alumina):
    design = tlsynth.interdigital(f0=4e9, coupling_db=6, board=replace(alumina, min_feature=20e-6))
    result = tlsynth.layout(design, tmp_path, solve=False)
    page = (tmp_path / "interdigital_layout.html").read_text()
    wires = page.partition('data-key="bond_wires"')[2].partition("</table>")[0]
    assert page.count('class="bond-wire"') == wires.count("<tr>") - 1 == 4
    assert f"{result.size[0] * 1e3:.2f} mm</text>" in page
    assert not re.search(r"<script|src=|href=|url\(", page)
