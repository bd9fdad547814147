"""The caller's side of the ngspice worker: starting it, time limits, and starting afresh after a failure."""

import atexit
import contextlib
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tlsynth.base.errors import SimulatorError, SimulatorMissing
from tlsynth.runtime.libngspice import VARIABLE, find_library, install_advice, library_environment

__all__ = ["NgspiceWorker", "borrowed_worker"]

_START_SECONDS = 120.0


class NgspiceWorker:
    """One ngspice, in a child process and an empty folder."""

    def __init__(self, library: str) -> None:
        self.library = library
        self._owner = os.getpid()
        self._replies: queue.SimpleQueue[tuple[bool, Any] | None] = queue.SimpleQueue()
        try:
            self._folder = tempfile.mkdtemp(prefix="tlsynth-")
            # ngspice runs the first .spiceinit that it finds, and would otherwise look in the home folder.
            Path(self._folder, ".spiceinit").write_text("* nothing\n")
            self.process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("ngspice_child.py")), library],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=self._folder,
                env=os.environ | self._environment(),
                start_new_session=True,  # Ctrl-C is for the caller to handle
            )
        except OSError as error:
            raise SimulatorError(f"ngspice could not be started: {error}") from None
        atexit.register(self.stop)
        threading.Thread(target=self._collect, daemon=True).start()
        try:
            self.version: str = self.ask("version", time_limit=_START_SECONDS)
        except SimulatorError as error:
            advice = f"check {VARIABLE}" if os.environ.get(VARIABLE) else install_advice()
            cause = str(error).removeprefix("ngspice failed: ").partition(".  Additionally")[0]
            raise SimulatorMissing(f"libngspice did not load ({cause}); {advice}") from None

    def _environment(self) -> dict[str, str]:
        return {
            **library_environment(self.library),
            "PYTHONPATH": os.pathsep.join(os.path.abspath(entry) for entry in sys.path if entry),
            "SPICE_USERINIT_DIR": self._folder,
            "OPENBLAS_NUM_THREADS": "1",
        }

    @property
    def is_usable(self) -> bool:
        return self._owner == os.getpid() and self.process.poll() is None

    def ask(self, method: str, *arguments: object, time_limit: float) -> Any:
        """Call a method of `ngspice_child.Ngspice`. Any failure ends this worker."""
        assert self.process.stdin is not None
        try:
            with contextlib.suppress(OSError):  # a dead worker is reported below
                pickle.dump((method, arguments), self.process.stdin)
                self.process.stdin.flush()
            try:
                reply = self._replies.get(timeout=min(time_limit, threading.TIMEOUT_MAX))
            except queue.Empty:
                raise SimulatorError(
                    f"ngspice did not finish within {time_limit:.3g} s and was stopped; "
                    "validate again with a larger `time_limit`"
                ) from None
            if reply is None:
                status = self.process.wait()
                how = f"signal {-status}" if status < 0 else f"exit status {status}"
                raise SimulatorError(f"ngspice crashed ({how})")
            if not reply[0]:
                raise SimulatorError(f"ngspice failed: {reply[1]}")
        except BaseException:
            self.stop()
            raise
        return reply[1]

    def stop(self) -> None:
        if self._owner != os.getpid():  # a forked copy must leave its parent's worker alone
            return
        atexit.unregister(self.stop)
        self.process.kill()
        self.process.wait()
        if self.process.stdin is not None:
            with contextlib.suppress(OSError):
                self.process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _collect(self) -> None:
        assert self.process.stdout is not None
        with contextlib.suppress(Exception), self.process.stdout as pipe:
            while True:
                self._replies.put(pickle.load(pipe))
        self._replies.put(None)


_idle: list[NgspiceWorker] = []


@contextlib.contextmanager
def borrowed_worker() -> Iterator[NgspiceWorker]:
    """A worker for the caller alone. It is kept for the next use only if nothing went wrong, because a bad
    deck can make the next good one fail."""
    library = find_library()
    if library is None:
        raise SimulatorMissing(f"libngspice was not found; {install_advice()}")
    worker = _take_idle(library) or NgspiceWorker(library)
    try:
        yield worker
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)


def _take_idle(library: str) -> NgspiceWorker | None:
    with contextlib.suppress(IndexError):  # pop is atomic, so threads need no lock
        while True:
            worker = _idle.pop()
            if worker.is_usable and worker.library == library:
                return worker
            worker.stop()
    return None
