"""`tlsynth doctor`: what was found, and what to do about the rest."""

import platform
import shutil
import sys
from importlib import metadata
from typing import Annotated

import typer

from tlsynth.base.errors import SimulatorError
from tlsynth.base.version import __version__
from tlsynth.circuit import Circuit, Line
from tlsynth.cli import output
from tlsynth.cli.options import Json
from tlsynth.design import DesignRecord
from tlsynth.runtime.libngspice import find_library
from tlsynth.runtime.libngspice_install import install_library
from tlsynth.verification.validation import validate
from tlsynth.verification.verdict import Verdict

__all__ = ["doctor"]

_PACKAGES = ("numpy", "scipy", "networkx", "scikit-rf", "PySpice", "matplotlib")


def doctor(
    install: Annotated[
        bool, typer.Option("--install", help="Fetch libngspice if it is missing. It needs no root.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Check the installation by running a line in ngspice. The exit status is 3 if that fails."""
    if install and find_library() is None:
        print("Fetching libngspice ...", file=sys.stderr, flush=True)
        install_library()
    verdict = _self_test()
    found = {
        "tlsynth": __version__,
        "Python": platform.python_version(),
        **{package: _version(package) for package in _PACKAGES},
        "distributed": _version("distributed"),
        "libngspice": find_library(),
        "ngspice program": shutil.which("ngspice"),
    }
    if as_json:
        output.print_json({"found": found, "passed": verdict.passed, "validation": verdict.as_json()})
    else:
        uses = {
            "distributed": "; optional, for --scheduler: pip install distributed",
            "ngspice program": "; optional, to run NAME.cir yourself: install the ngspice package",
        }
        for what, where in found.items():
            output.say(f"{what:<16} {where or 'not found' + uses.get(what, '')}")
        output.say()
        output.say(verdict.headline)
    if not verdict.passed:
        raise typer.Exit(3)


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _self_test() -> Verdict:
    circuit = Circuit(["input", "output"])
    circuit.add(Line.quarter_wave(75, 1e9), "input", "output")
    try:
        return validate(DesignRecord(circuit, 1e9))
    except SimulatorError as error:
        return Verdict(reason=str(error))
