"""Processes and a real Dask cluster. Every socket here is on 127.0.0.1 and is the test's own."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import wait

import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from threadpoolctl import threadpool_info

import tlsynth
import tlsynth.runtime.dask_cluster
from tlsynth.base.errors import InputError, TlsynthError
from tlsynth.runtime.workers import in_order, open_executor


def local_cluster(count):
    return LocalCluster(
        n_workers=count,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=50,
    )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


@pytest.fixture
def estimate(antennas):
    design = tlsynth.decouple(antennas / "three_monopoles.s3p", f0=1e9, method="standard")
    design = design.on_board(tlsynth.laminate("FR4"))

    def outcome(**where):
        result = tlsynth.estimate_yield(design, samples=12_000, seed=7, confirm=0, **where)
        return result.as_json(), result.tally.kept.tobytes()

    return outcome


def test_any_number_of_workers_gives_the_same_yield(estimate, cluster):
    alone = estimate()
    assert estimate(jobs=2) == estimate(jobs=3) == estimate(scheduler=cluster.scheduler_address) == alone
    assert 0 < alone[0]["pass_rate"] < 1


def test_a_dask_worker_that_is_killed_in_mid_run_changes_nothing(estimate, cluster, tmp_path):
    evidence = str(tmp_path / "killed")

    class Kill(WorkerPlugin):
        """The first worker to start a third task dies, with that task running."""

        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 3:
                try:
                    os.mkdir(evidence)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    with Client(cluster, set_as_default=False) as client:
        before = set(client.run(os.getpid).values())
        client.register_plugin(Kill(), name="kill")
        result = estimate(scheduler=cluster.scheduler_address)
        client.wait_for_workers(2, timeout=60)
        client.unregister_worker_plugin("kill")
        assert len(before - set(client.run(os.getpid).values())) == 1
    assert os.path.isdir(evidence) and result == estimate()


def test_every_worker_has_one_blas_thread(cluster):
    for where in ({"jobs": 2}, {"scheduler": cluster.scheduler_address}):
        with open_executor(**where) as executor:
            assert {pool["num_threads"] for pool in executor.submit(threadpool_info).result()} == {1}


def test_results_keep_their_order_and_errors_arrive():
    with open_executor(2) as executor:
        assert list(in_order(executor, abs, range(0, -1200, -1))) == list(range(1200))
        with pytest.raises(ValueError, match="invalid literal"):
            list(in_order(executor, int, ["1", "x"]))


def test_an_interrupt_ends_busy_workers():
    others = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), open_executor(2) as executor:
        futures = [executor.submit(time.sleep, 600) for _ in range(6)]
        assert len(set(multiprocessing.active_children()) - others) == 2
        raise KeyboardInterrupt
    assert set(multiprocessing.active_children()) <= others and not wait(futures, 0).not_done


def test_workers_end_when_their_parent_is_killed():
    script = """
import os, time
from tlsynth.runtime.workers import open_executor
with open_executor(3) as executor:
    executor.submit(os.getpid).result()
    executor.submit(time.sleep, 100)
    os.kill(os.getpid(), 9)
"""
    # The workers hold the pipe open, so this returns only when they have all gone.
    assert subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, timeout=60).returncode == -9


def test_a_killed_process_is_one_line():
    with pytest.raises(TlsynthError, match="worker process was killed"), open_executor(2) as executor:
        executor.submit(os._exit, 1).result()


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(tlsynth.runtime.dask_cluster, "PATIENCE", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach"), open_executor(scheduler=address):
            pass


def test_a_scheduler_without_workers(monkeypatch):
    monkeypatch.setattr(tlsynth.runtime.dask_cluster, "PATIENCE", 2)
    with (
        local_cluster(0) as empty,
        pytest.raises(InputError, match="has no workers"),
        open_executor(scheduler=empty.scheduler_address),
    ):
        pass


def test_dask_is_an_optional_extra(monkeypatch, cluster):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(InputError, match=r"tlsynth\[dask\]"),
        open_executor(scheduler=cluster.scheduler_address),
    ):
        pass


def test_an_address_of_the_wrong_form(cluster):
    address = cluster.scheduler_address.replace("tcp", "smoke")
    with pytest.raises(InputError, match="write it like"), open_executor(scheduler=address):
        pass


def test_a_tasks_own_error_comes_back_from_dask(cluster):
    with (
        open_executor(scheduler=cluster.scheduler_address) as executor,
        pytest.raises(ValueError, match="'x'"),
    ):
        executor.submit(int, "x").result()


def test_a_scheduler_that_goes_in_mid_run(monkeypatch):
    monkeypatch.setattr(tlsynth.runtime.dask_cluster, "_require_workers", lambda client, where: None)
    with (
        local_cluster(0) as doomed,
        pytest.raises(TlsynthError, match="lost the Dask scheduler"),
        open_executor(scheduler=doomed.scheduler_address) as executor,
    ):
        waiting = executor.submit(abs, -1)
        doomed.close()
        waiting.result(timeout=60)


def test_the_optimiser_finds_the_same_network_on_dask(cluster, antennas):
    def search(**where):
        return tlsynth.decouple(antennas / "two_monopoles.s2p", f0=1e9, effort=0.05, seed=2, **where)

    assert search(scheduler=cluster.scheduler_address) == search()
