import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

# The matrices are small, and tests run side by side.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("TLSYNTH_TRACEBACK", "1")


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self):
        return json.loads(self.stdout)

    @property
    def refusal(self):
        """The one line that bad input gets."""
        assert (self.status, self.stdout, self.stderr.count("\n")) == (2, "", 1), self
        return self.stderr


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The command line, in this process and in an empty folder."""
    from tlsynth.cli.main import main

    monkeypatch.chdir(tmp_path)

    def command(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return command


@pytest.fixture(scope="session")
def antennas():
    return Path(__file__).parent / "data" / "antennas"


@pytest.fixture(scope="session")
def tool():
    """The path of another program. Without it a test is skipped on a user's machine, and fails in CI."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the {name} program is not installed")
        return path

    return find


@pytest.fixture(scope="session")
def alumina():
    from tlsynth import Board

    return Board(er=10, height=0.635e-3)


@pytest.fixture(scope="session")
def stripline():
    from tlsynth import Board

    return Board(er=2.2, height=1.5e-3, medium="stripline")
