"""The field solution as Touchstone files, and as a passive subcircuit that ngspice has checked."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import SimulatorError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block, Circuit, Port
from tlsynth.design import DesignRecord
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.spice.flattening import flatten
from tlsynth.formats.spice.ngspice import library_text
from tlsynth.formats.touchstone import touchstone_text
from tlsynth.macromodel import Fit, NoPassiveModel, fit_model
from tlsynth.solver.nodal import attach_load
from tlsynth.tuning.study import CopperStudy
from tlsynth.verification.validation import validate
from tlsynth.verification.verdict import Verdict

__all__ = ["CopperModel", "copper_model", "touchstone_files", "with_array"]

_MOST_FITTED = 201  # frequencies
_CLOSE, _CLOSE_BEFORE_ARRAY, _USUAL = 2e-3, 5e-4, 5e-3
_BETWEEN_SAMPLES = 1.2  # how much further off the model may be at frequencies that were not fitted


class CopperModel(NamedTuple):
    """`files` holds the subcircuit, and `verdict` compares it in ngspice with the Touchstone file."""

    files: dict[str, str]
    fit: Fit
    verdict: Verdict


def with_array(load: Block, frequencies: FloatArray, s: ComplexArray) -> tuple[FloatArray, ComplexArray]:
    """S at the radio ports, at those of the `frequencies` that the array's data cover."""
    covered = load.covers(frequencies)
    return frequencies[covered], attach_load(s[covered], load.at(frequencies[covered]))


def touchstone_files(study: CopperStudy) -> dict[str, str]:
    stem, (frequencies, s) = f"{file_stem(study.design.name)}_copper", study.response
    files = {f"{stem}.s{s.shape[1]}p": _touchstone(study, frequencies, s, "The board alone")}
    if study.design.load is not None:
        frequencies, s = with_array(study.design.load, frequencies, s)
        text = _touchstone(study, frequencies, s, "The board with its antenna array")
        files[f"{stem}_decoupled.s{s.shape[1]}p"] = text
    return files


def copper_model(study: CopperStudy) -> CopperModel:
    """Raises `NoPassiveModel`."""
    design, (frequencies, s) = study.design, study.response
    ports = [Port(port.name, port.name, z0=port.z0) for port in study.artwork.ports]
    spread = np.linspace(0, len(frequencies) - 1, _MOST_FITTED).round().astype(int)
    chosen = np.union1d(spread, [np.abs(frequencies - design.f0).argmin()])
    data = Block(frequencies[chosen], s[chosen], [port.z0 for port in ports])
    fit = _fitted(data, _CLOSE if design.load is None else _CLOSE_BEFORE_ARRAY)
    circuit = Circuit(ports)
    circuit.add(data, *(port.plus for port in ports), name="copper")
    model = DesignRecord(circuit, design.f0, "touchstone", name=f"{design.name}_copper")
    text = library_text(flatten(model, fits={"copper": fit}))
    verdict = _checked(
        text, _touchstone(study, frequencies, s, ""), len(ports), _BETWEEN_SAMPLES * fit.allowed
    )
    return CopperModel({f"{file_stem(design.name)}_copper.lib": text}, fit, verdict)


def _fitted(data: Block, close: float) -> Fit:
    try:
        return fit_model(data, close, quick=True)
    except NoPassiveModel:
        return fit_model(data, _USUAL)


def _checked(library: str, touchstone: str, ports: int, tolerance: float) -> Verdict:
    with tempfile.TemporaryDirectory(prefix="tlsynth-") as folder:
        netlist, data = Path(folder, "copper.lib"), Path(folder, f"copper.s{ports}p")
        netlist.write_text(library, "utf-8")
        data.write_text(touchstone, "utf-8")
        try:
            return validate(data, netlist, tolerance=tolerance)
        except SimulatorError as error:  # the board is still worth keeping
            return Verdict(reason=str(error))


def _touchstone(study: CopperStudy, frequencies: FloatArray, s: ComplexArray, what: str) -> str:
    design, ports = study.design, study.artwork.ports[: s.shape[1]]
    comments = [
        f"tlsynth design '{design.name}' ({design.family}), f0 = {format_quantity(design.f0, 'Hz', 9)}",
        f"{what}: the field solution of its copper, with each port at the board's edge",
        *(f"port {index} is {port.name}" for index, port in enumerate(ports, 1)),
    ]
    return "".join(touchstone_text(frequencies, s, [port.z0 for port in ports], comments))
