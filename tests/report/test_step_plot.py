"""The report's step response."""

import re

import numpy as np
import pytest

import tlsynth
from support.circuits import one_line
from support.gallery import F0, design_of, with_block
from support.simulators import execute
from tlsynth.report.step_plot import step_figure, step_response, step_svg


def test_the_echo_reads_the_impedance_of_a_line():
    echo, passed = step_figure(one_line(75, 180)).axes
    nanoseconds, reflection = echo.lines[0].get_data()
    assert np.interp([-0.2, 0.5], nanoseconds, reflection) == pytest.approx([0, 0.2], abs=1e-4)
    (ohms,) = echo.child_axes
    labels = dict(zip(ohms.get_yticks().round(6), ohms.get_yticklabels(), strict=True))
    assert [labels[mark].get_text() for mark in (-0.2, 0, 0.2)] == ["33.3", "50", "75"]
    assert np.interp([0.25, 1.0], *passed.lines[0].get_data()) == pytest.approx([0, 0.96], abs=1e-4)


def test_equal_outputs_share_a_curve():
    assert [line.get_label() for line in step_figure(design_of("wilkinson")).axes[1].lines] == [
        "ports 2, 3, 4"
    ]


def test_the_bench_prints_the_same_step(tmp_path, tool):
    design = tlsynth.quarter_wave(source=50, load=200, f0=F0, sections=2)
    (deck,) = tlsynth.export(design, "transient", tmp_path)
    log = execute([tool("ngspice"), "-b", deck], tmp_path)
    rows = np.array([row.split()[1:] for row in re.findall(r"(?m)^\d+\t.*", log)], dtype=float)
    times, waves = step_response(design)
    half_edge = 0.087e-9  # the bench's clock starts where its edge does, and its edge is a cosine
    for port in (0, 1):
        expected = np.interp(rows[:, 0] - half_edge, times, waves[:, port])
        np.testing.assert_allclose(rows[:, port + 1], expected, atol=0.03)


def test_tabulated_data_get_a_reason_in_place_of_a_picture():
    assert step_svg(design_of("balun"))[0].startswith("<svg")
    svg, caption = step_svg(with_block())
    assert not svg and "tabulated data" in caption
