"""A Dask cluster as an executor whose failures are one line each, and never a hang."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import metadata
from typing import Any, TypeVar

from tlsynth.base.errors import InputError, TlsynthError

__all__ = ["open_cluster"]

Result = TypeVar("Result")

PATIENCE = 10.0  # seconds to wait for a scheduler, and then for its first worker
_POLL = 0.01


@contextmanager
def open_cluster(address: str, prepare: Callable[[], None]) -> Iterator[Executor]:
    """`prepare` runs before each task, since workers may join or restart at any time."""
    if not isinstance(address, str) or not address.strip():
        raise InputError("`scheduler` needs an address, like tcp://HOST:8786")
    try:
        import distributed
    except ImportError:
        raise InputError("`scheduler` needs Dask: pip install 'tlsynth[dask]'") from None
    address, where = address.strip(), f"the Dask scheduler at {address!r:.80}"
    _require_reachable(address, where)
    with _without_log("distributed.client"):
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
        try:
            _require_workers(client, where)
            with _ClusterExecutor(client, prepare) as executor:
                yield executor
        except distributed.KilledWorker:
            raise TlsynthError(f"a task killed every worker that {where} gave it to") from None
        except (CancelledError, distributed.comm.CommClosedError, distributed.client.ClosedClientError):
            raise TlsynthError(f"lost {where} before the work was done") from None
        finally:
            with suppress(OSError, CancelledError):
                client.close(timeout=PATIENCE)


def _require_reachable(address: str, where: str) -> None:
    """Tried without a client, because one that fails to start blocks and prints when it is collected."""
    from distributed import Security, comm

    async def knock() -> None:
        connection = await comm.connect(address, PATIENCE, **Security().get_connection_args("client"))
        await connection.close()

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            thread.submit(asyncio.run, knock()).result()
    except (ValueError, TypeError, OverflowError, RuntimeError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(f"cannot use {where}: {reason:.120}; write it like tcp://HOST:8786") from None
    except OSError:
        raise InputError(f"cannot reach {where} within {PATIENCE:g} s") from None


def _require_workers(client: Any, where: str) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError(f"{where} has no workers") from None
    own = metadata.version("tlsynth")
    for worker, found in client.run(metadata.version, "tlsynth", on_error="return").items():
        if isinstance(found, ImportError | str) and found != own:
            has = f"tlsynth {found}" if isinstance(found, str) else "no tlsynth"
            raise InputError(f"the Dask worker {worker} has {has}, and needs version {own}")


@contextmanager
def _without_log(name: str) -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    logger = logging.getLogger(name)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


class _ClusterExecutor(Executor):
    """Dask's own executor can leave a future waiting for ever when the scheduler goes. This one watches."""

    def __init__(self, client: Any, prepare: Callable[[], None]) -> None:
        self._client, self._prepare = client, prepare
        self._pending: dict[Future, Any] = {}
        self._closed = threading.Event()
        threading.Thread(target=self._collect, daemon=True).start()

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        if self._client.status != "running":
            raise CancelledError
        prepare = self._prepare

        def task() -> Result:  # a closure, or Dask would search the arguments for keys and tasks
            prepare()
            return fn(*args, **kwargs)

        future: Future[Result] = Future()
        future.set_running_or_notify_cancel()
        self._pending[future] = self._client.submit(task, pure=False)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._closed.set()

    def _collect(self) -> None:
        while not self._closed.wait(_POLL):
            for future, remote in self._pending.copy().items():
                try:
                    if self._client.status != "running" or self._closed.is_set():
                        raise CancelledError
                    if remote.status in ("pending", "lost"):  # a lost result is computed again
                        continue
                    future.set_result(remote.result(timeout=PATIENCE))
                except Exception as error:
                    if isinstance(error, TimeoutError) and remote.status != "error":
                        continue
                    future.set_exception(error)
                del self._pending[future]
