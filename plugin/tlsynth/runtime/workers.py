"""Running independent tasks in this process, on several processes, or on a Dask cluster.

Every task runs with one BLAS thread, so that its rounding does not depend on where it runs.
"""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from tlsynth.base import limits
from tlsynth.base.errors import InputError, TlsynthError, is_whole

__all__ = ["in_order", "open_executor"]

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_JOBS = 256
_MOST_WINDOWS_PROCESSES = 61  # ProcessPoolExecutor refuses more there
_IN_FLIGHT = 2 * MOST_JOBS


@contextmanager
def open_executor(jobs: int | None = 1, scheduler: str | None = None) -> Iterator[Executor | None]:
    """An executor on the Dask `scheduler` if one is given, else on `jobs` processes; None for one job.

    No process outlives the block, however it is left.
    """
    jobs = 1 if jobs is None else jobs
    if not is_whole(jobs) or jobs < 1:
        raise InputError(f"`jobs`, the number of jobs, must be a whole number, 1 or more, not {jobs!r:.40}")
    limits.require_within("jobs in `jobs`", jobs, MOST_JOBS)
    from threadpoolctl import threadpool_limits

    _load_blas()
    with threadpool_limits(1):
        if scheduler is not None:
            from tlsynth.runtime.dask_cluster import open_cluster

            with open_cluster(scheduler, _use_one_thread) as executor:
                yield executor
        elif jobs > 1:
            with _processes(int(jobs)) as executor:
                yield executor
        else:
            yield None


def in_order(
    executor: Executor | None, task: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[Result]:
    """`map(task, items)` on `executor`, with a bounded number of tasks submitted at a time."""
    if executor is None:
        yield from map(task, items)
        return
    pending: deque[Future[Result]] = deque()
    for item in items:
        pending.append(executor.submit(task, item))
        while pending and (len(pending) >= _IN_FLIGHT or pending[0].done()):
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _load_blas() -> None:
    """SciPy brings a BLAS of its own, and a limit only reaches the libraries that are loaded."""
    import scipy.linalg  # noqa: F401


@cache
def _use_one_thread() -> None:
    from threadpoolctl import threadpool_limits

    _load_blas()
    threadpool_limits(1)


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    if sys.platform == "win32":
        jobs = min(jobs, _MOST_WINDOWS_PROCESSES)
    # A forked worker starts at once, and does not run a script that has no `__main__` guard again.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    stopped, stop = context.Pipe(duplex=False)
    with stopped, stop, ProcessPoolExecutor(jobs, context, _start_worker, (stopped,)) as executor:
        try:
            yield executor
        except BrokenExecutor:
            raise TlsynthError("a worker process was killed; if memory ran out, use fewer `jobs`") from None
        except BaseException:
            stop.send(None)
            raise


def _start_worker(stopped: Any) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it says so or is gone."""
    from multiprocessing import connection, parent_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = parent_process()

    def watch() -> None:
        connection.wait([stopped, parent.sentinel] if parent else [stopped])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    _use_one_thread()
