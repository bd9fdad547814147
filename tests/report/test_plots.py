"""What the plots show, read back from the figure and compared with theory."""

import sys
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
import skrf

import tlsynth
from support.gallery import ANTENNAS, F0, design_of, standard
from support.simulators import execute
from tlsynth import Circuit, Design, Resistor, Sweep
from tlsynth.report.plots import plot, plot_svg
from tlsynth.verification.verdict import Samples, Verdict


def curve(axes, label):
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def test_a_coupled_line_coupler_follows_its_closed_form():
    return_loss, coupling, phase, _ = tlsynth.coupled_line(coupling_db=10, f0=F0).plot().axes
    gigahertz, level = curve(coupling, "S31 coupled")
    theta, c = np.pi / 2 * gigahertz, 10**-0.5
    wave = 1j * c * np.sin(theta) / (np.sqrt(1 - c * c) * np.cos(theta) + 1j * np.sin(theta))
    np.testing.assert_allclose(level, 20 * np.log10(np.abs(wave)), atol=1e-9)
    np.testing.assert_allclose(curve(phase, "S31")[1], np.angle(wave, deg=True), atol=1e-6)
    assert [text.get_text() for text in return_loss.get_legend().texts] == [
        "S11, S22, S33, S44 (beyond 60 dB)"
    ]


def test_a_resistor_lies_where_the_smith_chart_puts_it():
    circuit = Circuit(["in"])
    circuit.add(Resistor(150), "in", "0")
    return_loss, _, _, smith = Design(circuit, F0).plot().axes
    np.testing.assert_allclose(curve(smith, "S11").T, [[0.5, 0]] * 401, atol=1e-12)
    np.testing.assert_allclose(curve(return_loss, "S11")[1], 20 * np.log10(2))
    assert min(return_loss.get_ylim()) < 6.02 < max(return_loss.get_ylim())


def test_an_array_is_shown_before_and_after():
    return_loss, coupling, worst, *_ = standard("three_monopoles.s3p").plot().axes
    array = skrf.Network(str(ANTENNAS / "three_monopoles.s3p"))["1ghz"]
    for axes, label, sign, before in ((return_loss, "S22", -1, (1, 1)), (coupling, "S31", 1, (2, 0))):
        assert np.interp(1, *curve(axes, f"_before {label}")) == pytest.approx(
            sign * array.s_db[0][before], abs=1e-3
        )
        assert sign * np.interp(1, *curve(axes, label)) < -100
    gigahertz, level = curve(worst, "largest")
    edge = gigahertz[level <= -10][0]
    s = standard("three_monopoles.s3p").s(edge * 1e9, loaded=True)[0]
    assert 10 * np.log10(np.linalg.eigvalsh(s.conj().T @ s)[-1]) == pytest.approx(
        np.interp(edge, gigahertz, level)
    )
    assert (level <= -10).sum() > 30


def test_the_points_are_the_simulators_own():
    design = design_of("ratrace")
    frequencies = design.frequencies()
    verdict = Verdict(network=Samples(frequencies, np.full((len(frequencies), 4, 4), 0.1 + 0j)))
    gigahertz, level = curve(plot(design, verdict).axes[1], "_ngspice S21")
    assert 5 < len(level) < 30
    assert 1 in gigahertz
    np.testing.assert_allclose(level, -20)


def test_ngspice_points_lie_on_the_lossless_curve_of_a_lossy_design():
    design = tlsynth.wilkinson(f0=F0).on_board(tlsynth.laminate("FR4"))
    coupling = plot(design, tlsynth.validate(design)).axes[1]
    points, ideal, lossy = (curve(coupling, f"{look}S21") for look in ("_ngspice ", "_lossless ", ""))
    np.testing.assert_allclose(points[1], np.interp(points[0], *ideal), atol=1e-4)
    assert np.interp(1, *lossy) < np.interp(1, *ideal) - 0.05


@pytest.mark.parametrize("sweep", [Sweep(F0, F0, 1), Sweep(0, 1.05e9, 2), Sweep(1.02e9, 1.08e9, 100_000)])
@pytest.mark.parametrize("name", ["decouple", "balun"])
def test_any_sweep_gives_a_bounded_plot(name, sweep):
    figure = replace(design_of(name), sweep=sweep).plot()
    sizes = [len(line.get_xdata()) for axes in figure.axes for line in axes.lines]
    assert 0 < max(sizes) < 4100


def test_the_page_ignores_the_users_matplotlib_settings():
    plain = plot_svg(design_of("balun"))
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        assert plot_svg(design_of("balun")) == plain
        assert matplotlib.rcParams["axes.facecolor"] == "black"


def test_plotting_leaves_pyplot_alone_and_still_shows_in_jupyter(tmp_path):
    script = (
        "import sys, tlsynth; picture = tlsynth.ratrace(f0=1e9).plot()._repr_png_();"
        "print(picture[1:4].decode(), 'matplotlib.pyplot' in sys.modules)"
    )
    cache = f"import os; os.environ['MPLCONFIGDIR'] = {matplotlib.get_cachedir()!r};"  # or it scans the fonts
    assert execute([sys.executable, "-c", cache + script], tmp_path).split() == ["PNG", "False"]
