"""The page in headless Chromium."""

import html
import json
import os
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import tlsynth
from support.gallery import RECIPES, design_of, mesh, saying, standard
from support.simulators import execute
from tlsynth import Sweep
from tlsynth.report.drawing import drawing
from tlsynth.report.page import report_html
from tlsynth.report.summary import summarise


@pytest.fixture
def browse(tmp_path, tool):
    def open_page(page, *options):
        (tmp_path / "page.html").write_text(page, "utf-8")
        words = [tool("chromium"), "--headless", "--disable-gpu", "--disable-background-networking"]
        words += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={tmp_path / 'profile'}"]
        return execute([*words, *options, (tmp_path / "page.html").as_uri()], tmp_path)

    return open_page


@pytest.fixture(scope="module")
def eight():
    design = replace(standard("row_of_eight.s8p"), sweep=Sweep(0.9e9, 1.1e9, 11))
    return report_html(design, summarise(design), tlsynth.validate(design))


def measured(browse, page):
    """The page forbids scripts, so the measuring one runs in a copy without that rule."""
    script = Path(__file__).with_name("measure.js").read_text()
    page = re.sub(r"<meta http-equiv.*", "", page).replace("</body>", f"<script>{script}</script></body>")
    document = browse(page, "--window-size=1366,900", "--dump-dom")
    return json.loads(html.unescape(re.search(r"<title>(.*?)</title>", document)[1]))


def test_every_drawing_is_readable_on_a_laptop(browse, eight):
    others = {name: design_of(name) for name in RECIPES}
    others |= {"three": standard("three_monopoles.s3p"), "mesh": mesh(random.Random(0))}
    others |= {"long names": saying("Wide name of a part " * 4)}
    more = "".join(f'<div class="wide">{drawing(design).svg}</div>' for design in others.values())
    more += drawing(design_of("ratrace")).svg.replace('font-size="12"', 'font-size="30"')  # must be caught
    found = measured(browse, eight.replace("</body>", f"{more}</body>"))
    assert found["drawings"].pop()["clashes"]
    drawings = dict(zip(["eight", *others], found["drawings"], strict=True))
    assert {name: seen["clashes"] for name, seen in drawings.items() if seen["clashes"]} == {}
    assert {name: seen["smallest"] for name, seen in drawings.items() if seen["smallest"] < 10} == {}
    assert [name for name, seen in drawings.items() if seen["hidden"]] == []
    assert found["overflow"] == 0
    assert found["plots"][0] > 600


def test_the_page_paints_offline_and_runs_no_script(browse, eight, tmp_path):
    page = eight.replace("</body>", "<script>document.body.remove()</script></body>")
    browse(page, "--window-size=1366,2600", f"--screenshot={tmp_path / 'page.png'}")
    pixels = imread(tmp_path / "page.png")[..., :3]
    for what, colour, least in (
        ("verdict", "#edf3fa", 50_000),
        ("lines", "#fbe3c4", 50_000),
        ("curves", "#0072b2", 300),
    ):
        assert (abs(pixels - to_rgb(colour)).max(axis=2) < 0.01).sum() > least, what
