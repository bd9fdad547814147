"""The report's content, and that names stay text in it."""

from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import tlsynth
from support.gallery import F0, RECIPES, design_of, saying
from tlsynth.analysis.element_table import element_table
from tlsynth.circuit import Block
from tlsynth.report.page import report_html
from tlsynth.report.summary import summarise
from tlsynth.verification.verdict import Check, Verdict

UNCHECKED = Verdict(reason="not asked for")
MARKUP = '</title></svg><script>x</script><img src=marker onerror="x">\' {{ 7 * 7 }} $a^$ &amp;'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.words = [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.words.append(data)

    def assert_is_self_contained(self):
        assert not {tag for tag, _ in self.tags} & {"script", "img", "link", "iframe", "object", "image", "a"}
        for _, attributes in self.tags:
            assert not [key for key in attributes if key.startswith("on")]
            assert all(
                value.startswith("#") for key, value in attributes.items() if key.endswith(("href", "src"))
            )


def page_of(design, verdict=UNCHECKED):
    return Page(report_html(design, summarise(design), verdict))


@pytest.mark.parametrize("name", sorted(RECIPES.keys() - {"half_wave", "ruthroff", "lopsided"}))
def test_each_family_gets_a_whole_page(name):
    design = design_of(name)
    page = page_of(design)
    page.assert_is_self_contained()
    for wanted in (
        "not validated: not asked for",
        "Return loss (dB)",
        "Coupling",
        "Phase (degrees)",
        "Smith",
    ):
        assert wanted in page.text
    assert page.text.count("Figures of merit") == 1
    drawn = {attributes["data-name"] for _, attributes in page.tags if attributes.get("class") == "part"}
    assert drawn == {part.name for part in design.circuit.parts}
    assert not {"nan", "inf", "None"} & set(page.text.split())


def test_a_design_command_writes_the_report_unless_told_not_to(run, tmp_path):
    assert run("wilkinson", "--f0", "1GHz", "--no-report").status == 0
    assert not list(tmp_path.glob("*.html"))
    run("wilkinson", "--f0", "1GHz")
    text = Page((tmp_path / "wilkinson.html").read_text("utf-8")).text
    for wanted in ("Verdict: passed", "T1 line common output1 70.711 ohm 90.00 deg", "computed ngspice"):
        assert wanted in text


def test_a_failure_and_a_shortfall_stand_out():
    check = Check("sweep", "Network over the sweep", 0.02, "S(2,1)", F0, 201, 1e-9)
    page = page_of(replace(design_of("balun"), shortfall="the band is 3 %"), Verdict((check,), "ngspice 39"))
    assert "FAILED" in page.text
    assert "Specification not met: the band is 3 %" in page.text
    assert [a["class"] for _, a in page.tags if "banner" in a.get("class", "")].count("banner failed") == 2


@pytest.mark.parametrize(
    "text", [MARKUP, "a\n\x00\x1b\u202e\udc80b" + "\u5929\u7dda" * 200], ids=["markup", "odd"]
)
def test_names_stay_text(text):
    design = saying(text)
    for html in (report_html(design, summarise(design), Verdict(reason=text)), design._repr_html_()):
        page = Page(html)
        page.assert_is_self_contained()
        assert "".join(page.words).replace("\n", "").isprintable()
        if text.isprintable():
            assert f"Warning: {text}" in page.text


def test_a_notebook_shows_the_drawing_and_figures_without_a_verdict():
    page = Page(design_of("ratrace")._repr_html_())
    assert page.tags[0][0] == "div"
    assert "70.71 \u03a9, 270\u00b0" in page.text
    assert "Isolation" in page.text
    assert "Verdict" not in page.text


def test_a_large_array_gives_a_page_of_bounded_size():
    dice = np.random.default_rng(1)
    s = dice.normal(size=(32, 32)) + 1j * dice.normal(size=(32, 32))
    s = 0.8 * (s + s.T) / np.linalg.norm(s + s.T, 2)
    design = tlsynth.decouple(Block([0.9e9, 1.1e9], [s, s]), F0, method="standard")
    summary = replace(summarise(design_of("balun")), tables=[element_table(design)])
    html = report_html(design, summary, UNCHECKED)
    assert len(html) < 600_000
    for wanted in ("2,080 elements is too large to draw", "1480 more rows", "worst port", "worst pair"):
        assert wanted in Page(html).text
