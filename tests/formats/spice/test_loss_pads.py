"""Lossy netlists against the solver across the band, in ngspice."""

from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from support.gallery import ETCHED, F0, lossy_design_of
from support.simulators import instance, ngspice_s
from tlsynth import Circuit, Design, Line, Sweep
from tlsynth.circuit import Loss


def cable(loss, delay=2e-9, **settings):
    circuit = Circuit(["a", "b"])
    circuit.add(Line(50, delay, loss), "a", "b")
    return Design(circuit, F0, **settings)


@pytest.mark.parametrize("name", ETCHED)
def test_every_family_agrees_over_its_sweep(name):
    verdict = tlsynth.validate(lossy_design_of(name), lossy=True, points=21)
    errors = {check.key: check.error for check in verdict.checks}
    assert errors["network"] < 1e-3 and errors["network_at_f0"] < 1e-9 and verdict.passed


@pytest.mark.parametrize(("conductor", "dielectric"), [(0.1, 0), (0, 0.1), (1e-7, 1e-7)])
def test_the_netlist_has_both_laws_over_two_decades_and_reflects_nothing(
    conductor, dielectric, tmp_path, tool
):
    design = cable(Loss(F0, conductor, dielectric), sweep=Sweep(0.1 * F0, 10 * F0))
    library, _ = tlsynth.export(design, "ngspice", tmp_path, lossy=True)
    ratios = np.array([0.1, 0.33, 1, 2.7, 10])
    lines = [library.read_text(), instance(design, design.name)]
    s = ngspice_s(tool("ngspice"), tmp_path, design, lines, ratios * F0)
    assert -np.log(np.abs(s[:, 1, 0])) == pytest.approx(
        conductor * ratios**0.5 + dielectric * ratios, rel=2e-3
    )
    assert np.abs(s[:, [0, 1], [0, 1]]).max() < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_any_loss_and_sweep_gives_passive_parts_and_agrees(seed, tmp_path):
    random = np.random.default_rng(seed)
    conductor, dielectric = 10 ** random.uniform(-6, 0.2, 2)
    sweep = Sweep(random.choice([0, 1e-3, 0.8]) * F0, random.choice([1.2, 6]) * F0, 31)
    design = cable(Loss(F0, conductor, dielectric, random.choice([0, 0.3, 3])), 2e-8, sweep=sweep)
    assert tlsynth.validate(design, lossy=True).passed
    text = tlsynth.export(design, "ltspice", tmp_path, lossy=True)[0].read_text().replace(" Rser=0", "")
    cards = [line.split() for line in text.splitlines() if line[0] not in "*.TV"]
    assert all(card[0][0] in "RLCH" and float(card[-1]) > 0 for card in cards)


def test_a_lossy_netlist_passes_dc_as_the_solver_does():
    design = replace(lossy_design_of("branchline"), sweep=Sweep(1, F0, 2))
    assert tlsynth.validate(design, lossy=True).checks[0].error < 1e-4


def test_loss_that_no_causal_line_of_that_delay_has_is_refused(tmp_path):
    with pytest.raises(tlsynth.InputError, match=r"T1 loses 3\.2 nepers per radian"):
        tlsynth.export(cable(Loss(F0, 0.2), 1e-11), "ngspice", tmp_path, lossy=True)
