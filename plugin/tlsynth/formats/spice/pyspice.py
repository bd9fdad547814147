"""A design as a PySpice subcircuit, for the user's own circuit."""

import contextlib
import ctypes
import os
import re
from functools import cache
from hashlib import sha256
from pathlib import Path

from PySpice.Spice.Netlist import SubCircuit
from PySpice.Spice.NgSpice.Shared import NgSpiceShared

from tlsynth.base.errors import InputError
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.fitted_models import fit_blocks
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import body_lines
from tlsynth.formats.spice.safe_text import comment_lines, identifier
from tlsynth.runtime.libngspice import find_library, library_environment

__all__ = ["subcircuit"]

_SOLVER_BANNER = re.compile(r"stderr Using .* as Direct Linear Solver\s*")


def subcircuit(
    design: DesignRecord, name: str | None = None, *, lossy: bool = False, fit: bool = False
) -> SubCircuit:
    """Its pins are in port order. Instantiate it by its `.name`.

    PySpice silently replaces a subcircuit with a later one of the same name. So the default name ends in a
    digest of the cards, and two different designs never share it.
    """
    flat = flatten(design, lossy=lossy, fits=fit_blocks(design).blocks if fit else None)
    cards = list(body_lines(flat))
    if name is None:
        name = f"{flat.name}_{sha256(' '.join([*flat.pins, *cards]).encode()).hexdigest()[:8]}"
    elif not isinstance(name, str):
        raise InputError(f"`name`, the subcircuit's name, must be text, not {name!r:.40}")
    elif name != identifier(name):
        raise InputError(
            f"`name`: ngspice cannot take {name!r:.40} as a subcircuit's name; try {identifier(name)}"
        )
    result = SubCircuit(name, *flat.pins)
    result.raw_spice = "\n".join([*(line for text in flat.comments for line in comment_lines(text)), *cards])
    _show_pyspice_the_library()
    _excuse_the_solver_banner()
    return result


@cache
def _show_pyspice_the_library() -> None:
    """PySpice looks only for `libngspice.so`, which Debian's runtime package lacks."""
    found = find_library()
    if found:
        os.environ.update(library_environment(found))  # on Windows, PySpice fails without it
    if not str(NgSpiceShared.LIBRARY_PATH).startswith("libngspice{}"):
        return
    with contextlib.suppress(OSError):
        ctypes.CDLL(NgSpiceShared.LIBRARY_PATH.format(""))
        return
    if found:
        with contextlib.suppress(OSError):  # `tlsynth doctor --install` puts the OpenMP runtime beside it
            ctypes.CDLL(str(Path(found).with_name("libgomp.so.1")))
        NgSpiceShared.LIBRARY_PATH = found.replace("{", "{{").replace("}", "}}")


@cache
def _excuse_the_solver_banner() -> None:
    """ngspice 42 and 43 name their solver on stderr, which PySpice takes for a failure of every run."""
    inherited = NgSpiceShared.send_char

    def send_char(self: NgSpiceShared, message: str, ngspice_id: int) -> int:
        if _SOLVER_BANNER.fullmatch(message):
            self._stderr.pop()
            self._error_in_stderr = any(not line.startswith("Warning:") for line in self._stderr)
        return inherited(self, message, ngspice_id)

    NgSpiceShared.send_char = send_char
