"""The parts of the search, against the general solver and finite differences; and where it runs."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import tlsynth
from tlsynth.circuit import Block
from tlsynth.synthesis.decoupling.search.construction import construct
from tlsynth.synthesis.decoupling.search.objective import Emphasis, Objective
from tlsynth.synthesis.decoupling.search.problem import Attenuation, Curve, Problem
from tlsynth.synthesis.decoupling.search.response import LoadedNetwork
from tlsynth.synthesis.decoupling.search.starts import fresh_start

ADMITTANCES = np.array([1e-3, 3])
LOSS = Attenuation(
    Curve(ADMITTANCES, np.array([0.02, 0.004])), Curve(ADMITTANCES, np.array([0.005, 0.01])), 0.7
)


@pytest.fixture
def problem(loads):
    load = loads.resonators([8, 40, 90], [30, 5, 2])
    return Problem(Block(load.frequencies / 1e9, load.s), 50 / 120, 2.0, 0.01)


def as_design(problem, wiring):
    window = (50 / problem.strongest, 50 / problem.weakest)
    load = Block(problem.load.frequencies * 1e9, problem.load.s)
    return tlsynth.Design(wiring.circuit(1e9, 50, window), 1e9, load=load)


@pytest.mark.parametrize("seed", range(24))
def test_the_construction_is_exact_inside_any_window(seed, loads, assert_buildable):
    random, n = np.random.default_rng(seed), 1 + seed % 8
    load = loads.random(random.choice([0, 0.1, 0.5, 0.9, 0.999], n), seed)
    low, high = [(25, 120), (50, 50), (5, 10), (200, 400)][seed // 6]
    feeds = tuple(random.uniform(0, 9, n)) if seed % 3 == 0 else None
    problem = Problem(Block([1.0], load.s), 50 / high, 50 / low, 0.01, feeds=feeds)
    design = as_design(problem, construct(problem))
    assert_buildable(design, low - 1e-9, high + 1e-9)
    assert np.abs(design.s(1e9, loaded=True)).max() < 1e-4


def test_the_inner_model_agrees_with_the_general_solver(problem):
    wiring, frequencies = construct(problem), np.array([0.93, 1.0, 1.04])
    s = LoadedNetwork(problem, wiring, frequencies).solve(wiring.values).s
    assert np.allclose(s, as_design(problem, wiring).s(frequencies * 1e9, loaded=True), atol=1e-9)


@pytest.mark.parametrize("loss", [None, LOSS])
def test_the_adjoint_gradient_is_the_slope_of_the_objective(loss, problem):
    problem, random = replace(problem, attenuation=loss), np.random.default_rng(3)
    wiring = fresh_start(problem, random, is_two_stage=True)
    objective = Objective(problem, wiring, Emphasis(np.array([0.995, 1.002, 1.005]), 8, 3.0))
    values = wiring.values + 0.01
    gradient, hessian, _ = objective.quadratic(objective.respond(values))
    steps = 1e-6 * np.eye(len(values))
    above, below = (
        [objective.value(objective.respond(values + h)) for h in side] for side in (steps, -steps)
    )
    slopes = np.subtract(above, below) / 2e-6
    assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-6)
    assert np.linalg.eigvalsh(hessian)[0] > -1e-9 * np.abs(hessian).max()


def test_a_seed_gives_one_design_wherever_it_runs(antennas):
    from distributed import LocalCluster

    def circuit(**options):
        return tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, effort=0.06, **options).circuit

    alone = circuit(seed=5)
    assert circuit(seed=6) != alone
    assert circuit(seed=5, jobs=3) == alone
    with ThreadPoolExecutor(2) as threads:
        assert circuit(seed=5, executor=threads) == alone
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs=quiet,
        silence_logs=50,
    ) as cluster:

        def kill_a_worker(done, total):
            if done == 1:
                os.kill(cluster.workers[0].pid, signal.SIGKILL)

        assert circuit(seed=5, scheduler=cluster.scheduler_address, progress=kill_a_worker) == alone


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_interrupt_keeps_the_best_design_so_far(jobs, antennas, worst_db, assert_buildable):
    seen = []

    def interrupt(done, total):
        seen.append(done)
        if done == 3:
            raise KeyboardInterrupt

    design = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, jobs=jobs, progress=interrupt)
    assert seen == [1, 2, 3]
    assert sum("interrupted" in warning for warning in design.warnings) == 1
    assert_buildable(design)
    assert worst_db(design) < -50
