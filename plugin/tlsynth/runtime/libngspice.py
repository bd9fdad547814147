"""Finding libngspice, which PySpice alone does not: Debian names it `libngspice.so.0`."""

import os
import sys
from ctypes import util
from pathlib import Path

__all__ = ["VARIABLE", "find_library", "install_advice", "library_environment", "private_folder"]

VARIABLE = "NGSPICE_LIBRARY_PATH"

_HOMEBREW = ("/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew")
_NAMES = ("libngspice.so.0", "libngspice.dylib", "libngspice.0.dylib")


def private_folder() -> Path:
    """Where `tlsynth doctor --install` puts the library: in the virtual environment, if there is one."""
    root = Path(sys.prefix) if sys.prefix != sys.base_prefix else Path(os.path.expanduser("~/.local"))
    return root / "share" / "tlsynth"


def find_library() -> str | None:
    """A path, or a name that the system's loader knows. `NGSPICE_LIBRARY_PATH` overrides the search."""
    if chosen := os.environ.get(VARIABLE):
        return os.path.abspath(chosen) if os.path.exists(chosen) else chosen
    folders = [private_folder(), *(Path(prefix, "lib") for prefix in (sys.prefix, *_HOMEBREW))]
    for path in (folder / name for folder in folders for name in _NAMES):
        if os.path.isfile(path):
            return str(path)
    return util.find_library("ngspice")


def library_environment(library: str) -> dict[str, str]:
    """The variables that must be added to the environment before PySpice loads `library`.

    On Windows, PySpice 1.5 fails on any library but its own unless `SPICE_LIB_DIR` is set. The DLL package
    keeps that folder beside the one that holds the DLL, and ngspice runs without it if it is not there.
    """
    if sys.platform != "win32" or "SPICE_LIB_DIR" in os.environ:
        return {}
    return {"SPICE_LIB_DIR": str(Path(library).absolute().parent.parent / "share" / "ngspice")}


def install_advice() -> str:
    if sys.platform == "darwin":
        return "run `brew install libngspice`"
    if sys.platform == "win32":
        return f"unpack the ngspice DLL package from ngspice.sourceforge.io and set {VARIABLE} to ngspice.dll"
    if os.path.exists("/etc/debian_version"):
        return "run `tlsynth doctor --install` (it needs no root), or `sudo apt-get install libngspice0`"
    return (
        "run `sudo dnf install libngspice` (Fedora), `sudo pacman -S ngspice` (Arch) or "
        f"`conda install -c conda-forge ngspice-lib`, or set {VARIABLE} to the library"
    )
