"""What Windows needs, as far as it can be tried elsewhere. None of this has been run on Windows itself."""

import concurrent.futures
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tlsynth.runtime import libngspice, workers
from tlsynth.runtime.ngspice_process import NgspiceWorker

# Runs first in the child: sends PySpice down its Windows branch, and notes what the listener starts with.
STARTUP = """
import os, sys, threading
from PySpice.Config import ConfigInstall
type(ConfigInstall.OS).on_windows = True
start = threading.Thread.start
def noting(thread):
    is_stdin_free = os.path.samestat(os.fstat(0), os.stat(os.devnull))
    with open({notes!r}, "a") as notes:
        print("numpy" in sys.modules, is_stdin_free, file=notes)
    start(thread)
threading.Thread.start = noting
"""


@pytest.fixture
def windows(monkeypatch):
    for module in (libngspice, workers):
        monkeypatch.setattr(module, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    monkeypatch.delenv("SPICE_LIB_DIR", raising=False)


def test_the_worker_starts_on_pyspice_s_windows_branch(windows, monkeypatch, tmp_path):
    library, notes = libngspice.find_library(), tmp_path / "notes"
    (tmp_path / "sitecustomize.py").write_text(STARTUP.format(notes=str(notes)))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv(libngspice.VARIABLE, library)

    bare = "from PySpice.Spice.NgSpice.Shared import NgSpiceShared as N; N.new_instance()"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    unaided = subprocess.run([sys.executable, "-c", bare], env=environment, capture_output=True, text=True)
    assert "NoneType" in unaided.stderr

    worker = NgspiceWorker(library)
    worker.stop()
    assert worker.version.startswith("ngspice")
    assert notes.read_text() == "True True\n"


def test_spice_lib_dir_is_the_dll_package_s_unless_the_user_set_one(windows, monkeypatch, tmp_path):
    library = str(tmp_path / "Spice64_dll" / "dll-vs" / "ngspice.dll")
    folder = libngspice.library_environment(library)["SPICE_LIB_DIR"]
    assert Path(folder) == tmp_path / "Spice64_dll" / "share" / "ngspice"
    monkeypatch.setenv("SPICE_LIB_DIR", "mine")
    assert libngspice.library_environment(library) == {}


def test_no_more_than_61_processes_are_asked_for(windows, monkeypatch):
    asked = []
    pool = concurrent.futures.ProcessPoolExecutor
    monkeypatch.setattr(
        concurrent.futures, "ProcessPoolExecutor", lambda jobs, *rest: asked.append(jobs) or pool(jobs, *rest)
    )
    for jobs in (2, 200):
        with workers.open_executor(jobs):
            pass
    assert asked == [2, 61]
