"""The child process that holds ngspice, so that a crash or a hang cannot take the caller down.

It runs as a script and imports nothing of tlsynth. Requests arrive pickled on stdin, as a method name and its
arguments. Each reply is `(succeeded, value)`.
"""

import contextlib
import ctypes
import logging
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy  # noqa: F401  (on Windows this import hangs once a thread waits on stdin: numpy issue 24290)


class Ngspice:
    def __init__(self, library: str) -> None:
        logging.disable(logging.CRITICAL)
        if os.path.isabs(library):  # a privately unpacked library has its OpenMP runtime beside it
            with contextlib.suppress(OSError):
                ctypes.CDLL(os.path.join(os.path.dirname(library), "libgomp.so.1"))
        from PySpice.Spice.NgSpice.Shared import NgSpiceShared

        NgSpiceShared.LIBRARY_PATH = library.replace("{", "{{").replace("}", "}}")
        self._spice = NgSpiceShared.new_instance()
        self._messages: list[str] = []

    def version(self) -> str:
        return f"ngspice {self._spice.ngspice_version or ''}".strip()

    def load(self, deck: str) -> list[str]:
        """Replace the circuit, and return what ngspice said of it: many parse errors raise nothing."""
        self._do(self._spice.destroy)
        self._do(self._spice.remove_circuit)
        self._messages = []
        self._do(self._spice.load_circuit, deck)
        return self._messages

    def run(self, analysis: str) -> tuple[dict[str, Any], list[str]]:
        """The saved vectors of one analysis, such as "tran 1p 10n", and ngspice's messages."""
        return self.ac({}, analysis)

    def ac(self, drives: dict[str, float], analysis: str) -> tuple[dict[str, Any], list[str]]:
        """The saved vectors of one analysis with the sources `drives` on, and ngspice's messages."""
        self._messages = []
        for source, amperes in drives.items():
            self._do(self._spice.exec_command, f"alter {source} acmag={amperes!r}")
        self._do(self._spice.exec_command, analysis)
        vectors = {}
        if self._spice.last_plot != "const":
            with contextlib.suppress(Exception):  # a failed analysis can leave empty vectors behind
                plot = self._spice.plot(None, self._spice.last_plot)
                vectors = {name.lower(): vector._data for name, vector in plot.items()}
        for source in drives:
            self._do(self._spice.exec_command, f"alter {source} acmag=0")
        self._do(self._spice.destroy)
        return vectors, self._messages

    def _do(self, action: Callable[..., object], *arguments: str) -> None:
        """PySpice raises on any remark on stderr, and ngspice 42 and 43 always make one. The data decide."""
        with contextlib.suppress(NameError):
            action(*arguments)
        self._messages += [line for line in self._spice.stdout.splitlines() if "error" in line.lower()]
        self._messages += self._spice.stderr.splitlines()


def _listen(pipe: BinaryIO, requests: queue.SimpleQueue) -> None:
    """The end of the pipe means that the caller has gone. Leave then, even if ngspice is stuck."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _serve(library: str) -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # ngspice prints some things itself
    # On Windows, a library that looks at stdin while it loads would wait behind the listener's read.
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    requests: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    ngspice = None
    while True:
        method, arguments = requests.get()
        try:
            ngspice = ngspice or Ngspice(library)
            reply = (True, getattr(ngspice, method)(*arguments))
        except Exception as error:
            reply = (False, f"{error}".partition("\n")[0])
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    _serve(sys.argv[1])
