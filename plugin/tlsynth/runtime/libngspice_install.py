"""Getting libngspice without root: from the system's package archive, or by Homebrew."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tlsynth.base.errors import SimulatorMissing
from tlsynth.base.files import write_files
from tlsynth.runtime.libngspice import install_advice, private_folder

__all__ = ["install_library"]

# libgomp is the one library that ngspice needs and a small system may lack.
_PACKAGES = {"libngspice0": "libngspice.so.0", "libgomp1": "libgomp.so.1"}


def install_library() -> None:
    if sys.platform == "darwin" and shutil.which("brew"):
        _run(["brew", "install", "libngspice"])
    elif shutil.which("apt-get") and shutil.which("dpkg"):
        with tempfile.TemporaryDirectory() as scratch:
            _unpack_debian_packages(Path(scratch))
    else:
        raise SimulatorMissing(f"libngspice cannot be fetched on this system: {install_advice()}")


def _unpack_debian_packages(scratch: Path) -> None:
    # With its own lists and cache, apt writes nothing outside the scratch folder.
    for folder in ("lists/partial", "cache/archives/partial"):
        (scratch / folder).mkdir(parents=True)
    apt = ["apt-get", "-qq", "-o", f"Dir::State::Lists={scratch}/lists", "-o", f"Dir::Cache={scratch}/cache"]
    # One unreachable source fails the update, though the others may well have the packages.
    subprocess.run([*apt, "update"], capture_output=True, check=False)
    _run([*apt, "download", *_PACKAGES], scratch)
    for archive in scratch.glob("*.deb"):
        _run(["dpkg", "-x", archive.name, "unpacked"], scratch)
    found = {name: next(scratch.rglob(name), None) for name in _PACKAGES.values()}
    write_files({private_folder() / name: path.read_bytes() for name, path in found.items() if path})


def _run(words: list[str], folder: Path | None = None) -> None:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        cause = (done.stderr.strip().splitlines() or ["no message"])[-1]
        raise SimulatorMissing(f"libngspice could not be fetched: {words[0]} said: {cause}")
