"""Every family through every dialect, judged by simulation. ngspice and LTspice are in `test_symbols`."""

import shutil
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import tlsynth
from support.gallery import F0, RECIPES, design_of, with_block
from support.simulators import (
    FREQUENCIES,
    execute,
    gnucap_dc,
    gnucap_rows,
    gnucap_s,
    instance,
    ngspice_s,
    qucsator_s,
)
from support.translate import from_qucsator, from_spectre
from tlsynth import Sweep

# gnucap moves a line a little at its quarter- and half-wave points, and gives each source 10 micro-ohm.
GNUCAP = 1e-5
QUCSATOR = shutil.which("qucsator_rf") or shutil.which("qucsator")


def text_of(design, format, folder, **settings):
    return tlsynth.export(design, format, folder, **settings)[0].read_text()


def restated(design, folder, **settings):
    """Each dialect's subcircuit for ngspice: its name and its lines."""
    return {
        "xyce": (design.name, [text_of(design, "xyce", folder, **settings)]),
        "spectre": from_spectre(text_of(design, "spectre", folder, **settings)),
        "qucsator": from_qucsator(text_of(design, "qucsator", folder, **settings)),
    }


@pytest.mark.parametrize("name", RECIPES)
def test_each_dialect_describes_the_design(name, tmp_path, tool):
    design = design_of(name)
    for dialect, (called, lines) in restated(design, tmp_path).items():
        s = ngspice_s(tool("ngspice"), tmp_path, design, [*lines, instance(design, called)])
        np.testing.assert_allclose(s, design.s(FREQUENCIES), rtol=0, atol=1e-9, err_msg=dialect)


@pytest.mark.parametrize("name", RECIPES)
def test_gnucap_agrees(name, tmp_path, tool):
    design = design_of(name)
    library, _ = tlsynth.export(design, "gnucap", tmp_path)
    s = gnucap_s(tool("gnucap"), tmp_path, design, library.name, design.name)
    np.testing.assert_allclose(s, design.s(FREQUENCIES), rtol=0, atol=GNUCAP)


@pytest.mark.parametrize("sweep", [Sweep(0.7e9, 1.2e9, 11), Sweep(0, 1.2e9, 5), Sweep(F0, F0, 1)])
def test_gnucap_runs_its_deck_as_it_is(sweep, tmp_path, tool):
    design = replace(design_of("lopsided"), sweep=sweep)
    _, deck = tlsynth.export(design, "gnucap", tmp_path / "out")
    rows = gnucap_rows(execute([tool("gnucap"), "-b", deck], tmp_path))
    frequencies = sweep.frequencies[sweep.frequencies > 0]
    np.testing.assert_allclose(rows[:, 0], frequencies)
    printed = 10 ** (rows[:, 1::2] / 20) * np.exp(1j * np.radians(rows[:, 2::2]))
    np.testing.assert_allclose(printed, design.s(frequencies)[:, :, 0], rtol=0, atol=2e-4)  # five digits


@pytest.mark.parametrize("name", ["lopsided", "balun", "interdigital"])
def test_the_qucsator_bench_has_a_source_at_each_port(name, tmp_path):
    design = design_of(name)
    (netlist,) = tlsynth.export(design, "qucsator", tmp_path)
    sources = [line.split() for line in netlist.read_text().splitlines() if line.startswith("Pac:")]
    for number, (port, words) in enumerate(zip(design.ports, sources, strict=True), 1):
        assert words[1:4] == [f"p{number}", f"p{number}n" if port.is_floating else "gnd", f'Z="{port.z0}"']
        assert words[-1] == f'Num="{number}"'


@pytest.mark.skipif(QUCSATOR is None, reason="qucsator is not installed, and Debian does not package it")
@pytest.mark.parametrize("sweep", [Sweep(0.7e9, 1.2e9, 11), Sweep(F0, F0, 1)])
@pytest.mark.parametrize("name", ["lopsided", "balun", "interdigital"])
def test_qucsator_agrees(name, sweep, tmp_path):
    design = replace(design_of(name), sweep=sweep)
    (netlist,) = tlsynth.export(design, "qucsator", tmp_path)
    s = qucsator_s(QUCSATOR, tmp_path, netlist, len(design.ports))
    np.testing.assert_allclose(s, design.s(), rtol=0, atol=1e-4)


