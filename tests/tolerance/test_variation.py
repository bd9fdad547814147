"""A batch of samples, against circuits that are built and solved one at a time."""

from dataclasses import replace

import numpy as np
import pytest

from tlsynth import Design
from tlsynth.circuit import Block, Board, Capacitor, Circuit, CoupledLines, Inductor, Line, Resistor, Strips
from tlsynth.lines.coupled_strips import coupled_lines
from tlsynth.lines.etching import traces
from tlsynth.lines.laminates import laminate
from tlsynth.lines.single_strip import strip
from tlsynth.solver.nodal import scattering
from tlsynth.tolerance.tolerances import Tolerances
from tlsynth.tolerance.variation import Variation

C, F0 = 299_792_458.0, 2e9
STRIPS = Strips((0.4e-3, 0.2e-3, 0.7e-3), (0.1e-3, 0.25e-3))
BOARDS = [laminate("RO4003C"), replace(laminate("FR4"), medium="stripline"), Board(10, 0.635e-3)]
WIDE = Tolerances(er=5, height=10)


def everything(board):
    """One of each kind of element, with a bonded and a grounded finger."""
    circuit = Circuit("abc")
    circuit.add(coupled_lines(STRIPS, board or BOARDS[0], 0.02, F0), "a", "d", "a", "e", "f", "0")
    circuit.add(Line.of_degrees(70, 100, F0), "d", "b")
    circuit.add(Resistor(80), "e", "b")
    circuit.add(CoupledLines.of_even_odd(90, 30, 1e-10), "e", "f", "c", "g")
    circuit.add(Line.of_degrees(100, 40, F0), "g", "h", "b", "0")
    circuit.add(Inductor(5e-9), "h", "0")
    circuit.add(Capacitor(1e-12), "h", "c")
    circuit.add(Block([1e9, 3e9], [[[0.3]], [[0.4j]]]), "f")
    design = Design(circuit, F0)
    return design.on_board(board) if board else design


def draw(variation, count):
    return np.random.default_rng(5).uniform(-1, 1, (count, len(variation.variables)))


@pytest.mark.parametrize("board", [*BOARDS, None])
def test_the_batch_equals_each_circuit_and_no_deviation_is_the_design(board):
    design, frequencies = everything(board), np.array([1.3e9, F0])
    variation = Variation(design, WIDE)
    deviations = np.vstack([0 * draw(variation, 1), draw(variation, 4)])
    batch = np.stack(list(variation.scattering(variation.values(deviations), frequencies)), axis=1)
    assert batch[0] == pytest.approx(design.s(frequencies), abs=1e-7)
    for row, s in zip(deviations[1:], batch[1:], strict=True):
        assert s == pytest.approx(scattering(variation.circuit(design.circuit, row), frequencies), abs=1e-7)
        assert np.abs(s - batch[0]).max() > 1e-3
    assert batch == pytest.approx(batch.swapaxes(-1, -2), abs=1e-12)
    assert np.linalg.svd(batch, compute_uv=False).max() <= 1


def test_the_batch_follows_rough_copper_whose_loss_is_stated_at_another_frequency():
    design = replace(everything(replace(BOARDS[0], roughness=1e-6)), f0=1.5e9)
    variation, frequencies = Variation(design, WIDE), np.array([1.1e9, 2.9e9])
    batch = list(variation.scattering(variation.values(0 * draw(variation, 1)), frequencies))
    assert np.vstack(batch) == pytest.approx(design.s(frequencies), abs=1e-7)


@pytest.mark.parametrize("board", BOARDS)
def test_a_sample_is_what_its_dimensions_give_on_its_board(board):
    design = everything(board)
    variation = Variation(design, WIDE)
    (trace,) = (trace for trace in traces(design) if trace.part == "T1")
    for row in draw(variation, 4):
        of = dict(zip((variable.name for variable in variation.variables), row, strict=True))
        er, height = board.er * (1 + 0.05 * of["permittivity"]), board.height * (1 + 0.1 * of["height"])
        made = replace(board, er=er, height=height)
        parts = {part.name: part.element for part in variation.circuit(design.circuit, row).parts}

        width = trace.width + 25e-6 * of["etch, shared"] + 10e-6 * of["T1 etch"]
        z0, eps_eff, *losses = strip(made, width, F0)
        delay = trace.length * np.sqrt(eps_eff) / C
        assert (parts["T1"].z0, parts["T1"].delay * F0) == pytest.approx((z0, delay * F0), rel=1e-4)
        if board.is_lossy:
            assert parts["T1"].loss.nepers(F0) == pytest.approx(
                sum(losses) * 2 * np.pi * F0 * delay, rel=1e-3
            )

        etch = 25e-6 * of["etch, shared"] + 10e-6 * of["K1 etch"]
        solved = coupled_lines(
            Strips(np.add(STRIPS.widths, etch), np.add(STRIPS.gaps, -etch)), made, 0.02, F0
        )
        for name in ("inductance", "capacitance"):
            ours, exact = (np.array(getattr(lines, name)) for lines in (parts["K1"], solved))
            assert np.abs(ours - exact).max() < 5e-4 * exact.max()
        assert parts["R1"].resistance == pytest.approx(80 * (1 + 0.02 * of["R1 value"]))


def test_ideal_lines_scale_as_tem_lines_do():
    circuit = Circuit("abcd")
    circuit.add(CoupledLines.of_even_odd(90, 30, 1e-10), *"abcd")
    circuit.add(Line(60, 2e-10), "a", "b")
    variation = Variation(Design(circuit, F0), Tolerances(er=21, impedance=10))
    section, line = (
        part.element for part in variation.circuit(circuit, np.array([0, 1, 0, -1, 1, -1])).parts
    )
    assert (line.z0, line.delay * 1e10) == pytest.approx((60 * 0.9 / 1.1, 2 * 1.1))
    even, odd = section.modes()[1]
    assert (even.z0 * odd.z0, even.z0 / odd.z0) == pytest.approx((90 * 30, 3**0.9))
    assert (even.delay * 1e10, odd.delay * 1e10) == pytest.approx((1.1, 1.1))


def test_coupled_lines_of_exactly_half_a_wave_pass_straight_through():
    circuit = Circuit("abcd")
    circuit.add(CoupledLines.of_even_odd(90, 30, 0.5 / F0), *"abcd")
    variation = Variation(Design(circuit, F0), Tolerances(er=0))
    (s,) = variation.scattering(variation.values(draw(variation, 3)), np.array([F0]))
    assert np.abs(s + np.roll(np.eye(4), 2, axis=0)).max() < 1e-6