@pytest.mark.parametrize(
    "design",
    [
        tlsynth.branchline(f0=F0).on_board(tlsynth.laminate("FR4")),
        tlsynth.transformer(f0=5e8, core="FT37-43", turns=3, line_impedance=90),
    ],
    ids=["board", "core"],
)
def test_a_lossy_export_has_the_loss_in_every_dialect(design, tmp_path, tool):
    expected = design.s(FREQUENCIES)
    assert np.abs(expected - design.lossless().s(FREQUENCIES)).max() > 0.01
    library, _ = tlsynth.export(design, "gnucap", tmp_path, lossy=True)
    results = [gnucap_s(tool("gnucap"), tmp_path, design, library.name, design.name)]
    for called, lines in restated(design, tmp_path, lossy=True).values():
        results.append(ngspice_s(tool("ngspice"), tmp_path, design, [*lines, instance(design, called)]))
    np.testing.assert_allclose(results, [expected] * 4, rtol=0, atol=1e-4)


@pytest.mark.parametrize("name", ["branchline", "guanella", "interdigital", "dc_block", "lopsided"])
def test_gnucap_passes_dc_through_lines(name, tmp_path, tool):
    design = design_of(name)
    library, _ = tlsynth.export(design, "gnucap", tmp_path)
    volts = gnucap_dc(tool("gnucap"), tmp_path, design, library.name, design.name)
    roots = np.sqrt([port.z0 for port in design.ports])
    column = 2 * volts / (roots * roots[0]) - np.eye(len(roots))[0]
    np.testing.assert_allclose(column, design.s(0.0)[0, :, 0].real, rtol=0, atol=GNUCAP)


def has_loop(branches):
    return not nx.is_forest(nx.MultiGraph(branches))


@pytest.mark.parametrize("name", ["branchline", "ratrace", "gysel", "decouple"])
def test_xyce_has_no_loop_without_resistance(name, tmp_path):
    def shorts(text):
        cards = [line.split() for line in text.splitlines()]
        return [(c[1], c[3]) if c[0][0] == "T" else (c[1], c[2]) for c in cards if c[0][0] in "TVLE"]

    design = design_of(name)
    assert has_loop(shorts(text_of(design, "ltspice", tmp_path)))
    assert not has_loop(shorts(text_of(design, "xyce", tmp_path)))


@pytest.mark.parametrize("name", ["interdigital", "dc_block", "lopsided"])
def test_spectre_has_no_loop_of_sources_and_inductors(name, tmp_path):
    def rigid(lines):
        return [line.split()[1:3] for line in lines if line[0] in "VLEH"]

    design = design_of(name)
    assert has_loop(rigid(text_of(design, "ltspice", tmp_path).splitlines()))
    assert not has_loop(rigid(from_spectre(text_of(design, "spectre", tmp_path))[1]))


def test_only_ngspice_gets_its_own_cards_and_only_ltspice_its_inductors(tmp_path):
    for path in tlsynth.export(design_of("lopsided"), "all", tmp_path):
        text = path.read_text()
        is_ngspice = path.name in ("lopsided.lib", "lopsided.cir", "lopsided_transient.cir", "lopsided.sym")
        assert ("rel=10" in text) == ("ltra" in text) == is_ngspice, path.name
        assert text.count(" Rser=0\n") == (2 if path.suffix == ".sub" else 0), path.name


@pytest.mark.parametrize("format", ["ltspice", "qucsator", "xyce", "spectre", "gnucap"])
def test_tabulated_data_are_refused_by_name(format, tmp_path):
    with pytest.raises(tlsynth.InputError, match=rf"(?i)S1 is tabulated .* the {format} export cannot"):
        tlsynth.export(with_block(), format, tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_xyce_file_states_its_limit_where_it_applies(tmp_path):
    assert "does not work in AC analysis" in text_of(design_of("ratrace"), "xyce", tmp_path)
    assert "AC analysis" not in text_of(design_of("quadrature"), "xyce", tmp_path)


@pytest.mark.parametrize(
    ("format", "read", "name", "called"),
    [
        ("spectre", from_spectre, "transformer", "tl_transformer"),
        ("qucsator", from_qucsator, "mil", "_mil"),
        ("qucsator", from_qucsator, "Endfire", "_Endfire"),
    ],
)
def test_a_name_that_the_tool_reserves_gets_a_prefix(format, read, name, called, tmp_path):
    assert read(text_of(replace(design_of("ratrace"), name=name), format, tmp_path))[0] == called
